use almoner_casework::child_care::{self, *};

use super::prelude::*;

object! {
    /// A CalWORKs family's request for child care.
    ChildCareRequest: child_care::ChildCareRequest [
        /// The case.
        case: Case = case_id;
        /// The position that stands for the agency.
        worker: Worker = agency_id;
    ] {
        /// The children who need care.
        async fn children(&self, ctx: &Context<'_>) -> Result<Vec<Person>> {
            ctx.links(&self.0.children).await
        }
    }
}

object! {
    /// Care that is authorized for one child on one case.
    ChildCareAuthorization: child_care::ChildCareAuthorization [
        /// The case.
        case: Case = case_id;
        /// The child.
        child: Person = child_id;
    ] {}
}

filter! {
    /// Which requests to list.
    ChildCareRequestFilter {
        /// On this case.
        case_id: CaseId => |id| request::Column::CaseId.eq(id),
        /// At this status.
        status: ChildCareStatus => |status| request::Column::Status.eq(status),
        /// With the agency that this position stands for.
        worker_id: WorkerId => |id| request::Column::AgencyId.eq(id),
    }
}

orders!(ChildCareRequestOrder for child_care::ChildCareRequest {
    /// Latest first.
    Newest => descending(request::Column::Id),
    /// Earliest first.
    Oldest => ascending(request::Column::Id),
});

filter! {
    /// Which authorizations to list.
    ChildCareAuthorizationFilter {
        /// On this case.
        case_id: CaseId => |id| authorization::Column::CaseId.eq(id),
        /// For this child.
        person_id: PersonId => |id| authorization::Column::ChildId.eq(id),
    }
}

orders!(ChildCareAuthorizationOrder for child_care::ChildCareAuthorization {
    /// Latest first.
    Newest => descending(authorization::Column::StartsOn),
    /// Earliest first.
    Oldest => ascending(authorization::Column::StartsOn),
});

lists! {
    ChildCareQuery {
        /// The child care requests in your scope.
        child_care_requests: ChildCareRequest, ChildCareRequestFilter, ChildCareRequestOrder;
        /// The child care that is authorized in your scope.
        child_care_authorizations:
            ChildCareAuthorization, ChildCareAuthorizationFilter, ChildCareAuthorizationOrder;
    }
}

payloads!(request: ChildCareRequest => RequestChildCarePayload, MoveChildCareRequestPayload,
    ChangeChildCareAgencyPayload);
payloads!(authorization: ChildCareAuthorization => AuthorizeChildCarePayload);

mutations! {
    ChildCareMutation {
        /// Records a request, and opens a pending child care program.
        request_child_care(RequestChildCareInput) -> RequestChildCarePayload = request;
        /// Moves a request on. The program's status follows.
        move_child_care_request(MoveChildCareRequestInput) -> MoveChildCareRequestPayload = move_on;
        /// Gives a request to another agency. Unless it is approved, it is pending again.
        change_child_care_agency(ChangeChildCareAgencyInput)
            -> ChangeChildCareAgencyPayload = change_agency;
        /// Authorizes care for a child, or corrects the authorization that starts that day.
        authorize_child_care(AuthorizeChildCareInput)
            -> AuthorizeChildCarePayload = authorization::authorize;
    }
}
