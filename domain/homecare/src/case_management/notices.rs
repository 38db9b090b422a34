//! What a recipient and their providers are told. The wording is in the county's fragments and forms.

use almoner_casework::documents::{Form, Variable, issue_form};
use almoner_casework::notices::{self, FragmentChoice, IssueNoticeInput, NoticeAction};
use almoner_registry::cases::RecordCaseLeaveInput;
use futures::future::BoxFuture;

use super::Figures;
use super::file::on;
use super::prelude::*;
use super::rules::{LineHours, Service};
use crate::assignments::{Assignment, AssignmentProgram};
use crate::authorizations::limits::Entitlement;

type Values = Vec<(String, String)>;

fn value(name: impl ToString, value: impl ToString) -> (String, String) {
    (name.to_string(), value.to_string())
}

fn flag(name: impl ToString) -> (String, String) {
    value(name, "yes")
}

fn fragment(code: &str, values: impl IntoIterator<Item = (String, String)>) -> FragmentChoice {
    let variables = values.into_iter().map(|(name, value)| Variable { name, value }).collect();
    FragmentChoice { code: code.to_owned(), person_ids: Vec::new(), variables }
}

fn notice(
    case: &Case,
    action: NoticeAction,
    effective_on: Date,
    fragments: Vec<FragmentChoice>,
) -> IssueNoticeInput {
    IssueNoticeInput::of(case, Program::Ihss, (action, effective_on), fragments)
}

async fn issue(
    tx: &Tx,
    case: &Case,
    decision: &mut CaseDecision,
    action: NoticeAction,
    fragments: Vec<FragmentChoice>,
) -> Result<()> {
    let is_exempt = decision.is_adverse
        && super::deciding::is_exempt(tx.policy().await?, tx.today(), decision.reason)?;
    let input = IssueNoticeInput {
        reason: decision.message.clone(),
        language: decision.message_language,
        exemption_reason: decision.reason.filter(|_| is_exempt).map(|reason| reason.to_string()),
        ..notice(case, action, decision.effective_on, fragments)
    };
    decision.notice_id =
        Some(notices::issue_for(tx, case, decision.id.reference(), input).await?.id);
    Ok(())
}

pub(super) async fn of_closing(tx: &Tx, case: &Case, decision: &mut CaseDecision) -> Result<()> {
    let mut fragments = vec![fragment("IHSS_REASON", decision.reason.map(flag))];
    fragments.extend(
        (decision.kind == DecisionKind::Withdrawal).then(|| fragment("IHSS_WITHDRAWN", [])),
    );
    let action = if decision.kind == DecisionKind::Termination {
        NoticeAction::Discontinuance
    } else {
        NoticeAction::Denial
    };
    issue(tx, case, decision, action, fragments).await
}

pub(super) async fn of_rescission(tx: &Tx, case: &Case, termination: &CaseDecision) -> Result<()> {
    let input = notice(
        case,
        NoticeAction::Approval,
        termination.effective_on,
        vec![fragment("IHSS_REASON", [flag("RESCINDED")])],
    );
    notices::issue_for(tx, case, termination.id.reference(), input).await.map(drop)
}

pub(super) async fn of_leave(tx: &Tx, case: &Case, leave: &RecordCaseLeaveInput) -> Result<()> {
    let coded = leave.reason.trim().parse::<ClosingReason>().ok();
    let fragments = vec![
        fragment("IHSS_LEAVE", leave.ends_on.map(|day| value("lastDay", us_date(day)))),
        fragment("IHSS_REASON", coded.map(flag)),
    ];
    let input = IssueNoticeInput {
        reason: coded.is_none().then(|| leave.reason.clone()),
        exemption_reason: Some("A leave pauses services, and does not end them.".into()),
        ..notice(case, NoticeAction::Discontinuance, leave.starts_on, fragments)
    };
    notices::issue_for(tx, case, case.id.reference(), input).await.map(drop)
}

/// The notice of a decision on hours, and the forms that follow it. `was` is the case before it.
pub(super) fn of_hours<'a>(
    tx: &'a Tx,
    was: &'a CaseFile,
    decision: &'a mut CaseDecision,
    action: NoticeAction,
    cause: &'a str,
) -> BoxFuture<'a, Result<()>> {
    Box::pin(async move {
        let (file, day) = (CaseFile::load(tx.db(), was.case.id).await?, decision.effective_on);
        let hours =
            on(&file.hours, day).ok_or_else(|| Error::fault("a decision wrote no hours"))?;
        let figures = figures_on(tx, &file, day).await?;
        let earlier = was
            .assessment
            .as_ref()
            .filter(|_| was.is_open_on(day))
            .and_then(|it| it.figures.as_ref());
        let before = on(&was.hours, day).filter(|_| was.is_open_on(day));

        let mut totals = vec![
            value("monthly", hours.monthly_minutes),
            value("program", hours.program),
            value("shareOfCost", hours.share_of_cost),
        ];
        totals.extend(before.map(|it| value("monthlyBefore", it.monthly_minutes)));
        totals.extend(
            hours
                .basis
                .as_ref()
                .filter(|it| it.unmet_minutes.is_positive())
                .map(|it| value("unmet", it.unmet_minutes)),
        );
        let others = decision.effect.hours_after.iter().filter(|it| {
            (it.monthly_minutes, it.share_of_cost) != (hours.monthly_minutes, hours.share_of_cost)
        });
        let dated = |it: &Authorization| {
            format!(
                "{} – {}: {}; ${}",
                us_date(it.starts_on),
                it.ends_on.map(us_date).unwrap_or("…".into()),
                it.monthly_minutes,
                it.share_of_cost
            )
        };
        totals.push(value("otherDays", others.map(dated).collect::<Vec<_>>().join("\n")));

        let mut fragments = vec![
            fragment("IHSS_REASON", [flag(cause)].into_iter().chain(decision.reason.map(flag))),
            fragment("IHSS_HOURS", totals),
        ];
        fragments.extend(
            figures.as_ref().map(|figures| {
                fragment("IHSS_SERVICES", services(figures, earlier.map(|it| &it.0)))
            }),
        );
        fragments.extend((action == NoticeAction::Change).then(|| fragment("IHSS_NO_CHANGE", [])));
        issue(tx, &file.case, decision, action, fragments).await?;

        if before.is_some_and(|it| it.monthly_minutes == hours.monthly_minutes)
            && decision.assessment_id.is_none()
        {
            return Ok(());
        }
        send_forms(tx, &file, day, decision.id.reference()).await
    })
}

/// Tells the recipient and their providers the hours that hold from a day.
pub(super) async fn send_forms(
    tx: &Tx,
    file: &CaseFile,
    day: Date,
    record: Reference,
) -> Result<()> {
    let Some(hours) = on(&file.hours, day) else { return Ok(()) };
    let values =
        form_values(tx.policy().await?, hours, day, figures_on(tx, file, day).await?.as_ref())?;
    send(tx, &file.case, ("SOC 2271A", None), record.clone(), &values).await?;
    let providers: Vec<_> = file
        .ihss_assignments()
        .filter(|it| it.days().last >= day.max(tx.today()))
        .map(|it| it.provider_id.person())
        .collect();
    for provider in providers {
        send(tx, &file.case, ("SOC 2271", Some(provider)), record.clone(), &values).await?;
    }
    Ok(())
}

/// Tells a new provider the recipient's hours and services, if they were assessed here.
pub(super) async fn to_provider(tx: &Tx, file: &CaseFile, assignment: &Assignment) -> Result<()> {
    let from = assignment.starts_on.max(tx.today());
    let Some(hours) = file.hours.iter().find(|it| {
        it.days().last >= from && it.basis.is_some() && file.is_open_on(from.max(it.starts_on))
    }) else {
        return Ok(());
    };
    let day = from.max(hours.starts_on);
    let values =
        form_values(tx.policy().await?, hours, day, figures_on(tx, file, day).await?.as_ref())?;
    send(
        tx,
        &file.case,
        ("SOC 2271", Some(assignment.provider_id.person())),
        assignment.id.reference(),
        &values,
    )
    .await
}

async fn figures_on(tx: &Tx, file: &CaseFile, day: Date) -> Result<Option<Figures>> {
    let Some(id) = on(&file.hours, day).and_then(Authorization::assessment_id) else {
        return Ok(None);
    };
    file.figures(tx.policy().await?, &read(tx.db(), id).await?, day, tx.now()).map(Some)
}

/// Supervision is shown by the month, since the caps cut it.
fn authorized(figures: &Figures, line: &LineHours) -> Minutes {
    if line.service == Service::ProtectiveSupervision {
        figures.hours.supervision_minutes
    } else {
        line.authorized_minutes
    }
}

/// Each service as figures alone, so that one value serves every language.
fn services(now: &Figures, earlier: Option<&Figures>) -> Values {
    let had = |service| {
        earlier.and_then(|it| {
            Some(authorized(it, it.hours.lines.iter().find(|line| line.service == service)?))
        })
    };
    let signed = |change: Minutes| {
        if change < Minutes::ZERO { change.to_string() } else { format!("+{change}") }
    };
    let shown = |line: &LineHours| {
        let time = authorized(now, line);
        let change = signed(time - had(line.service).unwrap_or_default());
        let (need, shared, other) = (
            line.need_minutes,
            line.need_minutes - line.individual_minutes,
            line.individual_minutes - line.authorized_minutes,
        );
        match line.service {
            Service::ProtectiveSupervision => value(line.service, format!("{time} ({change})")),
            service => value(service, format!("{need} - {shared} - {other} = {time} ({change})")),
        }
    };
    let is_gone = |line: &&LineHours| now.hours.lines.iter().all(|it| it.service != line.service);
    let gone = earlier.into_iter().flat_map(|it| it.hours.lines.iter().filter(is_gone));
    let gone = gone.map(|line| {
        value(
            line.service,
            format!("0:00 ({})", signed(Minutes::ZERO - had(line.service).unwrap_or_default())),
        )
    });
    now.hours.lines.iter().map(shown).chain(gone).collect()
}

fn form_values(
    policy: &Policy,
    hours: &Authorization,
    day: Date,
    figures: Option<&Figures>,
) -> Result<Values> {
    let entitlement = Entitlement { authorizations: std::slice::from_ref(hours), statuses: &[] };
    let weekly = entitlement.weekly_maximum(policy, AssignmentProgram::Ihss, day.month())?.value;
    let mut values = vec![
        value("firstDay", us_date(day)),
        value("monthly", hours.provider_minutes()),
        value("weeklyMaximum", weekly),
    ];
    if let Some(figures) = figures {
        let given =
            figures.hours.lines.iter().filter(|line| authorized(figures, line).is_positive());
        values.extend(given.map(|line| value(line.service, authorized(figures, line))));
    }
    Ok(values)
}

async fn send(
    tx: &Tx,
    case: &Case,
    (form_number, outsider): (&str, Option<PersonId>),
    record: Reference,
    values: &Values,
) -> Result<()> {
    let values = values.iter().map(|(name, value)| (name.as_str(), value.clone())).collect();
    issue_form(tx, case, Form { form_number, program: Program::Ihss, outsider, record, values })
        .await
        .map(drop)
}
