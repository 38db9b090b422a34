//! A visit with all that a partner's format says of it.

use std::collections::HashMap;

use almoner_core::db::by_id;
use almoner_core::prelude::*;
use almoner_evv::profiles::{Attendant, AttendantId, Member, MemberId, Payer, bill_code};
use almoner_evv::visits::{Visit, VisitStatus, VisitVersion, version};
use almoner_registry::people::Person;

use super::Destination;
use super::destination::ReasonMapping;
use crate::sandata::PartnerService;

#[derive(Clone)]
pub(crate) struct Client {
    pub member: Member,
    pub person: Person,
}

#[derive(Clone)]
pub(crate) struct Worker {
    pub attendant: Attendant,
    pub person: Person,
    pub ssn: Option<String>,
}

pub(crate) struct Outgoing {
    pub visit: Visit,
    /// The record of its present version.
    pub version: VisitVersion,
    pub client: Client,
    pub worker: Worker,
    /// In the partner's codes where they are mapped, and otherwise in ours.
    pub service: PartnerService,
    pub reason: Option<ReasonMapping>,
    pub is_withdrawn: bool,
}

impl Outgoing {
    /// It is stable, and fits either format.
    pub fn key(&self) -> String {
        format!("V{}", self.visit.id.0)
    }
}

async fn people(db: &Connection, ids: Vec<PersonId>) -> Result<HashMap<PersonId, Person>> {
    Ok(by_id(db.matching(unscoped::<Person>(), Person::id_column(), &ids).await?))
}

pub(super) async fn clients(
    db: &Connection,
    ids: &[MemberId],
) -> Result<HashMap<MemberId, Client>> {
    let members = db.matching(unscoped::<Member>(), Member::id_column(), ids).await?;
    let people = people(db, members.iter().map(|member| member.id.person()).collect()).await?;
    Ok(members
        .into_iter()
        .filter_map(|member| {
            Some((member.id, Client { person: people.get(&member.id.person())?.clone(), member }))
        })
        .collect())
}

pub(super) async fn workers(tx: &Tx, ids: &[AttendantId]) -> Result<HashMap<AttendantId, Worker>> {
    let attendants = tx.db().matching(unscoped::<Attendant>(), Attendant::id_column(), ids).await?;
    let mut people =
        people(tx.db(), attendants.iter().map(|attendant| attendant.person_id).collect()).await?;
    let mut workers = HashMap::new();
    for attendant in attendants {
        let (ssn, person) = (attendant.ssn(tx.vault())?, people.remove(&attendant.person_id));
        workers.extend(person.map(|person| (attendant.id, Worker { attendant, person, ssn })));
    }
    Ok(workers)
}

pub(super) async fn of(
    tx: &Tx,
    destination: &Destination,
    visits: Vec<Visit>,
) -> Result<Vec<Outgoing>> {
    let (db, ids) = (tx.db(), visits.iter().map(|visit| visit.id).collect::<Vec<_>>());
    let clients =
        clients(db, &visits.iter().map(|visit| MemberId(visit.recipient_id.0)).collect::<Vec<_>>())
            .await?;
    let workers =
        workers(tx, &visits.iter().filter_map(|visit| visit.attendant_id).collect::<Vec<_>>())
            .await?;
    let payers = by_id(unscoped::<Payer>().all(db).await?);
    let versions = db.matching(unscoped::<VisitVersion>(), version::Column::VisitId, &ids).await?;
    let mut versions: HashMap<_, _> = versions
        .into_iter()
        .map(|version| ((version.visit_id, version.version), version))
        .collect();
    let outgoing = visits.into_iter().filter_map(|visit| {
        let payer = visit
            .payer_id
            .and_then(|id| payers.get(&id))
            .map(|payer| payer.code.clone())
            .unwrap_or_default();
        let reason_for = |number: Option<&String>| {
            destination.reasons.iter().find(|mapping| mapping.number.as_ref() == number)
        };
        let is_ours_to_send = destination.payer_ids.is_empty()
            || visit.payer_id.is_some_and(|id| destination.payer_ids.contains(&id));
        Some(Outgoing {
            version: versions.remove(&(visit.id, visit.version))?,
            client: clients.get(&MemberId(visit.recipient_id.0))?.clone(),
            worker: workers.get(&visit.attendant_id?)?.clone(),
            service: service(destination, &visit, payer),
            reason: visit
                .reasons
                .iter()
                .rev()
                .find_map(|reason| reason_for(Some(&reason.number)))
                .or(reason_for(None))
                .cloned(),
            is_withdrawn: visit.status != VisitStatus::Verified
                || visit.do_not_export
                || !is_ours_to_send,
            visit,
        })
    });
    Ok(outgoing.collect())
}

fn service(destination: &Destination, visit: &Visit, payer: String) -> PartnerService {
    let (code, modifiers) =
        (visit.service.procedure_code.clone().unwrap_or_default(), visit.service.modifiers.clone());
    let ours = bill_code::in_order(&modifiers.join(":"));
    let mappings = destination.services.iter().filter(|mapping| {
        (&mapping.hcpcs, &mapping.modifiers) == (&code, &ours)
            && mapping.payer_code.as_ref().is_none_or(|only| only.eq_ignore_ascii_case(&payer))
    });
    let mapped = mappings
        .min_by_key(|mapping| mapping.payer_code.is_none())
        .map(|mapping| mapping.partner.clone());
    mapped.unwrap_or(PartnerService { payer, program: None, code, modifiers })
}
