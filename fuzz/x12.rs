#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(answers) = almoner_interchange::x12::answers::read(bytes) {
        assert!(answers.findings.iter().all(|finding| !finding.codes.is_empty()));
    }
});
