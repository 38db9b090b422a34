use almoner_core::prelude::*;

code_enum! {
    /// Why a claim is held.
    #[graphql(name = "ClaimCheck")]
    pub enum CheckCode {
        /// An element has no value.
        Required,
        /// A value is not on its list, or not of its shape.
        Code,
        /// An identifier is too long.
        Length,
        /// An NPI is not ten digits with its check digit.
        Npi,
        /// The tax ID is not nine digits.
        TaxId,
        /// A ZIP is not five digits or nine.
        Zip,
        /// Dates are out of order.
        Date,
        /// The total is not the sum of the lines.
        ClaimBalance,
        /// A line's payment and adjustments do not make up its charge.
        LineBalance,
        /// A payer's payment is not what its lines and adjustments come to.
        PaidBalance,
        /// A line is paid by a payer that the claim does not name.
        PayerLink,
        /// A diagnosis is not of ICD-10's shape, or a pointer has none.
        Diagnosis,
        /// A replacement or void does not name an accepted claim, or an original does.
        OriginalRef,
        /// It has too many of something.
        Limit,
        /// Another live claim is for the same member, provider, service and date.
        Duplicate,
        /// A line has no verified visit behind it.
        EvvMatch,
    }
}

/// Something that holds a claim back.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
pub struct ClaimProblem {
    /// Which check it fails.
    pub code: CheckCode,
    /// The line, from 1. Null for the claim as a whole.
    pub line: Option<i32>,
    /// The X12 element.
    pub element: String,
    /// What is wrong.
    pub message: String,
}

impl ClaimProblem {
    pub(crate) fn new(code: CheckCode, element: &str, message: impl Into<String>) -> Self {
        Self { code, line: None, element: element.into(), message: message.into() }
    }

    pub(crate) fn on_line(self, index: usize) -> Self {
        Self { line: Some(index as i32 + 1), ..self }
    }
}
