use std::sync::Arc;

use almoner_core::calendar::Calendar;
use almoner_core::prelude::{Date, Instant, Minutes, Policy};
use almoner_evv::visits::minutes_by_day;
use almoner_homecare::period::PayPeriod;
use chrono_tz::America::Los_Angeles;
use proptest::prelude::*;

fn day(text: &str) -> Date {
    text.parse().unwrap()
}

proptest! {
    #[test]
    fn a_visits_days_sum_to_its_length(start in 0_i64..63_000_000, length in 1_i64..260_000) {
        let start = "2025-01-01T00:00:00Z".parse::<Instant>().unwrap().plus_seconds(start);
        let end = start.plus_seconds(length);
        let days = minutes_by_day(start, end, Los_Angeles);
        let total: Minutes = days.iter().map(|(_, minutes)| *minutes).sum();
        prop_assert_eq!(total.0, end.0.timestamp() / 60 - start.0.timestamp() / 60);
        prop_assert!(days.iter().all(|(date, minutes)| *minutes <= date.length_in(Los_Angeles)));
    }

    #[test]
    fn every_day_is_in_exactly_one_pay_period(offset in 0_i64..4000) {
        let date = day("2024-01-01").plus_days(offset);
        let period = PayPeriod::of(date);
        prop_assert!(period.days().contains(date));
        prop_assert_eq!(period.next().days().first, period.days().last.plus_days(1));
        prop_assert_eq!(period.to_string().parse::<PayPeriod>().unwrap(), period);
    }
}

#[test]
fn the_state_and_the_banks_keep_different_holidays() {
    let policy = Policy::shipped(&Arc::new(almoner::system::catalog().unwrap()));
    // Juneteenth, and the day after Thanksgiving.
    for (date, state, banking) in [("2026-06-19", true, false), ("2026-11-27", false, true)] {
        let open = [Calendar::State, Calendar::Banking]
            .map(|calendar| calendar.is_open(&policy, day(date)).unwrap());
        assert_eq!(open, [state, banking], "{date}");
    }
    let unloaded = Calendar::State.is_open(&policy, day("2040-03-01")).unwrap_err();
    assert!(
        unloaded.message().contains("policy table holiday has no row under STATE for 2040-03-01")
    );
}
