use almoner_payments::bank_files::positive_pay::{self, Column, WritePositivePayFileInput};
use almoner_payments::bank_files::returns::{self, AchReturn, ReadAchReturnsInput};
use almoner_payments::disbursements::warrants::{
    self, ClearWarrantInput, RecordForgeryClaimInput, ReplaceWarrantInput,
};

use super::prelude::*;
use crate::graphql::warehouse::Download;

object! {
    /// A list of warrants for the bank. It is written once, and every download is the same.
    PositivePayFile: positive_pay::PositivePayFile {
        /// The file itself. Null without `RUN_PAYROLL`.
        async fn download(&self, ctx: &Context<'_>) -> Result<Option<Download>> {
            Download::of(ctx, self.0.export_id).await
        }
    }
}

filter! {
    /// Which positive-pay files to list.
    PositivePayFileFilter {
        /// Written on this day.
        created_on: Date => |day| Column::CreatedOn.eq(day),
    }
}

orders!(PositivePayFileOrder for positive_pay::PositivePayFile {
    /// Latest first.
    Newest => descending(Column::Id),
    /// Earliest first.
    Oldest => ascending(Column::Id),
});

lists! {
    WarrantQuery {
        /// The positive-pay files that lie wholly in your scope.
        positive_pay_files: PositivePayFile, PositivePayFileFilter, PositivePayFileOrder;
    }
}

payloads!(warrant: Disbursement => ClearWarrantPayload, ReplaceWarrantPayload, RecordForgeryClaimPayload);
payloads!(file: PositivePayFile => WritePositivePayFilePayload);
payloads!(returns: Vec<AchReturn> => ReadAchReturnsPayload);

mutations! {
    WarrantMutation {
        /// Records that the bank has paid a warrant.
        clear_warrant(ClearWarrantInput) -> ClearWarrantPayload = warrants::clear;
        /// Voids a warrant that has not been cashed, and gives its replacement.
        replace_warrant(ReplaceWarrantInput) -> ReplaceWarrantPayload = warrants::replace;
        /// Records a claim that a cashed warrant was forged.
        record_forgery_claim(RecordForgeryClaimInput) -> RecordForgeryClaimPayload =
            warrants::record_forgery_claim;
        /// Lists the warrants that the bank has not been told to pay, or to stop.
        write_positive_pay_file(WritePositivePayFileInput) -> WritePositivePayFilePayload =
            positive_pay::write;
    }

    /// Reads the bank's return file: holds each account, and reissues each deposit by warrant.
    async fn read_ach_returns(
        &self,
        ctx: &Context<'_>,
        input: ReadAchReturnsInput,
    ) -> Result<Option<ReadAchReturnsPayload>> {
        settle(perform(ctx, input, returns::read).await.map(Some))
    }
}
