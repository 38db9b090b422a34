//! A file's envelope and headers. The same claims, time and numbers give the same bytes.

use chrono::NaiveDateTime;

use super::claim_loops;
use super::syntax::{Element, Segments, segment};
use super::{ClaimKind, Encounter, X12Parties};

pub(crate) struct Envelope<'a> {
    pub parties: &'a X12Parties,
    pub kind: ClaimKind,
    pub is_test: bool,
    pub at: NaiveDateTime,
    /// ISA13 and GS06. Each set's BHT03 counts on from it.
    pub control_number: i64,
    pub claims_per_set: usize,
}

/// Where a claim lies in its file.
pub(crate) struct Placing {
    pub set_number: i32,
    pub batch_number: String,
    /// Counting the set's ST as 1.
    pub first_segment: i32,
    pub last_segment: i32,
}

impl Envelope<'_> {
    /// `claims` are each with their number.
    pub fn write(&self, claims: &[(&str, &Encounter)]) -> (String, Vec<Placing>) {
        let Self { parties, kind, at, control_number, .. } = *self;
        let (sender, receiver) = (parties.submitter_id(), parties.receiver_of(kind));
        let version =
            if kind == ClaimKind::Institutional { "005010X223A2" } else { "005010X222A1" };
        let (date, time) = (at.format("%Y%m%d").to_string(), at.format("%H%M").to_string());
        let (blank, usage) = (" ".repeat(10), if self.is_test { 'T' } else { 'P' });
        let isa = format!(
            "ISA*00*{blank}*00*{blank}*ZZ*{sender:15}*ZZ*{:15}*{}*{time}*^*00501*{control_number:09}*1*{usage}*:~\n",
            receiver.number.to_uppercase(),
            at.format("%y%m%d")
        );
        let (mut file, mut placings) = (Segments { text: isa, count: 1 }, Vec::new());
        segment!(
            file,
            "GS",
            "HC",
            &sender,
            &receiver.number,
            &date,
            &time,
            control_number.to_string(),
            "X",
            version
        );
        for (set_number, claims) in (1..).zip(claims.chunks(self.claims_per_set)) {
            let (mut set, set_id) = (Segments::default(), format!("{set_number:04}"));
            let batch_number = format!("B{:09}", control_number + i64::from(set_number) - 1);
            segment!(set, "ST", "837", &set_id, version);
            segment!(set, "BHT", "0019", "00", &batch_number, &date, &time, "CH");
            segment!(
                set,
                "NM1",
                "41",
                "2",
                Element::cut(&parties.submitter.name, 60),
                "",
                "",
                "",
                "",
                "46",
                &sender
            );
            segment!(
                set,
                "PER",
                "IC",
                Element::cut(&parties.contact_name, 60),
                if parties.contact.contains('@') { "EM" } else { "TE" },
                &parties.contact
            );
            segment!(
                set,
                "NM1",
                "40",
                "2",
                Element::cut(&receiver.name, 60),
                "",
                "",
                "",
                "",
                "46",
                &receiver.number
            );
            let (mut levels, mut parent, mut provider) = (0_usize, 0, None);
            for (number, encounter) in claims {
                let first_segment = set.count as i32 + 1;
                if provider.replace(&encounter.provider) != Some(&encounter.provider) {
                    levels += 1;
                    parent = levels;
                    segment!(set, "HL", levels, "", "20", "1");
                    claim_loops::billing_provider(&mut set, encounter);
                }
                // Each claim has a subscriber loop to itself, so none can pass the limit of 100.
                levels += 1;
                segment!(set, "HL", levels, parent, "22", "0");
                claim_loops::claim(&mut set, parties, number, encounter);
                placings.push(Placing {
                    set_number,
                    batch_number: batch_number.clone(),
                    first_segment,
                    last_segment: set.count as i32,
                });
            }
            let length = set.count + 1;
            segment!(set, "SE", length, &set_id);
            file.text += &set.text;
        }
        segment!(
            file,
            "GE",
            claims.len().div_ceil(self.claims_per_set),
            control_number.to_string()
        );
        segment!(file, "IEA", "1", format!("{control_number:09}"));
        (file.text, placings)
    }
}
