use super::Report;

pub(super) const REPORTS: &[Report] = &[];
