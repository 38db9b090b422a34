//! Recipients, providers and their jobs, made through the API so that a test reads as a case history.

use almoner_core::prelude::{Actor, Minutes};
use almoner_homecare::timesheets::{self, ReceivePaperTimesheetInput, TimeEntry, Timesheet};
use async_graphql::MaybeUndefined;

use super::{Client, Office, Value, World, address, json, merged};

pub const SHEET: &str = "timesheet { id number status version gross serviceMinutes claimedMinutes travelMinutes overtimeMinutes dueOn
    findings { code message dates cutMinutes } earnings { kind amount } days { date claimedMinutes payableMinutes } }";

const LONG_AGO: &str = "2024-01-01";

/// A recipient or a provider, who acts through their own account.
#[derive(Clone)]
pub struct Party {
    pub person: Value,
    /// Their case, or their enrollment.
    pub id: Value,
    pub user: Client,
}

#[derive(Clone)]
pub struct Job {
    pub id: Value,
    pub recipient: Party,
    pub provider: Party,
    clerk: Client,
}

impl World {
    pub async fn person(&self, county: &str, details: Value) -> Value {
        let number = self.next_number();
        let usual = json!({
            "organizationId": self.county(county).await, "firstName": "Pat", "lastName": format!("{county} {number}"),
            "birthDate": "1980-01-01", "ssn": format!("123-45-{number:04}"),
        });
        self.admin.does("createPerson", merged(usual, details), "person { id }").await["id"].take()
    }

    async fn party(&self, person: Value, id: Value, role: &str) -> Party {
        let user = self
            .user(
                json!({ "personId": person, "roles": [{ "role": role, "scope": "OWN_RECORDS" }] }),
            )
            .await;
        Party { person, id, user }
    }

    pub async fn recipient(&self, county: &str, monthly_minutes: i64) -> Party {
        let person = self.person(county, json!({})).await;
        let input = json!({ "personId": person, "organizationId": self.county(county).await, "startsOn": LONG_AGO });
        let recipient = self
            .party(
                person,
                self.admin.does("openCase", input, "case { id }").await["id"].take(),
                "recipient",
            )
            .await;
        self.authorize(&recipient, json!({ "monthlyMinutes": monthly_minutes })).await;
        recipient
    }

    pub async fn authorize(&self, recipient: &Party, hours: Value) {
        let usual = json!({ "caseId": recipient.id, "program": "PCSP", "startsOn": LONG_AGO });
        self.admin.does("authorizeHours", merged(usual, hours), "case { id }").await;
    }

    pub async fn provider(&self, county: &str) -> Party {
        let person = self.person(county, json!({})).await;
        let input = json!({ "personId": person, "organizationId": self.county(county).await, "enrolledOn": LONG_AGO, "travelAgreement": true });
        self.party(
            person,
            self.admin.does("enrollProvider", input, "provider { id }").await["id"].take(),
            "provider",
        )
        .await
    }

    pub async fn wage(&self, county: &str, from: &str, wage: &str) {
        let input = json!({ "countyId": self.county(county).await, "startsOn": from, "hourlyWage": wage, "maximumWage": "500" });
        self.admin.does("setWageRate", input, "county { id }").await;
    }

    pub async fn assign(&self, recipient: &Party, provider: &Party, terms: Value) -> Job {
        let usual = json!({ "caseId": recipient.id, "providerId": provider.id, "relationship": "OTHER", "startsOn": LONG_AGO });
        let id = self.admin.does("assignProvider", merged(usual, terms), "assignment { id }").await
            ["id"]
            .take();
        Job {
            id,
            recipient: recipient.clone(),
            provider: provider.clone(),
            clerk: self.admin.clone(),
        }
    }

    /// A new recipient and provider in a county that pays $20 an hour.
    pub async fn job(&self, county: &str, monthly_minutes: i64, terms: Value) -> Job {
        self.wage(county, LONG_AGO, "20.00").await;
        self.assign(
            &self.recipient(county, monthly_minutes).await,
            &self.provider(county).await,
            terms,
        )
        .await
    }

    /// Many live-in providers in Sacramento, each with a bank account and an accepted timesheet
    /// for five hours at $20 in the current period, which must be on its last day.
    pub async fn crowd(&self, count: usize) {
        let file = |header: &str, row: &dyn Fn(usize) -> String| {
            [header.to_owned()]
                .into_iter()
                .chain((1..=count).map(row))
                .collect::<Vec<_>>()
                .join("\n")
        };
        let people = file(
            "county,first_name,last_name,birth_date,ssn,case_number,provider_number,starts_on",
            &|n| {
                format!(
                    "34,R,Crowd,1950-01-01,200-10-{n:04},{n},,{LONG_AGO}\n34,P,Crowd,1980-01-01,200-20-{n:04},,{n},{LONG_AGO}"
                )
            },
        );
        self.wage("Sacramento", LONG_AGO, "20.00").await;
        self.admin.load("people", people).await;
        self.admin
            .load(
                "authorizations",
                file("case_number,program,starts_on,monthly_hours", &|n| {
                    format!("{n},PCSP,{LONG_AGO},100")
                }),
            )
            .await;
        self.admin
            .load(
                "assignments",
                file("case_number,provider_number,relationship,starts_on,live_in", &|n| {
                    format!("{n},{n},other,{LONG_AGO},yes")
                }),
            )
            .await;
        self.admin
            .load(
                "bank-accounts",
                file("provider_number,routing_number,account_number,account_type", &|n| {
                    format!("{n},111122220,7{n},checking")
                }),
            )
            .await;

        let tx = self.system.app.begin(&Actor::system("test")).await.unwrap();
        for sheet in tx.actor().select::<Timesheet>().all(tx.db()).await.unwrap() {
            let days = vec![TimeEntry {
                date: tx.today(),
                service_minutes: MaybeUndefined::Value(Minutes(300)),
                travel_minutes: None,
            }];
            let paper = ReceivePaperTimesheetInput {
                number: sheet.number,
                days,
                stated_total_minutes: None,
                provider_signed: true,
                recipient_signed: true,
                unreadable: false,
                received_on: None,
                idempotency_key: None,
            };
            assert!(timesheets::receive_paper(&tx, paper).await.unwrap().is_accepted());
        }
        tx.commit().await.unwrap();
    }
}

impl Job {
    pub async fn sheet(&self, period: &str) -> Value {
        self.clerk
            .does("openTimesheet", json!({ "assignmentId": self.id, "period": period }), SHEET)
            .await
    }

    /// Clocks in and out as the provider, moving the clock to each.
    pub async fn works(&self, world: &World, from: &str, to: &str) -> Value {
        world.move_to(from);
        let visit = self
            .provider
            .user
            .does("clockIn", json!({ "assignmentId": self.id }), "visit { id }")
            .await;
        world.move_to(to);
        self.provider
            .user
            .does("clockOut", json!({ "visitId": visit["id"] }), "visit { id minutes version }")
            .await
    }

    /// Enters daily totals, if there are any, and signs.
    pub async fn signs(&self, period: &str, days: &[(&str, i64)]) -> Value {
        let id = self.sheet(period).await["id"].take();
        let days: Vec<_> = days
            .iter()
            .map(|(date, minutes)| json!({ "date": date, "serviceMinutes": minutes }))
            .collect();
        self.provider
            .user
            .does("enterTime", json!({ "timesheetId": id, "days": days }), SHEET)
            .await;
        self.provider.user.does("signTimesheet", json!({ "timesheetId": id }), SHEET).await
    }

    pub async fn approve(&self, sheet: &Value) -> Value {
        self.recipient
            .user
            .does("approveTimesheet", json!({ "timesheetId": sheet["id"] }), SHEET)
            .await
    }

    /// Signed by the provider and approved by the recipient.
    pub async fn submits(&self, period: &str, days: &[(&str, i64)]) -> Value {
        self.approve(&self.signs(period, days).await).await
    }

    /// A paper sheet, signed by both unless `written` says otherwise.
    pub async fn on_paper(&self, period: &str, written: Value) -> Value {
        let usual = json!({ "number": self.sheet(period).await["number"], "providerSigned": true, "recipientSigned": true });
        self.clerk.does("receivePaperTimesheet", merged(usual, written), SHEET).await
    }

    /// The county takes a step such as `releaseTimesheet`.
    pub async fn county_does(&self, mutation: &str, sheet: &Value, more: Value) -> Value {
        self.clerk.does(mutation, merged(json!({ "timesheetId": sheet["id"] }), more), SHEET).await
    }
}

const DECISION: &str = "decision { id approval { id } }";

impl World {
    /// Findings with these lines. Each physical function is ranked 3, or laundry 4.
    pub fn needs(lines: Value) -> Value {
        let ranks = [
            ("HOUSEWORK SHOPPING MEALS MOBILITY BATHING DRESSING BOWEL_BLADDER TRANSFER EATING", 3),
            ("LAUNDRY", 4),
            ("RESPIRATION MEMORY ORIENTATION JUDGMENT", 1),
        ];
        let ranks = ranks.into_iter().flat_map(|(names, rank)| {
            names.split(' ').map(move |name| json!({ "function": name, "rank": rank }))
        });
        json!({ "ranks": ranks.collect::<Value>(), "lines": lines })
    }

    /// Findings that come to 3,521 minutes a month, with `more` lines and without those services.
    pub fn moderate_needs(more: &[Value], without: &[&str]) -> Value {
        let usual = [
            ("DOMESTIC", 360),
            ("MEAL_PREP", 420),
            ("MEAL_CLEANUP", 150),
            ("LAUNDRY", 60),
            ("FOOD_SHOPPING", 60),
            ("ERRANDS", 30),
            ("BATHING", 150),
            ("DRESSING", 70),
        ];
        let line = |(service, minutes): (&str, i64)| json!({ "service": service, "needMinutes": minutes, "sharedBy": (service == "MEAL_PREP").then_some(2) });
        let kept = usual.into_iter().filter(|(service, _)| !without.contains(service)).map(line);
        Self::needs(kept.chain(more.iter().cloned()).collect())
    }

    /// Someone who was referred and applied today, and is eligible from a day with no share of cost.
    pub async fn applicant(&self, office: &Office, eligible_from: &str, details: Value) -> Party {
        let number = self.next_number();
        let usual = json!({
            "firstName": "Rosa", "lastName": format!("Recipient {number}"), "birthDate": "1950-05-05",
            "ssn": format!("123-45-{number:04}"), "address": address(&format!("{number} Invented Street"), "95814"),
        });
        let referral = json!({ "organizationId": office.id, "source": "FAMILY", "details": merged(usual, details) });
        let mut case = office
            .manager
            .does("recordReferral", referral, "referral { case { id person { id } } }")
            .await["case"]
            .take();
        office
            .manager
            .does("takeIhssApplication", json!({ "caseId": case["id"] }), "case { id }")
            .await;
        let finding = json!({ "caseId": case["id"], "startsOn": eligible_from, "category": "DISABLED", "hasSsi": true, "hasFederalMediCal": true });
        office.manager.does("recordIhssEligibility", finding, "case { id }").await;
        self.party(case["person"]["id"].take(), case["id"].take(), "recipient").await
    }

    /// Takes a new recipient from referral to approved hours.
    pub async fn admit(&self, office: &Office, starts_on: &str, needs: Value) -> Party {
        let recipient = self.applicant(office, starts_on, json!({})).await;
        self.reassess(office, &recipient, starts_on, needs).await;
        recipient
    }

    /// Visits today, and has the findings approved. Null repeats the last ones. Gives the decision.
    pub async fn reassess(
        &self,
        office: &Office,
        recipient: &Party,
        starts_on: &str,
        needs: Value,
    ) -> Value {
        let draft = json!({ "caseId": recipient.id, "startsOn": starts_on, "needs": needs });
        let draft = office.manager.does("startAssessment", draft, "assessment { id }").await;
        self.approved(office, "submitAssessment", json!({ "assessmentId": draft["id"] })).await
    }

    /// The office's manager asks for a decision, and someone else approves it.
    pub async fn approved(&self, office: &Office, mutation: &str, input: Value) -> Value {
        let decision = office.manager.does(mutation, input, DECISION).await;
        self.admin
            .does(
                "decideApproval",
                json!({ "approvalId": decision["approval"]["id"], "isApproved": true }),
                "approval { id }",
            )
            .await;
        let selection = "CaseDecision { id kind status effectiveOn isAdverse notice { text language notice { action } } }";
        self.admin.node(&decision["id"], selection).await
    }
}
