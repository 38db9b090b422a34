//! The CalFresh, disaster and CAPI cases.

mod flows;
mod rules;

use super::{Tally, read};
use crate::support::{Value, World, items, text};

/// An object of the API's, with the cases' spelling of its names.
fn in_snake_case(object: &Value) -> Value {
    let name = |name: &str| {
        name.chars()
            .flat_map(|c| c.is_uppercase().then_some('_').into_iter().chain(c.to_lowercase()))
            .collect::<String>()
    };
    object.as_object().unwrap().iter().map(|(key, value)| (name(key), value.clone())).collect()
}

#[tokio::test]
async fn calfresh() {
    let (world, mut tally) = (World::at("2026-04-16 09:00").await, Tally::default());
    for case in items(&read("calfresh.json")["cases"]) {
        let input = &case["input"];
        let actual = match text(&case["kind"]) {
            "regular" => rules::regular(&world, input).await,
            "disaster" => rules::disaster(input),
            "disaster_line_items" => rules::line_items(input),
            "mass_replacement" => rules::mass_replacement(input),
            "food_loss_replacement" => rules::food_loss(input),
            "benefit_reduction" => rules::reduction(input),
            "discharge" => rules::discharge(input),
            "capi" => rules::capi(input),
            kind => Box::pin(flows::play(kind, input)).await,
        };
        tally.check(text(&case["id"]), &case["expected"], &actual);
    }
    tally.finish("calfresh");
}
