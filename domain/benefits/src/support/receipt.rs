//! Repayments that a site takes. They go to Fiscal, and never into its cash fund.

use super::{
    NeedCategory, SupportLine, SupportLineId, SupportPayment, SupportPaymentId,
    SupportTransactionKind, Transmittal, TransmittalId, overpayments,
};
use crate::prelude::*;
use crate::recovery::{
    self, RecoveryAccount, RecoveryAccountId, RecoveryEntry, RecoveryEntryKind, RecoveryStatus,
};
use crate::sites::{Duty, Site, SiteId};

code_enum! {
    /// What a repayment is made in.
    pub enum RepaymentForm {
        /// Cash.
        Ca,
        /// A check.
        Ck,
        /// A money order.
        Mo,
    }
}

pub use Model as Receipt;

id!(ReceiptId, "Receipt");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "receipts")]
#[graphql(name = "ReceiptFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: ReceiptId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub site_id: SiteId,
    #[graphql(skip)]
    pub case_id: CaseId,
    #[graphql(skip)]
    pub recovery_account_id: RecoveryAccountId,
    #[graphql(skip)]
    pub payment_id: SupportPaymentId,
    #[graphql(skip)]
    pub line_id: SupportLineId,
    #[graphql(skip)]
    pub transmittal_id: TransmittalId,
    /// The site's next number.
    pub number: i32,
    /// What the original payment was for.
    pub category: NeedCategory,
    /// What it was made in.
    pub form: RepaymentForm,
    /// How much.
    pub amount: Cents,
    /// What was still owed after it.
    pub balance: Cents,
    /// When.
    pub taken_on: Date,
    /// The payment clerk.
    pub taken_by: String,
    /// Why it is void. Null if it stands.
    pub void_reason: Option<String>,
}

record!(ReceiptId);
guarded!(WorkSupport, own: []);

/// Money that a participant hands to a site's payment clerk.
#[derive(Clone, Debug, InputObject)]
pub struct TakeRepaymentInput {
    /// The site.
    pub site_id: SiteId,
    /// The line that was overpaid.
    pub support_line_id: SupportLineId,
    /// What it is made in.
    pub form: RepaymentForm,
    /// How much, up to what is owed.
    pub amount: Cents,
    /// Whether a check or money order is made out to the county, as it must be.
    #[graphql(default)]
    pub is_payable_to_county: bool,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// A receipt whose transmittal has not been sent. It keeps its number.
#[derive(Clone, Debug, InputObject)]
pub struct VoidReceiptInput {
    /// The receipt.
    pub receipt_id: ReceiptId,
    /// Why.
    pub reason: String,
}

pub async fn take(tx: &Tx, input: TakeRepaymentInput) -> Result<Receipt> {
    let (case, line, payment) =
        super::correcting::posted(tx, Permission::WorkSupport, input.support_line_id).await?;
    let (site, TakeRepaymentInput { form, amount, .. }) =
        (Site::for_duty(tx, input.site_id, Duty::TakeRepayment).await?, input.clone());
    if site.county_id != case.county_id {
        return Err(not_found("siteId", "site in the case's county"));
    }
    if form != RepaymentForm::Ca && !input.is_payable_to_county {
        return Err(refuse(
            ErrorCode::InvalidInput,
            "isPayableToCounty",
            "take only a check or money order that is made out to the county",
        ));
    }
    let account = overpayments::owing(tx.db(), &line)
        .await?
        .ok_or_else(|| not_found("supportLineId", "line on which anything is owed"))?;
    let id = tx.next_id::<Receipt>().await?;
    let account = recovery::take(tx, &account, amount, Some(id.reference())).await?;
    payment
        .post_line(tx, &line, (SupportTransactionKind::Repayment, Cents::ZERO - amount), None)
        .await?;
    let last = unscoped::<Receipt>()
        .filter(Column::SiteId.eq(site.id))
        .order_by_desc(Column::Id)
        .one(tx.db())
        .await?;
    let transmittal = Transmittal::open(tx, &site).await?;
    let new = Receipt {
        id,
        organization_id: site.organization_id,
        site_id: site.id,
        case_id: case.id,
        recovery_account_id: account.id,
        payment_id: payment.id,
        line_id: line.id,
        transmittal_id: transmittal.id,
        number: last.map_or(1, |it| it.number + 1),
        category: line.category,
        form,
        amount,
        balance: account.balance,
        taken_on: tx.today(),
        taken_by: tx.actor().name().to_owned(),
        void_reason: None,
    };
    transmittal.count(tx, form, amount).await?;
    add(tx, "takeRepayment", new).await
}

pub async fn void(tx: &Tx, input: VoidReceiptInput) -> Result<Receipt> {
    let (_, before) =
        work_on::<Receipt>(tx, Permission::WorkSupport, (input.receipt_id, "receiptId"), |it| {
            it.case_id
        })
        .await?;
    Site::for_duty(tx, before.site_id, Duty::TakeRepayment).await?;
    let (db, mut problems) = (tx.db(), Problems::default());
    let (transmittal, account) = (
        read::<Transmittal>(db, before.transmittal_id).await?,
        read::<RecoveryAccount>(db, before.recovery_account_id).await?,
    );
    if before.void_reason.is_some()
        || transmittal.sent_on.is_some()
        || account.status >= RecoveryStatus::Terminated
    {
        problems.add(
            ErrorCode::InvalidTransition,
            "receiptId",
            "it is void or has gone to Fiscal, or its account is closed",
        );
    }
    let void_reason = Some(problems.note("reason", &input.reason));
    problems.finish()?;
    account
        .post(
            tx,
            RecoveryEntry {
                source: Some(before.id.reference()),
                ..account.entry(tx, RecoveryEntryKind::Repayment, before.amount)
            },
        )
        .await?;
    let (payment, line) = (
        read::<SupportPayment>(db, before.payment_id).await?,
        read::<SupportLine>(db, before.line_id).await?,
    );
    payment
        .post_line(
            tx,
            &line,
            (SupportTransactionKind::Repayment, before.amount),
            void_reason.clone(),
        )
        .await?;
    transmittal.count(tx, before.form, Cents::ZERO - before.amount).await?;
    tx.change("voidReceipt", &before, Receipt { void_reason, ..before.clone() }).await
}
