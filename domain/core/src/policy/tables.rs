use crate::values::Minutes;

crate::policy_tables! {
    /// One row per holiday: the key is STATE or BANKING, the start is the day, the value its name.
    HOLIDAY: String = "holiday";
    /// The fewest characters in a password.
    PASSWORD_LENGTH: u16 = "password_length";
    /// Days until a password must be changed.
    PASSWORD_LIFE_DAYS: u16 = "password_life_days";
    /// Days before an old password may be used again.
    PASSWORD_REUSE_DAYS: u16 = "password_reuse_days";
    /// Failed sign-ins in a row that lock an account.
    SIGN_IN_ATTEMPTS: u16 = "sign_in_attempts";
    /// Days without a sign-in that deactivate an account.
    UNUSED_ACCOUNT_DAYS: u16 = "unused_account_days";
    /// How long an access token works, as H:MM.
    ACCESS_TOKEN_LIFE: Minutes = "access_token_life";
    /// How long a session survives without a refresh, as H:MM.
    SESSION_IDLE_LIMIT: Minutes = "session_idle_limit";
    /// How long a session lasts at most, as H:MM.
    SESSION_LIFE: Minutes = "session_life";
    /// The role that works a case event, keyed by its kind. The row with no key serves the rest.
    CASE_EVENT_ROLE: String = "case_event_role";
    /// Days from raising a case event until it is due, keyed in the same way.
    CASE_EVENT_DUE_DAYS: u16 = "case_event_due_days";
}
