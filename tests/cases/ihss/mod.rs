mod calculations;
mod case_management;
mod timesheets;

use super::{Tally, read};
use crate::support::{Value, text};

const NOT_BUILT: &[(&str, &str)] = &[
    ("retro_rate", "retroactive pay"),
    ("ladder", "overtime violations"),
    ("sick_leave", "sick leave"),
    ("advance_pay", "advance pay"),
    ("fica_refund", "year-end refunds"),
    ("w2", "W-2s"),
];

fn items(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}

fn entries(map: &Value) -> impl Iterator<Item = (&String, &Value)> {
    map.as_object().into_iter().flatten()
}

#[tokio::test]
async fn worked_cases() {
    let mut tally = Tally::default();
    for case in items(&read("ihss.json")["cases"]) {
        let (id, kind, input, mut expected) =
            (text(&case["id"]), text(&case["kind"]), &case["input"], case["expected"].clone());
        let has_deductions = !items(&input["deductions"]).is_empty();
        let missing = NOT_BUILT.iter().find(|(name, _)| *name == kind).map(|(_, what)| *what);
        if let Some(what) =
            missing.or(has_deductions.then_some("garnishments and other deductions"))
        {
            tally.left_out.push(format!("{id} ({what})"));
            continue;
        }
        let actual = match kind {
            "max_weekly" => calculations::max_weekly(input),
            "prorate_month" => calculations::prorate_month(input),
            "evv" => calculations::evv(input),
            "net_pay" => calculations::net_pay(input),
            "soc_month" => calculations::soc_month(input),
            "funding_split" => calculations::funding_split(input),
            "pay_due" => calculations::pay_due(input),
            "nacha" => calculations::nacha(input),
            "authorization" | "domestic_share" | "split_hours" | "funding_program"
            | "share_of_cost" | "deadlines" => Box::pin(case_management::run(kind, input)).await,
            "timesheets" => {
                if timesheets::drop_triggers(&mut expected) {
                    tally.left_out.push(format!(
                        "{id}'s violation_triggers (overtime violations); its pay is checked"
                    ));
                }
                timesheets::run(input).await
            }
            _ => panic!("{id} is of an unknown kind, {kind}"),
        };
        tally.check(id, &expected, &actual);
    }
    tally.finish("ihss");
}
