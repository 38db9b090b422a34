use almoner_core::policy::{FileNamePart, List};
use almoner_core::values::{Date, Minutes};
use chrono_tz::Tz;

use crate::visits::ReasonCode;

almoner_core::policy_tables! {
    /// The longest IHSS visit that can be recorded, as H:MM. It catches a mistyped date.
    LONGEST_VISIT: Minutes = "longest_visit";
    /// How long a visit may stay open before someone is alerted, as H:MM. An agency's clock events further apart are not paired.
    OPEN_VISIT_ALERT: Minutes = "open_visit_alert";
    /// How far ahead of ours a device's clock may be, as H:MM.
    DEVICE_CLOCK_TOLERANCE: Minutes = "device_clock_tolerance";
    /// The code of the state that agencies and payers are put under.
    EVV_STATE: String = "evv_state";
    /// The time zone of a member who has none of their own.
    EVV_TIME_ZONE: Tz = "evv_time_zone";
    /// This system's ID with the aggregator. It names exported files, and imported ones must have it.
    EVV_VENDOR_ID: FileNamePart = "evv_vendor_id";
    /// A clock event this soon after the same kind is a repeat, as H:MM.
    EVV_REPEAT_WINDOW: Minutes = "evv_repeat_window";
    /// How far from the home a mobile clock event may be, in feet.
    EVV_PERIMETER_FEET: i32 = "evv_perimeter_feet";
    /// How far a clock time may be from a fixed schedule's, as H:MM.
    EVV_SCHEDULE_TOLERANCE: Minutes = "evv_schedule_tolerance";
    /// The days after its date for which a visit may be entered or changed.
    EVV_MAINTENANCE_DAYS: u16 = "evv_maintenance_days";
    /// The days for which an approved unlock lasts, unless the payer says otherwise.
    EVV_UNLOCK_DAYS: u16 = "evv_unlock_days";
    /// Reason codes, keyed like `210 A`. The value is `category|description`, then `|TEXT` if it needs a comment, or else RETIRED.
    EVV_REASON: ReasonCode = "evv_reason";
    /// The positions of the Texas fields whose change is material.
    EVV_MATERIAL_FIELDS: List<usize> = "evv_material_fields";
    /// The earliest visit date that the aggregator takes.
    EVV_FIRST_VISIT_DATE: Date = "evv_first_visit_date";
    /// The largest Texas file, in bytes.
    EVV_LARGEST_FILE: usize = "evv_largest_file";
    /// Whether an exported visit counts as accepted at once, with no verdict from the aggregator.
    EVV_LOCAL_VERDICT: bool = "evv_local_verdict";
    /// Days on which claims need no match. The key is EVV07 or EVV08, and the value says why.
    EVV_MATCH_BYPASS: String = "evv_match_bypass";
    /// The digits in a member's Medicaid ID. With 0 it is any letters and digits.
    MEDICAID_ID_DIGITS: usize = "medicaid_id_digits";
    /// The lowest usage score that complies.
    EVV_USAGE_MINIMUM: i32 = "evv_usage_minimum";
}
