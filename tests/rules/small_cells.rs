//! A reader who tries every table that fits what is shown must find one in which a small count is 11.

use almoner_warehouse::reports::small_cells::Figures;
use proptest::prelude::*;

const ROWS: usize = 2;
const COLUMNS: usize = 3;
const INNER: usize = ROWS * COLUMNS;

/// The inner cells, then the rows' totals, the columns' and the grand total.
fn with_totals(inner: &[i64]) -> Figures {
    let rows = (0..ROWS).map(|row| Vec::from_iter(row * COLUMNS..(row + 1) * COLUMNS));
    let columns = (0..COLUMNS).map(|column| Vec::from_iter((column..INNER).step_by(COLUMNS)));
    let sums: Vec<_> =
        (INNER..).zip(rows.chain(columns).chain([Vec::from_iter(0..INNER)])).collect();
    let totals = sums.iter().map(|(_, parts)| parts.iter().map(|part| inner[*part]).sum());
    Figures { values: inner.iter().copied().chain(totals).collect(), sums, ..Figures::default() }
}

/// Whether the inner cells can be filled in from `filled` on so that `cell` is 11. A blank is never zero.
fn can_be_eleven(truth: &Figures, hidden: &[bool], cell: usize, filled: &mut Vec<i64>) -> bool {
    let known = |index: usize| {
        if index == cell { Some(11) } else { (!hidden[index]).then(|| truth.values[index]) }
    };
    let fits = |(total, parts): &(usize, Vec<usize>)| {
        let (sum, is_whole) = (
            parts.iter().filter_map(|part| filled.get(*part)).sum::<i64>(),
            parts.iter().all(|part| *part < filled.len()),
        );
        known(*total).is_none_or(|total| if is_whole { sum == total } else { sum <= total })
    };
    if !truth.sums.iter().all(fits) || filled.len() == INNER {
        return truth.sums.iter().all(fits);
    }
    let (next, actual) = (filled.len(), truth.values[filled.len()]);
    known(next).map_or((actual - 10).max(1)..=actual + 10, |value| value..=value).any(|value| {
        filled.push(value);
        let is_found = can_be_eleven(truth, hidden, cell, filled);
        filled.pop();
        is_found
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 150, rng_seed: proptest::test_runner::RngSeed::Fixed(47), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn no_small_count_can_be_told_from_eleven(inner in prop::collection::vec(prop_oneof![1 => Just(0_i64), 2 => 1..11_i64, 4 => 11..40_i64], INNER)) {
        let figures = with_totals(&inner);
        let hidden = figures.hidden();
        let small: Vec<_> = (0..hidden.len()).filter(|cell| (1..=10).contains(&figures.values[*cell])).collect();
        prop_assert_eq!(small.is_empty(), !hidden.contains(&true));
        prop_assert!(figures.values.iter().zip(&hidden).all(|(value, is_hidden)| *value > 0 || !is_hidden));
        for cell in small {
            prop_assert!(hidden[cell] && can_be_eleven(&figures, &hidden, cell, &mut Vec::new()), "cell {} of {:?}", cell, hidden);
        }
    }
}

#[test]
fn a_total_that_another_split_gives_away_is_reckoned_with() {
    let split = |values: &[i64], ways: &[&[usize]]| {
        Figures {
            values: values.into(),
            splits: vec![ways.iter().map(|way| way.to_vec()).collect()],
            ..Figures::default()
        }
        .hidden()
    };
    // 60 people by age and by gender. The 4 would be 60 less the others.
    assert_eq!(
        split(&[4, 16, 40, 25, 35], &[&[0, 1, 2], &[3, 4]]),
        [true, true, false, false, false]
    );
    // Two small counts that add up to 11 would each be known to be small, were the 11 shown.
    assert_eq!(split(&[1, 10, 11], &[&[0, 1], &[2]]), [true, true, true]);
}

#[test]
fn a_numerator_is_hidden_with_its_total_or_anothers() {
    // Numerators and denominators: overall, and for two counties.
    let (values, sums) = (vec![33, 90, 3, 40, 30, 50], vec![(0, vec![2, 4]), (1, vec![3, 5])]);
    let hidden =
        Figures { values, sums, subsets: vec![(0, 1), (2, 3), (4, 5)], splits: Vec::new() }
            .hidden();
    assert!(hidden[2] && (hidden[0] || hidden[4]), "{hidden:?}");
}

#[test]
fn a_denominator_that_two_measures_share_is_hidden_in_both_or_neither() {
    // Overall and three counties: one measure's numerators and denominators, then another's.
    let values = vec![83, 3, 47, 33, 158, 9, 73, 76, 23, 0, 14, 9, 158, 9, 73, 76];
    let mut sums = Vec::from_iter([0, 4, 8, 12].map(|all| (all, Vec::from_iter(all + 1..all + 4))));
    sums.extend((4..8).map(|cell| (cell + 8, vec![cell])));
    let subsets = (0..4).chain(8..12).map(|some| (some, some + 4)).collect();
    let hidden = Figures { values, sums, subsets, splits: Vec::new() }.hidden();
    assert_eq!(hidden[4..8], hidden[12..]);
    assert!(hidden[5] && hidden[4..8].iter().filter(|is_hidden| **is_hidden).count() > 1);
}
