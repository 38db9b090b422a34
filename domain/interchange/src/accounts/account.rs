use almoner_core::prelude::*;
use almoner_evv::profiles::{Agency, AgencyId};

use crate::hhaexchange::HhaSettings;
use crate::sandata::SandataSettings;

code_enum! {
    /// A format in which visits are exchanged.
    pub enum PartnerFormat {
        /// Sandata-style JSON over HTTP.
        Sandata,
        /// HHAeXchange's visit import file.
        #[graphql(name = "HHAEXCHANGE")]
        #[serde(rename = "HHAEXCHANGE")]
        #[strum(serialize = "HHAEXCHANGE")]
        HhaExchange,
    }
}

pub use Model as PartnerAccount;

id!(PartnerAccountId, "PartnerAccount");

#[derive(Clone, Debug, PartialEq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "partner_accounts")]
#[graphql(name = "PartnerAccountFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: PartnerAccountId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    /// What it takes.
    pub format: PartnerFormat,
    /// A Sandata account number, or the tax ID that names HHAeXchange files.
    pub number: String,
    /// Its settings, if it takes Sandata-style JSON.
    pub sandata: Option<Document<SandataSettings>>,
    /// Its settings, if it takes HHAeXchange files.
    pub hhaexchange: Option<Document<HhaSettings>>,
    /// Whether it takes anything new.
    pub is_active: bool,
}

record!(PartnerAccountId);
guarded!(ExchangeVisits, own: []);

impl PartnerAccount {
    pub fn agency_id(&self) -> AgencyId {
        AgencyId(self.organization_id.0)
    }

    /// Who the audit trail says did what the account's vendor sent.
    pub(crate) fn actor(&self) -> Actor {
        Actor::system(&format!("partner account {}", self.number))
    }

    pub(crate) fn sandata_settings(&self) -> Result<&SandataSettings> {
        self.sandata.as_deref().ok_or_else(|| not_found("accountId", "Sandata account"))
    }

    pub(crate) fn hhaexchange_settings(&self) -> Result<&HhaSettings> {
        self.hhaexchange.as_deref().ok_or_else(|| not_found("accountId", "HHAeXchange account"))
    }
}

/// An account's whole profile. Giving the format and number of one corrects it.
#[derive(Clone, Debug, InputObject)]
pub struct RecordPartnerAccountInput {
    /// The agency whose visits it takes.
    pub agency_id: AgencyId,
    /// A Sandata account number of up to ten digits, or a tax ID of nine or ten.
    pub number: String,
    /// Give this or `hhaexchange`.
    pub sandata: Option<SandataSettings>,
    /// Give this or `sandata`.
    pub hhaexchange: Option<HhaSettings>,
    /// Whether it takes anything new.
    #[graphql(default = true)]
    pub is_active: bool,
}

/// What an account accepts counts as verified, so only the state sets one up.
pub async fn record(tx: &Tx, input: RecordPartnerAccountInput) -> Result<PartnerAccount> {
    let scope = tx.actor().may_statewide(Permission::ManageEvvReference)?;
    let agency: Agency = tx.edit(scope, input.agency_id, "agencyId").await?;
    let (number, mut problems) = (input.number.trim(), Problems::default());
    let (format, shortest) = match (&input.sandata, &input.hhaexchange) {
        (Some(settings), None) => {
            settings.check(number, &mut problems);
            (PartnerFormat::Sandata, 1)
        }
        (None, Some(settings)) => {
            settings.check(tx.db(), &mut problems).await?;
            (PartnerFormat::HhaExchange, 9)
        }
        _ => {
            return Err(refuse(
                ErrorCode::Required,
                "sandata",
                "give `sandata` or `hhaexchange`, and not both",
            ));
        }
    };
    if !(shortest..=10).contains(&number.len()) || !number.bytes().all(|byte| byte.is_ascii_digit())
    {
        problems.invalid("number", format!("give {shortest} to 10 digits"));
    }
    problems.finish()?;
    let same = unscoped::<PartnerAccount>()
        .filter(Column::Format.eq(format))
        .filter(Column::Number.eq(number));
    let known = same.one(tx.db()).await?;
    if known.as_ref().is_some_and(|known| known.agency_id() != agency.id) {
        return Err(refuse(
            ErrorCode::AlreadyExists,
            "number",
            "another agency's account has this number",
        ));
    }
    let account = PartnerAccount {
        id: match &known {
            Some(known) => known.id,
            None => tx.next_id::<PartnerAccount>().await?,
        },
        organization_id: agency.id.organization(),
        format,
        number: number.to_owned(),
        sandata: input.sandata.map(Document),
        hhaexchange: input.hhaexchange.map(Document),
        is_active: input.is_active,
    };
    if let Some(settings) = &account.hhaexchange {
        settings.folders.under(&crate::hhaexchange::root(tx.app(), &account)?)?;
    }
    Ok(tx.put("recordPartnerAccount", known.as_ref(), account).await?.record)
}
