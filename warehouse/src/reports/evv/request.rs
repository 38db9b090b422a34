//! Checking a request, with the state's codes. Every failure is given at once.

use almoner_core::access::Reach;
use almoner_core::prelude::ErrorCode::*;
use almoner_core::prelude::*;
use almoner_core::values::is_digits;
use almoner_evv::profiles::{Payer, payer};

use super::{BEGIN, END, MEMBER, MONTH, PAYER, PROVIDER, YEAR, audience};
use crate::reports::{Argument, Parameter, Report};

#[derive(Clone, Copy)]
pub enum Family {
    /// An EVV system's own report, over many members.
    Native,
    /// One member's, which the aggregator also offers.
    Member,
}

impl Family {
    /// The most days from the beginning to the end.
    fn longest_range(self) -> i64 {
        match self {
            Self::Native => 366,
            Self::Member => 180,
        }
    }
}

/// A report's arguments, trimmed, with none blank.
pub(super) struct Request<'a> {
    report: &'a Report,
    arguments: Vec<Argument>,
}

/// A parameter's name as GraphQL spells it.
pub(super) fn field(parameter: &Parameter) -> String {
    let mut words = parameter.name.split('_');
    let first = words.next().unwrap_or_default().to_owned();
    words.fold(first, |name, word| name + &word[..1].to_uppercase() + &word[1..])
}

pub(super) fn month_of(year: &str, month: &str) -> Option<Month> {
    let number = MONTH.choices.iter().position(|code| code.eq_ignore_ascii_case(month))?;
    Some(Date::new(year.parse().ok()?, number as u32 + 1, 1)?.month())
}

/// Like `2026-01-31`, or as the reports print it.
fn date(text: &str) -> Option<String> {
    let american = match text.split('/').collect::<Vec<_>>()[..] {
        [month, day, year] => Some(format!("{year}-{month}-{day}")),
        _ => None,
    };
    american.as_deref().unwrap_or(text).parse::<Date>().ok().map(|day| day.to_string())
}

impl Request<'_> {
    pub fn takes(&self, parameter: &Parameter) -> bool {
        self.report.parameters.iter().any(|known| known.name == parameter.name)
    }

    pub fn get(&self, parameter: &Parameter) -> Option<&str> {
        let told = self.arguments.iter().find(|told| told.name == parameter.name);
        told.filter(|_| self.takes(parameter)).map(|told| told.value.as_str())
    }

    pub fn set(&mut self, parameter: &Parameter, value: String) {
        match self.arguments.iter_mut().find(|told| told.name == parameter.name) {
            Some(told) => told.value = value,
            None => self.arguments.push(Argument { name: parameter.name.into(), value }),
        }
    }

    /// Puts a value in its usual spelling, or notes that it is missing or invalid.
    fn check(
        &mut self,
        parameter: &Parameter,
        codes: [ErrorCode; 2],
        advice: &str,
        read: impl Fn(&str) -> Option<String>,
        problems: &mut Problems,
    ) {
        let is_required = self
            .report
            .parameters
            .iter()
            .any(|known| known.name == parameter.name && known.is_required);
        match self.get(parameter).map(read) {
            Some(Some(value)) => self.set(parameter, value),
            Some(None) => problems.add(
                codes[1],
                &field(parameter),
                format!("{} is not valid; give {advice}", parameter.name),
            ),
            None if is_required => problems.add(
                codes[0],
                &field(parameter),
                format!("{} is required; give {advice}", parameter.name),
            ),
            None => {}
        }
    }
}

/// The arguments in their usual spelling, with any that the caller's role fixes.
pub async fn admit(
    db: &Connection,
    actor: &Actor,
    reach: &Reach,
    report: &Report,
    family: Family,
    given: &[Argument],
) -> Result<Vec<Argument>> {
    let trimmed = given
        .iter()
        .map(|told| Argument { name: told.name.clone(), value: told.value.trim().to_owned() });
    let mut request =
        Request { report, arguments: trimmed.filter(|told| !told.value.is_empty()).collect() };
    let mut problems = Problems::default();

    let nine_digits = |text: &str| is_digits(text, 9).then(|| text.to_owned());
    request.check(
        &MEMBER,
        [MedicaidIdRequired, MedicaidIdInvalid],
        "nine digits",
        nine_digits,
        &mut problems,
    );
    request.check(
        &BEGIN,
        [BeginRequired, BeginInvalid],
        "a real date, like 2026-01-31",
        date,
        &mut problems,
    );
    request.check(
        &END,
        [EndRequired, EndInvalid],
        "a real date, like 2026-01-31",
        date,
        &mut problems,
    );
    let day = |parameter| request.get(parameter)?.parse::<Date>().ok();
    match day(&BEGIN).zip(day(&END)).map(|(begin, end)| end.days_since(begin)) {
        Some(..0) => {
            problems.add(EndBeforeBegin, END.name, "end is before begin; swap or correct them")
        }
        Some(days) if days > family.longest_range() => {
            let message = format!(
                "end is {days} days after begin; this report takes at most {}",
                family.longest_range()
            );
            problems.add(RangeTooLong, END.name, message);
        }
        _ => {}
    }
    let (months, month) = (format!("one of {}", MONTH.choices.join(", ")), |text: &str| {
        month_of("2000", text).map(|_| text.to_uppercase())
    });
    request.check(&MONTH, [MonthRequired, MonthInvalid], &months, month, &mut problems);
    let year =
        |text: &str| month_of(text, "JAN").filter(|_| is_digits(text, 4)).map(|_| text.to_owned());
    request.check(
        &YEAR,
        [YearRequired, YearInvalid],
        "four digits, from 1900 to 2199",
        year,
        &mut problems,
    );
    let payers = unscoped::<Payer>().order_by_asc(payer::Column::Code).all(db).await?;
    let codes: Vec<_> = payers.iter().map(|payer| payer.code.as_str()).collect();
    let code = |text: &str| Some(text.to_uppercase()).filter(|code| codes.contains(&code.as_str()));
    request.check(
        &PAYER,
        [Required, PayerInvalid],
        &format!("a payer's code ({})", codes.join(", ")),
        code,
        &mut problems,
    );
    let ten = |text: &str| {
        (text.len() == 10 && text.bytes().all(|byte| byte.is_ascii_alphanumeric()))
            .then(|| text.to_uppercase())
    };
    request.check(
        &PROVIDER,
        [Required, InvalidInput],
        "ten letters and digits",
        ten,
        &mut problems,
    );
    problems.finish()?;

    if *reach != Reach::Statewide {
        audience::restrict(db, actor.may(Permission::ReadVisits)?, reach, &payers, &mut request)
            .await?;
    }
    Ok(request.arguments)
}
