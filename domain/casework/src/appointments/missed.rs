//! What follows a missed renewal interview.

use super::*;
use crate::actions::{Action, Trigger};
use crate::cases::{label, programs_of};
use crate::customer_reports::{self, PacketType};
use crate::documents::{Draft, Values};
use crate::policy::MEDI_CAL_PACKET_DAYS;
use crate::prelude::*;

/// CalWORKs has closed because a renewal interview was missed. Medi-Cal on the case is then
/// renewed by mail.
#[derive(Clone, Debug, InputObject)]
pub struct RecordMissedInterviewClosureInput {
    /// The interview.
    pub appointment_id: AppointmentId,
    /// The first day without CalWORKs, which must be on record. Today by default.
    pub closed_on: Option<Date>,
    /// The Medi-Cal packet to send.
    #[graphql(default_with = "PacketType::Magi")]
    pub packet: PacketType,
}

pub(super) async fn follow_up(
    tx: &Tx,
    county: &County,
    case: &Case,
    missed: &Appointment,
) -> Result<Vec<FollowUp>> {
    let ((day, time), mut follow_ups) = (missed.when(county), Vec::new());
    let task = match [Program::Cw, Program::Mc].map(|program| missed.programs.contains(&program)) {
        [true, _] => Some((FollowUp::DiscontinueCw, Action::DiscontinueCw, Program::Cw)),
        [false, true] => Some((FollowUp::McMailIn, Action::McMailIn, Program::Mc)),
        _ => None,
    };
    if let Some((follow_up, action, program)) = task {
        Trigger::new(action, county, missed.id, Some(case))
            .about([program])
            .with("date", &day)
            .fire(tx)
            .await?;
        follow_ups.push(follow_up);
    }
    // 7 CFR 273.14(b)(3)(iii).
    if missed.programs.contains(&Program::Cf) {
        let values = Values::default().with("day", day).with("time", time);
        Draft::automatic(tx.db(), county, ("NOMI", Program::Cf), missed.id, values)
            .await?
            .issue(tx, county, case)
            .await?;
        follow_ups.push(FollowUp::SendNomi);
    }
    Ok(follow_ups)
}

pub async fn record_closure(
    tx: &Tx,
    input: RecordMissedInterviewClosureInput,
) -> Result<Appointment> {
    let (county, case, before) = Appointment::locked(tx, input.appointment_id).await?;
    if !before.follow_ups.contains(&FollowUp::DiscontinueCw) {
        return Err(refuse(
            ErrorCode::InvalidTransition,
            "appointmentId",
            "this is not a missed CalWORKs renewal interview",
        ));
    }
    let closed_on = input.closed_on.unwrap_or(county.today);
    let programs = programs_of(tx.db(), &case, closed_on).await?;
    let is_active =
        |program| programs.iter().any(|on| (on.program, on.status) == (program, AidStatus::Active));
    if is_active(Program::Cw) {
        let message = format!(
            "CalWORKs is active on {closed_on}; record its discontinuance first, with recordProgramPerson"
        );
        return Err(refuse(ErrorCode::InvalidTransition, "closedOn", message));
    }
    if !is_active(Program::Mc) || before.follow_ups.contains(&FollowUp::SendMcPacket) {
        return Ok(before);
    }

    let days = county.policy.get(&MEDI_CAL_PACKET_DAYS, county.today)?.value;
    let report = customer_reports::expect_packet(tx, &county, &case, input.packet, days).await?;
    let values = Values::default().with("days", days.to_string());
    Draft::automatic(tx.db(), &county, ("MC RENEWAL", Program::Mc), report.id, values)
        .await?
        .issue(tx, &county, &case)
        .await?;
    let name = label(&read(tx.db(), before.person_id).await?, county.today);
    Trigger::new(Action::CallCustomer, &county, before.id, Some(&case))
        .about([Program::Mc])
        .with("name", name)
        .fire(tx)
        .await?;
    let mut after = before.clone();
    after.follow_ups.extend([FollowUp::SendMcPacket, FollowUp::CallCustomer]);
    tx.change("recordMissedInterviewClosure", &before, after).await
}
