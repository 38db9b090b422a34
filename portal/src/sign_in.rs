use almoner_core::accounts::session::{self, SignOutInput};
use almoner_core::accounts::sign_in::{self, ChangePasswordInput, SignInInput};
use almoner_core::vault::random_token;
use axum::response::Redirect;

use crate::gate::{SIGN_IN, cookie};
use crate::prelude::*;

pub async fn show(Extension(visit): Extension<Visit>) -> Page {
    if visit.actor.signed_in().is_ok() { go_to(next(&visit)) } else { page(&visit, None) }
}

/// Only a page of the portal, whatever the link said.
fn next(visit: &Visit) -> &str {
    let is_ours = |path: &&str| {
        path.starts_with("/portal/")
            && !path.contains("..")
            && path.bytes().all(|byte| byte.is_ascii_graphic())
    };
    visit.field("next").filter(is_ours).unwrap_or("/portal")
}

fn page(visit: &Visit, refusal: Option<Error>) -> Page {
    let has_expired =
        refusal.as_ref().is_some_and(|error| error.code() == ErrorCode::PasswordExpired);
    let refusal = refusal.map(|error| {
        if has_expired {
            refuse(error.code(), "", "your password has expired; choose a new one")
        } else {
            error
        }
    });
    let form = html! {
        input type="hidden" name="next" value=(next(visit));
        label for="username" { "User name" }
        input #username name="username" value=(visit.typed("username")) autocomplete="username" autocapitalize="none" required;
        label for="password" { "Password" }
        input #password name="password" type="password" autocomplete="current-password" required;
        @if has_expired || visit.field("new_password").is_some() {
            label for="new-password" { "New password" }
            input #new-password name="new_password" type="password" autocomplete="new-password" required;
            label for="again" { "New password, again" }
            input #again name="again" type="password" autocomplete="new-password" required;
        }
        .actions { button.primary { "Sign in" } }
    };
    visit.form_page(
        Section::None,
        "Sign in",
        refusal,
        html! {
            @if visit.field("unsent").is_some() {
                p.notice.warning { "Your session had ended, so nothing was done. Sign in, and then go back to your form and reload it. Copy what you typed first." }
            }
            .card.narrow { (visit.form(SIGN_IN, form)) }
            p.hint { "If you have no account, or it is locked, ask your security officer." }
        },
    )
}

pub async fn sign_in(Extension(visit): Extension<Visit>) -> Page {
    let [username, password, new_password] =
        ["username", "password", "new_password"].map(|name| visit.typed(name).to_owned());
    let proved = if new_password.is_empty() {
        sign_in::sign_in(visit.app(), SignInInput { username, password }).await
    } else if new_password == visit.typed("again") {
        sign_in::change_password(
            visit.app(),
            ChangePasswordInput { username, password, new_password },
        )
        .await
    } else {
        Err(refuse(ErrorCode::InvalidInput, "again", "the two new passwords differ"))
    };
    match proved {
        Ok((_, tokens)) => {
            Ok(([cookie(&tokens.refresh_token)?], Redirect::to(next(&visit))).into_response())
        }
        Err(error) => page(&visit, Some(error)),
    }
}

pub async fn sign_out(Extension(visit): Extension<Visit>) -> Page {
    let tx = visit.begin().await?;
    session::sign_out(&tx, SignOutInput::default()).await?;
    tx.commit().await?;
    Ok(([cookie(&random_token())?], Redirect::to(SIGN_IN)).into_response())
}
