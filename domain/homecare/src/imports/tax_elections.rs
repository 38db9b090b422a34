use almoner_core::intake::{Cell, Field, Importer, Row, Unreadable, Verdict, code, in_order};
use almoner_core::prelude::*;
use almoner_registry::cases::CaseNumber;

use super::lookup::{PROGRAM, PROVIDER, Pair, Pairs};
use crate::taxes::{self, De4, FilingStatus, SetTaxElectionInput, W4};

pub(super) struct TaxElections;

#[async_trait::async_trait]
impl Importer for TaxElections {
    const KIND: &str = "tax-elections";
    const ABOUT: &str =
        "Each provider's tax forms for each recipient, from a pay date until their next election.";
    const PERMISSION: Permission = Permission::EditPaySettings;
    const FIELDS: &[Field] = &[
        CaseNumber::NUMBER,
        CaseNumber::COUNTY,
        PROVIDER,
        PROGRAM,
        Field::required("starts_on", "The first pay date that it applies to."),
        Field::optional(
            "w4_status",
            "Single, married or head of household. Blank if there is no W-4.",
        ),
        Field::optional("w4_two_jobs", "The box in step 2(c)."),
        Field::optional("w4_credits", "Step 3."),
        Field::optional("w4_other_income", "Step 4(a)."),
        Field::optional("w4_deductions", "Step 4(b)."),
        Field::optional("w4_extra", "Step 4(c)."),
        Field::optional("w4_exempt", "Whether it claims exemption."),
        Field::optional("w4_allowances", "For a form from before 2020 only. Zero is not blank."),
        Field::optional(
            "de4_status",
            "Single, married or head of household. Blank if there is no DE 4.",
        ),
        Field::optional("de4_allowances", "Regular allowances."),
        Field::optional("de4_deduction_allowances", "Allowances for estimated deductions."),
        Field::optional("de4_extra", "Extra to withhold from each payment."),
        Field::optional("live_in_certificate", "Whether SOC 2298 is in force."),
        Field::optional(
            "elective_sdi",
            "Whether a family provider has chosen disability insurance.",
        ),
    ];
    type Input = (Pair, Date, SetTaxElectionInput);

    fn read(row: &mut Row<'_>) -> Option<Self::Input> {
        let (pair, starts_on) = (Pair::read(row), row.get("starts_on"));
        let election = SetTaxElectionInput {
            assignment_id: Default::default(),
            starts_on,
            w4: w4(row),
            de4: de4(row),
            live_in_certificate: row.flag("live_in_certificate"),
            elective_sdi: row.flag("elective_sdi"),
            idempotency_key: None,
        };
        Some((pair?, starts_on?, election))
    }

    fn subject((pair, starts_on, _): &Self::Input) -> Option<(String, Days)> {
        Some((pair.key(), Days::new(*starts_on, None)))
    }

    async fn load(tx: &Tx, inputs: Vec<Self::Input>) -> Result<Vec<Verdict>> {
        let pairs = Pairs::assigned(
            tx,
            Self::PERMISSION,
            &inputs.iter().map(|(pair, ..)| pair).collect::<Vec<_>>(),
        )
        .await?;
        let found = inputs.into_iter().map(|(pair, day, election)| {
            Ok(SetTaxElectionInput { assignment_id: pairs.assignment(&pair, day)?.id, ..election })
        });
        in_order(found.collect(), |inputs| taxes::elect_all(tx, inputs)).await
    }
}

fn status(cell: &Cell) -> Result<FilingStatus, Unreadable> {
    match cell.text.to_uppercase().as_str() {
        "S" | "MARRIED FILING SEPARATELY" => Ok(FilingStatus::Single),
        "M" | "MARRIED FILING JOINTLY" => Ok(FilingStatus::Married),
        "H" | "HEAD" | "HOH" => Ok(FilingStatus::HeadOfHousehold),
        _ => code(cell),
    }
}

/// The form with its status, if it has one. Figures with no status would be lost, so they need one.
fn with_status<F: PartialEq>(
    row: &mut Row<'_>,
    column: &str,
    form: impl Fn(FilingStatus) -> F,
    blank: F,
) -> Option<F> {
    if !row.has(column) && form(FilingStatus::Single) != blank {
        row.refuse(
            column,
            ErrorCode::Required,
            "the form has other entries, so it needs a filing status",
        );
    }
    row.read(column, status).map(form)
}

fn w4(row: &mut Row<'_>) -> Option<W4> {
    let blank = W4::new(FilingStatus::Single);
    let form = W4 {
        two_jobs: row.flag("w4_two_jobs"),
        credits: row.get("w4_credits").unwrap_or_default(),
        other_income: row.get("w4_other_income").unwrap_or_default(),
        deductions: row.get("w4_deductions").unwrap_or_default(),
        extra: row.get("w4_extra").unwrap_or_default(),
        exempt: row.flag("w4_exempt"),
        allowances: row.get("w4_allowances"),
        ..blank
    };
    with_status(row, "w4_status", |status| W4 { status, ..form }, blank)
}

fn de4(row: &mut Row<'_>) -> Option<De4> {
    let blank = De4::new(FilingStatus::Single);
    let form = De4 {
        allowances: row.get("de4_allowances").unwrap_or(0),
        deduction_allowances: row.get("de4_deduction_allowances").unwrap_or(0),
        extra: row.get("de4_extra").unwrap_or_default(),
        ..blank
    };
    with_status(row, "de4_status", |status| De4 { status, ..form }, blank)
}
