//! Who pays: the funding program, and the recipient's own share.

use almoner_core::prelude::*;

use crate::authorizations::FundingProgram;

#[derive(Clone, Copy, Debug, Default)]
pub struct Circumstances {
    pub has_federal_medi_cal: bool,
    pub needs_nursing_care: bool,
    /// A spouse, or the parent of a minor.
    pub has_responsible_relative_provider: bool,
    pub advance_pay: bool,
    pub restaurant_allowance: bool,
}

pub fn program(facts: Circumstances) -> Explained<FundingProgram> {
    let tests = [
        (
            !facts.has_federal_medi_cal,
            FundingProgram::IhssR,
            "there is no federally funded Medi-Cal",
        ),
        (
            facts.needs_nursing_care,
            FundingProgram::Cfco,
            "the recipient needs a nursing level of care",
        ),
        (
            facts.has_responsible_relative_provider,
            FundingProgram::Ipo,
            "a provider is the spouse, or the parent of a minor",
        ),
        (facts.advance_pay, FundingProgram::Ipo, "the recipient is paid in advance"),
        (
            facts.restaurant_allowance,
            FundingProgram::Ipo,
            "the recipient takes the restaurant allowance",
        ),
    ];
    let first = tests.into_iter().find(|(holds, ..)| *holds);
    let (_, program, reason) =
        first.unwrap_or((true, FundingProgram::Pcsp, "no other program applies"));
    Explanation::default().concluding(format!("The program is {program}, since {reason}"), program)
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ShareOfCost {
    /// What the recipient pays each month.
    pub applied: Cents,
    /// The rest of their Medi-Cal share, which counts as spent.
    pub recognized_expense: Cents,
}

impl ShareOfCost {
    pub fn of(medi_cal: Option<Cents>, ihss: Option<Cents>) -> Self {
        let applied = medi_cal.into_iter().chain(ihss).min().unwrap_or_default();
        Self { applied, recognized_expense: medi_cal.unwrap_or_default().above(applied) }
    }
}

/// A month of services at a wage, if that is less than the recipient would pay for it.
pub fn cost_below_share(share: Cents, monthly: Minutes, wage: Cents) -> Option<Cents> {
    Some(wage.for_time(monthly)).filter(|cost| *cost < share)
}
