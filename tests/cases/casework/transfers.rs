//! Transfers from the case's county to Napa.

use std::collections::BTreeMap;

use super::Scene;
use crate::support::{Office, Value, items, json, text};

const DATES: &str = "transfer { id initiateBy day30 sendingEnds receivingStarts dispositionDue claimDocumentsDue completeBy }";

impl Scene<'_> {
    /// Sends a CalWORKs case, and has Napa take it up. Gives Napa's side of things.
    async fn received(
        &self,
        notified_on: &str,
        sent_on: &str,
        received_on: &str,
    ) -> (Scene<'_>, Value) {
        self.on(sent_on).await;
        let napa: Office = self.world.office("Napa").await;
        let family = self.world.family(&self.office, &["CW"], json!({})).await;
        let send =
            json!({ "caseId": family.case, "countyId": napa.county, "notifiedOn": notified_on });
        let sent = self.office.manager.does("sendTransfer", send, DATES).await;
        let napa = Scene { office: napa, ..*self };
        napa.on(received_on).await;
        let transfer = napa
            .office
            .manager
            .does("reviewTransfer", json!({ "transferId": sent["id"] }), DATES)
            .await;
        (napa, transfer)
    }

    async fn approve(&self, transfer: &Value, starts_on: &Value) -> Value {
        let programs = json!([{ "program": "CW", "outcome": "APPROVED", "startsOn": starts_on }]);
        self.outcome(
            "disposeTransfer",
            json!({ "transferId": transfer["id"], "programs": programs }),
            "transfer { status }",
        )
        .await
    }

    pub async fn transfer_dates(&self) -> Value {
        self.received(self.given("notifiedOn"), self.given("sentOn"), self.given("receivedOn"))
            .await
            .1
    }

    pub async fn transfer_route(&self) -> Value {
        assert_ne!(self.input["signedWtw37"], true);
        let family = self.world.family(&self.office, &self.names("programs"), json!({})).await;
        self.office
            .flag(&family, json!({ "hasDomesticViolence": self.input["domesticViolence"] }))
            .await;
        let query = format!(
            "{{ transferRouting(caseId: {}) {{ programs {{ program route }} forms isAbuseInformationReleased }} }}",
            family.case
        );
        let routing = self.office.manager.query(&query).await;
        let routes: BTreeMap<_, _> = items(&routing["programs"])
            .iter()
            .map(|it| (text(&it["program"]), &it["route"]))
            .collect();
        json!({ "routes": routes, "forms": routing["forms"], "abuseInformationReleased": routing["isAbuseInformationReleased"] })
    }

    pub async fn transfer_handover(&self) -> Value {
        let first = format!("{}-01", &self.given("sendingEnds")[..7]);
        let (napa, transfer) = self.received(&first, &first, &first).await;
        for office in [&self.office, &napa.office] {
            let handover =
                json!({ "transferId": transfer["id"], "sendingEnds": self.input["sendingEnds"] });
            office.manager.does("agreeHandover", handover, "transfer { id }").await;
        }
        napa.approve(&transfer, &self.input["receivingStarts"]).await
    }

    pub async fn transfer_move(&self) -> Value {
        assert_eq!((self.given("status"), self.given("move")), ("DISPOSED", "COMPLETE"));
        let (napa, transfer) = self.received("2026-03-09", "2026-03-09", "2026-03-10").await;
        assert_eq!(
            napa.approve(&transfer, &transfer["receivingStarts"]).await["status"],
            "DISPOSED"
        );
        let side = if self.given("by") == "receiving" { &napa } else { self };
        let complete =
            json!({ "transferId": transfer["id"], "confirmation": self.input["confirmation"] });
        let mut outcome = side.outcome("completeTransfer", complete, "transfer { id }").await;
        outcome["status"] =
            side.office.manager.node(&transfer["id"], "Transfer { status }").await["status"].take();
        outcome
    }
}
