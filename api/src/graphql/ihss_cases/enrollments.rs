use std::collections::HashMap;

use almoner_homecare::providers::enrollment::{
    self, CompleteEnrollmentInput, RecordEnrollmentStepsInput,
};
use almoner_homecare::providers::exclusion::{self, EndExclusionInput, ExcludeProviderInput};
use almoner_homecare::providers::{self, ProviderId, ProviderStanding};

use super::prelude::*;
use crate::graphql::people::Person;
use crate::graphql::providers::Provider;

object! {
    /// The steps that someone has taken to become a provider.
    ProviderEnrollment: enrollment::ProviderEnrollment [
        /// Who they are.
        person: Person = person_id;
    ] {}
}

object! {
    /// A time during which someone may not be a provider.
    ProviderExclusion: exclusion::ProviderExclusion [
        /// Who they are.
        person: Person = person_id;
    ] {}
}

pub struct ProviderStandings;

#[async_trait::async_trait]
impl Batch for ProviderStandings {
    type Key = ProviderId;
    type Value = ProviderStanding;

    async fn load(
        app: &App,
        _: &Actor,
        ids: &[ProviderId],
    ) -> Result<HashMap<ProviderId, ProviderStanding>> {
        providers::standings(app.db(), ids, app.today()).await
    }
}

filter! {
    /// Which enrollments to list.
    ProviderEnrollmentFilter {
        /// Of this person.
        person_id: PersonId => |id| enrollment::Column::PersonId.eq(id),
        /// Complete, or still pending.
        is_complete: bool => |is_so| is_set(enrollment::Column::EligibleOn, is_so),
    }
}

orders!(ProviderEnrollmentOrder for enrollment::ProviderEnrollment {
    /// Latest first.
    Newest => descending(enrollment::Column::Id),
    /// Earliest first.
    Oldest => ascending(enrollment::Column::Id),
});

filter! {
    /// Which exclusions to list.
    ProviderExclusionFilter {
        /// Of this person.
        person_id: PersonId => |id| exclusion::Column::PersonId.eq(id),
    }
}

orders!(ProviderExclusionOrder for exclusion::ProviderExclusion {
    /// Latest first.
    Newest => descending(exclusion::Column::StartsOn),
    /// Earliest first.
    Oldest => ascending(exclusion::Column::StartsOn),
});

lists! {
    EnrollmentQuery {
        /// The provider enrollments in your scope.
        provider_enrollments: ProviderEnrollment, ProviderEnrollmentFilter, ProviderEnrollmentOrder;
        /// The exclusions that were recorded in your scope.
        provider_exclusions: ProviderExclusion, ProviderExclusionFilter, ProviderExclusionOrder;
    }
}

payloads!(enrollment: ProviderEnrollment => RecordEnrollmentStepsPayload);
payloads!(provider: Provider => CompleteEnrollmentPayload);
payloads!(exclusion: ProviderExclusion => ExcludeProviderPayload, EndExclusionPayload);

mutations! {
    EnrollmentMutation {
        /// Begins a provider's enrollment, or records more of its steps.
        record_enrollment_steps(RecordEnrollmentStepsInput) -> RecordEnrollmentStepsPayload = enrollment::record_steps;
        /// Makes a person an eligible provider, or an ineligible provider eligible again.
        complete_enrollment(CompleteEnrollmentInput) -> CompleteEnrollmentPayload = enrollment::complete;
        /// Bars a person from being a provider, and raises an event on each case that they work on.
        exclude_provider(ExcludeProviderInput) -> ExcludeProviderPayload = exclusion::exclude;
        /// Gives an exclusion its end.
        end_exclusion(EndExclusionInput) -> EndExclusionPayload = exclusion::end;
    }
}
