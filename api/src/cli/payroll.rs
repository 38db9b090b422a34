use std::path::PathBuf;

use almoner_core::jobs::{self, Job, JobStatus, Progress, RetryJobInput, Task};
use almoner_core::organizations::Counties;
use almoner_core::prelude::*;
use almoner_homecare::pay_runs::{self, PayRun, PayRunId, PayRunStatus, StartPayRunInput, pay_run};
use almoner_homecare::wages::Reprice;
use almoner_payments::bank_files::BankFile;
use almoner_payments::bank_files::positive_pay::{self, PositivePayFile};
use almoner_payments::bank_files::returns::{self, ReadAchReturnsInput};

use super::operator;
use super::terminal::{Output, say, showing, table};
use crate::system::System;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Pay every accepted timesheet, after finishing any run that was cut short.
    Run {
        /// The date on the payments. By default the first banking day from today.
        #[arg(long, value_name = "DATE")]
        pay_date: Option<Date>,
        /// Pay only this county.
        #[arg(long)]
        county: Option<String>,
    },
    /// Write a run's NACHA file. It is the same every time: send it to the bank once.
    Ach {
        /// Where to write it, or - for standard output.
        #[arg(long, value_name = "FILE")]
        out: PathBuf,
        /// The run's number. By default, the latest that has a bank file.
        #[arg(long, value_name = "N")]
        run: Option<i64>,
    },
    /// Write a positive-pay file of the warrants that the bank has not been told of.
    PositivePay {
        /// Where to write it, or - for standard output.
        #[arg(long, value_name = "FILE")]
        out: PathBuf,
        /// Write the latest file again, instead of a new one.
        #[arg(long)]
        again: bool,
    },
    /// Read the bank's NACHA return file: hold each account, and reissue each deposit by warrant.
    Returns {
        /// The bank's file.
        file: PathBuf,
    },
    /// List the latest runs.
    List,
}

fn runs() -> Select<pay_run::Entity> {
    operator().select::<PayRun>()
}

pub async fn run(system: &System, command: Command) -> Result<()> {
    let app = &system.app;
    match command {
        Command::Run { pay_date, county } => {
            let counties = Counties::load(app.db()).await?;
            let organization_id = county
                .map(|county| counties.find(&county, "--county").map(Record::id))
                .transpose()?;
            for unfinished in runs()
                .filter(pay_run::Column::Status.eq(PayRunStatus::Running))
                .order_by_asc(pay_run::Column::Id)
                .all(app.db())
                .await?
            {
                eprintln!("Pay run {} is not finished. Seeing it through first.", unfinished.id.0);
                summarize(&finish(system, &unfinished).await?)?;
            }
            // With no server running, a back-dated wage would otherwise wait for ever.
            let repricing = operator()
                .select::<Job>()
                .filter(jobs::Column::Kind.eq(Reprice::KIND))
                .filter(jobs::Column::Status.is_in([JobStatus::Queued, JobStatus::Running]));
            for job in repricing.order_by_asc(jobs::Column::Id).all(app.db()).await? {
                system.jobs.finish(job.id, &Progress::default()).await?;
            }
            let input = StartPayRunInput { pay_date, organization_id, idempotency_key: None };
            let started =
                app.write(&operator(), async |tx| pay_runs::start(tx, input).await).await?;
            let run = finish(system, &started).await?;
            summarize(&run)?;
            run.failures.iter().for_each(|failure| {
                eprintln!("Timesheet {}: {}", failure.timesheet_number, failure.reason)
            });
            match run.totals.failed {
                0 => Ok(()),
                failed => Err(refuse(
                    ErrorCode::NoPolicy,
                    "",
                    format!(
                        "{failed} timesheets were left unpaid; fix the causes above and run again"
                    ),
                )),
            }
        }
        Command::Ach { out, run } => ach(app, out, run.map(PayRunId)).await,
        Command::PositivePay { out, again } => list_warrants(app, out, again).await,
        Command::Returns { file } => read_returns(app, file).await,
        Command::List => {
            let row = |run: PayRun| {
                let (totals, file) =
                    (run.totals.0, if run.bank_file_id.is_some() { "yes" } else { "" });
                let cells: [&dyn ToString; 7] = [
                    &run.id.0,
                    &run.pay_date,
                    &run.status,
                    &totals.payments,
                    &totals.amounts.gross,
                    &totals.amounts.net,
                    &file,
                ];
                cells.map(ToString::to_string).to_vec()
            };
            let latest = runs().order_by_desc(pay_run::Column::Id).limit(50).all(app.db()).await?;
            table(
                &["run", "pay date", "status", "payments", "gross", "net", "bank file"],
                latest.into_iter().map(row).collect(),
            )
        }
    }
}

async fn finish(system: &System, run: &PayRun) -> Result<PayRun> {
    let (app, operator, progress) = (&system.app, operator(), Progress::default());
    let everything = operator.may(Permission::RunPayroll)?;
    if everything.get::<Job>(app.db(), run.job_id, "").await?.status == JobStatus::Failed {
        app.write(&operator, async |tx| {
            jobs::retry(tx, RetryJobInput { job_id: run.job_id }).await
        })
        .await?;
    }
    let job =
        showing("Paying timesheets", &progress, system.jobs.finish(run.job_id, &progress)).await?;
    everything.get(app.db(), job.outcome::<PayRunId>()?, "").await
}

fn summarize(run: &PayRun) -> Result<()> {
    let (totals, number) = (&run.totals, run.id.0);
    say!(
        "Pay run {number}, dated {}: {} payments, {} suspended, {} failed.",
        run.pay_date,
        totals.payments,
        totals.suspended,
        totals.failed
    )?;
    let sums = [
        ("Gross", totals.amounts.gross),
        ("Taxes withheld", totals.amounts.taxes()),
        ("Share of cost", totals.amounts.share_of_cost),
        ("Deductions", totals.amounts.deductions),
        ("Net", totals.amounts.net),
        ("  by deposit", totals.by_deposit),
        ("  by warrant", totals.by_warrant),
        ("Employer taxes", totals.employer_taxes),
        ("Advance pay", totals.advances),
    ];
    sums.iter().try_for_each(|(name, amount)| say!("  {name:16}{:>16}", amount.to_string()))?;
    match run.bank_file_id {
        Some(_) => {
            say!("Fetch its bank file with `almoner payroll ach --run {number} --out FILE`.")
        }
        None => say!("It has no deposits or prenotes, and so no bank file."),
    }
}

async fn ach(app: &App, out: PathBuf, wanted: Option<PayRunId>) -> Result<()> {
    let with_file = runs()
        .filter(pay_run::Column::BankFileId.is_not_null())
        .apply_if(wanted, |runs, id| runs.filter(pay_run::Column::Id.eq(id)));
    let run = with_file.order_by_desc(pay_run::Column::BankFileId).one(app.db()).await?;
    let (run, file) = run.and_then(|run| Some((run.id, run.bank_file_id?))).ok_or_else(|| {
        refuse(
            ErrorCode::NotFound,
            "",
            "no such pay run has a bank file; `almoner payroll list` shows which do",
        )
    })?;
    let operator = operator();
    let file: BankFile = operator.may(Permission::ReadLedger)?.get(app.db(), file, "").await?;
    Output::to(app, Some(&out))?.disclose(app, &operator, file.export_id).await?;
    eprintln!(
        "Pay run {}: {} deposits totalling {}, and {} prenotes, effective {}.",
        run.0, file.deposits, file.total, file.prenotes, file.effective_on
    );
    Ok(())
}

async fn list_warrants(app: &App, out: PathBuf, again: bool) -> Result<()> {
    let (operator, output) = (operator(), Output::to(app, Some(&out))?);
    let file = if again {
        let latest = operator.select::<PositivePayFile>().order_by_desc(positive_pay::Column::Id);
        latest.one(app.db()).await?.ok_or_else(|| not_found("", "positive-pay file"))?
    } else {
        app.write(&operator, async |tx| positive_pay::write(tx, Default::default()).await).await?
    };
    output.disclose(app, &operator, file.export_id).await?;
    eprintln!(
        "{} warrants to pay, totalling {}, and {} to stop.",
        file.issued, file.total, file.voided
    );
    Ok(())
}

async fn read_returns(app: &App, file: PathBuf) -> Result<()> {
    let bytes = std::fs::read(&file).map_err(|cause| {
        refuse(ErrorCode::FileUnreadable, "", format!("cannot read {}: {cause}", file.display()))
    })?;
    let input = ReadAchReturnsInput { contents: String::from_utf8_lossy(&bytes).into_owned() };
    let entries = app.write(&operator(), async |tx| returns::read(tx, input).await).await?;
    let rows = entries.into_iter().map(|it| {
        vec![
            it.trace_number,
            it.payee_number,
            it.amount.to_string(),
            it.code,
            it.outcome.to_string(),
        ]
    });
    table(&["trace number", "payee", "amount", "code", "outcome"], rows.collect())
}
