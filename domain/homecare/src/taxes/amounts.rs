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
    /// How much.
    pub amount: Cents,
    /// How the amount was reached.
    pub explanation: Explanation,
}

impl PayLine {
    pub(super) fn new(kind: PayLineKind, amount: Explained<Cents>) -> Self {
        Self { kind, amount: amount.value, explanation: amount.explanation }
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
    /// What is left: gross less taxes and share of cost.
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
}

impl std::iter::Sum for Amounts {
    fn sum<I: Iterator<Item = Self>>(items: I) -> Self {
        items.fold(Self::default(), |a, b| Self {
            gross: a.gross + b.gross,
            fica_wages: a.fica_wages + b.fica_wages,
            social_security: a.social_security + b.social_security,
            medicare: a.medicare + b.medicare,
            sdi: a.sdi + b.sdi,
            federal_income_tax: a.federal_income_tax + b.federal_income_tax,
            state_income_tax: a.state_income_tax + b.state_income_tax,
            share_of_cost: a.share_of_cost + b.share_of_cost,
            net: a.net + b.net,
        })
    }
}
