//! A report's typed parameters, and their values in its SQL.

use std::collections::HashMap;

use almoner_core::organizations::{Counties, Organization};
use almoner_core::prelude::*;
use almoner_homecare::period::PayPeriod;
use datafusion::common::ScalarValue;

use super::Report;
use super::quarter::FiscalQuarter;
use crate::tables::epoch_days;

code_enum! {
    /// How a report parameter is written.
    #[graphql(name = "ReportParameterType")]
    pub enum ParameterType {
        /// Like `2026-01-31`.
        Date,
        /// Like `2026-01`.
        Month,
        /// Like `2026-04-A`.
        PayPeriod,
        /// A federal fiscal year and its quarter, like `2026-Q1`.
        FiscalQuarter,
        /// A whole number, from 1.
        Number,
        /// A county's name or code.
        County,
    }
}

/// Something that a report is told.
#[derive(Clone, Copy, SimpleObject)]
#[graphql(name = "ReportParameter")]
pub struct Parameter {
    /// Its name.
    pub name: &'static str,
    /// How it is written.
    #[graphql(name = "type")]
    pub kind: ParameterType,
    /// Whether it must be given.
    pub is_required: bool,
    /// What it means.
    pub description: &'static str,
    /// A value that works on the demo data.
    pub example: &'static str,
    /// For a number.
    #[graphql(skip)]
    pub(super) largest: u16,
}

impl Parameter {
    pub(super) const COUNTY: Self = Self {
        name: "county",
        kind: ParameterType::County,
        is_required: false,
        description: "Only this county. By default, everything in your scope.",
        example: "Sacramento",
        largest: 0,
    };

    pub(super) const fn required(
        name: &'static str,
        kind: ParameterType,
        description: &'static str,
        example: &'static str,
    ) -> Self {
        Self { name, kind, is_required: true, description, example, largest: 0 }
    }
}

/// A value for a report parameter.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject, InputObject)]
#[graphql(name = "ReportArgument", input_name = "ReportArgumentInput")]
pub struct Argument {
    /// The parameter's name.
    pub name: String,
    /// Its value, written as its type says.
    pub value: String,
}

/// Arguments that have been checked.
#[derive(Default)]
pub(super) struct Bound {
    /// In the report's order and their usual spelling.
    pub arguments: Vec<Argument>,
    /// For `$name`. A pay period also gives `$name_first` and `$name_last`, and a fiscal
    /// quarter gives `$name_year` and `$name_number`.
    pub values: HashMap<String, ScalarValue>,
    /// What a reader needs to be told of them.
    pub notes: Vec<String>,
    /// It narrows the rows that the SQL sees, so the SQL need not mention it.
    pub county: Option<Organization>,
}

pub(super) fn bind(report: &Report, given: &[Argument], counties: &Counties) -> Result<Bound> {
    let mut problems = Problems::default();
    for (index, argument) in given.iter().enumerate() {
        if !report.parameters.iter().any(|parameter| parameter.name == argument.name) {
            let names: Vec<_> = report.parameters.iter().map(|parameter| parameter.name).collect();
            problems.invalid(
                "parameters",
                format!(
                    "{} has no parameter {:?}; it takes {}",
                    report.key,
                    argument.name,
                    names.join(", ")
                ),
            );
        } else if given[..index].iter().any(|earlier| earlier.name == argument.name) {
            problems.invalid("parameters", format!("{} is given twice; keep one", argument.name));
        }
    }
    let mut bound = Bound::default();
    for parameter in report.parameters {
        let Parameter { name, example, .. } = parameter;
        match given.iter().find(|argument| argument.name == *name) {
            Some(argument) => match bound.read(parameter, argument.value.trim(), counties) {
                Ok(value) => bound.arguments.push(Argument { name: (*name).to_owned(), value }),
                Err(advice) => problems.invalid(
                    "parameters",
                    format!("{name} cannot be {:?}; {advice}", argument.value),
                ),
            },
            None if parameter.is_required => problems.add(
                ErrorCode::Required,
                "parameters",
                format!("give {name}, like {name}={example}"),
            ),
            // The SQL sees a number that was left out as zero.
            None if parameter.kind == ParameterType::Number => {
                bound.values.insert((*name).to_owned(), 0_i64.into());
            }
            None => {}
        }
    }
    if let (Some(from), Some(to)) = (bound.values.get("from"), bound.values.get("to"))
        && from > to
    {
        problems.invalid("parameters", "from is after to; swap or correct them");
    }
    problems.finish().map(|()| bound)
}

impl Bound {
    /// Gives the value's usual spelling, or advice.
    fn read(
        &mut self,
        parameter: &Parameter,
        text: &str,
        counties: &Counties,
    ) -> Result<String, String> {
        let name = parameter.name;
        Ok(match parameter.kind {
            ParameterType::Date => {
                let day = text.parse()?;
                self.set_day(name, day);
                day.to_string()
            }
            ParameterType::Month => {
                let month: Month = text.parse()?;
                self.set_day(name, month.first_day());
                month.to_string()
            }
            ParameterType::PayPeriod => {
                let period = text.parse::<PayPeriod>().map_err(|advice| advice.to_string())?;
                self.values.insert(name.to_owned(), period.to_string().into());
                self.set_day(&format!("{name}_first"), period.days().first);
                self.set_day(&format!("{name}_last"), period.days().last);
                period.to_string()
            }
            ParameterType::FiscalQuarter => {
                let quarter: FiscalQuarter = text.parse()?;
                self.values.insert(format!("{name}_year"), i64::from(quarter.year).into());
                self.values.insert(format!("{name}_number"), i64::from(quarter.number).into());
                let months = [0, 1, 2].map(|offset| quarter.first_month.plus(offset).to_string());
                self.notes.push(format!(
                    "Federal fiscal year {}, quarter {}. Its months are {}.",
                    quarter.year,
                    quarter.number,
                    months.join(", ")
                ));
                quarter.to_string()
            }
            ParameterType::Number => {
                let number =
                    text.parse().ok().filter(|number| (1..=parameter.largest).contains(number));
                let number: u16 =
                    number.ok_or(format!("give a whole number from 1 to {}", parameter.largest))?;
                self.values.insert(name.to_owned(), i64::from(number).into());
                number.to_string()
            }
            ParameterType::County => {
                let county =
                    counties.named(text).ok_or("give a county's name or two-digit code")?;
                self.county = Some(county.clone());
                county.name.clone()
            }
        })
    }

    pub fn set_day(&mut self, name: &str, day: Date) {
        self.values.insert(name.to_owned(), ScalarValue::Date32(Some(epoch_days(day))));
    }
}
