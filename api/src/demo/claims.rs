//! The agency bills its accepted visits, and the health plan reports three encounters to CMS.

use almoner_core::prelude::*;
use almoner_evv::profiles::{Agency, Payer, agency, payer};
use almoner_interchange::claims::partner::BilledService;
use almoner_interchange::claims::{
    self, PrepareClaimsInput, RecordEncounterInput, RecordTradingPartnerInput, SendClaimsInput,
    file, partner,
};
use almoner_interchange::x12::{ClaimKind, Encounter, NamedParty, PartnerProfile, X12Parties};
use almoner_registry::people::Address;

use super::{day, maker};

fn party(name: &str, number: &str) -> NamedParty {
    let [street, city, state, zip] =
        ["7 Invented Street", "Anytown", "TX", "78701-0007"].map(|part| Some(part.to_owned()));
    NamedParty {
        name: name.into(),
        number: number.into(),
        address: Some(Address { street, city, state, zip }),
    }
}

fn profile(
    organization_id: OrganizationId,
    name: &str,
    submitter: NamedParty,
    receiver: Option<NamedParty>,
) -> RecordTradingPartnerInput {
    let profile =
        if receiver.is_some() { PartnerProfile::MedicaidClaim } else { PartnerProfile::CmsEds };
    RecordTradingPartnerInput {
        organization_id,
        name: name.into(),
        parties: X12Parties {
            profile,
            submitter,
            contact_name: "Billing desk".into(),
            contact: "5125550100".into(),
            receiver,
            payer: None,
        },
        payer_id: None,
        bills_from: None,
        services: Vec::new(),
        is_test: true,
        is_certifying: false,
        claims_per_set: 5000,
        first_control_number: 1,
    }
}

pub async fn live(app: &App) -> Result<()> {
    let (tx, missing) = (app.begin(&maker()).await?, || Error::fault("the demo lost a profile"));
    let agency = maker()
        .select::<Agency>()
        .filter(agency::Column::NpiApi.eq("A000000001"))
        .one(tx.db())
        .await?
        .ok_or_else(missing)?;
    let plan = maker()
        .select::<Payer>()
        .filter(payer::Column::Code.eq("DEMO"))
        .one(tx.db())
        .await?
        .ok_or_else(missing)?;

    let starts_on = day("2026-09-01");
    let service = BilledService {
        code: "S5125".into(),
        modifiers: "U5".into(),
        hcpcs: "S5125".into(),
        billed_modifiers: vec!["U5".into()],
        unit: None,
        rate: Cents(450),
        starts_on,
        ends_on: None,
    };
    let medicaid = RecordTradingPartnerInput {
        payer_id: Some(plan.id),
        bills_from: Some(starts_on),
        services: vec![service],
        ..profile(
            agency.id.organization(),
            &plan.name,
            party(&agency.legal_name, "EXAMPLE1"),
            Some(party(&plan.name, "EXAMPLEPLAN")),
        )
    };
    let medicaid = partner::record(&tx, medicaid).await?.id;
    claims::prepare(&tx, PrepareClaimsInput { trading_partner_id: medicaid, through: None })
        .await?;

    let cms = partner::record(
        &tx,
        profile(plan.id.organization(), "CMS", party(&plan.name, "H9999"), None),
    )
    .await?
    .id;
    for (number, encounter) in
        (1..).zip(serde_json::from_str::<Vec<Encounter>>(include_str!("encounters.json"))?)
    {
        claims::record_encounter(
            &tx,
            RecordEncounterInput {
                trading_partner_id: cms,
                number: format!("ENC{number:04}"),
                encounter,
            },
        )
        .await?;
    }
    for (trading_partner_id, kind) in [
        (medicaid, ClaimKind::Professional),
        (cms, ClaimKind::Professional),
        (cms, ClaimKind::Institutional),
    ] {
        file::send(&tx, SendClaimsInput { trading_partner_id, kind, idempotency_key: None })
            .await?
            .ok_or_else(|| Error::fault("the demo's claims were all held"))?;
    }
    tx.commit().await
}
