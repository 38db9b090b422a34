//! How money leaves and is accounted for, in any program: bank accounts, warrants and deposits,
//! bank files and the ledger.

pub mod bank_accounts;
pub mod bank_files;
pub mod disbursements;
pub mod ledger;
pub mod policy;

use almoner_core::organizations;
use almoner_core::prelude::*;

/// The organization that the caller pays for. None is the whole state.
pub async fn paying(tx: &Tx, named: Option<OrganizationId>) -> Result<Option<OrganizationId>> {
    let scope = tx.may(Permission::RunPayroll)?;
    let organization = match named {
        Some(id) => Some(organizations::in_scope(tx.db(), scope, id, "organizationId").await?.id),
        None => organizations::root_of(tx.db(), scope.reach()).await?,
    };
    if organization.is_none() && !scope.is_statewide() {
        return Err(refuse(
            ErrorCode::Required,
            "organizationId",
            "you may pay more than one county; name the one to pay",
        ));
    }
    Ok(organization)
}

/// Nobody handles their own pay.
pub fn refuse_own(tx: &Tx, person: PersonId, field: &str) -> Result<()> {
    match tx.actor().is(person) {
        true => Err(refuse(
            ErrorCode::SelfApproval,
            field,
            "this is your own pay; a colleague must handle it",
        )),
        false => Ok(()),
    }
}
