//! One recipient and two providers, from referral to W-2.

use almoner_core::values::{Date, Days};
use almoner_homecare::period::PayPeriod;

use super::*;

fn day(text: &str) -> Date {
    text.parse().unwrap()
}

/// Gives the case in the new county.
async fn transfer(
    world: &World,
    recipient: &Party,
    (from, to): (&Office, &Office),
    starts_on: &str,
) -> Party {
    let request = json!({ "caseId": recipient.id, "countyId": to.county });
    world.approved(from, "requestTransferApproval", request.clone()).await;
    let transfer = from.manager.does("sendTransfer", request, "transfer { id }").await;
    let step = async |office: &Office, mutation: &str, more: Value| {
        let input = merged(json!({ "transferId": transfer["id"] }), more);
        office.manager.does(mutation, input, "transfer { receivingCase { id } }").await
    };
    let id = step(to, "reviewTransfer", json!({})).await["receivingCase"]["id"].take();
    for office in [from, to] {
        step(
            office,
            "agreeHandover",
            json!({ "sendingEnds": day(starts_on).plus_days(-1).to_string() }),
        )
        .await;
    }
    step(to, "disposeTransfer", json!({ "programs": [{ "program": "IHSS", "outcome": "APPROVED", "startsOn": starts_on }] })).await;
    step(to, "completeTransfer", json!({ "confirmation": { "method": "PHONE", "contactName": "Noor Napa", "contactPhone": "7075550100" } })).await;
    Party { id, ..recipient.clone() }
}

async fn hire(world: &World, recipient: &Party, providers: &[Party], starts_on: &str) -> Vec<Job> {
    let mut jobs = Vec::new();
    for provider in providers {
        jobs.push(
            world
                .assign(recipient, provider, json!({ "startsOn": starts_on, "liveIn": true }))
                .await,
        );
    }
    jobs
}

/// Lives through 2026, and gives the two jobs and what each provider earned by the clock.
async fn live(world: &World) -> (Vec<Job>, [i64; 2]) {
    let (kern, napa) = (world.office("Kern").await, world.office("Napa").await);
    world.wage("Kern", "2026-01-01", "20.00").await;
    world.wage("Napa", "2026-01-01", "22.43").await;
    let recipient =
        world.admit(&kern, "2026-01-01", World::moderate_needs(&[], &["DRESSING"])).await;
    let providers = [world.provider("Kern").await, world.provider("Kern").await];
    let (mut jobs, mut moved, mut earned) =
        (hire(world, &recipient, &providers, "2026-01-01").await, None, [0, 0]);
    for (job, forms) in jobs.iter().zip([
        json!({ "w4": { "status": "SINGLE", "extra": "5" } }),
        json!({ "liveInCertificate": true }),
    ]) {
        job.provider
            .user
            .does(
                "setTaxElection",
                merged(json!({ "assignmentId": job.id }), forms),
                "assignment { id }",
            )
            .await;
    }
    world
        .deduct(&jobs[1], "Kern", json!({ "kind": "DUES", "amount": "15", "schedule": "MONTHLY" }))
        .await;

    for period in PayPeriod::covering(Days { first: day("2026-01-01"), last: day("2026-12-15") }) {
        let (name, first) = (period.to_string(), period.days().first);
        world.move_to(&format!("{} 09:00", period.next().days().first));
        if name == "2026-10-A" {
            jobs = hire(world, moved.as_ref().unwrap(), &providers, "2026-10-01").await;
        }
        // From April the two work 3,400 minutes a month, which only the new 3,521 allow.
        let mut minutes = [if first < day("2026-04-01") { 700 } else { 1100 }, 600];
        let submit = async |job: &Job, minutes| {
            job.submits(&name, &[(&first.plus_days(2).to_string(), minutes)]).await
        };
        for (job, minutes) in jobs.iter().zip(minutes) {
            assert_eq!(submit(job, minutes).await["status"], "ACCEPTED", "{name}");
        }
        paid(world).await;
        match name.as_str() {
            "2026-03-A" => drop(
                world
                    .reassess(&kern, &recipient, "2026-04-01", World::moderate_needs(&[], &[]))
                    .await,
            ),
            "2026-06-B" => {
                world.wage("Kern", "2026-03-01", "21.17").await;
                world.finish_jobs().await;
            }
            "2026-08-A" => {
                let last = items(&jobs[1].payments("id").await).last().unwrap()["id"].clone();
                world
                    .admin
                    .does(
                        "voidPayment",
                        json!({ "paymentId": last, "reason": "Twice the time worked" }),
                        "payment { id }",
                    )
                    .await;
                minutes[1] = 300;
                submit(&jobs[1], 300).await;
            }
            "2026-08-B" => {
                moved = Some(transfer(world, &recipient, (&kern, &napa), "2026-10-01").await)
            }
            _ => {}
        }
        let wage = [("2026-10-01", 2243), ("2026-03-01", 2117), ("2026-01-01", 2000)]
            .into_iter()
            .find(|(from, _)| first >= day(from))
            .unwrap()
            .1;
        for (earned, minutes) in earned.iter_mut().zip(minutes) {
            *earned += (minutes * wage + 30) / 60;
        }
    }
    (jobs, earned)
}

fn sum(rows: &Value, fields: &[&str]) -> i64 {
    items(rows).iter().flat_map(|row| fields.iter().map(|field| cents(&row[field]))).sum()
}

#[tokio::test]
async fn after_a_year_the_w2s_the_quarters_the_ledger_and_the_warehouse_agree() {
    let world = World::at("2026-01-01 09:00").await;
    let (jobs, earned) = Box::pin(live(&world)).await;
    world.admin.snapshot().await;

    let selection = "wages liveInWages federalIncomeTax socialSecurityWages socialSecurityTax medicareWages medicareTax sdi stateIncomeTax
        quarters { gross socialSecurity medicare sdi federalIncomeTax stateIncomeTax net }";
    let w2s = json!(
        [items(&jobs[0].w2(2026, selection).await), items(&jobs[1].w2(2026, selection).await)]
            .concat()
    );
    let boxes = |name: &str| items(&w2s).iter().map(|w2| cents(&w2[name])).collect::<Vec<_>>();
    assert_eq!([boxes("wages"), boxes("liveInWages")], [[earned[0], 0], [0, earned[1]]]);
    assert_eq!([boxes("socialSecurityWages"), boxes("medicareWages")], [earned, earned]);
    // The first earns under the standard deduction, so only the extra $5 is withheld: from each of
    // the 23 timesheets, in both counties.
    assert_eq!(boxes("federalIncomeTax"), [23 * 500, 0]);

    let taxes = [
        ("socialSecurityTax", "socialSecurity", "social_security"),
        ("medicareTax", "medicare", "medicare"),
        ("sdi", "sdi", "sdi"),
        ("federalIncomeTax", "federalIncomeTax", "federal_income_tax"),
        ("stateIncomeTax", "stateIncomeTax", "state_income_tax"),
    ];
    let by_employer = world.admin.report_rows("quarterly_wages", &[("year", "2026")]).await;
    let federal = world.admin.report_rows("form_941_totals", &[("year", "2026")]).await;
    assert_eq!(
        lines(&by_employer, &["county", "quarter"]),
        ["Kern 1", "Kern 2", "Kern 3", "Kern 4", "Napa 4"]
    );
    for quarter in 0..4 {
        let theirs: Value = items(&w2s).iter().map(|w2| w2["quarters"][quarter].clone()).collect();
        let reported: Value = items(&by_employer)
            .iter()
            .filter(|row| row["quarter"] == quarter + 1)
            .cloned()
            .collect();
        for (_, field, column) in taxes.into_iter().chain([("", "gross", "gross")]) {
            assert_eq!(
                sum(&theirs, &[field]),
                sum(&reported, &[column]),
                "{field} in quarter {}",
                quarter + 1
            );
        }
        let both_halves = 2 * sum(&theirs, &["socialSecurity", "medicare"]);
        assert_eq!(
            cents(&federal[quarter]["total_taxes"]),
            both_halves + sum(&theirs, &["federalIncomeTax"])
        );
    }
    for (name, _, column) in taxes {
        assert_eq!(sum(&w2s, &[name]), sum(&by_employer, &[column]), "{name}");
    }

    let gross = earned[0] + earned[1];
    let net = gross - sum(&w2s, &taxes.map(|(name, ..)| name)) - 12 * 1500;
    let books = [
        ("WAGES", gross),
        ("NET_PAY", -net),
        ("DEDUCTIONS_PAYABLE", -12 * 1500),
        ("FEDERAL_TAXES_PAYABLE", -sum(&federal, &["total_taxes"]) - sum(&by_employer, &["futa"])),
        (
            "STATE_TAXES_PAYABLE",
            -sum(&by_employer, &["sdi", "state_income_tax", "unemployment_insurance", "ett"]),
        ),
    ];
    for (account, expected) in books {
        let stored = world
            .admin
            .sql(&format!(
                "SELECT sum(debit - credit) FROM ledger_lines WHERE account = '{account}'"
            ))
            .await;
        assert_eq!(
            (world.balance(account).await, cents(&stored[0][0])),
            (expected, expected),
            "{account}"
        );
    }
    let sent =
        world.admin.sql("SELECT sum(amount) FROM disbursements WHERE status <> 'VOIDED'").await;
    assert_eq!(cents(&sent[0][0]), net);
    let year = [("from", "2026-01-01"), ("to", "2026-12-31")];
    let spending = world.admin.report_rows("program_spending", &year).await;
    assert_eq!(
        (sum(&spending, &["gross"]), sum(&spending, &["county_share"])),
        (gross, world.balance("DUE_FROM_COUNTY").await)
    );
    assert_eq!(
        world.admin.report("payroll_register", "CSV", &year).await["failedChecks"],
        json!([])
    );
}

#[tokio::test]
async fn a_move_within_a_month_takes_its_share_of_cost_once() {
    let world = World::at("2026-04-01 09:00").await;
    let (kern, napa) = (world.office("Kern").await, world.office("Napa").await);
    let terms = json!({ "liveIn": true, "relationship": "PARENT" });
    let old = world.job("Kern", 6000, terms.clone()).await;
    world.wage("Napa", "2026-01-01", "20.00").await;
    world.authorize(&old.recipient, json!({ "monthlyMinutes": 6000, "shareOfCost": "250" })).await;
    let moved = transfer(&world, &old.recipient, (&kern, &napa), "2026-04-16").await;
    let new = world
        .assign(&moved, &old.provider, merged(terms, json!({ "startsOn": "2026-04-16" })))
        .await;
    world.move_to("2026-05-01 09:00");
    old.accepted("2026-04-A", &[("2026-04-02", 600)]).await;
    assert_eq!(paid(&world).await, ["TIMESHEET 200.00 0.00"]);
    new.accepted("2026-04-B", &[("2026-04-20", 600)]).await;
    assert_eq!(paid(&world).await, ["TIMESHEET 200.00 150.00"]);
}
