//! What the plan and other payers paid must be whole, and must balance.

use almoner_core::prelude::Date;

use super::CheckCode::{self, Code, Limit, LineBalance, PaidBalance, PayerLink, Required};
use super::{Checker, is_code, sum};
use crate::x12::encounter::PayerPayment;
use crate::x12::{EncounterLine, X12Parties};

fn adjusted(payment: &PayerPayment) -> i128 {
    sum(payment.adjustments.iter().map(|adjustment| adjustment.amount))
}

impl Checker<'_> {
    pub(super) fn payers(&mut self, parties: &X12Parties) {
        let claim = self.claim;
        self.need(
            claim.plan_payment.is_some() || !parties.is_cms(),
            Required,
            "2320 AMT02",
            "an encounter says what the plan paid",
        );
        self.need(
            parties.is_cms() || (claim.plan_payment.is_none() && claim.other_payers.is_empty()),
            Code,
            "2320",
            "a Medicaid claim carries no other payer's payment",
        );
        self.need(
            claim.other_payers.len() <= 9,
            Limit,
            "2320",
            "it has more than nine other payers",
        );
        claim.plan_payment.iter().for_each(|payment| self.claim_payment(None, payment));
        for (id, other) in claim.numbered_payers() {
            self.identifier("2330B NM109", "another payer's ID", &id, 80);
            other.member_number.iter().for_each(|number| {
                self.identifier("2330A NM109", "the member's ID with another payer", number, 80)
            });
            self.text("2330B NM103", "another payer's name", Some(&other.name));
            self.address("2330B", "another payer's", &other.address);
            self.claim_payment(Some(&id), &other.payment);
        }
    }

    fn claim_payment(&mut self, payer: Option<&str>, payment: &PayerPayment) {
        let lines: Vec<_> = self.claim.line_payments(payer).map(|line| line.paid).collect();
        let last_day = self
            .claim
            .lines
            .iter()
            .filter_map(|line| line.date)
            .chain(self.claim.institutional.as_ref().map(|stay| stay.ends_on))
            .max();
        self.payment(payment, lines.is_empty().then_some((payer.is_none(), last_day)));
        let base = if lines.is_empty() { sum([self.claim.total]) } else { sum(lines) };
        self.need(sum([payment.paid]) == base - adjusted(payment), PaidBalance, "2320 AMT02", "what a payer paid is not its lines' payments, or else the total, less its adjustments of the claim");
    }

    /// `dated` is for one whose date is sent: whether it is the plan's, and the day of service.
    fn payment(&mut self, payment: &PayerPayment, dated: Option<(bool, Option<Date>)>) {
        for adjustment in &payment.adjustments {
            self.one_of("CAS01", Some(&adjustment.group), "CO CR OA PI PR");
            self.need(
                is_code(&adjustment.reason, 1..=5),
                Code,
                "CAS02",
                "an adjustment's reason has one to five letters and digits",
            );
        }
        let Some((is_plans, served_on)) = dated else { return };
        let paid_on = self.claim.paid_on(payment, is_plans);
        self.need(paid_on.is_some(), Required, "DTP*573", "a payment's date is missing");
        self.need(
            paid_on.is_none_or(|day| served_on <= Some(day) && day <= self.today),
            CheckCode::Date,
            "DTP*573",
            "a payment is before the service, or after today",
        );
    }

    pub(super) fn line_payments(&mut self, line: &EncounterLine) {
        for paid in &line.payments {
            let is_named = match &paid.payer_number {
                Some(number) => self.claim.numbered_payers().any(|(id, _)| id == *number),
                None => self.claim.plan_payment.is_some(),
            };
            self.need(
                is_named,
                PayerLink,
                "SVD01",
                "it is paid by a payer that the claim does not name",
            );
            self.need(
                sum([line.charge]) == sum([paid.payment.paid]) + adjusted(&paid.payment),
                LineBalance,
                "SVD02",
                "a payment and its adjustments do not make up the charge",
            );
            self.payment(&paid.payment, Some((paid.payer_number.is_none(), line.date)));
        }
    }
}
