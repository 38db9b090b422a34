//! The list of warrants that tells the bank which to pay.

use almoner_core::exports::{self, Clearance, ExportId, Label};
use almoner_core::organizations;
use almoner_core::prelude::*;
use almoner_registry::people;

use crate::disbursements::{self, Disbursement, DisbursementStatus as Status, PaymentMethod};

pub use Model as PositivePayFile;

id!(PositivePayFileId, "PositivePayFile");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "positive_pay_files")]
#[graphql(name = "PositivePayFileFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: PositivePayFileId,
    #[graphql(skip)]
    pub organization_id: Option<OrganizationId>,
    #[graphql(skip)]
    pub export_id: ExportId,
    /// When it was written.
    pub created_on: Date,
    /// How many warrants it tells the bank to pay.
    pub issued: i32,
    /// Their sum.
    pub total: Cents,
    /// How many it tells the bank to stop paying.
    pub voided: i32,
}

record!(PositivePayFileId);
guarded!(ReadLedger, own: []);

/// The warrants that have been issued, voided or have gone stale since the last file.
#[derive(Clone, Debug, Default, InputObject)]
pub struct WritePositivePayFileInput {
    /// Only this county's. All that you may pay by default.
    pub organization_id: Option<OrganizationId>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

pub async fn write(tx: &Tx, input: WritePositivePayFileInput) -> Result<PositivePayFile> {
    use disbursements::Column;
    let organization_id = crate::paying(tx, input.organization_id).await?;
    let reach = organizations::reach_of(tx.db(), organization_id).await?;
    let is_new =
        Condition::all().add(Column::Status.eq(Status::Issued)).add(Column::IsListed.eq(false));
    let is_stopped = Condition::all()
        .add(Column::Status.is_in([Status::Voided, Status::Stale]))
        .add(Column::IsListed.eq(true));
    let changed = unscoped::<Disbursement>()
        .filter(Column::Method.eq(PaymentMethod::Warrant))
        .filter(Condition::any().add(is_new).add(is_stopped))
        .filter(reach.condition(Column::OrganizationId));
    let mut warrants = changed.order_by_asc(Column::Id).lock_exclusive().all(tx.db()).await?;
    if warrants.is_empty() {
        return Err(refuse(
            ErrorCode::NotReady,
            "",
            "no warrant has been issued or voided since the last file",
        ));
    }
    let names =
        people::names(tx.db(), &warrants.iter().map(|it| it.payee_id).collect::<Vec<_>>()).await?;
    let mut text = "action,warrant_number,issued_on,amount,payee\r\n".to_owned();
    for warrant in &mut warrants {
        warrant.is_listed = warrant.status == Status::Issued;
        let (action, number) = (
            if warrant.is_listed { 'I' } else { 'V' },
            warrant.warrant_number.as_deref().unwrap_or_default(),
        );
        let payee =
            deunicode::deunicode(warrant.made_out_to.as_ref().unwrap_or(&names[&warrant.payee_id]))
                .to_uppercase()
                .replace(|c: char| !c.is_ascii_alphanumeric(), " ");
        text += &format!(
            "{action},{number},{},{},{}\r\n",
            warrant.issued_on,
            warrant.amount,
            payee.trim()
        );
    }
    tx.save_all(&warrants).await?;

    let id = tx.next_id::<PositivePayFile>().await?;
    let label = Label {
        organization_id,
        file_name: format!("positive-pay-{}-{}.csv", tx.today(), id.0),
        media_type: "text/csv; charset=us-ascii",
        clearances: vec![Clearance { permission: Permission::RunPayroll, reach }],
    };
    let issued: Vec<_> = warrants.iter().filter(|it| it.is_listed).map(|it| it.amount).collect();
    let file = PositivePayFile {
        id,
        organization_id,
        export_id: exports::keep_encrypted(tx, label, text.as_bytes()).await?.id,
        created_on: tx.today(),
        issued: issued.len() as i32,
        total: issued.iter().copied().sum(),
        voided: (warrants.len() - issued.len()) as i32,
    };
    Ok(tx.put("writePositivePayFile", None, file).await?.record)
}
