//! From clients and employees to members and attendants.

use almoner_core::prelude::*;
use almoner_core::values::is_digits;
use almoner_evv::partners::{self, FedAttendant, FedMember, is_same_ssn};
use almoner_evv::profiles::{Attendant, attendant};
use almoner_registry::people::{Address, PersonDetails};

use super::finishing::{Turn, Verdict};
use super::records::{ClientAddress, ClientRecord, EmployeeRecord};
use super::zones;
use crate::received::person::{Particulars, pin};
use crate::received::{Feed, PartnerPerson, RecordStatus, Rejection, one_line};

pub(super) fn address(sent: &ClientAddress) -> Address {
    let street = format!(
        "{} {}",
        sent.client_address_line_1,
        sent.client_address_line_2.as_deref().unwrap_or_default()
    );
    let (zip, plus_four) = sent.client_zip.split_at_checked(5).unwrap_or_default();
    Address {
        street: Some(one_line(&street, 61)),
        city: Some(one_line(&sent.client_city, 30)),
        state: Some(sent.client_state.clone()),
        zip: Some(if plus_four == "0000" { zip.to_owned() } else { format!("{zip}-{plus_four}") }),
    }
}

impl Turn<'_> {
    pub(super) async fn client(&mut self, key: &str, sent: ClientRecord) -> Verdict {
        let primary: Vec<_> = sent
            .client_address
            .iter()
            .filter(|address| address.client_address_is_primary)
            .collect();
        let home = if let [only] = primary[..] { Some(only) } else { sent.client_address.first() };
        let ids = [
            ("ClientMedicaidID", &sent.client_medicaid_id),
            ("ClientID", &sent.client_id),
            ("ClientCustomID", &sent.client_custom_id),
            ("ClientOtherID", &sent.client_other_id),
            ("ClientSSN", &sent.client_ssn),
        ];
        let particulars = Particulars {
            aliases: ids
                .into_iter()
                .filter_map(|(qualifier, id)| Some(self.directory.alias(qualifier, id.as_ref()?)))
                .collect(),
            phones: sent.client_phone.iter().map(|phone| phone.client_phone.clone()).collect(),
            places: sent.client_address.iter().filter_map(ClientAddress::coordinates).collect(),
        };
        let member = FedMember {
            medicaid_id: sent.client_medicaid_id.clone().unwrap_or_default(),
            person: PersonDetails {
                first_name: Some(sent.client_first_name.clone()),
                middle_name: sent.client_middle_initial.clone(),
                last_name: Some(sent.client_last_name.clone()),
                address: home.map(address),
                ..PersonDetails::default()
            },
            phones: particulars.phones.clone(),
            home: home.and_then(ClientAddress::coordinates),
            zone: zones::named(&sent.client_time_zone).unwrap_or(self.tx.app().zone),
        };
        let person = PartnerPerson {
            sequence: Some(sent.sequence_id),
            particulars: Document(particulars),
            ..self.directory.draft(Feed::Clients, key)
        };
        self.keep_client(person, member).await
    }

    pub(super) async fn keep_client(
        &mut self,
        person: PartnerPerson,
        member: FedMember,
    ) -> Verdict {
        match Rejection::catch(
            partners::keep_member(self.tx, self.account.agency_id(), person.member_id, member)
                .await,
        )? {
            Ok(member) => {
                self.directory.keep(PartnerPerson { member_id: Some(member.id), ..person }).await?
            }
            Err(rejection) => return Ok(Err(rejection)),
        }
        Ok(Ok(RecordStatus::Accepted))
    }

    pub(super) async fn employee(&mut self, key: &str, sent: EmployeeRecord) -> Verdict {
        // Nine digits may be an SSN, whatever their qualifier says.
        let (is_nine_digits, is_ssn) =
            (is_digits(&sent.employee_identifier, 9), sent.employee_qualifier == "EmployeeSSN");
        let ssn = sent
            .employee_ssn
            .or((is_ssn && is_nine_digits).then(|| sent.employee_identifier.clone()));
        let own_id = sent
            .employee_other_id
            .or((!is_ssn && !is_nine_digits).then_some(sent.employee_identifier));
        let attendant = FedAttendant {
            employee_id: own_id.filter(|id| {
                ssn.as_ref().is_none_or(|ssn| !is_same_ssn(ssn, &id.replace(['-', ' '], "")))
            }),
            names: (sent.employee_first_name, sent.employee_last_name),
            ssn,
            email: sent.employee_email,
            starts_on: sent.employee_hire_date,
            ends_on: sent.employee_end_date,
        };
        let person = PartnerPerson {
            sequence: Some(sent.sequence_id),
            ..self.directory.draft(Feed::Employees, key)
        };
        self.keep_employee(person, attendant).await
    }

    /// One who is new to the account is the agency's attendant with that employee ID, unless that
    /// is plainly someone else.
    pub(super) async fn keep_employee(
        &mut self,
        mut person: PartnerPerson,
        fed: FedAttendant,
    ) -> Verdict {
        let same = person
            .attendant_id
            .map_or(attendant::Column::EmployeeId.is_in(fed.employee_id.clone()), |id| {
                attendant::Column::Id.eq(id)
            });
        let theirs = unscoped::<Attendant>()
            .filter(attendant::Column::OrganizationId.eq(self.account.organization_id));
        let mut known =
            theirs.filter(same).order_by_desc(attendant::Column::Id).one(self.tx.db()).await?;
        if let Some(alike) = known.as_ref().filter(|_| person.attendant_id.is_none()) {
            let has_other_ssn = alike
                .ssn(self.tx.vault())?
                .zip(fed.ssn.as_ref())
                .is_some_and(|(held, given)| !is_same_ssn(&held, given));
            if has_other_ssn || self.directory.by_alias("EmployeePIN", &pin(alike.id)).is_some() {
                known = None;
            }
        }
        let attendant = match Rejection::catch(
            partners::keep_attendant(self.tx, self.account.agency_id(), known.as_ref(), fed).await,
        )? {
            Ok(attendant) => attendant,
            Err(rejection) => return Ok(Err(rejection)),
        };
        let email = attendant
            .email
            .map(|email| self.directory.alias("EmployeeEmail", &email.to_lowercase()));
        person.particulars.aliases = email
            .into_iter()
            .chain([self.directory.alias("EmployeePIN", &pin(attendant.id))])
            .collect();
        self.directory.keep(PartnerPerson { attendant_id: Some(attendant.id), ..person }).await?;
        Ok(Ok(RecordStatus::Accepted))
    }
}
