use crate::documents::Language;
use crate::prelude::*;

pub use Model as Appointment;

id!(AppointmentId, "Appointment");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "appointments")]
#[graphql(name = "AppointmentFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: AppointmentId,
    /// The case's.
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub county_id: OrganizationId,
    #[graphql(skip)]
    pub case_id: CaseId,
    #[graphql(skip)]
    pub person_id: PersonId,
    /// The programs that it is about.
    pub programs: Document<Vec<Program>>,
    /// What it is for.
    pub kind: AppointmentType,
    /// How it is held.
    pub mode: AppointmentMode,
    #[graphql(skip)]
    pub worker_id: WorkerId,
    #[graphql(skip)]
    pub office_id: OrganizationId,
    /// When it starts.
    pub starts_at: Instant,
    /// When it ends. Another may start then.
    pub ends_at: Instant,
    /// The language that it is held in, and its notice written in. Null for the person's own.
    pub language: Option<Language>,
    /// Whether they need an accommodation.
    pub has_special_need: bool,
    /// Where it stands.
    pub status: AppointmentStatus,
    /// What has followed from its being missed.
    pub follow_ups: Document<Vec<FollowUp>>,
    /// Each booking and status, oldest first.
    pub history: Document<Vec<AppointmentStep>>,
}

record!(AppointmentId);
guarded!(ReadCasework, own: [], recipient: person_id);

code_enum! {
    /// What an appointment is for.
    pub enum AppointmentType {
        /// The interview for an application.
        IntakeInterview,
        /// The interview for a renewal.
        RenewalInterview,
        /// An assessment.
        Assessment,
        /// An orientation.
        Orientation,
        /// Anything else.
        Other,
    }
}

code_enum! {
    /// How an appointment is held.
    pub enum AppointmentMode {
        /// At the office.
        InPerson,
        /// By phone.
        Phone,
        /// At the customer's home.
        HomeVisit,
    }
}

code_enum! {
    /// Where an appointment stands.
    pub enum AppointmentStatus {
        /// It is booked.
        Scheduled,
        /// The customer has arrived.
        CheckedIn,
        /// It was held.
        Completed,
        /// It was called off.
        Cancelled,
        /// The customer did not come.
        NoShow,
    }
}

code_enum! {
    /// Something that follows a missed renewal interview. None stops benefits by itself.
    pub enum FollowUp {
        /// A task to review CalWORKs for discontinuance.
        DiscontinueCw,
        /// CalFresh's notice of a missed interview.
        SendNomi,
        /// A task to renew Medi-Cal by mail.
        McMailIn,
        /// Medi-Cal's renewal packet, once CalWORKs has closed.
        SendMcPacket,
        /// A task to call about that packet.
        CallCustomer,
    }
}

/// One line of an appointment's history.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
pub struct AppointmentStep {
    /// When.
    pub at: Instant,
    /// By whom.
    pub by: String,
    /// Where it then stood.
    pub status: AppointmentStatus,
    /// The worker ID that it was then with.
    pub worker: String,
    /// When it was then to start.
    pub starts_at: Instant,
    /// Why.
    pub note: Option<String>,
}

impl AppointmentStatus {
    /// Those that keep a worker from being booked.
    pub(super) const BLOCKING: [Self; 2] = [Self::Scheduled, Self::CheckedIn];
}

impl Appointment {
    pub(super) fn noting(mut self, tx: &Tx, worker: &Worker, note: Option<String>) -> Self {
        let (by, worker) = (tx.actor().name().to_owned(), worker.number.clone());
        self.history.0.push(AppointmentStep {
            at: tx.now(),
            by,
            status: self.status,
            worker,
            starts_at: self.starts_at,
            note,
        });
        self
    }

    /// Its day and time, as the county's letters give them.
    pub(super) fn when(&self, county: &County) -> (String, String) {
        (
            us_date(self.starts_at.date_in(county.zone)),
            self.starts_at.0.with_timezone(&county.zone).format("%-I:%M %p").to_string(),
        )
    }

    pub(super) fn blocking(workers: &[WorkerId], (from, to): (Instant, Instant)) -> Select<Entity> {
        unscoped::<Self>()
            .filter(Column::WorkerId.is_in(workers.to_vec()))
            .filter(Column::Status.is_in(AppointmentStatus::BLOCKING))
            .filter(Column::StartsAt.lt(to))
            .filter(Column::EndsAt.gt(from))
    }

    pub(super) async fn locked(tx: &Tx, id: AppointmentId) -> Result<(County, Case, Self)> {
        let (case, appointment) =
            work_on::<Self>(tx, Permission::EditCasework, (id, "appointmentId"), |it| it.case_id)
                .await?;
        Ok((County::of(tx, case.county_id).await?, case, appointment))
    }
}
