//! Where a case stands. It is worked out from its spans, application and referral, and not stored.

use almoner_casework::applications::{
    Application, ApplicationStatus, ApplicationType, AppliedProgram,
};
use almoner_registry::facts::Fact;
use almoner_registry::workers::WorkerId;

use super::file::on;
use super::prelude::*;
use crate::assignments::{AssignmentProgram, shares};

code_enum! {
    /// Where an IHSS case stands.
    #[graphql(name = "IhssCaseStatus")]
    pub enum CaseStatus {
        /// Someone was referred, and has not applied.
        Referred,
        /// Their application is not decided.
        Pending,
        /// They are approved for services.
        Eligible,
        /// Services are paused.
        Leave,
        /// The application was denied.
        Denied,
        /// They took it back, or chose not to apply.
        Withdrawn,
        /// Services have ended.
        Terminated,
    }
}

impl CaseStatus {
    pub fn is_open(self) -> bool {
        self.is_approved() || matches!(self, Self::Referred | Self::Pending)
    }

    pub fn is_approved(self) -> bool {
        matches!(self, Self::Eligible | Self::Leave)
    }
}

/// An IHSS case on one day.
#[derive(Clone, Debug, SimpleObject)]
#[graphql(name = "IhssStandingFields")]
pub struct Standing {
    #[graphql(skip)]
    pub case_id: CaseId,
    /// Where it stands.
    pub status: CaseStatus,
    /// The date of its latest referral.
    pub referred_on: Option<Date>,
    /// The date of its latest application.
    pub applied_on: Option<Date>,
    /// When that was decided.
    pub decided_on: Option<Date>,
    /// Its first day of services.
    pub first_service_on: Option<Date>,
    /// When reassessment is due. The hours go on after it.
    pub reassess_by: Option<Date>,
    /// How many providers are assigned and not on leave.
    pub providers: i32,
    /// Monthly time that nobody can claim, for want of a provider or because the shares fall short.
    pub unassigned_minutes: Minutes,
    /// The part of the Medi-Cal share of cost that counts as spent each month, though it is not paid.
    pub recognized_expense: Cents,
    #[graphql(skip)]
    pub hours: Option<Authorization>,
    #[graphql(skip)]
    pub worker_id: Option<WorkerId>,
}

impl CaseFile {
    pub fn status(&self, day: Date) -> CaseStatus {
        let open = self
            .statuses
            .iter()
            .find(|span| span.days().last >= day && span.status != ProgramStatus::Terminated);
        let unapplied = self.referral.as_ref().filter(|it| it.application_id.is_none());
        let applied_on = self.application.as_ref().map(|it| it.applied_on);
        let served_since = |since: Option<Date>| {
            self.statuses.iter().any(|span| {
                span.status != ProgramStatus::Terminated && Some(span.days().last) >= since
            })
        };
        match (open.map(|span| span.status), self.applied().map(|it| it.status), unapplied) {
            (Some(ProgramStatus::Leave), ..) => CaseStatus::Leave,
            (Some(_), ..) => CaseStatus::Eligible,
            (_, Some(ApplicationStatus::Pending), _) => CaseStatus::Pending,
            (.., Some(referral)) if referral.closed_on.is_none() => CaseStatus::Referred,
            (.., Some(referral))
                if referral.closed_on >= applied_on && !served_since(referral.closed_on) =>
            {
                CaseStatus::Withdrawn
            }
            _ if served_since(applied_on) => CaseStatus::Terminated,
            (_, Some(ApplicationStatus::Denied), _) => CaseStatus::Denied,
            (_, Some(ApplicationStatus::Withdrawn), _) => CaseStatus::Withdrawn,
            // The other county has yet to hand it over.
            _ if self.is_transferring_in() => CaseStatus::Pending,
            _ => CaseStatus::Terminated,
        }
    }

    fn applied(&self) -> Option<&AppliedProgram> {
        self.application.as_ref()?.programs.first()
    }

    pub(super) fn is_transferring_in(&self) -> bool {
        self.application.as_ref().is_some_and(|it| it.kind == ApplicationType::Ict)
    }

    /// The application that this county is to decide. A transfer's is decided with the transfer.
    pub(super) fn undecided(&self) -> Option<&Application> {
        let is_pending = self.applied()?.status == ApplicationStatus::Pending;
        self.application.as_ref().filter(|_| is_pending && !self.is_transferring_in())
    }

    pub fn worker_on(&self, day: Date) -> Option<WorkerId> {
        self.workers
            .iter()
            .find(|carried| Fact::days(*carried).contains(day))
            .map(|carried| carried.worker_id)
    }

    pub fn standing(&self, day: Date) -> Standing {
        let status = self.status(day);
        let hours = self.hours.iter().find(|span| status.is_approved() && span.days().last >= day);
        let is_working = |terms: &[_]| {
            on::<crate::assignments::AssignmentTerms>(terms, day).is_some_and(|it| !it.on_leave)
        };
        Standing {
            case_id: self.case.id,
            status,
            referred_on: self.referral.as_ref().map(|it| it.referred_on),
            applied_on: self.application.as_ref().map(|it| it.applied_on),
            decided_on: self.applied().and_then(|it| it.decided_on),
            first_service_on: self.statuses.first().map(|span| span.starts_on),
            reassess_by: self
                .assessment
                .as_ref()
                .filter(|_| status.is_approved())
                .map(|it| it.reassess_by),
            providers: self
                .assignments
                .iter()
                .filter(|(it, terms)| it.days().contains(day) && is_working(terms))
                .count() as i32,
            unassigned_minutes: hours.map_or(Minutes::ZERO, |hours| self.unassigned(hours, day)),
            recognized_expense: on(&self.eligibility, day)
                .filter(|_| self.is_open_on(day))
                .map_or(Cents::ZERO, |it| it.share_of_cost().recognized_expense),
            hours: hours.cloned(),
            worker_id: self.worker_on(day),
        }
    }

    pub(super) fn unassigned(&self, hours: &Authorization, day: Date) -> Minutes {
        let all =
            self.assignments.iter().flat_map(|(assignment, terms)| shares::of(assignment, terms));
        let current = all
            .filter(|share| share.program == AssignmentProgram::Ihss && share.days.contains(day));
        // One provider with no share can claim whatever is left.
        let assigned: Option<Minutes> = current.map(|share| share.minutes).sum();
        assigned.map_or(Minutes::ZERO, |assigned| hours.provider_minutes().above(assigned))
    }
}
