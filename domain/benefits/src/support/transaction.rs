//! The participant's ledger. It is only ever added to.

use almoner_payments::ledger::{self, Account, Entry};

use super::ancillary::Enrollment;
use super::policy::STATE_PIN;
use super::{
    NeedCategory, SupportLine, SupportLineId, SupportMethod, SupportPayment, SupportPaymentId,
};
use crate::prelude::*;
use crate::sites::SiteId;

code_enum! {
    /// What a transaction on a participant's ledger is.
    pub enum SupportTransactionKind {
        /// A line was paid.
        Issuance,
        /// Its payment came back.
        Cancellation,
        /// Fiscal corrected it.
        Adjustment,
        /// The participant paid some back, or that receipt was voided.
        Repayment,
    }
}

pub use Model as SupportTransaction;

id!(SupportTransactionId, "SupportTransaction");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "support_transactions")]
#[graphql(name = "SupportTransactionFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: SupportTransactionId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub site_id: SiteId,
    #[graphql(skip)]
    pub case_id: CaseId,
    #[graphql(skip)]
    pub person_id: PersonId,
    #[graphql(skip)]
    pub payment_id: SupportPaymentId,
    #[graphql(skip)]
    pub line_id: SupportLineId,
    /// What it is.
    pub kind: SupportTransactionKind,
    /// What it is for.
    pub category: NeedCategory,
    /// The month in which the service starts.
    pub service_month: Month,
    /// How much. Money that comes back is negative.
    pub amount: Cents,
    /// The running total of ancillary services in the enrollment.
    pub ancillary_total: Cents,
    /// The State PIN that it is claimed under, if one was on file that day.
    pub state_pin: Option<String>,
    /// When.
    pub posted_on: Date,
    /// Who posted it.
    pub posted_by: String,
    /// Why.
    pub note: Option<String>,
}

record!(SupportTransactionId);
guarded!(WorkSupport, own: [], recipient: person_id);

impl SupportPayment {
    /// Posts a sum against one line. The case is locked.
    pub(super) async fn post_line(
        &self,
        tx: &Tx,
        line: &SupportLine,
        (kind, amount): (SupportTransactionKind, Cents),
        note: Option<String>,
    ) -> Result<SupportTransaction> {
        let (county, db) = (County::of(tx, self.county_id).await?, tx.db());
        let since = Enrollment::of(db, self.person_id).await?.since(line.starts_on).month();
        let earlier = unscoped::<SupportTransaction>()
            .filter(Column::PersonId.eq(self.person_id))
            .filter(Column::Category.eq(NeedCategory::Ancillary))
            .filter(Column::ServiceMonth.gte(since));
        let own = Some(amount).filter(|_| line.category == NeedCategory::Ancillary);
        let key = format!(
            "{} {} {} {}",
            county.code,
            Program::Wtw,
            line.fund_code,
            line.pay_code.as_deref().unwrap_or_default()
        );
        let new = SupportTransaction {
            id: tx.next_id::<SupportTransaction>().await?,
            organization_id: self.organization_id,
            site_id: self.site_id,
            case_id: self.case_id,
            person_id: self.person_id,
            payment_id: self.id,
            line_id: line.id,
            kind,
            category: line.category,
            service_month: line.starts_on.month(),
            amount,
            ancillary_total: earlier.all(db).await?.iter().map(|it| it.amount).chain(own).sum(),
            state_pin: county
                .policy
                .find(&STATE_PIN, key.trim_end(), county.today)?
                .map(|pin| pin.value.0),
            posted_on: county.today,
            posted_by: tx.actor().name().to_owned(),
            note,
        };
        // A repayment is on the books through its recovery account.
        if kind != SupportTransactionKind::Repayment {
            let from = match self.method {
                SupportMethod::Warrant | SupportMethod::Ebt => Account::BenefitsIssued,
                _ => Account::SiteFunds,
            };
            let entry = Entry::transfer(
                new.id.reference(),
                (self.organization_id, self.county_id),
                county.today,
                (Account::SupportiveServices, from),
                amount,
            );
            ledger::post(tx, vec![Entry { program: Program::Wtw.to_string(), ..entry }]).await?;
        }
        add(tx, "postSupportTransaction", new).await
    }

    pub(super) async fn post(&self, tx: &Tx) -> Result<()> {
        for line in self.lines(tx.db()).await? {
            self.post_line(tx, &line, (SupportTransactionKind::Issuance, line.amount), None)
                .await?;
        }
        Ok(())
    }

    /// Takes back all that it has posted.
    pub(super) async fn reverse(&self, tx: &Tx, reason: &str) -> Result<()> {
        for line in self.lines(tx.db()).await? {
            let amount = Cents::ZERO - self.paid(tx.db(), &line).await?;
            self.post_line(
                tx,
                &line,
                (SupportTransactionKind::Cancellation, amount),
                Some(reason.to_owned()),
            )
            .await?;
        }
        Ok(())
    }

    /// What it has paid for a line, as adjusted and before any repayment.
    pub(super) async fn paid(&self, db: &Connection, line: &SupportLine) -> Result<Cents> {
        let posted = unscoped::<SupportTransaction>()
            .filter(Column::PaymentId.eq(self.id))
            .filter(Column::LineId.eq(line.id))
            .filter(Column::Kind.ne(SupportTransactionKind::Repayment));
        Ok(posted.all(db).await?.iter().map(|it| it.amount).sum())
    }
}
