use std::collections::BTreeMap;
use std::sync::Arc;

use almoner_core::prelude::{Cents, Date, Minutes, Policy};
use almoner_homecare::assignments::{AssignmentProgram, shares};
use almoner_homecare::authorizations::limits::Entitlement;
use almoner_homecare::case_management::policy::SERVICE_FUNCTION;
use almoner_homecare::case_management::rules::funding::{self, Circumstances, ShareOfCost};
use almoner_homecare::case_management::rules::{
    self, Needs, ParamedicalOrder, Rank, Rooms, Service, ServiceLine, deadlines,
};

use super::items;
use crate::support::{Value, json, text};

pub async fn run(kind: &str, input: &Value) -> Value {
    let policy = Policy::shipped(&Arc::new(almoner::system::catalog().unwrap()));
    match kind {
        "authorization" => authorization(&policy, input),
        "domestic_share" => {
            let rooms = Rooms {
                all: count(&input["rooms"]).unwrap(),
                sole: count(&input["sole_rooms"]).unwrap_or(0),
                common: count(&input["common_rooms"]).unwrap_or(0),
            };
            json!({ "monthly_minutes": rules::domestic_share(minutes(&input["need_minutes"]), rooms, count(&input["sharers"]).unwrap_or(1)) })
        }
        "split_hours" => {
            let old: Vec<_> = items(&input["assigned_minutes"]).iter().map(minutes).collect();
            json!({ "assigned_minutes": shares::split(&old, minutes(&input["new_monthly_minutes"])) })
        }
        "funding_program" => {
            json!({ "programs": items(&input["recipients"]).iter().map(program).collect::<Value>() })
        }
        "share_of_cost" => share_of_cost(input),
        "deadlines" => {
            let (noticed_on, visited_on) =
                (day(&input["notice_date"]), day(&input["home_visit_date"]));
            json!({
                "earliest_adverse_effective": deadlines::earliest_adverse(&policy, noticed_on).unwrap(),
                "last_hearing_request": deadlines::last_hearing_request(&policy, noticed_on).unwrap(),
                "reassessment_due": deadlines::reassessment_due(&policy, visited_on).unwrap(),
            })
        }
        _ => panic!("no runner for {kind}"),
    }
}

fn minutes(value: &Value) -> Minutes {
    Minutes(value.as_i64().unwrap_or(0))
}

fn count(value: &Value) -> Option<i32> {
    value.as_i64().map(|count| count as i32)
}

fn day(value: &Value) -> Date {
    text(value).parse().unwrap()
}

fn line(service: Service, given: &Value) -> ServiceLine {
    ServiceLine {
        service,
        need_minutes: minutes(&given["need_minutes"]),
        shared_by: count(&given["shared_by"]),
        alternative_minutes: minutes(&given["alternative_minutes"]),
        voluntary_minutes: minutes(&given["voluntary_minutes"]),
        refused_minutes: minutes(&given["refused_minutes"]),
        ..ServiceLine::default()
    }
}

fn authorization(policy: &Policy, input: &Value) -> Value {
    let today: Date = "2026-01-01".parse().unwrap();
    let mut needs = Needs {
        paramedical_order: Some(ParamedicalOrder {
            signed_by: "A doctor".into(),
            signed_on: today,
            expires_on: None,
        }),
        restaurant_allowance: input["restaurant_allowance"] == true,
        ..Needs::default()
    };
    for given in items(&input["lines"]) {
        let function = policy.find(&SERVICE_FUNCTION, text(&given["service"]), today).unwrap();
        needs.ranks.extend(
            function
                .zip(count(&given["rank"]))
                .map(|(function, rank)| Rank { function: function.value, rank }),
        );
        needs.lines.push(line(text(&given["service"]).parse().unwrap(), given));
    }
    needs.lines.extend(
        input
            .get("protective_supervision")
            .map(|given| line(Service::ProtectiveSupervision, given)),
    );
    let hours =
        rules::hours(policy, &needs, text(&input["program"]).parse().unwrap(), (today, today))
            .unwrap()
            .value;
    let authorizations =
        &[super::calculations::segment(today, None, &json!(hours.monthly_minutes))];
    let weekly = Entitlement { authorizations, statuses: &[] }.weekly_maximum(
        policy,
        AssignmentProgram::Ihss,
        today.month(),
    );
    json!({
        "line_minutes": hours.lines.iter().map(|it| (it.service.to_string(), it.authorized_minutes)).collect::<BTreeMap<_, _>>(),
        "needs_justification": hours.lines.iter().filter(|it| it.is_exception).map(|it| it.service).collect::<Vec<_>>(),
        "severity_minutes": hours.severity_minutes,
        "severely_impaired": hours.is_severe,
        "weekly_minutes": hours.weekly_minutes,
        "cap_minutes": hours.cap_minutes,
        "protective_supervision_minutes": hours.supervision_minutes,
        "unmet_minutes": hours.unmet_minutes,
        "monthly_minutes": hours.monthly_minutes,
        "max_weekly_minutes": weekly.unwrap().value,
    })
}

fn program(recipient: &Value) -> Value {
    let facts = Circumstances {
        has_federal_medi_cal: recipient["federal_medi_cal"] == true,
        needs_nursing_care: recipient["nursing_level_of_care"] == true,
        has_responsible_relative_provider: recipient["spouse_provider"] == true,
        advance_pay: recipient["advance_pay"] == true,
        restaurant_allowance: recipient["restaurant_allowance"] == true,
    };
    json!(funding::program(facts).value)
}

fn share_of_cost(input: &Value) -> Value {
    let cents = |name: &str| input[name].as_i64().map(Cents);
    let share = ShareOfCost::of(cents("medi_cal_soc_cents"), cents("ihss_soc_cents"));
    let (monthly, wage) = (minutes(&input["monthly_minutes"]), cents("rate_cents").unwrap());
    json!({
        "applied_soc_cents": share.applied,
        "recognized_expense_cents": share.recognized_expense,
        "cost_of_services_cents": wage.for_time(monthly),
        "soc_exceeds_cost": funding::cost_below_share(share.applied, monthly, wage).is_some(),
    })
}
