//! Payments, disbursements and the ledger.

use almoner_core::prelude::*;
use almoner_homecare::pay_runs::{Payment, PaymentId};
use almoner_homecare::taxes::PayLineKind as Line;
use almoner_homecare::timesheets::{Earning, EarningKind as Kind};
use almoner_payments::disbursements::Disbursement;
use almoner_payments::ledger::LedgerLine;

use super::Table;
use super::builder::table;

pub(super) fn tables() -> Vec<Table> {
    vec![
        table::<Payment>("payments", "One row per paid timesheet. Gross is net plus taxes plus share of cost.")
            .by_month(|p| p.pay_date.month())
            .column("payment_id", "Its key.", |p| p.id.0)
            .column("pay_run_id", "The run that made it.", |p| p.pay_run_id.0)
            .column("timesheet_id", "The timesheet.", |p| p.timesheet_id.0)
            .column("assignment_id", "The assignment.", |p| p.assignment_id.0)
            .column("case_id", "The recipient's case.", |p| p.case_id.0)
            .column("recipient_id", "The recipient's person_id.", |p| p.recipient_id.0)
            .column("provider_id", "The provider.", |p| p.provider_id.0)
            .column("program", "Who funds it.", |p| p.program.to_string())
            .column("period", "The pay period, like 2026-04-A.", |p| p.period.to_string())
            .column("service_month", "The first day of the period's month.", |p| p.period.month())
            .column("pay_date", "The date on it.", |p| p.pay_date)
            .column("service_minutes", "Service paid, overtime included.", |p| earned(p, Kind::Service, |e| e.minutes))
            .column("travel_minutes", "Travel paid.", |p| earned(p, Kind::Travel, |e| e.minutes))
            .column("overtime_minutes", "Time that also earned the premium.", |p| earned(p, Kind::OvertimePremium, |e| e.minutes))
            .column("straight_pay", "Service and travel at the hourly wage.", |p| {
                earned(p, Kind::Service, |e| e.amount) + earned(p, Kind::Travel, |e| e.amount)
            })
            .column("overtime_premium", "The extra half on overtime.", |p| earned(p, Kind::OvertimePremium, |e| e.amount))
            .column("gross", "Gross pay.", |p| p.gross)
            .column("social_security", "Social Security tax withheld.", |p| line(p, Line::SocialSecurity))
            .column("medicare", "Medicare tax withheld.", |p| line(p, Line::Medicare))
            .column("sdi", "State Disability Insurance withheld.", |p| line(p, Line::Sdi))
            .column("federal_income_tax", "Federal income tax withheld.", |p| line(p, Line::FederalIncomeTax))
            .column("state_income_tax", "California income tax withheld.", |p| line(p, Line::StateIncomeTax))
            .column("taxes", "All taxes withheld.", |p| p.taxes)
            .column("share_of_cost", "What the recipient pays the provider directly.", |p| p.share_of_cost)
            .column("net", "What the provider is sent.", |p| p.net)
            .column("employer_fica", "The employer's Social Security and Medicare taxes.", |p| {
                line(p, Line::EmployerSocialSecurity) + line(p, Line::EmployerMedicare)
            })
            .column("futa", "Federal unemployment tax.", |p| line(p, Line::Futa))
            .column("unemployment_insurance", "State unemployment insurance.", |p| line(p, Line::UnemploymentInsurance))
            .column("ett", "Employment Training Tax.", |p| line(p, Line::Ett))
            .column("employer_taxes", "All the employer's own taxes.", |p| p.employer_taxes)
            .column("federal_share", "The federal share of the cost.", |p| p.federal_share)
            .column("state_share", "The state's share of the cost.", |p| p.state_share)
            .column("county_share", "The county's share of the cost.", |p| p.county_share)
            .owned_by(|p| p.organization_id.0),
        table::<Disbursement>("disbursements", "One row per warrant or deposit. A returned deposit is followed by a warrant for the same payment.")
            .by_month(|d| d.issued_on.month())
            .column("disbursement_id", "Its key.", |d| d.id.0)
            .column("payment_id", "The payment.", |d| payment(&d.source))
            .column("payee_id", "The payee's person_id.", |d| d.payee_id.0)
            .column("amount", "How much.", |d| d.amount)
            .column("method", "WARRANT or DIRECT_DEPOSIT.", |d| d.method.to_string())
            .column("status", "CALCULATED, ISSUED or RETURNED.", |d| d.status.to_string())
            .column("issued_on", "The date on it.", |d| d.issued_on)
            .column("warrant_number", "A warrant's number.", |d| d.warrant_number.clone())
            .column("trace_number", "A deposit's trace number.", |d| d.trace_number.clone())
            .owned_by(|d| d.organization_id.0),
        table::<LedgerLine>("ledger_lines", "One row per debit or credit. Each payment's lines balance.")
            .by_month(|l| l.posted_on.month())
            .column("payment_id", "The payment.", |l| payment(&l.source))
            .column("program", "The funding program.", |l| l.program.clone())
            .column("fiscal_year", "The July-to-June year of the service, by the year in which it starts.", |l| l.fiscal_year)
            .column("posted_on", "The pay date.", |l| l.posted_on)
            .column("account", "The ledger account.", |l| l.account.to_string())
            .column("debit", "The debit, or zero.", |l| l.debit)
            .column("credit", "The credit, or zero.", |l| l.credit)
            .owned_by(|l| l.organization_id.0),
    ]
}

fn earned<T: std::iter::Sum>(payment: &Payment, kind: Kind, of: fn(&Earning) -> T) -> T {
    payment.statement.earnings.iter().filter(|earning| earning.kind == kind).map(of).sum()
}

fn line(payment: &Payment, kind: Line) -> Cents {
    let lines = payment.statement.deductions.iter().chain(&payment.statement.employer_taxes);
    lines.filter(|line| line.kind == kind).map(|line| line.amount).sum()
}

fn payment(source: &Reference) -> Option<i64> {
    source.key::<PaymentId>().map(|id| id.0)
}
