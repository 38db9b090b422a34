//! What keeps an assessment from being saved, and what keeps it from being approved.

use almoner_core::prelude::*;
use strum::VariantArray;

use super::{Function, Hours, Needs, ParamedicalOrder, Service, ServiceLine};
use crate::case_management::policy::{ADULT_SERVICES, RANKS, SERVICE_FUNCTION};

const INDEPENDENT: i32 = 1;
const PARAMEDICAL: i32 = 6;
const LARGEST_COUNT: i32 = 50;

/// Whether the findings are complete, and allow these hours.
pub fn check(
    policy: &Policy,
    day: Date,
    (needs, hours): (&Needs, &Hours),
    is_minor: bool,
) -> Result<()> {
    let mut problems = Problems::default();
    for function in Function::VARIANTS {
        let allowed = policy.entry(&RANKS, &function.to_string(), day)?.value.0;
        if !needs.rank(*function).is_some_and(|rank| allowed.contains(&rank)) {
            problems.add(
                ErrorCode::RankInvalid,
                "needs.ranks",
                format!("rank {function} as one of {allowed:?}"),
            );
        }
    }
    let for_adults = policy.get(&ADULT_SERVICES, day)?.value.0;
    for (index, (line, time)) in needs.lines.iter().zip(&hours.lines).enumerate() {
        let (service, field) = (line.service, format!("needs.lines.{index}"));
        let function =
            policy.find(&SERVICE_FUNCTION, &service.to_string(), day)?.map(|row| row.value);
        match function.and_then(|function| Some((function, needs.rank(function)?))) {
            Some((function, INDEPENDENT)) => problems.add(ErrorCode::RankOne, &field, format!("{function} is ranked 1, so {service} is not needed; remove it or change the rank")),
            Some((function, PARAMEDICAL)) => problems.add(ErrorCode::RankOne, &field, format!("{function} is ranked 6; put the time for {service} under PARAMEDICAL")),
            _ => {}
        }
        if is_minor && for_adults.contains(&service) {
            problems.add(
                ErrorCode::MinorService,
                &field,
                format!("a minor cannot have {service}; remove it"),
            );
        }
        if let Some(usual) =
            time.guideline.filter(|_| time.is_exception && line.justification.is_none())
        {
            let message = format!(
                "{service} is outside its guideline of {} to {}; say why",
                usual.low_minutes, usual.high_minutes
            );
            problems.add(
                ErrorCode::JustificationRequired,
                &format!("{field}.justification"),
                message,
            );
        }
        if line.days(day).last < day {
            problems
                .invalid(&field, format!("{service} ends before the assessment starts; remove it"));
        }
    }
    if needs.advance_pay && (!hours.is_severe || needs.county_minutes().is_positive()) {
        let message = "advance pay is for someone severely impaired whose hours all go to individual providers";
        problems.add(ErrorCode::AdvanceNotAllowed, "needs.advancePay", message);
    }
    problems.finish()
}

impl Needs {
    /// Refuses what makes no sense even in a draft. A one-time service is pinned to its month.
    pub fn tidied(mut self, starts_on: Date, today: Date) -> Result<Self> {
        if self.ranks.len().max(self.lines.len()).max(self.home.housemates.len())
            > LARGEST_COUNT as usize
        {
            return Err(refuse(
                ErrorCode::LimitExceeded,
                "needs",
                format!("a list holds at most {LARGEST_COUNT} items"),
            ));
        }
        let mut problems = Problems::default();
        self.ranks.sort_by_key(|ranked| ranked.function);
        for pair in self.ranks.windows(2).filter(|pair| pair[0].function == pair[1].function) {
            problems.add(
                ErrorCode::RankInvalid,
                "needs.ranks",
                format!("{} is ranked twice; keep one", pair[0].function),
            );
        }
        let services: Vec<_> = self.lines.iter().map(|line| line.service).collect();
        for (index, line) in self.lines.iter_mut().enumerate() {
            let field = format!("needs.lines.{index}");
            if services[..index].contains(&line.service) {
                problems.invalid(&field, format!("{} is listed twice; keep one", line.service));
            }
            line.tidy(&field, starts_on, &mut problems);
        }
        if let Some(rooms) = self.home.rooms
            && !((1..=LARGEST_COUNT).contains(&rooms.all)
                && (0..=rooms.all).contains(&rooms.sole)
                && (0..=rooms.all - rooms.sole).contains(&rooms.common))
        {
            problems.invalid(
                "needs.home.rooms",
                format!(
                    "a home has 1 to {LARGEST_COUNT} rooms, the sole and common ones among them"
                ),
            );
        }
        if self.home.housemates.iter().any(|housemate| housemate.birth_date > today) {
            problems.invalid("needs.home.housemates", "a birth date is in the future; correct it");
        }
        self.paramedical_order = self
            .paramedical_order
            .map(|order| order.tidied("needs.paramedicalOrder", today, &mut problems));
        problems.finish().map(|()| self)
    }
}

impl ServiceLine {
    fn tidy(&mut self, field: &str, assessed_from: Date, problems: &mut Problems) {
        let (service, part) = (self.service, |name: &str| format!("{field}.{name}"));
        self.justification =
            problems.optional_note(&part("justification"), self.justification.as_deref());
        if service == Service::ProtectiveSupervision {
            if (self.need_minutes + self.refused_minutes).is_positive() {
                problems.invalid(&part("needMinutes"), "supervision is round the clock, less other help; leave out its need and refusal");
            }
        } else if !self.need_minutes.is_positive() {
            problems.add(
                ErrorCode::Required,
                &part("needMinutes"),
                format!("give the time that {service} takes, or remove it"),
            );
        }
        if self.days_per_week.is_some_and(|days| !(1..=7).contains(&days) || !service.is_weekly()) {
            problems.invalid(&part("daysPerWeek"), "give 1 to 7, and only for a weekly service");
        }
        match self.shared_by {
            Some(2..) if service.is_personal_care() => {
                problems.invalid(&part("sharedBy"), "personal care is never shared; leave this out")
            }
            None | Some(1..=LARGEST_COUNT) => {}
            Some(_) => problems.invalid(&part("sharedBy"), format!("give 1 to {LARGEST_COUNT}")),
        }
        if service.is_one_time() {
            let month = self.days(assessed_from);
            if self.ends_on.is_some_and(|day| !month.contains(day)) {
                problems.invalid(
                    &part("endsOn"),
                    format!("{service} is one total for one month; leave this out"),
                );
            }
            (self.starts_on, self.ends_on) = (Some(month.first), Some(month.last));
        } else if service == Service::Teaching && self.ends_on.is_none() {
            problems.add(
                ErrorCode::Required,
                &part("endsOn"),
                "teaching is time-limited; give its last day",
            );
        } else if self.starts_on.zip(self.ends_on).is_some_and(|(first, last)| last < first) {
            problems.invalid(&part("endsOn"), "the end is before the start; correct one of them");
        }
    }
}

impl ParamedicalOrder {
    pub(crate) fn tidied(self, field: &str, today: Date, problems: &mut Problems) -> Self {
        if self.signed_on > today {
            problems.add(
                ErrorCode::FutureTime,
                &format!("{field}.signedOn"),
                format!("{} has not come yet; correct it", self.signed_on),
            );
        }
        if self.expires_on.is_some_and(|last| last < self.signed_on) {
            problems.invalid(
                &format!("{field}.expiresOn"),
                "it expires before it was signed; correct one of the dates",
            );
        }
        Self { signed_by: problems.text(&format!("{field}.signedBy"), &self.signed_by), ..self }
    }
}
