use almoner_core::prelude::*;

use super::{Known, Statement, fact};

pub use Model as SupportiveService;

id!(SupportiveServiceId, "SupportiveService");

code_enum! {
    /// A kind of help with taking part in Welfare-to-Work.
    pub enum SupportiveServiceKind {
        /// Child care.
        ChildCare,
        /// Housing support.
        Housing,
        /// Books, tools, clothing and fees.
        Ancillary,
    }
}

code_enum! {
    /// What is on record about a supportive service.
    pub enum SupportiveServiceStage {
        /// The client needs it. A need goes on while it is being met.
        Need,
        /// The client gets it.
        Received,
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "supportive_services")]
#[graphql(name = "SupportiveServiceFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: SupportiveServiceId,
    #[graphql(skip)]
    pub person_id: PersonId,
    /// The kind of help.
    pub kind: SupportiveServiceKind,
    /// Whether it is needed or received on these days.
    pub stage: SupportiveServiceStage,
    /// The first day.
    pub starts_on: Date,
    /// The last day, if there is one.
    pub ends_on: Option<Date>,
    /// When this was recorded.
    pub recorded_at: Instant,
    /// When it was replaced or withdrawn.
    pub superseded_at: Option<Instant>,
}

fact!(SupportiveServiceId, dated, of: client, topic: [kind, stage]);

/// That a client needs or receives a supportive service, over a run of days.
#[derive(Clone, Debug, InputObject)]
pub struct RecordSupportiveServiceInput {
    /// The client.
    pub person_id: PersonId,
    /// The kind of help.
    pub kind: SupportiveServiceKind,
    /// Whether it is needed or received. Record each on its own.
    pub stage: SupportiveServiceStage,
    /// The first day.
    pub starts_on: Date,
    /// The last day.
    pub ends_on: Option<Date>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

impl Statement for RecordSupportiveServiceInput {
    type Fact = SupportiveService;
    const ACTION: &str = "recordSupportiveService";
    const BEARS_ON_TIME_LIMIT: bool = false;

    fn people(&self) -> Vec<PersonId> {
        vec![self.person_id]
    }

    fn check(self, known: &Known<'_>) -> Result<SupportiveService> {
        let Self { person_id, kind, stage, starts_on, ends_on, .. } = self;
        known.client_over(person_id, starts_on, ends_on)?;
        let (id, recorded_at) = (Default::default(), known.now);
        Ok(SupportiveService {
            id,
            person_id,
            kind,
            stage,
            starts_on,
            ends_on,
            recorded_at,
            superseded_at: None,
        })
    }
}
