//! How much each deduction takes from one payment.

use almoner_core::prelude::*;

use super::{Deduction, DeductionKind, DeductionLine, DeductionSchedule, DeductionStatus};
use crate::period::PayPeriod;
use crate::policy::{GARNISHMENT_FLOOR, GARNISHMENT_SHARE, MINIMUM_WAGE};
use crate::taxes::Amounts;

/// A payment, after taxes and the share of cost.
pub struct Pay<'a> {
    pub policy: &'a Policy,
    pub pay_date: Date,
    pub period: PayPeriod,
    /// The code of the county where the work was done.
    pub county: &'a str,
    pub amounts: Amounts,
    /// Whether it is a timesheet's first payment, and not a difference, sick leave or the like.
    pub is_timesheet: bool,
    /// What has been taken from the provider's other payments.
    pub earlier: &'a [DeductionLine],
}

impl Pay<'_> {
    /// One result for each deduction, which are given in order of priority.
    pub fn take(&self, deductions: &[Deduction]) -> Result<Vec<Explained<Cents>>> {
        let (mut left, mut garnished, mut taken) = (self.amounts.net, Cents::ZERO, Vec::new());
        for deduction in deductions {
            let mut why = Explanation::default();
            let mut amount = self.wanted(deduction, &mut why);
            let mut limit = |why: &mut Explanation, to: Cents, what: &str| {
                if amount > to {
                    why.step(format!("Limited to the {to} {what}"));
                    amount = to;
                }
            };
            if deduction.kind == DeductionKind::Garnishment {
                let most = self.most_garnished(&mut why)?;
                limit(&mut why, most.above(garnished), "that may be garnished");
            }
            deduction
                .balance
                .into_iter()
                .for_each(|balance| limit(&mut why, balance, "that is still owed"));
            limit(&mut why, left, "of pay that is left");
            left -= amount;
            garnished +=
                if deduction.kind == DeductionKind::Garnishment { amount } else { Cents::ZERO };
            taken.push(Explained { value: amount, explanation: why });
        }
        Ok(taken)
    }

    fn disposable(&self) -> Cents {
        self.amounts.gross - self.amounts.taxes()
    }

    fn wanted(&self, deduction: &Deduction, why: &mut Explanation) -> Cents {
        let is_due = match deduction.schedule {
            DeductionSchedule::PartA => self.period.is_part_a(),
            DeductionSchedule::PartB => !self.period.is_part_a(),
            _ => true,
        };
        let is_in_force = deduction.status == DeductionStatus::Active
            && Days::new(deduction.starts_on, deduction.ends_on).overlaps(self.period.days());
        if !is_due || !is_in_force || self.amounts.gross < deduction.minimum_pay {
            return Cents::ZERO;
        }
        let counts = |line: &&DeductionLine| {
            line.deduction_id == deduction.id
                && match deduction.schedule {
                    DeductionSchedule::EveryPayment => {
                        !self.is_timesheet
                            && deduction.amount.is_some()
                            && line.period == Some(self.period)
                    }
                    _ => line.period.map(PayPeriod::month) == Some(self.period.month()),
                }
        };
        let already: Cents = self.earlier.iter().filter(counts).map(|line| line.amount).sum();
        let disposable = why.given("pay after taxes", self.disposable());
        match (deduction.amount, deduction.percent) {
            (Some(amount), _) => {
                why.step(format!("{amount}, less {already} already taken"));
                amount.above(already)
            }
            _ if already.is_positive() => Cents::ZERO,
            (None, Some(percent)) => {
                why.step(format!("{percent} of {disposable} = {}", disposable.at(percent)));
                disposable.at(percent)
            }
            (None, None) => disposable,
        }
    }

    /// Code of Civil Procedure 706.050, rounded down.
    fn most_garnished(&self, why: &mut Explanation) -> Result<Cents> {
        let (policy, day, disposable) = (self.policy, self.pay_date, self.disposable());
        let local = policy.find(&MINIMUM_WAGE, self.county, day)?.map(|local| why.rule(local));
        let wage = why.rule(policy.get(&MINIMUM_WAGE, day)?).max(local.unwrap_or_default());
        let floor = wage.for_time(why.rule(policy.get(&GARNISHMENT_FLOOR, day)?));
        let (of_all, of_excess) = (
            why.rule(policy.entry(&GARNISHMENT_SHARE, "DISPOSABLE", day)?),
            why.rule(policy.entry(&GARNISHMENT_SHARE, "EXCESS", day)?),
        );
        let most = Cents(
            (of_all.of(disposable.0).min(of_excess.of(disposable.above(floor).0)) / Percent::WHOLE)
                as i64,
        );
        why.step(format!("The lesser of {of_all} of {disposable}, and {of_excess} of what is over {floor}, is {most}"));
        Ok(most)
    }
}
