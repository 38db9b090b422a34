//! A payment's ledger entry.

use almoner_core::prelude::*;
use almoner_payments::ledger::{self, Account, Entry};

use super::Payment;
use crate::taxes::PayLineKind as Kind;

pub(super) fn entry(payment: &Payment) -> Entry {
    let sum = |kinds: &[Kind]| kinds.iter().map(|kind| payment.statement.amount(*kind)).sum();
    let federal = [
        Kind::SocialSecurity,
        Kind::Medicare,
        Kind::FederalIncomeTax,
        Kind::EmployerSocialSecurity,
        Kind::EmployerMedicare,
        Kind::Futa,
    ];
    let state = [Kind::Sdi, Kind::StateIncomeTax, Kind::UnemploymentInsurance, Kind::Ett];
    Entry {
        source: payment.id.reference(),
        organization_id: payment.organization_id,
        county_id: payment.county_id,
        program: payment.program.to_string(),
        fiscal_year: ledger::fiscal_year(payment.period.days().last),
        posted_on: payment.pay_date,
        debits: vec![
            (Account::Wages, payment.gross),
            (Account::EmployerTaxes, payment.employer_taxes),
            (Account::DueFromFederal, payment.federal_share),
            (Account::DueFromState, payment.state_share),
            (Account::DueFromCounty, payment.county_share),
        ],
        credits: vec![
            (Account::ShareOfCost, payment.share_of_cost),
            (Account::FederalTaxesPayable, sum(&federal)),
            (Account::StateTaxesPayable, sum(&state)),
            (Account::DeductionsPayable, sum(&[Kind::Deduction])),
            (Account::OverpaymentsReceivable, sum(&[Kind::OverpaymentRecovery])),
            (Account::Advances, sum(&[Kind::AdvancePay])),
            (Account::NetPay, payment.net),
            (
                Account::ProgramFunding,
                payment.gross - payment.share_of_cost + payment.employer_taxes,
            ),
        ],
    }
}
