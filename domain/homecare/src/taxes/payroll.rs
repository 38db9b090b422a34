//! FICA, disability insurance and the employer's unemployment taxes.

use almoner_core::policy::{PolicyRow, Table};
use almoner_core::prelude::*;
use almoner_core::values::round_half_up;

use super::{EarlierWages, Earner};
use crate::assignments::Relationship;
use crate::policy::*;

/// What the `tax_coverage` table lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display, strum::EnumString)]
#[strum(serialize_all = "SCREAMING_SNAKE_CASE")]
pub enum Program {
    Fica,
    Futa,
    /// Unemployment insurance, with the Employment Training Tax.
    Ui,
    Sdi,
    /// SDI, but only if the provider chooses it.
    ElectiveSdi,
}

pub(super) struct PayrollTaxes<'a> {
    policy: &'a Policy,
    pay_date: Date,
    gross: Cents,
    earner: &'a Earner<'a>,
    earlier: &'a EarlierWages,
    covered_by: Vec<Program>,
    coverage_rule: &'a PolicyRow,
}

impl<'a> PayrollTaxes<'a> {
    pub fn new(
        policy: &'a Policy,
        pay_date: Date,
        gross: Cents,
        earner: &'a Earner<'a>,
        earlier: &'a EarlierWages,
    ) -> Result<Self> {
        let key = match (earner.relationship, earner.age) {
            (Relationship::Child, ..18) => "CHILD_UNDER_18".into(),
            (Relationship::Child, 18..21) => "CHILD_18_TO_20".into(),
            (Relationship::Child, _) => Relationship::Other.to_string(),
            (relationship, _) => relationship.to_string(),
        };
        let coverage = policy.entry(&TAX_COVERAGE, &key, pay_date)?;
        Ok(Self {
            policy,
            pay_date,
            gross,
            earner,
            earlier,
            covered_by: coverage.value.0,
            coverage_rule: coverage.row,
        })
    }

    fn rule<T: std::str::FromStr<Err: std::fmt::Display>>(
        &self,
        why: &mut Explanation,
        table: &Table<T>,
    ) -> Result<T> {
        Ok(why.rule(self.policy.get(table, self.pay_date)?))
    }

    /// Works a tax out if `program` covers the wages, and says so if it does not.
    fn under(
        &self,
        program: Program,
        tax: impl FnOnce(Explanation) -> Result<Explained<Cents>>,
    ) -> Result<Explained<Cents>> {
        let mut why = Explanation::default();
        why.cite(self.coverage_rule);
        if self.covered_by.contains(&program) {
            return tax(why);
        }
        why.given("relationship", self.earner.relationship);
        Ok(why
            .concluding(format!("{program} does not cover this family relationship"), Cents::ZERO))
    }

    pub fn fica_wages(&self) -> Cents {
        if self.covered_by.contains(&Program::Fica) { self.gross } else { Cents::ZERO }
    }

    /// The same for employee and employer.
    pub fn social_security(&self) -> Result<Explained<Cents>> {
        self.under(Program::Fica, |mut why| {
            let earlier = why.given("FICA wages earlier this year", self.earlier.provider_fica);
            let taxable =
                self.gross.min(self.rule(&mut why, &SOCIAL_SECURITY_BASE)?.above(earlier));
            let rate = self.rule(&mut why, &SOCIAL_SECURITY_RATE)?;
            Ok(flat(why, rate, taxable))
        })
    }

    pub fn medicare(&self, is_employee: bool) -> Result<Explained<Cents>> {
        self.under(Program::Fica, |mut why| {
            let rate = self.rule(&mut why, &MEDICARE_RATE)?;
            let floor = self.policy.get(&ADDITIONAL_MEDICARE_FLOOR, self.pay_date)?;
            let high = self.gross.min((self.earlier.provider_fica + self.gross).above(floor.value));
            if !(is_employee && high.is_positive()) {
                return Ok(flat(why, rate, self.gross));
            }
            let (floor, extra) = (why.rule(floor), self.rule(&mut why, &ADDITIONAL_MEDICARE_RATE)?);
            let tax =
                Cents(round_half_up(rate.of(self.gross.0) + extra.of(high.0), Percent::WHOLE));
            Ok(why.concluding(
                format!("{rate} of {} + {extra} of the {high} above {floor} = {tax}", self.gross),
                tax,
            ))
        })
    }

    pub fn sdi(&self) -> Result<Explained<Cents>> {
        let is_elected =
            self.earner.elective_sdi && self.covered_by.contains(&Program::ElectiveSdi);
        self.under(if is_elected { Program::ElectiveSdi } else { Program::Sdi }, |mut why| {
            if self.earner.live_in_certificate && !self.rule(&mut why, &SDI_ON_LIVE_IN_WAGES)? {
                return Ok(
                    why.concluding("SDI is not withheld under a live-in certificate", Cents::ZERO)
                );
            }
            if is_elected {
                why.step("The provider has chosen SDI, which needs no minimum");
            } else if !self.employer_is_liable(&mut why, &SDI_FLOOR)? {
                return Ok(why.concluding("So no SDI is due yet", Cents::ZERO));
            }
            let rate = self.rule(&mut why, &SDI_RATE)?;
            Ok(flat(why, rate, self.gross))
        })
    }

    /// FUTA, unemployment insurance and the Employment Training Tax.
    pub fn employer_only(&self) -> Result<[Explained<Cents>; 3]> {
        let tax = |program, table: &Table<Percent>, own_rate: Option<Percent>| {
            self.under(program, |mut why| {
                if !self.employer_is_liable(&mut why, &EMPLOYER_TAX_FLOOR)? {
                    return Ok(why.concluding("So no tax is due yet", Cents::ZERO));
                }
                let earlier =
                    why.given("wages from this recipient earlier this year", self.earlier.pair);
                let taxable =
                    self.gross.min(self.rule(&mut why, &EMPLOYER_TAX_BASE)?.above(earlier));
                let rate = match own_rate {
                    Some(rate) => why.given("the recipient's own rate", rate),
                    None => self.rule(&mut why, table)?,
                };
                Ok(flat(why, rate, taxable))
            })
        };
        Ok([
            tax(Program::Futa, &FUTA_RATE, None)?,
            tax(Program::Ui, &UI_RATE, self.earner.unemployment_rate)?,
            tax(Program::Ui, &ETT_RATE, None)?,
        ])
    }

    /// Liability starts with the payment that brings a quarter to the floor, and lasts through
    /// the next calendar year. The total is not shown, since it includes other providers' pay.
    fn employer_is_liable(&self, why: &mut Explanation, table: &Table<Cents>) -> Result<bool> {
        let floor = self.rule(why, table)?;
        let is_liable =
            self.earlier.recipient_highest_quarter.max(self.earlier.recipient_quarter + self.gross)
                >= floor;
        why.step(format!(
            "The recipient has {}paid {floor} in a quarter of this year or last",
            if is_liable { "" } else { "not " }
        ));
        Ok(is_liable)
    }
}

fn flat(why: Explanation, rate: Percent, taxable: Cents) -> Explained<Cents> {
    let tax = taxable.at(rate);
    why.concluding(format!("{rate} of {taxable} taxable = {tax}"), tax)
}
