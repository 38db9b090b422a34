//! The cases that are one calculation, through the code that determinations use.

use std::sync::Arc;

use almoner_benefits::capi::{self, Unit};
use almoner_benefits::disasters::finances::{DisasterExpense, LiquidResources};
use almoner_benefits::disasters::{self, Means};
use almoner_benefits::issuances::replacing;
use almoner_benefits::recovery::rules::{self, Claim};
use almoner_core::policy::PolicyRow;
use almoner_core::prelude::{Cents, Date, Explanation, Month, Policy};

use super::in_snake_case;
use crate::support::{Value, World, items, json, merged, text};

const BUDGET: &str = "denialReason category householdSize grossIncome earnedIncomeDeduction standardDeduction medicalDeduction
    adjustedIncome utilityAllowance shelterDeduction netIncome fullMonthAllotment allotment";

pub(super) fn parse<T: std::str::FromStr<Err: std::fmt::Debug>>(value: &Value) -> T {
    value.as_str().unwrap_or("0").parse().unwrap()
}

fn policy() -> Policy {
    Policy::shipped(&Arc::new(almoner::system::catalog().unwrap()))
}

fn any_month() -> Month {
    "2026-01".parse().unwrap()
}

pub(super) async fn regular(world: &World, input: &Value) -> Value {
    let member = |it: &Value| json!({ "age": it["age"], "isDisabled": it["disabled"] == true, "hasCashAid": input["all_receive_cash_aid"] == true });
    let income = |it: &Value| json!({ "kind": it["type"], "amount": it["amount"], "frequency": it["frequency"] });
    let sum = |name: &str| parse::<Cents>(&input[name]).to_string();
    let is_homeless = input["homeless_with_shelter_cost"] == true;
    // The case says only that there is some cost.
    let housing = if is_homeless && input["housing_costs"].is_null() {
        "0.01".into()
    } else {
        sum("housing_costs")
    };
    let household = json!({
        "month": input["benefit_month"], "certifiedFrom": input["certification_start"], "appliedOn": input["application_date"],
        "members": items(&input["members"]).iter().map(member).collect::<Value>(),
        "incomes": items(&input["incomes"]).iter().map(income).collect::<Value>(),
        "utilities": input["utilities"], "housing": housing, "medical": sum("medical_costs"), "dependentCare": sum("dependent_care"),
        "childSupport": sum("child_support_paid"), "resources": sum("resources"), "isHomeless": is_homeless, "isBarred": input["mce_barred"] == true,
    });
    let query = format!(
        "query($it: CalFreshHouseholdInput!) {{ calfreshBudget(household: $it) {{ budget {{ {BUDGET} }} }} }}"
    );
    let response = world.admin.send(&query, json!({ "it": household })).await;
    assert!(response.get("errors").is_none(), "{response}");
    let budget = &response["data"]["calfreshBudget"]["budget"];
    merged(in_snake_case(budget), json!({ "eligible": budget["denialReason"].is_null() }))
}

pub(super) fn disaster(input: &Value) -> Value {
    let month = parse::<Date>(&input["disaster_begin"]).month();
    let row = |table: &str, key: &str, value: &Value| {
        let value = format!("{} +0", value.as_str()?);
        Some(PolicyRow {
            table: table.into(),
            key: key.into(),
            starts_on: month.first_day(),
            ends_on: None,
            value,
            source: "The case".into(),
            verified: true,
        })
    };
    let own = &input["table_override"];
    let rows = [
        row("disaster_income_limit", text(&input["method"]), &own["limit"]),
        row("calfresh_maximum_allotment", "", &own["allotment"]),
    ];
    let means = Means {
        income: parse(&input["take_home_income"]),
        resources: parse(&input["liquid_resources"]),
        expenses: parse(&input["disaster_expenses"]),
    };
    let size = input["household_size"].as_u64().unwrap() as usize;
    let found = disasters::budget(
        &policy().with(rows.into_iter().flatten()),
        (month, parse(&input["method"])),
        size,
        &means,
        false,
    )
    .unwrap()
    .value;
    json!({
        "eligible": found.is_eligible, "denial_reason": (!found.is_eligible).then_some("OVER_INCOME"), "benefit_month": month, "limit_table": found.limit_table,
        "expenses_deducted": found.expenses_deducted.to_string(), "tested_income": found.tested_income.to_string(),
        "income_limit": found.income_limit.to_string(), "allotment": found.allotment.to_string(),
    })
}

pub(super) fn line_items(input: &Value) -> Value {
    let [cash, savings, checking, other] =
        ["cash", "savings", "checking", "other"].map(|name| parse(&input["resources"][name]));
    let expense = |(kind, amount): (&String, &Value)| DisasterExpense {
        kind: kind.parse().unwrap(),
        amount: parse(amount),
    };
    let expenses: Vec<_> = input["expenses"].as_object().unwrap().iter().map(expense).collect();
    let means =
        Means::of(Cents::ZERO, &LiquidResources { cash, savings, checking, other }, &expenses);
    json!({ "liquid_resources": means.resources.to_string(), "disaster_expenses": means.expenses.to_string() })
}

pub(super) fn mass_replacement(input: &Value) -> Value {
    let share = format!("{}%", input["percent"]).parse().unwrap();
    json!({ "replacement": replacing::share_of(parse(&input["issued"]), share).to_string() })
}

pub(super) fn food_loss(input: &Value) -> Value {
    let month = (0..12)
        .map(|offset| any_month().plus(offset))
        .find(|month| input["days_in_month"] == month.days().count());
    let issued = (parse(&input["issued"]), month.unwrap());
    let found = replacing::suggestion(
        &policy(),
        issued,
        input["days_lost"].as_i64().unwrap(),
        parse(&input["cause"]),
    );
    json!({ "replacement": found.unwrap().value.to_string() })
}

pub(super) fn reduction(input: &Value) -> Value {
    let (allotment, balance): (Cents, Cents) =
        (parse(&input["allotment"]), parse(&input["balance"]));
    let benefit = (parse(&input["benefit_kind"]), input["initial_month"] == true, allotment);
    let kept = rules::reduction(&policy(), any_month(), benefit, (parse(&input["cause"]), balance))
        .unwrap();
    json!({ "reduction": kept.to_string(), "issued": (allotment - kept).to_string(), "balance_after": (balance - kept).to_string() })
}

pub(super) fn discharge(input: &Value) -> Value {
    let today = any_month().last_day();
    let claim = Claim {
        cause: parse(&input["cause"]),
        original_balance: parse(&input["original_balance"]),
        last_overissuance_on: today
            .plus_days(-input["days_since_last_overissuance"].as_i64().unwrap()),
        was_aided_at_discovery: input["program_open_on_discovery"] == true,
        is_quality_control_finding: input["qc_finding"] == true,
        investigation: parse(&input["investigation"]),
    };
    let reason = claim.discharge(&policy(), today).unwrap();
    json!({ "status": if reason.is_some() { "DISCHARGED" } else { "PENDING" }, "reason": reason })
}

pub(super) fn capi(input: &Value) -> Value {
    let members = items(&input["members"]);
    let sum = |name: &str| members.iter().map(|it| parse::<Cents>(&it[name])).sum();
    let unit = Unit {
        is_couple: members.len() == 2,
        blind: members.iter().filter(|it| it["blind"] == true).count(),
        earned: sum("earned"),
        unearned: sum("unearned"),
        need_based: Cents::ZERO,
        resources: parse(&input["resources"]),
    };
    let found =
        capi::budget(&policy(), parse(&input["benefit_month"]), &unit, Explanation::default())
            .unwrap()
            .value;
    json!({
        "eligible": found.denial_reason.is_none(), "denial_reason": found.denial_reason, "payment_standard": found.payment_standard.to_string(),
        "countable_income": found.countable_income.to_string(), "unit_benefit": found.couple_benefit.unwrap_or(found.payment).to_string(),
        "payment_each": found.payment.to_string(),
    })
}
