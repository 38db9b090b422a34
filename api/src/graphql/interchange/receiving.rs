//! Vendors' accounts, and what they have sent.

use almoner_evv::profiles::{AgencyId, MemberId};
use almoner_interchange::accounts::{
    self, PartnerAccountId, RecordPartnerAccountInput, RecordPartnerCredentialInput,
    RecordPartnerLinkInput, account, credential, link,
};
use almoner_interchange::received::{
    self, BatchStatus, Feed, PartnerBatchId, RecordStatus, batch, person, record, visit,
};

use crate::graphql::agencies::Agency;
use crate::graphql::kit::*;
use crate::graphql::members::{Attendant, Member};
use crate::graphql::visits::Visit;
use crate::graphql::warehouse::Download;

object! {
    /// An account under which a vendor sends an agency's visits.
    PartnerAccount: accounts::PartnerAccount {
        /// Its agency.
        async fn agency(&self, ctx: &Context<'_>) -> Result<Option<Agency>> {
            ctx.link(AgencyId(self.0.organization_id.0)).await
        }
    }
}

object! {
    /// A user name and password for the Sandata-style routes.
    PartnerCredential: accounts::PartnerCredential {
        /// The accounts that it opens.
        async fn accounts(&self, ctx: &Context<'_>) -> Result<Vec<PartnerAccount>> {
            ctx.links(&self.0.account_ids).await
        }
    }
}

object! {
    /// A link between a client and a worker, as California's cross reference has it.
    PartnerLink: accounts::PartnerLink [
        /// Its account.
        account: PartnerAccount = account_id;
        /// The worker.
        attendant: Attendant = attendant_id;
    ] {
        /// The client.
        async fn member(&self, ctx: &Context<'_>) -> Result<Option<Member>> {
            ctx.link(MemberId(self.0.recipient_id.0)).await
        }
    }
}

object! {
    /// A request or a file that a vendor sent.
    PartnerBatch: received::PartnerBatch [
        /// Its account.
        account: PartnerAccount = account_id;
    ] {
        /// An HHAeXchange file's response file.
        async fn download(&self, ctx: &Context<'_>) -> Result<Option<Download>> {
            match self.0.response_id {
                Some(id) => Download::of(ctx, id).await,
                None => Ok(None),
            }
        }
    }
}

object! {
    /// One record of a request, or one row of a file, with its verdict.
    PartnerRecord: received::PartnerRecord [
        /// Its request or file.
        batch: PartnerBatch = batch_id;
    ] {}
}

object! {
    /// A client or an employee whom a Sandata account has accepted.
    PartnerPerson: received::PartnerPerson [
        /// Their account.
        account: PartnerAccount = account_id;
        /// The member that a client is.
        member: Member = member_id;
        /// The attendant that an employee is.
        attendant: Attendant = attendant_id;
    ] {
        /// An employee's PIN, which the aggregator assigns.
        async fn pin(&self) -> Option<String> {
            self.0.pin()
        }
    }
}

object! {
    /// A visit as its vendor knows it.
    PartnerVisit: received::PartnerVisit [
        /// Its account.
        account: PartnerAccount = account_id;
        /// The visit that it is. Null while it has no known worker.
        visit: Visit = visit_id;
    ] {}
}

filter! {
    /// Which accounts to list.
    PartnerAccountFilter {
        /// Of this agency.
        agency_id: AgencyId => |id: AgencyId| account::Column::OrganizationId.eq(id.organization()),
    }
}

orders!(PartnerAccountOrder for accounts::PartnerAccount {
    /// Latest first.
    Newest => descending(account::Column::Id),
    /// Earliest first.
    Oldest => ascending(account::Column::Id),
});

filter! {
    /// Which credentials to list.
    PartnerCredentialFilter {
        /// With this user name.
        username: String => |wanted| credential::Column::Username.eq(wanted),
    }
}

orders!(PartnerCredentialOrder for accounts::PartnerCredential {
    /// Latest first.
    Newest => descending(credential::Column::Id),
    /// Earliest first.
    Oldest => ascending(credential::Column::Id),
});

filter! {
    /// Which links to list.
    PartnerLinkFilter {
        /// Of this account.
        partner_account_id: PartnerAccountId => |wanted| link::Column::AccountId.eq(wanted),
    }
}

orders!(PartnerLinkOrder for accounts::PartnerLink {
    /// Latest first.
    Newest => descending(link::Column::Id),
    /// Earliest first.
    Oldest => ascending(link::Column::Id),
});

filter! {
    /// Which requests and files to list.
    PartnerBatchFilter {
        /// Of this account.
        partner_account_id: PartnerAccountId => |wanted| batch::Column::AccountId.eq(wanted),
        /// With this UUID or file name.
        name: String => |wanted| batch::Column::Name.eq(wanted),
        /// That stand so.
        status: BatchStatus => |wanted| batch::Column::Status.eq(wanted),
    }
}

orders!(PartnerBatchOrder for received::PartnerBatch {
    /// Latest first.
    Newest => descending(batch::Column::Id),
    /// Earliest first.
    Oldest => ascending(batch::Column::Id),
});

filter! {
    /// Which records to list.
    PartnerRecordFilter {
        /// Of this account.
        partner_account_id: PartnerAccountId => |wanted| record::Column::AccountId.eq(wanted),
        /// Of this request or file.
        partner_batch_id: PartnerBatchId => |wanted| record::Column::BatchId.eq(wanted),
        /// With this visit key or name.
        label: String => |wanted| record::Column::Label.eq(wanted),
        /// With this verdict.
        status: RecordStatus => |wanted| record::Column::Status.eq(wanted),
    }
}

orders!(PartnerRecordOrder for received::PartnerRecord {
    /// Latest first.
    Newest => descending(record::Column::Id),
    /// Earliest first.
    Oldest => ascending(record::Column::Id),
});

filter! {
    /// Which clients and employees to list.
    PartnerPersonFilter {
        /// Of this account.
        partner_account_id: PartnerAccountId => |wanted| person::Column::AccountId.eq(wanted),
        /// Clients, or employees.
        feed: Feed => |wanted| person::Column::Feed.eq(wanted),
    }
}

orders!(PartnerPersonOrder for received::PartnerPerson {
    /// Latest first.
    Newest => descending(person::Column::Id),
    /// Earliest first.
    Oldest => ascending(person::Column::Id),
});

filter! {
    /// Which vendors' visits to list.
    PartnerVisitFilter {
        /// Of this account.
        partner_account_id: PartnerAccountId => |wanted| visit::Column::AccountId.eq(wanted),
        /// With this `VisitOtherID` or `Schedule ID`.
        key: String => |wanted| visit::Column::Key.eq(wanted),
    }
}

orders!(PartnerVisitOrder for received::PartnerVisit {
    /// Latest first.
    Newest => descending(visit::Column::Id),
    /// Earliest first.
    Oldest => ascending(visit::Column::Id),
});

lists! {
    ReceivingQuery {
        /// The vendors' accounts in your scope.
        partner_accounts: PartnerAccount, PartnerAccountFilter, PartnerAccountOrder;
        /// Vendors' credentials. Only statewide staff see any.
        partner_credentials: PartnerCredential, PartnerCredentialFilter, PartnerCredentialOrder;
        /// California's links between clients and workers.
        partner_links: PartnerLink, PartnerLinkFilter, PartnerLinkOrder;
        /// The requests and files that vendors have sent.
        partner_batches: PartnerBatch, PartnerBatchFilter, PartnerBatchOrder;
        /// Their records, each with its verdict and warnings. None is ever deleted.
        partner_records: PartnerRecord, PartnerRecordFilter, PartnerRecordOrder;
        /// The clients and employees that Sandata accounts have accepted.
        partner_people: PartnerPerson, PartnerPersonFilter, PartnerPersonOrder;
        /// Vendors' visits, in the aggregator's words.
        partner_visits: PartnerVisit, PartnerVisitFilter, PartnerVisitOrder;
    }
}

payloads!(account: PartnerAccount => RecordPartnerAccountPayload);
payloads!(credential: PartnerCredential => RecordPartnerCredentialPayload);
payloads!(link: PartnerLink => RecordPartnerLinkPayload);

mutations! {
    ReceivingMutation {
        /// Adds or corrects an account for Sandata-style JSON or HHAeXchange files.
        record_partner_account(RecordPartnerAccountInput) -> RecordPartnerAccountPayload = account::record;
        /// Adds or corrects a credential for the Sandata-style routes.
        record_partner_credential(RecordPartnerCredentialInput) -> RecordPartnerCredentialPayload = credential::record;
        /// Adds or corrects a link between a client and a worker.
        record_partner_link(RecordPartnerLinkInput) -> RecordPartnerLinkPayload = link::record;
    }
}
