//! HHAeXchange's visit import file, as its Visit Import Guide v5 (April 2024) lays it out, and the
//! older layout that vendors still write.

mod applying;
mod checks;
mod columns;
mod file;
mod folders;
mod import;
mod inbox;
mod profile;
pub(crate) mod response;
mod row;
pub(crate) mod writing;

pub use folders::HhaFolders;
pub(crate) use folders::{Tree, place, root};
pub use import::KIND;
pub(crate) use inbox::Watch;
pub use profile::{HhaPayer, HhaSettings};
