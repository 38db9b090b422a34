use almoner_benefits::sites::alert::{self, ResolveSiteAlertInput};
use almoner_benefits::sites::cash_count::{
    self, ApproveCashDifferenceInput, CountSiteCashInput, RecountSiteCashInput,
    ReportCashDifferenceInput,
};
use almoner_benefits::sites::funding::{
    self, CountCashInInput, ReceiveSiteStockInput, ReplenishSiteInput, WriteOffChecksInput,
};
use almoner_benefits::sites::role::{self, AssignSiteRoleInput, EndSiteRoleInput};
use almoner_benefits::sites::site::{self, RecordSiteInput};
use almoner_benefits::sites::stock_count::{self, CountSiteStockInput};
use almoner_benefits::sites::{self, CashCountStatus, SiteAlertKind, SiteId, Stock, log};

use super::prelude::*;

object! {
    /// An office that pays supportive services over the counter.
    Site: sites::Site [
        /// Its office or county.
        organization: Organization = organization_id;
    ] {
        /// Every role that has been assigned there.
        async fn roles(&self, ctx: &Context<'_>) -> Result<Vec<SiteRole>> {
            ctx.few::<sites::SiteRole>(role::Column::SiteId, self.0.id).await.map(show_all)
        }
    }
}

object! {
    /// Someone's role at a site.
    SiteRole: sites::SiteRole [
        /// The site.
        site: Site = site_id;
    ] {}
}

object! {
    /// Something about a site that Fiscal must know.
    SiteAlert: sites::SiteAlert [
        /// The site.
        site: Site = site_id;
    ] {}
}

object! {
    /// One line of a site's log.
    SiteEntry: sites::SiteEntry [
        /// The site.
        site: Site = site_id;
    ] {}
}

object! {
    /// A day's count of a site's cash and checks.
    CashCount: sites::CashCount [
        /// The site.
        site: Site = site_id;
    ] {}
}

object! {
    /// A month's count of a site's tokens or tickets.
    StockCount: sites::StockCount [
        /// The site.
        site: Site = site_id;
    ] {}
}

filter! {
    /// Which to list.
    SiteFilter {
        /// In this county.
        county_id: OrganizationId => |it| site::Column::CountyId.eq(it),
    }
}

orders!(SiteOrder for sites::Site {
    /// Latest first.
    Newest => descending(site::Column::Id),
    /// Earliest first.
    Oldest => ascending(site::Column::Id),
});

filter! {
    /// Which to list.
    SiteAlertFilter {
        /// Of this site.
        site_id: SiteId => |it| alert::Column::SiteId.eq(it),
        /// Of this kind.
        kind: SiteAlertKind => |it| alert::Column::Kind.eq(it),
        /// Resolved, or open.
        is_resolved: bool => |it| is_set(alert::Column::Resolution, it),
    }
}

orders!(SiteAlertOrder for sites::SiteAlert {
    /// Latest first.
    Newest => descending(alert::Column::Id),
    /// Earliest first.
    Oldest => ascending(alert::Column::Id),
});

filter! {
    /// Which to list.
    SiteEntryFilter {
        /// Of this site.
        site_id: SiteId => |it| log::Column::SiteId.eq(it),
        /// For this stock.
        stock: Stock => |it| log::Column::Stock.eq(it),
        /// Of this day.
        posted_on: Date => |it| log::Column::PostedOn.eq(it),
    }
}

orders!(SiteEntryOrder for sites::SiteEntry {
    /// Latest first.
    Newest => descending(log::Column::Id),
    /// Earliest first.
    Oldest => ascending(log::Column::Id),
});

filter! {
    /// Which to list.
    CashCountFilter {
        /// Of this site.
        site_id: SiteId => |it| cash_count::Column::SiteId.eq(it),
        /// At this status.
        status: CashCountStatus => |it| cash_count::Column::Status.eq(it),
    }
}

orders!(CashCountOrder for sites::CashCount {
    /// Latest first.
    Newest => descending(cash_count::Column::Id),
    /// Earliest first.
    Oldest => ascending(cash_count::Column::Id),
});

filter! {
    /// Which to list.
    StockCountFilter {
        /// Of this site.
        site_id: SiteId => |it| stock_count::Column::SiteId.eq(it),
        /// For this month.
        month: Month => |it| stock_count::Column::Month.eq(it),
    }
}

orders!(StockCountOrder for sites::StockCount {
    /// Latest first.
    Newest => descending(stock_count::Column::Id),
    /// Earliest first.
    Oldest => ascending(stock_count::Column::Id),
});

lists! {
    SiteQuery {
        /// The sites in your scope.
        sites: Site, SiteFilter, SiteOrder;
        /// What Fiscal has been told of them.
        site_alerts: SiteAlert, SiteAlertFilter, SiteAlertOrder;
        /// Their logs of cash and bus fares.
        site_entries: SiteEntry, SiteEntryFilter, SiteEntryOrder;
        /// Their daily counts.
        cash_counts: CashCount, CashCountFilter, CashCountOrder;
        /// Their monthly counts of bus fares.
        stock_counts: StockCount, StockCountFilter, StockCountOrder;
    }
}

payloads!(site: Site =>
    RecordSitePayload, ReplenishSitePayload, CountCashInPayload, ReceiveSiteStockPayload, WriteOffChecksPayload,
);
payloads!(site_role: SiteRole => AssignSiteRolePayload, EndSiteRolePayload);
payloads!(cash_count: CashCount =>
    CountSiteCashPayload, RecountSiteCashPayload, ReportCashDifferencePayload,
    ApproveCashDifferencePayload,
);
payloads!(stock_count: StockCount => CountSiteStockPayload);
payloads!(site_alert: SiteAlert => ResolveSiteAlertPayload);

mutations! {
    SiteMutation {
        /// Opens a site, or changes its name or fund.
        record_site(RecordSiteInput) -> RecordSitePayload = site::record;
        /// Gives someone a role at a site, and tells Fiscal.
        assign_site_role(AssignSiteRoleInput) -> AssignSiteRolePayload = role::assign;
        /// Ends a role, and tells Fiscal.
        end_site_role(EndSiteRoleInput) -> EndSiteRolePayload = role::end;
        /// Sends a site the cash that it has paid out.
        replenish_site(ReplenishSiteInput) -> ReplenishSitePayload = funding::replenish;
        /// Counts the cash that has come. Two people must.
        count_cash_in(CountCashInInput) -> CountCashInPayload = funding::count_in;
        /// Adds checks and bus fares to a site's stock.
        receive_site_stock(ReceiveSiteStockInput) -> ReceiveSiteStockPayload = funding::receive;
        /// Takes missing or spoiled checks out of a site's stock.
        write_off_checks(WriteOffChecksInput) -> WriteOffChecksPayload = funding::write_off_checks;
        /// Counts the day's cash and checks against the log and the register.
        count_site_cash(CountSiteCashInput) -> CountSiteCashPayload = cash_count::count;
        /// Counts again, after a difference.
        recount_site_cash(RecountSiteCashInput) -> RecountSiteCashPayload = cash_count::recount;
        /// Reports a shortage or overage.
        report_cash_difference(ReportCashDifferenceInput) -> ReportCashDifferencePayload
            = cash_count::report;
        /// Approves that report, and posts the difference.
        approve_cash_difference(ApproveCashDifferenceInput) -> ApproveCashDifferencePayload
            = cash_count::approve;
        /// Counts the month's tokens or tickets.
        count_site_stock(CountSiteStockInput) -> CountSiteStockPayload = stock_count::count;
        /// Closes an alert.
        resolve_site_alert(ResolveSiteAlertInput) -> ResolveSiteAlertPayload = alert::resolve;
    }
}
