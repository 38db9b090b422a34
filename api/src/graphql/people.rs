use std::collections::HashMap;

use almoner_casework::messages::preference;
use almoner_core::organizations::OrganizationId;
use almoner_homecare::providers::ProviderId;
use almoner_homecare::search::{self, PersonSearch, Summary};
use almoner_registry::cases::case;
use almoner_registry::people::person::Column;
use almoner_registry::people::{
    self, CreatePersonInput, RecordDeathInput, RecordSsnCheckInput, UpdatePersonInput, fold, tie,
};

use super::cases::Case;
use super::casework::ContactPreference;
use super::clients::ClientFacts;
use super::kit::*;
use super::providers::Provider;

shown!(Person, people::Person);

/// One human, who may be a recipient, a provider, a client or several of these.
#[Object]
impl Person {
    /// Their id.
    pub async fn id(&self) -> ID {
        self.0.id.global()
    }

    #[graphql(flatten)]
    async fn fields(&self) -> &people::Person {
        &self.0
    }

    /// Given name and surname.
    async fn name(&self) -> String {
        self.0.full_name()
    }

    /// Their SSN, masked, like `***-**-1234`. `revealSsn` gives the whole of it.
    async fn ssn(&self, ctx: &Context<'_>) -> Result<Option<String>> {
        Ok(self.0.ssn(&ctx.app().vault)?.map(|ssn| ssn.to_string()))
    }

    /// Their cases.
    async fn cases(&self, ctx: &Context<'_>) -> Result<Vec<Case>> {
        Ok(ctx
            .few::<case::Case>(case::Column::PersonId, self.0.id)
            .await?
            .into_iter()
            .map(Case::from)
            .collect())
    }

    /// What is on record about them as a public assistance client. It needs `READ_BENEFITS`.
    async fn client(&self) -> ClientFacts {
        ClientFacts(self.0.id)
    }

    /// How they may be contacted: one for each county that has asked.
    async fn contact_preferences(&self, ctx: &Context<'_>) -> Result<Vec<ContactPreference>> {
        let stored = ctx
            .few::<preference::ContactPreference>(preference::Column::PersonId, self.0.id)
            .await?;
        Ok(stored.into_iter().map(|it| it.following(&self.0).into()).collect())
    }

    /// Their enrollment as a provider.
    async fn provider(&self, ctx: &Context<'_>) -> Result<Option<Provider>> {
        ctx.link(ProviderId::of(self.0.id)).await
    }
}

shown!(PersonMatch, people::Person);

/// Someone whom a search found, perhaps outside your scope.
#[Object]
impl PersonMatch {
    /// Given name and surname.
    async fn name(&self) -> String {
        self.0.full_name()
    }

    #[graphql(flatten)]
    async fn summary(&self, ctx: &Context<'_>) -> Result<Summary> {
        Ok(ctx.load::<Summaries>(self.0.id).await?.unwrap_or_default())
    }

    /// Their whole record, if it is in your scope.
    async fn person(&self, ctx: &Context<'_>) -> Result<Option<Person>> {
        ctx.link(self.0.id).await
    }
}

struct Summaries;

#[async_trait::async_trait]
impl Batch for Summaries {
    type Key = PersonId;
    type Value = Summary;

    async fn load(app: &App, _: &Actor, ids: &[PersonId]) -> Result<HashMap<PersonId, Summary>> {
        search::summaries(app.db(), app.today(), ids).await
    }
}

struct Names;

#[async_trait::async_trait]
impl Batch for Names {
    type Key = PersonId;
    type Value = String;

    async fn load(app: &App, _: &Actor, ids: &[PersonId]) -> Result<HashMap<PersonId, String>> {
        people::names(app.db(), ids).await
    }
}

/// The name of a party to a record that the caller can see. A provider may know their recipient's
/// name and nothing more.
pub async fn name_of(ctx: &Context<'_>, person: PersonId) -> Result<String> {
    Ok(ctx.load::<Names>(person).await?.unwrap_or_default())
}

/// Which people to list.
#[derive(InputObject)]
pub struct PersonFilter {
    /// Whose surname begins like this.
    last_name: Option<String>,
    /// Born on this day.
    birth_date: Option<Date>,
    /// Known to exactly this organization.
    organization_id: Option<OrganizationId>,
}

impl Filter for PersonFilter {
    fn condition(self, _: Date) -> Condition {
        let only = |id| almoner_core::access::Reach::Organizations([id].into());
        all([
            self.last_name.map(|name| Column::SearchLastName.starts_with(fold(&name))),
            self.birth_date.map(|day| Column::BirthDate.eq(day)),
            self.organization_id.map(|id| Column::Id.in_subquery(tie::people_of(&only(id), None))),
        ])
    }
}

orders!(PersonOrder for people::Person {
    /// By surname, ignoring case, accents and punctuation.
    LastName => ascending(Column::SearchLastName),
    /// Last registered first.
    Newest => descending(Column::Id),
});

#[derive(Default)]
pub struct PeopleQuery;

#[Object]
impl PeopleQuery {
    /// The people in your scope.
    #[graphql(complexity = "cost(first, last, child_complexity)")]
    async fn people(
        &self,
        ctx: &Context<'_>,
        filter: Option<PersonFilter>,
        #[graphql(default)] order: PersonOrder,
        first: Option<i32>,
        after: Option<String>,
        last: Option<i32>,
        before: Option<String>,
    ) -> Result<Connection<Person>> {
        Connection::root(ctx, filter, order, Window { first, after, last, before })
    }

    /// One person.
    async fn person(&self, ctx: &Context<'_>, id: PersonId) -> Result<Option<Person>> {
        ctx.find(id).await
    }

    /// Finds people by identifier or surname. With `SEARCH_STATEWIDE` it looks everywhere, and is audited.
    #[graphql(complexity = "cost(first, last, child_complexity)")]
    async fn search_people(
        &self,
        ctx: &Context<'_>,
        filter: PersonSearch,
        #[graphql(default)] order: PersonOrder,
        first: Option<i32>,
        after: Option<String>,
        last: Option<i32>,
        before: Option<String>,
    ) -> Result<Connection<PersonMatch>> {
        let found = search::search(ctx.app(), ctx.actor(), &filter).await?;
        Connection::of(ctx, found, order, Window { first, after, last, before })
    }

    /// A person's whole SSN. Each look is audited.
    async fn reveal_ssn(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The person.")] person_id: PersonId,
        #[graphql(desc = "Why you need it.")] reason: String,
    ) -> Result<Option<String>> {
        people::reveal_ssn(ctx.app(), ctx.actor(), person_id, &reason).await
    }
}

payloads!(person: Person => CreatePersonPayload, UpdatePersonPayload, RecordDeathPayload, RecordSsnCheckPayload);

#[derive(Default)]
pub struct PeopleMutation;

#[Object]
impl PeopleMutation {
    /// Registers a person. Search first: nobody should be entered twice.
    async fn create_person(
        &self,
        ctx: &Context<'_>,
        input: CreatePersonInput,
    ) -> Result<Option<CreatePersonPayload>> {
        mutate(ctx, input, people::create).await
    }

    /// Corrects a person's details.
    async fn update_person(
        &self,
        ctx: &Context<'_>,
        input: UpdatePersonInput,
    ) -> Result<Option<UpdatePersonPayload>> {
        mutate(ctx, input, people::update).await
    }

    /// Records a death. Later days stop being payable, and a case event is raised.
    async fn record_death(
        &self,
        ctx: &Context<'_>,
        input: RecordDeathInput,
    ) -> Result<Option<RecordDeathPayload>> {
        mutate(ctx, input, people::record_death).await
    }

    /// Records an outside match of an SSN. A failed one raises a case event.
    async fn record_ssn_check(
        &self,
        ctx: &Context<'_>,
        input: RecordSsnCheckInput,
    ) -> Result<Option<RecordSsnCheckPayload>> {
        mutate(ctx, input, people::record_ssn_check).await
    }
}
