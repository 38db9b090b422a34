//! A transfer's time limits (SB 1339, EAS 40-187), and the day on which benefits change hands.

use super::side::Move;
use super::transfer::Column;
use super::*;
use crate::actions::{Action, ActionEvent, event};
use crate::county::TransferClock;
use crate::policy::TRANSFER_DAYS;

/// Another last day for the sending county. It holds once both counties have given the same one.
#[derive(Clone, Debug, InputObject)]
pub struct AgreeHandoverInput {
    /// A transfer that has been sent.
    pub transfer_id: TransferId,
    /// The last day of a month. For IHSS, which has no date until one is agreed, any day.
    pub sending_ends: Date,
}

pub(super) fn limit(county: &County, key: &str) -> Result<u16> {
    Ok(county.policy.entry(&TRANSFER_DAYS, key, county.today)?.value)
}

impl Transfer {
    pub(super) fn hand_over_after(&mut self, last_day: Date) {
        (self.sending_ends, self.receiving_starts) = (Some(last_day), Some(last_day.plus_days(1)));
    }

    pub(super) fn start_clocks(&mut self, sender: &County) -> Result<()> {
        let sent_on = sender.today;
        self.sent_on = Some(sent_on);
        self.disposition_due = Some(sent_on.plus_days(limit(sender, "DISPOSITION")?.into()));
        if self.is_ihss() {
            return Ok(());
        }
        let from = if sender.settings.transfer_clock == TransferClock::Notified {
            self.notified_on
        } else {
            sent_on
        };
        let day_30 = sender.business_day_from(from.plus_days(limit(sender, "PERIOD")?.into()))?;
        self.day_30 = Some(day_30);
        // Counted from an old notification, it could fall in a month that is already paid.
        self.hand_over_after(day_30.max(sent_on).month().last_day());
        self.claim_documents_due =
            Some(sent_on.plus_days(limit(sender, "CLAIM_DOCUMENTS")?.into()));
        Ok(())
    }
}

pub async fn agree_handover(tx: &Tx, input: AgreeHandoverInput) -> Result<Transfer> {
    let mut step =
        Move::named(tx, input.transfer_id, &TransferStatus::OPEN[1..], "given a handover date")
            .await?;
    let (day, side) = (input.sending_ends, step.side(&TransferSide::BOTH)?);
    if Some(day) < step.transfer.sent_on
        || (!step.transfer.is_ihss() && day != day.month().last_day())
    {
        let message =
            "give a day since the transfer was sent; but for IHSS, it is the last of a month";
        return Err(refuse(ErrorCode::InvalidInput, "sendingEnds", message));
    }
    let is_agreed = step.acts_for(side.other())
        || (step.transfer.proposed_end, step.transfer.proposed_by)
            == (Some(day), Some(side.other()));
    (step.transfer.proposed_end, step.transfer.proposed_by) =
        if is_agreed { (None, None) } else { (Some(day), Some(side)) };
    if is_agreed {
        step.transfer.hand_over_after(day);
    }
    step.finish(
        "agreeHandover",
        format!(
            "Handover after {} {}",
            us_date(day),
            if is_agreed { "agreed" } else { "proposed" }
        ),
    )
    .await
}

/// Tells a sending county, once, of each transfer that has not been decided in time.
pub(crate) async fn flag_overdue(tx: &Tx, county: &County, as_of: Date) -> Result<()> {
    take_turn(tx).await?;
    let overdue = unscoped::<Transfer>()
        .filter(Column::SendingCountyId.eq(county.id))
        .filter(Column::Status.is_in([TransferStatus::Sent, TransferStatus::InReview]))
        .filter(Column::DispositionDue.lte(as_of));
    for transfer in overdue.order_by_asc(Column::Id).all(tx.db()).await? {
        let told =
            unscoped::<ActionEvent>().filter(event::Column::Source.eq(transfer.id.reference()));
        if told
            .filter(event::Column::Action.eq(Action::IctDispositionOverdue))
            .one(tx.db())
            .await?
            .is_none()
        {
            Move::on(tx, transfer)
                .await?
                .trigger(TransferSide::Sending, Action::IctDispositionOverdue)
                .fire(tx)
                .await?;
        }
    }
    Ok(())
}
