mod calculations;
mod case_management;
mod timesheets;
mod year_end;

use super::{Tally, read};
use crate::support::{Value, text};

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
        let (id, kind, input) = (text(&case["id"]), text(&case["kind"]), &case["input"]);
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
            "ladder" => calculations::ladder(input),
            "sick_leave" => calculations::sick_leave(input),
            "timesheets" => Box::pin(timesheets::run(input)).await,
            "retro_rate" => Box::pin(timesheets::retro_rate(input)).await,
            "advance_pay" => Box::pin(timesheets::advance_pay(input)).await,
            "fica_refund" => Box::pin(year_end::fica_refund(input)).await,
            "w2" => Box::pin(year_end::w2(input)).await,
            _ => panic!("{id} is of an unknown kind, {kind}"),
        };
        tally.check(id, &case["expected"], &actual);
    }
    tally.finish("ihss");
}
