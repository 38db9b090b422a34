//! What a household is told of a determination. The wording is in the county's fragments.

use almoner_casework::documents::CaseDocumentId;
use almoner_casework::notices::{
    self, FragmentChoice, IssueNoticeInput, NoticeAction, NoticeTimeliness,
};

use super::{AidReason, Determination, HouseholdFile};
use crate::prelude::*;

fn fragment(code: &str) -> FragmentChoice {
    FragmentChoice::of(code, Vec::new())
}

/// What a month would be paid if this were not accepted.
fn standing_amount(file: &HouseholdFile, it: &Determination) -> Option<Cents> {
    let before =
        file.in_force(it.month).filter(|_| file.status(it.month) != Some(AidStatus::Pending));
    before.map(|before| before.amount_for(it.month))
}

fn action(file: &HouseholdFile, it: &Determination) -> NoticeAction {
    let change = standing_amount(file, it).map(|before| it.decision.amount.cmp(&before));
    match (it.decision.status, change) {
        _ if it.is_correction => NoticeAction::Change,
        (AidStatus::Denied, _) => NoticeAction::Denial,
        (AidStatus::Discontinued, _) => NoticeAction::Discontinuance,
        (_, None) => NoticeAction::Approval,
        (_, Some(std::cmp::Ordering::Less)) => NoticeAction::Reduction,
        (_, Some(std::cmp::Ordering::Greater)) => NoticeAction::Increase,
        _ => NoticeAction::Change,
    }
}

pub(super) fn is_cut(file: &HouseholdFile, it: &Determination) -> bool {
    matches!(action(file, it), NoticeAction::Reduction | NoticeAction::Discontinuance)
}

fn exemption(it: &Determination) -> Option<AidReason> {
    let of_all = it
        .decision
        .people
        .iter()
        .map(|person| person.reason)
        .reduce(|a, b| a.filter(|_| a == b))
        .flatten();
    it.decision.reason.into_iter().chain(of_all).find(|reason| reason.is_exempt_from_notice())
}

/// The first month in which a cut that is noticed today can start.
pub(super) fn earliest_cut(file: &HouseholdFile) -> Result<Month> {
    let today = file.county.today;
    Ok(NoticeTimeliness::of(&file.county.policy, file.program.program, today, today)?
        .earliest_effective_on
        .month())
}

pub(super) fn require_timely(file: &HouseholdFile, it: &Determination) -> Result<()> {
    let earliest = earliest_cut(file)?;
    match is_cut(file, it) && exemption(it).is_none() && it.month < earliest {
        true => Err(refuse(
            ErrorCode::NoticeNotTimely,
            "determinationId",
            format!(
                "a cut that is noticed today starts in {earliest} at the earliest; run that month"
            ),
        )),
        false => Ok(()),
    }
}

/// The program's own reason, and then each person's if it is another.
fn reasons(it: &Determination) -> Vec<FragmentChoice> {
    let (reason, mut all) = (|code: String| fragment("AID_REASON").with(code, "yes"), Vec::new());
    all.push(reason(
        it.decision.reason.map_or(it.run_reason.to_string(), |reason| reason.to_string()),
    ));
    let own = it
        .decision
        .people
        .iter()
        .filter_map(|person| person.reason)
        .filter(|own| Some(*own) != it.decision.reason && *own != AidReason::Spouse);
    for own in Document::set(own.collect()).0 {
        let people = it
            .decision
            .people
            .iter()
            .filter(|person| person.reason == Some(own))
            .map(|person| person.person_id);
        all.extend([FragmentChoice::of("PERSON_LIST", people.collect()), reason(own.to_string())]);
    }
    all
}

fn budget(it: &Determination) -> Option<FragmentChoice> {
    let with = |code, lines: &[(&str, Cents)]| {
        lines.iter().fold(fragment(code), |all, (name, amount)| all.with(name, amount))
    };
    let budget = Some(&it.budget).filter(|_| it.override_reason.is_none())?;
    if let Some(it) = &budget.calfresh {
        let lines = [
            ("gross", it.gross_income),
            ("earned", it.earned_income_deduction),
            ("standard", it.standard_deduction),
            ("medical", it.medical_deduction),
            ("care", it.dependent_care_deduction),
            ("shelter", it.shelter_deduction),
            ("net", it.net_income),
            ("maximum", it.maximum_allotment),
            ("full", it.full_month_allotment),
        ];
        return Some(
            with("CALFRESH_BUDGET", &lines)
                .with("size", it.household_size)
                .with("days", it.prorated_days.map(|days| days.to_string()).unwrap_or_default()),
        );
    }
    if let Some(lines) = budget
        .disaster
        .as_ref()
        .filter(|_| it.decision.reason.is_none_or(|reason| reason == AidReason::OverIncome))
    {
        let sums = [
            ("income", lines.income),
            ("resources", lines.resources),
            ("total", lines.income + lines.resources),
            ("expenses", lines.expenses_deducted),
            ("tested", lines.tested_income),
            ("limit", lines.income_limit),
        ];
        return Some(with("DISASTER_BUDGET", &sums).with("size", lines.household_size));
    }
    let it = budget.capi.as_ref()?;
    let lines = [
        ("standard", it.payment_standard),
        ("countable", it.countable_income),
        ("payment", it.payment),
    ];
    Some(
        with("CAPI_BUDGET", &lines)
            .with("couple", it.couple_benefit.map(|sum| sum.to_string()).unwrap_or_default()),
    )
}

/// The form that a program's notice stands for, and the rules that it cites.
fn form(
    file: &HouseholdFile,
    it: &Determination,
) -> (Option<FragmentChoice>, &'static [&'static str]) {
    let couple =
        |it: &Determination| it.budget.capi.as_ref().and_then(|budget| budget.couple_benefit);
    let earlier = file
        .in_force(it.month)
        .or(file.in_force(it.month.plus(-1)))
        .filter(|before| before.decision.status == AidStatus::Active);
    match (it.program, earlier) {
        (Program::Dcf, _) => {
            let disaster =
                file.disasters.iter().find(|disaster| Some(disaster.id) == it.disaster_id);
            (
                disaster.map(|it| {
                    fragment("DISASTER_FORM")
                        .with("disaster", &it.name)
                        .with("first", us_date(it.begins_on))
                        .with("last", us_date(it.ends_on))
                }),
                &["MPP 63-900"],
            )
        }
        (Program::Cp, None) if it.decision.reason.is_none() => {
            (Some(fragment("CAPI_APPROVAL")), &["MPP 49-055"])
        }
        (Program::Cp, Some(before)) if couple(it).is_some() && couple(it) != couple(before) => {
            (Some(fragment("CAPI_COUPLE_CHANGE")), &["MPP 49-055.4"])
        }
        (Program::Cp, _) => (None, &["MPP 49-055"]),
        _ => (None, &["7 CFR 273.9", "7 CFR 273.10", "MPP 63-503"]),
    }
}

fn is_silent(it: &Determination, reasons: &[FragmentChoice]) -> bool {
    use AidReason::{EndOfDisasterPeriod, NoApplicationByRequiredPerson, NoEligibleMember};
    let changes_nothing = it.is_correction && !(it.authorized + it.overissuance).is_positive();
    let is_unexplained = matches!(
        it.decision.reason,
        Some(EndOfDisasterPeriod | NoEligibleMember | NoApplicationByRequiredPerson)
    ) && reasons.len() == 1;
    changes_nothing || it.program == Program::Dcf && (it.is_correction || is_unexplained)
}

pub(super) async fn send(
    tx: &Tx,
    file: &HouseholdFile,
    it: &Determination,
) -> Result<Option<CaseDocumentId>> {
    let (mut fragments, (form, regulations)) = (reasons(it), form(file, it));
    if is_silent(it, &fragments) {
        return Ok(None);
    }
    let (month, some) = (it.month.first_day().0.format("%m/%Y"), |amount: Cents| {
        if amount.is_positive() { amount.to_string() } else { String::new() }
    });
    if it.is_correction {
        fragments.push(
            fragment("AID_CORRECTED")
                .with("month", &month)
                .with("right", it.decision.amount)
                .with("paid", it.previous)
                .with("more", some(it.authorized))
                .with("over", some(it.overissuance)),
        );
    } else if it.decision.reason.is_none() {
        let ongoing = if it.program == Program::Dcf {
            String::new()
        } else {
            it.decision.ongoing_amount.to_string()
        };
        fragments.push(
            fragment("AID_AMOUNT")
                .with("month", &month)
                .with("amount", it.decision.amount)
                .with("size", it.decision.members().count())
                .with("ongoing", ongoing),
        );
    }
    fragments.extend(form.into_iter().chain(budget(it)));
    let begins_on = file
        .program
        .application_for(it.month)
        .map(|application| application.aid_begins_on)
        .max(Some(it.month.first_day()));
    let input = IssueNoticeInput {
        regulations: regulations.iter().map(|rule| (*rule).to_owned()).collect(),
        exemption_reason: exemption(it)
            .filter(|_| is_cut(file, it))
            .map(|reason| reason.to_string()),
        person_id: Some(it.person_id),
        ..IssueNoticeInput::of(
            &file.case,
            it.program,
            (action(file, it), begins_on.unwrap_or(it.month.first_day())),
            fragments,
        )
    };
    Ok(Some(notices::issue_for(tx, &file.case, it.id.reference(), input).await?.id))
}
