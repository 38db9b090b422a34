use super::{
    SupportAuthorization, SupportAuthorizationId, SupportAuthorizationStatus, SupportPaymentId,
};
use crate::prelude::*;
use crate::sites::{SiteId, Stock};
use crate::vendors::VendorId;

code_enum! {
    /// What a supportive service is for.
    pub enum NeedCategory {
        /// Child care for one occasion, such as orientation.
        ChildCare,
        /// Transportation, trips to child care included.
        Transportation,
        /// Clothing, tools, fees and the like.
        Ancillary,
    }
}

code_enum! {
    /// How a supportive service is paid.
    pub enum SupportMethod {
        /// Cash, handed over at the site.
        Cash,
        /// A check on the site's revolving fund.
        Check,
        /// A warrant, mailed after the nightly run.
        Warrant,
        /// To the case's EBT cash account, in the nightly run.
        Ebt,
        /// Bus tokens, which need no authorization.
        BusToken,
        /// Bus tickets, which need none either.
        BusTicket,
    }
}

code_enum! {
    /// Whom a supportive service is made out to.
    #[graphql(name = "SupportPayee")]
    pub enum PayeeKind {
        /// The participant.
        Participant,
        /// A vendor, FOR the participant, who is given it.
        VendorFor,
        /// The participant AND a vendor. The participant is given it.
        VendorAnd,
        /// A registered provider.
        Provider,
    }
}

code_enum! {
    /// Where a line stands.
    pub enum SupportLineStatus {
        /// It is in no payment.
        Unpaid,
        /// Its payment is queued or prepared.
        InPayment,
        /// Its payment has been issued.
        Paid,
        /// It is not to be paid, or its payment came back.
        Cancelled,
    }
}

pub use Model as SupportLine;

id!(SupportLineId, "SupportLine");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "support_lines")]
#[graphql(name = "SupportLineFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: SupportLineId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub site_id: SiteId,
    #[graphql(skip)]
    pub case_id: CaseId,
    #[graphql(skip)]
    pub person_id: PersonId,
    #[graphql(skip)]
    pub authorization_id: Option<SupportAuthorizationId>,
    #[graphql(skip)]
    pub payment_id: Option<SupportPaymentId>,
    #[graphql(skip)]
    pub vendor_id: Option<VendorId>,
    /// What it is for.
    pub category: NeedCategory,
    /// The need, in the county's words.
    pub need_type: String,
    /// How much.
    pub amount: Cents,
    /// How it is paid.
    pub method: SupportMethod,
    /// To whom.
    pub payee: PayeeKind,
    /// The invoice or account that the payment names.
    pub reference: Option<String>,
    /// Its aid code.
    pub aid_code: Option<String>,
    /// Its fund code.
    pub fund_code: String,
    /// Its pay code.
    pub pay_code: Option<String>,
    /// Whether the participant is employed.
    pub is_employed: bool,
    /// The first day of service.
    pub starts_on: Date,
    /// The last.
    pub ends_on: Date,
    /// When it was entered.
    pub entered_on: Date,
    /// Where it stands.
    pub status: SupportLineStatus,
}

record!(SupportLineId);
guarded!(WorkSupport, own: [], recipient: person_id);

/// How a supportive service is claimed from the state.
#[derive(Clone, Debug, InputObject)]
pub struct ClaimCodesInput {
    /// The aid code.
    pub aid_code: Option<String>,
    /// The fund code.
    pub fund_code: String,
    /// The pay code.
    pub pay_code: Option<String>,
    /// Whether the participant is employed.
    #[graphql(default)]
    pub is_employed: bool,
}

impl ClaimCodesInput {
    pub(super) fn checked(&self, problems: &mut Problems) -> Self {
        Self {
            aid_code: self.aid_code.as_deref().map(|text| super::code(problems, "aidCode", text)),
            fund_code: super::code(problems, "fundCode", &self.fund_code),
            pay_code: self.pay_code.as_deref().map(|text| super::code(problems, "payCode", text)),
            is_employed: self.is_employed,
        }
    }
}

impl SupportMethod {
    pub(super) fn stock(self) -> Option<Stock> {
        match self {
            Self::Cash => Some(Stock::Cash),
            Self::BusToken => Some(Stock::BusToken),
            Self::BusTicket => Some(Stock::BusTicket),
            Self::Check | Self::Warrant | Self::Ebt => None,
        }
    }

    /// Whether the nightly run pays it, and not the site.
    pub(super) fn is_central(self) -> bool {
        matches!(self, Self::Warrant | Self::Ebt)
    }
}

/// A participant's lines that are not cancelled, on any case.
pub(super) fn live(person: PersonId) -> Select<Entity> {
    unscoped::<SupportLine>()
        .filter(Column::PersonId.eq(person))
        .filter(Column::Status.ne(SupportLineStatus::Cancelled))
}

pub(super) async fn of(
    db: &Connection,
    authorization: SupportAuthorizationId,
) -> Result<Vec<SupportLine>> {
    Ok(unscoped::<SupportLine>()
        .filter(Column::AuthorizationId.eq(authorization))
        .order_by_asc(Column::Id)
        .all(db)
        .await?)
}

/// Moves lines on, and their authorizations with them. The case is locked.
pub(super) async fn mark(
    tx: &Tx,
    lines: &[SupportLine],
    status: SupportLineStatus,
    payment_id: Option<SupportPaymentId>,
) -> Result<()> {
    for line in lines {
        // A bus fare has no authorization to be paid under again.
        let is_over = status == SupportLineStatus::Unpaid && line.authorization_id.is_none();
        let status = if is_over { SupportLineStatus::Cancelled } else { status };
        tx.change("markSupportLine", line, SupportLine { status, payment_id, ..line.clone() })
            .await?;
    }
    for id in Document::set(lines.iter().filter_map(|it| it.authorization_id).collect()).0 {
        let before: SupportAuthorization = read(tx.db(), id).await?;
        let status = match of(tx.db(), id).await?.iter().map(|it| it.status).min() {
            Some(SupportLineStatus::Unpaid | SupportLineStatus::InPayment) => {
                SupportAuthorizationStatus::Authorized
            }
            Some(SupportLineStatus::Paid) => SupportAuthorizationStatus::Paid,
            Some(SupportLineStatus::Cancelled) | None => SupportAuthorizationStatus::Cancelled,
        };
        tx.change("markSupportLine", &before, SupportAuthorization { status, ..before.clone() })
            .await?;
    }
    Ok(())
}
