use sha2::{Digest, Sha256};

use super::*;

const MADE: &str = "document { id status failure text sha256 language languageFallback englishText files { name } }";

fn page(bytes: Vec<u8>) -> String {
    String::from_utf8(bytes).unwrap()
}

#[tokio::test]
async fn a_document_is_frozen_when_it_is_made() {
    let (world, office, worker, family) = desk(&["CF"], json!({ "language": "Spanish" })).await;
    let document = worker.user.does("generateDocument", family.form(), MADE).await;
    let (spanish, english) = (text(&document["text"]), text(&document["englishText"]));
    assert_eq!(
        (&document["language"], &document["languageFallback"]),
        (&json!("ES"), &json!(false))
    );
    assert_eq!(document["sha256"], hex::encode(Sha256::digest(spanish)));
    for fact in [
        "Kern County",
        "Ana Ejemplo",
        "12 Invented Street",
        "Sample Grocery",
        "Wren Worker",
        "(916) 555-0111",
        &family.number,
    ] {
        assert!(spanish.contains(fact) && english.contains(fact), "{fact}");
    }
    assert!(english.contains("It is not the state's form.") && !spanish.contains("Employer"));
    assert_eq!(
        each(&document["files"], "name"),
        json!(["document.html", "document.pdf", "english.html", "english.pdf"])
    );

    let (html, pdf) = (
        file_of(&worker.user, &document, "document.html").await,
        file_of(&worker.user, &document, "document.pdf").await,
    );
    assert!(pdf.starts_with(b"%PDF-") && page(html.clone()).contains("<html lang=\"es\""));

    world.move_to("2026-04-01 09:00");
    office
        .manager
        .does(
            "updatePerson",
            json!({ "personId": family.person, "lastName": "Married" }),
            "person { id }",
        )
        .await;
    assert_eq!(file_of(&worker.user, &document, "document.html").await, html);
    assert_eq!(file_of(&worker.user, &document, "document.pdf").await, pdf);

    let url = format!("/documents/{}/document.pdf", text(&document["id"]));
    assert_eq!(world.anonymous.get(&url).await.status(), 401);
    assert_eq!(world.staff("nurse", "Kern").await.get(&url).await.status(), 403);
    assert_eq!(world.staff("manager", "Napa").await.get(&url).await.status(), 404);
    assert_eq!(each(&world.audit("readDocument").await, "actor"), json!(vec![&worker.username; 4]));
}

#[tokio::test]
async fn a_name_or_a_value_with_markup_stays_text() {
    let (world, _, worker, family) = desk(&["CF"], json!({})).await;
    give_awkward_name(&world, &family).await;
    let notice = json!({ "caseId": family.case, "program": "CF", "action": "DENIAL", "effectiveOn": "2026-03-09", "reason": "# <script>alert(1)</script> {caseNumber}", "regulations": ["MPP 63-409"] });
    let document = worker.user.does("issueNotice", notice, MADE).await;
    assert!(
        text(&document["text"])
            .contains("\n<b>\"Al\" & {county} Bcc: x@example.org Ejemplo\n12 Invented Street\n"),
        "{document}"
    );

    let html = page(file_of(&worker.user, &document, "document.html").await);
    assert!(
        html.contains("<p>&lt;b&gt;&quot;Al&quot; &amp; {county} Bcc: x@example.org Ejemplo</p>")
    );
    assert!(html.contains("<p># &lt;script&gt;alert(1)&lt;/script&gt; {caseNumber}</p>"));
    assert!(!html.contains("<b>") && !html.contains("<script"));
}

#[tokio::test]
async fn one_failure_raises_a_task_and_does_not_stop_a_batch() {
    let (world, office, worker, fine) = desk(&["CF"], json!({})).await;
    let (carrier, homeless) = world.caseload(&office, &["CF"], json!({ "address": {} })).await;
    let headless = world.family(&office, &["CF"], json!({})).await;
    office.flag(&headless, json!({ "primaryApplicantId": null })).await;

    let batch = json!({ "caseIds": [fine.case, homeless.case, headless.case], "formNumber": "GEN 202", "program": "CF", "variables": fine.form()["variables"] });
    let made = worker.user.does("generateDocuments", batch, "documents { status failure }").await;
    assert_eq!(each(&made, "status"), json!(["GENERATED", "FAILED", "FAILED"]));
    assert_eq!(each(&made, "failure"), json!([null, "NO_MAILING_ADDRESS", "NO_PRIMARY_APPLICANT"]));
    assert_eq!(
        work_list(&office, "").await,
        [format!("Failed document, {}, 2026-03-12, ASSIGNED", carrier.number)]
    );

    let lodger = world.relative(&office, &fine, "CF", json!({ "address": {} })).await;
    for (is_protected, failure) in [(false, Value::Null), (true, json!("NO_MAILING_ADDRESS"))] {
        office.flag(&fine, json!({ "hasDomesticViolence": is_protected })).await;
        let theirs = merged(fine.form(), json!({ "personId": lodger }));
        assert_eq!(worker.user.does("generateDocument", theirs, MADE).await["failure"], failure);
    }

    for (changes, codes) in [
        (json!({ "formNumber": "XX 1" }), &["TEMPLATE_NOT_AVAILABLE"][..]),
        (json!({ "formNumber": "CW 63", "program": "GA" }), &["PROGRAM_NOT_ALLOWED"]),
        (json!({ "variables": [] }), &["MISSING_VARIABLE", "MISSING_VARIABLE"]),
    ] {
        assert_eq!(
            worker.user.refused("generateDocument", merged(fine.form(), changes)).await,
            codes
        );
    }
}

#[tokio::test]
async fn with_no_worker_the_header_has_the_countys_contact_of_that_day() {
    let world = World::at(MONDAY).await;
    let (office, _napa) = (world.office("Kern").await, world.office("Napa").await);
    let family = world.family(&office, &["CF"], json!({})).await;
    let contact = |changes: Value| {
        merged(
            json!({ "countyId": office.county, "kind": "DEFAULT", "phone": "6615550100", "address": address("2 New Plaza", "93301") }),
            changes,
        )
    };
    let moved = contact(json!({ "startsOn": "2026-03-11", "phone": "6615550122" }));
    assert_eq!(office.manager.refused("recordCountyContact", moved.clone()).await, ["CONFLICT"]);
    for row in [contact(json!({ "startsOn": "2020-01-01", "endsOn": "2026-03-09" })), moved] {
        office.manager.does("recordCountyContact", row, "settings { helpPhone }").await;
    }

    let mut made = Vec::new();
    for day in ["09", "10", "11"] {
        world.move_to(&format!("2026-03-{day} 09:00"));
        made.push(office.manager.does("generateDocument", family.form(), MADE).await);
    }
    assert!(text(&made[0]["text"]).contains("Phone: (661) 555-0100"));
    assert_eq!(made[1]["failure"], "NO_DEFAULT_CONTACT");
    assert!(text(&made[2]["text"]).contains("Phone: (661) 555-0122"));
}

#[tokio::test]
async fn a_document_is_printed_reprinted_replaced_or_cancelled() {
    const PRINTED: &str = "document { status firstCentralPrintOn lastCentralPrintOn }";
    let (world, _, worker, family) = desk(&["CF"], json!({})).await;
    let make = async |changes: Value| json!({ "documentId": worker.user.does("generateDocument", merged(family.form(), changes), "document { id }").await["id"] });
    let document = make(json!({})).await;
    assert_eq!(
        worker.user.refused("recordCentralPrint", document.clone()).await,
        ["INVALID_TRANSITION"]
    );
    for day in ["2026-03-10", "2026-03-17"] {
        let central = merged(document.clone(), json!({ "isCentral": true }));
        assert_eq!(
            worker.user.does("printDocument", central, PRINTED).await["status"],
            "QUEUED_CENTRAL"
        );
        world.move_to(&format!("{day} 09:00"));
        let printed = worker.user.does("recordCentralPrint", document.clone(), PRINTED).await;
        assert_eq!(
            printed,
            json!({ "status": "PRINTED_CENTRALLY", "firstCentralPrintOn": "2026-03-10", "lastCentralPrintOn": day })
        );
    }
    assert_eq!(
        worker.user.refused("cancelDocument", document.clone()).await,
        ["INVALID_TRANSITION"]
    );

    let other_form = json!({ "formNumber": "CW 63", "variables": variables(&[("proof", "Rent"), ("dueDate", "Friday")]), "replacesId": document["documentId"] });
    assert_eq!(
        worker.user.refused("generateDocument", merged(family.form(), other_form)).await,
        ["INVALID_INPUT"]
    );
    let second = make(json!({ "replacesId": document["documentId"] })).await;
    assert_eq!(
        worker.user.column("documents", "", "variation").await,
        json!(["ORIGINAL", "FINAL"])
    );
    assert_eq!(
        worker.user.does("cancelDocument", second.clone(), PRINTED).await["status"],
        "CANCELLED"
    );
    for gone in [document, second] {
        assert_eq!(worker.user.refused("printDocument", gone).await, ["INVALID_TRANSITION"]);
    }
}

#[tokio::test]
async fn a_county_loads_its_own_form_and_language_and_a_used_revision_stays() {
    let (world, office, worker, family) = desk(&["CF"], json!({ "language": "Arabic" })).await;
    let template = |revision: &str, wording: &str| json!({ "countyId": office.county, "formNumber": "KERN 1", "revision": revision, "title": "Lobby hours", "options": { "outputs": ["PRINT_LOCALLY"] }, "wordings": [{ "language": "EN", "text": wording }] });
    office
        .manager
        .does("recordTemplate", template("01/26", "We open at {hour}."), "template { id }")
        .await;
    let form = json!({ "caseId": family.case, "formNumber": "kern 1", "program": "CF", "variables": variables(&[("hour", "8")]) });
    let language = async || {
        let document = worker.user.does("generateDocument", form.clone(), MADE).await;
        (json!([document["language"], document["languageFallback"]]), document)
    };
    let (first, document) = language().await;
    assert_eq!(first, json!(["EN", true]));
    let central = json!({ "documentId": document["id"], "isCentral": true });
    assert_eq!(worker.user.refused("printDocument", central).await, ["OUTPUT_NOT_ALLOWED"]);
    assert_eq!(
        office.manager.refused("recordTemplate", template("01/26", "We shut at {hour}.")).await,
        ["TEMPLATE_IN_USE"]
    );

    // The form has Arabic but its header does not, and languages are never mixed.
    let arabic = |code: &str, wording: &str| json!({ "countyId": office.county, "code": code, "language": "AR", "title": "ساعات العمل", "text": wording });
    assert_eq!(
        office.manager.refused("recordWording", arabic("KERN 1", "نفتح الساعة {time}")).await,
        ["INVALID_INPUT"]
    );
    office
        .manager
        .does("recordWording", arabic("KERN 1", "نفتح الساعة {hour}"), "record { id }")
        .await;
    assert_eq!(language().await.0, json!(["EN", true]));
    let missing = office
        .manager
        .query(&format!("{{ missingWording(countyId: {}, language: AR) }}", office.county))
        .await;
    assert!(
        items(&missing).contains(&json!("HEADER")) && !items(&missing).contains(&json!("KERN 1"))
    );

    office
        .manager
        .does("recordWording", arabic("HEADER", "رقم الحالة: {caseNumber}"), "record { id }")
        .await;
    let (last, document) = language().await;
    assert_eq!(last, json!(["AR", false]));
    assert!(
        text(&document["text"]).contains("الساعة \u{200e}8\u{200e}"),
        "a value keeps its own direction"
    );
    assert!(
        page(file_of(&worker.user, &document, "document.html").await)
            .contains("<html lang=\"ar\" dir=\"rtl\">")
    );

    let napa = world.office("Napa").await;
    let theirs = merged(
        form.clone(),
        json!({ "caseId": world.family(&napa, &["CF"], json!({})).await.case }),
    );
    assert_eq!(napa.manager.refused("generateDocument", theirs).await, ["TEMPLATE_NOT_AVAILABLE"]);
}

#[tokio::test]
async fn a_preview_and_a_blank_form_save_nothing() {
    let (_world, office, worker, family) = desk(&["CF"], json!({})).await;
    let query = "query($input: GenerateDocumentInput!) { previewDocument(input: $input) { text } }";
    let preview = worker.user.send(query, json!({ "input": family.form() })).await;
    assert!(text(&preview["data"]["previewDocument"]["text"]).contains("I, Ana Ejemplo, allow"));
    let blank = worker
        .user
        .query(&format!(
            "{{ blankForm(countyId: {}, formNumber: \"GEN 202\") {{ text }} }}",
            office.county
        ))
        .await;
    assert!(text(&blank["text"]).contains("Employer: ____"));
    assert_eq!(worker.user.column("documents", "", "id").await, json!([]));
}
