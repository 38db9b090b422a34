//! What can be told from a row alone. Receiving and sending both ask it.

use almoner_core::prelude::{Date, Instant, Minutes};
use almoner_core::values::{is_digits, parse_scaled};
use chrono_tz::Tz;

use super::columns::Column::{self, *};
use super::columns::{COLUMNS, ENDS, Form};
use super::profile::Profile;
use super::response;
use super::row::{CallType, Kind, Row, readings};
use crate::received::{Judged, Reason, Rejection};

const LONGEST_VISIT: Minutes = Minutes(24 * 60);
const CLOCK_TOLERANCE: Minutes = Minutes(60);
const ADJUSTMENTS: [Column; 7] = [
    Deductible,
    Coinsurance,
    Copay,
    ContractedAdjustments,
    NotNecessary,
    NonCovered,
    BenefitExhausted,
];

pub(super) fn flaw(reason: Reason, column: Column, problem: &str) -> Rejection {
    Rejection::of(reason, column.name(), format!("{} {problem}", column.name()))
}

/// The one with the lowest code, and of those the first.
pub(super) fn first(flaws: Vec<Rejection>) -> Judged<()> {
    flaws.into_iter().min_by_key(|flaw| response::code(flaw.reason)).map_or(Ok(()), Err)
}

pub(super) fn of(row: &Row, profile: &Profile, zone: Tz, now: Instant) -> Vec<Rejection> {
    let mut flaws: Vec<_> = required(row, profile)
        .into_iter()
        .filter(|column| !row.has(*column))
        .min()
        .map(|column| flaw(Reason::Required, column, "is required"))
        .into_iter()
        .collect();
    if row.kind() == Kind::Void && !row.is(IsDeletion, "Y") {
        flaws.push(flaw(Reason::Required, IsDeletion, "is required to be Y on a void"));
    }
    flaws.extend(
        COLUMNS
            .into_iter()
            .filter(|column| row.has(*column))
            .filter_map(|column| cell(row, column, profile, zone)),
    );
    if row.is_unassigned() && row.has(VisitStart) {
        flaws.push(flaw(
            Reason::TempCaregiver,
            CaregiverCode,
            "cannot be TEMP on a visit that has started",
        ));
    }
    for pair @ [first, last] in
        [[ScheduleStart, ScheduleEnd], [VisitStart, VisitEnd], [EvvStart, EvvEnd]]
    {
        let [Some(start), Some(end)] = row.times(pair, zone) else { continue };
        if end <= start {
            flaws.push(flaw(Reason::TimeOrder, last, &format!("must be after {}", first.name())));
        } else if first != EvvStart && end.minutes_since(start) > LONGEST_VISIT {
            flaws.push(flaw(Reason::TooLongVisit, last, "is more than 24 hours after the start"));
        }
    }
    for (column, at) in
        [VisitStart, VisitEnd].into_iter().zip(row.times([VisitStart, VisitEnd], zone))
    {
        flaws.extend(
            (at > Some(now.plus(CLOCK_TOLERANCE)))
                .then(|| flaw(Reason::FutureVisit, column, "has not come yet")),
        );
    }
    let unexplained =
        [EditReason, EditAction].into_iter().find(|column| row.is_edited() && !row.has(*column));
    flaws.extend(unexplained.map(|column| {
        flaw(
            Reason::EditCodesRequired,
            column,
            "is required when a visit time is not the captured one",
        )
    }));
    if row[UnitsBilled].parse() == Ok(0) {
        flaws.push(Rejection::of(
            Reason::Units,
            UnitsBilled.name(),
            "Billed Units Cannot Be Less Than 1",
        ));
    }
    if !(0..2).all(|payer| adds_up(row, payer)) {
        flaws.push(flaw(
            Reason::Amounts,
            BilledAmount,
            "is not the sum of the other payer's adjustments, with or without what it paid",
        ));
    }
    flaws
}

fn required(row: &Row, profile: &Profile) -> Vec<Column> {
    let (kind, mut columns) = (
        row.kind(),
        vec![TaxId, PayerId, CaregiverCode, ScheduleId, ProcedureCode, ScheduleStart, ScheduleEnd],
    );
    let caregiver = [CaregiverFirstName, CaregiverLastName, CaregiverSsn];
    let rules: [(bool, &[Column]); 12] = [
        (profile.needs_medicaid_number || !row.has(MemberId), &[MedicaidNumber]),
        (
            row.is_worked() || (kind == Kind::Deletion && profile.needs_caregiver_to_delete),
            &caregiver,
        ),
        (row.is_worked(), &[InAddress1, OutAddress1]),
        (row.is_worked() && !row.is_legacy, &[InCallType, OutCallType]),
        (row.has(VisitEnd) || row.has(EvvStart) || row.has(EvvEnd), &[VisitStart]),
        (row.has(EvvEnd), &[VisitEnd]),
        (kind == Kind::Billed, &[InvoiceNumber, VisitStart, VisitEnd]),
        (row.has(SubmissionType), &[BilledAmount, UnitsBilled, BilledRate]),
        (row.is(SubmissionType, "Adjustment") || kind == Kind::Void, &[TrnNumber]),
        (
            row.is(SecondaryBilling, "Y"),
            &[
                OtherSubscriberId,
                PrimaryPayerId,
                PrimaryPayerName,
                Relationship,
                PolicyNumber,
                PlanType,
                PaidAmount,
                PaidDate,
                FilingCode,
            ],
        ),
        (row.list(PrimaryPayerId).count() > 1, &[SecondPayerAmount]),
        (kind == Kind::Missed, &[MissedReason, MissedAction]),
    ];
    columns
        .extend(rules.into_iter().filter(|(applies, _)| *applies).flat_map(|(_, columns)| columns));
    if row.is_worked() {
        columns.extend(
            profile
                .required
                .iter()
                .filter(|column| !(row.is_legacy && [InPlace, OutPlace].contains(column))),
        );
    }
    columns.extend(
        ENDS.iter()
            .filter(|end| row.has(end.visit_time) && row.call_type(end) == Some(CallType::Mobile))
            .flat_map(|end| [end.latitude, end.longitude]),
    );
    columns
}

fn cell(row: &Row, column: Column, profile: &Profile, zone: Tz) -> Option<Rejection> {
    let values: Vec<_> = if column.is_per_payer() || column == Duties {
        row.list(column).collect()
    } else {
        vec![row[column].as_str()]
    };
    let listed = match column {
        ProcedureCode => &profile.services[..],
        Duties => &profile.duties,
        EditReason => &profile.edit_reasons,
        EditAction => &profile.edit_actions,
        MissedReason => &profile.missed_reasons,
        MissedAction => &profile.missed_actions,
        ConditionCode => &profile.condition_codes,
        _ => &[],
    };
    let is_allowed = |value: &&str| match column.form() {
        Form::Words(words) => words.iter().any(|word| word.eq_ignore_ascii_case(value)),
        // A star marks a duty that was refused.
        _ => listed.is_empty() || listed.iter().any(|code| code == value.trim_start_matches('*')),
    };
    if let Some(advice) = values.iter().find_map(|value| misshapen(value, column.form(), zone)) {
        Some(flaw(Reason::Format, column, &format!("must be {advice}")))
    } else if column.is_per_payer() && values.len() > 2 {
        Some(flaw(Reason::Format, column, "may have two values at most"))
    } else if row[column].chars().count() > column.longest() {
        Some(flaw(
            Reason::TooLong,
            column,
            &format!("may have {} characters at most", column.longest()),
        ))
    } else {
        (!values.iter().all(is_allowed))
            .then(|| flaw(Reason::BadCode, column, "is not one of the codes allowed"))
    }
}

/// How a value should have been written, unless it was.
fn misshapen(text: &str, form: Form, zone: Tz) -> Option<&'static str> {
    let in_groups = |lengths: &[usize], mark: char| {
        text.split(mark).count() == lengths.len()
            && text.split(mark).zip(lengths).all(|(group, length)| is_digits(group, *length))
    };
    let is_diagnosis = |code: &str| {
        (3..=8).contains(&code.len())
            && code.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'.')
    };
    let (fits, advice) = match form {
        Form::Text | Form::Words(_) => return None,
        Form::Digits => (is_digits(text, text.len()), "digits"),
        Form::Alphanumeric => {
            (text.bytes().all(|byte| byte.is_ascii_alphanumeric()), "letters and digits")
        }
        Form::State => {
            (text.len() == 2 && text.bytes().all(|byte| byte.is_ascii_alphabetic()), "two letters")
        }
        Form::Zip => (is_digits(text, 5) || is_digits(text, 9), "5 or 9 digits"),
        Form::Phone => (is_digits(text, 10), "10 digits"),
        Form::Ssn => (is_digits(text, 9) || in_groups(&[3, 2, 4], '-'), "written ###-##-####"),
        Form::Day => {
            (in_groups(&[4, 2, 2], '-') && text.parse::<Date>().is_ok(), "a date as YYYY-MM-DD")
        }
        Form::Time => (
            readings(text, zone).is_some(),
            "a time as YYYY-MM-DD HH:MM that exists in the agency's time zone",
        ),
        Form::Duration => (in_groups(&[2, 2], ':') && &text[3..] < "60", "written HH:MM"),
        Form::Money => (
            parse_scaled(text, 2).is_some_and(|cents| cents >= 0),
            "a number with two decimals at most, and no symbols",
        ),
        Form::DiagnosisList => (
            text.split('|').count() <= 26 && text.split('|').map(str::trim).all(is_diagnosis),
            "up to 26 codes of 3 to 8 characters, with | between",
        ),
        Form::Degrees(most) => (
            text.parse::<f64>().is_ok_and(|degrees| degrees.abs() <= most),
            "decimal degrees within range",
        ),
    };
    (!fits).then_some(advice)
}

/// The guide does not say whether the paid amount counts, so either sum passes.
fn adds_up(row: &Row, payer: usize) -> bool {
    let amount = |column: Column, payer| {
        parse_scaled(row[column].split('|').nth(payer)?.trim(), 2).map(i128::from)
    };
    let given: Vec<_> =
        ADJUSTMENTS.into_iter().filter_map(|column| amount(column, payer)).collect();
    let (sum, billed) = (given.iter().sum::<i128>(), amount(BilledAmount, 0));
    given.is_empty()
        || billed == Some(sum)
        || billed == amount(PaidAmount, payer).map(|paid| sum + paid)
}

pub(super) fn warnings(row: &Row, zone: Tz) -> Vec<String> {
    let unnumbered = ENDS
        .iter()
        .filter(|end| row.call_type(end) == Some(CallType::Telephony) && !row.has(end.phone));
    let mut warnings: Vec<_> = unnumbered
        .map(|end| format!("{} is blank on a telephone call.", end.phone.name()))
        .collect();
    if let [Some(start), Some(end)] = row.times([VisitStart, VisitEnd], zone)
        && start.date_in(zone) < end.plus_seconds(-1).date_in(zone)
    {
        warnings.push(
            "The visit runs past midnight; the guide asks for a Schedule ID for each day.".into(),
        );
    }
    warnings
}
