//! Appointments, documents, notices and consent.

use super::Scene;
use crate::support::{Family, Value, items, json, text, variables};

const LANGUAGES: [&str; 11] = ["AR", "HY", "KM", "ZH", "FA", "HMN", "KO", "LO", "RU", "TL", "VI"];
const IN_EVERY_LANGUAGE: [&str; 5] = ["CW 63", "NOA", "HEADER", "RULES", "HEARING"];
const NOT_IN_FAILURE_WORDING: [&str; 4] = ["AR", "FA", "HMN", "LO"];
const FAILURE_WORDING: [&str; 5] =
    ["MC_FAILURE_ACTION", "PERSON_LIST", "MAGI_REASON", "NON_MAGI_REASON", "MC_CURE"];

impl Scene<'_> {
    pub async fn missed_interview(&self) -> Value {
        let (worker, family) =
            self.world.caseload(&self.office, &self.names("programs"), json!({})).await;
        let interview =
            family.interview(self.world, &worker, "2026-03-10 10:00", "2026-03-10 11:00");
        let booked = worker.user.does("bookAppointment", interview, "appointment { id }").await;
        self.on("2026-03-11").await;
        self.outcome(
            "moveAppointment",
            json!({ "appointmentId": booked["id"], "status": "NO_SHOW" }),
            "appointment { followUps }",
        )
        .await
    }

    pub async fn book_appointment(&self) -> Value {
        self.world.move_to(self.given("now"));
        let (worker, family) = self.world.caseload(&self.office, &["CF"], json!({})).await;
        let book = async |times: &Value| {
            let [from, to] =
                [0, 1].map(|end| format!("{} {}", self.given("day"), text(&times[end])));
            let booked = self
                .outcome(
                    "bookAppointment",
                    family.interview(self.world, &worker, &from, &to),
                    "appointment { status }",
                )
                .await;
            json!(booked["errors"][0].as_str().or(booked["status"].as_str()))
        };
        for existing in items(&self.input["existing"]) {
            assert_eq!(book(existing).await, existing[2]);
        }
        let mut results = Vec::new();
        for attempt in items(&self.input["attempts"]) {
            results.push(book(attempt).await);
        }
        json!({ "results": results })
    }

    pub async fn text_gate(&self) -> Value {
        let (office, input) = (&self.office, self.input);
        let family = self
            .world
            .family(office, &["CF"], json!({ "language": input["writtenLanguage"] }))
            .await;
        let setting = json!({ "countyId": office.county, "action": "TEXT_FROM_WORKER", "isActive": input["actionActive"] });
        office.manager.does("configureAction", setting, "setting { id }").await;
        office.flag(&family, json!({ "hasDomesticViolence": input["domesticViolence"] })).await;
        office
            .opt_in(
                &family,
                &family.person,
                json!({ "isOptedIn": input["optedIn"], "isVerified": input["verified"] }),
            )
            .await;
        let message =
            json!({ "caseId": family.case, "personId": family.person, "text": "Please call." });
        self.outcome("sendText", message, "message { status reason: suppression }").await
    }

    /// Loads the languages that the state has. The English stands in for each translation.
    async fn load_languages(&self) {
        let (county, staff) = (&self.office.county, &self.office.manager);
        let templates = staff
            .query(&format!(
                "{{ templates(countyId: {county}) {{ code: formNumber wordings {{ text }} }} }}"
            ))
            .await;
        let fragments = staff
            .query(&format!("{{ fragments(countyId: {county}) {{ code wordings {{ text }} }} }}"))
            .await;
        let mut file = csv::Writer::from_writer(Vec::new());
        file.write_record(["county", "code", "language", "title", "text"]).unwrap();
        for it in items(&templates).iter().chain(items(&fragments)) {
            let code = text(&it["code"]);
            let has = |language: &&str| {
                IN_EVERY_LANGUAGE.contains(&code)
                    || (FAILURE_WORDING.contains(&code)
                        && !NOT_IN_FAILURE_WORDING.contains(language))
            };
            for language in LANGUAGES.into_iter().filter(has) {
                file.write_record([
                    "Kern",
                    code,
                    language,
                    language,
                    text(&it["wordings"][0]["text"]),
                ])
                .unwrap();
            }
        }
        staff.load("wordings", file.into_inner().unwrap()).await;
    }

    /// Records an unreturned packet and who had which coverage. Gives the notice's input.
    async fn unreturned(
        &self,
        family: &Family,
        month: &str,
        (packet, status): (&str, &str),
        [magi, non_magi]: [Vec<&Value>; 2],
    ) -> Value {
        let report = json!({ "caseId": family.case, "kind": "RENEWAL", "programs": ["MC"], "dueMonth": month, "packet": packet, "status": status });
        self.office.manager.does("recordCustomerReport", report, "customerReport { id }").await;
        let covered = json!({ "caseId": family.case, "month": month, "magiPersonIds": magi, "nonMagiPersonIds": non_magi });
        self.office
            .manager
            .does("recordMediCalDetermination", covered, "determination { id }")
            .await;
        json!({ "caseId": family.case, "benefitMonth": month, "reason": "FAILED_TO_COMPLETE_REDETERMINATION" })
    }

    pub async fn document_language(&self) -> Value {
        const LANGUAGE: &str = "document { language languageFallback }";
        self.load_languages().await;
        let family = self
            .world
            .family(&self.office, &["MC"], json!({ "language": self.input["writtenLanguage"] }))
            .await;
        let mut made = if self.given("template") == "MC failure to respond" {
            let notice = self
                .unreturned(&family, "2026-03", ("MAGI", "SENT"), [vec![&family.person], vec![]])
                .await;
            self.outcome("issueFailureToRespondNotice", notice, LANGUAGE).await
        } else {
            let variables = variables(&[("proof", "Pay stubs"), ("dueDate", "04/01/2026")]);
            let form = json!({ "caseId": family.case, "formNumber": self.input["template"], "program": "MC", "variables": variables });
            self.outcome("generateDocument", form, LANGUAGE).await
        };
        made["language"] = text(&made["language"]).to_lowercase().into();
        made
    }

    pub async fn notice_timeliness(&self) -> Value {
        self.on(self.given("mailedOn")).await;
        let (family, effective_on) =
            (self.world.family(&self.office, &["CF"], json!({})).await, &self.input["effectiveOn"]);
        let query = format!(
            "{{ noticeTimeliness(program: CF, effectiveOn: {effective_on}) {{ lastMailDate earliestEffectiveOn }} }}"
        );
        let mut timeliness = self.office.manager.query(&query).await;
        let notice = json!({ "caseId": family.case, "program": "CF", "action": "DISCONTINUANCE", "effectiveOn": effective_on, "reason": "Income", "regulations": ["MPP 63-409"] });
        timeliness["errors"] =
            self.outcome("issueNotice", notice, "document { id }").await["errors"].take();
        timeliness
    }

    pub async fn failure_to_respond(&self) -> Value {
        let (month, given) = (self.given("benefitMonth"), items(&self.input["people"]));
        self.on(&format!("{month}-01")).await;
        let (family, mut people) =
            (self.world.family(&self.office, &["MC"], json!({})).await, Vec::new());
        for person in given {
            people.push(
                self.world
                    .relative(&self.office, &family, "MC", json!({ "firstName": person["id"] }))
                    .await,
            );
        }
        let those = |field: &str, value: Value| {
            given
                .iter()
                .zip(&people)
                .filter(|(it, _)| it[field] == value)
                .map(|(_, id)| id)
                .collect::<Vec<_>>()
        };
        let coverage = ["MAGI", "NON_MAGI"].map(|prior| those("prior", json!(prior)));
        let mut input = self
            .unreturned(
                &family,
                month,
                (self.given("packet"), self.given("packetStatus")),
                coverage,
            )
            .await;
        if self.given("programStatus") != "DISCONTINUED" {
            input["failingPersonIds"] = json!(those("fails", json!(true)));
        }
        let selection = "document { notice { fragments { code part names } failureToRespond { notice: kind endDate cureBy restoreFrom } } }";
        let mut notice =
            self.outcome("issueFailureToRespondNotice", input, selection).await["notice"].take();
        let named = |fragment: &Value| {
            let names =
                items(&fragment["names"]).iter().map(|name| text(name).split(' ').next().unwrap());
            [text(&fragment["code"])].into_iter().chain(names).collect::<Vec<_>>().join(":")
        };
        let reasons: Value = items(&notice["fragments"])
            .iter()
            .filter(|it| it["part"] == "REASON")
            .map(named)
            .collect();
        notice["failureToRespond"]["fragments"] = reasons;
        notice["failureToRespond"].take()
    }
}
