use std::num::{NonZeroU16, NonZeroU32};

use almoner_core::policy::{FileNamePart, List};

almoner_core::policy_tables! {
    /// How many of the newest snapshots are kept, besides those that report runs pin.
    SNAPSHOTS_KEPT: NonZeroU16 = "snapshots_kept";
    /// The hours between the server's snapshots, counted from midnight. 24 or more is once a day.
    SNAPSHOT_EVERY_HOURS: NonZeroU16 = "snapshot_every_hours";
    /// How many keys of a stored table share their Parquet files. A change has them all read again.
    SNAPSHOT_BLOCK_KEYS: NonZeroU32 = "snapshot_block_keys";
    /// The minutes to wait after each failed try at delivering a report. After the last, it has failed.
    REPORT_RETRY_MINUTES: List<u16> = "report_retry_minutes";
    /// Days for which a draft report run pins its snapshot. A final one always does.
    REPORT_PIN_DAYS: u16 = "report_pin_days";
    /// The name beneath a report's title, by county code, or with no key for all. None by default.
    REPORT_BRAND: String = "report_brand";
    /// The sender's name in the names of Cal-OAR files.
    CAL_OAR_CONSORTIUM: FileNamePart = "cal_oar_consortium";
    /// The role reasons for which an active, excluded adult (FRE) is in the Cal-OAR files.
    CAL_OAR_ROLE_REASONS: List<String> = "cal_oar_role_reasons";
    /// Days for which the file of a Cal-OAR run is kept, unless it is made final.
    CAL_OAR_STAGED_DAYS: u16 = "cal_oar_staged_days";
    /// The working day after its quarter on which STAT 47 is due.
    STAT_47_DUE_WORKING_DAYS: u16 = "stat_47_due_working_days";
    /// The days after its quarter within which the state files FNS-583.
    FNS_583_DUE_DAYS: u16 = "fns_583_due_days";
}
