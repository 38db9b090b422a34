//! Cash, checks and bus fares that come to a site.

use super::{Duty, Site, SiteEntryKind, SiteId, Stock, me, require_apart};
use crate::prelude::*;
use crate::support::policy::BUS_TOKENS_PER_ROLL;

const LAST_CHECK: i32 = 999_999_999;

/// Fiscal's payment of all that is unreimbursed.
#[derive(Clone, Debug, InputObject)]
pub struct ReplenishSiteInput {
    /// The site.
    pub site_id: SiteId,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// One person's count of the cash that has come. It joins the log when a second person has counted
/// it.
#[derive(Clone, Debug, InputObject)]
pub struct CountCashInInput {
    /// The site.
    pub site_id: SiteId,
    /// How much they counted, which must be all that is in transit.
    pub amount: Cents,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// Checks and bus fares that a clerk has received.
#[derive(Clone, Debug, InputObject)]
pub struct ReceiveSiteStockInput {
    /// The site.
    pub site_id: SiteId,
    /// Whole rolls of bus tokens.
    #[graphql(default)]
    pub token_rolls: u8,
    /// Loose tokens.
    #[graphql(default)]
    pub tokens: u16,
    /// Bus tickets.
    #[graphql(default)]
    pub tickets: u16,
    /// Blank checks.
    #[graphql(default)]
    pub checks: u16,
    /// The first one's number. By default it follows the stock, as it must while any are left.
    pub first_check: Option<i32>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

pub async fn replenish(tx: &Tx, input: ReplenishSiteInput) -> Result<Site> {
    let before = Site::for_fiscal(tx, input.site_id).await?;
    if !before.unreimbursed.is_positive() {
        return Err(refuse(
            ErrorCode::InvalidTransition,
            "siteId",
            "nothing is unreimbursed, so there is nothing to send",
        ));
    }
    let after = Site {
        in_transit: before.in_transit + before.unreimbursed,
        unreimbursed: Cents::ZERO,
        counted_in_by: None,
        ..before.clone()
    };
    tx.change("replenishSite", &before, after).await
}

pub async fn count_in(tx: &Tx, input: CountCashInInput) -> Result<Site> {
    let before = Site::for_duty(tx, input.site_id, Duty::CountIn).await?;
    if !input.amount.is_positive() || input.amount != before.in_transit {
        return Err(refuse(
            ErrorCode::InvalidInput,
            "amount",
            format!(
                "Fiscal has sent {}; count again, or take the difference up with Fiscal",
                before.in_transit
            ),
        ));
    }
    let Some(first) = before.counted_in_by else {
        return tx
            .change("countCashIn", &before, Site { counted_in_by: Some(me(tx)?), ..before.clone() })
            .await;
    };
    require_apart(tx, &[first], "made the first count")?;
    let site = tx
        .change(
            "countCashIn",
            &before,
            Site { counted_in_by: None, in_transit: Cents::ZERO, ..before.clone() },
        )
        .await?;
    site.move_cash(tx, SiteEntryKind::Received, input.amount, None).await
}

pub async fn receive(tx: &Tx, input: ReceiveSiteStockInput) -> Result<Site> {
    let mut site = Site::for_duty(tx, input.site_id, Duty::Clerk).await?;
    let county = County::of(tx, site.county_id).await?;
    let per_roll = county.rule(&BUS_TOKENS_PER_ROLL, county.today)?.value;
    let tokens = i32::from(input.token_rolls) * i32::from(per_roll) + i32::from(input.tokens);
    let (tickets, checks) = (i32::from(input.tickets), i32::from(input.checks));
    if tokens + tickets + checks == 0 {
        return Err(refuse(ErrorCode::Required, "", "give some tokens, tickets or checks"));
    }
    for (stock, quantity) in [(Stock::BusToken, tokens), (Stock::BusTicket, tickets)] {
        if quantity > 0 {
            site = site
                .move_fares(
                    tx,
                    (stock, SiteEntryKind::Received),
                    (quantity, stock.worth(&county, quantity)?),
                    None,
                )
                .await?;
        }
    }
    let following = site.next_check + site.checks_left;
    let first = input.first_check.filter(|_| checks > 0).unwrap_or(following);
    if !(following..=LAST_CHECK).contains(&first) || first > following && site.checks_left > 0 {
        return Err(refuse(
            ErrorCode::InvalidInput,
            "firstCheck",
            format!(
                "checks are used in order; give {following}, or a later number once the stock is used up"
            ),
        ));
    }
    let after = Site {
        next_check: first - site.checks_left,
        checks_left: site.checks_left + checks,
        ..site.clone()
    };
    tx.change("receiveSiteStock", &site, after).await
}

/// Blank checks that are missing or spoiled. Fiscal takes them off the top of the stock, so that
/// their numbers are never issued.
#[derive(Clone, Debug, InputObject)]
pub struct WriteOffChecksInput {
    /// The site.
    pub site_id: SiteId,
    /// The last one's number.
    pub through: i32,
    /// Why.
    pub reason: String,
}

pub async fn write_off_checks(tx: &Tx, input: WriteOffChecksInput) -> Result<Site> {
    let (before, mut problems) = (Site::for_fiscal(tx, input.site_id).await?, Problems::default());
    let (first, end) = (before.next_check, before.next_check + before.checks_left);
    if !(first..end).contains(&input.through) {
        problems.invalid(
            "through",
            format!("give a check of the stock, which has {} from {first}", before.checks_left),
        );
    }
    let text = format!(
        "Checks {first} to {} are written off: {}",
        input.through,
        problems.note("reason", &input.reason)
    );
    problems.finish()?;
    before.alert(tx, super::SiteAlertKind::MissingCheck, text).await?;
    let after = Site {
        next_check: input.through + 1,
        checks_left: end - input.through - 1,
        ..before.clone()
    };
    tx.change("writeOffChecks", &before, after).await
}
