use almoner_core::prelude::*;

use super::{Fits, Profile};
use crate::billing::UnitType;
use crate::visits::Service;

pub use Model as BillCode;

id!(BillCodeId, "BillCode");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "bill_codes")]
#[graphql(name = "BillCodeFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: BillCodeId,
    /// The HCPCS procedure code.
    pub hcpcs: String,
    /// Its modifiers in order, joined by colons. Empty if it has none.
    pub modifiers: String,
    /// The state's service group, in long-term care.
    pub service_group: Option<String>,
    /// The state's service code, in long-term care.
    pub service_code: Option<String>,
    /// What one unit is.
    pub unit: UnitType,
    /// Whether a claim's units must equal its visits'.
    pub matches_units: bool,
    /// A short description.
    pub description: String,
}

record!(BillCodeId);

impl Guarded for BillCode {
    const READ: Permission = Permission::ReadEvvProfiles;

    fn within(_: &Scope) -> Condition {
        Condition::all()
    }

    fn parties(&self) -> Parties {
        Parties::default()
    }
}

/// Modifiers compare without regard to order.
pub fn in_order(modifiers: &str) -> String {
    let mut each: Vec<_> = modifiers.split(':').filter(|modifier| !modifier.is_empty()).collect();
    each.sort_unstable();
    each.join(":")
}

/// Modifiers as people type them.
pub fn typed(modifiers: &str) -> String {
    in_order(&modifiers.to_uppercase().replace([' ', ',', ';'], ":"))
}

/// One to four codes of two letters or digits.
pub(crate) fn are_modifiers(text: &str) -> bool {
    let is_code =
        |code: &str| code.len() == 2 && code.bytes().all(|byte| byte.is_ascii_alphanumeric());
    text.split(':').count() <= 4 && text.split(':').all(is_code)
}

impl BillCode {
    /// Whether it has this HCPCS and these modifiers.
    pub fn bills(&self, service: &Service) -> bool {
        service.procedure_code.as_ref() == Some(&self.hcpcs)
            && in_order(&service.modifiers.join(":")) == self.modifiers
    }

    pub fn has_state_codes(&self, group: Option<&str>, code: Option<&str>) -> bool {
        (self.service_group.as_deref(), self.service_code.as_deref()) == (group, code)
    }

    /// The same visit's service, under this code.
    pub fn applied_to(&self, service: &Service) -> Service {
        Service {
            procedure_code: Some(self.hcpcs.clone()),
            modifiers: self.modifiers.split_terminator(':').map(String::from).collect(),
            service_group: self.service_group.clone(),
            service_code: self.service_code.clone(),
            ..service.clone()
        }
    }
}

/// Of those with a service's HCPCS and modifiers, the one with its state codes, or else the first.
pub fn find<'a>(codes: &'a [BillCode], service: &Service) -> Option<&'a BillCode> {
    let (group, code) = (service.service_group.as_deref(), service.service_code.as_deref());
    codes
        .iter()
        .filter(|known| known.bills(service))
        .min_by_key(|known| (!known.has_state_codes(group, code), known.id))
}

/// A row of the state's bill-code table. Giving the four codes of one corrects it.
#[derive(Clone, Debug, InputObject)]
pub struct RecordBillCodeInput {
    /// The HCPCS procedure code.
    pub hcpcs: String,
    /// Up to four modifiers, like `U3:UC`.
    #[graphql(default)]
    pub modifiers: String,
    /// The state's service group, in long-term care.
    pub service_group: Option<String>,
    /// The state's service code, in long-term care.
    pub service_code: Option<String>,
    /// What one unit is.
    pub unit: UnitType,
    /// Whether a claim's units must equal its visits'.
    #[graphql(default = true)]
    pub matches_units: bool,
    /// A short description.
    pub description: String,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

#[async_trait::async_trait]
impl Profile for RecordBillCodeInput {
    type Record = BillCode;

    async fn save(self, tx: &Tx) -> Result<Saved<BillCode>> {
        tx.actor().may_statewide(Permission::ManageEvvReference)?;
        let mut problems = Problems::default();
        let mut code = BillCode {
            id: Default::default(),
            hcpcs: problems.up_to("hcpcs", &self.hcpcs, 30).to_uppercase(),
            modifiers: typed(&self.modifiers),
            service_group: problems
                .maybe("serviceGroup", &self.service_group, 3)
                .map(|text| text.to_uppercase()),
            service_code: problems
                .maybe("serviceCode", &self.service_code, 50)
                .map(|text| text.to_uppercase()),
            unit: self.unit,
            matches_units: self.matches_units,
            description: problems.text("description", &self.description),
        };
        if !code.modifiers.is_empty() && !are_modifiers(&code.modifiers) {
            problems.invalid("modifiers", "give up to four codes of two characters, like U3:UC");
        }
        let codes = [
            ("hcpcs", Some(&code.hcpcs)),
            ("serviceGroup", code.service_group.as_ref()),
            ("serviceCode", code.service_code.as_ref()),
        ];
        for (field, _) in codes.iter().filter(|(_, text)| text.is_some_and(|text| !text.is_ascii()))
        {
            problems.invalid(field, "use plain letters and digits");
        }
        if code.service_group.is_some() != code.service_code.is_some() {
            problems.add(
                ErrorCode::Required,
                "serviceCode",
                "give a service group and code together, or neither",
            );
        }
        problems.finish()?;
        let alike = unscoped::<BillCode>()
            .filter(Column::Hcpcs.eq(&code.hcpcs))
            .filter(Column::Modifiers.eq(&code.modifiers));
        let alike = alike.all(tx.db()).await?;
        let known = alike.iter().find(|known| {
            known.has_state_codes(code.service_group.as_deref(), code.service_code.as_deref())
        });
        code.id = match known {
            Some(known) => known.id,
            None => tx.next_id::<BillCode>().await?,
        };
        tx.put("recordBillCode", known, code).await
    }
}
