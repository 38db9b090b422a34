use almoner_core::prelude::*;

code_enum! {
    /// Why a program or a person is closed or left out. Of two, the earlier here is given.
    pub enum AidReason {
        /// They asked to stop. A worker chooses it.
        RequestedDiscontinuanceVerbal,
        /// They asked in writing to stop. A worker chooses it.
        RequestedDiscontinuanceWritten,
        /// They withdrew in writing. A worker chooses it.
        WrittenWithdrawal,
        /// They withdrew. A worker chooses it.
        VerbalWithdrawal,
        /// They missed the interview. A worker chooses it.
        MissedInterview,
        /// They were not in the disaster area. A worker chooses it.
        NotInDisasterArea,
        /// The disaster did not affect them. A worker chooses it.
        NotAffectedByDisaster,
        /// A periodic report or recertification did not come. A worker chooses it.
        NoReport,
        /// They have left the home or the state. A worker chooses it.
        LeftHome,
        /// The person is aided on another case. A worker chooses it.
        OnAidAnotherCase,
        /// The disaster's benefit or processing period is over.
        EndOfDisasterPeriod,
        /// Another county has taken the case.
        Transferred,
        /// The person is not aged, blind or disabled.
        NotAgedBlindOrDisabled,
        /// The person does not live in California.
        NotAResident,
        /// The person has no status that CAPI accepts.
        ImmigrationStatus,
        /// There is no proof that SSI/SSP is refused for status alone.
        NoSsiRefusal,
        /// Gross income is over the limit.
        OverGrossIncome,
        /// Net income is over the limit.
        OverNetIncome,
        /// Resources are over the limit.
        OverResources,
        /// Income is over the limit.
        OverIncome,
        /// The benefit comes to nothing.
        ZeroBenefit,
        /// The primary applicant's identity is not proved.
        FailedToProveIdentity,
        /// The primary applicant is closed.
        NoApplicationByRequiredPerson,
        /// Nobody is left.
        NoEligibleMember,
        /// The person has died.
        Deceased,
        /// The person gets the same aid elsewhere.
        GetsDuplicateAid,
        /// The person has used up the ABAWD time limit.
        TimeLimit,
        /// The person is disqualified for a violation, or under the work rules.
        Disqualified,
        /// The person is neither CAPI's recipient nor their partner.
        DoesNotMeetRequirements,
        /// The person is the recipient's partner, and is not paid on this case.
        Spouse,
    }
}

impl AidReason {
    pub fn is_chosen(self) -> bool {
        self <= Self::OnAidAnotherCase
    }

    /// The household's own word, or a death, needs no timely notice (7 CFR 273.13(b)).
    pub(crate) fn is_exempt_from_notice(self) -> bool {
        matches!(
            self,
            Self::RequestedDiscontinuanceWritten
                | Self::WrittenWithdrawal
                | Self::NoReport
                | Self::Deceased
        )
    }

    pub(crate) fn is_withdrawal(self) -> bool {
        self <= Self::VerbalWithdrawal
    }

    /// The person stays in the household, and counts again once this has passed.
    pub(crate) fn is_passing(self) -> bool {
        matches!(self, Self::TimeLimit | Self::Disqualified)
    }
}
