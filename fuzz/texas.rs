#![no_main]

use almoner_evv::texas::{TexasRecord, file};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for line in file::read(bytes, 1 << 20).unwrap_or_default() {
        let record = line.record();
        for position in 1..=120 {
            let _ = (record.date(position), record.time(position), record.quantity(position));
        }
        let _ = record.service();
        assert!(record.to_string().parse::<TexasRecord>().is_ok_and(|again| again == record));
    }
});
