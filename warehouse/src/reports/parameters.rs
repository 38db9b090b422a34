//! A report's typed parameters, and their values in its SQL.

use std::collections::HashMap;

use almoner_core::organizations::{Counties, Organization};
use almoner_core::prelude::*;
use almoner_homecare::period::PayPeriod;
use datafusion::arrow::array::RecordBatch;
use datafusion::common::ScalarValue;

use super::Report;
use super::quarter::FiscalQuarter;
use crate::output::us_date;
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
        /// Counties' names or codes, separated by commas.
        County,
        /// One of the parameter's `choices`.
        Choice,
        /// A name or number.
        Text,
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
    /// What a choice may be.
    pub choices: &'static [&'static str],
    /// For a number.
    #[graphql(skip)]
    pub largest: u16,
    /// Whether two runs that differ in it are of different filings.
    #[graphql(skip)]
    pub(super) sets_filing: bool,
    /// For a month: how many months before its run a scheduled report is for.
    #[graphql(skip)]
    pub(super) months_back: i32,
}

impl Parameter {
    /// A filing's counties are told from its view.
    pub(super) const COUNTY: Self = Self::optional(
        "county",
        ParameterType::County,
        "Only these counties, separated by commas. By default, everything in your scope.",
        "Sacramento",
    )
    .incidental();

    /// One that a detail report takes to list the records behind some rows only.
    pub(super) const fn narrowing(
        name: &'static str,
        description: &'static str,
        example: &'static str,
    ) -> Self {
        Self::optional(name, ParameterType::Text, description, example)
    }

    /// A detail report's choice among the columns of the report that it explains.
    pub(super) const fn figure(columns: &'static [&'static str]) -> Self {
        Self {
            choices: columns,
            ..Self::optional(
                super::figures::FIGURE,
                ParameterType::Choice,
                "Only the records behind this column.",
                columns[0],
            )
        }
    }

    pub(super) const fn incidental(self) -> Self {
        Self { sets_filing: false, ..self }
    }

    pub(super) const fn optional(
        name: &'static str,
        kind: ParameterType,
        description: &'static str,
        example: &'static str,
    ) -> Self {
        Self { is_required: false, ..Self::required(name, kind, description, example) }
    }

    pub(super) const fn required(
        name: &'static str,
        kind: ParameterType,
        description: &'static str,
        example: &'static str,
    ) -> Self {
        Self {
            name,
            kind,
            is_required: true,
            description,
            example,
            choices: &[],
            largest: 0,
            sets_filing: true,
            months_back: 1,
        }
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

impl Argument {
    pub fn new(name: &str, value: impl ToString) -> Self {
        Self { name: name.into(), value: value.to_string() }
    }

    pub(super) fn is_county(&self) -> bool {
        self.name == Parameter::COUNTY.name
    }
}

/// Arguments that have been checked.
pub(super) struct Bound {
    /// The snapshot's day, which is also `$as_of`.
    pub as_of: Date,
    /// In the report's order and their usual spelling.
    pub arguments: Vec<Argument>,
    /// For `$name`. A pay period also gives `$name_first` and `$name_last`, and a fiscal
    /// quarter gives `$name_year`, `$name_number` and `$name_last`.
    pub values: HashMap<String, ScalarValue>,
    /// What a reader needs to be told of them.
    pub notes: Vec<String>,
    /// Those of `values` that are days.
    pub days: HashMap<String, Date>,
    /// Further tables for the SQL to read.
    pub tables: Vec<(&'static str, RecordBatch)>,
    /// They narrow the rows that the SQL sees, so the SQL need not mention them.
    pub counties: Vec<Organization>,
}

pub(super) fn bind(
    report: &Report,
    given: &[Argument],
    counties: &Counties,
    as_of: Date,
) -> Result<Bound> {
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
    let mut bound = Bound {
        as_of,
        arguments: Vec::new(),
        values: HashMap::new(),
        notes: Vec::new(),
        days: HashMap::new(),
        tables: Vec::new(),
        counties: Vec::new(),
    };
    bound.set_day("as_of", as_of);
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
            // And text as empty.
            None if matches!(parameter.kind, ParameterType::Choice | ParameterType::Text) => {
                bound.values.insert((*name).to_owned(), "".into());
            }
            None => {}
        }
    }
    if let (Some(from), Some(to)) = (bound.days.get("from"), bound.days.get("to"))
        && from > to
    {
        problems.invalid(
            "parameters",
            format!("from, {from}, is after to, {to}; swap or correct them"),
        );
    }
    problems.finish()?;
    (report.refine)(report, &mut bound)?;
    if bound.hides_small_cells() {
        bound.notes.push(super::small_cells::NOTE.into());
    }
    Ok(bound)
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
                self.set_day(&format!("{name}_last"), quarter.first_month.plus(2).last_day());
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
                for name in text.split(',').map(str::trim) {
                    let advice = || {
                        format!("no county is called {name:?}, so give its name or two-digit code")
                    };
                    self.counties.push(counties.named(name).ok_or_else(advice)?.clone());
                }
                self.counties.sort_by(|a, b| a.code.cmp(&b.code));
                self.counties.dedup();
                self.counties
                    .iter()
                    .map(|county| county.name.as_str())
                    .collect::<Vec<_>>()
                    .join(", ")
            }
            ParameterType::Choice => {
                let choice =
                    parameter.choices.iter().find(|choice| choice.eq_ignore_ascii_case(text));
                let choice = *choice
                    .ok_or_else(|| format!("use one of {}", parameter.choices.join(", ")))?;
                self.values.insert(name.to_owned(), choice.into());
                choice.to_owned()
            }
            ParameterType::Text => {
                let mut problems = Problems::default();
                let text = problems.text(name, text);
                problems.finish().map_err(|error| error.message())?;
                self.values.insert(name.to_owned(), text.as_str().into());
                text
            }
        })
    }

    pub fn hides_small_cells(&self) -> bool {
        self.arguments.iter().any(|argument| argument.name == super::small_cells::PARAMETER.name)
    }

    pub fn set_day(&mut self, name: &str, day: Date) {
        self.values.insert(name.to_owned(), ScalarValue::Date32(Some(epoch_days(day))));
        self.days.insert(name.to_owned(), day);
    }

    /// The arguments but the county, as a reader is shown them.
    pub fn told(&self) -> Vec<String> {
        let shown = |Argument { name, value }: &Argument| {
            let value = value.parse().map_or_else(|_| value.clone(), us_date);
            format!("{}{}: {value}", name[..1].to_uppercase(), name[1..].replace('_', " "))
        };
        self.arguments.iter().filter(|argument| !argument.is_county()).map(shown).collect()
    }
}
