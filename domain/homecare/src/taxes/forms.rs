//! The withholding forms.

use almoner_core::prelude::*;

code_enum! {
    /// A filing status.
    pub enum FilingStatus {
        /// Single, or married filing separately.
        Single,
        /// Married filing jointly.
        Married,
        /// Head of household.
        HeadOfHousehold,
    }
}

/// Federal Form W-4.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject, InputObject)]
#[graphql(name = "FormW4", input_name = "FormW4Input")]
pub struct W4 {
    /// Step 1(c).
    pub status: FilingStatus,
    /// The box in step 2(c).
    #[graphql(default)]
    pub two_jobs: bool,
    /// Step 3: yearly credits.
    #[graphql(default)]
    pub credits: Cents,
    /// Step 4(a): yearly other income.
    #[graphql(default)]
    pub other_income: Cents,
    /// Step 4(b): yearly deductions.
    #[graphql(default)]
    pub deductions: Cents,
    /// Step 4(c): extra to withhold from the pay for each timesheet.
    #[graphql(default)]
    pub extra: Cents,
    /// Whether it claims exemption from withholding.
    #[graphql(default)]
    pub exempt: bool,
    /// The allowances on a form from before 2020. Null for a later form.
    pub allowances: Option<i32>,
}

/// California Form DE 4.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject, InputObject)]
#[graphql(name = "FormDe4", input_name = "FormDe4Input")]
pub struct De4 {
    /// The filing status.
    pub status: FilingStatus,
    /// Regular allowances.
    #[graphql(default)]
    pub allowances: i32,
    /// Allowances for estimated deductions.
    #[graphql(default)]
    pub deduction_allowances: i32,
    /// Extra to withhold from the pay for each timesheet.
    #[graphql(default)]
    pub extra: Cents,
}

fn check(problems: &mut Problems, amounts: &[(&str, Cents)], counts: &[(&str, i32)]) {
    for (field, _) in amounts.iter().filter(|(_, amount)| *amount < Cents::ZERO) {
        problems.invalid(field, "this cannot be negative");
    }
    for (field, _) in counts.iter().filter(|(_, count)| !(0..=99).contains(count)) {
        problems.invalid(field, "give a number from 0 to 99");
    }
}

impl W4 {
    /// A form with nothing filled in but its status.
    pub fn new(status: FilingStatus) -> Self {
        let none = Cents::ZERO;
        Self {
            status,
            two_jobs: false,
            credits: none,
            other_income: none,
            deductions: none,
            extra: none,
            exempt: false,
            allowances: None,
        }
    }

    pub(super) fn check(&self, problems: &mut Problems) {
        let amounts = [
            ("w4.credits", self.credits),
            ("w4.otherIncome", self.other_income),
            ("w4.deductions", self.deductions),
            ("w4.extra", self.extra),
        ];
        check(problems, &amounts, &[("w4.allowances", self.allowances.unwrap_or(0))]);
        let has_later_steps =
            self.two_jobs || amounts[..3].iter().any(|(_, amount)| amount.is_positive());
        if self.allowances.is_some() && has_later_steps {
            problems.add(ErrorCode::Ambiguous, "w4.allowances", "allowances belong to the old form and steps 2 to 4(b) to the new; give one or the other");
        }
    }
}

impl De4 {
    /// A form with nothing filled in but its status.
    pub fn new(status: FilingStatus) -> Self {
        Self { status, allowances: 0, deduction_allowances: 0, extra: Cents::ZERO }
    }

    pub(super) fn check(&self, problems: &mut Problems) {
        let counts = [
            ("de4.allowances", self.allowances),
            ("de4.deductionAllowances", self.deduction_allowances),
        ];
        check(problems, &[("de4.extra", self.extra)], &counts);
    }
}
