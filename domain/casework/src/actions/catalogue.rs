//! Every automated action, and what it does unless a county says otherwise.

use strum::VariantArray;

use super::{ActionSetting, AssignmentMethod, setting};
use crate::prelude::*;
use crate::tasks::task_type::SystemType;

code_enum! {
    /// Something that the system does when an event occurs.
    pub enum Action {
        /// A task to match a new application with a case.
        Clearance,
        /// The same, for a transfer that has been sent to the county.
        ClearanceIct,
        /// The same, for an online application.
        #[serde(rename = "CLEARANCE_E_APPLICATION")]
        #[strum(serialize = "CLEARANCE_E_APPLICATION")]
        #[graphql(name = "CLEARANCE_E_APPLICATION")]
        ClearanceEApplication,
        /// A task to decide an application that has its case.
        Intake,
        /// A task for a renewal that has come in.
        RenewalReceived,
        /// A task for a SAR 7 that has come in.
        PeriodicReportReceived,
        /// A task for a change that a customer has reported.
        ChangeReported,
        /// A CalFresh applicant is owed expedited service.
        ExpeditedService,
        /// A change in facts or rules has led to a determination that a worker must accept or reject.
        DeterminationProposed,
        /// A batch has skipped a program that a worker must run.
        RerunSkipped,
        /// A CAPI determination bears on a partner's case, or on a CalFresh case.
        RelatedCaseToRun,
        /// Another county asks for a case.
        IctRequestReceived,
        /// The receiving county has decided.
        IctDispositionReceived,
        /// The receiving county has not decided in time.
        IctDispositionOverdue,
        /// The other county has cancelled a transfer.
        IctCancelled,
        /// The receiving county asks for documents.
        IctDocumentsRequested,
        /// The sending county cannot find them.
        IctDocumentsNotFound,
        /// A signature has come in.
        EsignReceived,
        /// A signature request has expired.
        EsignExpired,
        /// A signature request could not be delivered.
        EsignUndeliverable,
        /// A document could not be made.
        DocumentFailed,
        /// A customer has arrived.
        AppointmentCheckIn,
        /// A CalWORKs renewal interview was missed.
        DiscontinueCw,
        /// CalWORKs has closed for that reason, and Medi-Cal is to be renewed by mail.
        CallCustomer,
        /// A renewal interview was missed, and Medi-Cal is to be renewed by mail.
        McMailIn,
        /// A task for an alert from MEDS. Each alert id has settings of its own.
        MedsAlert,
        /// Texts that ask for, and answer, a signature.
        TextSignature,
        /// The text that invites a customer to get texts.
        TextOptIn,
        /// A text that a worker writes.
        TextFromWorker,
    }
}

code_enum! {
    /// What an automated action does.
    pub enum ActionKind {
        /// It makes a task.
        CreateTask,
        /// It lets texts be sent.
        TextOutreach,
    }
}

pub(super) const DEATH_ALERTS: &[&str] = &["2130", "9003", "9004"];
pub(super) const RENEWAL_ALERTS: &[&str] =
    &["1503", "1504", "1510", "2005", "6005", "6006", "6008", "9532", "9546", "9548", "9550"];
const MEDS_CUTOFF_BUSINESS_DAYS: u16 = 10;

#[derive(Clone, Copy)]
pub(super) enum Due {
    Days(u16),
    DaysAfterReceipt(u16),
    BusinessDaysAfterReceipt(u16),
    MedsPeriod,
}

impl Due {
    pub fn date(self, county: &County, received_on: Date) -> Result<Date> {
        Ok(match self {
            Self::Days(days) => county.today.plus_days(days.into()),
            Self::DaysAfterReceipt(days) => received_on.plus_days(days.into()),
            Self::BusinessDaysAfterReceipt(days) => {
                county.business_days_after(received_on, days)?
            }
            Self::MedsPeriod => {
                let cutoff = county.business_days_after(
                    received_on.month().first_day(),
                    MEDS_CUTOFF_BUSINESS_DAYS,
                )?;
                let next = county.meds_period_after(received_on);
                if received_on < cutoff { next } else { county.meds_period_after(next) }
            }
        })
    }

    fn describe(self) -> String {
        match self {
            Self::Days(days) => format!("{days} days after the task is made"),
            Self::DaysAfterReceipt(days) => format!("{days} days after receipt"),
            Self::BusinessDaysAfterReceipt(days) => format!("{days} business days after receipt"),
            Self::MedsPeriod => {
                "the start of the next MEDS period, or from the cutoff the one after".into()
            }
        }
    }
}

/// What a task-making action does.
pub(super) struct Definition {
    pub category: TaskCategory,
    pub due: Due,
    pub assignment: AssignmentMethod,
    pub text: &'static str,
}

impl Action {
    /// The programs that it is limited to.
    pub(crate) fn programs(self) -> &'static [Program] {
        use Program::{Cf, Cw, Gr, Mc};
        match self {
            Self::ClearanceEApplication => &[Cw, Cf, Gr, Mc],
            Self::DiscontinueCw => &[Cw],
            Self::CallCustomer | Self::McMailIn => &[Mc],
            _ => &[],
        }
    }

    pub(super) fn system_type(self) -> Option<SystemType> {
        match self {
            Self::Clearance | Self::ClearanceIct | Self::ClearanceEApplication => {
                Some(SystemType::Clearance)
            }
            Self::Intake => Some(SystemType::Intake),
            _ => None,
        }
    }

    /// None for one that only lets texts be sent.
    #[rustfmt::skip]
    pub(super) fn definition(self, alert_id: &str) -> Option<Definition> {
        use AssignmentMethod::*;
        use Due::*;
        use TaskCategory::*;
        let (category, due, assignment, text) = match self {
            Self::Clearance => (Clearance, Days(1), OfficeDistribution, "Clear the application for {programs} of {name}."),
            Self::ClearanceIct => (Clearance, Days(1), CategoryBank, "Clear {county}'s transfer of {programs} for {name}."),
            Self::ClearanceEApplication => (Clearance, Days(1), CategoryBank, "Clear the online application for {programs} of {name}."),
            Self::Intake => (Intake, Days(20), ProgramWorker, "Decide the application of {date} for {programs}."),
            Self::RenewalReceived => (Renewal, DaysAfterReceipt(3), CategoryBank, "Process the renewal of {programs} for {month}."),
            Self::PeriodicReportReceived => (PeriodicReport, DaysAfterReceipt(3), CategoryBank, "Process the SAR 7 for {month}."),
            Self::ChangeReported => (Change, BusinessDaysAfterReceipt(10), CategoryBank, "Act on the change reported on {date}."),
            Self::ExpeditedService => (Change, DaysAfterReceipt(3), ProgramWorker, "Expedited service: decide CalFresh by {date}."),
            Self::DeterminationProposed => (Change, Days(3), ProgramWorker, "Accept or reject what is proposed for {programs} from {month}."),
            Self::RerunSkipped => (Change, Days(3), ProgramWorker, "The batch for {month} skipped {programs}: {reason}. Run it."),
            Self::RelatedCaseToRun => (Change, Days(3), ProgramWorker, "CAPI was determined on a related case for {month}. Run {programs} here."),
            Self::IctRequestReceived => (Transfer, Days(10), ProgramWorker, "{county} asks for {programs}. Send the transfer by {date}."),
            Self::IctDispositionReceived => (Transfer, Days(10), ProgramWorker, "{county} has decided the transfer. Confirm and complete it."),
            Self::IctDispositionOverdue => (Transfer, Days(10), ProgramWorker, "{county} has not decided the transfer. Ask them about it."),
            Self::IctCancelled => (Transfer, Days(10), ProgramWorker, "{county} has cancelled the transfer of {programs}."),
            Self::IctDocumentsRequested => (Transfer, Days(10), ProgramWorker, "{county} asks for documents for the transfer."),
            Self::IctDocumentsNotFound => (Transfer, Days(1), ProgramWorker, "{county} cannot find the documents that were asked for."),
            Self::EsignReceived => (Signature, Days(3), Requester, "{name} has signed {form}."),
            Self::EsignExpired => (Signature, Days(3), Requester, "{name} did not sign {form} in time."),
            Self::EsignUndeliverable => (Signature, Days(3), Requester, "{name} cannot sign {form} this way. Get the signature another way."),
            Self::DocumentFailed => (Document, Days(3), ProgramWorker, "{form} could not be made: {reason}. Put that right and make it again."),
            Self::AppointmentCheckIn => (Appointment, Days(0), Requester, "{name} has arrived for the appointment at {time}."),
            Self::DiscontinueCw => (Appointment, Days(3), ProgramWorker, "The renewal interview of {date} was missed. Review CalWORKs for discontinuance."),
            Self::CallCustomer => (Appointment, Days(3), ProgramWorker, "CalWORKs has closed. Call {name} about the Medi-Cal renewal packet."),
            Self::McMailIn => (Appointment, Days(3), ProgramWorker, "The renewal interview of {date} was missed. Renew Medi-Cal by mail."),
            Self::MedsAlert if DEATH_ALERTS.contains(&alert_id) => (MedsAlert, DaysAfterReceipt(10), OfficeDistribution, "MEDS alert {alert}: {name} died on {date}. Change the payee."),
            Self::MedsAlert if RENEWAL_ALERTS.contains(&alert_id) => (MedsAlert, MedsPeriod, OfficeDistribution, "MEDS alert {alert}: {description}"),
            Self::MedsAlert => (MedsAlert, Days(10), AlertDistribution, "MEDS alert {alert}: {description}"),
            Self::TextSignature | Self::TextOptIn | Self::TextFromWorker => return None,
        };
        Some(Definition { category, due, assignment, text })
    }

    /// Each action, and each alert that is known from the start.
    pub(super) fn built_in() -> impl Iterator<Item = (Self, &'static str)> {
        let plain = Self::VARIANTS
            .iter()
            .filter(|action| **action != Self::MedsAlert)
            .map(|action| (*action, ""));
        plain.chain(DEATH_ALERTS.iter().chain(RENEWAL_ALERTS).map(|id| (Self::MedsAlert, *id)))
    }
}

/// An entry of the catalogue.
#[derive(Clone, Debug, SimpleObject)]
#[graphql(name = "AutomatedActionFields")]
pub struct AutomatedAction {
    /// The action.
    pub action: Action,
    /// The MEDS alert that it is for.
    pub alert_id: Option<String>,
    /// What it does.
    pub kind: ActionKind,
    /// The programs that it is limited to. Empty for all.
    pub programs: Vec<Program>,
    /// Whether the daily sweep fires it, as against a worker's or customer's act.
    pub is_batch: bool,
    /// When its task is due, unless the county says otherwise.
    pub default_due: Option<String>,
    /// Who gets its task, unless the county says otherwise.
    pub default_assignment: Option<AssignmentMethod>,
    /// What its task says.
    pub text: Option<String>,
    /// Whether the county has switched it on.
    pub is_active: bool,
    #[graphql(skip)]
    pub setting: Option<ActionSetting>,
}

/// For a county that the caller can already see.
pub async fn automated_actions(
    db: &Connection,
    county: OrganizationId,
) -> Result<Vec<AutomatedAction>> {
    let settings = unscoped::<ActionSetting>()
        .filter(setting::Column::OrganizationId.eq(county))
        .all(db)
        .await?;
    let stored = settings.iter().map(|setting| (setting.action, setting.alert_id.as_str()));
    let mut keys: Vec<(Action, &str)> = Action::built_in().collect();
    keys.extend(stored);
    let entry = |(action, alert_id): (Action, &str)| {
        let setting =
            settings.iter().find(|s| (s.action, s.alert_id.as_str()) == (action, alert_id));
        let definition = action.definition(alert_id);
        AutomatedAction {
            action,
            alert_id: (action == Action::MedsAlert).then(|| alert_id.to_owned()),
            kind: if definition.is_some() {
                ActionKind::CreateTask
            } else {
                ActionKind::TextOutreach
            },
            programs: action.programs().to_vec(),
            is_batch: matches!(action, Action::EsignExpired | Action::IctDispositionOverdue),
            default_due: definition.as_ref().map(|d| d.due.describe()),
            default_assignment: definition.as_ref().map(|d| d.assignment),
            text: definition.map(|d| d.text.to_owned()),
            is_active: setting.is_some_and(|setting| setting.is_active),
            setting: setting.cloned(),
        }
    };
    Ok(Document::set(keys).0.into_iter().map(entry).collect())
}
