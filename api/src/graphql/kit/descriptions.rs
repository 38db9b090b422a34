//! Arguments that mean the same everywhere are described once, here.

use std::borrow::Cow;

use async_graphql::parser::types::Field;
use async_graphql::registry::{MetaType, Registry};
use async_graphql::{ContextSelectionSet, OutputType, Positioned, ServerResult, Value};

const USUAL: &[(&str, &str)] = &[
    ("id", "The record's id."),
    ("countyId", "The county."),
    ("input", "What to do."),
    ("filter", "Only the items that match all of this."),
    ("order", "The order of the list."),
    ("first", "How many items from the start, or after `after`: 50 by default, 500 at most."),
    ("after", "Only items after this cursor."),
    ("last", "How many items from the end, or before `before`: 500 at most."),
    ("before", "Only items before this cursor."),
];

/// Not a type of the schema: registering it last is how the builder lets us see the others.
pub struct UsualArguments;

#[async_trait::async_trait]
impl OutputType for UsualArguments {
    fn type_name() -> Cow<'static, str> {
        String::type_name()
    }

    fn create_type_info(registry: &mut Registry) -> String {
        for kind in registry.types.values_mut() {
            let MetaType::Object { fields, .. } = kind else { continue };
            for argument in fields.values_mut().flat_map(|field| field.args.values_mut()) {
                let usual = USUAL.iter().find(|(name, _)| *name == argument.name);
                argument.description =
                    argument.description.take().or(usual.map(|(_, text)| (*text).to_owned()));
            }
        }
        String::qualified_type_name()
    }

    async fn resolve(
        &self,
        _: &ContextSelectionSet<'_>,
        _: &Positioned<Field>,
    ) -> ServerResult<Value> {
        Ok(Value::Null)
    }
}
