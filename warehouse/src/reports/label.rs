//! What a run's file is called, who may have it, and what it says of itself.

use almoner_core::access::Reach;
use almoner_core::exports::{Clearance, Label};
use almoner_core::organizations::{Counties, Organization, OrganizationKind};
use almoner_core::prelude::*;

use super::runner::Order;
use super::{Report, ReportRun};
use crate::policy::REPORT_BRAND;
use crate::snapshots::Snapshot;

/// So that a long list of counties still makes a usable name.
const LONGEST_PART: usize = 60;
const LONGEST_LINE: usize = 110;

fn in_a_name(text: &str) -> String {
    text.chars()
        .map(|c| if c.is_ascii_alphanumeric() { c } else { '-' })
        .take(LONGEST_PART)
        .collect()
}

pub(super) fn label(run: &ReportRun, policy: &Policy, today: Date) -> Result<Label> {
    let report = Report::find(&run.report)?;
    let mut name = match report.state_file {
        Some(file) => file.name(file.first_month_of(&run.parameters)?, policy, today)?,
        None => {
            let values = run
                .period()
                .filter(|argument| argument.name != super::small_cells::PARAMETER.name)
                .chain(run.parameters.iter().filter(|argument| argument.is_county()))
                .map(|argument| in_a_name(&argument.value));
            // An EVV report's third argument may be a Medicaid ID.
            let most = if report.evv.is_some() { 2 } else { 3 };
            [run.report.clone()].into_iter().chain(values.take(most)).collect::<Vec<_>>().join("_")
        }
    };
    // These formats have no room for notes.
    let is_plain = report.layout_notice.is_none() && run.layout_version == report.layout_version;
    if !run.format.is_for_reading() && !is_plain {
        name = format!("{name}.{}", in_a_name(&run.layout_version));
    }
    if run.parameters.iter().any(|argument| argument.name == super::small_cells::PARAMETER.name) {
        name = format!("{name}.public");
    }
    let restricted = Some(run.view.restricted.clone()).filter(|reach| !reach.is_empty());
    Ok(Label {
        organization_id: run.organization_id,
        file_name: format!("{name}.{}", run.format.extension()),
        media_type: run.format.media_type(),
        clearances: (report.needed())
            .map(|permission| Clearance { permission, reach: run.view.open.clone() })
            .chain(
                restricted.map(|reach| Clearance { permission: Permission::ReadRestricted, reach }),
            )
            .collect(),
    })
}

/// The lines beneath the title.
pub(super) fn notes(
    run: &ReportRun,
    order: &Order,
    snapshot: &Snapshot,
    counties: &Counties,
) -> Vec<String> {
    let local = |at: Instant| at.0.with_timezone(&order.zone).format("%m/%d/%Y %H:%M %Z");
    let told = [format!("County: {}", covered(&run.view.open, counties))]
        .into_iter()
        .chain(order.bound.told());
    let mut notes: Vec<String> = Vec::new();
    for item in told.filter(|_| order.report.header.is_none()) {
        match notes.last_mut().filter(|line| line.len() + item.len() < LONGEST_LINE) {
            Some(line) => *line = format!("{line}     {item}"),
            None => notes.push(item),
        }
    }
    notes.push(format!(
        "Data as of {}. Run by {} at {}. Layout {}.",
        local(snapshot.as_of),
        run.run_by,
        local(run.run_at),
        run.layout_version
    ));
    notes.extend(order.bound.notes.iter().cloned());
    notes.extend(match &order.layout {
        Some(layout) => Some(format!(
            "That layout was loaded by {} at {}.",
            layout.loaded_by,
            local(layout.loaded_at)
        )),
        None => order.report.layout_notice.map(String::from),
    });
    if run.view.restricted != run.view.open && order.report.sql.contains("_details") {
        notes.push("Names are blank where the person who ran this may not see them.".into());
    }
    notes
}

/// The county's own name for its reports, or else the installation's.
pub(super) fn brand(
    policy: &Policy,
    reach: &Reach,
    counties: &Counties,
    day: Date,
) -> Result<Option<String>> {
    let mut codes = Vec::new();
    if let Reach::Organizations(ids) = reach {
        codes = Document::set(
            ids.iter().filter_map(|id| Some(counties.of(*id)?.code.as_str())).collect(),
        )
        .0;
    }
    let own = match codes[..] {
        [code] => policy.find(&REPORT_BRAND, code, day)?,
        _ => None,
    };
    Ok(own.or(policy.find(&REPORT_BRAND, "", day)?).map(|brand| brand.value))
}

pub(super) fn covered(reach: &Reach, counties: &Counties) -> String {
    let name = |top: &Organization| match (top.kind, counties.of(top.id)) {
        (OrganizationKind::Office, Some(county)) => format!("{} ({} only)", county.name, top.name),
        _ => top.name.clone(),
    };
    match reach {
        Reach::Statewide => "all".into(),
        Reach::Organizations(ids) => {
            let names: Vec<_> = counties.tops_of(ids).into_iter().map(name).collect();
            if names.is_empty() { "none".into() } else { names.join(", ") }
        }
    }
}
