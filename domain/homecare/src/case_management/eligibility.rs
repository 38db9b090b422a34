//! Who qualifies, and what they pay. Income is judged elsewhere, and only recorded here.

use super::authorizing::{Cause, refigure};
use super::file::on;
use super::prelude::*;
use super::rules::deadlines;
use super::rules::funding::ShareOfCost;

pub use Model as Eligibility;

id!(EligibilityId, "IhssEligibility");

code_enum! {
    /// Why someone qualifies for IHSS.
    #[graphql(name = "IhssCategory")]
    pub enum Category {
        /// They are 65 or over.
        Aged,
        /// They are blind.
        Blind,
        /// They have a disability.
        Disabled,
    }
}

code_enum! {
    /// How someone meets the means test.
    #[graphql(name = "IhssEligibilityBasis")]
    pub enum Basis {
        /// By having SSI/SSP, or Medi-Cal at no cost.
        Status,
        /// By their income, with a share of cost that may be zero.
        Income,
    }
}

/// A recipient's eligibility for IHSS over a run of days.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "ihss_eligibility")]
#[graphql(name = "IhssEligibility")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: EligibilityId,
    #[graphql(skip)]
    pub case_id: CaseId,
    /// Why they qualify.
    pub category: Category,
    /// How they meet the means test.
    pub basis: Basis,
    /// Whether they get SSI/SSP.
    pub has_ssi: bool,
    /// Whether their Medi-Cal is federally funded.
    pub has_federal_medi_cal: bool,
    /// Whether they need a nursing facility's level of care.
    pub needs_nursing_care: bool,
    /// Their Medi-Cal aid code.
    pub medi_cal_aid_code: Option<String>,
    /// Their monthly share of cost under Medi-Cal's rules.
    pub medi_cal_share_of_cost: Option<Cents>,
    /// The same under those of IHSS. The lower one applies.
    pub ihss_share_of_cost: Option<Cents>,
    /// Whether they pay it to the county instead of the provider.
    pub pays_county: bool,
    /// The first day.
    pub starts_on: Date,
    /// The last day, if a later finding follows.
    pub ends_on: Option<Date>,
    /// When this was recorded.
    pub recorded_at: Instant,
    #[graphql(skip)]
    pub superseded_at: Option<Instant>,
}

record!(EligibilityId);
almoner_core::span!(CaseId, case_id, CaseId);

impl Eligibility {
    pub fn share_of_cost(&self) -> ShareOfCost {
        ShareOfCost::of(self.medi_cal_share_of_cost, self.ihss_share_of_cost)
    }
}

/// A finding of eligibility. It runs until the next one; losing eligibility is a termination.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, InputObject)]
pub struct RecordIhssEligibilityInput {
    /// The case, which is pending or approved.
    pub case_id: CaseId,
    /// The first day. A change in the share of cost starts on the first of a month.
    pub starts_on: Date,
    /// Why they qualify.
    pub category: Category,
    /// Whether they live at home, and not in a hospital or a licensed facility.
    #[graphql(default = true)]
    pub lives_at_home: bool,
    /// Whether they get SSI/SSP.
    #[graphql(default)]
    pub has_ssi: bool,
    /// Whether they have Medi-Cal with no share of cost.
    #[graphql(default)]
    pub has_no_cost_medi_cal: bool,
    /// Whether their Medi-Cal is federally funded.
    pub has_federal_medi_cal: bool,
    /// Whether they need a nursing facility's level of care.
    #[graphql(default)]
    pub needs_nursing_care: bool,
    /// Their Medi-Cal aid code: two letters or digits.
    pub medi_cal_aid_code: Option<String>,
    /// Their monthly share of cost under Medi-Cal's rules.
    pub medi_cal_share_of_cost: Option<Cents>,
    /// The same under those of IHSS.
    pub ihss_share_of_cost: Option<Cents>,
    /// Whether they pay it to the county instead of the provider.
    #[graphql(default)]
    pub pays_county: bool,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

pub async fn record(tx: &Tx, input: RecordIhssEligibilityInput) -> Result<Case> {
    let (file, policy) = (CaseFile::to_edit(tx, input.case_id).await?, tx.policy().await?);
    let status = file.status(tx.today());
    if status != CaseStatus::Pending && !status.is_approved() {
        return Err(wrong_status("caseId", status, "found eligible"));
    }
    let mut spans = Timelines::<Eligibility>::load(tx.db(), &[file.case.id]).await?;
    let found = spans.until_next(checked(tx, policy, &file, input)?);
    let (days, share) = (found.days(), found.share_of_cost().applied);

    let paying = file
        .hours
        .iter()
        .filter_map(|span| Some((span.days().overlap(days)?.first, span.share_of_cost)));
    let changes: Vec<_> =
        paying.filter(|(day, was)| *was != share && file.is_open_on(*day)).collect();
    if let Some((day, _)) = changes.iter().find(|(_, was)| *was < share) {
        super::deciding::require_notice(policy, tx.today(), (*day, "startsOn"), None)?;
    }
    if !changes.is_empty() && days.first.day() != 1 && file.is_open_on(days.first.plus_days(-1)) {
        return Err(refuse(
            ErrorCode::InvalidInput,
            "startsOn",
            "a share of cost is never prorated; change it from the first of a month",
        ));
    }
    if spans.put(tx, "recordIhssEligibility", &file.case, found) == Outcome::Unchanged
        && changes.is_empty()
    {
        return Ok(file.case);
    }
    spans.save(tx).await?;
    if let Some((day, was)) = changes.first() {
        let note =
            format!("The share of cost goes from {was} to {share} on {day}. Tell the providers.");
        events::raise(tx, vec![file.event(CaseEventKind::ShareOfCostChanged, *day, note)]).await?;
    }
    refigure(tx, file.case.id, days, Cause::Eligibility).await?;
    Ok(file.case)
}

fn checked(
    tx: &Tx,
    policy: &Policy,
    file: &CaseFile,
    input: RecordIhssEligibilityInput,
) -> Result<Eligibility> {
    let (mut problems, starts_on) = (Problems::default(), input.starts_on);
    if !input.lives_at_home {
        problems.add(
            ErrorCode::NotEligible,
            "livesAtHome",
            "IHSS is for people who live at home; ask for a denial, leave or termination",
        );
    }
    if input.category == Category::Aged
        && starts_on < deadlines::comes_of_age(policy, ("AGED", tx.today()), file.person.born_on())?
    {
        problems.add(
            ErrorCode::NotEligible,
            "category",
            format!("the person is too young on {starts_on} to qualify by age"),
        );
    }
    // A finding from an earlier spell of services can still be corrected.
    if let Some(application) = file
        .application
        .as_ref()
        .filter(|_| on(&file.eligibility, starts_on).is_none() && !file.is_open_on(starts_on))
    {
        let earliest = deadlines::earliest_eligibility(policy, application.applied_on)?;
        if starts_on < earliest {
            let message = format!(
                "an application of {} reaches back only to {earliest}",
                application.applied_on
            );
            problems.add(ErrorCode::BeforeEligibility, "startsOn", message);
        }
    }
    let basis =
        if input.has_ssi || input.has_no_cost_medi_cal { Basis::Status } else { Basis::Income };
    for (field, amount) in [
        ("mediCalShareOfCost", input.medi_cal_share_of_cost),
        ("ihssShareOfCost", input.ihss_share_of_cost),
    ] {
        match amount {
            Some(amount) if amount < Cents::ZERO => {
                problems.invalid(field, "this cannot be negative")
            }
            Some(amount) if amount.is_positive() && basis == Basis::Status => problems
                .invalid(field, "someone with SSI/SSP or no-cost Medi-Cal has no share of cost"),
            _ => {}
        }
    }
    let aid_code = input.medi_cal_aid_code.map(|code| code.trim().to_uppercase());
    if aid_code.as_ref().is_some_and(|code| {
        code.len() != 2 || !code.bytes().all(|byte| byte.is_ascii_alphanumeric())
    }) {
        problems.invalid("mediCalAidCode", "an aid code has two letters or digits");
    }
    problems.finish()?;
    Ok(Eligibility {
        id: EligibilityId::default(),
        case_id: input.case_id,
        category: input.category,
        basis,
        has_ssi: input.has_ssi,
        has_federal_medi_cal: input.has_federal_medi_cal,
        needs_nursing_care: input.needs_nursing_care,
        medi_cal_aid_code: aid_code,
        medi_cal_share_of_cost: input.medi_cal_share_of_cost,
        ihss_share_of_cost: input.ihss_share_of_cost,
        pays_county: input.pays_county,
        starts_on,
        ends_on: None,
        recorded_at: tx.now(),
        superseded_at: None,
    })
}
