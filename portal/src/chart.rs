//! Charts, as SVG. Places are in percent, so text keeps its size on any screen.

use almoner_warehouse::reports::screen::with_thousands;
use almoner_warehouse::reports::{Drawn, Point, Style};

use crate::prelude::*;
use crate::table;

/// The stylesheet has this many colors.
const COLORS: usize = 5;
const MOST_AXIS_LABELS: usize = 4;
const GRID_LINES: u8 = 4;

struct Plot<'a> {
    points: &'a [Point],
    labels: Vec<&'a str>,
    series: Vec<&'a str>,
    most: f64,
}

/// Only lengths on the page are figured with it.
fn size(point: &Point) -> f64 {
    point.value.parse::<f64>().unwrap_or(0.0).max(0.0)
}

fn distinct<'a>(names: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    let mut seen = std::collections::HashSet::new();
    names.filter(|name| seen.insert(*name)).collect()
}

fn percent(share: f64) -> String {
    format!("{:.2}%", share * 100.0)
}

pub fn draw(chart: &Drawn) -> Markup {
    let plot = Plot {
        points: &chart.points,
        labels: distinct(chart.points.iter().map(|point| point.label.as_str())),
        series: distinct(chart.points.iter().map(|point| point.series.as_str())),
        most: chart.points.iter().map(size).fold(f64::MIN_POSITIVE, f64::max),
    };
    html! {
        figure.card {
            figcaption { (chart.title) }
            @if plot.series.len() > 1 {
                ul.legend { @for name in &plot.series { li class=(plot.color(name)) { (name) } } }
            }
            @match chart.style {
                Style::Comparison => (plot.bars()),
                Style::Trend => (plot.lines(chart.title)),
            }
        }
    }
}

impl Plot<'_> {
    fn color(&self, series: &str) -> String {
        format!(
            "series-{}",
            self.series.iter().position(|name| *name == series).unwrap_or(0) % COLORS
        )
    }

    fn bars(&self) -> Markup {
        html! {
            dl.bars {
                @for label in &self.labels {
                    dt { (label) }
                    dd {
                        @for point in self.points.iter().filter(|point| point.label == *label) {
                            div class=(self.color(&point.series)) {
                                svg aria-hidden="true" { rect width=(percent(size(point) / self.most)) height="100%" rx="2" {} }
                                span { span.unseen { (point.series) ": " } (with_thousands(&point.value)) }
                            }
                        }
                    }
                }
            }
        }
    }

    /// A whole number, which is 1, 2 or 5 times a power of ten.
    fn grid_step(&self) -> f64 {
        let least = (self.most / f64::from(GRID_LINES)).max(1.0);
        let power = 10_f64.powf(least.log10().floor());
        [1.0, 2.0, 5.0]
            .into_iter()
            .map(|times| times * power)
            .find(|step| *step >= least)
            .unwrap_or(10.0 * power)
    }

    fn lines(&self, title: &str) -> Markup {
        let (step, count) = (self.grid_step(), self.labels.len());
        let top = (self.most / step).ceil().max(1.0);
        let x = |label: &str| {
            percent(
                0.2 + 0.72 * self.labels.iter().position(|name| *name == label).unwrap_or(0) as f64
                    / (count - 1) as f64,
            )
        };
        let y = |size: f64| percent(0.86 - 0.8 * size / (top * step));
        html! {
            svg.trend role="img" aria-label={ (title) ". The figures follow." } {
                @for level in (0..=top as u8).map(|line| f64::from(line) * step) {
                    line.grid x1="16%" x2="100%" y1=(y(level)) y2=(y(level)) {}
                    text x="14%" y=(y(level)) dy="0.35em" text-anchor="end" { (with_thousands(&format!("{level:.0}"))) }
                }
                @for label in self.labels.iter().step_by(count.div_ceil(MOST_AXIS_LABELS)) {
                    text.when x=(x(label)) y="97%" text-anchor="middle" { (label) }
                }
                @for name in &self.series {
                    @let points = Vec::from_iter(self.points.iter().filter(|point| point.series == *name));
                    g class=(self.color(name)) {
                        @for pair in points.windows(2) {
                            line x1=(x(&pair[0].label)) y1=(y(size(pair[0]))) x2=(x(&pair[1].label)) y2=(y(size(pair[1]))) {}
                        }
                        @for point in &points { circle cx=(x(&point.label)) cy=(y(size(point))) r="4" {} }
                    }
                }
            }
            details {
                summary { "Figures" }
                (table::listing(title, &["When", "What", "Figure"], html! {
                    @for point in self.points { tr { td { (point.label) } td { (point.series) } td { (with_thousands(&point.value)) } } }
                }))
            }
        }
    }
}
