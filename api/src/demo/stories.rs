//! The named stories, all in Sacramento but one. `docs/demo.md` says where to find each.

use almoner_core::prelude::*;
use almoner_homecare::period::PayPeriod;

use super::cast::{Cast, Job, Routine, WEEKDAYS};
use super::day;

/// These index the cast's jobs.
pub const NIGHT_SHIFT: usize = 0;
pub const OVERTIME: usize = 1;
pub const CUTBACK: usize = 3;
pub const MISSING_TIMESHEET: usize = 4;
pub const HELD: usize = 5;

pub fn cast() -> Cast {
    let job = |(recipient, provider), county, hours: i64, routine| Job {
        county,
        recipient,
        provider,
        relationship: "other",
        live_in: false,
        monthly: Minutes(hours * 60),
        share_of_cost: Cents::ZERO,
        routine,
    };
    let weekdays = |start_hour, hours: i64| Routine {
        days: WEEKDAYS,
        start_hour,
        length: Minutes(hours * 60),
        travel: Minutes::ZERO,
    };
    let saturday_nights =
        Routine { days: [false, false, false, false, false, false, true], ..weekdays(20, 12) };
    let (home, away) = ("Sacramento", "Fresno");
    let named = |people: &[(&str, &'static str)]| {
        people.iter().map(|(name, county)| ((*name).to_owned(), *county)).collect()
    };
    Cast {
        recipients: named(&[
            ("Nora,Nightshift", home),
            ("Otis,Morning", home),
            ("Olga,Afternoon", away),
            ("Cora,Cutback", home),
            ("Max,Missing", home),
            ("Hal,Held", home),
        ]),
        providers: named(&[
            ("Nico,Nightowl", home),
            ("Opal,Overtime", home),
            ("Curt,Extrahours", home),
            ("Lena,Late", home),
            ("Hope,Handentry", home),
        ]),
        jobs: vec![
            job((0, 0), home, 70, saturday_nights),
            job((1, 1), home, 125, weekdays(7, 5)),
            job((2, 1), away, 100, Routine { travel: Minutes(30), ..weekdays(14, 4) }),
            job((3, 2), home, 95, weekdays(9, 4)),
            Job { share_of_cost: Cents(25_000), ..job((4, 3), home, 72, weekdays(9, 3)) },
            job((5, 4), home, 72, weekdays(9, 3)),
        ],
    }
}

/// Time past the routine: in late May, more than the month has left.
pub fn extra_time(job: usize, date: Date) -> Minutes {
    Minutes(if job == CUTBACK && PayPeriod::of(date) == PayPeriod::of(day("2026-05-16")) {
        120
    } else {
        0
    })
}

/// From September, this provider stops signing.
pub fn goes_unsigned(job: usize, period: PayPeriod) -> bool {
    job == MISSING_TIMESHEET && period.month() == day("2026-09-01").month()
}

/// In the last period, this provider types totals instead of clocking, and so is held.
pub fn skips_clocking(job: usize, period: PayPeriod) -> bool {
    job == HELD && period == PayPeriod::of(day("2026-09-16"))
}
