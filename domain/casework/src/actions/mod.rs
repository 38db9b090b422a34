//! Automated actions: what an event does in a county, which the county decides.

pub mod alert;
mod assignment;
mod catalogue;
pub mod event;
mod firing;
pub mod setting;
mod starter;

pub use alert::{MedsAlert, RecordMedsAlertInput};
pub use assignment::{AssignmentMethod, LookBack};
pub use catalogue::{Action, AutomatedAction, automated_actions};
pub use event::{ActionEvent, ActionOutcome};
pub use firing::Trigger;
pub use setting::{ActionSetting, ConfigureActionInput};
pub use starter::{ApplyStarterConfigurationInput, apply_starter};
