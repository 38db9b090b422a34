use super::entry::{JournalEntryId, JournalNote};
use super::*;
use crate::prelude::*;

const LONGEST: usize = 20_000;

/// A new journal entry.
#[derive(Clone, Debug, InputObject)]
pub struct WriteJournalInput {
    /// The case.
    pub case_id: CaseId,
    /// What it bears on.
    #[graphql(default_with = "JournalCategory::All")]
    pub category: JournalCategory,
    /// What sort of entry it is.
    #[graphql(default_with = "JournalType::Narrative")]
    pub kind: JournalType,
    /// One line.
    pub short_text: String,
    /// The rest, up to 20,000 characters.
    pub long_text: Option<String>,
    /// How a contact was made.
    pub contact_method: Option<ContactMethod>,
    /// Who it was with.
    pub contact_name: Option<String>,
    /// Their phone.
    pub contact_phone: Option<String>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// A dated note to add to an entry.
#[derive(Clone, Debug, InputObject)]
pub struct AppendJournalInput {
    /// The entry.
    pub journal_entry_id: JournalEntryId,
    /// The note.
    pub text: String,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// An entry to hide from ordinary readers.
#[derive(Clone, Debug, InputObject)]
pub struct SuppressJournalInput {
    /// The entry.
    pub journal_entry_id: JournalEntryId,
    /// Why.
    pub reason: String,
}

impl JournalEntry {
    pub(crate) fn automatic(
        tx: &Tx,
        county: &County,
        case: &Case,
        event: JournalEvent,
        short_text: String,
    ) -> Self {
        let category = match event {
            JournalEvent::ChildCareRequested => JournalCategory::ChildCare,
            JournalEvent::TransferMoved => JournalCategory::Transfer,
            JournalEvent::BenefitsReplaced | JournalEvent::RecoveryDischarged => {
                JournalCategory::Fiscal
            }
            JournalEvent::ClosureRescinded
            | JournalEvent::DeterminationAccepted
            | JournalEvent::DisasterFinancesRemoved => JournalCategory::Eligibility,
            _ => JournalCategory::All,
        };
        Self {
            category,
            event: Some(event),
            initiator: Initiator::System,
            ..Self::new(tx, county, case, short_text)
        }
    }

    pub(crate) fn new(tx: &Tx, county: &County, case: &Case, short_text: String) -> Self {
        Self {
            id: JournalEntryId::default(),
            organization_id: case.organization_id,
            case_id: case.id,
            person_id: case.person_id,
            category: JournalCategory::All,
            kind: JournalType::Narrative,
            event: None,
            short_text,
            long_text: None,
            search_text: String::new(),
            initiator: Initiator::User,
            contact_method: None,
            contact_name: None,
            contact_phone: None,
            author: tx.actor().name().to_owned(),
            written_at: tx.now(),
            written_on: county.today,
            notes: Document::default(),
            suppression: None,
        }
    }

    pub(crate) fn saying(self, long_text: impl Into<Option<String>>) -> Self {
        Self { long_text: long_text.into(), ..self }
    }

    pub(crate) fn write(mut self, tx: &Tx) -> BoxFuture<'_, Result<Self>> {
        Box::pin(async move {
            let texts =
                [Some(&self.short_text), self.long_text.as_ref(), self.contact_name.as_ref()];
            self.search_text =
                texts.into_iter().flatten().map(|text| text.to_lowercase() + "\n").collect();
            self.id = tx.next_id::<Self>().await?;
            add(tx, "writeJournal", self).await
        })
    }
}

/// An automatic entry from another area, which has checked its permission and locked the case.
pub async fn record_event(
    tx: &Tx,
    (county, case): (&County, &Case),
    event: JournalEvent,
    short_text: String,
    long_text: Option<String>,
) -> Result<()> {
    JournalEntry::automatic(tx, county, case, event, short_text)
        .saying(long_text)
        .write(tx)
        .await
        .map(drop)
}

/// The entries that hold some words, in any case.
pub fn having(keyword: &str) -> sea_orm::sea_query::Expr {
    let plain =
        keyword.trim().to_lowercase().replace('!', "!!").replace('%', "!%").replace('_', "!_");
    entry::Column::SearchText
        .like(sea_orm::sea_query::LikeExpr::new(format!("%{plain}%")).escape('!'))
}

pub async fn write(tx: &Tx, input: WriteJournalInput) -> Result<JournalEntry> {
    let (case, mut problems) = (work_case(tx, input.case_id).await?, Problems::default());
    let county = County::of(tx, case.county_id).await?;
    let long_text = input.long_text.filter(|text| !text.trim().is_empty());
    let entry = JournalEntry {
        category: input.category,
        kind: input.kind,
        long_text: long_text.map(|text| problems.bounded("longText", &text, LONGEST)),
        contact_method: input.contact_method,
        contact_name: problems.optional_text("contactName", input.contact_name.as_deref()),
        contact_phone: problems.phone("contactPhone", input.contact_phone.as_deref()),
        ..JournalEntry::new(tx, &county, &case, problems.text("shortText", &input.short_text))
    };
    for (field, given) in
        [("contactName", &entry.contact_name), ("contactPhone", &entry.contact_phone)]
    {
        if entry.kind == JournalType::CountyContact && given.is_none() {
            problems.add(ErrorCode::Required, field, "a contact with another county needs this");
        }
    }
    problems.finish()?;
    entry.write(tx).await
}

fn note(tx: &Tx, field: &str, text: &str) -> Result<JournalNote> {
    let mut problems = Problems::default();
    let text = problems.bounded(field, text, LONGEST);
    problems.finish().map(|()| JournalNote {
        at: tx.now(),
        author: tx.actor().name().to_owned(),
        text,
    })
}

// The audit trail has other readers, so it gets no word of an entry that may later be hidden.
pub async fn append(tx: &Tx, input: AppendJournalInput) -> Result<JournalEntry> {
    let scope = tx.may(Permission::EditCasework)?;
    let mut entry: JournalEntry = tx.edit(scope, input.journal_entry_id, "journalEntryId").await?;
    if entry.suppression.is_some()
        && !tx.actor().scope(Permission::SuppressJournal).covers(entry.organization_id)
    {
        return Err(not_found("journalEntryId", JournalEntryId::KIND));
    }
    let note = note(tx, "text", &input.text)?;
    entry.search_text += &(note.text.to_lowercase() + "\n");
    entry.notes.push(note);
    tx.save(&entry).await?;
    tx.audit("appendJournal", &entry);
    Ok(entry)
}

pub async fn suppress(tx: &Tx, input: SuppressJournalInput) -> Result<JournalEntry> {
    let scope = tx.may(Permission::SuppressJournal)?;
    let before: JournalEntry = tx.edit(scope, input.journal_entry_id, "journalEntryId").await?;
    let suppression =
        before.suppression.clone().or(Some(Document(note(tx, "reason", &input.reason)?)));
    tx.change("suppressJournal", &before, JournalEntry { suppression, ..before.clone() }).await
}
