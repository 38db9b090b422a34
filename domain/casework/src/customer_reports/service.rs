use super::report::{Column, CustomerReportStep};
use super::*;
use crate::actions::{Action, AssignmentMethod, Trigger};
use crate::applications::Channel;
use crate::cases::{Carriers, check_programs};
use crate::prelude::*;

/// A renewal or SAR 7 that is due, or a change that is reported. One that is on record for the
/// month and programs moves to the status given.
#[derive(Clone, Debug, InputObject)]
pub struct RecordCustomerReportInput {
    /// The case.
    pub case_id: CaseId,
    /// What it is.
    pub kind: CustomerReportKind,
    /// The programs that it is for.
    pub programs: Vec<Program>,
    /// The month in which it is to be submitted. A change needs none.
    pub due_month: Option<Month>,
    /// For a Medi-Cal renewal, which packet it is.
    pub packet: Option<PacketType>,
    /// Where it stands. By default `DUE`, or for a change `RECEIVED`.
    pub status: Option<CustomerReportStatus>,
    /// Since when. Today by default.
    pub on: Option<Date>,
    /// How it came, if it is received.
    pub channel: Option<Channel>,
    /// What was reported.
    pub note: Option<String>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// A report's next status. Receiving it raises a task.
#[derive(Clone, Debug, InputObject)]
pub struct MoveCustomerReportInput {
    /// The report.
    pub customer_report_id: CustomerReportId,
    /// Its status.
    pub status: CustomerReportStatus,
    /// Since when. Today by default.
    pub on: Option<Date>,
    /// How it came, if it is received.
    pub channel: Option<Channel>,
}

pub async fn record(tx: &Tx, input: RecordCustomerReportInput) -> Result<CustomerReport> {
    let case = work_case(tx, input.case_id).await?;
    let (status, on, channel) = (input.status, input.on, input.channel);
    let report = save(tx, &County::of(tx, case.county_id).await?, &case, input).await?.record;
    // A status that it has had before is news if it has since moved on, as when it is resubmitted.
    match status.filter(|status| {
        report.status.leads_to(*status) && on.is_none_or(|on| on >= report.status_on)
    }) {
        Some(status) => {
            move_on(
                tx,
                MoveCustomerReportInput { customer_report_id: report.id, status, on, channel },
            )
            .await
        }
        None => Ok(report),
    }
}

/// The case is locked.
pub(crate) fn save<'a>(
    tx: &'a Tx,
    county: &'a County,
    case: &'a Case,
    input: RecordCustomerReportInput,
) -> BoxFuture<'a, Result<Saved<CustomerReport>>> {
    Box::pin(async move {
        let (kind, programs, mut problems) =
            (input.kind, Document::set(input.programs), Problems::default());
        let is_change = kind == CustomerReportKind::Change;
        let on = day_so_far(&mut problems, "on", input.on, county.today);
        let status = input.status.unwrap_or(if is_change {
            CustomerReportStatus::Received
        } else {
            CustomerReportStatus::Due
        });
        if programs.is_empty() {
            problems.add(ErrorCode::Required, "programs", "name at least one program");
        }
        problems.keep(check_programs(case.kind, &programs, "programs"))?;
        if input.packet.is_some()
            && !(kind == CustomerReportKind::Renewal && programs.contains(&Program::Mc))
        {
            problems.invalid("packet", "only a Medi-Cal renewal has this; leave it out");
        }
        if input.due_month.is_none() && !is_change {
            problems.add(ErrorCode::Required, "dueMonth", "a renewal or SAR 7 needs this");
        }
        let (note, due_month) = (
            problems.optional_note("note", input.note.as_deref()),
            input.due_month.unwrap_or(on.month()),
        );
        problems.finish()?;
        let alike = unscoped::<CustomerReport>()
            .filter(Column::CaseId.eq(case.id))
            .filter(Column::Kind.eq(kind))
            .filter(Column::DueMonth.eq(due_month));
        let is_same = |known: &CustomerReport| {
            known.programs == programs
                && (!is_change || (known.note == note && known.history[0].on == on))
        };
        let known = alike.all(tx.db()).await?.into_iter().find(is_same);
        let is_known_step = |step: &CustomerReportStep| {
            step.status == status && input.on.is_none_or(|on| step.on == on)
        };
        let mut report = known.clone().unwrap_or(CustomerReport {
            id: key_of(tx, known.as_ref()).await?,
            organization_id: case.organization_id,
            case_id: case.id,
            kind,
            programs,
            due_month,
            packet: None,
            status,
            status_on: on,
            received_on: None,
            days_to_return: None,
            return_by: None,
            note: None,
            history: Document::default(),
        });
        (report.packet, report.note) = (input.packet.or(report.packet), note.or(report.note));
        if !report.history.iter().any(is_known_step) {
            report = advanced(tx, county, case, report, (status, on, input.channel)).await?;
        }
        tx.put("recordCustomerReport", known.as_ref(), report).await
    })
}

pub async fn move_on(tx: &Tx, input: MoveCustomerReportInput) -> Result<CustomerReport> {
    let named = (input.customer_report_id, "customerReportId");
    let (case, before) =
        work_on::<CustomerReport>(tx, Permission::EditCasework, named, |r| r.case_id).await?;
    let (county, mut problems) = (County::of(tx, case.county_id).await?, Problems::default());
    let on = day_so_far(&mut problems, "on", input.on, county.today);
    problems.finish()?;
    let after =
        advanced(tx, &county, &case, before.clone(), (input.status, on, input.channel)).await?;
    tx.change("moveCustomerReport", &before, after).await
}

/// For when its packet is printed. The case is locked.
pub(crate) async fn mark_sent(
    tx: &Tx,
    county: &County,
    case: &Case,
    id: CustomerReportId,
) -> Result<()> {
    let before: CustomerReport = read(tx.db(), id).await?;
    if before.status < CustomerReportStatus::Sent {
        let after = advanced(
            tx,
            county,
            case,
            before.clone(),
            (CustomerReportStatus::Sent, county.today, None),
        )
        .await?;
        tx.change("moveCustomerReport", &before, after).await?;
    } else if let Some(days) = before.days_to_return.filter(|_| before.return_by.is_none()) {
        let return_by = Some(county.today.plus_days(days.into()));
        tx.change("moveCustomerReport", &before, CustomerReport { return_by, ..before.clone() })
            .await?;
    }
    Ok(())
}

async fn advanced(
    tx: &Tx,
    county: &County,
    case: &Case,
    mut report: CustomerReport,
    (status, on, channel): (CustomerReportStatus, Date, Option<Channel>),
) -> Result<CustomerReport> {
    if !report.history.is_empty() && !report.status.leads_to(status) {
        return Err(wrong_status("status", report.status, &status.to_string()));
    }
    // It may be entered as due today, and then as having been mailed last week.
    if on < report.status_on && report.status != CustomerReportStatus::Due {
        let message = format!(
            "it has been {} since {}; give that day or later",
            report.status, report.status_on
        );
        return Err(refuse(ErrorCode::InvalidInput, "on", message));
    }
    let worker_id = match own_position(tx, county.id).await? {
        Some(own) => Some(own.id),
        None => Carriers::of(tx.db(), county, case.id).await?.since(&report.programs, county.today),
    };
    report.history.push(CustomerReportStep {
        status,
        on,
        channel,
        by: tx.actor().name().to_owned(),
        worker_id,
    });
    (report.status, report.status_on) = (status, on);
    match status {
        CustomerReportStatus::Sent => {
            report.return_by = report.days_to_return.map(|days| on.plus_days(days.into()))
        }
        CustomerReportStatus::Incomplete => report.received_on = None,
        _ if status.is_in_hand() => report.received_on = report.received_on.or(Some(on)),
        _ => {}
    }
    if status == CustomerReportStatus::Received {
        raise_tasks(tx, county, case, &report).await?;
    }
    Ok(report)
}

/// CAPI, County Medical Services and general assistance are worked by caseload, not from a bank.
async fn raise_tasks(tx: &Tx, county: &County, case: &Case, report: &CustomerReport) -> Result<()> {
    let action = match report.kind {
        CustomerReportKind::Renewal => Action::RenewalReceived,
        CustomerReportKind::Sar7 => Action::PeriodicReportReceived,
        CustomerReportKind::Change => Action::ChangeReported,
    };
    let (by_caseload, banked): (Vec<Program>, Vec<Program>) = report
        .programs
        .iter()
        .partition(|p| p.is_general_assistance() || matches!(p, Program::Cp | Program::Cms));
    for (programs, assignment) in
        [(banked, None), (by_caseload, Some(AssignmentMethod::ProgramWorker))]
    {
        if programs.is_empty() {
            continue;
        }
        let trigger = Trigger {
            occurrence: format!("{} {}", report.history.len(), listed(&programs)),
            received_on: report.status_on,
            assignment,
            ..Trigger::new(action, county, report.id, Some(case))
        };
        trigger
            .about(programs)
            .with("month", report.due_month)
            .with("date", us_date(report.status_on))
            .fire(tx)
            .await?;
    }
    Ok(())
}

/// A Medi-Cal renewal that is to come back within so many days of its mailing. The case is locked.
pub(crate) async fn expect_packet(
    tx: &Tx,
    county: &County,
    case: &Case,
    packet: PacketType,
    days: u16,
) -> Result<CustomerReport> {
    let renewals = unscoped::<CustomerReport>()
        .filter(Column::CaseId.eq(case.id))
        .filter(Column::Kind.eq(CustomerReportKind::Renewal));
    let mut renewals = renewals.all(tx.db()).await?;
    renewals
        .retain(|it| *it.programs == [Program::Mc] && it.status > CustomerReportStatus::Generated);
    // An earlier packet for that month keeps its own record.
    let mut due_month = county.today.plus_days(days.into()).month();
    while renewals.iter().any(|it| it.due_month == due_month) {
        due_month = due_month.plus(1);
    }
    let input = RecordCustomerReportInput {
        case_id: case.id,
        kind: CustomerReportKind::Renewal,
        programs: vec![Program::Mc],
        due_month: Some(due_month),
        packet: Some(packet),
        status: Some(CustomerReportStatus::Generated),
        on: None,
        channel: None,
        note: None,
        idempotency_key: None,
    };
    let before = save(tx, county, case, input).await?.record;
    tx.change(
        "recordCustomerReport",
        &before,
        CustomerReport { days_to_return: Some(days.into()), return_by: None, ..before.clone() },
    )
    .await
}
