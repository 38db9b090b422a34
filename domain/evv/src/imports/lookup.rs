//! The columns that name a record, and finding it within the caller's scope.

use almoner_core::intake::{Cell, Field, Row, Unreadable};
use almoner_core::prelude::*;

use crate::profiles::*;
use crate::visits::{Visit, VisitId, visit};

pub(super) const AGENCY: Field = Field::required("npi_api", "The agency's NPI or API.");
pub(super) const MEMBER: Field = Field::required("medicaid_id", "The member's Medicaid ID.");
pub(super) const PAYER: Field = Field::required("payer", "The payer's code.");
pub(super) const EMPLOYER: Field =
    Field::optional("cds_employer_id", "The consumer employer's ID.");
pub(super) const MODIFIERS: Field =
    Field::optional("modifiers", "The HCPCS modifiers, like U3:UC.");
pub(super) const SERVICE_GROUP: Field =
    Field::optional("service_group", "The state's service group, in long-term care.");
pub(super) const SERVICE_CODE: Field =
    Field::optional("service_code", "The state's service code, in long-term care.");
pub(super) const STARTS_ON: Field = Field::required("starts_on", "The first day.");
pub(super) const ENDS_ON: Field = Field::optional("ends_on", "The last day.");

/// An ID as text, though a spreadsheet may have made a number of it.
pub(super) fn identifier(cell: &Cell) -> Result<String, Unreadable> {
    cell.identifier().map(String::from)
}

pub(super) fn npi_api(row: &mut Row<'_>) -> Option<String> {
    row.read(AGENCY.name, identifier).map(|text| text.to_uppercase())
}

pub(super) fn medicaid_id(row: &mut Row<'_>) -> Option<String> {
    // Only an ID of up to nine digits can have lost its zeros in a spreadsheet.
    row.read(MEMBER.name, |cell| {
        cell.digits(9).or_else(|_| identifier(cell).map(|id| id.to_uppercase()))
    })
}

async fn find<R: Guarded>(tx: &Tx, named: Condition, (field, file): (&str, &str)) -> Result<R> {
    tx.actor().select::<R>().filter(named).order_by_desc(R::id_column()).one(tx.db()).await?.ok_or_else(|| {
        refuse(ErrorCode::NotFound, field, format!("there is no such record in your scope; check it, and load the {file} file first"))
    })
}

pub(super) async fn agency(tx: &Tx, npi_api: &str) -> Result<AgencyId> {
    let named = Condition::all().add(agency::Column::NpiApi.eq(npi_api));
    Ok(find::<Agency>(tx, named, (AGENCY.name, "evv-agencies")).await?.id)
}

/// One that a vendor's feed added is taken only if no agency has recorded that ID itself.
pub(super) async fn member(tx: &Tx, medicaid_id: &str) -> Result<Member> {
    let named = |is_local: bool| {
        Condition::all()
            .add(member::Column::MedicaidId.eq(medicaid_id))
            .add(member::Column::IsLocal.eq(is_local))
    };
    match find(tx, named(false), (MEMBER.name, "evv-members")).await {
        Err(Error::Refused(_)) => find(tx, named(true), (MEMBER.name, "evv-members")).await,
        found => found,
    }
}

pub(super) async fn payer(tx: &Tx, code: &str) -> Result<PayerId> {
    let named = Condition::all().add(payer::Column::Code.eq(code.to_uppercase()));
    Ok(find::<Payer>(tx, named, (PAYER.name, "evv-payers")).await?.id)
}

pub(super) async fn employer(
    tx: &Tx,
    agency: AgencyId,
    number: Option<String>,
) -> Result<Option<EmployerId>> {
    let Some(number) = number else { return Ok(None) };
    let named = Condition::all()
        .add(employer::Column::OrganizationId.eq(agency.organization()))
        .add(employer::Column::Number.eq(number));
    Ok(Some(find::<Employer>(tx, named, (EMPLOYER.name, "evv-employers")).await?.id))
}

pub(super) async fn attendant(
    tx: &Tx,
    agency: AgencyId,
    employee_id: Option<String>,
) -> Result<Option<AttendantId>> {
    let Some(id) = employee_id else { return Ok(None) };
    let named = Condition::all()
        .add(attendant::Column::OrganizationId.eq(agency.organization()))
        .add(attendant::Column::EmployeeId.eq(id));
    Ok(Some(find::<Attendant>(tx, named, ("employee_id", "evv-attendants")).await?.id))
}

pub(super) async fn visit(tx: &Tx, number: &str) -> Result<VisitId> {
    Ok(find::<Visit>(
        tx,
        Condition::all().add(visit::Column::Number.eq(number)),
        ("visit_id", "evv-texas"),
    )
    .await?
    .id)
}

/// A bill code as a row names it.
pub(super) struct NamedService {
    pub hcpcs: String,
    pub modifiers: String,
    group: Option<String>,
    code: Option<String>,
}

impl NamedService {
    pub fn read(row: &mut Row<'_>) -> Option<Self> {
        let mut upper = |name| row.read(name, identifier).map(|text| text.to_uppercase());
        let modifiers = bill_code::typed(&upper(MODIFIERS.name).unwrap_or_default());
        Some(Self {
            modifiers,
            group: upper(SERVICE_GROUP.name),
            code: upper(SERVICE_CODE.name),
            hcpcs: upper("hcpcs")?,
        })
    }

    pub fn key(&self) -> String {
        format!("{} {} {:?} {:?}", self.hcpcs, self.modifiers, self.group, self.code)
    }

    /// The state's codes are needed only to tell two bill codes apart.
    pub async fn find(&self, tx: &Tx) -> Result<BillCodeId> {
        let alike = unscoped::<BillCode>()
            .filter(bill_code::Column::Hcpcs.eq(&self.hcpcs))
            .filter(bill_code::Column::Modifiers.eq(&self.modifiers));
        let (alike, named) =
            (alike.all(tx.db()).await?, (self.group.as_deref(), self.code.as_deref()));
        match (alike.iter().find(|known| known.has_state_codes(named.0, named.1)), &alike[..]) {
            (Some(known), _) => Ok(known.id),
            (None, [only]) if named == (None, None) => Ok(only.id),
            (None, [_, _, ..]) if named == (None, None) => Err(refuse(
                ErrorCode::Ambiguous,
                "hcpcs",
                "several bill codes have it; give the service group and code",
            )),
            _ => Err(refuse(
                ErrorCode::NotFound,
                "hcpcs",
                "there is no such bill code; check it, and load the evv-bill-codes file first",
            )),
        }
    }
}
