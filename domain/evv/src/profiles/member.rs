use crate::policy::MEDICAID_ID_DIGITS;
use almoner_core::prelude::*;
use almoner_registry::people::{Address, Gender};
use almoner_registry::people::{Person, PersonDetails, TieKind, fold, tie};
use chrono_tz::Tz;

use super::{
    Agency, AgencyId, Eligibility, EmployerId, Fits, PayerId, Profile, Schedule, authorization,
    named_by, own_agency, save_person, schedule,
};
use crate::policy::EVV_TIME_ZONE;
use crate::visits::{Coordinates, Visit, VisitStatus, visit};

pub use Model as Member;

id!(MemberId, "Member");

const MOST_PHONES: usize = 3;

impl MemberId {
    pub fn person(self) -> PersonId {
        PersonId(self.0)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "members")]
#[graphql(name = "MemberFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: MemberId,
    /// Who first recorded them. Others see them through a tie.
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    /// Their EVV ID, which an attendant enters to clock in.
    pub number: String,
    #[graphql(skip)]
    pub medicaid_id: String,
    /// Whether a vendor's feed added them. They are then known only to their agency, since a feed
    /// has no birth date by which to tell that another agency's member is the same person.
    pub is_local: bool,
    /// Their first day of service.
    pub starts_on: Date,
    /// Their last, if there is one.
    pub ends_on: Option<Date>,
    /// Their priority level.
    pub priority: Option<String>,
    #[graphql(skip)]
    pub phones: Document<Vec<String>>,
    #[graphql(skip)]
    #[serde(skip)]
    pub home: Option<Document<Coordinates>>,
    #[graphql(skip)]
    pub device: Option<String>,
    /// The IANA zone in which their visits' days are counted.
    pub time_zone: String,
    #[graphql(skip)]
    pub eligibility: Document<Vec<Eligibility>>,
}

record!(MemberId);

impl Guarded for Member {
    const READ: Permission = Permission::ReadEvvProfiles;

    fn within(scope: &Scope) -> Condition {
        let served = tie::condition(scope, Column::Id, Some(TieKind::Member));
        match scope.person() {
            // An attendant sees those whom they serve.
            Some(_) => served
                .add(named_by::<Schedule>(scope, Column::Id, schedule::Column::RecipientId))
                .add(
                    Column::Id.in_subquery(
                        (scope
                            .select::<Visit>()
                            .filter(visit::Column::Status.ne(VisitStatus::Cancelled)))
                        .select_only()
                        .column(visit::Column::RecipientId)
                        .into_query(),
                    ),
                ),
            None => served,
        }
    }

    fn parties(&self) -> Parties {
        Parties {
            organization: Some(self.organization_id),
            recipient: Some(self.id.person()),
            provider: None,
        }
    }
}

impl Member {
    pub fn zone(&self) -> Result<Tz> {
        self.time_zone.parse().map_err(Error::fault)
    }

    pub fn eligibility_on(&self, day: Date) -> Option<&Eligibility> {
        self.eligibility.iter().find(|span| span.days().contains(day))
    }
}

/// The members whom an agency serves.
pub fn of_agency(agency: OrganizationId) -> Select<Entity> {
    let reach = almoner_core::access::Reach::Organizations([agency].into());
    unscoped::<Member>()
        .filter(Column::Id.in_subquery(tie::people_of(&reach, Some(TieKind::Member))))
}

pub(crate) async fn served(
    db: &Connection,
    agency: OrganizationId,
    id: MemberId,
) -> Result<Member> {
    let found = of_agency(agency).filter(Column::Id.eq(id)).one(db).await?;
    found.ok_or_else(|| not_found("memberId", "member at this agency"))
}

/// Lets some organizations see a member.
pub(crate) async fn tie_to(
    tx: &Tx,
    ties: impl IntoIterator<Item = (PersonId, OrganizationId)>,
) -> Result<()> {
    let ties: std::collections::BTreeSet<_> = ties.into_iter().collect();
    tie::add(tx, ties.into_iter().map(|(person, place)| (person, place, TieKind::Member)).collect())
        .await
}

/// A payer or employer sees a member only while some eligibility, authorization or visit names them.
pub(super) async fn set_ties(tx: &Tx, id: MemberId) -> Result<()> {
    let (db, person) = (tx.db(), id.person());
    let member = unscoped::<Member>().filter(Column::Id.eq(id)).one(db).await?;
    let visits =
        unscoped::<Visit>().filter(visit::Column::RecipientId.eq(person)).select_only().distinct();
    let mut named: Vec<(Option<PayerId>, Option<EmployerId>)> = visits
        .columns([visit::Column::PayerId, visit::Column::EmployerId])
        .into_tuple()
        .all(db)
        .await?;
    named.extend(
        member
            .iter()
            .flat_map(|member| member.eligibility.iter())
            .map(|span| (Some(span.payer_id), None)),
    );
    named.extend(
        authorization::of_members(db, &[person])
            .await?
            .iter()
            .map(|given| (Some(given.payer_id), given.employer_id)),
    );
    let places: Vec<_> = named
        .into_iter()
        .flat_map(|(payer, employer)| {
            payer
                .map(PayerId::organization)
                .into_iter()
                .chain(employer.map(EmployerId::organization))
        })
        .collect();

    let agencies = unscoped::<Agency>().select_only().column(Agency::id_column()).into_query();
    // A tie is access, not history.
    let ended = unscoped::<tie::Tie>()
        .filter(tie::Column::PersonId.eq(person))
        .filter(tie::Column::Kind.eq(TieKind::Member))
        .filter(tie::Column::OrganizationId.not_in_subquery(agencies))
        .filter(tie::Column::OrganizationId.is_not_in(places.iter().copied()))
        .all(db)
        .await?;
    tx.delete::<tie::Tie>(&Vec::from_iter(ended.iter().map(Record::id))).await?;
    tie_to(tx, places.into_iter().map(|place| (person, place)).collect::<Vec<_>>()).await
}

/// With no set number of digits, it is any letters and digits.
pub(crate) fn checked_id(problems: &mut Problems, text: &str, digits: usize) -> String {
    if digits > 0 {
        return problems.digits("medicaidId", text, digits);
    }
    let id = problems.up_to("medicaidId", text, 64).to_uppercase();
    if !id.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
        problems.invalid("medicaidId", "use only letters and digits");
    }
    id
}

/// A member's whole profile, which all their agencies share.
#[derive(Clone, Debug, InputObject)]
pub struct RecordMemberInput {
    /// An agency that serves them. To take on another agency's member, the birth date and surname must match.
    pub agency_id: AgencyId,
    /// The member to correct. By default the one with this Medicaid ID, or a new one.
    pub member_id: Option<MemberId>,
    /// Nine digits, unless the `medicaid_id_digits` table says otherwise.
    pub medicaid_id: String,
    /// Given name.
    pub first_name: String,
    /// Surname.
    pub last_name: String,
    /// Date of birth.
    pub birth_date: Date,
    /// Their gender, which a claim needs. Left out, it stays as it is.
    pub gender: Option<Gender>,
    /// Where they live, which claims and partners need. Left out, it stays as it is.
    pub address: Option<Address>,
    /// Their first day of service.
    pub starts_on: Date,
    /// Their last.
    pub ends_on: Option<Date>,
    /// Their priority level: one character.
    pub priority: Option<String>,
    /// Up to three landlines.
    #[graphql(default)]
    pub phones: Vec<String>,
    /// Where their home is. Without it no mobile clock event at home verifies itself.
    pub home: Option<Coordinates>,
    /// The id of the fixed device in their home.
    pub device: Option<String>,
    /// An IANA zone such as `America/Denver`. By default that of the `evv_time_zone` table.
    pub time_zone: Option<String>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

impl RecordMemberInput {
    fn draft(&self, usual_zone: Tz, id_digits: usize) -> Result<Member> {
        let mut problems = Problems::default();
        problems.keep(Days::checked(self.starts_on, self.ends_on))?;
        problems.up_to("firstName", &self.first_name, 50);
        problems.up_to("lastName", &self.last_name, 50);
        if self.phones.len() > MOST_PHONES {
            problems.invalid("phones", format!("give at most {MOST_PHONES}"));
        }
        if self.home.is_some_and(|home| !home.is_on_earth()) {
            problems.invalid("home", Coordinates::ADVICE);
        }
        let zone =
            self.time_zone.as_deref().map_or(Ok(usual_zone), str::parse).unwrap_or_else(|_| {
                problems.invalid("timeZone", "give an IANA time zone, like America/Chicago");
                usual_zone
            });
        let member = Member {
            id: Default::default(),
            organization_id: self.agency_id.organization(),
            number: String::new(),
            medicaid_id: checked_id(&mut problems, &self.medicaid_id, id_digits),
            is_local: false,
            starts_on: self.starts_on,
            ends_on: self.ends_on,
            priority: problems.maybe("priority", &self.priority, 1),
            phones: Document(
                self.phones.iter().map(|phone| problems.digits("phones", phone, 10)).collect(),
            ),
            home: self.home.map(Document),
            device: problems.maybe("device", &self.device, 50),
            time_zone: zone.name().to_owned(),
            eligibility: Document::default(),
        };
        problems.finish().map(|()| member)
    }

    async fn describes(&self, tx: &Tx, member: &Member) -> Result<bool> {
        let person = unscoped::<Person>()
            .filter(Person::id_column().eq(member.id.person()))
            .one(tx.db())
            .await?;
        Ok(person.is_some_and(|person| {
            person.birth_date == Some(self.birth_date)
                && person.search_last_name == fold(&self.last_name)
        }))
    }
}

#[async_trait::async_trait]
impl Profile for RecordMemberInput {
    type Record = Member;

    async fn save(self, tx: &Tx) -> Result<Saved<Member>> {
        let agency = own_agency(tx, tx.may(Permission::EditEvvProfiles)?, self.agency_id).await?.id;
        let (policy, today) = (tx.policy().await?, tx.today());
        let draft = self.draft(
            policy.get(&EVV_TIME_ZONE, today)?.value,
            policy.get(&MEDICAID_ID_DIGITS, today)?.value,
        )?;
        let holders = unscoped::<Member>().filter(Column::MedicaidId.eq(&draft.medicaid_id));
        let is_known_here = Condition::any()
            .add(Column::IsLocal.eq(false))
            .add(Column::OrganizationId.eq(agency.organization()));
        let holder =
            holders.filter(is_known_here).order_by_desc(Column::IsLocal).one(tx.db()).await?;
        let taken = || {
            refuse(
                ErrorCode::AlreadyExists,
                "medicaidId",
                "another member has this Medicaid ID; check it, the surname and the birth date",
            )
        };
        let id = self.member_id.or(holder.as_ref().map(|holder| holder.id));
        tx.lock::<Member>(id.as_slice()).await?;
        let own =
            of_agency(agency.organization()).filter(Column::Id.is_in(id)).one(tx.db()).await?;
        let (known, is_taken_on) = match (own, holder) {
            (Some(own), Some(holder)) if own.id != holder.id => return Err(taken()),
            (Some(own), _) => (Some(own), false),
            (None, _) if self.member_id.is_some() => {
                return Err(not_found("memberId", "member at this agency"));
            }
            (None, Some(holder)) if self.describes(tx, &holder).await? => (Some(holder), true),
            (None, Some(_)) => return Err(taken()),
            (None, None) => (None, false),
        };
        // Another agency's member is taken on as they are.
        if let Some(record) = known.clone().filter(|_| is_taken_on) {
            tie_to(tx, [(record.id.person(), agency.organization())]).await?;
            tx.audit("recordMember", &record);
            return Ok(Saved { record, outcome: Outcome::Updated });
        }

        let details = PersonDetails {
            first_name: Some(self.first_name),
            last_name: Some(self.last_name),
            birth_date: Some(self.birth_date),
            gender: self.gender,
            address: self.address,
            ..PersonDetails::default()
        };
        let person =
            save_person(tx, known.as_ref().map(|known| known.id.person()), agency, details).await?;
        let member = match known.clone() {
            Some(Member { id, organization_id, number, is_local, eligibility, .. }) => {
                Member { id, organization_id, number, is_local, eligibility, ..draft }
            }
            None => Member {
                id: MemberId(person.record.id.0),
                number: format!("{:07}", person.record.id.0),
                ..draft
            },
        };
        let saved = tx.put("recordMember", known.as_ref(), member).await?;
        tie_to(tx, [(person.record.id, agency.organization())]).await?;
        Ok(Saved { outcome: saved.outcome.max(person.outcome), ..saved })
    }
}
