//! A county's public assistance records, in the order in which they should be loaded.

mod clients;
mod households;
mod sheet;
mod welfare_to_work;
mod work;

use almoner_core::intake::Kind;
use almoner_registry::workers::WorkerImporter;

use crate::facts::*;
use sheet::FactFile;

pub const KINDS: &[Kind] = &[
    Kind::of::<clients::Clients>(),
    Kind::of::<clients::AssistanceCases>(),
    Kind::of::<FactFile<RecordProgramPersonInput>>(),
    Kind::of::<FactFile<RecordHouseholdChildInput>>(),
    Kind::of::<FactFile<RecordAllotmentInput>>(),
    Kind::of::<FactFile<RecordLocalMinimumWageInput>>(),
    Kind::of::<FactFile<RecordWorkRegistrationInput>>(),
    Kind::of::<FactFile<RecordAbawdConditionInput>>(),
    Kind::of::<FactFile<RecordWorkInput>>(),
    Kind::of::<FactFile<RecordWorkHoursInput>>(),
    Kind::of::<FactFile<RecordSelfEmploymentIncomeInput>>(),
    Kind::of::<FactFile<EnterTimeLimitMonthInput>>(),
    Kind::of::<FactFile<RecordWtwStatusInput>>(),
    Kind::of::<FactFile<RecordAppraisalInput>>(),
    Kind::of::<FactFile<RecordSupportiveServiceInput>>(),
    Kind::of::<FactFile<RecordHomeVisitingInput>>(),
    Kind::of::<WorkerImporter>(),
    Kind::of::<FactFile<AssignProgramWorkerInput>>(),
];
