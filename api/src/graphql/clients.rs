//! Public assistance clients and the facts recorded about them.

use almoner_benefits::facts::{self, *};
use almoner_benefits::programs;
use almoner_registry::cases::{self, OpenAssistanceCaseInput};
use almoner_registry::people::clients::{self, RegisterClientInput};

use super::benefits::{
    BenefitProgram, Circumstance, Expense, Income, Partnership, Residence, Resource,
};
use super::cases::Case;
use super::kit::*;
use super::people::Person;
use super::welfare_to_work::{
    Appraisal, HomeVisiting, ProgramWorker, SupportiveService, WtwStatus,
};

/// Declares a fact's object: its id, its own fields, its client and any other resolvers.
macro_rules! fact {
    ($(#[doc = $about:literal])+ $name:ident { $($resolvers:tt)* }) => {
        shown!($name, facts::$name);

        $(#[doc = $about])+
        #[Object]
        impl $name {
            /// Its id. A correction is a new record, with a new id.
            pub async fn id(&self) -> ID {
                self.0.id.global()
            }

            #[graphql(flatten)]
            async fn fields(&self) -> &facts::$name {
                &self.0
            }

            /// Whom it is about. For a fact of a whole case, the head of the household.
            async fn person(&self, ctx: &Context<'_>) -> Result<Option<Person>> {
                ctx.link(self.0.person_id).await
            }

            $($resolvers)*
        }
    };
}
pub(super) use fact;

fact! {
    /// A client's status and role in one program of a case.
    ProgramPerson {
        /// The case.
        async fn case(&self, ctx: &Context<'_>) -> Result<Option<Case>> {
            ctx.link(self.0.case_id).await
        }
    }
}

fact! {
    /// A child in a case's household.
    HouseholdChild {
        /// The parents and other adults who are responsible for the child.
        async fn responsible(&self, ctx: &Context<'_>) -> Result<Vec<Person>> {
            let adults = self.0.responsible_ids.iter().map(|id| ctx.link::<Person>(*id));
            Ok(futures::future::try_join_all(adults).await?.into_iter().flatten().collect())
        }
    }
}

fact! {
    /// A household's CalFresh benefit for one month.
    Allotment {}
}

fact! {
    /// The minimum wage where a household lives.
    LocalMinimumWage {}
}

fact! {
    /// Whether a client must register for work.
    WorkRegistration {}
}

fact! {
    /// A circumstance that may exempt a client from the time limit.
    AbawdCondition {}
}

fact! {
    /// A job or activity.
    Work {
        /// Its entered hours, in month order.
        async fn hours(&self, ctx: &Context<'_>) -> Result<Vec<WorkHours>> {
            let mut hours: Vec<WorkHours> = of_person(ctx, self.0.person_id).await?;
            hours.retain(|hours| hours.0.reference == self.0.reference);
            Ok(hours)
        }

        /// Its self-employment income, in date order.
        async fn incomes(&self, ctx: &Context<'_>) -> Result<Vec<SelfEmploymentIncome>> {
            let mut incomes: Vec<SelfEmploymentIncome> = of_person(ctx, self.0.person_id).await?;
            incomes.retain(|income| income.0.reference == self.0.reference);
            Ok(incomes)
        }
    }
}

fact! {
    /// A month's hours in one job or activity.
    WorkHours {}
}

fact! {
    /// What a self-employment brings in each month.
    SelfEmploymentIncome {}
}

fact! {
    /// What a worker, or another system, says of a month on the clock.
    TimeLimitEntry {}
}

/// The facts that stand, in date order.
pub(super) fn standing<N: Shown<Record: Fact>>(mut facts: Vec<N::Record>) -> Vec<N> {
    facts.retain(Fact::is_current);
    facts.sort_by_key(|fact| fact.days().first);
    facts.into_iter().map(N::from).collect()
}

async fn of_person<N: Shown<Record: Fact>>(ctx: &Context<'_>, person: PersonId) -> Result<Vec<N>> {
    Ok(standing(ctx.few::<N::Record>(N::Record::person_column(), person).await?))
}

pub struct ClientFacts(pub PersonId);

/// What is on record about a public assistance client. Each list is in date order.
#[Object]
impl ClientFacts {
    /// Their programs, on the cases in your scope.
    async fn programs(&self, ctx: &Context<'_>) -> Result<Vec<ProgramPerson>> {
        of_person(ctx, self.0).await
    }

    /// Their work registrations, as entered.
    async fn work_registrations(&self, ctx: &Context<'_>) -> Result<Vec<WorkRegistration>> {
        of_person(ctx, self.0).await
    }

    /// The circumstances that may exempt them.
    async fn conditions(&self, ctx: &Context<'_>) -> Result<Vec<AbawdCondition>> {
        of_person(ctx, self.0).await
    }

    /// Their jobs and activities.
    async fn work(&self, ctx: &Context<'_>) -> Result<Vec<Work>> {
        of_person(ctx, self.0).await
    }

    /// Their Welfare-to-Work statuses.
    async fn wtw_statuses(&self, ctx: &Context<'_>) -> Result<Vec<WtwStatus>> {
        of_person(ctx, self.0).await
    }

    /// Their income, other than from self-employment.
    async fn incomes(&self, ctx: &Context<'_>) -> Result<Vec<Income>> {
        of_person(ctx, self.0).await
    }

    /// What they pay each month.
    async fn expenses(&self, ctx: &Context<'_>) -> Result<Vec<Expense>> {
        of_person(ctx, self.0).await
    }

    /// What they own.
    async fn resources(&self, ctx: &Context<'_>) -> Result<Vec<Resource>> {
        of_person(ctx, self.0).await
    }

    /// What they claim, and how far it is proved.
    async fn circumstances(&self, ctx: &Context<'_>) -> Result<Vec<Circumstance>> {
        of_person(ctx, self.0).await
    }

    /// Where they have lived.
    async fn residences(&self, ctx: &Context<'_>) -> Result<Vec<Residence>> {
        of_person(ctx, self.0).await
    }

    /// Whom they have lived with.
    async fn partnerships(&self, ctx: &Context<'_>) -> Result<Vec<Partnership>> {
        let named_first = ctx.few(partnership::Column::PersonId, self.0);
        let (first, second) =
            futures::try_join!(named_first, ctx.few(partnership::Column::PartnerId, self.0))?;
        Ok(standing([first, second].concat()))
    }

    /// Their completed appraisals.
    async fn appraisals(&self, ctx: &Context<'_>) -> Result<Vec<Appraisal>> {
        of_person(ctx, self.0).await
    }

    /// The supportive services that they need, and that they receive.
    async fn supportive_services(&self, ctx: &Context<'_>) -> Result<Vec<SupportiveService>> {
        of_person(ctx, self.0).await
    }

    /// The months that were entered for them.
    async fn time_limit_entries(&self, ctx: &Context<'_>) -> Result<Vec<TimeLimitEntry>> {
        of_person(ctx, self.0).await
    }
}

pub struct Household(pub cases::CaseId);

/// What is on record about a public assistance case. Each list is in date order.
#[Object]
impl Household {
    /// Everyone's status in each of its programs.
    async fn program_persons(&self, ctx: &Context<'_>) -> Result<Vec<ProgramPerson>> {
        Ok(standing(ctx.few(program_person::Column::CaseId, self.0).await?))
    }

    /// Who carries each of its programs.
    async fn program_workers(&self, ctx: &Context<'_>) -> Result<Vec<ProgramWorker>> {
        Ok(standing(ctx.few(program_worker::Column::CaseId, self.0).await?))
    }

    /// The programs that are determined here.
    async fn benefit_programs(&self, ctx: &Context<'_>) -> Result<Vec<BenefitProgram>> {
        ctx.few::<programs::BenefitProgram>(programs::benefit_program::Column::CaseId, self.0)
            .await
            .map(show_all)
    }

    /// Its offers of home visiting.
    async fn home_visiting(&self, ctx: &Context<'_>) -> Result<Vec<HomeVisiting>> {
        Ok(standing(ctx.few(home_visiting::Column::CaseId, self.0).await?))
    }

    /// Its children.
    async fn children(&self, ctx: &Context<'_>) -> Result<Vec<HouseholdChild>> {
        Ok(standing(ctx.few(household_child::Column::CaseId, self.0).await?))
    }

    /// Its CalFresh allotments.
    async fn allotments(&self, ctx: &Context<'_>) -> Result<Vec<Allotment>> {
        Ok(standing(ctx.few(allotment::Column::CaseId, self.0).await?))
    }

    /// Its local minimum wages.
    async fn local_minimum_wages(&self, ctx: &Context<'_>) -> Result<Vec<LocalMinimumWage>> {
        Ok(standing(ctx.few(local_wage::Column::CaseId, self.0).await?))
    }
}

payloads!(person: Person => RegisterClientPayload, WithdrawClientFactPayload);
payloads!(case: Case => OpenAssistanceCasePayload);
payloads!(program_person: ProgramPerson => RecordProgramPersonPayload);
payloads!(child: HouseholdChild => RecordHouseholdChildPayload);
payloads!(allotment: Allotment => RecordAllotmentPayload);
payloads!(wage: LocalMinimumWage => RecordLocalMinimumWagePayload);
payloads!(registration: WorkRegistration => RecordWorkRegistrationPayload);
payloads!(condition: AbawdCondition => RecordAbawdConditionPayload);
payloads!(work: Work => RecordWorkPayload);
payloads!(hours: WorkHours => RecordWorkHoursPayload);
payloads!(income: SelfEmploymentIncome => RecordSelfEmploymentIncomePayload);
payloads!(entry: TimeLimitEntry => EnterTimeLimitMonthPayload);

#[derive(Default)]
pub struct ClientMutation;

#[Object]
impl ClientMutation {
    /// Adds a public assistance client, or takes on one whom the state already knows.
    async fn register_client(
        &self,
        ctx: &Context<'_>,
        input: RegisterClientInput,
    ) -> Result<Option<RegisterClientPayload>> {
        mutate(ctx, input, clients::register).await
    }

    /// Opens a case for CalFresh, CalWORKs and the programs that go with them.
    async fn open_assistance_case(
        &self,
        ctx: &Context<'_>,
        input: OpenAssistanceCaseInput,
    ) -> Result<Option<OpenAssistanceCasePayload>> {
        mutate(ctx, input, cases::open_assistance).await
    }

    /// Records a client's status and role in a program.
    async fn record_program_person(
        &self,
        ctx: &Context<'_>,
        input: RecordProgramPersonInput,
    ) -> Result<Option<RecordProgramPersonPayload>> {
        mutate(ctx, input, record).await
    }

    /// Records that a child lives in a household.
    async fn record_household_child(
        &self,
        ctx: &Context<'_>,
        input: RecordHouseholdChildInput,
    ) -> Result<Option<RecordHouseholdChildPayload>> {
        mutate(ctx, input, record).await
    }

    /// Records a month's CalFresh allotment.
    async fn record_allotment(
        &self,
        ctx: &Context<'_>,
        input: RecordAllotmentInput,
    ) -> Result<Option<RecordAllotmentPayload>> {
        mutate(ctx, input, record).await
    }

    /// Records the minimum wage where a household lives.
    async fn record_local_minimum_wage(
        &self,
        ctx: &Context<'_>,
        input: RecordLocalMinimumWageInput,
    ) -> Result<Option<RecordLocalMinimumWagePayload>> {
        mutate(ctx, input, record).await
    }

    /// Records whether a client must register for work.
    async fn record_work_registration(
        &self,
        ctx: &Context<'_>,
        input: RecordWorkRegistrationInput,
    ) -> Result<Option<RecordWorkRegistrationPayload>> {
        mutate(ctx, input, record).await
    }

    /// Records a circumstance that may exempt a client from the time limit.
    async fn record_abawd_condition(
        &self,
        ctx: &Context<'_>,
        input: RecordAbawdConditionInput,
    ) -> Result<Option<RecordAbawdConditionPayload>> {
        mutate(ctx, input, record).await
    }

    /// Records a job or activity.
    async fn record_work(
        &self,
        ctx: &Context<'_>,
        input: RecordWorkInput,
    ) -> Result<Option<RecordWorkPayload>> {
        mutate(ctx, input, record).await
    }

    /// Records a month's actual hours in a job or activity.
    async fn record_work_hours(
        &self,
        ctx: &Context<'_>,
        input: RecordWorkHoursInput,
    ) -> Result<Option<RecordWorkHoursPayload>> {
        mutate(ctx, input, record).await
    }

    /// Records self-employment income, from which hours can be worked out.
    async fn record_self_employment_income(
        &self,
        ctx: &Context<'_>,
        input: RecordSelfEmploymentIncomeInput,
    ) -> Result<Option<RecordSelfEmploymentIncomePayload>> {
        mutate(ctx, input, record).await
    }

    /// Enters good cause, a discretionary exemption, regained eligibility or a month from elsewhere.
    async fn enter_time_limit_month(
        &self,
        ctx: &Context<'_>,
        input: EnterTimeLimitMonthInput,
    ) -> Result<Option<EnterTimeLimitMonthPayload>> {
        mutate(ctx, input, record).await
    }

    /// Withdraws a fact that was recorded in error.
    async fn withdraw_client_fact(
        &self,
        ctx: &Context<'_>,
        input: WithdrawClientFactInput,
    ) -> Result<Option<WithdrawClientFactPayload>> {
        mutate(ctx, input, withdraw).await
    }
}
