//! Adding and changing people in sets, with every rule about their details.

use std::collections::{BTreeMap, HashMap};

use almoner_core::db::group_by;
use almoner_core::prelude::*;

use super::person::Column;
use super::{Address, Gender, Person, Ssn, SsnStatus, TieKind, fold, soundex, tie};
use crate::events::{self, CaseEvent, CaseEventKind};

/// Facts about a person. What is left out stays as it is, and an empty string clears it.
#[derive(Clone, Default, InputObject)]
pub struct PersonDetails {
    /// Given name. Required for a new person.
    pub first_name: Option<String>,
    /// Middle name or initial.
    pub middle_name: Option<String>,
    /// Surname. Required for a new person.
    pub last_name: Option<String>,
    /// Date of birth. Required for a new person.
    pub birth_date: Option<Date>,
    /// Gender.
    pub gender: Option<Gender>,
    /// Nine digits, with or without hyphens. It can be corrected but not cleared.
    #[graphql(secret)]
    pub ssn: Option<String>,
    /// Whether they have applied for an SSN and do not have it yet.
    #[graphql(default)]
    pub ssn_applied_for: bool,
    /// Why an SSN that someone else holds is right. Needs `OVERRIDE_DUPLICATE_SSN`.
    pub ssn_override_reason: Option<String>,
    /// Client index number.
    pub cin: Option<String>,
    /// MEDS number. It can be searched for but never read back.
    #[graphql(secret)]
    pub meds_number: Option<String>,
    /// Ten digits, in any punctuation.
    pub phone: Option<String>,
    /// The language that they prefer.
    pub language: Option<String>,
    /// Their race and ethnicity, in the county's words or codes.
    pub race_ethnicity: Option<String>,
    /// Where they live. It replaces the whole address.
    pub address: Option<Address>,
}

impl PersonDetails {
    fn resemble(&self, person: &Person) -> bool {
        let is = |given: &Option<String>, known: &str| {
            given.as_deref().is_some_and(|name| fold(name) == known)
        };
        self.birth_date.is_some()
            && self.birth_date == person.birth_date
            && (is(&self.last_name, &person.search_last_name)
                || is(&self.first_name, &person.search_first_name))
    }
}

/// The people who hold some SSNs and CINs, with the changes to be saved.
#[derive(Default)]
pub struct Register {
    people: HashMap<PersonId, Person>,
    by_ssn: HashMap<String, Vec<PersonId>>,
    by_cin: HashMap<String, PersonId>,
    changed: BTreeMap<PersonId, Person>,
    registered: Vec<(PersonId, OrganizationId, TieKind)>,
    alerts: Vec<(PersonId, CaseEventKind, &'static str)>,
}

impl Register {
    /// Loads and locks everyone in the state whom these details could collide with.
    pub async fn load(tx: &Tx, details: &[&PersonDetails]) -> Result<Self> {
        let ssns = details.iter().filter_map(|d| Ssn::parse(d.ssn.as_deref()?).ok());
        let hashes: Vec<_> = ssns.map(|ssn| ssn.hash(tx.vault())).collect();
        let cins: Vec<_> = details.iter().filter_map(|d| d.cin.as_deref().map(fold)).collect();
        let everyone = || {
            unscoped::<Person>()
                .order_by_asc(Column::Id)
                .lock(sea_orm::sea_query::LockType::NoKeyUpdate)
        };
        let mut register = Self::default();
        for (column, keys) in [(Column::SsnHash, hashes), (Column::Cin, cins)] {
            for person in tx.db().matching(everyone(), column, &keys).await? {
                register.index(person);
            }
        }
        Ok(register)
    }

    fn index(&mut self, person: Person) {
        if let Some(holders) =
            person.ssn_hash.clone().map(|hash| self.by_ssn.entry(hash).or_default())
            && !holders.contains(&person.id)
        {
            holders.push(person.id);
        }
        self.by_cin.extend(person.cin.clone().map(|cin| (cin, person.id)));
        self.people.insert(person.id, person);
    }

    pub fn ids(&self) -> Vec<PersonId> {
        self.people.keys().copied().collect()
    }

    /// The person whom these details describe: the same SSN and birth date, and a name in common.
    pub fn recognize(&self, tx: &Tx, details: &PersonDetails) -> Option<&Person> {
        let hash = Ssn::parse(details.ssn.as_deref()?).ok()?.hash(tx.vault());
        self.by_ssn
            .get(&hash)?
            .iter()
            .map(|id| &self.people[id])
            .find(|person| details.resemble(person))
    }

    /// The same, by CIN.
    pub fn recognize_by_cin(&self, details: &PersonDetails) -> Option<&Person> {
        let id = self.by_cin.get(&fold(details.cin.as_deref()?))?;
        Some(&self.people[id]).filter(|person| details.resemble(person))
    }

    /// Checks a new person. Nothing is kept until [`Self::accept`].
    pub fn draft(
        &self,
        tx: &Tx,
        id: PersonId,
        organization_id: OrganizationId,
        details: &PersonDetails,
    ) -> Result<Person> {
        let mut problems = Problems::default();
        let person = problems.keep(self.draft_named(tx, id, organization_id, details))?;
        if details.birth_date.is_none() {
            problems.add(ErrorCode::Required, "birthDate", "a new person needs this");
        }
        problems.finish_with(person)
    }

    /// The same, for someone whose birth date need not be known.
    pub fn draft_named(
        &self,
        tx: &Tx,
        id: PersonId,
        organization_id: OrganizationId,
        details: &PersonDetails,
    ) -> Result<Person> {
        let mut problems = Problems::default();
        let given = [
            ("firstName", details.first_name.is_some()),
            ("lastName", details.last_name.is_some()),
        ];
        for (field, _) in given.into_iter().filter(|(_, given)| !given) {
            problems.add(ErrorCode::Required, field, "a new person needs this");
        }
        let blank = Person {
            id,
            organization_id,
            first_name: String::new(),
            middle_name: None,
            last_name: String::new(),
            birth_date: None,
            death_date: None,
            gender: None,
            ssn: None,
            ssn_hash: None,
            ssn_status: None,
            ssn_override_reason: None,
            cin: None,
            meds_hash: None,
            phone: None,
            language: None,
            race_ethnicity: None,
            address: Document::default(),
            search_last_name: String::new(),
            search_first_name: String::new(),
            search_address: String::new(),
            soundex: String::new(),
            version: 0,
        };
        let person = problems.keep(self.revise(tx, &blank, details))?;
        problems.finish_with(person)
    }

    /// Checks a change. Nothing is kept until [`Self::accept`].
    pub fn revise(&self, tx: &Tx, before: &Person, details: &PersonDetails) -> Result<Person> {
        let mut problems = Problems::default();
        let mut person = before.clone();
        describe(&mut person, details, tx.today(), &mut problems);
        self.identify(tx, &mut person, details, &mut problems)?;
        problems.finish()?;
        person.version += i32::from(person != *before);
        Ok(person)
    }

    fn identify(
        &self,
        tx: &Tx,
        person: &mut Person,
        details: &PersonDetails,
        problems: &mut Problems,
    ) -> Result<()> {
        if let Some(cin) = &details.cin {
            person.cin = problems.optional_text("cin", Some(&fold(cin)));
            if person
                .cin
                .as_ref()
                .and_then(|cin| self.by_cin.get(cin))
                .is_some_and(|holder| *holder != person.id)
            {
                problems.add(
                    ErrorCode::AlreadyExists,
                    "cin",
                    "another person has this CIN; search for them first",
                );
            }
        }
        if let Some(number) = details.meds_number.as_deref().map(fold) {
            person.meds_hash = (!number.is_empty()).then(|| tx.vault().hash("meds", &number));
        }
        if details.ssn_applied_for && person.ssn.is_none() {
            person.ssn_status = Some(SsnStatus::AppliedFor);
        }
        let Some(text) = &details.ssn else { return Ok(()) };
        let Some(ssn) = problems.keep(Ssn::parse(text))? else { return Ok(()) };
        let hash = ssn.hash(tx.vault());
        if person.ssn_hash.as_ref() == Some(&hash) {
            return Ok(());
        }
        person.ssn_override_reason = None;
        if self.by_ssn.contains_key(&hash) {
            match &details.ssn_override_reason {
                Some(reason) => {
                    tx.may(Permission::OverrideDuplicateSsn)?;
                    person.ssn_override_reason = Some(problems.note("ssnOverrideReason", reason));
                }
                None => problems.add(
                    ErrorCode::SsnDuplicate,
                    "ssn",
                    "this SSN is already on record; search for that person, correct the number, or give an override reason",
                ),
            }
        }
        person.ssn = Some(tx.vault().seal(ssn.digits())?);
        (person.ssn_hash, person.ssn_status) = (Some(hash), Some(SsnStatus::Unchecked));
        Ok(())
    }

    pub fn accept(&mut self, tx: &Tx, before: Option<&Person>, person: &Person) -> Outcome {
        let outcome = match before {
            Some(before) if before == person => return Outcome::Unchanged,
            Some(before) => {
                tx.audit_change("updatePerson", before, person);
                self.alerts.extend(alerts(before, person));
                Outcome::Updated
            }
            None => {
                let event = tx.event("createPerson").about(person);
                tx.log(almoner_core::audit::AuditEvent {
                    note: person.ssn_override_reason.clone(),
                    ..event
                });
                self.registered.push((person.id, person.organization_id, TieKind::Registered));
                Outcome::Added
            }
        };
        self.index(person.clone());
        self.changed.insert(person.id, person.clone());
        outcome
    }

    pub async fn save(self, tx: &Tx) -> Result<()> {
        tx.save_all(&self.changed.into_values().collect::<Vec<_>>()).await?;
        tie::add(tx, self.registered).await?;
        let people: Vec<_> = self.alerts.iter().map(|(person, ..)| *person).collect();
        let served = unscoped::<tie::Tie>()
            .filter(tie::Column::Kind.is_in([TieKind::Recipient, TieKind::Provider]));
        let ties =
            group_by(tx.db().matching(served, tie::Column::PersonId, &people).await?, |tie| {
                tie.person_id
            });
        let mut raised = Vec::new();
        for (person, kind, note) in self.alerts {
            raised.extend(
                ties.get(&person)
                    .into_iter()
                    .flatten()
                    .map(|tie| CaseEvent::new(kind, tie.organization_id, person, tx.today(), note)),
            );
        }
        events::raise(tx, raised).await
    }
}

fn describe(person: &mut Person, details: &PersonDetails, today: Date, problems: &mut Problems) {
    if let Some(name) = &details.first_name {
        person.first_name = problems.text("firstName", name);
    }
    if let Some(name) = &details.last_name {
        person.last_name = problems.text("lastName", name);
    }
    if let Some(name) = &details.middle_name {
        person.middle_name = problems.optional_text("middleName", Some(name));
    }
    if let Some(text) = &details.race_ethnicity {
        person.race_ethnicity = problems.optional_text("raceEthnicity", Some(text));
    }
    if let Some(language) = &details.language {
        person.language = problems.optional_text("language", Some(language));
    }
    if details.phone.is_some() {
        person.phone = problems.phone("phone", details.phone.as_deref());
    }
    if let Some(address) = &details.address {
        person.address = Document(address.checked("address", problems));
    }
    person.gender = details.gender.or(person.gender);
    person.birth_date = details.birth_date.or(person.birth_date);
    if person.birth_date > person.death_date.or(Some(today)) {
        problems
            .invalid("birthDate", "the birth date is in the future, or after the date of death");
    }
    let Address { street, city, zip, .. } = &*person.address;
    person.search_address =
        [street, city, zip].into_iter().flatten().map(|part| fold(part)).collect();
    person.search_first_name = fold(&person.first_name);
    person.search_last_name = fold(&person.last_name);
    person.soundex = soundex(&person.last_name);
}

/// The changes that a county must hear of in an IHSS recipient or provider. Filling a blank is none.
fn alerts(before: &Person, after: &Person) -> Vec<(PersonId, CaseEventKind, &'static str)> {
    let has_moved =
        before.address.street.is_some() && before.search_address != after.search_address;
    let is_reidentified = before.birth_date.is_some() && before.birth_date != after.birth_date
        || before.ssn_hash.is_some() && before.ssn_hash != after.ssn_hash;
    let changes = [
        (
            has_moved,
            CaseEventKind::AddressChanged,
            "The address changed. Check who lives there, and the county.",
        ),
        (
            is_reidentified,
            CaseEventKind::IdentityChanged,
            "The birth date or SSN changed. Check it against their papers.",
        ),
    ];
    changes
        .into_iter()
        .filter(|(holds, ..)| *holds)
        .map(|(_, kind, note)| (after.id, kind, note))
        .collect()
}
