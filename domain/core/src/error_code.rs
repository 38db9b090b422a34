//! Every refusal's code, in one list so that the schema documents them all.

crate::code_enum! {
    /// Why a request was refused or failed. Codes are stable; new ones may be added.
    pub enum ErrorCode {
        /// No valid access token came with the request.
        Unauthenticated,
        /// The caller lacks a permission.
        Forbidden,
        /// The server failed. Quote the request id.
        Internal,
        /// The HTTP request or the GraphQL document is malformed.
        BadRequest,
        /// The request goes past a documented limit.
        LimitExceeded,
        /// Too much work of this kind is running; retry shortly.
        Busy,
        /// Someone stopped the job.
        Cancelled,
        /// A value is malformed or out of range.
        InvalidInput,
        /// A required value is missing.
        Required,
        /// The record does not exist, or is outside the caller's scope.
        NotFound,
        /// The name or number is already in use.
        AlreadyExists,
        /// Another request saved the same record first.
        Conflict,
        /// The record changed since `expectedVersion` was read.
        VersionConflict,
        /// The idempotency key was used before with a different input.
        IdempotencyKeyReused,
        /// The record's status does not allow this step.
        InvalidTransition,
        /// A policy table has no row for the date.
        NoPolicy,
        /// The database or data folder is not ready for this command.
        NotReady,
        /// The user name or password is wrong, or the account is deactivated.
        SignInFailed,
        /// Too many failed attempts have locked the account.
        AccountLocked,
        /// The password must be changed with `changePassword`.
        PasswordExpired,
        /// The new password is too short.
        PasswordTooShort,
        /// The new password was in use too recently.
        PasswordReused,
        /// The session has ended; sign in again.
        SessionEnded,
        /// Nobody decides their own request.
        SelfApproval,
        /// The file cannot be read as a table.
        FileUnreadable,
        /// A value in a file could mean more than one thing.
        Ambiguous,
        /// No Social Security number has this form.
        SsnInvalid,
        /// Another person holds this Social Security number.
        SsnDuplicate,
        /// The person needs a Social Security number first.
        SsnRequired,
        /// The person already has a case in this program.
        CaseAlreadyOpen,
        /// The provider is already assigned to this recipient on some of these days.
        AssignmentOverlap,
        /// Nobody can be their own provider.
        SelfAssignment,
        /// The provider cannot be given hours on this date.
        ProviderIneligible,
        /// The person does not qualify for IHSS as described.
        NotEligible,
        /// It starts before the case can be, or is, eligible.
        BeforeEligibility,
        /// A function has no rank, or one that it cannot have.
        RankInvalid,
        /// A service's function is ranked 1 or 6, so it cannot be authorized.
        RankOne,
        /// A minor cannot have this service.
        MinorService,
        /// A need is outside its guideline, and does not say why.
        JustificationRequired,
        /// Advance pay needs severe impairment, and individual providers only.
        AdvanceNotAllowed,
        /// Modes or providers' shares come to more than the month's hours.
        OverAssigned,
        /// An IHSS cut or termination takes effect too soon after its notice.
        NoticeTooLate,
        /// A termination needs a Medi-Cal redetermination.
        RedeterminationRequired,
        /// It has not been approved.
        ApprovalRequired,
        /// An IHSS case with no hours cannot be transferred.
        TransferNotAuthorized,
        /// A hearing on the case is not closed.
        HearingOpen,
        /// A step of the provider's enrollment is missing.
        EnrollmentIncomplete,
        /// The date is outside the assignment.
        OutsideAssignment,
        /// The wage is outside the allowed range.
        RateOutOfRange,
        /// The county has no wage rate for the date.
        NoWageRate,
/// The provider cannot use sick leave yet.
SickNotEligible,
/// A day's sick leave is at least an hour, in steps of half an hour.
SickIncrement,
/// The warrant has been cashed.
WarrantCashed,
        /// A visit must end after it starts.
        VisitOrder,
        /// The provider has another visit at this time.
        VisitOverlap,
        /// The visit is longer than policy allows.
        VisitTooLong,
        /// The provider is still clocked in.
        VisitOpen,
        /// The time has not happened yet.
        FutureTime,
        /// The day is not in the timesheet's pay period.
        OutsidePeriod,
        /// No timesheet has this number.
        UnknownTimesheet,
        /// The routing number fails its check digit.
        RoutingInvalid,
        /// A DE 4 needs a W-4 on file.
        StateFormNeedsFederal,
        /// Elective disability insurance has not run its minimum term.
        ElectiveSdiTerm,
        /// The visit's maintenance window has closed; ask the payer to unlock it.
        VisitLocked,
        /// The change needs a new reason code.
        ReasonRequired,
        /// A row or a file failed the state's edits. The message gives their numbers.
        EditFailed,
        /// Something is odd about a row, which was loaded all the same.
        Warning,
        /// An EVV report needs its Medicaid ID.
        MedicaidIdRequired,
        /// An EVV report's Medicaid ID is malformed.
        MedicaidIdInvalid,
        /// An EVV report needs its begin date.
        BeginRequired,
        /// An EVV report's begin date is malformed.
        BeginInvalid,
        /// An EVV report needs its end date.
        EndRequired,
        /// An EVV report's end date is malformed.
        EndInvalid,
        /// An EVV report needs its month.
        MonthRequired,
        /// An EVV report's month is malformed.
        MonthInvalid,
        /// An EVV report needs its year.
        YearRequired,
        /// An EVV report's year is malformed.
        YearInvalid,
        /// An EVV report needs its format.
        FormatRequired,
        /// An EVV report's format is malformed.
        FormatInvalid,
        /// An EVV report's end is before its begin date.
        EndBeforeBegin,
        /// An EVV report's dates are too far apart.
        RangeTooLong,
        /// No payer has this code.
        PayerInvalid,
        /// A number of days must be from 0 to 999.
        DaysOutOfRange,
        /// The system owns this task type.
        TaskTypeReadOnly,
        /// A task or an automated action has this task type.
        TaskTypeInUse,
        /// An active action needs a task type.
        TaskTypeRequired,
        /// An approval's task closes only through its approval.
        TaskNotClearable,
        /// The county has no such bank.
        BankNotFound,
        /// The task needs one position or one bank.
        AssigneeRequired,
        /// Only whether it is active can be changed on this action.
        ActionReadOnly,
        /// The caller's account holds no position.
        PositionRequired,
        /// The approver is outside the unit or section that must decide.
        WrongApprover,
        /// The template, fragment or case is not for this program.
        ProgramNotAllowed,
        /// The county has no such template or fragment.
        TemplateNotAvailable,
        /// A revision that has been used cannot be changed.
        TemplateInUse,
        /// The template cannot be printed or posted in this way.
        OutputNotAllowed,
        /// The wording has a blank that was given no value.
        MissingVariable,
        /// The case has no primary applicant to write to.
        NoPrimaryApplicant,
        /// The recipient has no complete mailing address.
        NoMailingAddress,
        /// There is no worker's phone and address to print, and no default contact in force.
        NoDefaultContact,
        /// The notice would be mailed too late for its effective date.
        NoticeNotTimely,
        /// The recorded facts do not call for this notice.
        NoticeNotApplicable,
        /// The template or the county does not allow this way of signing.
        MethodNotAllowed,
        /// A document takes one or two signers, as many as was stated.
        SignerCountMismatch,
        /// The worker must attest to each signature.
        CheckRequired,
        /// The signer has no phone for texts.
        PhoneRequired,
        /// The signer cannot be sent texts.
        PhoneCannotReceive,
        /// Signing by phone needs the signer's birth date on record.
        DobRequired,
        /// The same person is named twice.
        DuplicateSigner,
        /// The document, or this signer's part of it, is signed.
        AlreadySigned,
        /// An appointment must end after it starts.
        EndBeforeStart,
        /// The time has passed.
        InThePast,
        /// The worker has another appointment then.
        WorkerBusy,
        /// A mail, text or calendar server is not set up, or did not answer as it should.
        GatewayFailed,
        /// A calendar server pointed to another host, which was not followed.
        ForeignNextLink,
        /// None of the programs can be transferred.
        NothingToTransfer,
        /// A transfer is between two counties.
        SameCounty,
        /// The program is already in an open transfer.
        TransferAlreadyOpen,
        /// The comment is over 256 characters.
        CommentTooLong,
        /// Neither county would pay for some days.
        BenefitGap,
        /// Both counties would pay for some days.
        BenefitOverlap,
        /// A transfer is completed only after a confirmed contact with the other county.
        ConfirmationRequired,
        /// An IHSS transfer waits for the appeal to be decided.
        AppealPending,
        /// The case needs CalWORKs.
        CalworksRequired,
        /// The case has a child care request that is not decided.
        RequestAlreadyPending,
        /// The case already has child care authorized for the day.
        ChildCareAuthorized,
        /// Agency staff cannot choose this funding source.
        FundingSourceNotAllowed,
        /// No snapshot has been taken, or it has been removed.
        NoSnapshot,
        /// The SQL cannot be planned or run.
        SqlInvalid,
        /// Only queries are allowed.
        SqlReadOnly,
        /// What a determination rests on has changed since it was run.
        FactsChanged,
        /// Something is still to be verified.
        VerificationPending,
        /// The facts call for a rule that is not built, so the amount is entered by hand.
        ManualRequired,
        /// An overissuance needs a recovery account.
        RecoveryAccountRequired,
        /// The county, month or day is outside the disaster's.
        OutsideDisaster,
        /// An auxiliary payment runs for over 13 months.
        SpanTooLong,
        /// The program is not active in a month that is to be paid.
        ProgramNotActive,
        /// A rush or manual payment is for one month.
        SingleMonthOnly,
        /// A rush payment is not for a month to come.
        RushFutureMonth,
        /// This method or payee cannot be rushed.
        RushNotAllowed,
        /// A vendor has no EBT account.
        EbtNotAllowed,
        /// The program pays a vendor, and not a person.
        PayeeTypeNotAllowed,
        /// A later month has been issued.
        EndBeforeIssued,
        /// The caller does not hold the role at the site.
        SiteRoleRequired,
        /// The caller has had another part in this, or holds a role that bars it.
        SeparationOfDuties,
        /// The participant's ancillary maximum must be raised first.
        AncillaryMaximum,
        /// The same need is already authorized for some of these days.
        PossibleDuplicate,
        /// The site has too little cash or stock, or no check left.
        InsufficientFunds,
    }
}
