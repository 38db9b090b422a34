//! The reports of CalFresh, disasters and supportive services.

mod cf_18;
mod claiming;
mod disaster;

use almoner_core::prelude::*;

use super::casework::section;
use super::{Parameter, ParameterType, Report, Section, Step};

pub(super) const REPORTS: &[Report] = &[
    cf_18::REPORT,
    cf_18::DETAIL,
    claiming::REPORT,
    disaster::DAILY,
    disaster::DAILY_DETAIL,
    disaster::ISSUANCE,
];

const OF_BENEFITS: Report = Report { permissions: &[Permission::ReadBenefits], ..Report::PLAIN };
