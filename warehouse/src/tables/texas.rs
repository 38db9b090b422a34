//! Agencies' visits in the words of the Texas file: as they now stand, and as the aggregator holds them.

use std::collections::HashMap;

use almoner_core::prelude::*;
use almoner_evv::billing::{decimal_hours, rounded};
use almoner_evv::profiles::{BillCode, Payer, PhoneListing, bill_code, phone_listing};
use almoner_evv::texas::field::*;
use almoner_evv::texas::{TexasRecord, Transmission, transmission};
use almoner_evv::visits::{Visit, VisitId, VisitStatus, reason_options, visit};
use futures::FutureExt;

use super::builder::{Builder, Sharers, derived};
use super::{Source, Table};

/// The columns that are a field as it stands.
const FIELDS: &[(&str, &str, usize)] = &[
    ("visit_number", "The visit ID.", VISIT_ID),
    ("provider_name", "The agency's legal name.", LEGAL_NAME),
    ("provider_dba", "The name that it does business as.", DBA),
    ("tin", "Its taxpayer identification number.", TIN),
    ("tpi", "Its Texas Provider Identifier.", TPI),
    ("contract_number", "Its contract, which is also its provider number.", CONTRACT),
    ("location_id", "Its office's ID.", LOCATION_ID),
    ("region", "Its region.", REGION),
    (
        "texas_attendant_id",
        "The Texas attendant ID: four digits and a surname. It is not unique.",
        TEXAS_ATTENDANT_ID,
    ),
    ("attendant_first_name", "The attendant's given name.", ATTENDANT_FIRST_NAME),
    ("attendant_last_name", "Their surname.", ATTENDANT_LAST_NAME),
    ("discipline", "Their kind of work.", DISCIPLINE),
    ("cds_employer_id", "The consumer employer's ID.", EMPLOYER_NUMBER),
    ("employer_first_name", "Their given name.", EMPLOYER_FIRST_NAME),
    ("employer_last_name", "Their surname.", EMPLOYER_LAST_NAME),
    ("payer", "The payer's code.", PAYER),
    ("medicaid_id", "The member's Medicaid ID.", MEDICAID_ID),
    ("member_first_name", "Their given name.", MEMBER_FIRST_NAME),
    ("member_last_name", "Their surname.", MEMBER_LAST_NAME),
    ("sda", "Their plan code, or service delivery area.", PLAN_CODE),
    ("schedule_number", "The schedule ID.", SCHEDULE_ID),
    ("service_group", "The state's service group.", SERVICE_GROUP),
    ("service_code", "The state's service code.", SERVICE_CODE),
    ("hcpcs", "The procedure code.", HCPCS),
    ("modifiers", "Its modifiers, as they were written.", MODIFIERS),
    ("place", "The place of service.", PLACE),
    ("method_in", "Landline, Alternative Device, Mobile Method or GUI.", METHOD_IN),
    ("method_out", "The same, for the departure.", METHOD_OUT),
    ("phone", "The number that was called from.", PHONE),
    ("evv_system", "The vendor ID of the system that sent it.", VENDOR_ID),
];

/// One version of a visit.
struct Version {
    visit_id: VisitId,
    day: Date,
    recipient_id: PersonId,
    parties: Sharers,
    record: TexasRecord,
    /// Its status and its non-EVV time, which the file does not hold.
    state: Option<(VisitStatus, Minutes)>,
}

/// A stored record that holds a version.
trait Holder: Record {
    fn version(self) -> Version;
}

impl Holder for Visit {
    fn version(self) -> Version {
        Version {
            visit_id: self.id,
            day: self.service_date,
            recipient_id: self.recipient_id,
            parties: (self.organization_id, self.payer_id, self.employer_id),
            record: self.texas_record.unwrap_or_default().0,
            state: Some((self.status, self.non_evv_minutes)),
        }
    }
}

impl Holder for Transmission {
    fn version(self) -> Version {
        Version {
            visit_id: self.visit_id,
            day: self.service_date,
            recipient_id: self.recipient_id,
            parties: (self.organization_id, self.payer_id, self.employer_id),
            record: self.record.0,
            state: None,
        }
    }
}

pub(super) fn tables() -> Vec<Table> {
    let is_performed = || {
        let is_live = visit::Column::Status.ne(VisitStatus::Cancelled);
        sea_orm::ExprTrait::and(is_live, visit::Column::TexasRecord.is_not_null())
    };
    let stands = || transmission::Column::Stands.eq(true);
    let performed = versions::<Visit>(
        "performed_visits",
        "One row per agency visit that is not cancelled, as it now stands.",
    )
    .only(is_performed())
    .column("status", "OPEN, NEEDS_MAINTENANCE or VERIFIED.", |row| {
        row.version.state.map(|(status, _)| status.to_string())
    })
    .column("non_evv_minutes", "Time spent on services outside EVV.", |row| {
        row.version.state.map(|(_, time)| time)
    })
    .column("non_evv_hours", "That time in decimal hours.", |row| {
        row.version.state.map(|(_, time)| decimal_hours(time))
    })
    .column("non_evv_rounded_hours", "That time to the quarter hour.", |row| {
        row.version.state.map(|(_, time)| rounded(time))
    });
    let accepted = versions::<Transmission>(
        "accepted_visits",
        "One row per visit that the aggregator holds, in the last version that it accepted.",
    );
    let tables = [
        performed.shared_by(|row| row.version.parties),
        accepted.only(stands()).shared_by(|row| row.version.parties),
        reasons::<Visit>("performed_visit_reasons", "One row per reason on a performed visit.")
            .only(is_performed())
            .shared_by(|row| row.parties),
        reasons::<Transmission>(
            "accepted_visit_reasons",
            "One row per reason on an accepted visit.",
        )
        .only(stands())
        .shared_by(|row| row.parties),
    ];
    tables.map(Table::into_restricted).into()
}

/// A version with what the reference tables say of it.
struct Described {
    version: Version,
    payer_name: Option<String>,
    service: Option<String>,
    listing: Option<PhoneListing>,
}

async fn describe<R: Holder>(source: &Source, records: Vec<R>) -> Result<Vec<Described>> {
    let (db, versions) = (&source.db, Vec::from_iter(records.into_iter().map(R::version)));
    let (payers, codes) =
        (unscoped::<Payer>().all(db).await?, unscoped::<BillCode>().all(db).await?);
    let phones: Vec<_> = versions.iter().filter_map(|version| version.record.text(PHONE)).collect();
    let listings =
        db.matching(unscoped::<PhoneListing>(), phone_listing::Column::Phone, &phones).await?;
    let listings: HashMap<_, _> =
        listings.iter().map(|listing| (listing.phone.as_str(), listing)).collect();
    let describe = |version: Version| Described {
        payer_name: payers
            .iter()
            .find(|payer| payer.code == version.record.get(PAYER))
            .map(|payer| payer.name.clone()),
        service: bill_code::find(&codes, &version.record.service())
            .map(|code| code.description.clone()),
        listing: listings.get(version.record.get(PHONE)).copied().cloned(),
        version,
    };
    Ok(versions.into_iter().map(describe).collect())
}

fn clock(row: &Described, position: usize) -> Option<String> {
    row.version.record.time(position).map(|time| time.format("%I:%M %p").to_string())
}

fn versions<R: Holder>(name: &'static str, description: &'static str) -> Builder<R, Described> {
    let table = derived(name, description, |source, records| describe(source, records).boxed())
        .reading_only(&[Payer::table(), BillCode::table(), PhoneListing::table()])
        .by_month(|row| row.version.day.month())
        .column("visit_id", "The visit's key.", |row| row.version.visit_id.0)
        .column("recipient_id", "The member's person_id.", |row| row.version.recipient_id.0)
        .column("service_date", "The visit's date.", |row| row.version.day)
        .column("npi_api", "The agency's NPI, or else its API.", |row| {
            row.version.record.npi_api().to_owned()
        });
    let with_field =
        |table: Builder<R, Described>,
         &(name, description, position): &(&'static str, &'static str, usize)| {
            table.computed(name, description, move |row| row.version.record.text(position))
        };
    (FIELDS.iter().fold(table, with_field))
        .column("sorted_modifiers", "The modifiers in order, as bill_codes has them.", |row| {
            bill_code::in_order(row.version.record.get(MODIFIERS))
        })
        .column("service", "The bill code's description.", |row| row.service.clone())
        .column("payer_name", "The payer's name.", |row| row.payer_name.clone())
        .column("phone_type", "What kind of line the number is listed as.", |row| {
            row.listing.as_ref().map(|listing| listing.phone_type.clone())
        })
        .column("carrier", "Its listed carrier.", |row| {
            row.listing.as_ref().map(|listing| listing.carrier.clone())
        })
        .column("clock_in_time", "The local time that was captured, like 08:00 AM.", |row| {
            clock(row, CALL_IN)
        })
        .column("clock_out_time", "The same, for the departure.", |row| clock(row, CALL_OUT))
        .column("actual_hours", "The decimal hours between the two.", |row| {
            row.version.record.quantity(ACTUAL_HOURS)
        })
        .column("bill_hours", "The hours to bill.", |row| row.version.record.quantity(BILL_HOURS))
        .column("units", "The units to bill.", |row| row.version.record.quantity(UNITS))
        .column("is_auto_verified", "Whether it verified itself.", |row| {
            row.version.record.is_auto_verified()
        })
}

struct Reason {
    visit_id: VisitId,
    parties: Sharers,
    slot: i32,
    number: String,
    category: Option<String>,
    description: Option<String>,
    comment: Option<String>,
}

fn reasons_of(version: Version, policy: &Policy) -> Result<Vec<Reason>> {
    let Version { visit_id, parties, record, day, .. } = version;
    let reason = |(slot, position): (i32, usize)| {
        let options = reason_options(policy, day, Some(record.get(position)))?;
        Ok(Reason {
            visit_id,
            parties,
            slot,
            number: record.get(position).to_owned(),
            category: options
                .into_iter()
                .min_by_key(|option| option.description != record.get(position + 1))
                .map(|option| option.category),
            description: record.text(position + 1),
            comment: record.text(position + 2),
        })
    };
    (1..).zip(reason_slots()).filter(|(_, position)| record.has(*position)).map(reason).collect()
}

fn reasons<R: Holder>(name: &'static str, description: &'static str) -> Builder<R, Reason> {
    derived(name, description, |source, records: Vec<R>| {
        let each: Result<Vec<_>> = records
            .into_iter()
            .map(|record| reasons_of(record.version(), &source.policy))
            .collect();
        std::future::ready(each.map(|each| each.into_iter().flatten().collect())).boxed()
    })
    .reading_only(&["policy_rows"])
    .column("visit_id", "The visit's key.", |reason: &Reason| reason.visit_id.0)
    .column("slot", "Its place on the visit, from 1 to 10.", |reason| reason.slot)
    .column("reason_number", "Three digits.", |reason| reason.number.clone())
    .column("reason_category", "The name of that number's category.", |reason| {
        reason.category.clone()
    })
    .column("reason_description", "Its description.", |reason| reason.description.clone())
    .column("free_text", "Its comment.", |reason| reason.comment.clone())
}
