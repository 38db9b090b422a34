//! The cases that are one call of a rule which the services call.

use std::collections::BTreeMap;
use std::sync::Arc;

use almoner_core::policy::{Catalog, PolicyRow, Section};
use almoner_core::prelude::{Cents, Date, Instant, Minutes, Policy};
use almoner_evv::visits::minutes_by_day;
use almoner_homecare::assignments::AssignmentProgram;
use almoner_homecare::authorizations::limits::Entitlement;
use almoner_homecare::authorizations::{Authorization, FundingProgram};
use almoner_homecare::taxes::{
    De4, EarlierWages, Earner, FilingStatus, PayLineKind, W4, Withheld, withhold,
};
use almoner_homecare::timesheets::rules::usual_due_date;
use almoner_payments::bank_files::nacha::{Entry, File, Originator};
use almoner_payments::ledger::Funding;
use almoner_registry::cases::{Program, ProgramSpan, ProgramStatus};

use super::items;
use crate::support::{Value, json, text};

use almoner_homecare::deductions::Deduction;
use almoner_homecare::deductions::rules::Pay;
use almoner_homecare::period::PayPeriod;
use almoner_homecare::sick_leave::SickLeaveAccount;
use almoner_homecare::taxes::Amounts;
use almoner_homecare::violations::ladder::{self, Upheld};

const NEVER: Instant = Instant(chrono::DateTime::UNIX_EPOCH);

fn shipped() -> Policy {
    Policy::shipped(&Arc::new(almoner::system::catalog().unwrap()))
}

fn parsed<T: std::str::FromStr<Err: std::fmt::Debug>>(value: &Value) -> T {
    text(value).parse().unwrap()
}

fn cents(value: &Value) -> Cents {
    Cents(value.as_i64().unwrap_or(0))
}

fn row(table: &str, key: &str, starts_on: Date, value: String) -> PolicyRow {
    PolicyRow {
        table: table.into(),
        key: key.into(),
        starts_on,
        ends_on: None,
        value,
        source: "Case".into(),
        verified: true,
    }
}

pub fn segment(starts_on: Date, ends_on: Option<Date>, monthly: &Value) -> Authorization {
    Authorization {
        id: Default::default(),
        case_id: Default::default(),
        program: FundingProgram::Pcsp,
        monthly_minutes: Minutes(monthly.as_i64().unwrap()),
        wpcs_minutes: None,
        share_of_cost: Cents::ZERO,
        pays_county: false,
        advance_pay: false,
        aid_pending: false,
        basis: None,
        starts_on,
        ends_on,
        recorded_at: NEVER,
        superseded_at: None,
    }
}

pub fn max_weekly(input: &Value) -> Value {
    let day: Date = "2026-01-01".parse().unwrap();
    let entitlement = Entitlement {
        authorizations: &[segment(day, None, &input["monthly_minutes"])],
        statuses: &[],
    };
    json!({ "max_weekly_minutes": entitlement.weekly_maximum(&shipped(), AssignmentProgram::Ihss, day.month()).unwrap().value })
}

pub fn prorate_month(input: &Value) -> Value {
    let segments = items(&input["segments"]).iter();
    let segments: Vec<_> = segments
        .map(|s| {
            segment(
                parsed(&s["from"]),
                s["to"].as_str().map(|to| to.parse().unwrap()),
                &s["monthly_minutes"],
            )
        })
        .collect();
    let eligible = ProgramSpan {
        id: Default::default(),
        case_id: Default::default(),
        program: Program::Ihss,
        status: ProgramStatus::Eligible,
        reason: None,
        starts_on: "2000-01-01".parse().unwrap(),
        ends_on: None,
        recorded_at: NEVER,
        superseded_at: None,
    };
    let entitlement = Entitlement { authorizations: &segments, statuses: &[eligible] };
    json!({ "authorized_minutes": entitlement.limit(AssignmentProgram::Ihss, parsed(&input["month"])).value })
}

pub fn evv(input: &Value) -> Value {
    let mut days: BTreeMap<Date, Minutes> = BTreeMap::new();
    for visit in items(&input["visits"]) {
        for (date, minutes) in minutes_by_day(
            parsed(&visit["in"]),
            parsed(&visit["out"]),
            chrono_tz::America::Los_Angeles,
        ) {
            *days.entry(date).or_default() += minutes;
        }
    }
    json!({ "total_minutes": days.values().copied().sum::<Minutes>(), "minutes_by_day": days })
}

fn status(form: &Value) -> FilingStatus {
    if form["status"] == "HEAD" { FilingStatus::HeadOfHousehold } else { parsed(&form["status"]) }
}

fn count(value: &Value) -> Option<i32> {
    value.as_i64().map(|count| count as i32)
}

fn pay(input: &Value, share_of_cost_owed: Cents) -> Withheld {
    let w4 = input.get("w4").map(|form| W4 {
        status: status(form),
        two_jobs: form["step2"] == true,
        credits: cents(&form["credits_cents"]),
        other_income: cents(&form["other_income_cents"]),
        deductions: cents(&form["deductions_cents"]),
        extra: cents(&form["extra_cents"]),
        exempt: form["exempt"] == true,
        allowances: count(&form["allowances"]),
    });
    let de4 = input.get("de4").map(|form| De4 {
        status: status(form),
        allowances: count(&form["allowances"]).unwrap_or(0),
        deduction_allowances: count(&form["deduction_allowances"]).unwrap_or(0),
        extra: cents(&form["extra_cents"]),
    });
    let earner = Earner {
        relationship: parsed(&input["relationship"]),
        age: input["age"].as_u64().unwrap_or(40) as u32,
        has_died: false,
        w4: w4.as_ref(),
        de4: de4.as_ref(),
        live_in_certificate: input["live_in"] == true,
        elective_sdi: input["elective_sdi"] == true,
        unemployment_rate: None,
    };
    let (pair, quarter) = (
        cents(&input["pair_year_wages_cents"]),
        input.get("recipient_quarter_wages_cents").map_or(Cents(100_000), cents),
    );
    let earlier = EarlierWages {
        provider_fica: pair,
        pair,
        recipient_quarter: quarter,
        recipient_highest_quarter: quarter,
    };
    withhold(
        &shipped(),
        parsed(&input["pay_date"]),
        cents(&input["gross_cents"]),
        &earner,
        &earlier,
        share_of_cost_owed,
    )
    .unwrap()
}

pub fn net_pay(input: &Value) -> Value {
    let owed = cents(input.get("soc_balance_cents").unwrap_or(&input["soc_cents"]));
    let paid = pay(input, owed);
    let taken = deductions(input, paid.amounts);
    json!({
        "social_security_cents": paid.amounts.social_security,
        "medicare_cents": paid.amounts.medicare,
        "sdi_cents": paid.amounts.sdi,
        "fit_cents": paid.amounts.federal_income_tax,
        "pit_cents": paid.amounts.state_income_tax,
        "soc_cents": paid.amounts.share_of_cost,
        "soc_balance_after_cents": owed - paid.amounts.share_of_cost,
        "deduction_cents": taken,
        "net_cents": paid.amounts.net - taken.iter().copied().sum(),
        "employer": {
            "social_security_cents": paid.amount(PayLineKind::EmployerSocialSecurity),
            "medicare_cents": paid.amount(PayLineKind::EmployerMedicare),
            "futa_cents": paid.amount(PayLineKind::Futa),
            "ui_cents": paid.amount(PayLineKind::UnemploymentInsurance),
            "ett_cents": paid.amount(PayLineKind::Ett),
        },
    })
}

pub fn soc_month(input: &Value) -> Value {
    let mut owed = cents(&input["soc_cents"]);
    let mut draw = |payment: &Value| {
        let paid = pay(payment, owed).amounts;
        owed -= paid.share_of_cost;
        json!({ "soc_cents": paid.share_of_cost, "net_cents": paid.net })
    };
    let payments: Vec<_> = items(&input["payments"]).iter().map(&mut draw).collect();
    json!({ "payments": payments, "lapsed_cents": owed })
}

pub fn funding_split(input: &Value) -> Value {
    let day: Date = "2026-01-01".parse().unwrap();
    let share = |table, percent: &Value| row(table, "PCSP", day, format!("{}%", text(percent)));
    let policy = shipped().with([
        share("federal_share", &input["federal_percent"]),
        share("county_share", &input["county_percent_of_rest"]),
    ]);
    let Funding { federal, county, state } =
        Funding::split(&policy, "PCSP", day, cents(&input["cost_cents"])).unwrap().value;
    json!({ "federal_cents": federal, "county_cents": county, "state_cents": state })
}

/// The case's holidays stand in for the shipped ones.
pub fn pay_due(input: &Value) -> Value {
    let received: Date = parsed(&input["received"]);
    let catalog = Catalog::new(&[
        Section { rows: "", ..almoner_core::policy::POLICY },
        almoner_homecare::policy::POLICY,
    ])
    .unwrap();
    // A Sunday in each year shows that the year's list is loaded, and closes nothing.
    let sundays =
        (0..2).map(|ahead| Date::new(received.year() + ahead, 6, 15).unwrap().week_start());
    let holidays = items(&input["holidays"])
        .iter()
        .map(parsed)
        .chain(sundays)
        .map(|day| row("holiday", "STATE", day, "Holiday".into()));
    json!({ "due": usual_due_date(&Policy::shipped(&Arc::new(catalog)).with(holidays), received).unwrap() })
}

pub fn nacha(input: &Value) -> Value {
    let entry = |entry: &Value| Entry {
        routing: parsed(&entry["routing"]),
        account: parsed(&entry["account"]),
        account_type: parsed(&entry["account_type"]),
        amount: Some(cents(&entry["cents"])).filter(|_| entry["prenote"] != true),
        payee_number: parsed(&entry["id"]),
        name: parsed(&entry["name"]),
    };
    let file = File {
        purpose: "PAYROLL",
        originator: Originator {
            bank: parsed(&input["odfi_routing"]),
            bank_name: parsed(&input["bank_name"]),
            company_id: parsed(&input["company_id"]),
            company_name: parsed(&input["company_name"]),
        },
        created: format!("{}:00", text(&input["created"])).parse().unwrap(),
        modifier: 'A',
        first_sequence: 1,
        effective: parsed(&input["effective"]),
        entries: items(&input["entries"])
            .iter()
            .map(entry)
            .filter(|entry| entry.amount != Some(Cents::ZERO))
            .collect(),
    };
    let lines = file.records().unwrap();
    let control = &lines[file.entries.len() + 3];
    json!({
        "blocks": control[7..13].parse::<i64>().unwrap(),
        "entry_hash": control[21..31],
        "credit_cents": control[43..55].parse::<i64>().unwrap(),
        "lines": lines,
    })
}

pub fn ladder(input: &Value) -> Value {
    let upheld = |it: &Value| Upheld {
        month: parsed(&it["service_month"]),
        on: parsed(&it["upheld"]),
        trained_on: it.get("training_done").map(parsed),
    };
    let rungs = ladder::climb(
        &shipped(),
        &items(&input["violations"]).iter().map(upheld).collect::<Vec<_>>(),
    )
    .unwrap();
    let shown = |rung: &ladder::Rung| json!({ "result": rung.effect, "level": rung.level, "suspended_from": rung.suspension.map(|days| days.first), "suspended_to": rung.suspension.map(|days| days.last) });
    let levels: BTreeMap<_, _> = items(&input["as_of"])
        .iter()
        .map(|day| (text(day), ladder::level_on(&rungs, parsed(day))))
        .collect();
    json!({ "violations": rungs.iter().map(shown).collect::<Value>(), "level_on": levels })
}

pub fn sick_leave(input: &Value) -> Value {
    let (policy, mut account) = (shipped(), SickLeaveAccount::default());
    for (day, minutes) in super::entries(&input["paid_service"]).collect::<BTreeMap<_, _>>() {
        account.work(&policy, day.parse().unwrap(), Minutes(minutes.as_i64().unwrap())).unwrap();
    }
    let claim = |claim: &Value| {
        let day = parsed(&claim["date"]);
        let outcome = account.claim(&policy, day, Minutes(claim["minutes"].as_i64().unwrap()));
        let (code, paid) =
            (outcome.as_ref().err().map(|error| error.code()), outcome.unwrap_or_default());
        json!({ "code": code, "paid_minutes": paid, "gross_cents": cents(&input["rate_cents"]).for_time(paid), "balance_minutes": account.balance(&policy, day).unwrap() })
    };
    let claims: Value = items(&input["claims"]).iter().map(claim).collect();
    json!({ "accrued_on": account.accrued_on, "usable_from": account.usable_from, "claims": claims })
}

fn deductions(input: &Value, amounts: Amounts) -> Vec<Cents> {
    let pay_date: Date = parsed(&input["pay_date"]);
    let deduction = |it: &Value| Deduction {
        amount: it.get("cents").map(cents),
        percent: it
            .get("percent")
            .map(|percent| format!("{}%", crate::support::text(percent)).parse().unwrap()),
        balance: it.get("balance_cents").map(cents),
        ..Deduction::new(Default::default(), Default::default(), parsed(&it["type"]), pay_date)
    };
    let pay = Pay {
        is_timesheet: true,
        policy: &shipped(),
        pay_date,
        period: PayPeriod::of(pay_date),
        county: "",
        amounts,
        earlier: &[],
    };
    let taken = pay.take(&items(&input["deductions"]).iter().map(deduction).collect::<Vec<_>>());
    taken.unwrap().into_iter().map(|amount| amount.value).collect()
}
