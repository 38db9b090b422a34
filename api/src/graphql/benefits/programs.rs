use almoner_benefits::programs::applying::{self, ApplyForBenefitsInput, TakeOverProgramInput};
use almoner_benefits::programs::benefit_program::Column;
use almoner_benefits::programs::changing::{
    self, AddClientBankAccountInput, AssignAdministrativeRoleInput, ChangeBenefitProgramInput,
    RescindClosureInput,
};
use almoner_benefits::programs::{self, standing};

use super::Disaster;
use super::prelude::*;
use crate::graphql::bank_accounts::BankAccount;

object! {
    /// A case's CalFresh, Disaster CalFresh or CAPI.
    BenefitProgram: programs::BenefitProgram [
        /// The case.
        case: Case = case_id;
    ] {
        /// Its applications, oldest first.
        async fn applications(&self) -> Vec<ProgramApplication> {
            self.0.applications.iter().cloned().map(ProgramApplication).collect()
        }

        /// Who has applied for it, been paid it or acted for it.
        async fn roles(&self) -> Vec<AdministrativeRole> {
            self.0.roles.iter().cloned().map(AdministrativeRole).collect()
        }

        /// Its status, in runs of months and in date order.
        async fn statuses(&self, ctx: &Context<'_>) -> Result<Vec<ProgramStanding>> {
            let mut all: Vec<programs::ProgramStanding> =
                ctx.few(standing::Column::CaseId, self.0.case_id).await?;
            all.retain(|it| it.program == self.0.program);
            Ok(crate::graphql::clients::standing(all))
        }

        /// Its status on one day.
        async fn status(
            &self,
            ctx: &Context<'_>,
            #[graphql(desc = "The day. Today by default.")] as_of: Option<Date>,
            #[graphql(desc = "As it was on record then. Now by default.")] known_at: Option<Instant>,
        ) -> Result<Option<ProgramStanding>> {
            let all = ctx.few(standing::Column::CaseId, self.0.case_id).await?;
            let when = (as_of.unwrap_or(ctx.app().today()), known_at);
            standing::as_of(all, self.0.program, when).map(|it| Some(it.into()))
        }
    }
}

object! {
    /// A program's status over a run of months.
    ProgramStanding: programs::ProgramStanding [
        /// The case.
        case: Case = case_id;
    ] {}
}

pub struct ProgramApplication(programs::ProgramApplication);

/// One of a program's applications.
#[Object]
impl ProgramApplication {
    #[graphql(flatten)]
    async fn fields(&self) -> &programs::ProgramApplication {
        &self.0
    }

    /// The county's record of it. Null if the program was taken over or transferred in.
    async fn application(&self, ctx: &Context<'_>) -> Result<Option<Application>> {
        ctx.link(self.0.application_id).await
    }

    /// Its disaster.
    async fn disaster(&self, ctx: &Context<'_>) -> Result<Option<Disaster>> {
        ctx.link(self.0.disaster_id).await
    }
}

pub struct AdministrativeRole(programs::AdministrativeRole);

/// Someone's part in a program.
#[Object]
impl AdministrativeRole {
    #[graphql(flatten)]
    async fn fields(&self) -> &programs::AdministrativeRole {
        &self.0
    }

    /// Who has it.
    async fn person(&self, ctx: &Context<'_>) -> Result<Option<Person>> {
        ctx.link(self.0.person_id).await
    }
}

filter! {
    /// Which to list.
    BenefitProgramFilter {
        /// On this case.
        case_id: CaseId => |it| Column::CaseId.eq(it),
        /// Of this program.
        program: Program => |it| Column::Program.eq(it),
        /// Whose payments are held, or are not.
        is_on_hold: bool => |it| Column::IsOnHold.eq(it),
        /// Whose certification ends with this month.
        certified_through: Month => |it| Column::CertifiedThrough.eq(it),
    }
}

orders!(BenefitProgramOrder for programs::BenefitProgram {
    /// Latest first.
    Newest => descending(Column::Id),
    /// Earliest first.
    Oldest => ascending(Column::Id),
});

lists! {
    BenefitProgramQuery {
        /// The programs that are determined here, on the cases in your scope.
        benefit_programs: BenefitProgram, BenefitProgramFilter, BenefitProgramOrder;
    }
}

payloads!(benefit_program: BenefitProgram =>
    ApplyForBenefitsPayload, TakeOverProgramPayload, ChangeBenefitProgramPayload,
    AssignAdministrativeRolePayload, RescindClosurePayload,
);
payloads!(bank_account: BankAccount => AddClientBankAccountPayload);

mutations! {
    BenefitProgramMutation {
        /// Takes an application for CalFresh or CAPI, and screens CalFresh for expedited service.
        apply_for_benefits(ApplyForBenefitsInput) -> ApplyForBenefitsPayload = applying::apply;
        /// Takes on a program that another system has been paying.
        take_over_program(TakeOverProgramInput) -> TakeOverProgramPayload = applying::take_over;
        /// Changes how a program is paid, holds its payments, or moves the end of its
        /// certification.
        change_benefit_program(ChangeBenefitProgramInput) -> ChangeBenefitProgramPayload
            = changing::change;
        /// Names a program's primary applicant, payee or representative.
        assign_administrative_role(AssignAdministrativeRoleInput) -> AssignAdministrativeRolePayload
            = changing::assign_role;
        /// Undoes a denial or discontinuance.
        rescind_closure(RescindClosureInput) -> RescindClosurePayload = changing::rescind;
        /// Adds the account that a payee's cash benefits are deposited to.
        add_client_bank_account(AddClientBankAccountInput) -> AddClientBankAccountPayload
            = changing::add_account;
    }
}
