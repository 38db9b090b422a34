//! The lines of a pay statement below gross pay, and their sums.

use almoner_core::prelude::*;

code_enum! {
    /// A line of a pay statement below gross pay.
    pub enum PayLineKind {
        /// Social Security tax withheld.
        SocialSecurity,
        /// Medicare tax withheld.
        Medicare,
        /// State Disability Insurance withheld.
        Sdi,
        /// Federal income tax withheld.
        FederalIncomeTax,
        /// California income tax withheld.
        StateIncomeTax,
        /// The recipient's share of cost, which they pay the provider themselves.
        ShareOfCost,
        /// Support, a levy, a garnishment, benefits or dues.
        Deduction,
        /// Recovery of wages that were overpaid.
        OverpaymentRecovery,
        /// What the recipient pays the provider from advance pay.
        AdvancePay,
        /// The employer's Social Security tax.
        EmployerSocialSecurity,
        /// The employer's Medicare tax.
        EmployerMedicare,
        /// Federal unemployment tax.
        Futa,
        /// State unemployment insurance.
        UnemploymentInsurance,
        /// Employment Training Tax.
        Ett,
    }
}

/// One tax or deduction. A line of zero says why it is zero.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
pub struct PayLine {
    /// What it is.
    pub kind: PayLineKind,
    /// What a deduction is for, and who gets it.
    pub label: Option<String>,
    /// How much.
    pub amount: Cents,
    /// How the amount was reached.
    pub explanation: Explanation,
}

impl PayLine {
    pub(crate) fn new(kind: PayLineKind, amount: Explained<Cents>) -> Self {
        Self { kind, label: None, amount: amount.value, explanation: amount.explanation }
    }
}

/// Gross pay and what became of it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
#[graphql(name = "PayAmounts")]
pub struct Amounts {
    /// Gross pay.
    pub gross: Cents,
    /// The part of it that Social Security and Medicare cover.
    pub fica_wages: Cents,
    /// The part of that which is within the year's Social Security wage base.
    pub social_security_wages: Cents,
    /// The part of gross pay that is under a live-in certificate.
    pub live_in_wages: Cents,
    /// The overtime premium in the rest.
    pub taxable_overtime: Cents,
    /// Social Security tax withheld.
    pub social_security: Cents,
    /// Medicare tax withheld.
    pub medicare: Cents,
    /// State Disability Insurance withheld.
    pub sdi: Cents,
    /// Federal income tax withheld.
    pub federal_income_tax: Cents,
    /// California income tax withheld.
    pub state_income_tax: Cents,
    /// What the recipient pays the provider directly.
    pub share_of_cost: Cents,
    /// Deductions, recoveries and advance pay.
    pub deductions: Cents,
    /// What is left: gross less taxes, share of cost and deductions.
    pub net: Cents,
}

impl Amounts {
    pub fn taxes(&self) -> Cents {
        self.social_security
            + self.medicare
            + self.sdi
            + self.federal_income_tax
            + self.state_income_tax
    }

    pub fn negated(self) -> Self {
        Self::default().combined(self, |zero, amount| zero - amount)
    }

    fn combined(self, other: Self, join: fn(Cents, Cents) -> Cents) -> Self {
        Self {
            gross: join(self.gross, other.gross),
            fica_wages: join(self.fica_wages, other.fica_wages),
            social_security_wages: join(self.social_security_wages, other.social_security_wages),
            live_in_wages: join(self.live_in_wages, other.live_in_wages),
            taxable_overtime: join(self.taxable_overtime, other.taxable_overtime),
            social_security: join(self.social_security, other.social_security),
            medicare: join(self.medicare, other.medicare),
            sdi: join(self.sdi, other.sdi),
            federal_income_tax: join(self.federal_income_tax, other.federal_income_tax),
            state_income_tax: join(self.state_income_tax, other.state_income_tax),
            share_of_cost: join(self.share_of_cost, other.share_of_cost),
            deductions: join(self.deductions, other.deductions),
            net: join(self.net, other.net),
        }
    }
}

impl std::iter::Sum for Amounts {
    fn sum<I: Iterator<Item = Self>>(items: I) -> Self {
        items.fold(Self::default(), |sum, next| sum.combined(next, |a, b| a + b))
    }
}
