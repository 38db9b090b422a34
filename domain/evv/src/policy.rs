use almoner_core::values::Minutes;

almoner_core::policy_tables! {
    /// The longest visit that can be recorded, as H:MM. It catches a mistyped date.
    LONGEST_VISIT: Minutes = "longest_visit";
    /// How long a visit may stay open before the county is alerted, as H:MM.
    OPEN_VISIT_ALERT: Minutes = "open_visit_alert";
    /// How far ahead of ours a device's clock may be, as H:MM.
    DEVICE_CLOCK_TOLERANCE: Minutes = "device_clock_tolerance";
}
