//! What must hold of any pay, on seeded random work.

use almoner_core::values::Cents;
use almoner_homecare::period::PayPeriod;
use rand::prelude::*;
use rand::rngs::ChaCha8Rng;

use super::*;

const ROUNDS: u64 = 12;
/// They share the workweek of April 12 to 18.
const PERIODS: [&str; 2] = ["2026-04-A", "2026-04-B"];
const COUNTIES: [&str; 2] = ["Kern", "Napa"];

type Sheet = Vec<(String, i64)>;

/// At most nine hours a day, so that two recipients fit in a day and neither runs out of hours.
fn work(random: &mut ChaCha8Rng, period: &str) -> Sheet {
    let days = period.parse::<PayPeriod>().unwrap().days();
    days.iter().map(|day| (day.to_string(), random.random_range(1..=540))).collect()
}

fn money(random: &mut ChaCha8Rng, most: i64) -> String {
    Cents(random.random_range(1..=most)).to_string()
}

async fn two_counties() -> World {
    let world = World::at("2026-05-01 09:00").await;
    for (county, from, wage) in [
        ("Kern", "2024-01-01", "18.37"),
        ("Napa", "2024-01-01", "21.13"),
        ("Napa", "2026-04-14", "22.09"),
    ] {
        world.wage(county, from, wage).await;
    }
    world
}

/// A new provider's jobs, one in each county.
async fn jobs(world: &World) -> Vec<Job> {
    let (provider, mut jobs) = (world.provider("Kern").await, Vec::new());
    for county in COUNTIES {
        jobs.push(
            world
                .assign(
                    &world.recipient(county, 16_980).await,
                    &provider,
                    json!({ "liveIn": true }),
                )
                .await,
        );
    }
    jobs
}

fn month_of_work(random: &mut ChaCha8Rng) -> Vec<(usize, &'static str, Sheet)> {
    [0, 1]
        .into_iter()
        .flat_map(|job| PERIODS.map(|period| (job, period)))
        .map(|(job, period)| (job, period, work(random, period)))
        .collect()
}

#[tokio::test]
async fn gross_is_net_plus_all_that_is_taken_and_net_is_never_negative() {
    let (world, mut emptied) = (two_counties().await, 0);
    for seed in 0..ROUNDS * 3 {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let recipient = world.recipient("Kern", 16_980).await;
        world
            .authorize(
                &recipient,
                json!({ "monthlyMinutes": 16_980, "shareOfCost": money(random, 60_000) }),
            )
            .await;
        let terms = json!({ "liveIn": true, "relationship": (["OTHER", "SPOUSE", "PARENT", "CHILD"].choose(random)) });
        let job = world.assign(&recipient, &world.provider("Kern").await, terms).await;
        let w4 = json!({ "status": "SINGLE", "extra": money(random, 20_000) });
        world
            .admin
            .does(
                "setTaxElection",
                json!({ "assignmentId": job.id, "w4": w4 }),
                "assignment { id }",
            )
            .await;
        for kind in ["SUPPORT", "TAX_LEVY", "GARNISHMENT", "OVERPAYMENT", "DUES"] {
            let (field, size) = match random.random_range(0..3) {
                0 => ("amount", money(random, 30_000)),
                1 => ("percent", format!("{}%", random.random_range(1..=30))),
                _ => continue,
            };
            world
                .deduct(
                    &job,
                    "Kern",
                    json!({ "kind": kind, field: size, "total": money(random, 90_000) }),
                )
                .await;
        }
        for period in PERIODS {
            job.accepted(period, &work(random, period)[..random.random_range(1..=15)]).await;
        }
        assert_eq!(paid(&world).await.len(), 2);
        for payment in items(&job.payments("gross net taxes shareOfCost deductions disbursements { amount } statement { deductions { amount } }").await) {
            let [gross, net, taxes, share, deductions] = ["gross", "net", "taxes", "shareOfCost", "deductions"].map(|field| cents(&payment[field]));
            let amounts = |list: &Value| items(list).iter().map(|line| cents(&line["amount"])).collect::<Vec<_>>();
            let taken = amounts(&payment["statement"]["deductions"]);
            assert!(net >= 0 && taken.iter().all(|amount| *amount >= 0), "seed {seed}: {payment}");
            assert_eq!((net + taxes + share + deductions, net + taken.iter().sum::<i64>()), (gross, gross), "seed {seed}");
            assert_eq!(amounts(&payment["disbursements"]).iter().sum::<i64>(), net, "seed {seed}");
            emptied += u64::from(net == 0);
        }
    }
    assert!(
        (ROUNDS..ROUNDS * 5).contains(&emptied),
        "both outcomes are common, but {emptied} came to nothing"
    );
}

#[tokio::test]
async fn a_weeks_premium_is_the_same_in_any_order_of_sheets() {
    let world = two_counties().await;
    for seed in 0..ROUNDS {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let (mut sheets, mut outcomes) = (month_of_work(random), Vec::new());
        for _ in 0..3 {
            let (jobs, mut weeks) =
                (jobs(&world).await, std::collections::BTreeMap::<String, i64>::new());
            sheets.shuffle(random);
            for (job, period, days) in &sheets {
                let sheet = jobs[*job].accepted(period, days).await;
                let earnings = world
                    .admin
                    .node(&sheet["id"], "Timesheet { earnings { weekOf amount } }")
                    .await;
                for premium in
                    items(&earnings["earnings"]).iter().filter(|it| it["weekOf"].is_string())
                {
                    *weeks.entry(text(&premium["weekOf"]).into()).or_default() +=
                        cents(&premium["amount"]);
                }
            }
            outcomes.push(weeks);
        }
        assert!(
            !outcomes[0].is_empty() && outcomes.iter().all(|weeks| *weeks == outcomes[0]),
            "seed {seed}: {outcomes:?}"
        );
    }
}

#[tokio::test]
async fn paying_and_then_correcting_comes_to_the_same_as_paying_right() {
    let world = two_counties().await;
    let total = |list: Value| items(&list).iter().map(cents).sum::<i64>();
    for seed in 0..ROUNDS {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let (right, wage) =
            (month_of_work(random), Cents(random.random_range(2300..3000)).to_string());
        let raise = async |job: &Job| {
            let own =
                json!({ "assignmentId": job.id, "startsOn": "2026-04-08", "hourlyWage": wage });
            world.admin.does("changeAssignmentTerms", own, "assignment { id }").await
        };
        let (careful, hasty, mut sheets) = (jobs(&world).await, jobs(&world).await, Vec::new());
        raise(&careful[0]).await;
        for (job, period, days) in &right {
            careful[*job].accepted(period, days).await;
            sheets.push((*job, hasty[*job].accepted(period, &work(random, period)).await, days));
        }
        paid(&world).await;
        raise(&hasty[0]).await;
        sheets.shuffle(random);
        for (job, sheet, days) in sheets {
            hasty[job].correct(&sheet, days).await;
            if random.random() {
                paid(&world).await;
            }
        }
        paid(&world).await;
        let overpaid = total(hasty[0].provider.user.column("deductions", "", "balance").await);
        let gross = async |jobs: &[Job]| total(each(&jobs[0].payments("gross").await, "gross"));
        assert_eq!(gross(&hasty).await - overpaid, gross(&careful).await, "seed {seed}");
    }
}
