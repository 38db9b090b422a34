//! Enrolling providers in sets.

use std::collections::HashMap;

use almoner_core::db::timeline::Timelines;
use almoner_core::prelude::*;
use almoner_core::values::is_digits;
use almoner_registry::people::{Person, TieKind, tie};

use super::exclusion::{self, ProviderExclusion};
use super::provider::{Column, NUMBER_LENGTH};
use super::{Provider, ProviderId, ProviderStatus, ProviderTerms};

pub struct NewProvider<'a> {
    pub person: &'a Person,
    pub organization_id: OrganizationId,
    pub number: String,
    pub enrolled_on: Date,
    pub travel_agreement: bool,
}

/// The providers whom some people and numbers already are, with those to be saved.
#[derive(Default)]
pub struct Roll {
    numbers: HashMap<ProviderId, String>,
    holders: HashMap<String, ProviderId>,
    added: Vec<Provider>,
    exclusions: Vec<ProviderExclusion>,
    terms: Timelines<ProviderTerms>,
}

impl Roll {
    pub async fn load(db: &Connection, people: &[PersonId], numbers: &[String]) -> Result<Self> {
        let mut roll = Self { exclusions: exclusion::of(db, people).await?, ..Self::default() };
        let enrolled = db.matching(unscoped::<Provider>(), Column::Id, people).await?;
        let numbered = db.matching(unscoped::<Provider>(), Column::Number, numbers).await?;
        roll.terms =
            Timelines::load(db, &enrolled.iter().map(Record::id).collect::<Vec<_>>()).await?;
        enrolled.iter().chain(&numbered).for_each(|provider| roll.index(provider));
        Ok(roll)
    }

    fn index(&mut self, provider: &Provider) {
        self.numbers.insert(provider.id, provider.number.clone());
        self.holders.insert(provider.number.clone(), provider.id);
    }

    /// Whether this person is already enrolled under this number.
    pub fn has(&self, new: &NewProvider<'_>) -> bool {
        self.holders.get(&new.number) == Some(&ProviderId::of(new.person.id))
    }

    /// A provider who is on record passes if nothing more is claimed for them.
    pub fn check(&self, new: &NewProvider<'_>) -> Result<()> {
        if self.has(new) {
            let terms = self.terms.of(ProviderId::of(new.person.id));
            let differs =
                |field, message: String| Err(refuse(ErrorCode::AlreadyExists, field, message));
            return match terms.first().map(|first| first.starts_on) {
                Some(first) if first != new.enrolled_on => {
                    differs("startsOn", format!("the provider is on record as enrolled {first}, which a file cannot change; give that date"))
                }
                _ if new.travel_agreement && !terms.iter().any(|terms| terms.travel_agreement) => {
                    differs("travelAgreement", "the provider is enrolled without one; add it, with its date, by changeProviderTerms".into())
                }
                _ => Ok(()),
            };
        }
        let mut problems = Problems::default();
        problems.keep(new.person.require_ssn())?;
        problems.keep(exclusion::refuse_if_excluded(
            &self.exclusions,
            new.person.id,
            Days::new(new.enrolled_on, None),
        ))?;
        if self.numbers.contains_key(&ProviderId::of(new.person.id)) {
            problems.add(
                ErrorCode::AlreadyExists,
                "providerNumber",
                "the person is already enrolled; search for their provider number",
            );
        } else if !is_digits(&new.number, NUMBER_LENGTH) {
            problems.invalid("providerNumber", "a provider number has nine digits");
        } else if self.holders.contains_key(&new.number) {
            problems.add(
                ErrorCode::AlreadyExists,
                "providerNumber",
                "another provider has this number; check the number and the SSN",
            );
        }
        problems.finish()
    }

    /// Adds a provider who has passed [`Self::check`].
    pub fn add(&mut self, tx: &Tx, new: NewProvider<'_>) -> Provider {
        let NewProvider { person, organization_id, number, enrolled_on, travel_agreement } = new;
        let provider =
            Provider { id: ProviderId::of(person.id), organization_id, number, enrolled_on };
        let terms = ProviderTerms {
            id: Default::default(),
            provider_id: provider.id,
            status: ProviderStatus::Eligible,
            travel_agreement,
            overtime_exemption: false,
            under_review: false,
            starts_on: enrolled_on,
            ends_on: None,
            recorded_at: tx.now(),
            superseded_at: None,
        };
        self.terms.put(tx, "enrollProvider", &provider, terms);
        self.index(&provider);
        self.added.push(provider.clone());
        provider
    }

    pub async fn save(mut self, tx: &Tx) -> Result<()> {
        tx.insert_all(&self.added).await?;
        self.terms.save(tx).await?;
        tie::add(
            tx,
            self.added
                .iter()
                .map(|p| (p.id.person(), p.organization_id, TieKind::Provider))
                .collect(),
        )
        .await
    }
}
