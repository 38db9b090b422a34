//! A case's CalFresh, Disaster CalFresh or CAPI: its applications, roles and status by month.

pub mod applying;
pub mod benefit_program;
pub mod changing;
pub(crate) mod moving;
pub mod standing;

pub use benefit_program::{
    AdministrativeRole, BenefitProgram, BenefitProgramId, ProgramApplication, RoleKind,
};
pub use standing::ProgramStanding;
