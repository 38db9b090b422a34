//! A pay statement on paper, with what Labor Code 226 asks for.

use almoner_casework::documents::Printout;
use almoner_core::prelude::*;
use almoner_registry::people::Person;

use super::{Payment, PaymentId};
use crate::providers::Provider;
use crate::records::{read, us_date};
use crate::taxes::{Amounts, PayLine, PayLineKind as Kind};
use crate::timesheets::{Earning, EarningKind};

pub async fn print(app: &App, actor: &Actor, id: PaymentId) -> Result<Printout> {
    let payment: Payment = actor.may(Permission::ReadPayments)?.get(app.db(), id, "").await?;
    let (provider, statement) =
        (read::<Provider>(app.db(), payment.provider_id).await?, &*payment.statement);
    let details = vec![
        format!("Employer: {}", statement.recipient_name),
        format!("Provider number: {}", provider.number),
        format!("Period: {}", payment.period.dates()),
        format!("Pay date: {}", us_date(payment.pay_date)),
    ];
    let mut page = Printout::new(
        "Pay statement".into(),
        "In-Home Supportive Services",
        details,
        &read::<Person>(app.db(), provider.id.person()).await?,
    );
    statement.note.iter().for_each(|note| page.row([note]));

    page.header_row(["Earnings", "Hours", "Rate", "Amount"]);
    for earning in &statement.earnings {
        page.row([
            earning_name(earning),
            earning.minutes.to_string(),
            earning.hourly_wage.map(|wage| wage.to_string()).unwrap_or_default(),
            earning.amount.to_string(),
        ]);
    }
    if !statement.cutbacks.is_empty() {
        page.header_row(["Time that was not paid", "Hours"]);
        statement
            .cutbacks
            .iter()
            .for_each(|cut| page.row([&cut.message, &cut.cut_minutes.to_string()]));
    }

    page.header_row([
        "From gross to net".into(),
        "This payment".into(),
        format!("{} so far", payment.tax_year),
    ]);
    type Sum = fn(&Amounts) -> Cents;
    let sums: [(&str, Sum); 9] = [
        ("Gross pay", |it| it.gross),
        ("Social Security", |it| it.social_security),
        ("Medicare", |it| it.medicare),
        ("State Disability Insurance", |it| it.sdi),
        ("Federal income tax", |it| it.federal_income_tax),
        ("California income tax", |it| it.state_income_tax),
        ("Share of cost, which the recipient pays you", |it| it.share_of_cost),
        ("Other deductions", |it| it.deductions),
        ("Net pay", |it| it.net),
    ];
    for (name, of) in sums {
        page.row([
            name,
            &of(&statement.amounts).to_string(),
            &of(&statement.year_to_date).to_string(),
        ]);
    }
    let others: Vec<_> = statement
        .deductions
        .iter()
        .filter_map(|line| Some([deduction_name(line)?, line.amount.to_string()]))
        .collect();
    if !others.is_empty() {
        page.header_row(["Other deductions", "Amount"]);
        others.iter().for_each(|cells| page.row(cells));
    }
    page.header_row(["Sick leave", "Hours"]);
    page.row(["Left until June 30", &statement.sick_leave_minutes.to_string()]);
    page.footer(
        "Hours are hours and minutes. The year's figures are for this employer alone.".into(),
    );
    almoner_core::audit::record(app, actor, "readPayStatement", |event| event.about(&payment))
        .await?;
    Ok(page)
}

fn earning_name(earning: &Earning) -> String {
    match (earning.kind, earning.week_of) {
        (EarningKind::Service, _) => "Service".into(),
        (EarningKind::Travel, _) => "Travel".into(),
        (EarningKind::OvertimePremium, Some(week)) => {
            format!("Overtime, week of {}", us_date(week))
        }
        (EarningKind::OvertimePremium, None) => "Overtime".into(),
        (EarningKind::SickLeave, _) => "Sick leave".into(),
        (EarningKind::Supplemental, _) => "Supplemental pay".into(),
    }
}

fn deduction_name(line: &PayLine) -> Option<String> {
    line.label.clone().or((line.kind == Kind::AdvancePay)
        .then(|| "Paid to you by the recipient, from advance pay".into()))
}
