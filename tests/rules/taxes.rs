use std::sync::{Arc, LazyLock};

use almoner_core::prelude::{Cents, Policy};
use almoner_homecare::assignments::Relationship;
use almoner_homecare::taxes::{
    EarlierWages, Earner, FilingStatus, PayLineKind, W4, Withheld, withhold,
};
use proptest::prelude::*;

static POLICY: LazyLock<Policy> =
    LazyLock::new(|| Policy::shipped(&Arc::new(almoner::system::catalog().unwrap())));

const UNRELATED: Earner<'_> = Earner {
    relationship: Relationship::Other,
    age: 40,
    has_died: false,
    w4: None,
    de4: None,
    live_in_certificate: false,
    elective_sdi: false,
    unemployment_rate: None,
};

fn liable() -> EarlierWages {
    EarlierWages { recipient_highest_quarter: Cents(100_000), ..EarlierWages::default() }
}

fn pay(gross: i64, earner: &Earner<'_>, earlier: EarlierWages) -> Withheld {
    withhold(&POLICY, "2026-05-20".parse().unwrap(), Cents(gross), earner, &earlier, Cents::ZERO)
        .unwrap()
}

#[test]
fn coverage_follows_relationship_and_age() {
    use Relationship::*;
    // FICA, FUTA, unemployment insurance, SDI.
    let table = [
        (Spouse, 40, [false, false, false, false]),
        (Parent, 70, [false, false, false, false]),
        (Child, 17, [false, false, false, false]),
        (Child, 18, [false, false, true, true]),
        (Child, 20, [false, false, true, true]),
        (Child, 21, [true, true, true, true]),
        (DomesticPartner, 40, [true, true, false, false]),
        (Other, 17, [true, true, true, true]),
    ];
    for (relationship, age, covered) in table {
        let paid = pay(100_000, &Earner { relationship, age, ..UNRELATED }, liable());
        let kinds = [
            PayLineKind::SocialSecurity,
            PayLineKind::Futa,
            PayLineKind::UnemploymentInsurance,
            PayLineKind::Sdi,
        ];
        assert_eq!(
            kinds.map(|kind| paid.amount(kind).is_positive()),
            covered,
            "{relationship} aged {age}"
        );
    }
}

#[test]
fn social_security_stops_at_its_base_and_medicare_rises_past_200_000() {
    let after = |dollars: i64| {
        pay(100_000, &UNRELATED, EarlierWages { provider_fica: Cents(dollars * 100), ..liable() })
    };
    // $400 of the $1,000 is under the 2026 base of $184,500.
    assert_eq!(after(184_100).amounts.social_security, Cents(2480));
    // 1.45% of $1,000, and 0.9% of the $600 above the floor, which the employer does not match.
    assert_eq!(after(199_600).amounts.medicare, Cents(1450 + 540));
    assert_eq!(after(199_600).amount(PayLineKind::EmployerMedicare), Cents(1450));
}

#[test]
fn sdi_starts_with_the_cent_that_reaches_750_dollars() {
    let earlier = EarlierWages {
        recipient_quarter: Cents(35_000),
        recipient_highest_quarter: Cents(35_000),
        ..EarlierWages::default()
    };
    assert_eq!(pay(39_999, &UNRELATED, earlier).amounts.sdi, Cents::ZERO);
    assert_eq!(pay(40_000, &UNRELATED, earlier).amounts.sdi, Cents(520));
}

#[test]
fn a_w4_from_before_2020_uses_its_allowances() {
    let w4 = W4 { allowances: Some(3), ..W4::new(FilingStatus::Single) };
    // $43,200 − 3 × $4,300 = $30,300; $1,240 + 12% over $19,900 = $2,488; ÷ 24.
    assert_eq!(
        pay(180_000, &Earner { w4: Some(&w4), ..UNRELATED }, liable()).amounts.federal_income_tax,
        Cents(10_367)
    );
}

#[test]
fn nothing_is_withheld_after_a_providers_death() {
    let w4 = W4::new(FilingStatus::Single);
    assert_eq!(
        pay(180_000, &Earner { w4: Some(&w4), has_died: true, ..UNRELATED }, liable()).amounts.net,
        Cents(180_000)
    );
}

proptest! {
    #[test]
    fn the_parts_sum_to_gross_and_none_is_negative(gross in 0_i64..3_000_000, extra in 0_i64..500_000, owed in 0_i64..200_000, two_jobs: bool) {
        let w4 = W4 { extra: Cents(extra), two_jobs, ..W4::new(FilingStatus::HeadOfHousehold) };
        let earner = Earner { w4: Some(&w4), ..UNRELATED };
        let paid = withhold(&POLICY, "2025-05-20".parse().unwrap(), Cents(gross), &earner, &liable(), Cents(owed)).unwrap();
        prop_assert_eq!(paid.amounts.net + paid.amounts.taxes() + paid.amounts.share_of_cost, Cents(gross));
        prop_assert!(paid.amounts.net >= Cents::ZERO && paid.amounts.share_of_cost <= Cents(owed));
        prop_assert!(paid.deductions.iter().all(|line| line.amount >= Cents::ZERO && !line.explanation.steps.is_empty()));
    }
}
