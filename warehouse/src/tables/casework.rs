//! Applications, programs, customer reports, tasks and transfers. None has free text.

use almoner_casework::actions::ActionEvent;
use almoner_casework::applications::{Application, AppliedProgram};
use almoner_casework::cases::{CaseDetails, CaseProgram, details, programs_of_all};
use almoner_casework::customer_reports::CustomerReport;
use almoner_casework::documents::Language;
use almoner_casework::tasks::{Task, TaskBank, TaskType};
use almoner_casework::transfers::Transfer;
use almoner_core::db::{by_id, group_by};
use almoner_core::prelude::*;
use almoner_registry::cases::Case;
use almoner_registry::people::Person;
use futures::FutureExt;

use super::builder::{code, derived, expanded, table};
use super::{Source, Table};

pub(super) fn tables() -> Vec<Table> {
    vec![
        applications(),
        case_programs(),
        customer_reports(),
        customer_report_statuses(),
        tasks(),
        task_types(),
        task_banks(),
        action_events(),
        transfers(),
    ]
}

fn applications() -> Table {
    derived("applications", "One row per application and program.", |source, rows| {
        applied(source, rows).boxed()
    })
    .column("application_id", "The application.", |(a, ..)| a.id.0)
    .column("person_id", "The applicant.", |(a, ..)| a.person_id.0)
    .column("case_id", "Its case, once it is cleared.", |(a, ..)| a.case_id.map(|id| id.0))
    .column("program", "The program.", |(_, p, _)| p.program.to_string())
    .column("language", "The applicant's, as a tag such as en or es.", |(.., language)| {
        language.clone()
    })
    .column("kind", "NEW, REAPPLICATION, RESTORATION or ICT.", |(a, ..)| a.kind.to_string())
    .column("type_reason", "The county's code for why it is of that kind.", |(a, ..)| {
        a.type_reason.clone()
    })
    .column("channel", "How it came.", |(a, ..)| a.channel.to_string())
    .column("applied_on", "The application date.", |(a, ..)| a.applied_on)
    .column("entered_on", "The day that it was recorded.", |(a, ..)| a.entered_on)
    .column("status", "PENDING, APPROVED, DENIED or WITHDRAWN.", |(_, p, _)| p.status.to_string())
    .column("decided_on", "The day of the decision.", |(_, p, _)| p.decided_on)
    .owned_by(|(a, ..)| a.organization_id.0)
    .into_benefits()
}

async fn applied(
    source: &Source,
    applications: Vec<Application>,
) -> Result<Vec<(Application, AppliedProgram, Option<String>)>> {
    let ids: Vec<_> = applications.iter().map(|application| application.person_id).collect();
    let people = by_id(source.db.matching(unscoped::<Person>(), Person::id_column(), &ids).await?);
    let tag = |person: &Person| Language::of(person).map(Language::tag).or(person.language.clone());
    let mut rows = Vec::new();
    for application in applications {
        let language = people.get(&application.person_id).and_then(tag);
        rows.extend(
            application.programs.iter().map(|p| (application.clone(), p.clone(), language.clone())),
        );
    }
    Ok(rows)
}

fn case_programs() -> Table {
    derived(
        "case_programs",
        "One row per case and program, as it stands on the snapshot's day.",
        |source, rows| standing(source, rows).boxed(),
    )
    .column("case_id", "The case.", |(d, _)| d.case_id.0)
    .column("program", "The program.", |(_, p)| p.program.to_string())
    .column("status", "PENDING, ACTIVE, INELIGIBLE, DENIED or DISCONTINUED.", |(_, p)| {
        p.status.to_string()
    })
    .column("applied_on", "The date of its latest application.", |(_, p)| p.applied_on)
    .column("authorized_on", "When it was approved, or else when aid began.", |(_, p)| {
        p.authorized_on
    })
    .column("worker_id", "Who carries it.", |(_, p)| p.worker_id.map(|id| id.0))
    .column("primary_applicant_id", "The case's primary applicant.", |(d, _)| {
        d.primary_applicant_id.map(|id| id.0)
    })
    .column("incomplete_ders", "The case's unfinished health exchange responses.", |(d, _)| {
        d.incomplete_ders
    })
    .column("is_carried_forward", "Whether the case is in carry-forward status.", |(d, _)| {
        d.is_carried_forward
    })
    .owned_by(|(d, _)| d.organization_id.0)
    .into_benefits()
}

async fn standing(source: &Source, cases: Vec<Case>) -> Result<Vec<(CaseDetails, CaseProgram)>> {
    let ids: Vec<_> = cases.iter().map(Record::id).collect();
    let mut programs = programs_of_all(&source.db, &ids, source.today).await?;
    let stored =
        source.db.matching(unscoped::<CaseDetails>(), details::Column::CaseId, &ids).await?;
    let (mut stored, mut rows) = (group_by(stored, |details| details.case_id), Vec::new());
    for case in cases {
        let details = stored
            .remove(&case.id)
            .and_then(|mut one| one.pop())
            .unwrap_or_else(|| CaseDetails::usual(&case));
        rows.extend(programs.remove(&case.id).into_iter().flatten().map(|p| (details.clone(), p)));
    }
    Ok(rows)
}

fn customer_reports() -> Table {
    let by_program =
        |report: CustomerReport| report.programs.iter().map(|p| (report.clone(), *p)).collect();
    expanded(
        "customer_reports",
        "One row per renewal, SAR 7 or reported change, and program.",
        by_program,
    )
    .column("customer_report_id", "The report.", |(r, _)| r.id.0)
    .column("case_id", "The case.", |(r, _)| r.case_id.0)
    .column("program", "The program.", |(_, program)| program.to_string())
    .column("kind", "RENEWAL, SAR_7 or CHANGE.", |(r, _)| r.kind.to_string())
    .column("due_month", "The first day of its submit month.", |(r, _)| r.due_month)
    .column("packet", "A Medi-Cal renewal's packet.", |(r, _)| code(r.packet))
    .column("status", "DUE, SENT, RECEIVED, COMPLETE and so on.", |(r, _)| r.status.to_string())
    .column("status_on", "Since when.", |(r, _)| r.status_on)
    .column("received_on", "When it came, since it was last incomplete.", |(r, _)| r.received_on)
    .owned_by(|(r, _)| r.organization_id.0)
    .into_benefits()
}

fn customer_report_statuses() -> Table {
    let by_step = |report: CustomerReport| {
        let steps = (1_i32..).zip(report.history.0.clone());
        steps.map(|(number, step)| (report.id, report.organization_id, number, step)).collect()
    };
    expanded(
        "customer_report_statuses",
        "One row per status that a customer report has had.",
        by_step,
    )
    .column("customer_report_id", "The report.", |(id, ..)| id.0)
    .column("step", "Its place in the report's history, from 1.", |(_, _, number, _)| *number)
    .column("status", "The status.", |(.., step)| step.status.to_string())
    .column("status_on", "The day that it was reached.", |(.., step)| step.on)
    .column("worker_id", "Who recorded it, or else who carried the program.", |(.., step)| {
        step.worker_id.map(|id| id.0)
    })
    .owned_by(|(_, organization, ..)| organization.0)
    .into_benefits()
}

fn tasks() -> Table {
    table::<Task>("tasks", "One row per task.")
        .column("task_id", "Its key.", |t| t.id.0)
        .column("task_type_id", "Its type.", |t| t.task_type_id.0)
        .column("category", "Its type's category.", |t| t.category.to_string())
        .column("priority", "CRITICAL, HIGH, MEDIUM or LOW.", |t| t.priority.to_string())
        .column("case_id", "Its case.", |t| t.case_id.map(|id| id.0))
        .column("worker_id", "The position that holds it, or held it last.", |t| {
            t.worker_id.map(|id| id.0)
        })
        .column("bank_id", "The bank that holds it.", |t| t.bank_id.map(|id| id.0))
        .column("received_on", "When the work came in.", |t| t.received_on)
        .column("created_on", "When the task was made.", |t| t.created_on)
        .column("due_on", "Its due date.", |t| t.due_on)
        .column("status", "ASSIGNED, IN_PROCESS, COMPLETED, VOID or EXPIRED.", |t| {
            t.status.to_string()
        })
        .column("closed_on", "When it was closed.", |t| t.closed_on)
        .owned_by(|t| t.organization_id.0)
}

fn task_types() -> Table {
    table::<TaskType>("task_types", "One row per type of task that has been used.")
        .column("task_type_id", "Its key.", |t| t.id.0)
        .column("category", "Its category.", |t| t.category.to_string())
        .column("name", "Its name.", |t| t.name.clone())
        .reading_only(&[Task::table()])
        .only(
            TaskType::id_column().in_subquery(
                unscoped::<Task>()
                    .select_only()
                    .column(almoner_casework::tasks::task::Column::TaskTypeId)
                    .into_query(),
            ),
        )
        .seen_through("tasks", "task_type_id")
}

fn task_banks() -> Table {
    table::<TaskBank>("task_banks", "One row per bank of tasks.")
        .column("bank_id", "Its key.", |b| b.id.0)
        .column("name", "Its name.", |b| b.name.clone())
        .owned_by(|b| b.organization_id.0)
}

fn action_events() -> Table {
    table::<ActionEvent>("action_events", "One row per firing of an automated action.")
        .column("action_event_id", "Its key.", |e| e.id.0)
        .column("action", "The action.", |e| e.action.to_string())
        .column("alert_id", "A MEDS alert's id.", |e| e.alert_id.clone())
        .column("case_id", "The case.", |e| e.case_id.map(|id| id.0))
        .column("outcome", "CREATED, INACTIVE, DUPLICATE or NO_ASSIGNEE.", |e| {
            e.outcome.to_string()
        })
        .column("task_id", "The task that it made.", |e| e.task_id.map(|id| id.0))
        .column("fired_on", "The day.", |e| e.fired_on)
        .owned_by(|e| e.organization_id.0)
}

fn transfers() -> Table {
    let by_side = |transfer: Transfer| vec![(transfer.clone(), true), (transfer, false)];
    expanded("transfers", "Two rows per inter-county transfer: one for each county.", by_side)
        .column("transfer_id", "The transfer.", |(t, _)| t.id.0)
        .column("direction", "OUTGOING or INCOMING.", |(_, is_sender)| {
            if *is_sender { "OUTGOING" } else { "INCOMING" }.to_owned()
        })
        .column("case_id", "This county's case.", |(t, is_sender)| {
            if *is_sender { Some(t.sending_case_id) } else { t.receiving_case_id }.map(|id| id.0)
        })
        .column("other_county_id", "The other county's organization_id.", |(t, is_sender)| {
            if *is_sender { t.receiving_county_id.0 } else { t.sending_county_id.0 }
        })
        .column(
            "status",
            "REQUESTED, SENT, IN_REVIEW, DISPOSED, COMPLETED or CANCELLED.",
            |(t, _)| t.status.to_string(),
        )
        .column("notified_on", "When a county learned of the move.", |(t, _)| t.notified_on)
        .column("initiate_by", "The last day to send it.", |(t, _)| t.initiate_by)
        .column("sent_on", "When it was sent.", |(t, _)| t.sent_on)
        .column("day_30", "The end of the transfer period.", |(t, _)| t.day_30)
        .column("sending_ends", "The sending county's last day of aid.", |(t, _)| t.sending_ends)
        .column("receiving_starts", "The receiving county's first.", |(t, _)| t.receiving_starts)
        .column("disposition_due", "The day from which a decision is overdue.", |(t, _)| {
            t.disposition_due
        })
        .column("claim_documents_due", "When overpayment papers are due.", |(t, _)| {
            t.claim_documents_due
        })
        .column("received_on", "When it was received.", |(t, _)| t.received_on)
        .column("complete_by", "The last day to complete it.", |(t, _)| t.complete_by)
        .column("disposed_on", "When it was decided.", |(t, _)| t.disposed_on)
        .column("closed_on", "When it was completed or cancelled.", |(t, _)| t.closed_on)
        .owned_by(
            |(t, is_sender)| {
                if *is_sender { t.sending_office_id.0 } else { t.receiving_office_id.0 }
            },
        )
}
