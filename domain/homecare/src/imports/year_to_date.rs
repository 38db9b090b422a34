use almoner_core::intake::{Cell, Field, FromCell, Importer, Row, Unreadable, Verdict, in_order};
use almoner_core::prelude::*;
use almoner_registry::cases::CaseNumber;

use super::lookup::{PROGRAM, PROVIDER, Pair, Pairs};
use crate::taxes::{self, Amounts, CarriedWages};

pub(super) struct YearToDate;

#[async_trait::async_trait]
impl Importer for YearToDate {
    const KIND: &str = "year-to-date";
    const ABOUT: &str = "Wages that the old system paid, one row per provider, recipient and quarter. Include last year: it decides whether a recipient already owes SDI and employer taxes.";
    const PERMISSION: Permission = Permission::ManagePayments;
    const FIELDS: &[Field] = &[
        CaseNumber::NUMBER,
        CaseNumber::COUNTY,
        PROVIDER,
        PROGRAM,
        Field::required("year", "The year of the pay dates."),
        Field::required("quarter", "1 to 4."),
        Field::required(
            "gross",
            "Gross wages paid in that quarter alone, under IHSS and WPCS together.",
        ),
        Field::optional(
            "fica_wages",
            "The part that FICA covered. If blank: all of it if Social Security tax was withheld, else none.",
        ),
        Field::optional(
            "live_in_wages",
            "The part that was paid under a live-in certificate, for the W-2.",
        ),
        Field::optional("overtime_premium", "The overtime premium in the rest, for the W-2."),
        Field::optional("social_security", "Social Security tax withheld."),
        Field::optional("medicare", "Medicare tax withheld."),
        Field::optional("sdi", "SDI withheld."),
        Field::optional("federal_income_tax", "Federal income tax withheld."),
        Field::optional("state_income_tax", "California income tax withheld."),
        Field::optional("share_of_cost", "Share of cost deducted."),
    ];
    type Input = (Pair, CarriedWages);

    fn read(row: &mut Row<'_>) -> Option<Self::Input> {
        let (pair, year, quarter) =
            (Pair::read(row), row.get("year"), row.read("quarter", quarter));
        let fica_wages = row.read("fica_wages", amount);
        let mut money = |column| row.read(column, amount).unwrap_or_default();
        let mut amounts = Amounts {
            gross: money("gross"),
            social_security: money("social_security"),
            medicare: money("medicare"),
            sdi: money("sdi"),
            federal_income_tax: money("federal_income_tax"),
            state_income_tax: money("state_income_tax"),
            share_of_cost: money("share_of_cost"),
            live_in_wages: money("live_in_wages"),
            taxable_overtime: money("overtime_premium"),
            ..Amounts::default()
        };
        amounts.fica_wages = fica_wages.unwrap_or(if amounts.social_security.is_positive() {
            amounts.gross
        } else {
            Cents::ZERO
        });
        amounts.social_security_wages = amounts.fica_wages;
        amounts.net = amounts.gross - amounts.taxes() - amounts.share_of_cost;
        Some((
            pair?,
            CarriedWages {
                assignment_id: Default::default(),
                year: year?,
                quarter: quarter?,
                amounts,
            },
        ))
    }

    fn subject((pair, wages): &Self::Input) -> Option<(String, Days)> {
        Some((
            format!("{} {} {} {}", pair.case.key(), pair.provider, wages.year, wages.quarter),
            Days::UNDATED,
        ))
    }

    async fn load(tx: &Tx, inputs: Vec<Self::Input>) -> Result<Vec<Verdict>> {
        let pairs = Pairs::assigned(
            tx,
            Self::PERMISSION,
            &inputs.iter().map(|(pair, _)| pair).collect::<Vec<_>>(),
        )
        .await?;
        let found = inputs.into_iter().map(|(pair, wages)| {
            Ok(CarriedWages { assignment_id: pairs.assignment(&pair, tx.today())?.id, ..wages })
        });
        in_order(found.collect(), |inputs| taxes::carry_over(tx, inputs)).await
    }
}

fn amount(cell: &Cell) -> Result<Cents, Unreadable> {
    Some(Cents::from_cell(cell)?)
        .filter(|amount| *amount >= Cents::ZERO)
        .ok_or_else(|| cell.invalid("this cannot be negative"))
}

fn quarter(cell: &Cell) -> Result<i32, Unreadable> {
    i32::from_cell(&Cell {
        text: cell.text.trim_start_matches(['Q', 'q']).to_owned(),
        ..cell.clone()
    })
}
