use almoner_casework::documents::CaseDocumentId;

use crate::prelude::*;
use crate::support::SupportPaymentId;

code_enum! {
    /// Whose error an overissuance was.
    pub enum RecoveryCause {
        /// The agency's.
        Ae,
        /// The household's, without intent.
        Ihe,
        /// An intentional program violation.
        Ipv,
    }
}

code_enum! {
    /// Where a recovery account stands.
    pub enum RecoveryStatus {
        /// Its months are being added, and the household has had no demand.
        Pending,
        /// Its notice has been sent.
        PendingAgreement,
        /// It is being collected.
        Active,
        /// Collection is paused.
        Suspended,
        /// Collection has ended, and what was left is given up.
        Terminated,
        /// It was too small to collect.
        Discharged,
        /// It should never have been opened.
        Void,
    }
}

code_enum! {
    /// Where a fraud investigation stands.
    pub enum Investigation {
        /// There is none.
        None,
        /// It is under way.
        Open,
        /// It found no fraud.
        NoFraud,
        /// It found fraud.
        Fraud,
    }
}

code_enum! {
    /// Why an account was discharged.
    pub enum DischargeReason {
        /// It is a small agency error.
        #[serde(rename = "AE_35_OR_LESS")]
        #[strum(serialize = "AE_35_OR_LESS")]
        #[graphql(name = "AE_35_OR_LESS")]
        SmallAgencyError,
        /// It is under the threshold for a household that is no longer aided.
        PolicyThreshold,
    }
}

pub use Model as RecoveryAccount;

id!(RecoveryAccountId, "RecoveryAccount");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "recovery_accounts")]
#[graphql(name = "RecoveryAccountFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: RecoveryAccountId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub county_id: OrganizationId,
    #[graphql(skip)]
    pub case_id: CaseId,
    #[graphql(skip)]
    pub person_id: PersonId,
    #[graphql(skip)]
    pub support_payment_id: Option<SupportPaymentId>,
    #[graphql(skip)]
    pub responsible_ids: Document<Vec<PersonId>>,
    #[graphql(skip)]
    pub notice_id: Option<CaseDocumentId>,
    /// The program.
    pub program: Program,
    /// Whose error it was.
    pub cause: RecoveryCause,
    /// When it was found.
    pub discovered_on: Date,
    /// Whether a quality control review found it.
    pub is_quality_control_finding: bool,
    /// Where any investigation stands.
    pub investigation: Investigation,
    /// Where it stands.
    pub status: RecoveryStatus,
    /// Why it was discharged.
    pub discharge_reason: Option<DischargeReason>,
    /// The sum of its overissuances.
    pub original_balance: Cents,
    /// The sum of all its entries, which is never below zero.
    pub balance: Cents,
    /// When the latest overissuance was added.
    pub last_overissuance_on: Option<Date>,
    /// The first month that its notice is in time for.
    pub collects_from: Option<Month>,
}

record!(RecoveryAccountId);
guarded!(ReadBenefits, own: [], recipient: person_id);

impl RecoveryAccount {
    pub(crate) async fn new(
        tx: &Tx,
        case: &Case,
        program: Program,
        (cause, discovered_on): (RecoveryCause, Date),
    ) -> Result<Self> {
        Ok(Self {
            id: tx.next_id::<Self>().await?,
            organization_id: case.organization_id,
            county_id: case.county_id,
            case_id: case.id,
            person_id: case.person_id,
            support_payment_id: None,
            responsible_ids: Document::default(),
            notice_id: None,
            program,
            cause,
            discovered_on,
            is_quality_control_finding: false,
            investigation: Investigation::None,
            status: RecoveryStatus::Pending,
            discharge_reason: None,
            original_balance: Cents::ZERO,
            balance: Cents::ZERO,
            last_overissuance_on: None,
            collects_from: None,
        })
    }
}
