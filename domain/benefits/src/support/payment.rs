use super::line::{self, SupportLineStatus};
use super::{
    PayeeKind, SupportAuthorization, SupportAuthorizationStatus, SupportLine, SupportLineId,
    SupportMethod,
};
use crate::prelude::*;
use crate::sites::SiteId;
use crate::vendors::{Vendor, VendorId};

code_enum! {
    /// Where a payment of supportive services stands.
    #[graphql(name = "SupportPaymentStatus")]
    pub enum SupportStatus {
        /// A clerk has made it ready.
        Prepared,
        /// The check is signed.
        Signed,
        /// It waits for the nightly run.
        Queued,
        /// It has been handed over and waits to be posted, or the nightly run has issued it.
        Issued,
        /// It has been handed over, and is on the participant's ledger.
        Posted,
        /// The warrant is kept back from the mail.
        Held,
        /// The warrant has been mailed.
        Mailed,
        /// The bank has paid it.
        Cashed,
        /// The check is not known to be cashed, and its time is up.
        Expired,
        /// It was never handed over, or came back before it was posted.
        NonIssue,
        /// It came back uncashed after it was posted.
        Void,
        /// It was taken from the queue, or Fiscal has the warrant back.
        Cancelled,
    }
}

/// One step of a payment.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
#[graphql(name = "SupportPaymentStep")]
pub struct SupportStep {
    /// Where it then stood.
    pub status: SupportStatus,
    /// Who took it.
    pub by: String,
    /// When.
    pub at: Instant,
    /// What they said, or how the payee was identified.
    pub note: Option<String>,
}

pub use Model as SupportPayment;

id!(SupportPaymentId, "SupportPayment");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "support_payments")]
#[graphql(name = "SupportPaymentFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: SupportPaymentId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub county_id: OrganizationId,
    #[graphql(skip)]
    pub site_id: SiteId,
    #[graphql(skip)]
    pub case_id: CaseId,
    #[graphql(skip)]
    pub person_id: PersonId,
    #[graphql(skip)]
    pub vendor_id: Option<VendorId>,
    #[graphql(skip)]
    pub reissue_of_id: Option<SupportPaymentId>,
    #[graphql(skip)]
    pub line_ids: Document<Vec<SupportLineId>>,
    #[graphql(skip)]
    pub decider_ids: Document<Vec<UserId>>,
    #[graphql(skip)]
    pub preparer_id: Option<UserId>,
    /// How it is paid.
    pub method: SupportMethod,
    /// To whom.
    pub payee: PayeeKind,
    /// The name on it.
    pub made_out_to: String,
    /// The invoice or account that it names.
    pub reference: Option<String>,
    /// How much.
    pub amount: Cents,
    /// How many tokens or tickets.
    pub quantity: Option<i32>,
    /// The check's or warrant's number, or the month's next receipt or voucher.
    pub number: Option<String>,
    /// The county's code, S and nine digits.
    pub control_number: String,
    /// Where it stands.
    pub status: SupportStatus,
    /// When it was prepared or queued.
    pub entered_on: Date,
    /// When it was handed over or issued.
    pub issued_on: Option<Date>,
    /// When it went on the participant's ledger.
    pub posted_on: Option<Date>,
    /// The last day to cash the check.
    pub expires_on: Option<Date>,
    /// When the warrant goes in the mail, unless it is held by then.
    pub mails_at: Option<Instant>,
    #[graphql(skip)]
    pub is_settled: bool,
    /// Every step, oldest first.
    pub history: Document<Vec<SupportStep>>,
}

record!(SupportPaymentId);
guarded!(WorkSupport, own: [], recipient: person_id);

impl SupportPayment {
    /// One that has taken no step yet, for lines that have one payee and method.
    pub(super) async fn new(tx: &Tx, county: &County, lines: &[SupportLine]) -> Result<Self> {
        let (id, first) = (
            tx.next_id::<Self>().await?,
            lines.first().ok_or_else(|| Error::fault("a payment has no lines"))?,
        );
        let SupportLine {
            organization_id,
            site_id,
            case_id,
            person_id,
            vendor_id,
            method,
            payee,
            ..
        } = *first;
        let name = read::<Person>(tx.db(), person_id).await?.full_name();
        let vendor = Vendor::to_pay(tx.db(), vendor_id).await?;
        let made_out_to = match (payee, vendor) {
            (PayeeKind::VendorFor, Some(vendor)) => format!("{} FOR {name}", vendor.name),
            (PayeeKind::VendorAnd, Some(vendor)) => format!("{name} AND {}", vendor.name),
            (_, vendor) => vendor.map_or(name, |it| it.name),
        };
        let authorizations = tx
            .db()
            .matching(
                unscoped::<SupportAuthorization>(),
                SupportAuthorization::id_column(),
                &lines.iter().filter_map(|it| it.authorization_id).collect::<Vec<_>>(),
            )
            .await?;
        if let Some(waiting) = authorizations
            .iter()
            .find(|it| it.status == SupportAuthorizationStatus::PendingApproval)
        {
            return Err(refuse(
                ErrorCode::ApprovalRequired,
                "lineIds",
                format!("the authorization of {} waits for a supervisor", waiting.total),
            ));
        }
        let deciders = authorizations
            .iter()
            .flat_map(|it| it.approver_ids.iter().copied().chain([it.author_id]));
        Ok(Self {
            id,
            organization_id,
            county_id: county.id,
            site_id,
            case_id,
            person_id,
            vendor_id,
            reissue_of_id: None,
            line_ids: Document(lines.iter().map(Record::id).collect()),
            decider_ids: Document::set(deciders.collect()),
            preparer_id: None,
            method,
            payee,
            made_out_to,
            reference: first.reference.clone(),
            amount: lines.iter().map(|it| it.amount).sum(),
            quantity: None,
            number: None,
            control_number: format!("{}S{:09}", county.code, id.0),
            status: SupportStatus::Queued,
            entered_on: county.today,
            issued_on: None,
            posted_on: None,
            expires_on: None,
            mails_at: None,
            is_settled: true,
            history: Document::default(),
        })
    }

    /// Locks its case.
    pub(super) async fn to_edit(
        tx: &Tx,
        permission: Permission,
        id: SupportPaymentId,
    ) -> Result<Self> {
        let (_, found) =
            work_on::<Self>(tx, permission, (id, "supportPaymentId"), |it| it.case_id).await?;
        almoner_payments::refuse_own(tx, found.person_id, "supportPaymentId").map(|()| found)
    }

    pub(super) fn cannot(&self, step: &str) -> Error {
        wrong_status("supportPaymentId", format!("{} and {}", self.method, self.status), step)
    }

    /// The same payment one step on, which is not yet stored.
    pub(super) fn step(&self, tx: &Tx, status: SupportStatus, note: Option<String>) -> Self {
        let is_settled = match status {
            SupportStatus::Queued | SupportStatus::Mailed => false,
            SupportStatus::Issued => self.method == SupportMethod::Ebt,
            SupportStatus::Posted => self.method != SupportMethod::Check,
            _ => true,
        };
        let mut after = Self { status, is_settled, ..self.clone() };
        after.history.push(SupportStep {
            status,
            by: tx.actor().name().to_owned(),
            at: tx.now(),
            note,
        });
        after
    }

    pub(super) async fn lines(&self, db: &Connection) -> Result<Vec<SupportLine>> {
        db.matching(
            unscoped::<SupportLine>().order_by_asc(line::Column::Id),
            line::Column::Id,
            &self.line_ids,
        )
        .await
    }

    pub(super) async fn mark_lines(&self, tx: &Tx, status: SupportLineStatus) -> Result<()> {
        let payment = Some(self.id).filter(|_| status != SupportLineStatus::Unpaid);
        line::mark(tx, &self.lines(tx.db()).await?, status, payment).await
    }
}

/// Locks the case of some unpaid lines that one payment can settle.
pub(super) async fn payable(tx: &Tx, ids: &[SupportLineId]) -> Result<(County, Vec<SupportLine>)> {
    tx.may(Permission::WorkSupport)?;
    let first = *ids
        .first()
        .ok_or_else(|| refuse(ErrorCode::Required, "lineIds", "give one line or more"))?;
    let (case, first) =
        work_on::<SupportLine>(tx, Permission::WorkSupport, (first, "lineIds"), |it| it.case_id)
            .await?;
    almoner_payments::refuse_own(tx, first.person_id, "lineIds")?;
    let ids = Document::set(ids.to_vec());
    let lines = tx
        .db()
        .matching(
            unscoped::<SupportLine>()
                .filter(line::Column::CaseId.eq(case.id))
                .order_by_asc(line::Column::Id),
            line::Column::Id,
            &ids,
        )
        .await?;
    let terms = |it: &SupportLine| {
        (it.site_id, it.person_id, it.method, it.payee, it.vendor_id, it.reference.clone())
    };
    if lines.len() < ids.len() || lines.iter().any(|it| terms(it) != terms(&first)) {
        return Err(refuse(
            ErrorCode::InvalidInput,
            "lineIds",
            "give lines of one site, participant, method, payee and reference",
        ));
    }
    match lines.iter().find(|it| it.status != SupportLineStatus::Unpaid) {
        Some(taken) => Err(wrong_status("lineIds", taken.status, "paid")),
        None => Ok((County::of(tx, case.county_id).await?, lines)),
    }
}
