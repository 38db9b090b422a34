use almoner_core::intake::{Cell, FromCell, LocalTime};
use almoner_core::prelude::{Cents, Date, ErrorCode, Minutes, Month};
use proptest::prelude::*;

fn cell(text: &str) -> Cell {
    Cell { text: text.into(), ..Cell::default() }
}

fn reads<T: FromCell + ToString>(expected: &str, forms: &[&str]) {
    for form in forms {
        assert_eq!(
            T::from_cell(&cell(form))
                .map(|value| value.to_string())
                .map_err(|problem| problem.message),
            Ok(expected.into()),
            "{form}"
        );
    }
}

fn refuses<T: FromCell>(code: ErrorCode, forms: &[&str]) {
    for form in forms {
        assert_eq!(
            T::from_cell(&cell(form)).err().map(|problem| problem.code),
            Some(code),
            "{form}"
        );
    }
}

#[test]
fn dates() {
    reads::<Date>(
        "2026-04-03",
        &[
            "2026-04-03",
            "4/3/2026",
            "04/03/2026",
            "04-03-2026",
            "2026/4/3",
            "20260403",
            "April 3, 2026",
            "3-Apr-2026",
            "4/3/2026 0:00",
        ],
    );
    refuses::<Date>(ErrorCode::Ambiguous, &["4/3/26", "03.04.2026", "46115"]);
    refuses::<Date>(ErrorCode::InvalidInput, &["2026-02-30", "0001-01-01", "soon"]);
    reads::<Month>("2026-04", &["2026-04", "4/2026", "Apr 2026", "4/1/2026"]);
}

#[test]
fn money() {
    reads::<Cents>(
        "1234.50",
        &["1234.5", "$1,234.50", "$ 1234.50", "1234,50", "1.234,50", "1 234.50", "1234.5000"],
    );
    reads::<Cents>("-12.00", &["(12.00)", "-$12", "$-12"]);
    refuses::<Cents>(ErrorCode::Ambiguous, &["1.234", "12,3456"]);
    refuses::<Cents>(ErrorCode::InvalidInput, &["19.6412", "twenty", "1e3"]);
}

#[test]
fn hours() {
    reads::<Minutes>("99:30", &["99:30", "99:30:00", "99.5", "99.50"]);
    refuses::<Minutes>(ErrorCode::InvalidInput, &["99:75", "99.67", "-1"]);
    refuses::<Minutes>(ErrorCode::Ambiguous, &["120.30", "99.4"]);
}

#[test]
fn a_time_that_the_clock_change_repeats_or_skips_is_refused() {
    let local = |text| {
        LocalTime::from_cell(&cell(text))
            .unwrap()
            .in_zone(chrono_tz::America::Los_Angeles, "at")
            .map_err(|error| error.code())
    };
    assert_eq!(local("11/1/2026 1:30 AM"), Err(ErrorCode::Ambiguous));
    assert_eq!(local("2026-03-08 02:30"), Err(ErrorCode::InvalidInput));
    assert_eq!(local("2026-11-01T01:30:00-08:00"), Ok("2026-11-01T09:30:00Z".parse().unwrap()));
    assert_eq!(local("4/3/2026 4:00 PM"), Ok("2026-04-03T23:00:00Z".parse().unwrap()));
}

proptest! {
    #[test]
    fn no_cell_panics(text in "[0-9$,.:/T +é-]{0,24}|\\PC{0,12}") {
        let cell = cell(&text);
        let _ = (Date::from_cell(&cell), Month::from_cell(&cell), Minutes::from_cell(&cell), LocalTime::from_cell(&cell), cell.digits(9));
        if let Ok(amount) = Cents::from_cell(&cell) {
            prop_assert_eq!(amount.to_string().parse(), Ok(amount));
        }
    }
}
