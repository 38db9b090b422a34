//! The invented people, and the files in which a county would bring them.

use almoner_core::prelude::*;
use rand::RngExt;
use rand::rngs::ChaCha8Rng;

use super::stories;

pub const COUNTIES: [&str; 3] = ["Sacramento", "Fresno", "Los Angeles"];

const GIVEN_NAMES: &[&str] = &[
    "Ana", "Bao", "Carmen", "Darnell", "Elena", "Farid", "Grace", "Héctor", "Imani", "José", "Kim",
    "Lucía", "Mai", "Noor", "Omar", "Priya", "Renée", "Sam", "Tomás", "Yelena",
];
const SURNAMES: &[&str] = &[
    "Sample",
    "Example",
    "Specimen",
    "Fictício",
    "Imaginário",
    "Placeholder",
    "Madeup",
    "Notreal",
    "Ejemplo",
    "Pretend",
    "Mockwell",
    "Testerson",
];

/// How a provider spends a week with one recipient.
#[derive(Clone, Copy)]
pub struct Routine {
    /// From Sunday.
    pub days: [bool; 7],
    pub start_hour: i64,
    pub length: Minutes,
    /// Each day worked, from the provider's other recipient.
    pub travel: Minutes,
}

pub const WEEKDAYS: [bool; 7] = [false, true, true, true, true, true, false];

/// A recipient and one of their providers.
#[derive(Clone)]
pub struct Job {
    pub county: &'static str,
    /// These two index [`Cast::recipients`] and [`Cast::providers`].
    pub recipient: usize,
    pub provider: usize,
    pub relationship: &'static str,
    pub live_in: bool,
    pub monthly: Minutes,
    pub share_of_cost: Cents,
    pub routine: Routine,
}

#[derive(Default)]
pub struct Cast {
    /// `Given,Surname`, and their county.
    pub recipients: Vec<(String, &'static str)>,
    pub providers: Vec<(String, &'static str)>,
    pub jobs: Vec<Job>,
}

pub fn case_number(recipient: usize) -> String {
    format!("{:07}", recipient + 1)
}

pub fn provider_number(provider: usize) -> String {
    format!("{:09}", provider + 1)
}

pub fn name(random: &mut ChaCha8Rng) -> String {
    format!(
        "{},{}",
        GIVEN_NAMES[random.random_range(0..GIVEN_NAMES.len())],
        SURNAMES[random.random_range(0..SURNAMES.len())]
    )
}

/// An SSN that is well formed and made up.
pub fn ssn(index: usize) -> String {
    format!("{}-{:02}-{:04}", 880 + index / 900_000, index / 9999 % 90 + 10, index % 9999 + 1)
}

/// The stories are always there, however few recipients are asked for.
pub fn invent(recipients: usize, random: &mut ChaCha8Rng) -> Cast {
    let mut cast = stories::cast();
    for recipient in cast.recipients.len()..recipients {
        let county = COUNTIES[recipient % COUNTIES.len()];
        cast.recipients.push((name(random), county));
        cast.providers.push((name(random), county));
        let relationship = ["other", "other", "other", "child", "child", "spouse", "parent"]
            [random.random_range(0..7)];
        let days = if random.random_bool(0.5) {
            WEEKDAYS
        } else {
            [false, true, false, true, false, true, false]
        };
        let length = Minutes(random.random_range(8..=24) * 15);
        cast.jobs.push(Job {
            county,
            recipient,
            provider: cast.providers.len() - 1,
            relationship,
            live_in: relationship != "other" && random.random_bool(0.7),
            monthly: Minutes(length.0 * if days == WEEKDAYS { 24 } else { 15 }),
            share_of_cost: Cents(if random.random_bool(0.1) { 15_000 } else { 0 }),
            routine: Routine {
                days,
                start_hour: random.random_range(7..=13),
                length,
                travel: Minutes::ZERO,
            },
        });
    }
    cast
}

fn file(header: &str, rows: impl IntoIterator<Item = String>) -> Vec<String> {
    [header.to_owned()].into_iter().chain(rows).collect()
}

impl Cast {
    pub fn files(&self) -> Vec<(&'static str, Vec<String>)> {
        let pair = |job: &Job| {
            format!(
                "{},{},{}",
                job.county,
                case_number(job.recipient),
                provider_number(job.provider)
            )
        };
        let each = |header, row: &dyn Fn(usize, &Job) -> Option<String>| {
            file(header, self.jobs.iter().enumerate().filter_map(|(index, job)| row(index, job)))
        };
        vec![
            ("policy", policy()),
            ("people", self.people()),
            (
                "wage-rates",
                file("county,starts_on,hourly_wage,maximum_wage,source,verified", wages()),
            ),
            (
                "authorizations",
                each(
                    "county,case_number,program,starts_on,monthly_hours,share_of_cost",
                    &|_, job| {
                        let program = if matches!(job.relationship, "spouse" | "parent") {
                            "IPO"
                        } else {
                            ["PCSP", "CFCO"][job.recipient % 2]
                        };
                        Some(format!(
                            "{},{},{program},2025-10-01,{},{}",
                            job.county,
                            case_number(job.recipient),
                            job.monthly,
                            job.share_of_cost
                        ))
                    },
                ),
            ),
            (
                "assignments",
                each(
                    "county,case_number,provider_number,relationship,starts_on,live_in",
                    &|_, job| {
                        Some(format!(
                            "{},{},2025-10-01,{}",
                            pair(job),
                            job.relationship,
                            job.live_in
                        ))
                    },
                ),
            ),
            (
                "tax-elections",
                each(
                    "county,case_number,provider_number,starts_on,w4_status,live_in_certificate",
                    &|index, job| {
                        Some(format!(
                            "{},2025-10-01,{},{}",
                            pair(job),
                            ["single", "single", "married", "head", ""][index % 5],
                            job.live_in
                        ))
                    },
                ),
            ),
            (
                "year-to-date",
                each(
                    "county,case_number,provider_number,year,quarter,gross,social_security,medicare",
                    &|_, job| {
                        (job.relationship == "other")
                            .then(|| format!("{},2025,3,4000,248,58", pair(job)))
                    },
                ),
            ),
            // Every fourth provider is paid by warrant.
            (
                "bank-accounts",
                file(
                    "provider_number,routing_number,account_number,account_type",
                    (0..self.providers.len()).filter(|index| index % 4 != 3).map(|index| {
                        format!(
                            "{},111122220,{},{}",
                            provider_number(index),
                            7_000_100 + index,
                            ["checking", "savings"][index % 2]
                        )
                    }),
                ),
            ),
        ]
    }

    fn people(&self) -> Vec<String> {
        let recipients = self
            .recipients
            .iter()
            .enumerate()
            .map(|(index, who)| (who, 1936 + index % 20, format!("{},", case_number(index))));
        let providers =
            self.providers.iter().enumerate().map(|(index, who)| {
                (who, 1962 + index % 30, format!(",{}", provider_number(index)))
            });
        let row = |(index, ((name, county), born, numbers)): (
            usize,
            (&(String, &str), usize, String),
        )| {
            let (month, day, street, line) =
                (index % 12 + 1, index % 28 + 1, 100 + index, index % 100);
            format!(
                "{county},{name},{born}-{month}-{day},{},{numbers},2025-10-01,yes,91655501{line:02},{street} Invented Street,Anytown,CA,95814",
                ssn(index)
            )
        };
        let header = "county,first_name,last_name,birth_date,ssn,case_number,provider_number,starts_on,travel_agreement,phone,street,city,state,zip";
        file(header, recipients.chain(providers).enumerate().map(row))
    }
}

fn wages() -> impl Iterator<Item = String> {
    let rates = COUNTIES.into_iter().zip([Cents(1900), Cents(1850), Cents(1950)]);
    rates.flat_map(|(county, wage)| {
        [("2025-01-01", wage), ("2026-01-01", wage + Cents(75))]
            .map(|(from, wage)| format!("{county},{from},{wage},25.00,Invented for the demo,no"))
    })
}

fn policy() -> Vec<String> {
    let bank = [
        "ach_bank_routing,,123456780",
        "ach_bank_name,,Example Bank",
        "ach_company_id,,1000000001",
        "ach_company_name,,Example Payroll",
    ];
    let funding = [
        "federal_share,PCSP,50%",
        "federal_share,IPO,50%",
        "federal_share,CFCO,55%",
        "county_share,PCSP,30%",
        "county_share,IPO,30%",
        "county_share,CFCO,30%",
    ];
    file(
        "table,key,value,starts_on,source",
        bank.iter().chain(&funding).map(|row| format!("{row},2025-01-01,Invented for the demo")),
    )
}
