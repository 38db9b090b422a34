//! The ABAWD cases, through the rules that every determination uses.

use std::sync::Arc;

use almoner_benefits::abawd::clock::{self, Clock, MonthFacts};
use almoner_benefits::abawd::requirement::{self, Household, WorkHistory};
use almoner_benefits::abawd::status::{self, Child, Circumstances};
use almoner_benefits::abawd::{AbawdReason, AbawdStatus, registration};
use almoner_benefits::facts::work::{self, ClosedSpan};
use almoner_benefits::facts::work_hours::DatedHours;
use almoner_benefits::facts::*;
use almoner_core::policy::PolicyRow;
use almoner_core::prelude::{Cents, Date, Days, Document, Explanation, Instant, Month, Policy};
use almoner_core::values::Hours;

use super::{Tally, read};
use crate::support::{Value, json, text};
use almoner_registry::cases::Program;

const NOW: Instant = Instant(chrono::DateTime::UNIX_EPOCH);
/// For the cases that name no month.
const ANY_MONTH: &str = "2026-07";

#[test]
fn abawd() {
    let mut tally = Tally::default();
    for case in read("abawd.json")["cases"].as_array().unwrap() {
        let input = &case["input"];
        let policy = policy(input);
        let actual = match text(&case["kind"]) {
            "hours" => hours(&policy, input),
            "status" => standing(&policy, input),
            "clock" => time_limit(&policy, input),
            "self_employment" => self_employment(&policy, input),
            "limited_allowance" => {
                let non_limited = parse(&input["non_limited"]);
                let allowable =
                    requirement::limited_allowance(&policy, month(input), non_limited, &mut why());
                json!({ "allowable": allowable.unwrap().to_string() })
            }
            "workfare_calculator" => workfare(&policy, input, &case["expected"]),
            "period" => {
                let (first, last) = clock::period(&policy, month(input), &mut why()).unwrap();
                json!({ "first": first, "last": last })
            }
            "child_under_6" => {
                json!({ "exempt": registration::child_carers(list(&input["carers"]), list(&input["manual"])) })
            }
            "validation" => json!({ "accepted": is_accepted(input) }),
            kind => panic!("unknown kind of case: {kind}"),
        };
        tally.check(text(&case["id"]), &as_numbers(&case["expected"]), &as_numbers(&actual));
    }
    tally.finish("abawd");
}

/// So that "7.50" is "7.5".
fn as_numbers(value: &Value) -> Value {
    match value {
        Value::String(text) => {
            text.parse::<Cents>().map_or(value.clone(), |number| json!(number.to_string()))
        }
        Value::Object(fields) => {
            fields.iter().map(|(name, value)| (name.clone(), as_numbers(value))).collect()
        }
        _ => value.clone(),
    }
}

fn parse<T: std::str::FromStr<Err: std::fmt::Debug>>(value: &Value) -> T {
    text(value).parse().unwrap()
}

fn maybe<T: std::str::FromStr<Err: std::fmt::Debug>>(value: &Value) -> Option<T> {
    value.as_str().map(|text| text.parse().unwrap())
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn by_month(value: &Value) -> Vec<(Month, &Value)> {
    let mut months: Vec<_> = value
        .as_object()
        .into_iter()
        .flatten()
        .map(|(month, value)| (month.parse().unwrap(), value))
        .collect();
    months.sort_by_key(|(month, _)| *month);
    months
}

fn month(input: &Value) -> Month {
    input["month"].as_str().unwrap_or(ANY_MONTH).parse().unwrap()
}

fn long_ago() -> Date {
    "2000-01-01".parse().unwrap()
}

fn days(span: &Value) -> Days {
    Days::new(maybe(&span["begin"]).unwrap_or_else(long_ago), maybe(&span["end"]))
}

fn why() -> Explanation {
    Explanation::default()
}

/// The shipped rules, with the case's own state wage.
fn policy(input: &Value) -> Policy {
    let years = input["state_min_wage"]
        .as_str()
        .into_iter()
        .flat_map(|wage| (2000..2100).map(move |year| (wage, year)));
    let row = |(wage, year): (&str, i32)| PolicyRow {
        table: "state_minimum_wage".into(),
        key: String::new(),
        starts_on: Date::new(year, 1, 1).unwrap(),
        ends_on: None,
        value: wage.into(),
        source: "The case".into(),
        verified: true,
    };
    Policy::shipped(&Arc::new(almoner::system::catalog().unwrap())).with(years.map(row))
}

fn member(person: &Value) -> ProgramPerson {
    ProgramPerson {
        id: Default::default(),
        organization_id: Default::default(),
        case_id: Default::default(),
        person_id: Default::default(),
        program: maybe(&person["program"]).unwrap_or(Program::Cf),
        status: maybe(&person["program_status"]).unwrap_or(AidStatus::Active),
        role: maybe(&person["role"]).unwrap_or(AidRole::Mem),
        role_reason: None,
        status_reason: None,
        aid_begins_on: maybe(&person["bda"]).unwrap_or_else(long_ago),
        is_transfer: person["ict"] == true,
        assistance: None,
        funding: None,
        starts_on: long_ago(),
        ends_on: None,
        recorded_at: NOW,
        superseded_at: None,
    }
}

fn work_of(reference: usize, source: &Value) -> Work {
    let closed = |span| ClosedSpan { starts_on: days(span).first, ends_on: days(span).end() };
    Work {
        id: Default::default(),
        person_id: Default::default(),
        reference: reference.to_string(),
        kind: maybe(&source["program"]).unwrap_or_else(|| parse(&source["kind"])),
        type_code: parse(&source["type"]),
        provider: None,
        weekly_hours: None,
        hourly_wage: None,
        category: None,
        occupation: None,
        is_countable: false,
        first_attended_on: None,
        is_completed: false,
        job_reference: None,
        created_on: None,
        starts_on: days(source).first,
        ends_on: days(source).end(),
        closed: Document(list(&source["closed"]).iter().map(closed).collect()),
        recorded_at: NOW,
        superseded_at: None,
    }
}

fn entry(month: Month, total: Option<Hours>) -> RecordWorkHoursInput {
    RecordWorkHoursInput {
        person_id: Default::default(),
        reference: String::new(),
        month,
        total,
        weeks: Vec::new(),
        days: Vec::new(),
        use_income: false,
        idempotency_key: None,
    }
}

fn income(reference: &str, month: Month, income: &Value) -> SelfEmploymentIncome {
    SelfEmploymentIncome {
        id: Default::default(),
        person_id: Default::default(),
        reference: reference.into(),
        gross: Document(list(&income["gross"]).iter().map(parse).collect()),
        expenses: (income["expense"] != "STANDARD").then(|| parse(&income["expense"])),
        starts_on: month.first_day(),
        ends_on: Some(month.last_day()),
        recorded_at: NOW,
        superseded_at: None,
    }
}

struct Facts {
    member: ProgramPerson,
    work: Vec<Work>,
    hours: Vec<WorkHours>,
    incomes: Vec<SelfEmploymentIncome>,
}

fn facts(person: &Value) -> Facts {
    let mut facts =
        Facts { member: member(person), work: Vec::new(), hours: Vec::new(), incomes: Vec::new() };
    for (reference, source) in list(&person["sources"]).iter().enumerate() {
        let work = work_of(reference, source);
        for (month, total) in by_month(&source["hours"]) {
            let use_income = total == "USE_INCOME";
            let total = if use_income { Hours::ZERO } else { parse(total) };
            facts.hours.push(
                RecordWorkHoursInput { use_income, ..entry(month, Some(total)) }
                    .entry_for(&work, NOW)
                    .unwrap(),
            );
        }
        facts.incomes.extend(
            by_month(&source["income"])
                .into_iter()
                .map(|(month, given)| income(&work.reference, month, given)),
        );
        facts.work.push(work);
    }
    facts
}

fn hours(policy: &Policy, input: &Value) -> Value {
    let people: Vec<_> = list(&input["people"])
        .iter()
        .filter(|person| person["status"].as_str().is_none_or(|status| status == "AB"))
        .collect();
    let facts: Vec<_> = people.iter().map(|person| facts(person)).collect();
    let abawds: Vec<_> = (facts.iter().zip(&people))
        .map(|(Facts { member, work, hours, incomes }, person)| {
            let good_cause = list(&person["good_cause_months"]).iter().map(parse).collect();
            WorkHistory { member, work, hours, incomes, good_cause }
        })
        .collect();
    let mut months = json!({});
    for month in list(&input["months"]) {
        let household = Household {
            month: parse(month),
            local_wage: maybe(&input["local_min_wage"]),
            allotment: maybe(&input["allotment"]),
            abawds: &abawds,
        };
        let result = &mut months[text(month)];
        for (history, person) in abawds.iter().zip(&people) {
            let found = requirement::determine(policy, history, &household, &mut why()).unwrap();
            result["workfare_required"] = json!(found.workfare_required.map(|due| due.0 / 100));
            result["household_workfare"] = json!(found.household_workfare.to_string());
            result["workfare_met"] = json!(found.workfare_met);
            result["people"][text(&person["id"])] = json!({
                "employment": found.employment.to_string(),
                "non_limited": found.non_limited.to_string(),
                "limited_actual": found.limited_actual.to_string(),
                "limited_allowable": found.limited_allowable.to_string(),
                "limited_counted": found.limited_counted.to_string(),
                "total": found.total.to_string(),
                "hours_met": found.hours_met,
                "met": found.met,
            });
        }
    }
    months
}

fn self_employment(policy: &Policy, input: &Value) -> Value {
    let month = month(input);
    let wage =
        requirement::minimum_wage(policy, month, maybe(&input["local_min_wage"]), &mut why())
            .unwrap();
    let (net, hours) =
        requirement::income_hours(policy, month, &income("", month, input), wage, &mut why())
            .unwrap();
    json!({ "net": net.to_string(), "hours": hours.to_string() })
}

/// A case gives only part of an error's message.
fn workfare(policy: &Policy, input: &Value, expected: &Value) -> Value {
    match requirement::workfare_hours(
        policy,
        month(input),
        parse(&input["allotment"]),
        maybe(&input["local_min_wage"]),
    ) {
        Ok(due) => json!({ "hours": due.value.0 / 100 }),
        Err(error) => {
            let message = error.message();
            json!({ "error": expected["error"].as_str().filter(|part| message.contains(part)).unwrap_or(&message) })
        }
    }
}

fn standing(policy: &Policy, input: &Value) -> Value {
    let month = month(input);
    let exemptions =
        list(&input["work_reg_exemptions"]).iter().filter(|span| days(span).overlaps(month.days()));
    let child = |child: &Value| Child {
        birth_date: parse(&child["birth_date"]),
        is_responsibility: child["responsible"] == true,
    };
    let condition = |span: &Value| AbawdCondition {
        id: Default::default(),
        person_id: Default::default(),
        kind: parse(&span["type"]),
        starts_on: days(span).first,
        ends_on: days(span).end(),
        recorded_at: NOW,
        superseded_at: None,
    };
    let person = Circumstances {
        month,
        birth_date: parse(&input["birth_date"]),
        program_person: Some(&member(input)),
        registration_exemptions: &exemptions.map(|span| parse(&span["reason"])).collect::<Vec<_>>(),
        children: &list(&input["children"]).iter().map(child).collect::<Vec<_>>(),
        conditions: &list(&input["conditions"]).iter().map(condition).collect::<Vec<_>>(),
    };
    let (status, reason) = status::determine(policy, &person, &mut why()).unwrap();
    json!({ "status": status, "reason": reason })
}

fn time_limit(policy: &Policy, input: &Value) -> Value {
    let (mut clock, mut months) = (Clock::default(), json!({}));
    for (month, given) in by_month(&input["months"]) {
        let facts = MonthFacts {
            month,
            standing: match text(&given["status"]) {
                "AB" => (
                    AbawdStatus::Ab,
                    (given["partial"] == true).then_some(AbawdReason::PartialMonth),
                ),
                "EA" => (AbawdStatus::Ea, None),
                _ => (AbawdStatus::Na, Some(parse(&given["status"]))),
            },
            is_waived: given["waived"] == true,
            is_met: given["met"] == true,
            entered: maybe(&given["user"]),
            regain_recorded: given["regain_recorded"] == true,
        };
        months[month.to_string()] = json!(clock.advance(policy, &facts, &mut why()).unwrap());
    }
    json!({
        "months": months,
        "countable_used_in_last_period": clock.countable_months(),
        "consecutive_used_in_last_period": clock.has_used_consecutive_months(),
    })
}

fn is_accepted(input: &Value) -> bool {
    let month = month(input);
    let work =
        work_of(0, &json!({ "kind": "NON_SCHEDULED", "type": "WIOA", "begin": input["begin"] }));
    let hours = || text(&input["value"]).parse::<Hours>().ok();
    let dated = |hours| vec![DatedHours { date: month.first_day(), hours }];
    let entry =
        match text(&input["field"]) {
            "start_date" => {
                return work::check_start(parse(&input["value"]), parse(&input["today"])).is_ok();
            }
            "day" => hours()
                .map(|hours| RecordWorkHoursInput { days: dated(hours), ..entry(month, None) }),
            "week" => hours()
                .map(|hours| RecordWorkHoursInput { weeks: dated(hours), ..entry(month, None) }),
            "month" => hours().map(|hours| entry(month, Some(hours))),
            "monthly_total_for_part_month" => Some(entry(month, Some(Hours(100)))),
            field => panic!("unknown field: {field}"),
        };
    entry.is_some_and(|entry| entry.entry_for(&work, NOW).is_ok())
}
