//! Home-care agencies, their payers and consumer employers, and the state's tables.

use almoner_evv::profiles::{self, *};

use super::kit::*;

object! {
    /// A home-care agency, or a financial management services agency (FMSA).
    Agency: profiles::Agency {
        /// Its organization, over which its staff are granted their roles.
        async fn organization_id(&self) -> ID {
            self.0.id.organization().global()
        }
    }
}

object! {
    /// A health plan or state program that pays for agencies' visits.
    Payer: profiles::Payer {
        /// Its organization, over which its staff are granted their roles.
        async fn organization_id(&self) -> ID {
            self.0.id.organization().global()
        }
    }
}

object! {
    /// An employer in consumer-directed services (CDS): a member, or their guardian.
    Employer: profiles::Employer {
        /// Their organization, over which they are granted `consumer_employer`.
        async fn organization_id(&self) -> ID {
            self.0.id.organization().global()
        }

        /// The agency that runs their payroll.
        async fn agency(&self, ctx: &Context<'_>) -> Result<Option<Agency>> {
            ctx.link(AgencyId(self.0.organization_id.0)).await
        }
    }
}

object! {
    /// A service in the state's bill-code table.
    BillCode: profiles::BillCode {}
}

object! {
    /// What a look-up service says of a phone number.
    PhoneListing: profiles::PhoneListing {}
}

filter! {
    /// Which agencies to list.
    AgencyFilter {
        /// With this NPI or API.
        npi_api: String => |number: String| agency::Column::NpiApi.eq(number.to_uppercase()),
        /// FMSAs, or the others.
        is_fmsa: bool => |is_so| agency::Column::IsFmsa.eq(is_so),
    }
}

orders!(AgencyOrder for profiles::Agency {
    /// By legal name.
    Name => ascending(agency::Column::LegalName),
});

filter! {
    /// Which payers to list.
    PayerFilter {
        /// With this code.
        code: String => |code: String| payer::Column::Code.eq(code.to_uppercase()),
    }
}

orders!(PayerOrder for profiles::Payer {
    /// By code.
    Code => ascending(payer::Column::Code),
});

filter! {
    /// Which employers to list.
    EmployerFilter {
        /// Of this agency.
        agency_id: AgencyId => |id: AgencyId| employer::Column::OrganizationId.eq(id.organization()),
        /// With this CDS employer ID.
        number: String => |number| employer::Column::Number.eq(number),
    }
}

orders!(EmployerOrder for profiles::Employer {
    /// By CDS employer ID.
    Number => ascending(employer::Column::Number),
});

filter! {
    /// Which bill codes to list.
    BillCodeFilter {
        /// With this procedure code.
        hcpcs: String => |code: String| bill_code::Column::Hcpcs.eq(code.to_uppercase()),
    }
}

orders!(BillCodeOrder for profiles::BillCode {
    /// By procedure code.
    Hcpcs => ascending(bill_code::Column::Hcpcs),
});

lists! {
    AgencyQuery {
        /// The agencies in your scope, and those that serve your members.
        agencies: Agency, AgencyFilter, AgencyOrder;
        /// The payers.
        payers: Payer, PayerFilter, PayerOrder;
        /// The consumer employers in your scope.
        employers: Employer, EmployerFilter, EmployerOrder;
        /// The state's bill-code table.
        bill_codes: BillCode, BillCodeFilter, BillCodeOrder;
    }
}

payloads!(agency: Agency => RecordAgencyPayload, RecordStateNumberPayload);
payloads!(payer: Payer => RecordPayerPayload);
payloads!(employer: Employer => RecordEmployerPayload);
payloads!(bill_code: BillCode => RecordBillCodePayload);
payloads!(listing: PhoneListing => RecordPhoneListingPayload);

mutations! {
    AgencyMutation {
        /// Adds or corrects an agency.
        record_agency(RecordAgencyInput) -> RecordAgencyPayload = record;
        /// Gives an agency a Texas Provider Identifier or a contract, or corrects one.
        record_state_number(RecordStateNumberInput) -> RecordStateNumberPayload = record;
        /// Adds or corrects a payer.
        record_payer(RecordPayerInput) -> RecordPayerPayload = record;
        /// Adds or corrects a consumer employer.
        record_employer(RecordEmployerInput) -> RecordEmployerPayload = record;
        /// Adds or corrects a row of the bill-code table.
        record_bill_code(RecordBillCodeInput) -> RecordBillCodePayload = record;
        /// Records what kind of line a phone number is, for the landline report.
        record_phone_listing(RecordPhoneListingInput) -> RecordPhoneListingPayload = record;
    }
}
