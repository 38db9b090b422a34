use super::{CaseworkSettings, settings};
use crate::prelude::*;

code_enum! {
    /// What a county's contact is for.
    pub enum ContactKind {
        /// Printed on a document whose program has no worker.
        Default,
        /// Where to ask for a hearing.
        Hearing,
        /// Free legal help.
        LegalAid,
        /// The county's general number.
        CountyContactNumber,
        /// Where to mail a repayment.
        CollectionMail,
        /// Where to bring a repayment.
        CollectionPhysical,
    }
}

/// An address and phone that documents print, over a run of days.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
pub struct CountyContact {
    /// What it is for.
    pub kind: ContactKind,
    /// The department that it is for. Null for the whole county.
    pub department: Option<String>,
    /// Ten digits.
    pub phone: String,
    /// Its address.
    pub address: Address,
    /// The first day.
    pub starts_on: Date,
    /// The last day, if there is one.
    pub ends_on: Option<Date>,
}

/// A contact. It replaces one of its kind and department that starts the same day, and may overlap
/// no other.
#[derive(Clone, Debug, InputObject)]
pub struct RecordCountyContactInput {
    /// The county.
    pub county_id: OrganizationId,
    /// What it is for.
    pub kind: ContactKind,
    /// The department that it is for. The whole county by default.
    pub department: Option<String>,
    /// Its phone.
    pub phone: String,
    /// Its address. A default or hearing contact needs all of it.
    #[graphql(default)]
    pub address: Address,
    /// The first day.
    pub starts_on: Date,
    /// The last day.
    pub ends_on: Option<Date>,
}

impl CountyContact {
    fn days(&self) -> Days {
        Days::new(self.starts_on, self.ends_on)
    }
}

pub async fn record_contact(tx: &Tx, input: RecordCountyContactInput) -> Result<CaseworkSettings> {
    let county = County::named(tx, Permission::ConfigureCasework, input.county_id).await?;
    let (before, mut problems) = (settings::edit(tx, county.id).await?, Problems::default());
    problems.keep(Days::checked(input.starts_on, input.ends_on))?;
    problems.text("phone", &input.phone);
    let contact = CountyContact {
        kind: input.kind,
        department: problems.optional_text("department", input.department.as_deref()),
        phone: problems.phone("phone", Some(&input.phone)).unwrap_or_default(),
        address: input.address.checked("address", &mut problems),
        starts_on: input.starts_on,
        ends_on: input.ends_on,
    };
    if matches!(contact.kind, ContactKind::Default | ContactKind::Hearing)
        && contact.address.lines().is_none()
    {
        problems.add(ErrorCode::Required, "address", "give the street, city, state and ZIP code");
    }
    let is_alike = |other: &CountyContact| {
        (other.kind, &other.department) == (contact.kind, &contact.department)
    };
    let mut after = before.clone();
    after.contacts.retain(|other| !is_alike(other) || other.starts_on != contact.starts_on);
    if let Some(other) =
        after.contacts.iter().find(|other| is_alike(other) && other.days().overlaps(contact.days()))
    {
        let message = format!(
            "it overlaps the one that starts {}; record that again with a last day",
            other.starts_on
        );
        problems.add(ErrorCode::Conflict, "startsOn", message);
    }
    problems.finish()?;
    after.contacts.push(contact);
    after
        .contacts
        .sort_by_key(|contact| (contact.kind, contact.department.clone(), contact.starts_on));
    tx.change("recordCountyContact", &before, after).await
}

impl County {
    /// The department's contact in force today, or else the county's.
    pub fn contact(&self, kind: ContactKind, department: Option<&str>) -> Option<&CountyContact> {
        let of = |department: Option<&str>| {
            let mut contacts = self.settings.contacts.iter().filter(|c| c.kind == kind);
            contacts
                .find(|c| c.department.as_deref() == department && c.days().contains(self.today))
        };
        of(department).or_else(|| of(None))
    }

    /// The number that texts and emails give.
    pub fn help_phone(&self) -> Option<&str> {
        let listed = [ContactKind::CountyContactNumber, ContactKind::Default].into_iter();
        let mut listed = listed.filter_map(|kind| self.contact(kind, None));
        self.settings.help_phone.as_deref().or_else(|| Some(&listed.next()?.phone))
    }
}
