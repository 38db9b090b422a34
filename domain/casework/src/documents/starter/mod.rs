//! The wording that ships with the product, in English and Spanish. It is ours, and no state form's.

use super::*;
use crate::notices::NoticeAction;
use crate::prelude::*;

const REVISION: &str = "STARTER";
const TEXTS: [(Language, &str); 2] =
    [(Language::En, include_str!("en.txt")), (Language::Es, include_str!("es.txt"))];

/// In each file, `== CODE | Title` starts an entry.
fn wordings(code: &str) -> Document<Vec<Wording>> {
    let entry = |(language, file): (Language, &str)| {
        file.split("== ").find_map(|entry| {
            let (head, text) = entry.split_once('\n')?;
            let (named, title) = head
                .split_once(" | ")
                .map_or((head, None), |(named, title)| (named, Some(title.to_owned())));
            (named == code).then(|| Wording {
                language,
                title,
                text: text.trim().to_owned(),
                is_starter: true,
            })
        })
    };
    Document(TEXTS.into_iter().filter_map(entry).collect())
}

fn templates() -> Vec<Template> {
    use Program::{Cf, Cw, Mc};
    use TemplateCategory::{Form, Notice, Packet};
    let template = |form_number: &str, category, programs: &[Program], is_signed: bool| {
        let wordings = wordings(form_number);
        let mut outputs = Output::all();
        outputs.retain(|output| {
            category != Notice || !matches!(output, Output::Blank | Output::PrintWithoutSaving)
        });
        Template {
            id: TemplateId::default(),
            organization_id: None,
            form_number: form_number.to_owned(),
            revision: REVISION.to_owned(),
            title: wordings.first().and_then(|english| english.title.clone()).unwrap_or_default(),
            category,
            programs: Document::set(programs.to_vec()),
            county_ids: Document::default(),
            options: Document(TemplateOptions {
                outputs,
                has_hearing_page: category == Notice,
                post_to_portal: !["CW 215", "CF 215", "MC 360", "WTW 37"].contains(&form_number),
                e_sign: is_signed,
                check_to_sign: is_signed,
                has_return_envelope: category == Packet,
                has_barcode: false,
                imaging_name: None,
                imaging_type: None,
            }),
            wordings,
        }
    };
    vec![
        template("CW 63", Form, &[Cw, Cf, Mc], false),
        template("GEN 202", Form, &[], true),
        template("CSF 166", Notice, &[], false),
        template("NOA", Notice, &[], false),
        template("APPOINTMENT", Form, &[], false),
        template("NOMI", Form, &[Cf], false),
        template("MC RENEWAL", Packet, &[Mc], true),
        template("CW 215", Form, &[Cw, Program::Rca], false),
        template("CF 215", Form, &[Cf], false),
        template("MC 360", Form, &[Mc], false),
        template("WTW 37", Form, &[Cw, Cf, Mc], true),
        template("SOC 2257", Form, &[Program::Ihss], false),
        template("SOC 2271", Form, &[Program::Ihss], false),
        template("SOC 2271A", Form, &[Program::Ihss], false),
        template("IHSS OVERPAYMENT", Notice, &[Program::Ihss], false),
        template("IHSS UNDERPAYMENT", Notice, &[Program::Ihss], false),
    ]
}

pub(super) fn fragments() -> Vec<Fragment> {
    use FragmentPart::{Action, Message, Outreach, Page, Reason};
    let plain = |code: &str, part| Fragment {
        id: FragmentId::default(),
        organization_id: None,
        code: code.to_owned(),
        part,
        programs: Document::default(),
        action: None,
        level: FragmentLevel::Program,
        is_repeatable: false,
        condition: None,
        regulations: Document::default(),
        footer: None,
        starts_on: Date(chrono::NaiveDate::default()),
        ends_on: None,
        wordings: wordings(code),
    };
    let medi_cal = |code: &str, part| Fragment {
        programs: Document(vec![Program::Mc]),
        action: Some(NoticeAction::Discontinuance),
        ..plain(code, part)
    };
    let failure = |code: &str, footer: &str| Fragment {
        regulations: Document(
            ["22 CCR 50175", "22 CCR 50189", "WIC 14005.37(i)"].map(String::from).to_vec(),
        ),
        footer: Some(footer.to_owned()),
        ..medi_cal(code, Reason)
    };
    let mut all = vec![
        medi_cal("MC_FAILURE_ACTION", Action),
        Fragment {
            level: FragmentLevel::Person,
            is_repeatable: true,
            ..plain("PERSON_LIST", Reason)
        },
        failure("MAGI_REASON", "MC-MAGI-T (11/2015)"),
        failure("NON_MAGI_REASON", "MC 239"),
        medi_cal("MC_CURE", Message),
    ];
    let ihss = |code: &str, part| Fragment {
        programs: Document(vec![Program::Ihss]),
        ..plain(code, part)
    };
    all.push(Fragment {
        regulations: Document(["WIC 12300", "WIC 12301.1"].map(String::from).to_vec()),
        ..ihss("IHSS_REASON", Reason)
    });
    all.extend(["IHSS_LEAVE", "IHSS_NO_CHANGE", "IHSS_WITHDRAWN"].map(|code| ihss(code, Action)));
    all.extend(["IHSS_HOURS", "IHSS_SERVICES"].map(|code| ihss(code, Message)));
    all.push(Fragment { is_repeatable: true, ..plain("AID_REASON", Reason) });
    all.extend(["AID_CORRECTED", "AID_OWED"].map(|code| plain(code, Action)));
    all.extend(
        ["AID_AMOUNT", "CALFRESH_BUDGET", "DISASTER_BUDGET", "CAPI_BUDGET"]
            .map(|code| plain(code, Message)),
    );
    let footed = [
        ("DISASTER_FORM", "CF 390"),
        ("CAPI_APPROVAL", "NA-693A"),
        ("CAPI_COUPLE_CHANGE", "NA-692C"),
    ];
    all.extend(
        footed
            .map(|(code, form)| Fragment { footer: Some(form.to_owned()), ..plain(code, Message) }),
    );
    let actions = <NoticeAction as strum::VariantArray>::VARIANTS.iter();
    all.extend(actions.map(|action| Fragment {
        action: Some(*action),
        ..plain(&format!("ACTION_{action}"), Action)
    }));
    all.extend(["HEADER", "RULES", "HEARING", "STARTER_NOTE"].map(|code| plain(code, Page)));
    let outreach = [
        "TEXT_OPT_IN",
        "TEXT_OPTED_IN",
        "TEXT_FROM_WORKER",
        "TEXT_SIGNATURE_REQUEST",
        "TEXT_SIGNATURE_REMINDER",
        "TEXT_SIGNATURE_ACCEPTED",
        "TEXT_SIGNATURE_EXPIRED",
        "TEXT_SIGNATURE_NO_LONGER_NEEDED",
        "TEXT_SIGNATURE_ALREADY_RECEIVED",
        "TEXT_SIGNATURE_INVALID",
        "EMAIL_DOCUMENT_POSTED",
    ];
    all.extend(outreach.map(|code| plain(code, Outreach)));
    all
}

/// Adds whichever of it the installation lacks.
pub async fn install(tx: &Tx) -> Result<()> {
    let known = Template::revisions(tx.db(), None, None).await?;
    for template in templates()
        .into_iter()
        .filter(|new| !known.iter().any(|old| old.form_number == new.form_number))
    {
        tx.insert(&Template { id: tx.next_id::<Template>().await?, ..template }).await?;
    }
    let known = Fragment::versions(tx.db(), None, None).await?;
    for fragment in
        fragments().into_iter().filter(|new| !known.iter().any(|old| old.code == new.code))
    {
        tx.insert(&Fragment { id: tx.next_id::<Fragment>().await?, ..fragment }).await?;
    }
    Ok(())
}
