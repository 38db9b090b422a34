//! What surrounds every page, and the small parts that several share.

use almoner_core::prelude::Instant;
use axum::http::StatusCode;
use axum::response::Html;
use maud::DOCTYPE;

use crate::prelude::*;

#[derive(Clone, Copy, PartialEq)]
pub enum Section {
    Due,
    Reports,
    Runs,
    Schedules,
    Sql,
    None,
}

const MENU: [(Section, &str, &str, Permission); 5] = [
    (Section::Due, "/portal", "Due", Permission::RunReports),
    (Section::Reports, "/portal/reports", "Reports", Permission::RunReports),
    (Section::Runs, "/portal/runs", "Past runs", Permission::RunReports),
    (Section::Schedules, "/portal/schedules", "Schedules", Permission::ScheduleReports),
    (Section::Sql, "/portal/sql", "SQL", Permission::RunSql),
];

impl Visit {
    pub fn page(&self, section: Section, title: &str, body: Markup) -> Response {
        let page = html! {
            (DOCTYPE)
            html lang="en" {
                head {
                    meta charset="utf-8";
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    title { (title) " | Almoner" }
                    link rel="stylesheet" href="/portal/portal.css";
                    link rel="icon" href="/portal/icon.svg";
                }
                body {
                    header {
                        a.skip href="#main" { "Skip to the content" }
                        .masthead {
                            a.brand href="/portal" {
                                img src="/portal/icon.svg" alt="" width="32" height="32";
                                span { strong { (self.brand.as_deref().unwrap_or("Almoner")) } " Report portal" }
                            }
                            @if self.actor.signed_in().is_ok() { (self.menu(section)) }
                        }
                    }
                    main #main tabindex="-1" {
                        h1 { (title) }
                        (body)
                    }
                    footer { "These records are confidential. What you view, run and download is recorded." }
                }
            }
        };
        Html(page.into_string()).into_response()
    }

    /// A page whose form may have been refused. Any other error has a page of its own.
    pub fn form_page(
        &self,
        section: Section,
        title: &str,
        refusal: Option<Error>,
        body: Markup,
    ) -> Page {
        let status = match refusal {
            None => StatusCode::OK,
            Some(Error::Refused(_)) => StatusCode::UNPROCESSABLE_ENTITY,
            Some(error) => return Err(error.into()),
        };
        Ok((status, self.page(section, title, html! { (problems(refusal.as_ref())) (body) }))
            .into_response())
    }

    fn menu(&self, current: Section) -> Markup {
        html! {
            nav aria-label="Main" {
                @for (section, path, name, _) in MENU.into_iter().filter(|(.., needed)| self.may(*needed)) {
                    a href=(path) aria-current=[(section == current).then_some("page")] { (name) }
                }
            }
            .account {
                span { (self.actor.name()) }
                (self.form("/portal/sign-out", html! { button { "Sign out" } }))
            }
        }
    }

    pub fn time(&self, at: Instant) -> String {
        at.0.with_timezone(&self.app().zone).format("%b %-d, %Y, %-I:%M %p").to_string()
    }
}

pub fn day(day: Date) -> String {
    day.0.format("%b %-d, %Y").to_string()
}

/// Like `Small cells` for `small_cells` or `SMALL_CELLS`.
pub fn words(code: impl ToString) -> String {
    capitalized(&code.to_string().replace('_', " ").to_lowercase())
}

fn capitalized(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

#[derive(Clone, Copy)]
pub enum Tone {
    Plain,
    Good,
    Warning,
    Bad,
}

pub fn badge(tone: Tone, text: &str) -> Markup {
    let class = match tone {
        Tone::Plain => "badge",
        Tone::Good => "badge good",
        Tone::Warning => "badge warning",
        Tone::Bad => "badge bad",
    };
    html! { span class=(class) { (text) } }
}

pub fn problems(error: Option<&Error>) -> Markup {
    let messages = match error {
        None => return html! {},
        Some(Error::Refused(problems)) => {
            problems.iter().map(|problem| problem.message.clone()).collect()
        }
        Some(Error::Fault(_)) => {
            vec!["the server failed, and its log has the cause. Try again".into()]
        }
        Some(error) => vec![error.message()],
    };
    html! {
        .notice.bad role="alert" {
            @for message in messages { p { (capitalized(message.trim_end_matches('.'))) "." } }
        }
    }
}
