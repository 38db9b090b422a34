//! How each program of a case goes to another county.

use super::TransferProgram;
use crate::cases::{CaseDetails, programs_of};
use crate::documents::{CaseDocument, document};
use crate::prelude::*;

code_enum! {
    /// How a program goes to another county.
    pub enum TransferRoute {
        /// Through the system.
        Electronic,
        /// On paper, though it is tracked here too.
        Manual,
        /// It does not go. The family applies in the new county.
        NotTransferable,
    }
}

/// How a case would go to another county.
#[derive(Clone, Debug, SimpleObject)]
#[graphql(name = "TransferRouting")]
pub struct Routing {
    /// Each program, and how it goes.
    pub programs: Vec<TransferProgram>,
    /// The paper forms that it needs.
    pub forms: Vec<String>,
    /// Whether a signed WTW 37 lets the other county be told of domestic violence.
    pub is_abuse_information_released: bool,
}

pub(super) fn usual_route(program: Program) -> TransferRoute {
    match program {
        Program::Cf | Program::Cw | Program::Mc | Program::Rca | Program::Ihss => {
            TransferRoute::Electronic
        }
        Program::Cp => TransferRoute::Manual,
        _ => TransferRoute::NotTransferable,
    }
}

/// For a case that the caller can already see: the programs named, or else those that are in force.
pub async fn routing(
    db: &Connection,
    case: &Case,
    today: Date,
    wanted: Option<Vec<Program>>,
) -> Result<Routing> {
    let details = CaseDetails::of(db, case).await?;
    let is_in_force = |status| {
        status == AidStatus::Active
            || (case.kind == CaseKind::HomeCare && status == AidStatus::Ineligible)
    };
    let in_force: Vec<_> = programs_of(db, case, today)
        .await?
        .into_iter()
        .filter(|on| is_in_force(on.status))
        .map(|on| on.program)
        .collect();
    let routed = |program: &Program| {
        let route = match usual_route(*program) {
            _ if details.is_disability_pending || !in_force.contains(program) => {
                TransferRoute::NotTransferable
            }
            TransferRoute::Electronic if details.has_domestic_violence => TransferRoute::Manual,
            usual => usual,
        };
        TransferProgram { program: *program, route, outcome: None, reason: None }
    };
    let programs: Vec<_> =
        Document::set(wanted.unwrap_or(in_force.clone())).iter().map(routed).collect();
    let is_manual = |program| {
        programs.iter().any(|it| (it.program, it.route) == (program, TransferRoute::Manual))
    };
    let forms = [
        (is_manual(Program::Cw) || is_manual(Program::Rca), "CW 215"),
        (is_manual(Program::Cf), "CF 215"),
        (is_manual(Program::Mc), "MC 360"),
    ];
    let release = unscoped::<CaseDocument>()
        .filter(document::Column::CaseId.eq(case.id))
        .filter(document::Column::FormNumber.eq("WTW 37"))
        .filter(document::Column::SignedOn.is_not_null());
    Ok(Routing {
        forms: forms
            .into_iter()
            .filter(|(is_needed, _)| *is_needed)
            .map(|(_, form)| form.to_owned())
            .collect(),
        is_abuse_information_released: details.has_domestic_violence
            && release.one(db).await?.is_some(),
        programs,
    })
}
