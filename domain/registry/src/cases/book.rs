//! Opening IHSS cases in sets.

use std::collections::{HashMap, HashSet};

use almoner_core::db::timeline::Timelines;
use almoner_core::prelude::*;
use almoner_core::values::is_digits;

use super::case::{Column, NUMBER_LENGTH};
use super::{Case, CaseId, CaseKind, Program, ProgramSpan, ProgramStatus};
use crate::people::{Person, TieKind, tie};

pub struct NewCase<'a> {
    pub id: CaseId,
    pub person: &'a Person,
    pub organization_id: OrganizationId,
    pub county_id: OrganizationId,
    pub number: String,
    pub starts_on: Date,
}

/// The cases that some people and numbers already have, with those to be saved.
#[derive(Default)]
pub struct CaseBook {
    recipients: HashSet<PersonId>,
    by_number: HashMap<(OrganizationId, String), (PersonId, CaseId)>,
    added: Vec<Case>,
    spans: Timelines<ProgramSpan>,
}

impl CaseBook {
    /// The people must be locked already.
    pub async fn load(db: &Connection, people: &[PersonId], numbers: &[String]) -> Result<Self> {
        let mut book = Self::default();
        let cases = || unscoped::<Case>().filter(Column::Kind.eq(CaseKind::HomeCare));
        let theirs = db.matching(cases(), Column::PersonId, people).await?;
        let numbered = db.matching(cases(), Column::Number, numbers).await?;
        book.spans =
            Timelines::load(db, &theirs.iter().map(Record::id).collect::<Vec<_>>()).await?;
        theirs.into_iter().chain(numbered).for_each(|case| book.index(case));
        Ok(book)
    }

    fn index(&mut self, case: Case) {
        self.by_number.insert((case.county_id, case.number.clone()), (case.person_id, case.id));
        self.recipients.insert(case.person_id);
    }

    /// Whether this very case is on record.
    pub fn has(&self, new: &NewCase<'_>) -> bool {
        self.on_record(new).is_some()
    }

    fn on_record(&self, new: &NewCase<'_>) -> Option<CaseId> {
        let (person, case) = self.by_number.get(&(new.county_id, new.number.clone()))?;
        (*person == new.person.id).then_some(*case)
    }

    /// A case that is on record passes if it has the same start.
    pub fn check(&self, new: &NewCase<'_>) -> Result<()> {
        if let Some(case) = self.on_record(new) {
            let first = self.spans.of(case).first().map(|span| span.starts_on);
            return match first.filter(|first| *first != new.starts_on) {
                Some(first) => Err(refuse(
                    ErrorCode::AlreadyExists,
                    "startsOn",
                    format!(
                        "the case is on record as starting {first}, which a file cannot change; give that date"
                    ),
                )),
                None => Ok(()),
            };
        }
        let mut problems = Problems::default();
        problems.keep(new.person.require_ssn())?;
        if self.recipients.contains(&new.person.id) {
            let message =
                "the person already has an IHSS case; use that one, reinstating it if it is closed";
            problems.add(ErrorCode::CaseAlreadyOpen, "personId", message);
        } else if !is_digits(&new.number, NUMBER_LENGTH) {
            problems.invalid("caseNumber", "a case number has seven digits");
        } else if self.by_number.contains_key(&(new.county_id, new.number.clone())) {
            problems.add(
                ErrorCode::AlreadyExists,
                "caseNumber",
                "another person's case has this number; check the number and the SSN",
            );
        }
        problems.finish()
    }

    /// Adds a case that has passed [`Self::check`].
    pub fn add(&mut self, tx: &Tx, new: NewCase<'_>) -> Case {
        let NewCase { id, person, organization_id, county_id, number, starts_on } = new;
        let case = Case {
            id,
            organization_id,
            county_id,
            kind: CaseKind::HomeCare,
            number,
            person_id: person.id,
            created_at: tx.now(),
        };
        let eligible = ProgramSpan {
            id: Default::default(),
            case_id: id,
            program: Program::Ihss,
            status: ProgramStatus::Eligible,
            reason: None,
            starts_on,
            ends_on: None,
            recorded_at: tx.now(),
            superseded_at: None,
        };
        self.spans.put(tx, "openCase", &case, eligible);
        self.index(case.clone());
        self.added.push(case.clone());
        case
    }

    pub async fn save(mut self, tx: &Tx) -> Result<()> {
        tx.insert_all(&self.added).await?;
        self.spans.save(tx).await?;
        tie::add(
            tx,
            self.added
                .iter()
                .map(|c| (c.person_id, c.organization_id, TieKind::Recipient))
                .collect(),
        )
        .await
    }
}
