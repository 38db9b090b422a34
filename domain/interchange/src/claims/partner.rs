use almoner_core::prelude::*;
use almoner_evv::billing::UnitType;
use almoner_evv::profiles::{Agency, AgencyId, Payer, PayerId, bill_code};

use super::{Claim, ClaimFile, ClaimStatus, claim, file};
use crate::x12::X12Parties;

/// How a payer is billed for one service, on some days.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject, InputObject)]
#[graphql(input_name = "BilledServiceInput")]
pub struct BilledService {
    /// The procedure code that visits have, such as `FHSA`.
    pub code: String,
    /// The modifiers that they have, like `U3:UC`.
    #[graphql(default)]
    pub modifiers: String,
    /// The HCPCS code that is billed.
    pub hcpcs: String,
    /// The modifiers that are billed, in order.
    #[graphql(default)]
    pub billed_modifiers: Vec<String>,
    /// What one unit is. By default a visit's own units are billed.
    pub unit: Option<UnitType>,
    /// The charge for one unit.
    pub rate: Cents,
    /// The first day of this rate. It runs until a later one's.
    pub starts_on: Date,
    /// Its last day, if it has one.
    pub ends_on: Option<Date>,
}

pub use Model as TradingPartner;

id!(TradingPartnerId, "TradingPartner");

#[derive(Clone, Debug, PartialEq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "trading_partners")]
#[graphql(name = "TradingPartnerFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: TradingPartnerId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    /// What its owner calls it.
    pub name: String,
    /// The ID that its files come from.
    pub submitter_id: String,
    /// Who sends its files, and who gets them.
    pub parties: Document<X12Parties>,
    #[graphql(skip)]
    pub payer_id: Option<PayerId>,
    /// The first date of service whose visits it bills.
    pub bills_from: Option<Date>,
    /// How visits' services are billed.
    pub services: Document<Vec<BilledService>>,
    /// Whether its files are marked as tests.
    pub is_test: bool,
    /// Whether its files are for CMS's certification, and so have 50 to 100 claims.
    pub is_certifying: bool,
    /// The most claims in one transaction set.
    pub claims_per_set: i32,
    /// The lowest control number that it may use.
    pub first_control_number: i32,
}

record!(TradingPartnerId);
guarded!(SubmitClaims, own: []);

impl TradingPartner {
    pub(super) async fn locked(tx: &Tx, id: TradingPartnerId) -> Result<Self> {
        tx.edit(tx.may(Permission::SubmitClaims)?, id, "tradingPartnerId").await
    }
}

/// A trading partner's whole profile. Giving the organization and name of one corrects it.
#[derive(Clone, Debug, InputObject)]
pub struct RecordTradingPartnerInput {
    /// The agency or payer that sends the claims.
    pub organization_id: OrganizationId,
    /// What to call it.
    pub name: String,
    /// Who sends its files, and who gets them.
    pub parties: X12Parties,
    /// For an agency's `MEDICAID_CLAIM`, the payer whose visits it bills.
    pub payer_id: Option<PayerId>,
    /// The first date of service whose visits it bills. It goes with `payerId`.
    pub bills_from: Option<Date>,
    /// How visits' services are billed.
    #[graphql(default)]
    pub services: Vec<BilledService>,
    /// Whether its files are marked as tests. Ending the tests withdraws the claims that were in them, and is final once a file has gone.
    #[graphql(default = true)]
    pub is_test: bool,
    /// Whether its files are for CMS's certification.
    #[graphql(default)]
    pub is_certifying: bool,
    /// The most claims in one transaction set: 1 to 5,000.
    #[graphql(default = 5000)]
    pub claims_per_set: i32,
    /// The lowest control number that it may use, to carry on from an earlier system.
    #[graphql(default = 1)]
    pub first_control_number: i32,
}

impl RecordTradingPartnerInput {
    async fn check(&mut self, tx: &Tx, scope: &Scope) -> Result<()> {
        let (db, mut problems) = (tx.db(), Problems::default());
        let is_agency = unscoped::<Agency>()
            .filter(Agency::id_column().eq(AgencyId(self.organization_id.0)))
            .count(db)
            .await?
            > 0;
        let is_payer = unscoped::<Payer>()
            .filter(Payer::id_column().eq(PayerId(self.organization_id.0)))
            .count(db)
            .await?
            > 0;
        if !scope.covers(self.organization_id) || !(is_agency || is_payer) {
            return Err(not_found("organizationId", "agency or payer"));
        }
        self.name = problems.text("name", &self.name);
        self.parties.check(&mut problems);
        if let Some(payer) = self.payer_id {
            problems.keep(scope.get::<Payer>(db, payer, "payerId").await)?;
            if !is_agency || self.parties.is_cms() {
                problems
                    .invalid("payerId", "only an agency bills visits, and only as MEDICAID_CLAIM");
            }
        }
        if self.payer_id.is_some() != self.bills_from.is_some() {
            problems.add(
                ErrorCode::Required,
                "billsFrom",
                "give `payerId` and `billsFrom` together, or neither",
            );
        }
        if self.is_certifying && !(self.is_test && self.parties.is_cms()) {
            problems.invalid("isCertifying", "only test files for CMS_EDS are certified");
        }
        if !(1..=5000).contains(&self.claims_per_set) {
            problems.invalid("claimsPerSet", "give 1 to 5,000");
        }
        if !(1..=900_000_000).contains(&self.first_control_number) {
            problems.invalid("firstControlNumber", "give 1 to 900,000,000");
        }
        for service in &mut self.services {
            (service.code, service.hcpcs, service.modifiers) = (
                service.code.trim().to_uppercase(),
                service.hcpcs.trim().to_uppercase(),
                bill_code::typed(&service.modifiers),
            );
            if !service.rate.is_positive()
                || service.ends_on.is_some_and(|last| last < service.starts_on)
            {
                problems.invalid(
                    "services",
                    format!(
                        "{} needs a rate above zero, and cannot end before it starts",
                        service.code
                    ),
                );
            }
        }
        problems.finish()
    }
}

pub async fn record(tx: &Tx, mut input: RecordTradingPartnerInput) -> Result<TradingPartner> {
    input.check(tx, tx.may(Permission::SubmitClaims)?).await?;
    tx.take_turn(file::TURN).await?;
    let submitter_id = input.parties.submitter_id();
    let related = Condition::any()
        .add(Column::OrganizationId.eq(input.organization_id))
        .add(Column::SubmitterId.eq(&submitter_id));
    let (known, others): (Vec<_>, Vec<_>) =
        unscoped::<TradingPartner>().filter(related).all(tx.db()).await?.into_iter().partition(
            |partner| {
                (partner.organization_id, &partner.name) == (input.organization_id, &input.name)
            },
        );
    if others.iter().any(|other| other.organization_id != input.organization_id) {
        return Err(refuse(
            ErrorCode::AlreadyExists,
            "parties.submitter.number",
            "another organization sends under this ID",
        ));
    }
    if let Some(other) =
        others.iter().find(|other| other.payer_id.is_some() && other.payer_id == input.payer_id)
    {
        return Err(refuse(
            ErrorCode::AlreadyExists,
            "payerId",
            format!("{} already bills this payer's visits", other.name),
        ));
    }
    let known = known.first();
    let partner = TradingPartner {
        id: match known {
            Some(known) => known.id,
            None => tx.next_id::<TradingPartner>().await?,
        },
        organization_id: input.organization_id,
        name: input.name,
        submitter_id,
        parties: Document(input.parties),
        payer_id: input.payer_id,
        bills_from: input.bills_from,
        services: Document(input.services),
        is_test: input.is_test,
        is_certifying: input.is_certifying,
        claims_per_set: input.claims_per_set,
        first_control_number: input.first_control_number,
    };
    if let Some(known) = known {
        tx.lock::<TradingPartner>(&[known.id]).await?;
        follow_change(tx, known, &partner).await?;
    }
    Ok(tx.put("recordTradingPartner", known, partner).await?.record)
}

/// A test pays nobody, so its visits must be billed afresh; and real claims must stay with their payer.
async fn follow_change(tx: &Tx, before: &TradingPartner, after: &TradingPartner) -> Result<()> {
    let real = unscoped::<ClaimFile>()
        .filter(file::Column::PartnerId.eq(before.id))
        .filter(file::Column::IsTest.eq(false));
    let is_moved = (before.payer_id.is_some() && before.payer_id != after.payer_id)
        || before.parties.profile != after.parties.profile;
    if (after.is_test || is_moved) && real.count(tx.db()).await? > 0 {
        return Err(refuse(
            ErrorCode::InvalidTransition,
            "isTest",
            "real files have gone, so it keeps its profile and payer and cannot go back to tests; give `isTest: false`, or record another partner",
        ));
    }
    let is_live_now = before.is_test && !after.is_test;
    if !is_live_now && !is_moved {
        return Ok(());
    }
    for claim in claim::of(before.id).all(tx.db()).await? {
        let was_tried = claim.file_id.is_some() || claim.follows_id.is_some();
        if was_tried || (is_moved && claim.month.is_some()) {
            tx.change(
                "withdrawClaim",
                &claim,
                Claim { status: ClaimStatus::Withdrawn, ..claim.clone() },
            )
            .await?;
        }
    }
    Ok(())
}
