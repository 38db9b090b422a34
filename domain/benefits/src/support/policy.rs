use crate::prelude::*;

almoner_core::policy_tables! {
    /// Supportive services above this need a supervisor. Here and in the tables that follow, the
    /// key is a county's code, or empty.
    SUPPORT_APPROVAL_ABOVE: Cents = "support_approval_above";
    /// The ancillary services that a participant has before a supervisor must raise their maximum.
    ANCILLARY_MAXIMUM: Cents = "ancillary_maximum";
    /// The most cash for one participant in a day.
    CASH_PAYMENT_MAXIMUM: Cents = "cash_payment_maximum";
    /// A site's smallest check.
    CHECK_MINIMUM: Cents = "check_minimum";
    /// A site's largest check.
    CHECK_MAXIMUM: Cents = "check_maximum";
    /// Days after its handover through which a site's check can be cashed.
    CHECK_DAYS: u16 = "check_days";
    /// A site's smallest cash fund.
    SITE_FUND_MINIMUM: Cents = "site_fund_minimum";
    /// A site's largest cash fund.
    SITE_FUND_MAXIMUM: Cents = "site_fund_maximum";
    /// The most that a site keeps outside its safe.
    CASH_BOX_MAXIMUM: Cents = "cash_box_maximum";
    /// The share of its fund at which a site's replenishment is due.
    REPLENISH_AT: Percent = "replenish_at";
    /// A site's shortage above this goes to Fiscal and the department head.
    SHORTAGE_ESCALATION_ABOVE: Cents = "shortage_escalation_above";
    /// What a bus token is worth.
    BUS_TOKEN_VALUE: Cents = "bus_token_value";
    /// What a bus ticket is worth. No row is shipped.
    BUS_TICKET_VALUE: Cents = "bus_ticket_value";
    /// How many bus tokens make a roll.
    BUS_TOKENS_PER_ROLL: u8 = "bus_tokens_per_roll";
    /// How many last business days of a month take no postings from sites.
    NON_POSTING_DAYS: u8 = "non_posting_days";
    /// Whether a participant's second check of a day waits to be posted.
    ONE_CHECK_POSTED_A_DAY: bool = "one_check_posted_a_day";
    /// The State PIN of a claim line. The key is a county's code, a program, a fund code and any
    /// pay code, like 34 WTW F1 P2. No row is shipped.
    STATE_PIN: StatePin = "state_pin";
}

/// Up to eight digits. Leading zeros are kept.
pub struct StatePin(pub String);

impl std::str::FromStr for StatePin {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let is_pin =
            (1..=8).contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_digit());
        is_pin.then(|| Self(text.to_owned())).ok_or("give up to eight digits")
    }
}
