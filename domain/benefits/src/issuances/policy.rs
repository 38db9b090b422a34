use almoner_core::policy::List;

use crate::prelude::*;

almoner_core::policy_tables! {
    /// The aid code of a program that is determined here, keyed by program.
    AID_CODE: String = "aid_code";
    /// A determination that pays more waits for a supervisor. The key is a program, like CF, or a
    /// county's code and a program, like 34 CF. No row is shipped.
    AUTHORIZATION_THRESHOLD: Cents = "authorization_threshold";
    /// The day of the month from which the next month is reviewed. The key is a county's code, or
    /// empty.
    REVIEW_DAY: u8 = "review_day";
    /// The programs whose benefits are federal, unless a head count says otherwise.
    FEDERAL_PROGRAMS: List<Program> = "federal_programs";
    /// The day of the month on which ongoing CalFresh is available, for case numbers that end in 0
    /// to 9.
    EBT_STAGGER_DAYS: List<u8> = "ebt_stagger_days";
    /// Whether disaster benefits go to the EBT vendor at once, and are available that day. The key
    /// is a county's code, or empty.
    EBT_HOST_TO_HOST: bool = "ebt_host_to_host";
    /// Whether a warrant can be rushed. The key is a county's code, or empty.
    RUSH_WARRANTS: bool = "rush_warrants";
    /// Days from a loss in which its CF 303 is due. The key is WAIVER, or empty.
    REPLACEMENT_REPORT_DAYS: u16 = "replacement_report_days";
    /// The share of food that a power outage is taken to spoil.
    REPLACEMENT_OUTAGE_SHARE: Percent = "replacement_outage_share";
}
