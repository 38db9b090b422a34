use almoner_benefits::disasters::applying::{
    self, AddDisasterMembersInput, ApplyForDisasterCalFreshInput,
};
use almoner_benefits::disasters::disaster::{self, DeclareDisasterInput};
use almoner_benefits::disasters::finances::{
    self, RecordDisasterFinancesInput, RemoveDisasterFinancesInput,
};
use almoner_benefits::disasters::{self, DisasterId};

use super::BenefitProgram;
use super::prelude::*;

object! {
    /// A declared disaster.
    Disaster: disasters::Disaster {
        /// Its counties that are in your scope.
        async fn counties(&self, ctx: &Context<'_>) -> Result<Vec<Organization>> {
            ctx.links(&self.0.county_ids).await
        }
    }
}

object! {
    /// What a household has, and has lost, over a disaster's benefit period.
    DisasterFinances: disasters::DisasterFinances [
        /// The case.
        case: Case = case_id;
        /// The disaster.
        disaster: Disaster = disaster_id;
    ] {}
}

filter! {
    /// Which to list.
    DisasterFilter {
        /// Whose processing had not ended before this day.
        open_on: Date => |day| disaster::Column::ProcessingEndsOn.gte(day),
    }
}

orders!(DisasterOrder for disasters::Disaster {
    /// Latest first.
    Newest => descending(disaster::Column::Id),
    /// Earliest first.
    Oldest => ascending(disaster::Column::Id),
});

filter! {
    /// Which to list.
    DisasterFinancesFilter {
        /// Of this case.
        case_id: CaseId => |it| finances::Column::CaseId.eq(it),
        /// For this disaster.
        disaster_id: DisasterId => |it| finances::Column::DisasterId.eq(it),
        /// With a county employee, or with none.
        is_county_employee: bool => |it| finances::Column::IsCountyEmployee.eq(it),
    }
}

orders!(DisasterFinancesOrder for disasters::DisasterFinances {
    /// Latest first.
    Newest => descending(finances::Column::Id),
    /// Earliest first.
    Oldest => ascending(finances::Column::Id),
});

lists! {
    DisasterQuery {
        /// The disasters that have been declared, in any county.
        disasters: Disaster, DisasterFilter, DisasterOrder;
        /// The disaster finances in your scope.
        disaster_finances: DisasterFinances, DisasterFinancesFilter, DisasterFinancesOrder;
    }
}

payloads!(disaster: Disaster => DeclareDisasterPayload);
payloads!(benefit_program: BenefitProgram =>
    ApplyForDisasterCalFreshPayload, AddDisasterMembersPayload,
);
payloads!(finances: DisasterFinances => RecordDisasterFinancesPayload);
payloads!(case: Case => RemoveDisasterFinancesPayload);

mutations! {
    DisasterMutation {
        /// Declares a disaster, or amends one.
        declare_disaster(DeclareDisasterInput) -> DeclareDisasterPayload = disaster::declare;
        /// Takes a household's application for Disaster CalFresh.
        apply_for_disaster_cal_fresh(ApplyForDisasterCalFreshInput) -> ApplyForDisasterCalFreshPayload
            = applying::apply;
        /// Adds people to a pending application.
        add_disaster_members(AddDisasterMembersInput) -> AddDisasterMembersPayload
            = applying::add_members;
        /// Records a household's income, resources and expenses for a disaster.
        record_disaster_finances(RecordDisasterFinancesInput) -> RecordDisasterFinancesPayload
            = finances::record;
        /// Removes them, and copies every value to the journal.
        remove_disaster_finances(RemoveDisasterFinancesInput) -> RemoveDisasterFinancesPayload
            = finances::remove;
    }
}
