//! From one member's verified visits in one month to the lines and the claim that bill them.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use almoner_core::db::by_id;
use almoner_core::prelude::*;
use almoner_core::values::round_half_up;
use almoner_evv::billing::Quantity;
use almoner_evv::claims::ClaimLineInput;
use almoner_evv::profiles::{
    Agency, BillCode, BillCodeId, Member, ServiceAuthorization, bill_code,
};
use almoner_evv::visits::{Visit, VisitId};
use almoner_registry::people::{Address, Person};

use super::claim::ClaimedVisit;
use super::partner::BilledService;
use super::{TradingPartner, holding};
use crate::sending::{Delivery, DeliveryStatus, delivery};
use crate::x12::encounter::{ClaimProvider, Subscriber};
use crate::x12::{CheckCode, ClaimKind, ClaimProblem, Encounter, EncounterLine, Frequency};

const MOST_LINES: usize = 50;
const MOST_DIAGNOSES: usize = 12;

/// A line's date, procedure code and modifiers.
pub(super) type LineKey = (Option<Date>, Option<String>, Vec<String>);

pub(super) fn key(line: &EncounterLine) -> LineKey {
    (line.date, line.procedure_code.clone(), line.modifiers.clone())
}

fn units(visit: &Visit, service: Option<&BilledService>) -> Option<Quantity> {
    service
        .and_then(|service| service.unit)
        .zip(visit.bill_hours)
        .map(|(unit, hours)| unit.units(hours))
        .or(visit.units)
}

/// The visits of one day and one billed service.
pub(super) struct Line {
    pub key: LineKey,
    pub visits: Vec<Visit>,
    units: Quantity,
    charge: Cents,
    diagnoses: Vec<String>,
    pub lacks: Vec<ClaimProblem>,
}

impl Line {
    fn pointed(&self) -> impl Iterator<Item = &String> {
        self.diagnoses.iter().take(4)
    }
}

/// How many of these lines, from the first, one claim can hold.
pub(super) fn fitting(lines: &[Line]) -> usize {
    let mut diagnoses = BTreeSet::new();
    lines
        .iter()
        .take(MOST_LINES)
        .take_while(|line| {
            diagnoses.extend(line.pointed());
            diagnoses.len() <= MOST_DIAGNOSES
        })
        .count()
}

/// What a claim of some lines would say.
pub(super) struct Bill {
    pub encounter: Encounter,
    pub visits: Vec<ClaimedVisit>,
    pub lacks: Vec<ClaimProblem>,
}

pub(super) struct Biller<'a> {
    tx: &'a Tx,
    partner: &'a TradingPartner,
    agency: Agency,
    bill_codes: HashMap<BillCodeId, BillCode>,
}

/// A member, with what is authorized for them at the agency.
pub(super) struct Patient {
    pub member: Member,
    pub person: Person,
    pub authorizations: Vec<ServiceAuthorization>,
}

impl<'a> Biller<'a> {
    pub async fn load(tx: &'a Tx, partner: &'a TradingPartner, agency: Agency) -> Result<Self> {
        Ok(Self {
            tx,
            partner,
            agency,
            bill_codes: by_id(unscoped::<BillCode>().all(tx.db()).await?),
        })
    }

    fn service(&self, visit: &Visit) -> Option<&'a BilledService> {
        let modifiers = bill_code::in_order(&visit.service.modifiers.join(":"));
        let alike = self.partner.services.iter().filter(|service| {
            Some(&service.code) == visit.service.procedure_code.as_ref()
                && service.modifiers == modifiers
        });
        alike
            .filter(|service| {
                Days::new(service.starts_on, service.ends_on).contains(visit.service_date)
            })
            .max_by_key(|service| service.starts_on)
    }

    /// Those of the authorization for the visit's own code or the billed one; or else the visit's.
    fn diagnoses(
        &self,
        patient: &Patient,
        visit: &Visit,
        billed: Option<&BilledService>,
    ) -> Vec<String> {
        let covers = |given: &&ServiceAuthorization| {
            given.days().contains(visit.service_date)
                && !given.diagnoses.is_empty()
                && self.bill_codes.get(&given.bill_code_id).is_some_and(|code| {
                    code.bills(&visit.service)
                        || billed.is_some_and(|billed| billed.hcpcs == code.hcpcs)
                })
        };
        patient
            .authorizations
            .iter()
            .find(covers)
            .map_or_else(|| visit.service.diagnoses.clone(), |given| given.diagnoses.0.clone())
    }

    /// In order of date and code. A visit with no units is in none.
    pub async fn lines(&self, patient: &Patient, visits: Vec<Visit>) -> Result<Vec<Line>> {
        let (mut lines, delivered) =
            (BTreeMap::<LineKey, Line>::new(), self.delivered(&visits).await?);
        for visit in visits {
            let service = self.service(&visit);
            let units = units(&visit, service);
            if units.or(visit.bill_hours) == Some(Quantity(0)) {
                continue;
            }
            let (code, modifiers) = service.map_or(
                (visit.service.procedure_code.clone(), visit.service.modifiers.clone()),
                |service| (Some(service.hcpcs.clone()), service.billed_modifiers.clone()),
            );
            let key = (Some(visit.service_date), code, modifiers);
            let line = lines.entry(key.clone()).or_insert(Line {
                key,
                visits: Vec::new(),
                units: Quantity(0),
                charge: Cents::ZERO,
                diagnoses: self.diagnoses(patient, &visit, service),
                lacks: Vec::new(),
            });
            line.units.0 += units.unwrap_or_default().0;
            let lack = match (service, units) {
                (None, _) => Some(format!(
                    "the partner has no rate for {} on {}",
                    visit.service.procedure_code.as_deref().unwrap_or("a visit with no service"),
                    visit.service_date
                )),
                (_, None) => {
                    Some("its visit has no units; give the partner's service a `unit`".to_owned())
                }
                _ => None,
            };
            line.lacks.extend(
                lack.filter(|_| line.lacks.is_empty())
                    .map(|lack| ClaimProblem::new(CheckCode::Required, "quantity", lack)),
            );
            line.visits.push(visit);
        }
        for line in lines.values_mut() {
            line.charge = self.charge(line);
            if line.diagnoses.is_empty() {
                line.lacks.push(ClaimProblem::new(
                    CheckCode::Required,
                    "SV107",
                    "no authorization of this service on this day has a diagnosis",
                ));
            }
            if !line.visits.iter().all(|visit| {
                visit.source.is_partner() || delivered.contains(&(visit.id, visit.version))
            }) {
                line.lacks.extend(self.mismatch(patient, line).await?);
            }
        }
        Ok(lines.into_values().collect())
    }

    /// Units times the day's rate, rounded once for the line.
    fn charge(&self, line: &Line) -> Cents {
        let exact = line.visits.iter().filter_map(|visit| {
            let service = self.service(visit)?;
            Some(i128::from(units(visit, Some(service))?.0) * i128::from(service.rate.0))
        });
        Cents(round_half_up(exact.sum(), 100))
    }

    /// The versions that some destination has accepted.
    async fn delivered(&self, visits: &[Visit]) -> Result<BTreeSet<(VisitId, i32)>> {
        let accepted = unscoped::<Delivery>()
            .filter(delivery::Column::Status.eq(DeliveryStatus::Accepted))
            .filter(delivery::Column::IsWithdrawal.eq(false));
        let found = self
            .tx
            .db()
            .matching(
                accepted,
                delivery::Column::VisitId,
                &visits.iter().map(|visit| visit.id).collect::<Vec<_>>(),
            )
            .await?;
        Ok(found
            .into_iter()
            .filter_map(|delivery| delivery.visit_id.zip(delivery.visit_version))
            .collect())
    }

    async fn mismatch(&self, patient: &Patient, line: &Line) -> Result<Option<ClaimProblem>> {
        let Some(first) = line.visits.first() else { return Ok(None) };
        let asked = ClaimLineInput {
            agency_id: self.agency.id,
            medicaid_id: patient.member.medicaid_id.clone(),
            starts_on: first.service_date,
            ends_on: None,
            hcpcs: first.service.procedure_code.clone().unwrap_or_default(),
            modifiers: first.service.modifiers.join(":"),
            units: line.visits.iter().filter_map(|visit| visit.units).sum(),
        };
        holding::mismatch(self.tx, asked, false).await
    }

    pub fn bill(&self, Patient { member, person, .. }: &Patient, lines: &[Line]) -> Bill {
        let (mut diagnoses, mut visits, mut lacks, mut billed) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        // Those that lines point to come first, since a claim holds only so many.
        for code in lines
            .iter()
            .flat_map(Line::pointed)
            .chain(lines.iter().flat_map(|line| &line.diagnoses))
        {
            if !diagnoses.contains(code) && diagnoses.len() < MOST_DIAGNOSES {
                diagnoses.push(code.clone());
            }
        }
        for (index, line) in lines.iter().enumerate() {
            let pointers = line
                .diagnoses
                .iter()
                .filter_map(|code| diagnoses.iter().position(|listed| listed == code))
                .take(4);
            let (date, procedure_code, modifiers) = line.key.clone();
            billed.push(EncounterLine {
                date,
                procedure_code,
                is_hipps: false,
                modifiers,
                revenue_code: None,
                charge: line.charge,
                unit: "UN".into(),
                quantity: line.units,
                diagnosis_pointers: pointers.map(|place| place as u8 + 1).collect(),
                non_covered: None,
                payments: Vec::new(),
            });
            visits.extend(line.visits.iter().map(|visit| ClaimedVisit {
                visit_id: visit.id,
                version: visit.version,
                line: index as i32 + 1,
            }));
            lacks.extend(line.lacks.iter().map(|lack| lack.clone().on_line(index)));
        }
        let subscriber = Subscriber {
            member_number: member.medicaid_id.clone(),
            first_name: person.first_name.clone(),
            middle_name: person.middle_name.clone(),
            last_name: person.last_name.clone(),
            suffix: None,
            birth_date: person.birth_date,
            gender: person.gender,
            address: person.address.0.clone(),
            group_number: None,
            group_name: None,
        };
        let encounter = Encounter {
            kind: ClaimKind::Professional,
            frequency: Frequency::Original,
            original_number: None,
            was_accepted_elsewhere: false,
            provider: self.provider(),
            subscriber,
            total: billed.iter().map(|line| line.charge).sum(),
            place: "12".into(),
            consents: "YAYY".into(),
            accident_cause: None,
            accident_on: None,
            paperwork: None,
            diagnoses,
            institutional: None,
            ambulance: None,
            plan_payment: None,
            other_payers: Vec::new(),
            received_on: None,
            lines: billed,
        };
        Bill { encounter, visits, lacks }
    }

    fn provider(&self) -> ClaimProvider {
        let agency = self.agency.clone();
        let (api, npi) = if agency.is_atypical {
            (Some(agency.npi_api), None)
        } else {
            (None, Some(agency.npi_api))
        };
        let street = agency.address_1.map(|first| {
            [Some(first), agency.address_2].into_iter().flatten().collect::<Vec<_>>().join(" ")
        });
        ClaimProvider {
            name: agency.legal_name,
            first_name: None,
            npi,
            api,
            tax_id: Some(agency.tin),
            address: Address { street, city: agency.city, state: agency.state, zip: agency.zip },
        }
    }
}
