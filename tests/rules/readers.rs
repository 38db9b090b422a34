//! The readers of other people's files, on good files that are damaged at random.

use almoner_evv::texas::{TexasRecord, file};
use almoner_interchange::x12::{answers, syntax};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::support::{example, repository};

fn answer() -> impl Strategy<Value = String> {
    select(&["277ca-mixed", "999-accepted", "999-rejected", "ta1-rejected"][..]).prop_map(|name| {
        std::fs::read_to_string(repository(&format!("tests/cases/x12/examples/{name}.x12")))
            .unwrap()
    })
}

fn damage() -> impl Strategy<Value = Vec<(Index, Vec<u8>)>> {
    let byte = prop_oneof![any::<u8>(), select(&b"*~:|\r\n0A"[..])];
    prop::collection::vec((any::<Index>(), prop::collection::vec(byte, 0..3)), 0..6)
}

fn damaged(text: String, damage: Vec<(Index, Vec<u8>)>) -> Vec<u8> {
    let mut bytes = text.into_bytes();
    for (place, instead) in damage {
        let at = place.index(bytes.len());
        bytes.splice(at..=at, instead);
    }
    bytes
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(837), ..ProptestConfig::default() })]

    #[test]
    fn an_answer_reads_the_same_with_any_delimiters(text in answer(), marks in select(&["|>\n", "\x1d\x1f\x1c", "~*:"][..])) {
        let respelled = |c| "*:~".find(c).map_or(c, |index| marks.as_bytes()[index] as char);
        let other: String = text.replace('\n', "").chars().map(respelled).collect();
        prop_assert_eq!(answers::read(other.as_bytes()).unwrap().findings, answers::read(text.as_bytes()).unwrap().findings);
    }

    #[test]
    fn an_answer_that_is_cut_short_never_accepts_what_the_whole_rejects(text in answer(), cut: Index) {
        let whole = answers::read(text.as_bytes()).unwrap().findings;
        if let Ok(part) = answers::read(&text.as_bytes()[..cut.index(text.len())]) {
            prop_assert!(part.findings.iter().all(|found| !found.is_accepted || whole.contains(found)));
        }
    }

    #[test]
    fn a_damaged_answer_gives_verdicts_or_a_reason(text in answer(), damage in damage()) {
        match answers::read(&damaged(text, damage)) {
            Ok(read) => prop_assert!(!read.findings.is_empty()),
            Err(why) => prop_assert!(!why.is_empty()),
        }
    }

    #[test]
    fn written_text_is_ascii_with_no_delimiter(text in "(.|[*~:^\n＊：]){0,40}") {
        prop_assert!(syntax::plain(&text).chars().all(|c| (' '..'~').contains(&c) && !"*:^".contains(c)));
    }

    #[test]
    fn each_row_of_a_damaged_texas_file_is_written_as_it_was_read(damage in damage()) {
        for line in file::read(&damaged(example("evv-texas"), damage), 1 << 20).unwrap_or_default() {
            let record = line.record();
            prop_assert!(record.to_string().parse::<TexasRecord>().is_ok_and(|again| again == record));
        }
    }
}
