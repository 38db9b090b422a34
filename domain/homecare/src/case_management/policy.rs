use almoner_core::policy::List;
use almoner_core::values::Minutes;

use super::ClosingReason;
use super::rules::{Function, Guideline, Service};

almoner_core::policy_tables! {
    /// The ranks that a function may be given, keyed by function.
    RANKS: List<i32> = "ihss_ranks";
    /// The function whose rank governs a service, keyed by service.
    SERVICE_FUNCTION: Function = "ihss_service_function";
    /// A service's usual weekly time for one person, like 3:30-7:00. The key is the service and
    /// rank, like MEAL_PREP_3, or the service alone for every rank.
    GUIDELINE: Guideline = "ihss_guideline";
    /// The most that a household usually needs of a service, as H:MM: a month of DOMESTIC, and a
    /// week of the others. LAUNDRY_OFF_SITE is for a home with no machines.
    CEILING: Minutes = "ihss_ceiling";
    /// Weeks in a month, in hundredths.
    WEEKS_PER_MONTH: u16 = "ihss_weeks_per_month";
    /// Weekly need, as H:MM, from which a recipient is severely impaired.
    SEVERITY_THRESHOLD: Minutes = "ihss_severity_threshold";
    /// The services that count towards it besides personal care. MEAL_CLEANUP counts only with
    /// MEAL_PREP and FEEDING.
    SEVERITY_SERVICES: List<Service> = "ihss_severity_services";
    /// The most time in a month, as H:MM. The key is SEVERE, or else the funding program.
    MONTHLY_CAP: Minutes = "ihss_monthly_cap";
    /// The most protective supervision in a month for someone not severely impaired, as H:MM.
    SUPERVISION_CAP: Minutes = "ihss_supervision_cap";
    /// The services that a minor cannot have.
    ADULT_SERVICES: List<Service> = "ihss_adult_services";
    /// The age in years at which someone is ADULT, AGED, or a SHARER of household tasks.
    AGE: u8 = "ihss_age";
    /// A funding program's aid code, keyed by program.
    AID_CODE: String = "ihss_aid_code";
    /// How many months before that of the application eligibility may start.
    RETROACTIVE_MONTHS: u8 = "ihss_retroactive_months";
    /// Months from a home visit until reassessment is due.
    REASSESSMENT_MONTHS: u8 = "ihss_reassessment_months";
    /// The reasons for a cut or stop that need no timely notice.
    NOTICE_EXEMPTIONS: List<ClosingReason> = "ihss_notice_exemptions";
    /// Days to REQUEST a hearing from the notice, and to DECIDE it from the request.
    HEARING_DAYS: u16 = "ihss_hearing_days";
    /// Days before a REASSESSMENT is due, or after an APPLICATION, a TRANSFER or a PROVIDER_LEAVE
    /// began, at which an event is raised.
    REMINDER_DAYS: u16 = "ihss_reminder_days";
}
