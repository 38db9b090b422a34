//! The people whom an agency serves and sends, and what is authorized and scheduled for them.

use almoner_evv::profiles::{self, *};
use almoner_evv::visits::Coordinates;
use almoner_registry::people::{TieKind, tie};

use super::agencies::{Agency, BillCode, Employer, Payer};
use super::kit::*;
use super::people::{Person, name_of};

object! {
    /// Someone whom an agency serves.
    Member: profiles::Member {
        /// Their name.
        async fn name(&self, ctx: &Context<'_>) -> Result<String> {
            name_of(ctx, self.0.id.person()).await
        }

        /// The person, for those who may read people.
        async fn person(&self, ctx: &Context<'_>) -> Result<Option<Person>> {
            ctx.link(self.0.id.person()).await
        }

        /// Nine digits. Null to an attendant.
        async fn medicaid_id(&self, ctx: &Context<'_>) -> Option<&str> {
            self.profile(ctx).map(|member| member.medicaid_id.as_str())
        }

        /// The landlines from which attendants may call. Empty to an attendant.
        async fn phones(&self, ctx: &Context<'_>) -> &[String] {
            self.profile(ctx).map_or(&[], |member| &member.phones)
        }

        /// Where their home is. Null to an attendant.
        async fn home(&self, ctx: &Context<'_>) -> Option<&Coordinates> {
            self.profile(ctx)?.home.as_deref()
        }

        /// The id of the fixed device in their home. Null to an attendant.
        async fn device(&self, ctx: &Context<'_>) -> Option<&str> {
            self.profile(ctx)?.device.as_deref()
        }

        /// Who covers them, in date order. Empty to an attendant.
        async fn eligibility(&self, ctx: &Context<'_>) -> Vec<Eligibility> {
            self.profile(ctx).iter().flat_map(|member| member.eligibility.iter().cloned()).map(Eligibility).collect()
        }
    }
}

impl Member {
    /// An attendant is not shown what their clock events are checked against.
    fn profile(&self, ctx: &Context<'_>) -> Option<&profiles::Member> {
        Some(&self.0).filter(|_| !ctx.actor().scope(Permission::ReadEvvProfiles).reach().is_empty())
    }
}

pub struct Eligibility(profiles::Eligibility);

/// A run of days on which one payer covers a member.
#[Object]
impl Eligibility {
    #[graphql(flatten)]
    async fn fields(&self) -> &profiles::Eligibility {
        &self.0
    }

    /// The payer.
    async fn payer(&self, ctx: &Context<'_>) -> Result<Option<Payer>> {
        ctx.link(self.0.payer_id).await
    }
}

object! {
    /// Someone who gives care for one agency, or for one of its consumer employers.
    Attendant: profiles::Attendant {
        /// Their name.
        async fn name(&self, ctx: &Context<'_>) -> Result<String> {
            name_of(ctx, self.0.person_id).await
        }

        /// The person. Link an account to it, and they can clock in.
        async fn person(&self, ctx: &Context<'_>) -> Result<Option<Person>> {
            ctx.link(self.0.person_id).await
        }

        /// The agency.
        async fn agency(&self, ctx: &Context<'_>) -> Result<Option<Agency>> {
            ctx.link(AgencyId(self.0.organization_id.0)).await
        }

        /// The consumer employer whom they work for.
        async fn employer(&self, ctx: &Context<'_>) -> Result<Option<Employer>> {
            ctx.link(self.0.employer_id).await
        }
    }
}

/// Declares an object about one member's service at one agency.
macro_rules! plan {
    ($(#[doc = $about:literal])+ $name:ident { $($resolvers:tt)* }) => {
        object! {
            $(#[doc = $about])+
            $name: profiles::$name {
                /// The agency.
                async fn agency(&self, ctx: &Context<'_>) -> Result<Option<Agency>> {
                    ctx.link(AgencyId(self.0.organization_id.0)).await
                }

                /// The member.
                async fn member(&self, ctx: &Context<'_>) -> Result<Option<Member>> {
                    ctx.link(MemberId(self.0.recipient_id.0)).await
                }

                /// The payer.
                async fn payer(&self, ctx: &Context<'_>) -> Result<Option<Payer>> {
                    ctx.link(self.0.payer_id).await
                }

                /// The consumer employer.
                async fn employer(&self, ctx: &Context<'_>) -> Result<Option<Employer>> {
                    ctx.link(self.0.employer_id).await
                }

                /// The service.
                async fn bill_code(&self, ctx: &Context<'_>) -> Result<Option<BillCode>> {
                    ctx.link(self.0.bill_code_id).await
                }

                $($resolvers)*
            }
        }
    };
}

plan! {
    /// A payer's authorization of one service for a member at an agency.
    ServiceAuthorization {}
}

plan! {
    /// One day's or one week's planned care.
    Schedule {
        /// Who is to go.
        async fn attendant(&self, ctx: &Context<'_>) -> Result<Option<Attendant>> {
            ctx.link(self.0.attendant_id).await
        }
    }
}

fn served_by(agency: AgencyId) -> Expr {
    let reach = almoner_core::access::Reach::Organizations([agency.organization()].into());
    member::Column::Id.in_subquery(tie::people_of(&reach, Some(TieKind::Member)))
}

filter! {
    /// Which members to list.
    MemberFilter {
        /// Whom this agency serves.
        agency_id: AgencyId => served_by,
        /// With this Medicaid ID.
        medicaid_id: String => |id| member::Column::MedicaidId.eq(id),
        /// With this EVV ID.
        number: String => |number| member::Column::Number.eq(number),
    }
}

orders!(MemberOrder for profiles::Member {
    /// By Medicaid ID.
    MedicaidId => ascending(member::Column::MedicaidId),
    /// Last added first.
    Newest => descending(member::Column::Id),
});

filter! {
    /// Which attendants to list.
    AttendantFilter {
        /// Of this agency.
        agency_id: AgencyId => |id: AgencyId| attendant::Column::OrganizationId.eq(id.organization()),
        /// Of this consumer employer.
        employer_id: EmployerId => |id| attendant::Column::EmployerId.eq(id),
        /// With this employee ID.
        employee_id: String => |id| attendant::Column::EmployeeId.eq(id),
    }
}

orders!(AttendantOrder for profiles::Attendant {
    /// By employee ID.
    EmployeeId => ascending(attendant::Column::EmployeeId),
    /// Last added first.
    Newest => descending(attendant::Column::Id),
});

filter! {
    /// Which service authorizations to list.
    ServiceAuthorizationFilter {
        /// At this agency.
        agency_id: AgencyId => |id: AgencyId| authorization::Column::OrganizationId.eq(id.organization()),
        /// For this member.
        member_id: MemberId => |id: MemberId| authorization::Column::RecipientId.eq(id.person()),
        /// Withdrawn, or standing.
        is_withdrawn: bool => |is_so| authorization::Column::IsWithdrawn.eq(is_so),
    }
}

orders!(ServiceAuthorizationOrder for profiles::ServiceAuthorization {
    /// Last to start first.
    Newest => descending(authorization::Column::StartsOn),
    /// First to start first.
    Oldest => ascending(authorization::Column::StartsOn),
});

filter! {
    /// Which schedules to list.
    ScheduleFilter {
        /// At this agency.
        agency_id: AgencyId => |id: AgencyId| schedule::Column::OrganizationId.eq(id.organization()),
        /// For this member.
        member_id: MemberId => |id: MemberId| schedule::Column::RecipientId.eq(id.person()),
        /// For this attendant.
        attendant_id: AttendantId => |id| schedule::Column::AttendantId.eq(id),
        /// Starting on or after this day.
        from: Date => |day| schedule::Column::Date.gte(day),
        /// Starting on or before this day.
        to: Date => |day| schedule::Column::Date.lte(day),
    }
}

orders!(ScheduleOrder for profiles::Schedule {
    /// Earliest first.
    Oldest => ascending(schedule::Column::Date),
    /// Latest first.
    Newest => descending(schedule::Column::Date),
});

lists! {
    MemberQuery {
        /// The members in your scope. An attendant sees those whom they serve.
        members: Member, MemberFilter, MemberOrder;
        /// The attendants in your scope.
        attendants: Attendant, AttendantFilter, AttendantOrder;
        /// The service authorizations in your scope.
        service_authorizations: ServiceAuthorization, ServiceAuthorizationFilter, ServiceAuthorizationOrder;
        /// The schedules in your scope.
        schedules: Schedule, ScheduleFilter, ScheduleOrder;
    }
}

payloads!(member: Member => RecordMemberPayload, RecordEligibilityPayload);
payloads!(attendant: Attendant => RecordAttendantPayload);
payloads!(authorization: ServiceAuthorization => RecordServiceAuthorizationPayload);
payloads!(schedule: Schedule => RecordSchedulePayload);

mutations! {
    MemberMutation {
        /// Adds or corrects a member, or takes on one of another agency's.
        record_member(RecordMemberInput) -> RecordMemberPayload = record;
        /// Records which payer covers a member from a date.
        record_eligibility(RecordEligibilityInput) -> RecordEligibilityPayload = record;
        /// Adds or corrects an attendant.
        record_attendant(RecordAttendantInput) -> RecordAttendantPayload = record;
        /// Adds, corrects or withdraws a service authorization.
        record_service_authorization(RecordServiceAuthorizationInput) -> RecordServiceAuthorizationPayload = record;
        /// Adds, corrects or calls off a schedule.
        record_schedule(RecordScheduleInput) -> RecordSchedulePayload = record;
    }
}
