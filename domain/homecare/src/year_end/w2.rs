use almoner_casework::documents::Printout;
use almoner_core::prelude::*;
use almoner_registry::people::{self, Person};

use crate::assignments::{Assignment, AssignmentId, assignment};
use crate::policy::W2_OVERTIME;
use crate::providers::ProviderId;
use crate::records::read;
use crate::taxes::{Amounts, WageTotal, totals};

/// One recipient's wages to one provider, by the year of their pay dates. Carried-over wages count.
#[derive(Clone, Debug, SimpleObject)]
#[graphql(name = "W2Fields")]
pub struct W2 {
    #[graphql(skip)]
    pub assignment_id: AssignmentId,
    /// The year.
    pub year: i32,
    /// The recipient.
    pub employer_name: String,
    /// Box 1, and box 16: wages, less those under a live-in certificate.
    pub wages: Cents,
    /// Box 2.
    pub federal_income_tax: Cents,
    /// Box 3.
    pub social_security_wages: Cents,
    /// Box 4.
    pub social_security_tax: Cents,
    /// Box 5.
    pub medicare_wages: Cents,
    /// Box 6.
    pub medicare_tax: Cents,
    /// Box 12, code II: wages under a live-in certificate.
    pub live_in_wages: Cents,
    /// Box 12, code TT: the overtime premium on other wages. Null before 2026.
    pub overtime_premium: Option<Cents>,
    /// Box 14.
    pub sdi: Cents,
    /// Box 17.
    pub state_income_tax: Cents,
    /// The four quarters that add up to it.
    pub quarters: Vec<Amounts>,
}

impl W2 {
    async fn of(app: &App, job: &Assignment, year: i32) -> Result<Option<Self>> {
        let last_day = Date::new(year, 12, 31)
            .ok_or_else(|| refuse(ErrorCode::InvalidInput, "year", "give a four-digit year"))?;
        let rows = unscoped::<WageTotal>()
            .filter(totals::Column::ProviderId.eq(job.provider_id))
            .filter(totals::Column::RecipientId.eq(job.recipient_id))
            .filter(totals::Column::Year.eq(year))
            .all(app.db())
            .await?;
        let quarters: Vec<Amounts> = (1..=4)
            .map(|quarter| {
                rows.iter().filter(|row| row.quarter == quarter).map(|row| *row.amounts).sum()
            })
            .collect();
        let all: Amounts = quarters.iter().copied().sum();
        let has_overtime =
            app.policy().await?.find(&W2_OVERTIME, "", last_day)?.is_some_and(|it| it.value);
        let employer_name =
            people::names(app.db(), &[job.recipient_id]).await?.into_values().collect();
        Ok(all.gross.is_positive().then_some(Self {
            assignment_id: job.id,
            year,
            employer_name,
            wages: all.gross - all.live_in_wages,
            federal_income_tax: all.federal_income_tax,
            social_security_wages: all.social_security_wages,
            social_security_tax: all.social_security,
            medicare_wages: all.fica_wages,
            medicare_tax: all.medicare,
            live_in_wages: all.live_in_wages,
            overtime_premium: has_overtime.then_some(all.taxable_overtime),
            sdi: all.sdi,
            state_income_tax: all.state_income_tax,
            quarters,
        }))
    }
}

/// One for each recipient whose assignment the caller may see the pay of.
pub async fn statements(
    app: &App,
    actor: &Actor,
    provider: ProviderId,
    year: i32,
) -> Result<Vec<W2>> {
    let scope = actor.may(Permission::ReadPayments)?;
    let jobs = scope
        .select::<Assignment>()
        .filter(assignment::Column::ProviderId.eq(provider))
        .order_by_asc(assignment::Column::RecipientId)
        .order_by_asc(assignment::Column::Id);
    let mut jobs = jobs.all(app.db()).await?;
    jobs.retain(|job| job.is_workable_in(scope));
    jobs.dedup_by_key(|job| job.recipient_id);
    let mut statements = Vec::new();
    for job in &jobs {
        statements.extend(W2::of(app, job, year).await?);
    }
    Ok(statements)
}

pub async fn print(app: &App, actor: &Actor, id: AssignmentId, year: i32) -> Result<Printout> {
    let scope = actor.may(Permission::ReadPayments)?;
    let job = Some(scope.get::<Assignment>(app.db(), id, "").await?)
        .filter(|job| job.is_workable_in(scope))
        .ok_or_else(|| not_found("", "W-2"))?;
    let w2 = W2::of(app, &job, year).await?.ok_or_else(|| not_found("", "W-2"))?;
    let provider: Person = read(app.db(), job.provider_id.person()).await?;
    // 26 CFR 31.6051-1(a)(1)(i)(B) lets an employee's copy show only the last four digits.
    let ssn = provider.ssn(&app.vault)?.map_or_else(|| "Applied for".into(), |ssn| ssn.to_string());
    let details = vec![
        format!("Employer: {}", w2.employer_name),
        format!("Employee's SSN: {ssn}"),
        "State: CA".into(),
    ];
    let mut page = Printout::new(
        format!("{year} wage and tax statement"),
        "In-Home Supportive Services",
        details,
        &provider,
    );
    page.header_row(["Form W-2 box", "Amount"]);
    let boxes = [
        ("1 Wages, tips, other compensation", Some(w2.wages)),
        ("2 Federal income tax withheld", Some(w2.federal_income_tax)),
        ("3 Social security wages", Some(w2.social_security_wages)),
        ("4 Social security tax withheld", Some(w2.social_security_tax)),
        ("5 Medicare wages and tips", Some(w2.medicare_wages)),
        ("6 Medicare tax withheld", Some(w2.medicare_tax)),
        ("12 II: Medicaid waiver payments", Some(w2.live_in_wages)),
        ("12 TT: Qualified overtime compensation", w2.overtime_premium),
        ("14 California SDI", Some(w2.sdi)),
        ("16 State wages", Some(w2.wages)),
        ("17 State income tax", Some(w2.state_income_tax)),
    ];
    for (name, amount) in boxes.into_iter().filter_map(|(name, amount)| Some((name, amount?))) {
        page.row([name, &amount.to_string()]);
    }
    page.header_row(["Quarter", "Gross pay", "Taxes"]);
    for (number, quarter) in (1..).zip(&w2.quarters) {
        page.row([format!("{number}"), quarter.gross.to_string(), quarter.taxes().to_string()]);
    }
    let standing = if app.today().year() > year {
        ""
    } else {
        " The year is not over, so they are not final."
    };
    page.footer(format!("These are the figures for Form W-2. This is not the IRS form, and has no employer identification number.{standing}"));
    almoner_core::audit::record(app, actor, "readW2", |event| {
        event.about(&job).noting(year.to_string())
    })
    .await?;
    Ok(page)
}
