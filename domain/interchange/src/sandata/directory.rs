//! An account's accepted clients and employees, by each ID that may name them.

use std::collections::HashMap;

use almoner_core::prelude::*;

use crate::accounts::PartnerAccount;
use crate::received::person::{Column, Particulars, PartnerPersonId};
use crate::received::{Feed, PartnerPerson};

pub(super) struct Directory<'a> {
    tx: &'a Tx,
    account: &'a PartnerAccount,
    /// By their key.
    people: HashMap<String, PartnerPerson>,
    /// From an alias to a key. One that its person has since lost is passed over.
    keys: HashMap<String, String>,
}

impl<'a> Directory<'a> {
    pub async fn load(tx: &'a Tx, account: &'a PartnerAccount) -> Result<Self> {
        let mut directory = Self { tx, account, people: HashMap::new(), keys: HashMap::new() };
        let all = unscoped::<PartnerPerson>()
            .filter(Column::AccountId.eq(account.id))
            .order_by_asc(Column::Id);
        all.all(tx.db()).await?.into_iter().for_each(|person| directory.index(person));
        Ok(directory)
    }

    fn index(&mut self, person: PartnerPerson) {
        self.keys.extend(
            person.particulars.aliases.iter().map(|alias| (alias.clone(), person.key_hash.clone())),
        );
        self.people.insert(person.key_hash.clone(), person);
    }

    pub fn key(&self, feed: Feed, key: &str) -> String {
        self.alias(&feed.to_string(), key)
    }

    pub fn alias(&self, qualifier: &str, id: &str) -> String {
        self.tx.vault().hash("partner key", &format!("{qualifier} {id}"))
    }

    /// Also one who has been deleted.
    pub fn stored(&self, key: &str) -> Option<&PartnerPerson> {
        self.people.get(key)
    }

    pub fn by_alias(&self, qualifier: &str, id: &str) -> Option<&PartnerPerson> {
        let alias = self.alias(qualifier, id);
        self.people
            .get(self.keys.get(&alias)?)
            .filter(|person| !person.is_deleted && person.particulars.aliases.contains(&alias))
    }

    /// By the field that the qualifier names, and then by their key.
    pub fn find(&self, feed: Feed, qualifier: &str, id: &str) -> Option<&PartnerPerson> {
        let named = self.by_alias(qualifier, id).filter(|person| person.feed == feed);
        named.or_else(|| self.stored(&self.key(feed, id)).filter(|person| !person.is_deleted))
    }

    /// The stored person with this key, or a blank one.
    pub fn draft(&self, feed: Feed, key: &str) -> PartnerPerson {
        self.stored(key).cloned().unwrap_or(PartnerPerson {
            id: PartnerPersonId::default(),
            organization_id: self.account.organization_id,
            account_id: self.account.id,
            feed,
            key_hash: key.to_owned(),
            sequence: None,
            member_id: None,
            attendant_id: None,
            particulars: Document(Particulars::default()),
            is_deleted: false,
        })
    }

    pub async fn keep(&mut self, mut person: PartnerPerson) -> Result<()> {
        if person.id == PartnerPersonId::default() {
            person.id = self.tx.next_id::<PartnerPerson>().await?;
        }
        self.tx.save(&person).await?;
        self.index(person);
        Ok(())
    }
}
