//! The format's time zones, which mostly go by the tz database's older names.

use chrono_tz::Tz;

const ZONES: [(&str, Tz); 28] = [
    ("US/Alaska", Tz::America__Anchorage),
    ("US/Aleutian", Tz::America__Adak),
    ("US/Arizona", Tz::America__Phoenix),
    ("US/Central", Tz::America__Chicago),
    ("US/Eastern", Tz::America__New_York),
    ("US/Hawaii", Tz::Pacific__Honolulu),
    ("US/Michigan", Tz::America__Detroit),
    ("US/Mountain", Tz::America__Denver),
    ("US/Pacific", Tz::America__Los_Angeles),
    ("US/Samoa", Tz::Pacific__Pago_Pago),
    ("America/Indiana/Indianapolis", Tz::America__Indiana__Indianapolis),
    ("America/Indiana/Knox", Tz::America__Indiana__Knox),
    ("America/Indiana/Marengo", Tz::America__Indiana__Marengo),
    ("America/Indiana/Petersburg", Tz::America__Indiana__Petersburg),
    ("America/Indiana/Vevay", Tz::America__Indiana__Vevay),
    ("America/Indiana/Vincennes", Tz::America__Indiana__Vincennes),
    ("America/Puerto_Rico", Tz::America__Puerto_Rico),
    ("US/East-Indiana", Tz::America__Indiana__Indianapolis),
    ("US/Indiana-Starke", Tz::America__Indiana__Knox),
    ("Canada/Atlantic", Tz::America__Halifax),
    ("Canada/Central", Tz::America__Winnipeg),
    ("Canada/Eastern", Tz::America__Toronto),
    ("Canada/Mountain", Tz::America__Edmonton),
    ("Canada/Newfoundland", Tz::America__St_Johns),
    ("Canada/Pacific", Tz::America__Vancouver),
    ("Canada/Saskatchewan", Tz::America__Regina),
    ("Canada/East-Saskatchewan", Tz::America__Regina),
    ("Canada/Yukon", Tz::America__Whitehorse),
];

pub(super) fn named(name: &str) -> Option<Tz> {
    ZONES.iter().find(|(listed, _)| *listed == name).map(|(_, zone)| *zone)
}

/// A zone that is not listed keeps its name, which the field checks then refuse.
pub(super) fn name_of(zone: Tz) -> &'static str {
    ZONES.iter().find(|(_, listed)| *listed == zone).map_or(zone.name(), |(name, _)| name)
}
