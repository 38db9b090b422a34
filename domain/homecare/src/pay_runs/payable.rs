//! What a pay run pays: an accepted timesheet, or a pay item.

use almoner_core::prelude::*;

use super::PayKind;
use crate::assignments::AssignmentId;
use crate::authorizations::FundingProgram;
use crate::pay_items::PayItem;
use crate::period::PayPeriod;
use crate::timesheets::{Earning, EarningKind, Timesheet};

pub(super) enum Payable {
    Sheet(Box<Timesheet>),
    Item(Box<PayItem>),
}

impl Payable {
    pub fn kind(&self) -> PayKind {
        match self {
            Self::Sheet(_) => PayKind::Timesheet,
            Self::Item(item) => item.kind,
        }
    }

    pub fn assignment_id(&self) -> AssignmentId {
        match self {
            Self::Sheet(sheet) => sheet.assignment_id,
            Self::Item(item) => item.assignment_id,
        }
    }

    pub fn period(&self) -> PayPeriod {
        match self {
            Self::Sheet(sheet) => sheet.period,
            Self::Item(item) => item.period,
        }
    }

    pub fn program(&self) -> Result<FundingProgram> {
        match self {
            Self::Sheet(sheet) => sheet.funded_by(),
            Self::Item(item) => Ok(item.program),
        }
    }

    pub fn earnings(&self) -> &[Earning] {
        match self {
            Self::Sheet(sheet) => &sheet.earnings,
            Self::Item(item) => &item.earnings,
        }
    }

    pub fn gross(&self) -> Cents {
        self.earnings().iter().map(|earning| earning.amount).sum()
    }

    pub fn earned<T: std::iter::Sum>(&self, kind: EarningKind, of: fn(&Earning) -> T) -> T {
        self.earnings().iter().filter(|earning| earning.kind == kind).map(of).sum()
    }

    /// How it is named among a run's failures.
    pub fn name(&self) -> String {
        match self {
            Self::Sheet(sheet) => sheet.number.clone(),
            Self::Item(item) => format!("{} {}", item.kind, item.id.global().0),
        }
    }
}
