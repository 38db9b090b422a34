//! The fields of a report's form, made from its parameters.

use almoner_core::organizations::{Organization, OrganizationKind};
use almoner_core::prelude::Condition;
use almoner_warehouse::reports::{Parameter, ParameterType};

use crate::frame::words;
use crate::prelude::*;

/// Up to this many counties are offered without being asked for.
const COUNTIES_SHOWN: usize = 6;

/// A parameter's field. The prefix keeps it apart from the form's own.
pub fn name(parameter: &str) -> String {
    format!("p.{parameter}")
}

pub fn arguments(visit: &Visit, report: &Report) -> Vec<Argument> {
    let given = |parameter: &Parameter| {
        let value = Vec::from_iter(visit.all(&name(parameter.name)).map(str::trim)).join(",");
        (!value.is_empty()).then(|| Argument::new(parameter.name, value))
    };
    report.parameters.iter().filter_map(given).collect()
}

pub fn format(visit: &Visit) -> Result<Format> {
    Ok(visit.parsed("format")?.unwrap_or(Format::Xlsx))
}

pub fn format_name(format: Format) -> &'static str {
    match format {
        Format::Xlsx => "Excel",
        Format::Csv => "CSV",
        Format::Pdf => "PDF",
        Format::Json => "JSON",
        Format::Parquet => "Parquet",
    }
}

/// A label, a hint and a list to choose from, which keeps what was chosen.
pub fn select(
    visit: &Visit,
    (name, label, hint): (&str, &str, &str),
    options: impl IntoIterator<Item = (String, String)>,
) -> Markup {
    html! {
        label for=(name) { (label) }
        p.hint id={ (name) "-hint" } { (hint) }
        select id=(name) name=(name) aria-describedby={ (name) "-hint" } {
            @for (value, text) in options {
                option value=(value) selected[visit.typed(name).eq_ignore_ascii_case(&value)] { (text) }
            }
        }
    }
}

pub fn formats(visit: &Visit, hint: &str) -> Markup {
    let formats = [Format::Xlsx]
        .into_iter()
        .chain(Format::VARIANTS.iter().copied().filter(|format| *format != Format::Xlsx));
    select(
        visit,
        ("format", "File format", hint),
        formats.map(|format| (format.to_string(), format_name(format).into())),
    )
}

pub async fn fields(
    visit: &Visit,
    report: &Report,
    is_wanted: fn(&Parameter) -> bool,
) -> Result<Markup> {
    let counties = counties(visit, report).await?;
    Ok(html! {
        @for parameter in report.parameters.iter().filter(|parameter| is_wanted(parameter)) {
            @match parameter.kind {
                ParameterType::County => (county_boxes(visit, parameter, &counties)),
                _ => (field(visit, parameter)),
            }
        }
    })
}

fn field(visit: &Visit, parameter: &Parameter) -> Markup {
    let name = name(parameter.name);
    let label = format!(
        "{}{}",
        label(parameter.name),
        if parameter.is_required { "" } else { " (optional)" }
    );
    let (kind, has_example) = match parameter.kind {
        ParameterType::Choice => {
            let choices =
                parameter.choices.iter().map(|choice| ((*choice).to_owned(), words(choice)));
            let none = (!parameter.is_required).then(|| (String::new(), "Not set".to_owned()));
            return select(
                visit,
                (&name, &label, parameter.description),
                none.into_iter().chain(choices),
            );
        }
        ParameterType::Date => ("date", false),
        ParameterType::Number => ("number", false),
        ParameterType::Month | ParameterType::PayPeriod | ParameterType::FiscalQuarter => {
            ("text", true)
        }
        ParameterType::County | ParameterType::Text => ("text", false),
    };
    let is_number = parameter.kind == ParameterType::Number;
    html! {
        label for=(name) { (label) }
        p.hint id={ (name) "-hint" } {
            (parameter.description)
            @if has_example { " Write it like " (parameter.example) "." }
        }
        input id=(name) name=(name) type=(kind) value=(visit.typed(&name)) required[parameter.is_required]
            min=[is_number.then_some(1)] max=[is_number.then_some(parameter.largest)] aria-describedby={ (name) "-hint" };
    }
}

pub fn label(parameter: &str) -> String {
    let word = |word: &str| {
        if ["id", "npi", "api", "cds"].contains(&word.to_lowercase().as_str()) {
            word.to_uppercase()
        } else {
            word.into()
        }
    };
    Vec::from_iter(words(parameter).split(' ').map(word)).join(" ")
}

/// Those of which the viewer sees any part.
async fn counties(visit: &Visit, report: &Report) -> Result<Vec<Organization>> {
    use almoner_core::organizations::Column;
    let (reach, db) = (report.reach_of(&visit.actor), visit.app().db());
    let all = almoner_core::organizations::Counties::load(db).await?;
    let places = visit.actor.scope(Permission::RunReports).select::<Organization>();
    let kinds = Condition::all()
        .add(Column::Kind.is_in([OrganizationKind::County, OrganizationKind::Office]));
    let places = places.filter(kinds).filter(reach.condition(Column::Id)).all(db).await?;
    let mut counties: Vec<_> =
        places.iter().filter_map(|place| all.of(place.id).cloned()).collect();
    counties.sort_by(|a, b| a.name.cmp(&b.name));
    counties.dedup();
    Ok(counties)
}

/// Someone with one county has nothing to choose.
fn county_boxes(visit: &Visit, parameter: &Parameter, counties: &[Organization]) -> Markup {
    let name = name(parameter.name);
    let chosen: Vec<_> = visit.all(&name).flat_map(|list| list.split(',')).map(str::trim).collect();
    html! {
        @if counties.len() > 1 {
            details.counties open[counties.len() <= COUNTIES_SHOWN || !chosen.is_empty()] {
                summary { "Counties (optional)" }
                fieldset {
                    legend.hint { "With none checked, it covers everything in your scope." }
                    @for county in counties {
                        label.check { input type="checkbox" name=(name) value=(county.name) checked[chosen.contains(&county.name.as_str())]; (county.name) }
                    }
                }
            }
        }
    }
}
