use almoner_core::prelude::*;

code_enum! {
    /// Why a partner's record, request or file is refused. These names are Almoner's own.
    #[graphql(name = "PartnerReason")]
    pub enum Reason {
        /// A value is missing.
        Required,
        /// A value is not written as the format asks.
        Format,
        /// A value is too long.
        TooLong,
        /// A value is not on its list.
        BadCode,
        /// Two IDs that must be equal differ, or one is already another person's.
        IdMismatch,
        /// A visit has more than two calls, or two of one kind.
        TooManyCalls,
        /// Some record of the request is not the account's provider's.
        ProviderMismatch,
        /// The request is not an array of records.
        BadBody,
        /// The request has no records, or more than 5,000.
        BatchSize,
        /// Its sequence number has been used.
        SeqDuplicate,
        /// No such client has been accepted.
        ClientNotFound,
        /// No such employee has been accepted.
        WorkerNotFound,
        /// The profile has no such service.
        ServiceUnknown,
        /// A worked visit cannot be cancelled.
        CancelNotAllowed,
        /// An end is not after its start.
        TimeOrder,
        /// An update or a manual time has no change entry.
        ChangesRequired,
        /// Its reason code needs a note.
        MemoRequired,
        /// The file is not named as it must be.
        FileName,
        /// A column's name is missing or repeated.
        Header,
        /// A quote is not closed, or a row has the wrong number of cells.
        Structure,
        /// The file is too large.
        FileSize,
        /// The row has another agency's tax ID.
        AgencyMismatch,
        /// The account has no such payer.
        PayerNotLinked,
        /// The payer does not cover such a member on that day.
        MemberNotFound,
        /// A worked visit has no caregiver.
        TempCaregiver,
        /// The caregiver code is stored with another SSN.
        CaregiverConflict,
        /// The schedule ID is another member's.
        ScheduleIdConflict,
        /// It lasts more than 24 hours.
        TooLongVisit,
        /// It has not happened yet.
        FutureVisit,
        /// It changes a billed visit, and is no adjustment.
        VisitBilled,
        /// A time was edited, and no reason and action are given.
        EditCodesRequired,
        /// No units are billed.
        Units,
        /// The other payer's amounts do not add up.
        Amounts,
        /// The caregiver or the member has another visit then.
        Overlap,
    }
}

/// A refusal of what a partner sent.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
#[graphql(name = "PartnerRejection")]
pub struct Rejection {
    /// The first thing wrong.
    pub reason: Reason,
    /// The field or column that it is in.
    pub field: Option<String>,
    /// What the partner was told.
    pub message: String,
}

/// A verdict on one record, as against a failure to reach one.
pub(crate) type Judged<T> = std::result::Result<T, Rejection>;

impl Rejection {
    pub(crate) fn new(reason: Reason, message: impl Into<String>) -> Self {
        Self { reason, field: None, message: message.into() }
    }

    pub(crate) fn of(reason: Reason, field: &str, message: impl Into<String>) -> Self {
        Self { field: Some(field.to_owned()), ..Self::new(reason, message) }
    }

    /// A service's refusal rejects the one record, so that it cannot hold up those behind it.
    pub(crate) fn catch<T>(step: Result<T>) -> Result<Judged<T>> {
        match step {
            Err(refusal @ Error::Refused(_)) => {
                Ok(Err(Self::new(Reason::Format, refusal.message())))
            }
            step => step.map(Ok),
        }
    }
}
