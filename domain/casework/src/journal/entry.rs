use crate::prelude::*;

pub use Model as JournalEntry;

id!(JournalEntryId, "JournalEntry");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "journal_entries")]
#[graphql(name = "JournalEntryFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: JournalEntryId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub case_id: CaseId,
    #[graphql(skip)]
    pub person_id: PersonId,
    /// What it bears on.
    pub category: JournalCategory,
    /// What sort of entry it is.
    pub kind: JournalType,
    /// What an automatic entry records.
    pub event: Option<JournalEvent>,
    /// One line.
    pub short_text: String,
    /// The rest.
    pub long_text: Option<String>,
    #[graphql(skip)]
    #[serde(skip)]
    pub search_text: String,
    /// Whether a person wrote it.
    pub initiator: Initiator,
    /// How a contact was made.
    pub contact_method: Option<ContactMethod>,
    /// Who it was with.
    pub contact_name: Option<String>,
    /// Their phone.
    pub contact_phone: Option<String>,
    /// The user who wrote it, or whose act caused it.
    pub author: String,
    /// When.
    pub written_at: Instant,
    /// That day, in the county.
    pub written_on: Date,
    /// What was added later, oldest first.
    pub notes: Document<Vec<JournalNote>>,
    /// Who hid it, when and why.
    pub suppression: Option<Document<JournalNote>>,
}
record!(JournalEntryId);

impl Guarded for JournalEntry {
    const READ: Permission = Permission::ReadCasework;

    fn within(scope: &Scope) -> Condition {
        scope.condition(Column::OrganizationId, &[])
    }

    fn shown_to(actor: &Actor) -> Condition {
        let cleared = actor.scope(Permission::SuppressJournal).reach();
        match cleared {
            almoner_core::access::Reach::Statewide => Condition::all(),
            _ => Condition::any()
                .add(Column::Suppression.is_null())
                .add(cleared.condition(Column::OrganizationId)),
        }
    }

    fn parties(&self) -> Parties {
        Parties {
            organization: Some(self.organization_id),
            recipient: Some(self.person_id),
            provider: None,
        }
    }
}

/// Something added to a journal entry.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
pub struct JournalNote {
    /// When.
    pub at: Instant,
    /// By whom.
    pub author: String,
    /// What they wrote.
    pub text: String,
}

code_enum! {
    /// What a journal entry bears on.
    pub enum JournalCategory {
        /// The case as a whole.
        All,
        /// Child care.
        ChildCare,
        /// Eligibility.
        Eligibility,
        /// Payments and recovery.
        Fiscal,
        /// An inter-county transfer.
        Transfer,
        /// Welfare-to-Work.
        WelfareToWork,
    }
}

code_enum! {
    /// What sort of journal entry it is.
    pub enum JournalType {
        /// An account of something.
        Narrative,
        /// A contact with a customer.
        CustomerContact,
        /// A contact with another county. It needs their name and phone.
        CountyContact,
    }
}

code_enum! {
    /// What an automatic journal entry records.
    pub enum JournalEvent {
        /// An approval was decided.
        ApprovalDecided,
        /// A child care request was made.
        ChildCareRequested,
        /// Benefits were replaced after a loss.
        BenefitsReplaced,
        /// A closure was rescinded.
        ClosureRescinded,
        /// A determination was accepted.
        DeterminationAccepted,
        /// A household's disaster finances were removed.
        DisasterFinancesRemoved,
        /// A recovery account was discharged.
        RecoveryDischarged,
        /// A signature request was cancelled.
        SignatureCanceled,
        /// A signature request expired.
        SignatureExpired,
        /// A signature was received.
        SignatureReceived,
        /// A signer was reminded.
        SignatureReminded,
        /// A signature request was sent.
        SignatureSent,
        /// A signature request could not be delivered.
        SignatureUndeliverable,
        /// A transfer took a step.
        TransferMoved,
    }
}

code_enum! {
    /// Who started a journal entry.
    pub enum Initiator {
        /// A person wrote it.
        User,
        /// It was written with its event.
        System,
    }
}

code_enum! {
    /// How a contact was made.
    pub enum ContactMethod {
        /// By phone.
        Phone,
        /// By secure email.
        SecureEmail,
        /// By ordinary email.
        Email,
        /// In person.
        InPerson,
        /// By mail.
        Mail,
        /// By fax.
        Fax,
        /// By text.
        Text,
    }
}
