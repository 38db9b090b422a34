//! Determinations, issuances and recovery. A reason can reveal health or immigration status, so
//! only Disaster CalFresh's are here.

use almoner_benefits::determinations::{Determination, DeterminationStatus, determination};
use almoner_benefits::disasters::Disaster;
use almoner_benefits::issuances::Issuance;
use almoner_benefits::programs::BenefitProgram;
use almoner_benefits::recovery::RecoveryAccount;
use almoner_core::prelude::ColumnTrait;
use almoner_registry::cases::Program;

use super::builder::{code, expanded, table};
use super::{Audience, Table};

pub(super) fn tables() -> Vec<Table> {
    let disasters = table::<Disaster>("disasters", "One row per declared disaster.")
        .column("disaster_id", "Its key.", |d| d.id.0)
        .column("name", "Its name.", |d| d.name.clone())
        .column("method", "DGIL or DSED.", |d| d.method.to_string())
        .column("begins_on", "The first day of its benefit period.", |d| d.begins_on)
        .column("ends_on", "The last.", |d| d.ends_on)
        .column("applications_begin_on", "The first application date.", |d| d.applications_begin_on)
        .column("applications_end_on", "The last.", |d| d.applications_end_on)
        .seen_by(Audience::Everyone);
    vec![disasters, applications(), determinations(), issuances(), recovery_accounts()]
}

fn applications() -> Table {
    let by_application = |program: BenefitProgram| {
        let made = program.applications.iter().filter(|it| it.application_id.is_some());
        made.map(|it| (program.clone(), it.clone())).collect()
    };
    expanded(
        "program_applications",
        "One row per application that is determined here.",
        by_application,
    )
    .column("application_id", "Its row in applications.", |(_, a)| a.application_id.map(|id| id.0))
    .column("case_id", "The case.", |(p, _)| p.case_id.0)
    .column("program", "CF, DCF or CP.", |(p, _)| p.program.to_string())
    .column("disaster_id", "Its disaster.", |(_, a)| a.disaster_id.map(|id| id.0))
    .column("applied_on", "The application date.", |(_, a)| a.applied_on)
    .column("is_recertification", "Whether it renews a certification in time.", |(_, a)| {
        a.is_recertification
    })
    .column("is_expedited", "Whether it was owed expedited service.", |(_, a)| a.is_expedited)
    .column("decide_by", "The last day to decide it.", |(_, a)| a.decide_by)
    .owned_by(|(p, _)| p.organization_id.0)
    .into_benefits()
}

fn determinations() -> Table {
    table::<Determination>("determinations", "One row per accepted determination.")
        .column("determination_id", "Its key.", |d| d.id.0)
        .column("case_id", "The case.", |d| d.case_id.0)
        .column("disaster_id", "Its disaster.", |d| d.disaster_id.map(|id| id.0))
        .column("program", "CF, DCF or CP.", |d| d.program.to_string())
        .column("month", "The benefit month's first day.", |d| d.month)
        .column("run_reason", "REGULAR, FACT_CHANGE, COST_OF_LIVING and so on.", |d| {
            d.run_reason.to_string()
        })
        .column("kind", "REGULAR, DISASTER or DISASTER_SUPPLEMENT.", |d| d.kind.to_string())
        .column("is_correction", "Whether the month was already being paid.", |d| d.is_correction)
        .column("status", "ACTIVE, INELIGIBLE, DENIED or DISCONTINUED.", |d| {
            d.decision.status.to_string()
        })
        .column("reason", "Why Disaster CalFresh is not active.", |d| {
            code(d.decision.reason.filter(|_| d.program == Program::Dcf))
        })
        .column("members", "How many are aided.", |d| d.decision.members().count() as i64)
        .column("children", "How many of them are children.", |d| d.children)
        .column("prorated_days", "The days that a first month pays for.", |d| {
            d.budget.calfresh.as_ref().and_then(|it| it.prorated_days)
        })
        .column("amount", "The month's benefit.", |d| d.decision.amount)
        .column("authorized", "What accepting it paid.", |d| d.authorized)
        .column("overissuance", "What had been paid above the benefit.", |d| d.overissuance)
        .column("accepted_on", "When it was accepted.", |d| d.accepted_on)
        .only(determination::Column::Status.eq(DeterminationStatus::Accepted))
        .by_month(|d| d.month)
        .owned_by(|d| d.organization_id.0)
        .into_benefits()
}

fn issuances() -> Table {
    table::<Issuance>("issuances", "One row per payment of benefits that has been authorized.")
        .column("issuance_id", "Its key.", |i| i.id.0)
        .column("case_id", "The case.", |i| i.case_id.0)
        .column("determination_id", "The determination that it is paid under.", |i| {
            i.determination_id.map(|id| id.0)
        })
        .column("disaster_id", "The disaster whose reports it counts in.", |i| {
            i.disaster_id.map(|id| id.0)
        })
        .column("is_mass_replacement", "Whether it is part of one.", |i| {
            i.mass_replacement_id.is_some()
        })
        .column("program", "The program.", |i| i.program.to_string())
        .column("kind", "REGULAR, DISASTER, DISASTER_SUPPLEMENT, REPLACEMENT or AUXILIARY.", |i| {
            i.kind.to_string()
        })
        .column("month", "The benefit month's first day.", |i| i.month)
        .column("status", "READY, ISSUED, CANCELLED or VOIDED.", |i| i.status.to_string())
        .column("skip_reason", "Why it was last passed over.", |i| code(i.skip_reason))
        .column("method", "EBT, WARRANT or DIRECT_DEPOSIT.", |i| code(i.method))
        .column("aid_code", "Its aid code.", |i| i.aid_code.clone())
        .column("persons", "How many it is for.", |i| i.persons)
        .column("federal_persons", "How many of them are federally funded.", |i| i.federal_persons)
        .column("authorized", "What was authorized.", |i| i.authorized)
        .column("reduction", "What was kept back for a recovery account.", |i| i.reduction)
        .column("amount", "What the payee gets.", |i| i.amount)
        .column("control_number", "Its control number.", |i| i.control_number.clone())
        .column("authorized_on", "When it was authorized.", |i| i.authorized_on)
        .column("issued_on", "When it was issued.", |i| i.issued_on)
        .column("available_on", "When it can be used.", |i| i.available_on)
        .column("voided_on", "When it was voided.", |i| i.voided_on)
        .by_month(|i| i.month)
        .owned_by(|i| i.organization_id.0)
        .into_benefits()
}

fn recovery_accounts() -> Table {
    table::<RecoveryAccount>("recovery_accounts", "One row per claim for overissued benefits.")
        .column("recovery_account_id", "Its key.", |a| a.id.0)
        .column("case_id", "The case.", |a| a.case_id.0)
        .column("program", "The program.", |a| a.program.to_string())
        .column("cause", "AE, IHE or IPV.", |a| a.cause.to_string())
        .column("discovered_on", "When it was found.", |a| a.discovered_on)
        .column("status", "PENDING, ACTIVE, DISCHARGED and so on.", |a| a.status.to_string())
        .column("original_balance", "The sum of its overissuances.", |a| a.original_balance)
        .column("balance", "What is still owed.", |a| a.balance)
        .owned_by(|a| a.organization_id.0)
        .into_benefits()
}
