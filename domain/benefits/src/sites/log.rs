//! The running log of a site's cash and bus fares.

use super::{CashCount, Site, SiteAlertKind, SiteId, cash_count};
use crate::prelude::*;
use crate::support::policy::{BUS_TICKET_VALUE, BUS_TOKEN_VALUE, REPLENISH_AT};
use crate::support::{SupportMethod, SupportPayment, SupportStatus, payment};

code_enum! {
    /// What a site holds.
    #[graphql(name = "SiteStock")]
    pub enum Stock {
        /// Cash.
        Cash,
        /// Bus tokens.
        BusToken,
        /// Bus tickets.
        BusTicket,
    }
}

code_enum! {
    /// Why a site's stock moved.
    pub enum SiteEntryKind {
        /// It came from Fiscal.
        Received,
        /// It was prepared for a participant, or came back.
        Disbursed,
        /// A count found more or less than the log.
        Counted,
    }
}

pub use Model as SiteEntry;

id!(SiteEntryId, "SiteEntry");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "site_entries")]
#[graphql(name = "SiteEntryFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: SiteEntryId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub site_id: SiteId,
    #[graphql(skip)]
    pub source: Option<Reference>,
    /// What moved.
    pub stock: Stock,
    /// Why.
    pub kind: SiteEntryKind,
    /// Its worth, which is negative when it goes out.
    pub amount: Cents,
    /// How many tokens or tickets, with the same sign.
    pub quantity: Option<i32>,
    /// The cash after it.
    pub cash_left: Option<Cents>,
    /// The tokens or tickets after it.
    pub quantity_left: Option<i32>,
    /// When.
    pub posted_on: Date,
    /// Who logged it.
    pub posted_by: String,
}

record!(SiteEntryId);
guarded!(WorkSupport, own: []);

impl Stock {
    pub(crate) fn worth(self, county: &County, quantity: i32) -> Result<Cents> {
        let table = if self == Self::BusToken { &BUS_TOKEN_VALUE } else { &BUS_TICKET_VALUE };
        Ok(county.rule(table, county.today)?.value.times(quantity.into()))
    }
}

impl Site {
    fn entry(
        &self,
        tx: &Tx,
        (stock, kind): (Stock, SiteEntryKind),
        amount: Cents,
        source: Option<Reference>,
    ) -> SiteEntry {
        SiteEntry {
            id: SiteEntryId::default(),
            organization_id: self.organization_id,
            site_id: self.id,
            source,
            stock,
            kind,
            amount,
            quantity: None,
            cash_left: None,
            quantity_left: None,
            posted_on: tx.today(),
            posted_by: tx.actor().name().to_owned(),
        }
    }

    async fn log(&self, tx: &Tx, entry: SiteEntry, after: Self) -> Result<Self> {
        tx.insert(&SiteEntry { id: tx.next_id::<SiteEntry>().await?, ..entry }).await?;
        tx.change("logSiteStock", self, after).await
    }

    /// Once the day's cash is counted, only the count itself moves it.
    pub(crate) async fn move_cash(
        &self,
        tx: &Tx,
        kind: SiteEntryKind,
        amount: Cents,
        source: Option<Reference>,
    ) -> Result<Self> {
        let today = unscoped::<CashCount>()
            .filter(cash_count::Column::SiteId.eq(self.id))
            .filter(cash_count::Column::Day.eq(tx.today()));
        if kind != SiteEntryKind::Counted && today.one(tx.db()).await?.is_some() {
            return Err(refuse(
                ErrorCode::InvalidTransition,
                "",
                "today's cash has been counted, and the day is closed; do this tomorrow",
            ));
        }
        let cash = self.cash + amount;
        if cash < Cents::ZERO && kind == SiteEntryKind::Disbursed {
            return Err(refuse(
                ErrorCode::InsufficientFunds,
                "",
                format!("{} has only {} in cash; pay by check", self.name, self.cash),
            ));
        }
        let low = self
            .fund
            .at(County::of(tx, self.county_id).await?.rule(&REPLENISH_AT, tx.today())?.value);
        if cash <= low && self.cash > low {
            self.alert(
                tx,
                SiteAlertKind::ReplenishmentDue,
                format!("{cash} is left of a fund of {}.", self.fund),
            )
            .await?;
        }
        let entry = SiteEntry {
            cash_left: Some(cash),
            ..self.entry(tx, (Stock::Cash, kind), amount, source)
        };
        self.log(tx, entry, Self { cash, ..self.clone() }).await
    }

    pub(crate) async fn move_fares(
        &self,
        tx: &Tx,
        what: (Stock, SiteEntryKind),
        (quantity, worth): (i32, Cents),
        source: Option<Reference>,
    ) -> Result<Self> {
        let mut after = self.clone();
        let held =
            if what.0 == Stock::BusToken { &mut after.bus_tokens } else { &mut after.bus_tickets };
        if *held + quantity < 0 {
            return Err(refuse(
                ErrorCode::InsufficientFunds,
                "quantity",
                format!("{} has only {held}; give no more", self.name),
            ));
        }
        *held += quantity;
        let entry = SiteEntry {
            quantity: Some(quantity),
            quantity_left: Some(*held),
            ..self.entry(tx, what, worth, source)
        };
        self.log(tx, entry, after).await
    }

    /// What is prepared has left the log but not the drawer, so it would spoil a count.
    pub(super) async fn require_none_prepared(
        &self,
        db: &Connection,
        method: SupportMethod,
    ) -> Result<()> {
        let prepared = unscoped::<SupportPayment>()
            .filter(payment::Column::SiteId.eq(self.id))
            .filter(payment::Column::Method.eq(method))
            .filter(payment::Column::Status.eq(SupportStatus::Prepared));
        match prepared.one(db).await? {
            Some(it) => Err(refuse(
                ErrorCode::NotReady,
                "",
                format!("{} is prepared; hand it over or withdraw it first", it.control_number),
            )),
            None => Ok(()),
        }
    }

    /// Takes the next check from the stock, and gives its number.
    pub(crate) async fn take_check(&self, tx: &Tx) -> Result<i32> {
        if self.checks_left == 0 {
            return Err(refuse(
                ErrorCode::InsufficientFunds,
                "",
                format!("{} has no checks; use receiveSiteStock", self.name),
            ));
        }
        let after = Self {
            next_check: self.next_check + 1,
            checks_left: self.checks_left - 1,
            ..self.clone()
        };
        tx.change("takeCheck", self, after).await.map(|_| self.next_check)
    }

    /// Adds to what the next replenishment sends.
    pub(crate) async fn claim(&self, tx: &Tx, amount: Cents) -> Result<Self> {
        tx.change(
            "claimSiteCash",
            self,
            Self { unreimbursed: self.unreimbursed + amount, ..self.clone() },
        )
        .await
    }
}
