//! The reasons on one member's visits in a month. Each used slot is one use.

use almoner_core::prelude::*;

use super::parties::{Member, Provider, Visit};
use super::{
    FILTERS, MEMBER, MEMBERS_ACCEPTED, MONTH, OF_MEMBER, PAYER, Typed, YEAR, grouped, section,
};
use crate::output::{Format, Look};
use crate::reports::{Report, Section, Step};

const LAYOUT: &str = concat!(include_str!("layout.csv"), "uses,Count,7,true\n");
const REASON: &str = "reason_number reason_category reason_description";
const PROVIDER: &str = "provider_name npi_api tin contract_number tpi";
const BY_PAYER: &str = include_str!("by_payer.sql");
const BY_PROVIDER: &str = include_str!("by_provider.sql");
const LISTING: &str = "SELECT * FROM uses ORDER BY npi_api, tin, contract_number NULLS FIRST, tpi NULLS FIRST, evv_system, medicaid_id, service_date, visit_number, slot";

pub(super) const REPORT: Report = Report {
    key: ReasonUsage::KEY,
    title: "EVV Reason Code Usage and Free Text Report",
    description: "Each use of a reason code on one member's accepted visits in a month, with counts by payer and agency.",
    parameters: &[YEAR, MONTH, MEMBER, PAYER],
    steps: &[FILTERS, MEMBERS_ACCEPTED, Step::kept("uses", include_str!("uses.sql"))],
    sql: LISTING,
    layout: include_str!("layout.csv"),
    sheet_name: "Details by Visit",
    row_key: &["visit_number", "slot"],
    sections: |_, format| {
        let counts = |name, sql, look, before: &str| {
            section(name, sql, look, LAYOUT, &format!("{before} {REASON} uses"))
        };
        let member = "medicaid_id member_last_name member_first_name";
        let by_payer = counts("Reason Code Summary", BY_PAYER, grouped(1), "payer_name emphasis")?;
        Ok(match format {
            Format::Pdf => {
                let listed = format!(
                    "member_banner emphasis service_date visit_number clock_in_time clock_out_time {REASON} free_text"
                );
                vec![
                    by_payer,
                    counts(
                        "Summary by Provider Identifiers",
                        BY_PROVIDER,
                        grouped(1),
                        "provider_banner emphasis",
                    )?,
                    counts(
                        "Details by Medicaid ID",
                        BY_PROVIDER,
                        grouped(1),
                        "member_banner emphasis",
                    )?,
                    section("Details by Visit", LISTING, grouped(1), LAYOUT, &listed)?,
                ]
            }
            _ => vec![
                by_payer,
                counts(
                    "Summary by Provider Identifiers",
                    BY_PROVIDER,
                    Look::Table,
                    &format!("{PROVIDER} evv_system"),
                )?,
                counts(
                    "Details by Medicaid ID",
                    BY_PROVIDER,
                    Look::Table,
                    &format!("{PROVIDER} {member} evv_system"),
                )?,
                Section::Rows,
            ],
        })
    },
    ..OF_MEMBER
};

/// The EVV Reason Code Usage and Free Text Report.
#[derive(Deserialize, SimpleObject)]
#[graphql(name = "EvvReasonUsage")]
pub struct ReasonUsage {
    /// The uses of each reason, by payer.
    by_payer: Vec<PayerCount>,
    /// The same by agency. The report is of one member, so these are that member's counts too.
    by_provider: Vec<ProviderCount>,
    /// Every use, by agency, date, visit ID and slot.
    rows: Vec<Use>,
}

impl Typed for ReasonUsage {
    const KEY: &str = "evv_reason_code_usage";
    const LISTS: &[(&str, &str)] = &[("by_payer", BY_PAYER), ("by_provider", BY_PROVIDER)];
}

/// A reason code.
#[derive(Deserialize, SimpleObject)]
#[graphql(name = "EvvReportReason")]
struct Reason {
    /// Its three digits.
    #[serde(rename = "reason_number")]
    number: String,
    /// Its category's name.
    #[serde(rename = "reason_category")]
    category: Option<String>,
    /// Its description.
    #[serde(rename = "reason_description")]
    description: Option<String>,
}

/// How often a reason was used on one payer's visits.
#[derive(Deserialize, SimpleObject)]
#[graphql(name = "EvvReasonPayerCount")]
struct PayerCount {
    /// The payer's code.
    payer: String,
    /// Its name.
    payer_name: Option<String>,
    /// The reason.
    #[serde(flatten)]
    reason: Reason,
    /// How often.
    uses: i32,
}

/// How often a reason was used on one agency's visits.
#[derive(Deserialize, SimpleObject)]
#[graphql(name = "EvvReasonProviderCount")]
struct ProviderCount {
    /// The agency.
    #[serde(flatten)]
    provider: Provider,
    /// The member.
    #[serde(flatten)]
    member: Member,
    /// The system that sent them.
    evv_system: Option<String>,
    /// The reason.
    #[serde(flatten)]
    reason: Reason,
    /// How often.
    uses: i32,
}

/// One use of a reason.
#[derive(Deserialize, SimpleObject)]
#[graphql(name = "EvvReasonUse")]
struct Use {
    /// The agency.
    #[serde(flatten)]
    provider: Provider,
    /// The member.
    #[serde(flatten)]
    member: Member,
    /// The visit.
    #[serde(flatten)]
    visit: Visit,
    /// The reason.
    #[serde(flatten)]
    reason: Reason,
    /// Its comment.
    free_text: Option<String>,
}
