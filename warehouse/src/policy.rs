use std::num::NonZeroU16;

almoner_core::policy_tables! {
    /// How many of the newest snapshots are kept, besides those that report runs pin.
    SNAPSHOTS_KEPT: NonZeroU16 = "snapshots_kept";
    /// Days for which a draft report run pins its snapshot. A final one always does.
    REPORT_PIN_DAYS: u16 = "report_pin_days";
}
