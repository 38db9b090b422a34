//! One engine for everything that a second person must approve.

pub mod approval;
pub mod delegation;
mod engine;
mod level;
mod service;
mod waiting;

pub use approval::{Approval, ApprovalId, ApprovalStatus, ApprovalSubject};
pub use delegation::{DelegateApprovalsInput, Delegation, EndDelegationInput};
pub use engine::{Request, decide_record, open};
pub use level::{ApprovalLevel, SetApprovalLevelInput, SubjectLevel, set_level};
pub use service::*;
