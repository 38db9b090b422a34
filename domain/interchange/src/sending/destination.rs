use almoner_core::prelude::*;
use almoner_core::remote;
use almoner_core::values::is_digits;
use almoner_evv::profiles::{Agency, AgencyId, Payer, PayerId, bill_code};

use crate::accounts::PartnerFormat;
use crate::hhaexchange::HhaSettings;
use crate::sandata::{PartnerService, SandataSettings};

/// An aggregator that takes Sandata-style JSON.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject, InputObject)]
#[graphql(input_name = "SandataDestinationInput")]
pub struct SandataDestination {
    /// Where its `/interfaces` are: an https URL, or http on loopback.
    pub base_url: String,
    /// The agency's account number there.
    pub account: String,
    /// The user name.
    pub username: String,
    /// The name of the secret that holds the password.
    pub secret_name: String,
    /// The agency's ID there, and the rules by which records are checked before they go.
    pub rules: SandataSettings,
    /// Exceptions that the agency acknowledges on every visit. Almoner collects no signatures, so 28, 39 and 40 need this.
    #[graphql(default)]
    pub acknowledges: Vec<i32>,
}

/// An aggregator that takes HHAeXchange files.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject, InputObject)]
#[graphql(input_name = "HhaDestinationInput")]
pub struct HhaDestination {
    /// The agency's tax ID there.
    pub tax_id: String,
    /// Its time zone, payers and folders, by which rows are checked before they go.
    pub rules: HhaSettings,
    /// Whether a visit that runs past midnight goes as one row for each day.
    #[graphql(default = true)]
    pub splits_at_midnight: bool,
    /// Status codes that mean a row is still being worked on, and will be in a `Reprocess_Log` file.
    #[graphql(default)]
    pub pending_codes: Vec<String>,
}

/// A service of ours, in a partner's codes.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject, InputObject)]
#[graphql(input_name = "ServiceMappingInput")]
pub struct ServiceMapping {
    /// Our procedure code.
    pub hcpcs: String,
    /// Our modifiers, like `U3:UC`.
    #[graphql(default)]
    pub modifiers: String,
    /// The code of the payer that it is for. Null is any.
    pub payer_code: Option<String>,
    /// What is sent.
    pub partner: PartnerService,
}

/// A reason of ours, in a partner's codes. Their numbers do not share meanings.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject, InputObject)]
#[graphql(input_name = "ReasonMappingInput")]
pub struct ReasonMapping {
    /// Our three digits. Null serves for a change whose reason is not mapped, and for a cut at midnight.
    pub number: Option<String>,
    /// The partner's reason code.
    pub code: String,
    /// HHAeXchange's action code.
    pub action: Option<String>,
}

pub use Model as Destination;

id!(DestinationId, "Destination");

#[derive(Clone, Debug, PartialEq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "destinations")]
#[graphql(name = "DestinationFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: DestinationId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    /// Its name, which is also that of its folder.
    pub name: String,
    /// What it takes.
    pub format: PartnerFormat,
    /// Its settings, if it takes Sandata-style JSON.
    pub sandata: Option<Document<SandataDestination>>,
    /// Its settings, if it takes HHAeXchange files.
    pub hhaexchange: Option<Document<HhaDestination>>,
    #[graphql(skip)]
    pub payer_ids: Document<Vec<PayerId>>,
    /// Our services in its codes. One that is not here goes in ours.
    pub services: Document<Vec<ServiceMapping>>,
    /// Our reasons in its codes.
    pub reasons: Document<Vec<ReasonMapping>>,
    /// The first date of service that it gets.
    pub starts_on: Date,
    /// How often changes are sent and answers looked for.
    pub poll_seconds: i32,
    /// Whether anything is sent.
    pub is_active: bool,
    #[graphql(skip)]
    #[serde(skip)]
    pub last_sequence: i64,
    /// When it is next worked on.
    #[serde(skip)]
    pub next_run_at: Instant,
    /// Why the last attempt got nowhere. Null if it went well.
    pub trouble: Option<String>,
}

record!(DestinationId);
guarded!(ExchangeVisits, own: []);

impl Destination {
    pub(super) fn actor(&self) -> Actor {
        Actor::system(&format!("destination {}", self.name))
    }

    /// Locks it, and reads it as it now stands.
    pub(super) async fn locked(tx: &Tx, id: DestinationId) -> Result<Self> {
        tx.lock::<Self>(&[id]).await?;
        unscoped::<Self>()
            .filter(Column::Id.eq(id))
            .one(tx.db())
            .await?
            .ok_or_else(|| not_found("", "destination"))
    }
}

/// A destination's whole profile. Giving the name of one corrects it.
#[derive(Clone, Debug, InputObject)]
pub struct RecordDestinationInput {
    /// The agency whose visits it gets.
    pub agency_id: AgencyId,
    /// Up to 40 small letters, digits and hyphens.
    pub name: String,
    /// Give this or `hhaexchange`.
    pub sandata: Option<SandataDestination>,
    /// Give this or `sandata`.
    pub hhaexchange: Option<HhaDestination>,
    /// The payers whose visits it gets. With none it gets all.
    #[graphql(default)]
    pub payer_ids: Vec<PayerId>,
    /// Our services in its codes.
    #[graphql(default)]
    pub services: Vec<ServiceMapping>,
    /// Our reasons in its codes.
    #[graphql(default)]
    pub reasons: Vec<ReasonMapping>,
    /// The first date of service that it gets.
    pub starts_on: Date,
    /// How often changes are sent and answers looked for: 1 to 86,400.
    #[graphql(default = 300)]
    pub poll_seconds: i32,
    /// Whether anything is sent.
    #[graphql(default = true)]
    pub is_active: bool,
}

/// It says where members' details and the installation's secrets go, so only statewide staff set it.
pub async fn record(tx: &Tx, mut input: RecordDestinationInput) -> Result<Destination> {
    let scope = tx.actor().may_statewide(Permission::ManageGateways)?;
    let agency = scope.get::<Agency>(tx.db(), input.agency_id, "agencyId").await?.id.organization();
    let mut problems = Problems::default();
    let format = match (&mut input.sandata, &input.hhaexchange) {
        (Some(to), None) => {
            to.check(&mut problems);
            PartnerFormat::Sandata
        }
        (None, Some(to)) => {
            to.rules.check(tx.db(), &mut problems).await?;
            if !is_digits(&to.tax_id, 9) && !is_digits(&to.tax_id, 10) {
                problems.invalid("hhaexchange.taxId", "give 9 or 10 digits");
            }
            PartnerFormat::HhaExchange
        }
        _ => {
            return Err(refuse(
                ErrorCode::Required,
                "sandata",
                "give `sandata` or `hhaexchange`, and not both",
            ));
        }
    };
    if !(1..=40).contains(&input.name.len())
        || !input
            .name
            .bytes()
            .all(|byte| byte.is_ascii_lowercase() || byte.is_ascii_digit() || byte == b'-')
    {
        problems.invalid("name", "give up to 40 small letters, digits and hyphens");
    }
    if !(1..=86_400).contains(&input.poll_seconds) {
        problems.invalid("pollSeconds", "give 1 to 86,400");
    }
    let payer_ids = Document::set(input.payer_ids);
    if scope.get_all::<Payer>(tx.db(), &payer_ids).await?.len() < payer_ids.len() {
        problems.add(ErrorCode::NotFound, "payerIds", "one of these is not a payer");
    }
    problems.finish()?;

    let named = unscoped::<Destination>().filter(Column::Name.eq(&input.name)).one(tx.db()).await?;
    let known = match named {
        Some(named) => Some(Destination::locked(tx, named.id).await?),
        None => None,
    };
    if known.as_ref().is_some_and(|known| (known.organization_id, known.format) != (agency, format))
    {
        return Err(refuse(
            ErrorCode::AlreadyExists,
            "name",
            "a destination of another agency or format has this name",
        ));
    }
    let services = input.services.into_iter().map(|mapping| ServiceMapping {
        hcpcs: mapping.hcpcs.trim().to_uppercase(),
        modifiers: bill_code::typed(&mapping.modifiers),
        ..mapping
    });
    let destination = Destination {
        id: match &known {
            Some(known) => known.id,
            None => tx.next_id::<Destination>().await?,
        },
        organization_id: agency,
        name: input.name,
        format,
        sandata: input.sandata.map(Document),
        hhaexchange: input.hhaexchange.map(Document),
        payer_ids,
        services: Document(services.collect()),
        reasons: Document(input.reasons),
        starts_on: input.starts_on,
        poll_seconds: input.poll_seconds,
        is_active: input.is_active,
        last_sequence: known.as_ref().map_or(0, |known| known.last_sequence),
        next_run_at: tx.now(),
        trouble: None,
    };
    Ok(tx.put("recordDestination", known.as_ref(), destination).await?.record)
}

impl SandataDestination {
    fn check(&mut self, problems: &mut Problems) {
        self.base_url = remote::base_url(problems, "sandata.baseUrl", &self.base_url);
        self.secret_name = remote::secret_name(problems, "sandata.secretName", &self.secret_name);
        self.username = problems.text("sandata.username", &self.username);
        if !(1..=10).any(|length| is_digits(&self.account, length)) {
            problems.invalid("sandata.account", "give up to 10 digits");
        }
        self.rules.check(&self.account, problems);
        if self.rules.is_california() {
            problems.invalid("sandata.rules.profile", "California's Open EVV takes no visits");
        }
    }
}
