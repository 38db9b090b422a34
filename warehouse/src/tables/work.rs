//! Clients' jobs and activities.

use std::future::ready;

use almoner_benefits::et::{self, EtComponent};
use almoner_benefits::facts::{ActivityGroup, Fact, Work, WorkHours};
use almoner_benefits::policy::EMPLOYMENT_CATEGORY;
use almoner_core::prelude::Result;
use futures::FutureExt;

use super::benefits::facts;
use super::builder::{code, derived};
use super::{Source, Table};

/// A record with what today's code tables say of it.
struct Classed {
    work: Work,
    component: Option<EtComponent>,
    group: Option<ActivityGroup>,
    category: Option<String>,
}

fn classed(Source { policy, today, .. }: &Source, work: Work) -> Result<Classed> {
    let label = |code: &String| policy.find(&EMPLOYMENT_CATEGORY, code, *today);
    let label = work.category.as_ref().map(label).transpose()?.flatten();
    Ok(Classed {
        component: et::component(policy, &work, *today)?,
        group: work.activity_group(policy, *today)?,
        category: label.map(|row| row.value).or(work.category.clone()),
        work,
    })
}

pub(super) fn tables() -> Vec<Table> {
    let tables = [
        derived("work", "One row per job or activity.", |source, rows: Vec<Work>| {
            let current = rows.into_iter().filter(Work::is_current);
            ready(current.map(|work| classed(source, work)).collect::<Result<Vec<_>>>()).boxed()
        })
        .column("person_id", "The client.", |c| c.work.person_id.0)
        .column("reference", "The county's name or number for it, unique for the client.", |c| {
            c.work.reference.clone()
        })
        .column("kind", "EMPLOYMENT, CFET, WTW, WPR, GROW or NON_SCHEDULED.", |c| {
            c.work.kind.to_string()
        })
        .column("type_code", "The employment type or service type.", |c| c.work.type_code.clone())
        .column("et_component", "Its Employment and Training component, if it is one.", |c| {
            code(c.component)
        })
        .column("activity_group", "For Welfare-to-Work: ORIENTATION, EDUCATION or OTHER.", |c| {
            code(c.group)
        })
        .column("starts_on", "The day of hire, or the scheduled start.", |c| c.work.starts_on)
        .column("ends_on", "The last day, or null if there is none.", |c| c.work.ends_on)
        .column("weekly_hours", "A job's usual hours, or an activity's scheduled ones.", |c| {
            c.work.weekly_hours
        })
        .column("created_on", "The day that a job was first entered.", |c| c.work.created_on)
        .column("hourly_wage", "A job's wage.", |c| c.work.hourly_wage)
        .column("category", "A job's category.", |c| c.work.category.clone())
        .column("category_label", "That category's label.", |c| c.category.clone())
        .column("is_countable", "Whether a job is marked as countable.", |c| c.work.is_countable)
        .column("first_attended_on", "The day that an activity was first attended.", |c| {
            c.work.first_attended_on
        })
        .column("is_completed", "Whether an activity was completed.", |c| c.work.is_completed)
        .column("job_reference", "The job that an activity goes with.", |c| {
            c.work.job_reference.clone()
        })
        .seen_through("program_persons", "person_id"),
        facts::<Work>(
            "work_details",
            "One row per job or activity, with what could identify the client.",
        )
        .column("reference", "The job or activity.", |w| w.reference.clone())
        .column("provider", "The employer or provider.", |w| w.provider.clone())
        .column("occupation", "A job's occupation.", |w| w.occupation.clone())
        .seen_through("program_persons", "person_id")
        .into_restricted(),
        facts::<WorkHours>(
            "work_hours",
            "One row per job or activity and month for which hours were entered. Zero is an entry.",
        )
        .column("reference", "The job or activity.", |h| h.reference.clone())
        .column("month", "The month's first day.", |h| h.month)
        .column("total", "The hours entered.", |h| h.total)
        .column("use_income", "Whether the hours come from self-employment income.", |h| {
            h.use_income
        })
        .by_month(|h| h.month)
        .seen_through("program_persons", "person_id"),
    ];
    tables.map(Table::into_benefits).into()
}
