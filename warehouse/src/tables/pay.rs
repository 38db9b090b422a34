//! Payments, disbursements, deductions, violations and the ledger.

use almoner_core::prelude::*;
use almoner_homecare::advances::Advance;
use almoner_homecare::deductions::DeductionLine;
use almoner_homecare::pay_runs::{Payment, PaymentId};
use almoner_homecare::taxes::PayLineKind as Line;
use almoner_homecare::timesheets::{Earning, EarningKind as Kind};
use almoner_homecare::violations::Violation;
use almoner_payments::disbursements::Disbursement;
use almoner_payments::ledger::{LedgerLine, fiscal_year};

use super::Table;
use super::builder::table;

pub(super) fn tables() -> Vec<Table> {
    vec![
        table::<Payment>("payments", "One row per paid timesheet or pay item, and a negative one per void. Gross is net plus taxes, share of cost and deductions.")
            .by_month(|p| p.pay_date.month())
            .column("payment_id", "Its key.", |p| p.id.0)
            .column("pay_run_id", "The run that made it.", |p| p.pay_run_id.map(|id| id.0))
            .column("kind", "TIMESHEET, ADJUSTMENT, SUPPLEMENTAL, SICK_LEAVE, FICA_REFUND or VOID.", |p| p.kind.to_string())
.column("timesheet_id", "The timesheet, if that is its kind.", |p| p.timesheet_id.map(|id| id.0))
.column("voids_id", "The payment that it voids.", |p| p.voids_id.map(|id| id.0))
            .column("assignment_id", "The assignment.", |p| p.assignment_id.0)
            .column("case_id", "The recipient's case.", |p| p.case_id.0)
            .column("recipient_id", "The recipient's person_id.", |p| p.recipient_id.0)
            .column("provider_id", "The provider.", |p| p.provider_id.0)
            .column("program", "Who funds it.", |p| p.program.to_string())
            .column("period", "The pay period, like 2026-04-A.", |p| p.period.to_string())
            .column("service_month", "The first day of the period's month.", |p| p.period.month())
            .column("pay_date", "The date on it.", |p| p.pay_date)
.column("tax_year", "The year whose W-2 it counts in.", |p| p.tax_year)
.column("tax_quarter", "The quarter of that year.", |p| p.tax_quarter)
.column("fiscal_year", "The July-to-June year of the service, by the year in which it starts.", |p| fiscal_year(p.period.days().last))
.column("is_aid_pending", "Whether a hearing kept its hours up.", |p| p.is_aid_pending)
.column("sick_leave_minutes", "Sick leave paid.", |p| earned(p, Kind::SickLeave, |e| e.minutes))
            .column("service_minutes", "Service paid, overtime included.", |p| earned(p, Kind::Service, |e| e.minutes))
            .column("travel_minutes", "Travel paid.", |p| earned(p, Kind::Travel, |e| e.minutes))
            .column("overtime_minutes", "Time that also earned the premium.", |p| earned(p, Kind::OvertimePremium, |e| e.minutes))
            .column("straight_pay", "Service and travel at the hourly wage.", |p| {
                earned(p, Kind::Service, |e| e.amount) + earned(p, Kind::Travel, |e| e.amount)
            })
            .column("overtime_premium", "The extra half on overtime.", |p| earned(p, Kind::OvertimePremium, |e| e.amount))
            .column("gross", "Gross pay.", |p| p.gross)
.column("fica_wages", "The part that FICA covers.", |p| p.statement.amounts.fica_wages)
.column("social_security_wages", "The part of that within the wage base.", |p| p.statement.amounts.social_security_wages)
.column("live_in_wages", "The part under a live-in certificate.", |p| p.statement.amounts.live_in_wages)
            .column("social_security", "Social Security tax withheld.", |p| p.statement.amount(Line::SocialSecurity))
            .column("medicare", "Medicare tax withheld.", |p| p.statement.amount(Line::Medicare))
            .column("sdi", "State Disability Insurance withheld.", |p| p.statement.amount(Line::Sdi))
            .column("federal_income_tax", "Federal income tax withheld.", |p| p.statement.amount(Line::FederalIncomeTax))
            .column("state_income_tax", "California income tax withheld.", |p| p.statement.amount(Line::StateIncomeTax))
            .column("taxes", "All taxes withheld.", |p| p.taxes)
            .column("share_of_cost", "What the recipient pays the provider directly.", |p| p.share_of_cost)
            .column("deductions", "Deductions, recoveries and advance pay.", |p| p.deductions)
.column("net", "What the provider is sent.", |p| p.net)
            .column("employer_fica", "The employer's Social Security and Medicare taxes.", |p| {
                p.statement.amount(Line::EmployerSocialSecurity) + p.statement.amount(Line::EmployerMedicare)
            })
            .column("employer_social_security", "The Social Security part of that.", |p| p.statement.amount(Line::EmployerSocialSecurity))
.column("futa", "Federal unemployment tax.", |p| p.statement.amount(Line::Futa))
            .column("unemployment_insurance", "State unemployment insurance.", |p| p.statement.amount(Line::UnemploymentInsurance))
            .column("ett", "Employment Training Tax.", |p| p.statement.amount(Line::Ett))
            .column("employer_taxes", "All the employer's own taxes.", |p| p.employer_taxes)
            .column("federal_share", "The federal share of the cost.", |p| p.federal_share)
            .column("state_share", "The state's share of the cost.", |p| p.state_share)
            .column("county_share", "The county's share of the cost.", |p| p.county_share)
            .owned_by(|p| p.organization_id.0),
        table::<Disbursement>("disbursements", "One row per warrant or deposit. One that is returned or replaced is followed by a warrant for the same payment.")
            .by_month(|d| d.issued_on.month())
            .column("disbursement_id", "Its key.", |d| d.id.0)
            .column("payment_id", "The payment. Null for advance pay.", |d| payment(&d.source))
            .column("payee_id", "The payee's person_id.", |d| d.payee_id.0)
            .column("amount", "How much.", |d| d.amount)
            .column("method", "WARRANT or DIRECT_DEPOSIT.", |d| d.method.to_string())
            .column("status", "CALCULATED, ISSUED, RETURNED, CLEARED, VOIDED or STALE.", |d| d.status.to_string())
            .column("issued_on", "The date on it.", |d| d.issued_on)
            .column("cleared_on", "When the bank paid a warrant.", |d| d.cleared_on).column("forgery_claimed_on", "When it was claimed to be forged.", |d| d.forgery_claimed_on).column("warrant_number", "A warrant's number.", |d| d.warrant_number.clone())
            .column("trace_number", "A deposit's trace number.", |d| d.trace_number.clone())
            .owned_by(|d| d.organization_id.0),
        table::<LedgerLine>("ledger_lines", "One row per debit or credit. Each entry's lines balance.")
            .by_month(|l| l.posted_on.month())
            .column("payment_id", "The payment, if one posted it.", |l| payment(&l.source))
            .column("program", "The funding program.", |l| l.program.clone())
            .column("fiscal_year", "The July-to-June year of the service, by the year in which it starts.", |l| l.fiscal_year)
            .column("posted_on", "The pay date, or the day that it was recorded.", |l| l.posted_on)
            .column("account", "The ledger account.", |l| l.account.to_string())
            .column("debit", "The debit, or zero.", |l| l.debit)
            .column("credit", "The credit, or zero.", |l| l.credit)
            .owned_by(|l| l.organization_id.0),
table::<DeductionLine>("deduction_lines", "One row per sum that was taken for a deduction, given back, repaid or written off.")
.column("deduction_id", "The deduction.", |l| l.deduction_id.0)
.column("provider_id", "The provider.", |l| l.provider_id.0)
.column("payment_id", "The payment that it came from.", |l| l.payment_id.map(|id| id.0))
.column("remittance_id", "The remittance that passed it on.", |l| l.remittance_id.map(|id| id.0))
.column("kind", "What it is for.", |l| l.kind.to_string())
.column("payee", "Who gets it.", |l| l.payee.clone())
.column("source", "PAY, CASH, WRITE_OFF or WITHDRAWN.", |l| l.source.to_string())
.column("taken_on", "The pay date, or the day that it was recorded.", |l| l.taken_on)
.column("amount", "How much. A void's is negative.", |l| l.amount)
.owned_by(|l| l.organization_id.0).into_restricted(),
table::<Violation>("violations", "One row per provider and month in which a weekly limit was passed.")
.column("provider_id", "The provider.", |v| v.provider_id.0)
.column("service_month", "The first day of the month.", |v| v.month)
.column("triggers", "The limits that were passed, separated by commas.", |v| {
 Document::set(v.triggers.iter().map(|it| it.kind.to_string()).collect()).join(", ") })
.column("status", "Where it stands.", |v| v.status.to_string())
.column("upheld_on", "When it was upheld.", |v| v.upheld_on)
.column("level", "The level that it took the provider to, while it counts.", |v| v.level)
.column("suspended_from", "The first day of its suspension.", |v| v.suspended_from)
.column("suspended_to", "The last.", |v| v.suspended_to)
.owned_by(|v| v.organization_id.0),
table::<Advance>("advances", "One row per case and month of advance pay.")
.column("case_id", "The recipient's case.", |a| a.case_id.0)
.column("service_month", "The first day of the month.", |a| a.month)
.column("pay_date", "The date on its warrant.", |a| a.pay_date)
.column("minutes", "The month's hours.", |a| a.minutes)
.column("gross", "Their pay.", |a| a.amounts.gross)
.column("net", "What the recipient was sent.", |a| a.amounts.net)
.column("worked_minutes", "Service on the month's paid timesheets.", |a| a.worked_minutes)
.column("outstanding", "The part of the net that is not accounted for.", |a| a.outstanding)
.column("status", "OPEN, RECONCILED, OVERPAID or FORCED.", |a| a.status.to_string())
.owned_by(|a| a.organization_id.0),
    ]
}

fn earned<T: std::iter::Sum>(payment: &Payment, kind: Kind, of: fn(&Earning) -> T) -> T {
    payment.statement.earnings.iter().filter(|earning| earning.kind == kind).map(of).sum()
}

fn payment(source: &Reference) -> Option<i64> {
    source.key::<PaymentId>().map(|id| id.0)
}
