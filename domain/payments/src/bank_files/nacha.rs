//! The Nacha file format: one PPD batch of credits, in 94-character records.

use std::str::FromStr;

use almoner_core::prelude::*;
use chrono::NaiveDateTime;

use crate::bank_accounts::{AccountType, RoutingNumber};

const RECORDS_PER_BLOCK: usize = 10;

/// The ten characters by which a bank knows the sender.
#[derive(Clone, Debug)]
pub struct CompanyId(String);

impl FromStr for CompanyId {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.len() == 10 && text.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
            true => Ok(Self(text.to_uppercase())),
            false => Err("a company id has ten letters or digits"),
        }
    }
}

pub struct Originator {
    pub bank: RoutingNumber,
    pub bank_name: String,
    pub company_id: CompanyId,
    pub company_name: String,
}

pub struct Entry {
    pub routing: RoutingNumber,
    pub account: String,
    pub account_type: AccountType,
    /// None makes a prenote.
    pub amount: Option<Cents>,
    pub payee_number: String,
    pub name: String,
}

pub struct File {
    /// What the payees' statements call it, in up to ten letters.
    pub purpose: &'static str,
    pub originator: Originator,
    pub created: NaiveDateTime,
    /// Tells apart files created on one day: `A` to `Z`, then `0` to `9`.
    pub modifier: char,
    pub effective: Date,
    /// The last seven digits of the first entry's trace number.
    pub first_sequence: usize,
    pub entries: Vec<Entry>,
}

impl File {
    /// The trace number of the entry at this index.
    pub fn trace_number(&self, index: usize) -> String {
        format!("{:08}{:07}", self.originator.bank.bank(), self.first_sequence + index)
    }

    pub fn total(&self) -> Cents {
        self.entries.iter().filter_map(|entry| entry.amount).sum()
    }

    pub fn records(&self) -> Result<Vec<String>> {
        let Originator { bank, bank_name, company_id: CompanyId(company), company_name } =
            &self.originator;
        let (prefix, count, credits) = (bank.bank(), self.entries.len(), self.total().0);
        let hash = self.entries.iter().map(|entry| u64::from(entry.routing.bank())).sum::<u64>()
            % 10_000_000_000;
        let blocks = (count + 4).div_ceil(RECORDS_PER_BLOCK);
        let (created, effective) =
            (self.created.format("%y%m%d%H%M"), self.effective.0.format("%y%m%d"));

        let mut records = vec![
            format!(
                "101 {bank}{company}{created}{}094101{}{}{:8}",
                self.modifier,
                text(bank_name, 23),
                text(company_name, 23),
                ""
            ),
            format!(
                "5220{}{:20}{company}PPD{:16}{effective}   1{prefix:08}0000001",
                text(company_name, 16),
                "",
                self.purpose
            ),
        ];
        records.extend(
            self.entries
                .iter()
                .enumerate()
                .map(|(index, entry)| entry.record(&self.trace_number(index))),
        );
        records.push(format!(
            "8220{count:06}{hash:010}{:012}{credits:012}{company}{:25}{prefix:08}0000001",
            0, ""
        ));
        records
            .push(format!("9000001{blocks:06}{count:08}{hash:010}{:012}{credits:012}{:39}", 0, ""));
        records.resize(blocks * RECORDS_PER_BLOCK, "9".repeat(94));

        // A count or an amount too large for its field has made its record too long.
        if records.iter().any(|record| record.len() != 94) {
            let message = "the run has more entries or money than one bank file can hold; run it county by county";
            return Err(refuse(ErrorCode::LimitExceeded, "", message));
        }
        Ok(records)
    }
}

impl Entry {
    fn record(&self, trace_number: &str) -> String {
        let code = match (self.account_type, self.amount) {
            (AccountType::Checking, Some(_)) => 22,
            (AccountType::Checking, None) => 23,
            (AccountType::Savings, Some(_)) => 32,
            (AccountType::Savings, None) => 33,
        };
        let (account, cents) = (text(&self.account, 17), self.amount.unwrap_or_default().0);
        let (number, name) = (text(&self.payee_number, 15), text(&self.name, 22));
        format!("6{code}{}{account}{cents:010}{number}{name}  0{trace_number}", self.routing)
    }
}

/// Printable upper-case ASCII, cut or padded to the field's width.
fn text(value: &str, width: usize) -> String {
    let ascii =
        deunicode::deunicode(value).to_uppercase().replace(|c: char| !c.is_ascii_graphic(), " ");
    format!("{ascii:width$.width$}")
}
