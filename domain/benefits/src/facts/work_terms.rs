//! What is recorded only of a job, and only of an activity.

use almoner_core::prelude::*;
use almoner_core::values::Hours;

use super::work::normal;
use super::{Known, Work, WorkKind};
use crate::policy::{EMPLOYMENT_CATEGORY, WTW_ACTIVITY_GROUP};

const HOURS_IN_A_WEEK: Hours = Hours(16_800);

code_enum! {
    /// A kind of Welfare-to-Work activity, as Cal-OAR counts them.
    pub enum ActivityGroup {
        /// Orientation, which is not a work activity.
        Orientation,
        /// Education or training.
        Education,
        /// Any other work activity.
        Other,
    }
}

impl Work {
    /// By today's mapping, whenever it took place. None if it is not Welfare-to-Work.
    pub fn activity_group(&self, policy: &Policy, today: Date) -> Result<Option<ActivityGroup>> {
        if self.kind != WorkKind::Wtw {
            return Ok(None);
        }
        let mapped = policy.find(&WTW_ACTIVITY_GROUP, &self.type_code, today)?;
        Ok(Some(mapped.map_or(ActivityGroup::Other, |row| row.value)))
    }
}

/// Refuses a code that has no row in its policy table.
fn listed(known: &Known<'_>, table: &str, code: &str, field: &str) -> Result<()> {
    let rows = known.policy.rows(table);
    let in_force = rows.filter(|row| Days::new(row.starts_on, row.ends_on).contains(known.today));
    let codes: Vec<_> = in_force.map(|row| normal(&row.key)).collect();
    match codes.iter().any(|listed| listed == code) {
        true => Ok(()),
        false => {
            let message = format!(
                "use one of {}, or add {code} to the {table} policy table",
                codes.join(", ")
            );
            Err(refuse(ErrorCode::InvalidInput, field, message))
        }
    }
}

pub(super) fn check(work: &Work, known: &Known<'_>, problems: &mut Problems) -> Result<()> {
    let of_a_job = [
        ("createdOn", work.created_on.is_some()),
        ("category", work.category.is_some()),
        ("occupation", work.occupation.is_some()),
        ("hourlyWage", work.hourly_wage.is_some()),
        ("isCountable", work.is_countable),
    ];
    let of_an_activity = [
        ("firstAttendedOn", work.first_attended_on.is_some()),
        ("isCompleted", work.is_completed),
        ("jobReference", work.job_reference.is_some()),
    ];
    let (others, owner) = match work.kind {
        WorkKind::Employment => (of_an_activity.as_slice(), "an activity"),
        _ => (of_a_job.as_slice(), "a job"),
    };
    for (field, _) in others.iter().filter(|(_, is_given)| *is_given) {
        problems.invalid(field, format!("only {owner} has this; leave it out"));
    }

    problems.keep(known.has_come(work.created_on, "createdOn"))?;
    problems.keep(known.has_come(work.first_attended_on, "firstAttendedOn"))?;
    if work.kind == WorkKind::Wtw {
        problems.keep(listed(known, WTW_ACTIVITY_GROUP.name, &work.type_code, "typeCode"))?;
    }
    if let Some(category) = &work.category {
        problems.keep(listed(known, EMPLOYMENT_CATEGORY.name, category, "category"))?;
    }
    if work.hourly_wage.is_some_and(|wage| wage < Cents::ZERO) {
        problems.invalid("hourlyWage", "give an amount that is not below zero");
    }
    if work.weekly_hours.is_some_and(|hours| hours > HOURS_IN_A_WEEK) {
        problems
            .invalid("weeklyHours", format!("a week has {HOURS_IN_A_WEEK} hours; correct this"));
    }
    if work.first_attended_on.is_some_and(|day| day > work.dates().last) {
        problems.invalid("firstAttendedOn", "this is after its end; correct one of them");
    }
    if work.is_completed && work.ends_on.is_none() {
        problems.add(ErrorCode::Required, "endsOn", "a completed activity needs its last day");
    }
    Ok(())
}

/// An activity's link always leads to a job.
pub(super) fn check_links(work: &Work, others: &[Work]) -> Result<()> {
    let mut others = others.iter().filter(|other| other.reference != work.reference);
    if work.kind != WorkKind::Employment
        && others.clone().any(|other| other.job_reference.as_ref() == Some(&work.reference))
    {
        let message = "an activity is linked to this job; unlink it first";
        return Err(refuse(ErrorCode::InvalidTransition, "kind", message));
    }
    match &work.job_reference {
        Some(job)
            if !others
                .any(|other| other.reference == *job && other.kind == WorkKind::Employment) =>
        {
            let message = format!("the client has no job {job}; record it first");
            Err(refuse(ErrorCode::NotFound, "jobReference", message))
        }
        _ => Ok(()),
    }
}
