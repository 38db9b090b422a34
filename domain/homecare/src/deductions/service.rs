use almoner_core::organizations::Counties;
use almoner_core::prelude::*;

use super::line::{self, DeductionSource};
use super::*;
use crate::pay_runs::PaymentId;
use crate::providers::{Provider, ProviderId};
use crate::records::{read, refuse_own};

/// A deduction from all of a provider's pay, in every county.
#[derive(Clone, Debug, InputObject)]
pub struct AddDeductionInput {
    /// The provider.
    pub provider_id: ProviderId,
    /// The county or office that keeps it.
    pub organization_id: OrganizationId,
    /// What it is for. An overpayment that is entered here is one that another system made.
    pub kind: DeductionKind,
    /// Who gets the money.
    pub payee: String,
    /// The order's number, or the like.
    pub note: Option<String>,
    /// The lowest is taken first. By default 10 for support, and so on to 60 for dues.
    pub priority: Option<i32>,
    /// A fixed sum.
    pub amount: Option<Cents>,
    /// Or a share of pay after taxes. A garnishment with neither takes the most that the law allows.
    pub percent: Option<Percent>,
    /// It stops once this much has been taken.
    pub total: Option<Cents>,
    /// How often it is taken.
    #[graphql(default_with = "DeductionSchedule::EveryPayment")]
    pub schedule: DeductionSchedule,
    /// It is not taken from a payment whose gross is less.
    #[graphql(default)]
    pub minimum_pay: Cents,
    /// The first day of work whose pay it is taken from.
    pub starts_on: Date,
    /// The last.
    pub ends_on: Option<Date>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// A change to a deduction. What is left out stays as it is.
#[derive(Clone, Debug, InputObject)]
pub struct ChangeDeductionInput {
    /// The deduction.
    pub deduction_id: DeductionId,
    /// Making an overpayment active starts its recovery, and sends the provider its notice.
    pub status: Option<DeductionStatus>,
    /// A fixed sum, in place of any percent.
    pub amount: Option<Cents>,
    /// A share of pay after taxes, in place of any sum.
    pub percent: Option<Percent>,
    /// The lowest is taken first.
    pub priority: Option<i32>,
    /// The last day of work whose pay it is taken from.
    pub ends_on: Option<Date>,
}

fn check(deduction: &Deduction, problems: &mut Problems) -> Result<()> {
    let is_taken =
        deduction.status == DeductionStatus::Active && deduction.kind != DeductionKind::Garnishment;
    match (deduction.amount, deduction.percent) {
        (Some(_), Some(_)) => problems.add(
            ErrorCode::Ambiguous,
            "amount",
            "give an amount or a percent, and not both",
        ),
        (None, None) if is_taken => {
            problems.add(ErrorCode::Required, "amount", "give an amount or a percent")
        }
        _ => {}
    }
    for (field, amount) in [("amount", deduction.amount), ("total", deduction.total)] {
        if amount.is_some_and(|amount| !amount.is_positive()) {
            problems.invalid(field, "give an amount above zero");
        }
    }
    if deduction.kind == DeductionKind::Overpayment && deduction.total.is_none() {
        problems.add(ErrorCode::Required, "total", "an overpayment needs this");
    }
    problems.keep(Days::checked(deduction.starts_on, deduction.ends_on)).map(drop)
}

pub async fn add(tx: &Tx, input: AddDeductionInput) -> Result<Deduction> {
    let (scope, mut problems) = (tx.may(Permission::ManagePayments)?, Problems::default());
    let provider: Provider = tx.edit(scope, input.provider_id, "providerId").await?;
    refuse_own(tx, provider.id.person(), "providerId")?;
    Counties::load(tx.db()).await?.within(scope, input.organization_id, "organizationId")?;
    let usual = Deduction::new(input.organization_id, provider.id, input.kind, input.starts_on);
    let deduction = Deduction {
        id: tx.next_id::<Deduction>().await?,
        payee: problems.text("payee", &input.payee),
        note: problems.optional_text("note", input.note.as_deref()),
        priority: input.priority.unwrap_or(usual.priority),
        amount: input.amount,
        percent: input.percent,
        total: input.total,
        balance: input.total,
        schedule: input.schedule,
        minimum_pay: input.minimum_pay,
        ends_on: input.ends_on,
        ..usual
    };
    check(&deduction, &mut problems)?;
    problems.finish()?;
    let deduction = tx.put("addDeduction", None, deduction).await?.record;
    if deduction.kind == DeductionKind::Overpayment {
        overpayments::post_owed(tx, &deduction).await?;
    }
    Ok(deduction)
}

pub(super) async fn locked(tx: &Tx, id: DeductionId) -> Result<Deduction> {
    let seen: Deduction =
        tx.may(Permission::ManagePayments)?.get(tx.db(), id, "deductionId").await?;
    refuse_own(tx, seen.provider_id.person(), "deductionId")?;
    tx.lock::<Provider>(&[seen.provider_id]).await?;
    let deduction: Deduction = read(tx.db(), id).await?;
    match deduction.status {
        DeductionStatus::Closed => {
            Err(refuse(ErrorCode::InvalidTransition, "deductionId", "it is closed; add another"))
        }
        _ => Ok(deduction),
    }
}

pub async fn change(tx: &Tx, input: ChangeDeductionInput) -> Result<Deduction> {
    let (before, mut problems) = (locked(tx, input.deduction_id).await?, Problems::default());
    let mut after = Deduction {
        status: input.status.unwrap_or(before.status),
        priority: input.priority.unwrap_or(before.priority),
        ends_on: input.ends_on.or(before.ends_on),
        ..before.clone()
    };
    if input.amount.is_some() || input.percent.is_some() {
        (after.amount, after.percent) = (input.amount, input.percent);
    }
    check(&after, &mut problems)?;
    problems.finish()?;
    match (after.kind, before.status, after.status) {
        (DeductionKind::Overpayment, _, DeductionStatus::Closed) => {
            overpayments::write_off(tx, &mut after).await?
        }
        (DeductionKind::Overpayment, DeductionStatus::Held, DeductionStatus::Active) => {
            overpayments::tell(tx, &after).await?
        }
        _ => {}
    }
    tx.change("changeDeduction", &before, after).await
}

/// Gives back what a voided payment took. The provider is locked.
pub(crate) async fn give_back(tx: &Tx, payment: PaymentId, void: PaymentId) -> Result<()> {
    let mut lines = Vec::new();
    for taken in unscoped::<DeductionLine>()
        .filter(line::Column::PaymentId.eq(payment))
        .order_by_asc(line::Column::Id)
        .all(tx.db())
        .await?
    {
        let before: Deduction = read(tx.db(), taken.deduction_id).await?;
        // What was recovered is owed again, even if the rest had been written off.
        let is_reopened =
            (before.kind, before.status) == (DeductionKind::Overpayment, DeductionStatus::Closed);
        let after = Deduction {
            balance: before.balance.map(|balance| balance + taken.amount),
            status: if is_reopened { DeductionStatus::Held } else { before.status },
            ..before.clone()
        };
        lines.push(DeductionLine {
            organization_id: taken.organization_id,
            payment_id: Some(void),
            period: taken.period,
            ..after.line(DeductionSource::Pay, tx.today(), Cents::ZERO - taken.amount)
        });
        tx.change("reverseDeduction", &before, after).await?;
    }
    line::store(tx, lines).await.map(drop)
}
