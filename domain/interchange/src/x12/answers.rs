//! Reading a TA1, a 999 or a 277CA. A flaw in its own envelope is only a warning.

use almoner_core::prelude::*;
use almoner_core::values::parse_scaled;

use super::syntax::{self, Segment};

/// X12's request for interpretation 2203: these categories reject, whatever the action says.
const REJECTING: [&str; 4] = ["A3", "A6", "A7", "A8"];

code_enum! {
    /// A kind of acknowledgement.
    pub enum AnswerStage {
        /// A TA1, about the envelope.
        #[graphql(name = "TA1")]
        #[serde(rename = "TA1")]
        #[strum(serialize = "TA1")]
        Envelope,
        /// A 999, about a set's syntax.
        #[graphql(name = "X999")]
        #[serde(rename = "X999")]
        #[strum(serialize = "X999")]
        Syntax,
        /// A 277CA, about claims.
        #[graphql(name = "X277CA")]
        #[serde(rename = "X277CA")]
        #[strum(serialize = "X277CA")]
        Claim,
    }
}

/// An element that a 999 finds wrong.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
pub struct ElementError {
    /// Its position in its segment.
    pub position: String,
    /// The IK403 code.
    pub code: String,
    /// A copy of the bad value.
    pub value: Option<String>,
}

/// A segment that a 999 finds wrong.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
pub struct SegmentError {
    /// Its ID.
    pub segment: String,
    /// Its position, counting the set's ST as 1.
    pub position: i32,
    /// Its loop.
    pub loop_name: Option<String>,
    /// The IK304 code.
    pub code: String,
    /// Any CTX segments, as text.
    pub context: Vec<String>,
    /// Its elements that are wrong.
    pub elements: Vec<ElementError>,
}

/// One verdict in an acknowledgement. It covers all that its numbers do not narrow.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
#[graphql(name = "AnswerFinding")]
pub struct Finding {
    /// The kind of acknowledgement.
    pub stage: AnswerStage,
    /// Whether it accepts.
    pub is_accepted: bool,
    /// Whom it is addressed to.
    pub submitter: String,
    /// Our ISA13 in a TA1, or our GS06 in a 999.
    pub control_number: Option<String>,
    /// Our ST02, in a 999.
    pub set_number: Option<String>,
    /// Our BHT03, in a 277CA.
    pub batch_number: Option<String>,
    /// The billing provider's ID, in a 277CA that rejects all of its claims.
    pub provider_number: Option<String>,
    /// Our CLM01, in a 277CA.
    pub claim_number: Option<String>,
    /// The receiver's number for that claim.
    pub receiver_number: Option<String>,
    /// The amount that it names.
    pub amount: Option<Cents>,
    /// Its result, note, error or status codes, as they came.
    pub codes: Vec<String>,
    /// A 999's errors.
    pub errors: Vec<SegmentError>,
}

#[derive(Debug, Default)]
pub struct Answers {
    /// One for a whole group comes after those for its sets.
    pub findings: Vec<Finding>,
    pub warnings: Vec<String>,
}

fn given(text: &str) -> Option<String> {
    (!text.is_empty()).then(|| text.to_owned())
}

impl Finding {
    fn new(stage: AnswerStage, submitter: &str) -> Self {
        Self {
            stage,
            is_accepted: true,
            submitter: submitter.to_uppercase(),
            control_number: None,
            set_number: None,
            batch_number: None,
            provider_number: None,
            claim_number: None,
            receiver_number: None,
            amount: None,
            codes: Vec::new(),
            errors: Vec::new(),
        }
    }

    /// A TA104, IK501 or AK901 and the codes after it. Under P, a set that is not named is accepted.
    fn conclude(&mut self, result: &str, codes: impl Iterator<Item = String>) {
        self.is_accepted = ["A", "E", "P"].contains(&result);
        self.codes = [result.to_owned()].into_iter().chain(codes).collect();
    }

    fn note_status(&mut self, status: &Segment) {
        let places = [1, 10, 11].into_iter().filter(|place| !status.get(*place).is_empty());
        self.is_accepted &= status.get(3) != "U"
            && places.clone().all(|place| !REJECTING.contains(&status.get(place)));
        self.codes.extend(places.map(|place| status.whole(place)));
        self.amount = self.amount.or(parse_scaled(status.get(4), 2)
            .filter(|cents| cents.abs() < 10_i64.pow(12))
            .map(Cents));
    }
}

/// The error says why it is no acknowledgement at all.
pub fn read(bytes: &[u8]) -> std::result::Result<Answers, String> {
    let (segments, mut answers) = (syntax::read(bytes)?, Answers::default());
    let (mut submitter, mut opened) = ("", [None; 3]);
    for (index, segment) in segments.iter().enumerate() {
        answers.warnings.extend(flaw(segment, index, &segments, &mut opened));
        match segment.id() {
            "ISA" => submitter = segment.get(8),
            "TA1" => {
                let mut finding = Finding {
                    control_number: given(segment.get(1)),
                    ..Finding::new(AnswerStage::Envelope, submitter)
                };
                finding.conclude(segment.get(4), segment.from(5));
                answers.findings.push(finding);
            }
            "ST" => {
                let rest = &segments[index + 1..];
                let body = &rest[..rest
                    .iter()
                    .position(|next| ["SE", "ST", "ISA"].contains(&next.id()))
                    .unwrap_or(rest.len())];
                // Half of an answer could be read as an acceptance.
                if rest.get(body.len()).is_none_or(|last| last.id() != "SE") {
                    return Err(format!(
                        "its set {} has no end; the file was cut short",
                        segment.get(2)
                    ));
                }
                match segment.get(1) {
                    "999" => answers.findings.extend(syntax_findings(body, submitter)),
                    "277" => answers.findings.extend(claim_findings(body, submitter)),
                    other => {
                        answers.warnings.push(format!("A set of kind {other} was passed over."))
                    }
                }
            }
            _ => {}
        }
    }
    if answers.findings.is_empty() {
        return Err("it holds no TA1, 999 or 277CA with a verdict".into());
    }
    Ok(answers)
}

/// `opened` holds the places of the ISA, the GS and the ST that are open.
fn flaw(
    segment: &Segment,
    index: usize,
    all: &[Segment],
    opened: &mut [Option<usize>; 3],
) -> Option<String> {
    const LEVELS: [(&str, usize, &str); 3] = [("ISA", 13, "IEA"), ("GS", 6, "GE"), ("ST", 2, "SE")];
    for ((header, number, trailer), open) in LEVELS.into_iter().zip(opened) {
        if segment.id() == header {
            *open = Some(index);
        }
        if segment.id() == trailer {
            let Some(start) = open.take() else {
                return Some(format!("An {trailer} has no {header}."));
            };
            if !crate::received::same_number(all[start].get(number), segment.get(2)) {
                return Some(format!("{trailer}02 differs from {header}{number:02}."));
            }
            if trailer == "SE" && segment.get(1).parse() != Ok(index - start + 1) {
                return Some("SE01 is not the number of segments.".into());
            }
        }
    }
    let is_time = |time: &str| {
        (4..=8).contains(&time.len())
            && ["24", "60", "60"]
                .into_iter()
                .zip([0, 2, 4])
                .all(|(limit, at)| time.get(at..at + 2).is_none_or(|part| part < limit))
    };
    let is_day =
        |day: &str| chrono::NaiveDate::parse_from_str(day, "%Y%m%d").is_ok() && day >= "1900";
    match segment.id() {
        "GS" if !is_day(segment.get(4)) || !is_time(segment.get(5)) => {
            Some("GS04 or GS05 is not a real date or time.".into())
        }
        "DTP" if segment.get(2) == "D8" && !is_day(segment.get(3)) => {
            Some(format!("DTP*{} is not a likely date.", segment.get(1)))
        }
        _ => None,
    }
}

fn syntax_findings(body: &[Segment], submitter: &str) -> Vec<Finding> {
    let (mut group, mut findings) = (Finding::new(AnswerStage::Syntax, submitter), Vec::new());
    let mut set = None;
    for segment in body {
        let error = set.as_mut().and_then(|set: &mut Finding| set.errors.last_mut());
        match segment.id() {
            "AK1" => group.control_number = given(segment.get(2)),
            "AK2" => set = Some(Finding { set_number: given(segment.get(2)), ..group.clone() }),
            "IK3" => set.iter_mut().for_each(|set| {
                set.errors.push(SegmentError {
                    segment: segment.get(1).into(),
                    position: segment.get(2).parse().unwrap_or_default(),
                    loop_name: given(segment.get(3)),
                    code: segment.get(4).into(),
                    context: Vec::new(),
                    elements: Vec::new(),
                })
            }),
            "CTX" => error.into_iter().for_each(|error| {
                error.context.push(segment.from(1).collect::<Vec<_>>().join(" "))
            }),
            "IK4" => error.into_iter().for_each(|error| {
                error.elements.push(ElementError {
                    position: segment.whole(1),
                    code: segment.get(3).into(),
                    value: given(segment.get(4)),
                })
            }),
            "IK5" => findings.extend(set.take().map(|mut set| {
                set.conclude(segment.get(1), segment.from(2));
                set
            })),
            "AK9" => {
                let mut whole = group.clone();
                whole.conclude(segment.get(1), segment.from(5));
                // It adds nothing if every set of the group was named and it agrees with them.
                let named =
                    findings.iter().filter(|set| set.control_number == whole.control_number);
                if segment.get(2).parse() != Ok(named.clone().count())
                    || named.clone().count() == 0
                    || (!whole.is_accepted && named.clone().any(|set| set.is_accepted))
                {
                    findings.push(whole);
                }
            }
            _ => {}
        }
    }
    findings
}

fn claim_findings(body: &[Segment], submitter: &str) -> Vec<Finding> {
    let levels: Vec<_> =
        body.chunk_by(|_, next| next.id() != "HL").filter(|level| level[0].id() == "HL").collect();
    let depth = |level: &[Segment]| {
        ["20", "21", "19", "PT"].iter().position(|code| *code == level[0].get(3))
    };
    let (mut batch, mut findings) = (Finding::new(AnswerStage::Claim, submitter), Vec::new());
    for (index, level) in levels.iter().enumerate() {
        let first = |id: &str| level.iter().find(|segment| segment.id() == id);
        let mut whole = match level[0].get(3) {
            "21" => {
                batch.batch_number = first("TRN").and_then(|trace| given(trace.get(2)));
                batch.clone()
            }
            "19" => Finding {
                provider_number: Some(first("NM1").map_or("", |name| name.get(9)).to_owned()),
                ..batch.clone()
            },
            "PT" => {
                for claim in level
                    .chunk_by(|_, next| next.id() != "TRN")
                    .filter(|claim| claim[0].id() == "TRN")
                {
                    let mut finding = Finding {
                        claim_number: Some(claim[0].get(2).to_uppercase()),
                        ..batch.clone()
                    };
                    claim
                        .iter()
                        .filter(|segment| segment.id() == "STC")
                        .for_each(|status| finding.note_status(status));
                    finding.receiver_number = claim
                        .iter()
                        .find(|segment| segment.id() == "REF" && segment.get(1) == "1K")
                        .and_then(|number| given(number.get(2)));
                    findings.extend((!finding.codes.is_empty()).then_some(finding));
                }
                continue;
            }
            _ => continue,
        };
        level
            .iter()
            .filter(|segment| segment.id() == "STC")
            .for_each(|status| whole.note_status(status));
        let has_claims = levels[index + 1..]
            .iter()
            .take_while(|below| depth(below) > depth(level))
            .any(|below| below[0].get(3) == "PT");
        findings.extend((!whole.is_accepted && !has_claims).then_some(whole));
    }
    findings
}
