//! The nightly run. Each case has a transaction of its own, so one that is refused holds up nobody
//! else. Every step is safe to repeat, and catches up after a gap.

use almoner_core::access::Reach;
use almoner_core::jobs::{self, Job, Running, Task};
use almoner_core::organizations;
use almoner_payments::bank_accounts::{BankAccount, BankAccountStatus, bank_account};
use almoner_payments::bank_files::{self, BankFile, bank_file};
use almoner_payments::disbursements::{self, Disbursement, DisbursementStatus};
use almoner_registry::people::{TieKind, tie};

use crate::auxiliary::{self, AuxiliaryPayment, AuxiliaryStatus, auxiliary_payment};
use crate::determinations::{self, HouseholdFile};
use crate::issuances::ebt::SendEbtCredits;
use crate::issuances::{self, Issuance, IssuanceStatus, issuance};
use crate::prelude::*;
use crate::programs::{BenefitProgram, benefit_program};
use crate::recovery::{self, RecoveryAccount, RecoveryStatus, account};
use crate::support::{self, SupportPayment, payment};

/// A run now, of what the server runs each night.
#[derive(Clone, Debug, InputObject)]
pub struct StartIssuanceRunInput {
    /// The county or office.
    pub organization_id: OrganizationId,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// For a county or office, or with none the whole state.
#[derive(Serialize, Deserialize)]
pub struct IssueBenefits(pub Option<OrganizationId>);

impl Task for IssueBenefits {
    const KIND: &str = "issue_benefits";
}

pub async fn start(tx: &Tx, input: StartIssuanceRunInput) -> Result<Job> {
    let place = organizations::in_scope(
        tx.db(),
        tx.may(Permission::IssueBenefits)?,
        input.organization_id,
        "organizationId",
    )
    .await?;
    jobs::enqueue(tx, &IssueBenefits(Some(place.id))).await
}

type Step<R> = for<'a> fn(&'a Tx, Case, R, Reference) -> BoxFuture<'a, Result<()>>;

struct Run<'a> {
    job: &'a Running,
    reach: Reach,
    refusals: Vec<String>,
}

impl Run<'_> {
    /// Takes each record in turn, with its case locked. `columns` are its case and its organization.
    async fn each<R: Record, C: ColumnTrait>(
        &mut self,
        wanted: Select<R::Entity>,
        (case, organization): (C, C),
        step: Step<R>,
    ) -> Result<()> {
        let (app, wanted) = (
            &self.job.app,
            wanted.filter(self.reach.condition(organization)).order_by_asc(R::id_column()),
        );
        let keys: Vec<(i64, CaseId)> = wanted
            .clone()
            .select_only()
            .column(R::id_column())
            .column(case)
            .into_tuple()
            .all(app.db())
            .await?;
        self.job.progress.start(keys.len());
        for (id, case) in keys {
            let tx = app.begin(&self.job.actor).await?;
            let case = lock_case(&tx, case).await?;
            let (number, found) = (
                case.number.clone(),
                wanted.clone().filter(R::id_column().eq(id)).one(tx.db()).await?,
            );
            let done = match found {
                Some(record) => step(&tx, case, record, self.job.id.reference()).await,
                None => Ok(()),
            };
            match done {
                Ok(()) => tx.commit_housekeeping().await?,
                Err(error @ Error::Refused(_)) => {
                    self.refusals.push(format!("case {number}: {}", error.message()))
                }
                Err(fault) => return Err(fault),
            }
            self.job.progress.advance(1);
        }
        Ok(())
    }

    async fn programs(&mut self) -> Result<()> {
        use benefit_program::Column;
        let (today, columns) = (self.job.app.today(), (Column::CaseId, Column::OrganizationId));
        let open = || unscoped::<BenefitProgram>().filter(Column::ClosesIn.is_null());
        let late: Step<BenefitProgram> = |tx, case, program, _| {
            Box::pin(async move {
                determinations::close_late(tx, &HouseholdFile::load(tx, case, program).await?).await
            })
        };
        self.each(open().filter(Column::Program.eq(Program::Dcf)), columns, late).await?;
        let unreviewed = Condition::any()
            .add(Column::ReviewedThrough.is_null())
            .add(Column::ReviewedThrough.lte(today.month()));
        let review: Step<BenefitProgram> = |tx, case, program, _| {
            Box::pin(async move {
                if !determinations::is_review_due(&County::of(tx, case.county_id).await?)? {
                    return Ok(());
                }
                determinations::review_coming_month(
                    tx,
                    &HouseholdFile::load(tx, case, program).await?,
                )
                .await
            })
        };
        self.each(
            open().filter(Column::Program.ne(Program::Dcf)).filter(unreviewed),
            columns,
            review,
        )
        .await?;
        // A program that closes in a month to come is still owed the months before it.
        let is_owed = Condition::any().add(Column::ClosesIn.is_null()).add(sea_orm::ExprTrait::gt(
            Expr::col(Column::ClosesIn),
            Expr::col(Column::AuthorizedThrough),
        ));
        let behind = unscoped::<BenefitProgram>()
            .filter(Column::Program.ne(Program::Dcf))
            .filter(is_owed)
            .filter(Column::AuthorizedThrough.lte(today.month()));
        let authorize: Step<BenefitProgram> = |tx, case, program, _| {
            Box::pin(async move {
                if program.authorized_through
                    >= Some(issuances::horizon(&County::of(tx, case.county_id).await?)?)
                {
                    return Ok(());
                }
                issuances::authorize_months(tx, &HouseholdFile::load(tx, case, program).await?)
                    .await
            })
        };
        self.each(behind, columns, authorize).await
    }

    async fn issuances(&mut self) -> Result<()> {
        use issuance::Column;
        let issue: Step<Issuance> = |tx, case, ready, run| {
            Box::pin(async move {
                issuances::issue(
                    tx,
                    (&County::of(tx, case.county_id).await?, &case),
                    ready,
                    Some(run),
                )
                .await
                .map(drop)
            })
        };
        self.each(
            unscoped::<Issuance>().filter(Column::Status.eq(IssuanceStatus::Ready)),
            (Column::CaseId, Column::OrganizationId),
            issue,
        )
        .await
    }

    /// Takes over the deposits of runs that failed before their bank file was written.
    async fn take_stranded(&self, tx: &Tx) -> Result<()> {
        use disbursements::Column;
        let unfiled = unscoped::<Disbursement>()
            .filter(Column::Status.eq(DisbursementStatus::Calculated))
            .filter(Column::Source.starts_with(format!("{}:", issuances::IssuanceId::KIND)))
            .filter(Column::Batch.ne(self.job.id.reference()))
            .filter(self.reach.condition(Column::OrganizationId));
        for seen in unfiled.clone().all(tx.db()).await? {
            let run = read_optional::<Job>(tx.db(), seen.batch.key()).await?;
            if run.is_some_and(|run| run.status == jobs::JobStatus::Failed) {
                tx.lock::<Disbursement>(&[seen.id]).await?;
                if let Some(it) =
                    unfiled.clone().filter(Column::Id.eq(seen.id)).one(tx.db()).await?
                {
                    tx.change(
                        "issueBenefits",
                        &it,
                        Disbursement { batch: self.job.id.reference(), ..it.clone() },
                    )
                    .await?;
                }
            }
        }
        Ok(())
    }

    /// Deposits, and the prenotes of clients' new accounts.
    async fn bank_file(&self, organization: Option<OrganizationId>) -> Result<()> {
        let (tx, batch) = (self.job.app.begin(&self.job.actor).await?, self.job.id.reference());
        self.take_stranded(&tx).await?;
        let deposits = unscoped::<Disbursement>()
            .filter(disbursements::Column::Batch.eq(batch.clone()))
            .filter(disbursements::Column::Status.eq(DisbursementStatus::Calculated));
        let unproved = unscoped::<BankAccount>()
            .filter(bank_account::Column::Status.eq(BankAccountStatus::Prenote))
            .filter(bank_account::Column::ActiveFrom.is_null())
            .filter(self.reach.condition(bank_account::Column::OrganizationId))
            .filter(
                bank_account::Column::PersonId
                    .in_subquery(tie::people_of(&self.reach, Some(TieKind::Client))),
            );
        if deposits.one(tx.db()).await?.is_some() || unproved.one(tx.db()).await?.is_some() {
            bank_files::write(&tx, (batch, "BENEFITS"), organization, tx.today()).await?;
        }
        tx.commit().await
    }
}

impl IssueBenefits {
    pub async fn run(self, job: Running) -> Result<Option<Reference>> {
        let mut run = Run {
            job: &job,
            reach: organizations::reach_of(job.app.db(), self.0).await?,
            refusals: Vec::new(),
        };
        // A run has one bank file, so one that has written it is not given more deposits.
        let has_file = unscoped::<BankFile>()
            .filter(bank_file::Column::Batch.eq(job.id.reference()))
            .one(job.app.db())
            .await?
            .is_some();
        let mut filed = Ok(());
        if !has_file {
            let accounts = unscoped::<RecoveryAccount>().filter(
                account::Column::Status
                    .is_in([RecoveryStatus::Pending, RecoveryStatus::PendingAgreement]),
            );
            let advance: Step<RecoveryAccount> = |tx, case, account, _| {
                Box::pin(async move { recovery::advance(tx, &case, account).await })
            };
            run.each(accounts, (account::Column::CaseId, account::Column::OrganizationId), advance)
                .await?;
            run.programs().await?;
            run.issuances().await?;
            let approved = unscoped::<AuxiliaryPayment>()
                .filter(auxiliary_payment::Column::Status.eq(AuxiliaryStatus::Approved))
                .filter(auxiliary_payment::Column::IsFullyAuthorized.eq(false));
            let due: Step<AuxiliaryPayment> = |tx, case, it, _| {
                Box::pin(async move { auxiliary::issue_due(tx, &case, &it).await.map(drop) })
            };
            run.each(
                approved,
                (auxiliary_payment::Column::CaseId, auxiliary_payment::Column::OrganizationId),
                due,
            )
            .await?;
            run.issuances().await?;
            let moving = unscoped::<SupportPayment>().filter(payment::Column::IsSettled.eq(false));
            let advance: Step<SupportPayment> =
                |tx, case, it, _| Box::pin(async move { support::advance(tx, &case, it).await });
            run.each(moving, (payment::Column::CaseId, payment::Column::OrganizationId), advance)
                .await?;
            filed = run.bank_file(self.0).await;
        }
        let refusals = run.refusals;
        SendEbtCredits(self.0).run(job).await?;
        filed?;
        match refusals.first() {
            Some(first) => Err(refuse(
                ErrorCode::NotReady,
                "",
                format!(
                    "everything else is done, but {} records were refused; the first is {first}",
                    refusals.len()
                ),
            )),
            None => Ok(None),
        }
    }
}
