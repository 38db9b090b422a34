//! The first stage: checking a record's fields, and spelling them one way.

use almoner_core::prelude::{Date, Instant};
use almoner_core::values::is_digits;
use chrono::{Datelike, Timelike};
use serde_json::{Map, Value};

use super::fields::{self, Field, Form, Need};
use super::profile::Profile;
use super::{california, zones};
use crate::received::{Feed, Judged, Reason, Rejection, YEARS, same_number};

pub(super) type Object = Map<String, Value>;
/// What is wrong with a value, in words that follow its field's name.
type Flaw = (Reason, String);

pub(super) struct Reading<'a> {
    pub profile: &'a Profile,
    feed: Feed,
    failures: Vec<Rejection>,
    pub warnings: Vec<String>,
}

/// A field whose key is in any case, unless it is null or empty.
pub(super) fn get<'a>(object: &'a Object, name: &str) -> Option<&'a Value> {
    let is_given = |value: &&Value| match value {
        Value::Null => false,
        Value::String(text) => !text.trim().is_empty(),
        Value::Array(items) => !items.is_empty(),
        _ => true,
    };
    object
        .iter()
        .filter(|(key, _)| key.eq_ignore_ascii_case(name))
        .map(|(_, value)| value)
        .find(is_given)
}

/// An integer may stand for a string.
fn as_text(value: &Value) -> Option<String> {
    match value {
        Value::String(text) => Some(text.replace('\0', " ").trim().to_owned()),
        Value::Number(number) if !number.is_f64() => Some(number.to_string()),
        _ => None,
    }
}

pub(super) fn text(object: &Object, name: &str) -> Option<String> {
    as_text(get(object, name)?)
}

fn as_flag(value: &Value) -> Option<bool> {
    value.as_bool().or_else(|| value.as_str()?.trim().to_lowercase().parse().ok())
}

fn malformed(advice: &str) -> Flaw {
    (Reason::Format, format!("format is incorrect; it must be {advice}"))
}

fn unlisted() -> Flaw {
    (Reason::BadCode, "value is not one of those allowed".into())
}

fn within(text: &str, longest: usize) -> Result<(), Flaw> {
    match text.chars().count() > longest {
        true => Err((Reason::TooLong, format!("value is greater than {longest} characters"))),
        false => Ok(()),
    }
}

fn holds(is_so: bool, flaw: impl FnOnce() -> Flaw) -> Result<(), Flaw> {
    if is_so { Ok(()) } else { Err(flaw()) }
}

impl<'a> Reading<'a> {
    pub fn new(profile: &'a Profile, feed: Feed) -> Self {
        Self { profile, feed, failures: Vec::new(), warnings: Vec::new() }
    }

    /// The record with exact keys, and each value of its one type.
    pub fn record(&mut self, sent: &Object) -> Judged<Object> {
        let record = self.object(sent, fields::of(self.feed, self.profile.is_california));
        match self.feed {
            Feed::Clients if self.profile.is_california => california::check_client(self, &record),
            Feed::Clients => self.client(&record),
            Feed::Visits => self.calls(&record),
            Feed::Employees | Feed::Schedules => {}
        }
        let failures = std::mem::take(&mut self.failures);
        let message =
            failures.iter().map(|failure| failure.message.as_str()).collect::<Vec<_>>().join(" ");
        failures.into_iter().next().map_or(Ok(record), |first| Err(Rejection { message, ..first }))
    }

    pub fn fail(&mut self, field: &str, (reason, problem): Flaw) {
        self.failures.push(Rejection::of(
            reason,
            field,
            format!("ERROR: The {field} {problem}. The record is being rejected."),
        ));
    }

    /// Something that real clients send and the specification does not allow.
    pub fn variant(&mut self, field: &str, problem: &str) {
        match self.profile.is_strict {
            true => self.fail(field, (Reason::Format, problem.into())),
            false => self.warnings.push(format!("The {field} {problem}.")),
        }
    }

    fn object(&mut self, sent: &Object, fields: &[Field]) -> Object {
        let mut record = Object::new();
        for field in fields {
            let is_null_modifier = |value: &&Value| {
                matches!(field.form, Form::Modifier) && value.as_str() == Some("NULL")
            };
            match get(sent, field.name)
                .filter(|value| !is_null_modifier(value))
                .map(|value| self.value(field, value))
            {
                Some(Ok(Value::Null)) => {}
                Some(Ok(value)) => drop(record.insert(field.name.into(), value)),
                Some(Err(flaw)) => self.fail(field.name, flaw),
                None if self.is_required(field, sent) => self
                    .fail(field.name, (Reason::Required, "is required and cannot be null".into())),
                None => {}
            }
        }
        for key in sent
            .keys()
            .filter(|key| fields.iter().all(|field| !key.eq_ignore_ascii_case(field.name)))
        {
            self.variant(&crate::received::one_line(key, 64), "is not a known field");
        }
        record
    }

    fn is_required(&self, field: &Field, sent: &Object) -> bool {
        match field.need {
            Need::Required => true,
            Need::Optional => {
                self.profile.rule(self.feed, field.name).is_some_and(|rule| rule.is_required)
            }
            Need::When(other, value) => text(sent, other).as_deref() == Some(value),
            Need::Unless(flag) => get(sent, flag).and_then(as_flag) != Some(true),
        }
    }

    /// Null for one that is not kept.
    fn value(&mut self, field: &Field, value: &Value) -> Result<Value, Flaw> {
        let text = || as_text(value).ok_or_else(|| malformed("text"));
        Ok(match field.form {
            Form::Unchecked => Value::Null,
            Form::Dropped => {
                self.warnings
                    .push(format!("The {} must not be provided, and was dropped.", field.name));
                Value::Null
            }
            Form::Segments(fields) => {
                let items = value.as_array().and_then(|items| {
                    items.iter().map(Value::as_object).collect::<Option<Vec<_>>>()
                });
                items
                    .ok_or_else(|| malformed("an array of objects"))?
                    .into_iter()
                    .map(|item| Value::Object(self.object(item, fields)))
                    .collect()
            }
            Form::YesNo if matches!(value.as_str(), Some("Y" | "N")) => (value == "Y").into(),
            Form::Flag | Form::YesNo => {
                as_flag(value).ok_or_else(|| malformed("true or false"))?.into()
            }
            Form::Decimal(least, most) => {
                let number = value.as_f64().or_else(|| value.as_str()?.trim().parse().ok());
                number
                    .filter(|number| (least..=most).contains(number))
                    .ok_or_else(|| malformed(&format!("a number from {least} to {most}")))?
                    .into()
            }
            Form::Sequence => {
                let digits = text()
                    .ok()
                    .filter(|digits| digits.bytes().all(|byte| byte.is_ascii_digit()))
                    .ok_or_else(|| malformed("a whole number"))?;
                within(&digits, 16)?;
                digits.parse::<i64>().map_err(|_| malformed("a whole number"))?.into()
            }
            Form::ExceptionId => text()?
                .parse::<i32>()
                .ok()
                .filter(|code| self.profile.exceptions.contains(code))
                .ok_or_else(unlisted)?
                .into(),
            _ => {
                let text = self.spelled(field, text()?)?;
                if let Some(rule) = self.profile.rule(self.feed, field.name) {
                    holds(rule.pattern.as_ref().is_none_or(|pattern| pattern.fits(&text)), || {
                        malformed("as the state writes it")
                    })?;
                    holds(rule.codes.as_ref().is_none_or(|codes| codes.contains(&text)), unlisted)?;
                }
                text.into()
            }
        })
    }

    fn spelled(&mut self, field: &Field, text: String) -> Result<String, Flaw> {
        match field.form {
            Form::Text(longest) => within(&text, longest)?,
            Form::Modifier => within(&text, 2)?,
            Form::Cut(longest) => return Ok(self.cut(field, &text, longest)),
            Form::Memo => return Ok(self.cut(field, &text, self.profile.longest_memo)),
            Form::Name(longest) => {
                let name = self.cut(field, &text.replace('\u{2019}', "'"), longest);
                let is_accent = |c: char| ('\u{300}'..='\u{36f}').contains(&c);
                holds(
                    !name.is_empty()
                        && name
                            .chars()
                            .all(|c| c.is_alphabetic() || is_accent(c) || " .'-".contains(c)),
                    || malformed("letters, spaces and . ' -"),
                )?;
                return Ok(name);
            }
            Form::Key(longest) => {
                within(&text, longest)?;
                let may_join = field.name != "EmployeeIdentifier";
                holds(
                    !text.is_empty()
                        && text
                            .chars()
                            .all(|c| c.is_ascii_alphanumeric() || (may_join && "-_".contains(c))),
                    || malformed("letters and digits"),
                )?;
                if text.contains(['-', '_']) {
                    self.variant(field.name, "has characters other than letters and digits");
                }
            }
            Form::Digits(fewest, most) => {
                within(&text, most)?;
                holds(text.len() >= fewest && is_digits(&text, text.len()), || {
                    malformed(&if fewest == most {
                        format!("{most} digits")
                    } else {
                        format!("{fewest} to {most} digits")
                    })
                })?;
            }
            Form::Email(longest) => {
                within(&text, longest)?;
                let host = text
                    .split_once('@')
                    .filter(|(user, _)| !user.is_empty())
                    .and_then(|(_, host)| host.rsplit_once('.'));
                holds(
                    host.is_some_and(|(name, end)| !name.is_empty() && !end.is_empty())
                        && !text.contains(char::is_whitespace),
                    || malformed("an email address"),
                )?;
            }
            Form::Code(codes) => holds(codes.contains(&text.as_str()), unlisted)?,
            Form::Zone => holds(zones::named(&text).is_some(), unlisted)?,
            Form::ReasonCode => {
                within(&text, 4)?;
                holds(
                    self.profile.reasons.is_empty() || self.profile.reason(&text).is_some(),
                    unlisted,
                )?;
            }
            Form::TaskId => {
                within(&text, 4)?;
                let tasks = &self.profile.tasks;
                holds(
                    tasks.is_empty() || tasks.iter().any(|task| same_number(task, &text)),
                    unlisted,
                )?;
            }
            Form::Zip => return self.zip(field, text),
            Form::DateTime => return self.instant(field, &text),
            Form::Day => holds(
                text.len() == 10
                    && text.parse::<Date>().is_ok_and(|day| YEARS.contains(&day.year())),
                || malformed("a date as YYYY-MM-DD"),
            )?,
            Form::LocationType if text == "Home" || text == "Community" => {
                self.variant(field.name, "is a word, and not 1 or 2");
                return Ok(if text == "Home" { "1" } else { "2" }.into());
            }
            Form::LocationType => holds(text == "1" || text == "2", unlisted)?,
            _ => {}
        }
        Ok(text)
    }

    fn cut(&mut self, field: &Field, text: &str, longest: usize) -> String {
        if within(text, longest).is_err() {
            self.warnings.push(format!("The {} was cut to {longest} characters.", field.name));
        }
        text.chars().take(longest).collect()
    }

    fn zip(&mut self, field: &Field, text: String) -> Result<String, Flaw> {
        let (zip, plus_four) = text.split_once('-').unwrap_or((&text, "0000"));
        if is_digits(zip, 5) && is_digits(plus_four, 4) {
            self.variant(field.name, "is not nine bare digits");
            return Ok(format!("{zip}{plus_four}"));
        }
        within(&text, 9)?;
        holds(is_digits(&text, 9), || malformed("9 digits")).map(|()| text)
    }

    fn instant(&mut self, field: &Field, text: &str) -> Result<String, Flaw> {
        let read = chrono::DateTime::parse_from_rfc3339(text)
            .ok()
            .filter(|at| text.get(10..11) == Some("T") && YEARS.contains(&at.year()));
        let at = read
            .and_then(|at| at.to_utc().with_nanosecond(0))
            .ok_or_else(|| malformed("a UTC time as YYYY-MM-DDTHH:MM:SSZ"))?;
        if text.len() != 20 {
            self.variant(field.name, "has fractions of a second or an offset");
        }
        Ok(Instant(at).to_string())
    }

    fn client(&mut self, record: &Object) {
        let ids = record.get("ClientIdentifier").zip(record.get("ClientMedicaidID"));
        if self.profile.member_ids_match
            && ids.is_some_and(|(identifier, medicaid)| identifier != medicaid)
        {
            self.fail(
                "ClientMedicaidID",
                (Reason::IdMismatch, "must equal the ClientIdentifier".into()),
            );
        }
        if segments(record, "ClientAddress")
            .filter(|address| address["ClientAddressIsPrimary"] == true)
            .count()
            != 1
        {
            self.warnings
                .push("Not exactly one ClientAddress is primary, so the first was taken.".into());
        }
    }

    fn calls(&mut self, record: &Object) {
        let count = |assignment: &str| {
            segments(record, "Calls").filter(|call| call["CallAssignment"] == assignment).count()
        };
        if segments(record, "Calls").count() > 2 || count("Time In") > 1 || count("Time Out") > 1 {
            self.fail(
                "Calls",
                (
                    Reason::TooManyCalls,
                    "segment may have two calls at most, and one of each assignment".into(),
                ),
            );
        }
    }
}

pub(super) fn segments<'a>(
    record: &'a Object,
    name: &str,
) -> impl Iterator<Item = &'a Value> + use<'a> {
    record.get(name).and_then(Value::as_array).into_iter().flatten()
}
