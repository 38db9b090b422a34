//! From gross pay to net. It has no database and no clock.

use almoner_core::prelude::*;

use super::payroll::PayrollTaxes;
use super::{Amounts, De4, PayLine, PayLineKind as Kind, W4, california, federal};
use crate::assignments::Relationship;

use crate::policy::SOCIAL_SECURITY_BASE;

/// The provider, as the tax rules see them for one recipient.
#[derive(Clone, Debug)]
pub struct Earner<'a> {
    pub relationship: Relationship,
    /// On the last day of the pay period.
    pub age: u32,
    pub has_died: bool,
    pub w4: Option<&'a W4>,
    pub de4: Option<&'a De4>,
    pub live_in_certificate: bool,
    pub elective_sdi: bool,
    /// The recipient's own unemployment insurance rate.
    pub unemployment_rate: Option<Percent>,
}

/// Wages paid before this payment.
#[derive(Clone, Copy, Debug, Default)]
pub struct EarlierWages {
    /// This year's FICA wages to the provider, from all recipients.
    pub provider_fica: Cents,
    /// This year's wages from this recipient to this provider.
    pub pair: Cents,
    /// This quarter's wages from this recipient to all providers.
    pub recipient_quarter: Cents,
    /// The most that this recipient paid in any quarter of this year or last.
    pub recipient_highest_quarter: Cents,
}

pub struct Withheld {
    pub amounts: Amounts,
    /// What comes out of the pay, in the order that it is taken.
    pub deductions: Vec<PayLine>,
    pub employer_taxes: Vec<PayLine>,
}

impl Withheld {
    /// The line must be no more than the net pay that is left.
    pub(crate) fn deduct(&mut self, line: PayLine) {
        self.amounts.deductions += line.amount;
        self.amounts.net -= line.amount;
        self.deductions.push(line);
    }

    pub fn amount(&self, kind: Kind) -> Cents {
        self.deductions
            .iter()
            .chain(&self.employer_taxes)
            .filter(|line| line.kind == kind)
            .map(|line| line.amount)
            .sum()
    }
}

/// `share_of_cost_owed` is what is left of the recipient's share for the month of service.
pub fn withhold(
    policy: &Policy,
    pay_date: Date,
    gross: Cents,
    earner: &Earner<'_>,
    earlier: &EarlierWages,
    share_of_cost_owed: Cents,
) -> Result<Withheld> {
    let payroll = PayrollTaxes::new(policy, pay_date, gross, earner, earlier)?;
    let (federal, state) = income_taxes(policy, pay_date, gross, earner)?;
    let taxes = [
        (Kind::SocialSecurity, payroll.social_security()?),
        (Kind::Medicare, payroll.medicare(true)?),
        (Kind::Sdi, payroll.sdi()?),
        (Kind::FederalIncomeTax, federal),
        (Kind::StateIncomeTax, state),
    ];
    let after_death = |tax| {
        if earner.has_died {
            nothing("Nothing is withheld from wages paid after the provider's death")
        } else {
            tax
        }
    };
    let mut deductions: Vec<_> =
        taxes.into_iter().map(|(kind, tax)| PayLine::new(kind, after_death(tax))).collect();
    deductions.push(PayLine::new(Kind::ShareOfCost, share_of_cost(share_of_cost_owed)));

    let mut left = gross;
    for line in &mut deductions {
        if line.amount > left {
            line.explanation.step(format!("Limited to the {left} of pay that is left"));
            line.amount = left;
        }
        left -= line.amount;
    }
    let [futa, unemployment, training] = payroll.employer_only()?;
    let employer_taxes = vec![
        PayLine::new(Kind::EmployerSocialSecurity, payroll.social_security()?),
        PayLine::new(Kind::EmployerMedicare, payroll.medicare(false)?),
        PayLine::new(Kind::Futa, futa),
        PayLine::new(Kind::UnemploymentInsurance, unemployment),
        PayLine::new(Kind::Ett, training),
    ];
    let mut withheld = Withheld { amounts: Amounts::default(), deductions, employer_taxes };
    withheld.amounts = Amounts {
        gross,
        fica_wages: payroll.fica_wages(),
        social_security_wages: payroll
            .fica_wages()
            .min(policy.get(&SOCIAL_SECURITY_BASE, pay_date)?.value.above(earlier.provider_fica)),
        live_in_wages: if earner.live_in_certificate { gross } else { Cents::ZERO },
        social_security: withheld.amount(Kind::SocialSecurity),
        medicare: withheld.amount(Kind::Medicare),
        sdi: withheld.amount(Kind::Sdi),
        federal_income_tax: withheld.amount(Kind::FederalIncomeTax),
        state_income_tax: withheld.amount(Kind::StateIncomeTax),
        share_of_cost: withheld.amount(Kind::ShareOfCost),
        net: left,
        ..Amounts::default()
    };
    Ok(withheld)
}

fn nothing(reason: &str) -> Explained<Cents> {
    Explanation::default().concluding(reason, Cents::ZERO)
}

/// Withholding is voluntary for household workers (26 USC 3401(a)(3)).
fn income_taxes(
    policy: &Policy,
    pay_date: Date,
    gross: Cents,
    earner: &Earner<'_>,
) -> Result<(Explained<Cents>, Explained<Cents>)> {
    let reason = match earner.w4 {
        _ if earner.live_in_certificate => {
            "A live-in certificate takes these wages out of income tax (IRS Notice 2014-7)"
        }
        None => "No W-4 is on file, and withholding is voluntary",
        Some(w4) if w4.exempt => "The W-4 claims exemption",
        Some(w4) => {
            let from_w4 = De4::new(w4.status);
            let state =
                california::income_tax(policy, pay_date, gross, earner.de4.unwrap_or(&from_w4))?;
            return Ok((federal::income_tax(policy, pay_date, gross, w4)?, state));
        }
    };
    Ok((nothing(reason), nothing(reason)))
}

fn share_of_cost(owed: Cents) -> Explained<Cents> {
    if !owed.is_positive() {
        return nothing("The recipient owes providers no share of cost for the month");
    }
    let mut why = Explanation::default();
    why.given("share of cost still owed for the month", owed);
    why.concluding("The recipient pays this to the provider directly", owed)
}
