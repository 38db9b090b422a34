//! The reference data that the edits read, for some agencies and members.

use std::collections::HashMap;

use almoner_core::db::group_by;
use almoner_core::prelude::*;
use chrono_tz::Tz;

use super::{TexasRecord, field};
use crate::policy::{EVV_FIRST_VISIT_DATE, EVV_TIME_ZONE, EVV_VENDOR_ID};
use crate::profiles::{
    Agency, BillCode, Member, Payer, ServiceAuthorization, agency, authorization, member,
};
use crate::visits::Visit;

pub(crate) struct StateData<'a> {
    pub policy: &'a Policy,
    pub payers: Vec<Payer>,
    pub bill_codes: Vec<BillCode>,
    pub(super) vendor_id: String,
    pub(super) zone: Tz,
    /// In that zone.
    pub(super) today: Date,
    pub(super) first_date: Date,
    agencies: HashMap<String, Agency>,
    members: HashMap<String, Member>,
    authorizations: HashMap<PersonId, Vec<ServiceAuthorization>>,
}

impl<'a> StateData<'a> {
    pub async fn of(tx: &'a Tx, agencies: Vec<Agency>, members: Vec<Member>) -> Result<Self> {
        let (db, policy) = (tx.db(), tx.policy().await?);
        let zone = policy.get(&EVV_TIME_ZONE, tx.today())?.value;
        let people: Vec<_> = members.iter().map(|member| member.id.person()).collect();
        Ok(Self {
            policy,
            payers: unscoped::<Payer>().all(db).await?,
            bill_codes: unscoped::<BillCode>().all(db).await?,
            vendor_id: policy.get(&EVV_VENDOR_ID, tx.today())?.value.0,
            zone,
            today: tx.now().date_in(zone),
            first_date: policy.get(&EVV_FIRST_VISIT_DATE, tx.today())?.value,
            agencies: agencies.into_iter().map(|agency| (agency.npi_api.clone(), agency)).collect(),
            members: members
                .into_iter()
                .map(|member| (member.medicaid_id.clone(), member))
                .collect(),
            authorizations: group_by(authorization::of_members(db, &people).await?, |given| {
                given.recipient_id
            }),
        })
    }

    /// For some rows, as far as a scope covers what they name. It locks their agencies.
    pub(super) async fn named_in(
        tx: &'a Tx,
        scope: &Scope,
        records: &[&TexasRecord],
    ) -> Result<Self> {
        let numbers: Vec<_> = records.iter().map(|record| record.npi_api()).collect();
        let covered = unscoped::<Agency>().filter(scope.reach().condition(agency::Column::Id));
        let agencies = tx.db().matching(covered, agency::Column::NpiApi, &numbers).await?;
        tx.lock::<Agency>(&agencies.iter().map(|agency| agency.id).collect::<Vec<_>>()).await?;
        let ids: Vec<_> = records.iter().map(|record| record.get(field::MEDICAID_ID)).collect();
        Self::of(
            tx,
            agencies,
            tx.db()
                .matching(
                    scope.select::<Member>().filter(member::Column::IsLocal.eq(false)),
                    member::Column::MedicaidId,
                    &ids,
                )
                .await?,
        )
        .await
    }

    pub(super) fn agency(&self, npi_api: &str) -> Option<&Agency> {
        self.agencies.get(npi_api)
    }

    pub(super) fn member(&self, medicaid_id: &str) -> Option<&Member> {
        self.members.get(medicaid_id)
    }

    pub(super) fn payer(&self, code: &str) -> Option<&Payer> {
        self.payers.iter().find(|payer| payer.code == code)
    }

    /// A member's authorizations on a day, at any agency.
    pub(super) fn on(
        &self,
        member: PersonId,
        day: Date,
    ) -> impl Iterator<Item = (&ServiceAuthorization, &BillCode)> {
        let given = self
            .authorizations
            .get(&member)
            .into_iter()
            .flatten()
            .filter(move |given| given.days().contains(day));
        given.filter_map(|given| {
            Some((given, self.bill_codes.iter().find(|code| code.id == given.bill_code_id)?))
        })
    }

    /// Those at a visit's agency, on its day.
    pub fn authorized(
        &self,
        visit: &Visit,
    ) -> impl Iterator<Item = (&ServiceAuthorization, &BillCode)> {
        let agency = visit.organization_id;
        self.on(visit.recipient_id, visit.service_date)
            .filter(move |(given, _)| given.organization_id == agency)
    }

    /// One with the visit's HCPCS and modifiers, and if there is a choice its state codes too.
    pub fn covering(&self, visit: &Visit) -> Option<&ServiceAuthorization> {
        let (group, code) =
            (visit.service.service_group.as_deref(), visit.service.service_code.as_deref());
        let covering = self.authorized(visit).filter(|(_, known)| known.bills(&visit.service));
        covering
            .min_by_key(|(_, known)| !known.has_state_codes(group, code))
            .map(|(given, _)| given)
    }
}
