use almoner_casework::documents::{self, *};

use super::prelude::*;

object! {
    /// One revision of a form, in each language that it has.
    Template: documents::Template [
        /// The county whose own it is. Null if it is statewide.
        county: Organization = organization_id;
    ] {
        /// The only counties that may use it. Empty if all may.
        async fn counties(&self, ctx: &Context<'_>) -> Result<Vec<Organization>> {
            ctx.links(&self.0.county_ids).await
        }

        /// The values that it must be given.
        async fn variables(&self) -> Vec<&str> {
            self.0.variables()
        }
    }
}

object! {
    /// A passage of a notice, a page or a message, in each language that it has.
    Fragment: documents::Fragment [
        /// The county whose own it is. Null if it is statewide.
        county: Organization = organization_id;
    ] {
        /// The values that it must be given.
        async fn variables(&self) -> Vec<&str> {
            self.0.variables()
        }
    }
}

#[derive(Default)]
pub struct TemplateQuery;

#[Object]
impl TemplateQuery {
    /// The revision of each form that a county uses.
    async fn templates(
        &self,
        ctx: &Context<'_>,
        county_id: OrganizationId,
    ) -> Result<Vec<Template>> {
        let county = county_for(ctx, Permission::ReadDocuments, county_id).await?;
        templates(ctx.app().db(), &county).await.map(show_all)
    }

    /// The version of each fragment that a county uses on a day.
    async fn fragments(
        &self,
        ctx: &Context<'_>,
        county_id: OrganizationId,
        #[graphql(desc = "Today by default.")] on: Option<Date>,
    ) -> Result<Vec<Fragment>> {
        let county = county_for(ctx, Permission::ReadDocuments, county_id).await?;
        fragments(ctx.app().db(), &county, on.unwrap_or(county.today)).await.map(show_all)
    }

    /// The forms and fragments that lack a language. A document that needs one comes out in
    /// English.
    async fn missing_wording(
        &self,
        ctx: &Context<'_>,
        county_id: OrganizationId,
        #[graphql(desc = "The language.")] language: Language,
    ) -> Result<Vec<String>> {
        let county = county_for(ctx, Permission::ReadDocuments, county_id).await?;
        missing_wording(ctx.app().db(), &county, language).await
    }

    /// A form with nothing filled in. It is not saved.
    async fn blank_form(
        &self,
        ctx: &Context<'_>,
        county_id: OrganizationId,
        #[graphql(desc = "Its number, like `CW 63`.")] form_number: String,
        #[graphql(desc = "English by default.")] language: Option<Language>,
    ) -> Result<Option<DocumentPreview>> {
        let county = county_for(ctx, Permission::ReadDocuments, county_id).await?;
        blank(ctx.app(), &county, &form_number, language.unwrap_or(Language::En)).await.map(Some)
    }
}

payloads!(template: Template => RecordTemplatePayload);
payloads!(fragment: Fragment => RecordFragmentPayload);
payloads!(record: Node => RecordWordingPayload);

mutations! {
    TemplateMutation {
        /// Adds a revision of a form, or changes one that has not been used.
        record_template(RecordTemplateInput) -> RecordTemplatePayload = template::record;
        /// Adds a fragment, or replaces its version that starts on that day.
        record_fragment(RecordFragmentInput) -> RecordFragmentPayload = fragment::record;
    }

    /// Adds or replaces one language of a form or fragment.
    async fn record_wording(
        &self,
        ctx: &Context<'_>,
        input: RecordWordingInput,
    ) -> Result<Option<RecordWordingPayload>> {
        match perform(ctx, input, record_wording).await {
            Ok(saved) => settle(Node::load(ctx, Some(&saved.record)).await),
            Err(error) => settle(Err(error)),
        }
    }
}
