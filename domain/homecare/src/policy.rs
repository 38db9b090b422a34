use std::num::NonZeroU16;

use almoner_core::policy::List;
use almoner_core::values::{Cents, Minutes, Percent};

use crate::taxes::Program;

almoner_core::policy_tables! {
    /// Time in a workweek past which overtime is due, as H:MM.
    OVERTIME_THRESHOLD: Minutes = "overtime_threshold";
    /// The premium on overtime, as a share of the regular rate.
    OVERTIME_PREMIUM: Percent = "overtime_premium";
    /// The most travel paid in a workweek, as H:MM. Paid travel counts towards overtime.
    TRAVEL_LIMIT: Minutes = "travel_limit";
    /// The most service in a month for a provider with an overtime exemption, as H:MM.
    EXEMPTION_LIMIT: Minutes = "exemption_limit";
    /// What monthly hours are divided by to give the weekly maximum.
    WEEKLY_MAXIMUM_DIVISOR: NonZeroU16 = "weekly_maximum_divisor";
    /// The share of a month's hours above which a Part A timesheet is held.
    PART_A_HOLD: Percent = "part_a_hold";
    /// Gross pay above which a timesheet is held.
    LARGE_PAYMENT: Cents = "large_payment";
    /// The share of timesheets held as a review sample.
    REVIEW_SAMPLE: Percent = "review_sample";
    /// Days without a visit before the county is alerted.
    UNSERVED_DAYS: u16 = "unserved_days";
    /// Business days from a timesheet's receipt until its payment is due.
    PAYMENT_DUE_DAYS: u16 = "payment_due_days";
    /// Days from quitting until final pay is due.
    FINAL_PAY_DAYS: u16 = "final_pay_days";
    /// Days from enrollment before a provider may be paid by direct deposit.
    DIRECT_DEPOSIT_WAIT_DAYS: u16 = "direct_deposit_wait_days";
    /// Whether the server starts a statewide pay run by itself each business day: true or false.
    AUTOMATIC_PAY_RUN: bool = "automatic_pay_run";
    /// The most service in a week for several recipients, as H:MM: key EXEMPT with an exemption.
    WEEKLY_CAP: Minutes = "weekly_cap";
    /// Travel in a week past which a violation opens, as H:MM.
    TRAVEL_CAP: Minutes = "travel_cap";
    /// A violation's periods. Key REVIEW is in business days; DISPUTE, TRAINING, NOTICE (until a
    /// suspension starts), THIRD and FOURTH (its length) are in calendar days.
    VIOLATION_DAYS: u16 = "violation_days";
    /// Sick leave's times, as H:MM: key ACCRUAL (the service that earns it), USABLE (the service
    /// that ends the wait), GRANT (a year's leave), LEAST and STEP (of one claim).
    SICK_LEAVE_TIME: Minutes = "sick_leave_time";
    /// Days from earning sick leave until it can be used.
    SICK_LEAVE_WAIT_DAYS: u16 = "sick_leave_wait_days";
    /// The most that is garnished: key DISPOSABLE of pay after taxes, EXCESS of what is over the floor.
    GARNISHMENT_SHARE: Percent = "garnishment_share";
    /// The hours at the minimum wage that a garnishment leaves in a half month, as H:MM.
    GARNISHMENT_FLOOR: Minutes = "garnishment_floor";
    /// Business days from a supplemental payment's approval until it is due.
    SUPPLEMENTAL_DAYS: u16 = "supplemental_days";
    /// Days from an advance until it is presumed overpaid, if its timesheets are missing.
    ADVANCE_OVERDUE_DAYS: u16 = "advance_overdue_days";
    /// A year's wages below which a household worker's FICA is refunded.
    FICA_THRESHOLD: Cents = "fica_threshold";
    /// Whether that threshold counts a provider's wages from all recipients together: true or false.
    FICA_THRESHOLD_POOLED: bool = "fica_threshold_pooled";
    /// Whether a W-2 shows the overtime premium: true or false.
    W2_OVERTIME: bool = "w2_overtime";
    /// The state minimum hourly wage. A row keyed by a county's code is a higher one for garnishments there.
    MINIMUM_WAGE: Cents = "minimum_wage";

    /// The taxes that cover wages, keyed by what the provider is to the recipient.
    TAX_COVERAGE: List<Program> = "tax_coverage";
    /// The Social Security rate, for employee and employer each.
    SOCIAL_SECURITY_RATE: Percent = "social_security_rate";
    /// Yearly wages above which no Social Security tax is due.
    SOCIAL_SECURITY_BASE: Cents = "social_security_base";
    /// The Medicare rate, for employee and employer each.
    MEDICARE_RATE: Percent = "medicare_rate";
    /// The employee's additional Medicare rate.
    ADDITIONAL_MEDICARE_RATE: Percent = "additional_medicare_rate";
    /// Yearly wages above which the additional Medicare rate applies.
    ADDITIONAL_MEDICARE_FLOOR: Cents = "additional_medicare_floor";
    /// The State Disability Insurance rate.
    SDI_RATE: Percent = "sdi_rate";
    /// Wages paid by a recipient in one quarter at which SDI starts.
    SDI_FLOOR: Cents = "sdi_floor";
    /// Whether SDI is withheld from wages under a live-in certificate: true or false.
    SDI_ON_LIVE_IN_WAGES: bool = "sdi_on_live_in_wages";
    /// Full calendar years that elective SDI must last.
    ELECTIVE_SDI_YEARS: u16 = "elective_sdi_years";
    /// Wages paid by a recipient in one quarter at which FUTA, UI and ETT start.
    EMPLOYER_TAX_FLOOR: Cents = "employer_tax_floor";
    /// Yearly wages per provider and recipient on which FUTA, UI and ETT are due.
    EMPLOYER_TAX_BASE: Cents = "employer_tax_base";
    /// The federal unemployment tax rate, after the full state credit.
    FUTA_RATE: Percent = "futa_rate";
    /// The unemployment insurance rate of a recipient who has none of their own.
    UI_RATE: Percent = "ui_rate";
    /// The Employment Training Tax rate.
    ETT_RATE: Percent = "ett_rate";

    /// Federal marginal rates, lowest first.
    FEDERAL_RATES: List<Percent> = "federal_rates";
    /// Where each federal rate after the first begins, keyed by filing status.
    FEDERAL_BRACKETS: List<Cents> = "federal_brackets";
    /// The standard deduction built into the federal withholding tables, keyed by filing status.
    FEDERAL_DEDUCTION: Cents = "federal_deduction";
    /// The adjustment on line 1g of Publication 15-T worksheet 1A, keyed by filing status.
    FEDERAL_OFFSET: Cents = "federal_offset";
    /// The value of one allowance on a W-4 from before 2020.
    FEDERAL_ALLOWANCE: Cents = "federal_allowance";
    /// California marginal rates, lowest first.
    STATE_RATES: List<Percent> = "state_rates";
    /// Where each California rate after the first begins, keyed by filing status.
    STATE_BRACKETS: List<Cents> = "state_brackets";
    /// Yearly wages up to which California withholds nothing: key HIGHER for heads of household
    /// and the married with two or more allowances, LOWER for the rest.
    STATE_LOW_INCOME: Cents = "state_low_income";
    /// California's standard deduction, keyed LOWER or HIGHER in the same way.
    STATE_DEDUCTION: Cents = "state_deduction";
    /// The deduction for each DE 4 allowance for estimated deductions.
    STATE_DEDUCTION_ALLOWANCE: Cents = "state_deduction_allowance";
    /// The credit for each regular DE 4 allowance.
    STATE_ALLOWANCE_CREDIT: Cents = "state_allowance_credit";
}
