//! The outbox to the EBT vendor. A credit is stored with its issuance, and goes in exactly one file.

use std::io::Write;

use almoner_core::exports::{self, Clearance, ExportId, Label};
use almoner_core::jobs::{self, Running, Task};
use almoner_core::organizations::{self, Counties};

use crate::prelude::*;

const FOLDER: &str = "ebt";
const FILES_TURN: &str = "ebt_files";

code_enum! {
    /// The EBT account and kind of benefit.
    pub enum EbtType {
        /// Regular food benefits.
        Food,
        /// Disaster food benefits.
        Dfsp,
        /// A disaster supplement.
        Sdfsp,
        /// Cash benefits.
        Cash,
    }
}

pub use Model as EbtCredit;

id!(EbtCreditId, "EbtCredit");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "ebt_credits")]
#[graphql(name = "EbtCreditFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: EbtCreditId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub source: Reference,
    /// The case whose account it goes to.
    pub case_number: String,
    /// Its control number, which the vendor must take only once.
    pub control_number: String,
    /// What it is.
    pub kind: EbtType,
    /// The benefit month.
    pub month: Month,
    /// How much.
    pub amount: Cents,
    /// When it can be used.
    pub available_on: Date,
    #[graphql(skip)]
    pub export_id: Option<ExportId>,
    /// When its file was put in the outbound folder.
    pub sent_on: Option<Date>,
    /// Whether it was called off before it was filed.
    pub is_withdrawn: bool,
}

record!(EbtCreditId);
guarded!(IssueBenefits, own: []);

impl EbtCredit {
    pub(crate) fn new(
        case: &Case,
        source: Reference,
        (kind, control_number): (EbtType, &str),
        amount: Cents,
        (month, available_on): (Month, Date),
    ) -> Self {
        Self {
            id: EbtCreditId::default(),
            organization_id: case.organization_id,
            source,
            case_number: case.number.clone(),
            control_number: control_number.to_owned(),
            kind,
            month,
            amount,
            available_on,
            export_id: None,
            sent_on: None,
            is_withdrawn: false,
        }
    }
}

pub(crate) async fn queue(tx: &Tx, credit: EbtCredit) -> Result<()> {
    if !credit.amount.is_positive() {
        return Ok(());
    }
    tx.insert(&EbtCredit { id: tx.next_id::<EbtCredit>().await?, ..credit }).await
}

pub(crate) async fn withdraw(tx: &Tx, source: Reference, field: &str) -> Result<()> {
    for credit in unscoped::<EbtCredit>()
        .filter(Column::Source.eq(source))
        .lock_exclusive()
        .all(tx.db())
        .await?
    {
        if credit.export_id.is_some() {
            return Err(refuse(
                ErrorCode::InvalidTransition,
                field,
                "it has gone to the EBT vendor; recover it as an overissuance",
            ));
        }
        tx.save(&EbtCredit { is_withdrawn: true, ..credit }).await?;
    }
    Ok(())
}

/// Sends what is waiting in a county or office, or in the whole state.
#[derive(Serialize, Deserialize)]
pub struct SendEbtCredits(pub(crate) Option<OrganizationId>);

impl Task for SendEbtCredits {
    const KIND: &str = "send_ebt_credits";
}

/// For a credit that cannot wait for the nightly run.
pub(crate) async fn send_soon(tx: &Tx, organization: OrganizationId) -> Result<()> {
    jobs::enqueue(tx, &SendEbtCredits(Some(organization))).await.map(drop)
}

impl SendEbtCredits {
    /// The file is committed before it is put out, so a crash repeats a file and never invents one.
    pub async fn run(self, job: Running) -> Result<Option<Reference>> {
        let (app, actor) = (&job.app, Actor::system("ebt"));
        let reach = organizations::reach_of(app.db(), self.0).await?;
        let unsent = || {
            unscoped::<EbtCredit>()
                .filter(Column::SentOn.is_null())
                .filter(Column::IsWithdrawn.eq(false))
                .order_by_asc(Column::Id)
                .lock_exclusive()
        };
        let tx = app.begin(&actor).await?;
        tx.take_turn(FILES_TURN).await?;
        let mut credits = unsent()
            .filter(Column::ExportId.is_null())
            .filter(reach.condition(Column::OrganizationId))
            .all(tx.db())
            .await?;
        if let Some(first) = credits.first() {
            let clearances = vec![Clearance { permission: Permission::IssueBenefits, reach }];
            let label = Label {
                organization_id: self.0,
                file_name: format!("ebt-{}-{}.csv", tx.today(), first.id.0),
                media_type: "text/csv; charset=us-ascii",
                clearances,
            };
            let export =
                exports::keep(&tx, label, file(app, &Counties::load(tx.db()).await?, &credits)?)
                    .await?;
            credits.iter_mut().for_each(|credit| credit.export_id = Some(export.id));
            tx.save_all(&credits).await?;
            tx.log(tx.event("writeEbtFile").noting(format!(
                "{} credits in {}",
                credits.len(),
                export.file_name
            )));
        }
        tx.commit().await?;

        let tx = app.begin(&actor).await?;
        tx.take_turn(FILES_TURN).await?;
        let mut filed = unsent().filter(Column::ExportId.is_not_null()).all(tx.db()).await?;
        for export in Document::set(filed.iter().filter_map(|credit| credit.export_id).collect()).0
        {
            exports::put_outbound(&tx, export, FOLDER).await?;
        }
        filed.iter_mut().for_each(|credit| credit.sent_on = Some(tx.today()));
        tx.save_all(&filed).await?;
        tx.commit().await.map(|()| None)
    }
}

fn file(app: &App, counties: &Counties, credits: &[EbtCredit]) -> Result<tempfile::NamedTempFile> {
    let mut text =
        "control_number,county,case_number,type,month,amount,available_on\r\n".to_owned();
    for EbtCredit {
        control_number,
        organization_id,
        case_number,
        kind,
        month,
        amount,
        available_on,
        ..
    } in credits
    {
        let county = counties.of(*organization_id).map_or("", |county| &county.code);
        text += &format!(
            "{control_number},{county},{case_number},{kind},{month},{amount},{available_on}\r\n"
        );
    }
    let mut draft = exports::draft(app)?;
    draft.write_all(text.as_bytes())?;
    Ok(draft)
}
