//! Results that carry their inputs, steps and rules.

use std::fmt::Display;

use async_graphql::ComplexObject;

use crate::policy::{Dated, PolicyRow};
use crate::prelude::*;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Explained<T> {
    pub value: T,
    pub explanation: Explanation,
}

/// How a figure was reached, as recorded when it was calculated.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
#[graphql(complex)]
pub struct Explanation {
    /// The facts that went in.
    pub inputs: Vec<Given>,
    /// Each step of the calculation, in order.
    pub steps: Vec<String>,
    /// The dated rules that were applied, with their sources.
    pub rules: Vec<PolicyRow>,
}

/// One fact that went into a calculation.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
#[graphql(name = "ExplanationInput")]
pub struct Given {
    /// What the fact is.
    pub name: String,
    /// Its value, as text.
    pub value: String,
}

#[ComplexObject]
impl Explanation {
    /// Whether any rule applied has not been checked against its official source.
    async fn uses_unverified_rule(&self) -> bool {
        self.is_unverified()
    }
}

impl Explanation {
    pub fn is_unverified(&self) -> bool {
        self.rules.iter().any(|rule| !rule.verified)
    }

    /// Records a fact and hands it back.
    pub fn given<T: Display>(&mut self, name: &str, value: T) -> T {
        self.inputs.push(Given { name: name.to_owned(), value: value.to_string() });
        value
    }

    /// Cites a rule and hands back its value.
    pub fn rule<T>(&mut self, rule: Dated<'_, T>) -> T {
        self.cite(rule.row);
        rule.value
    }

    pub fn cite(&mut self, row: &PolicyRow) {
        if !self.rules.contains(row) {
            self.rules.push(row.clone());
        }
    }

    pub fn step(&mut self, step: impl Into<String>) {
        self.steps.push(step.into());
    }

    /// Records the last step and attaches the explanation to its result.
    /// With a last step for each rule that is provisional or unverified.
    pub fn with_warnings(mut self) -> Self {
        let doubtful = self.rules.iter().filter(|rule| !rule.verified);
        self.steps.extend(doubtful.map(|rule| {
            format!("This rests on an unverified row of {}: {}.", rule.table, rule.source)
        }));
        self
    }

    pub fn concluding<T>(mut self, step: impl Into<String>, value: T) -> Explained<T> {
        self.step(step);
        Explained { value, explanation: self }
    }
}
