crate::code_enum! {
    /// Something that a role allows, within the scope at which the role is granted.
    pub enum Permission {
        /// See people's names, addresses and identifiers.
        ReadPeople,
        /// Add and correct people.
        EditPeople,
        /// Find people outside one's scope, seeing only name, number, county and status.
        SearchStatewide,
        /// Give a person an SSN that someone else holds, with a reason.
        OverrideDuplicateSsn,
        /// See a whole SSN.
        RevealSsn,
        /// See cases, their status, authorized hours and events.
        ReadCases,
        /// See IHSS assessments, decisions and hearings.
ReadAssessments,
/// Work IHSS cases: referrals, eligibility, assessments, hearings and requests for approval.
        EditCases,
        /// Enter what another system decided, with no approval: open or close a case, authorize
        /// hours, enroll a provider or end an assignment.
        EnterDecisions,
        /// See public assistance clients' programs, work, exemptions and time limits.
        ReadBenefits,
        /// Register clients, open their cases and record their facts.
        EditBenefits,
        /// Declare disasters. It counts only when granted statewide.
        DeclareDisasters,
        /// See a household's disaster finances.
        ReadDisasterFinances,
        /// Record them.
        EditDisasterFinances,
        /// Remove them.
        RemoveDisasterFinances,
        /// Run issuance, void it, replace it for whole ZIP codes, and work recovery accounts.
        IssueBenefits,
        /// See supportive service payments and their sites. A role at a site says what one may do there.
        WorkSupport,
        /// Set up payment sites and vendors, and appoint those who oversee a site.
        ManageSites,
        /// See providers.
        ReadProviders,
        /// Enroll providers and assign them to recipients.
        EditProviders,
        /// See assignments and wage rates.
        ReadAssignments,
        /// Set a county's wage rates.
        SetWageRates,
        /// See visits.
        ReadVisits,
        /// Clock in and out, and enter or correct visits.
        RecordVisits,
        /// See agencies, members, attendants, service authorizations and schedules.
        ReadEvvProfiles,
        /// Add and correct an agency's members, attendants, employers, authorizations and schedules.
        EditEvvProfiles,
        /// Keep the state's data on agencies, payers, bill codes and phones. It counts only when granted statewide.
        ManageEvvReference,
        /// Correct, enter and cancel an agency's visits, and ask for unlocks.
        MaintainVisits,
        /// Decide unlock requests, as their payer.
        DecideUnlocks,
        /// Export and import an agency's visits, and record the aggregator's verdicts.
        ExchangeVisits,
        /// Match claim lines with visits.
        MatchClaims,
/// Set up trading partners, and enter, send and follow X12 claims.
SubmitClaims,
        /// See and preview timesheets.
        ReadTimesheets,
        /// Fill in and sign one's own timesheets as a provider.
        SignTimesheets,
        /// Approve or reject one's own timesheets as a recipient.
        ApproveTimesheets,
        /// Key paper timesheets, and work the hold and exception queues.
        ReviewTimesheets,
        /// See payments and pay statements.
        ReadPayments,
        /// Suspend payments, record bank returns and carry wages over from another system.
        ManagePayments,
        /// See tax elections and masked bank accounts.
        ReadPaySettings,
        /// Change tax elections and bank accounts.
        EditPaySettings,
        /// See whole bank account numbers, and download bank files.
        RevealBankAccounts,
        /// Start a pay run.
        RunPayroll,
        /// See pay runs and the ledger.
        ReadLedger,
        /// See tasks, the journal, applications, messages, appointments and transfers.
        ReadCasework,
        /// Work tasks, write in the journal, issue documents, book appointments and transfer cases.
        EditCasework,
        /// Hide a journal entry, and see those that are hidden.
        SuppressJournal,
        /// Keep a county's calendar, offices, task types, automated actions and wording.
        ConfigureCasework,
        /// See approval requests. A delegate decides them with this alone.
        ReadApprovals,
        /// Decide approval requests at the first level.
        ApproveFirstLevel,
        /// Decide approval requests at the second level.
        ApproveSecondLevel,
        /// See and download documents and notices.
        ReadDocuments,
        /// Ask customers to sign, and attest that they have.
        RequestSignatures,
        /// See signature requests.
        ReadSignatures,
        /// See and work child care requests and authorizations.
        ManageChildCare,
        /// Say which mail, text and calendar servers a county uses, and where reports may be sent. It counts only when granted statewide.
        ManageGateways,
        /// Pass on customers' texts and calls, as a text gateway or phone system.
        RelayMessages,
        /// Send and collect IHSS interface messages, as a partner's system.
        ExchangeMessages,
        /// Set up IHSS interface partners, switch them on and off, and replay their messages.
        ManageInterfaces,
        /// Load files. Each kind of file also needs the permission for what it holds.
        ImportFiles,
        /// Take a snapshot of the warehouse.
        TakeSnapshots,
        /// Run SQL on the warehouse.
        RunSql,
        /// Run and download reports.
        RunReports,
        /// Make a report run final, or revise a final one.
        FinalizeReports,
        /// Schedule reports, and send them to a destination.
        ScheduleReports,
        /// See names, birth dates, addresses and member ids in SQL and reports.
        ReadRestricted,
        /// Add users, grant roles, unlock accounts and reset passwords.
        ManageUsers,
        /// Define roles. It counts only when granted statewide.
        ManageRoles,
        /// Add offices and other organizations.
        ManageOrganizations,
        /// Add dated policy rows. It counts only when granted statewide.
        ManagePolicy,
        /// See and retry everyone's jobs. It counts only when granted statewide.
        ManageJobs,
        /// Search the audit trail.
        ReadAudit,
    }
}
