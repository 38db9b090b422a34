//! Keeping the people and visits that a partner's feed has already judged. The caller has locked
//! the agency.

use almoner_core::prelude::*;
use almoner_registry::people::PersonDetails;
use chrono_tz::Tz;

use crate::profiles::{
    AgencyId, Attendant, AttendantId, BillCode, Discipline, Member, MemberId, Payer, attendant,
    authorization, bill_code, member, save_person,
};
use crate::verification::{keep_versions, place};
use crate::visits::{Coordinates, LocationType, Visit, VisitSource};

/// What a feed says of a member.
pub struct FedMember {
    pub medicaid_id: String,
    pub person: PersonDetails,
    pub phones: Vec<String>,
    pub home: Option<Coordinates>,
    pub zone: Tz,
}

/// What a feed says of an attendant. What it leaves out stays as it is.
pub struct FedAttendant {
    /// Never an SSN. With none, their EVV ID serves.
    pub employee_id: Option<String>,
    pub names: (String, String),
    pub ssn: Option<String>,
    pub email: Option<String>,
    pub starts_on: Option<Date>,
    pub ends_on: Option<Date>,
}

/// A member whom the agency has recorded itself is linked, and their profile is left alone.
pub async fn keep_member(
    tx: &Tx,
    agency: AgencyId,
    known: Option<MemberId>,
    fed: FedMember,
) -> Result<Member> {
    let theirs = member::of_agency(agency.organization());
    let holder = theirs.clone().filter(member::Column::MedicaidId.eq(&fed.medicaid_id));
    // A newborn may have no Medicaid ID yet.
    let holder = holder
        .filter(member::Column::MedicaidId.ne(""))
        .order_by_asc(member::Column::Id)
        .one(tx.db())
        .await?;
    let linked = theirs.filter(member::Column::Id.is_in(known)).one(tx.db()).await?;
    let known = holder.or(linked.filter(|linked| linked.is_local));
    if let Some(own) = known.clone().filter(|known| !known.is_local) {
        return Ok(own);
    }
    let person = save_person(tx, known.as_ref().map(|known| known.id.person()), agency, fed.person)
        .await?
        .record;
    let kept = known.clone().unwrap_or(Member {
        id: MemberId(person.id.0),
        organization_id: agency.organization(),
        number: format!("{:07}", person.id.0),
        medicaid_id: String::new(),
        is_local: true,
        starts_on: tx.today(),
        ends_on: None,
        priority: None,
        phones: Document::default(),
        home: None,
        device: None,
        time_zone: String::new(),
        eligibility: Document::default(),
    });
    let member = Member {
        medicaid_id: fed.medicaid_id,
        phones: Document(fed.phones),
        home: fed.home.map(Document),
        time_zone: fed.zone.name().to_owned(),
        ..kept
    };
    member::tie_to(tx, [(person.id, agency.organization())]).await?;
    Ok(tx.put("receiveMember", known.as_ref(), member).await?.record)
}

/// Some partners send only an SSN's last five digits, after four zeros.
pub fn is_masked(ssn: &str) -> bool {
    ssn.starts_with("0000")
}

pub fn is_same_ssn(one: &str, other: &str) -> bool {
    if is_masked(one) || is_masked(other) { one.get(4..) == other.get(4..) } else { one == other }
}

/// A masked SSN does not replace the whole one that it stands for.
pub async fn keep_attendant(
    tx: &Tx,
    agency: AgencyId,
    known: Option<&Attendant>,
    fed: FedAttendant,
) -> Result<Attendant> {
    let kept = known.cloned().unwrap_or(Attendant {
        id: AttendantId::default(),
        organization_id: agency.organization(),
        employer_id: None,
        person_id: PersonId::default(),
        number: String::new(),
        employee_id: String::new(),
        last_four: String::new(),
        ssn: None,
        email: None,
        discipline: Discipline::Attendant,
        starts_on: tx.today(),
        ends_on: None,
    });
    let held = kept.ssn(tx.vault())?;
    let ssn =
        fed.ssn.filter(|ssn| !is_masked(ssn) || held.is_none_or(|held| !is_same_ssn(&held, ssn)));
    let last_four = ssn.as_deref().and_then(|ssn| ssn.get(5..)).map(String::from);
    let attendant = Attendant {
        employee_id: fed.employee_id.unwrap_or(kept.employee_id),
        last_four: last_four.unwrap_or(kept.last_four),
        ssn: attendant::sealed_ssn(tx.vault(), known, ssn.as_deref())?,
        email: fed.email.or(kept.email),
        starts_on: fed.starts_on.unwrap_or(kept.starts_on),
        ends_on: fed.ends_on.or(kept.ends_on),
        ..kept
    };
    let stored = attendant::store(tx, known, attendant, fed.names).await?.record;
    if !stored.employee_id.is_empty() {
        return Ok(stored);
    }
    tx.change(
        "recordAttendant",
        &stored,
        Attendant { employee_id: stored.number.clone(), ..stored.clone() },
    )
    .await
}

/// A visit with its parties and no more. It has no key until it is kept.
pub fn draft_visit(
    source: VisitSource,
    member: MemberId,
    attendant: &Attendant,
    zone: Tz,
    first_at: Instant,
) -> Visit {
    let parties = (member.person(), attendant.person_id);
    Visit {
        source,
        attendant_id: Some(attendant.id),
        ..Visit::blank(Default::default(), attendant.organization_id, parties, zone, first_at)
    }
}

/// The state's tables, which say who pays for a visit and in what units.
pub struct Billing {
    payers: Vec<Payer>,
    bill_codes: Vec<BillCode>,
}

impl Billing {
    pub async fn load(db: &Connection) -> Result<Self> {
        Ok(Self {
            payers: unscoped::<Payer>().all(db).await?,
            bill_codes: unscoped::<BillCode>().all(db).await?,
        })
    }

    pub fn payer(&self, code: &str) -> Option<&Payer> {
        self.payers.iter().find(|payer| payer.code.eq_ignore_ascii_case(code))
    }

    /// Works out what follows from a visit's times and service, and keeps it if anything changed.
    pub async fn keep_visit(
        &self,
        tx: &Tx,
        before: Option<&Visit>,
        mut visit: Visit,
        reason: Option<&str>,
    ) -> Result<Visit> {
        let code = bill_code::find(&self.bill_codes, &visit.service);
        let given = authorization::of_members(tx.db(), &[visit.recipient_id]).await?;
        let covering = given.iter().find(|given| {
            given.organization_id == visit.organization_id
                && Some(given.bill_code_id) == code.map(|code| code.id)
                && given.days().contains(visit.service_date)
        });
        visit.authorization_id = covering.map(|given| given.id);
        visit.payer_id = visit.payer_id.or(covering.map(|given| given.payer_id));
        visit.bill();
        visit.units = code.zip(visit.bill_hours).map(|(code, hours)| code.unit.units(hours));
        visit.minutes = visit.payable_minutes()?.into_iter().map(|(_, minutes)| minutes).sum();
        visit.place =
            visit.clock_in.as_ref().map(|punch| place(punch.location == LocationType::Home));
        (visit.id, visit.version) = match before {
            Some(before) => (before.id, before.version),
            None => (tx.next_id::<Visit>().await?, 0),
        };
        if before == Some(&visit) {
            return Ok(visit);
        }
        visit.version += 1;
        keep_versions(tx, std::slice::from_ref(&visit), reason).await?;
        match before {
            Some(before) => tx.audit_change("receiveVisit", before, &visit),
            None => tx.audit("receiveVisit", &visit),
        }
        let payer = visit.payer_id.map(|payer| (visit.recipient_id, payer.organization()));
        member::tie_to(tx, payer).await?;
        Ok(visit)
    }
}
