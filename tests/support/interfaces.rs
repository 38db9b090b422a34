//! An IHSS interface partner.

use super::{Client, Value, World, json, merged};

pub struct InterfacePartner {
    pub user: Client,
    /// As it was recorded. Change it and record it again.
    pub settings: Value,
}

impl World {
    /// It sends and receives every kind.
    pub async fn interface_partner(&self, county: &str, changes: Value) -> InterfacePartner {
        let user = self.staff("interface_partner", county).await;
        let usual = json!({
            "organizationId": self.county(county).await, "name": "Example", "userId": user.query("{ me { id } }").await["id"],
            "sends": ["ELIGIBILITY", "SSN_CHECK", "DEATH", "EXCLUSION"],
            "receives": ["PENDING", "APPROVED", "DENIED", "WITHDRAWN", "CLOSED", "REOPENED"],
        });
        let settings = merged(usual, changes);
        self.admin
            .does("recordInterfacePartner", settings.clone(), "interfacePartner { id }")
            .await;
        InterfacePartner { user, settings }
    }
}
