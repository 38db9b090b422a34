use almoner_core::intake::{Cell, Field, Importer, Row, Verdict};
use almoner_core::organizations::Counties;

use crate::documents::{Language, RecordWordingInput, record_wording};
use crate::prelude::*;

pub struct WordingImporter;

pub struct WordingRow {
    county: Option<String>,
    wording: RecordWordingInput,
}

#[async_trait::async_trait]
impl Importer for WordingImporter {
    const KIND: &str = "wordings";
    const ABOUT: &str = "Translations and a county's own wording: one row for each language of a template or fragment.";
    const PERMISSION: Permission = Permission::ConfigureCasework;
    const FIELDS: &[Field] = &[
        Field::required("county", "Name or code, or ALL for statewide wording."),
        Field::required("code", "A template's form number, or a fragment's code."),
        Field::optional("revision", "A template's revision. The one in use by default."),
        Field::required("language", "Its tag or English name, like vi or Vietnamese."),
        Field::optional("title", "A template's title in that language, or an email's subject."),
        Field::required("text", "What it says, with a line for each paragraph."),
    ];
    type Input = WordingRow;

    fn read(row: &mut Row<'_>) -> Option<WordingRow> {
        let (county, code) = (row.get::<String>("county"), row.get("code"));
        let (revision, title) = (row.get("revision"), row.get("title"));
        let (language, text) = (row.get("language"), row.read("text", Cell::paragraphs));
        let wording = RecordWordingInput {
            county_id: None,
            code: code?,
            revision,
            language: language?,
            title,
            text: text?,
        };
        Some(WordingRow {
            county: Some(county?).filter(|county| !county.eq_ignore_ascii_case("all")),
            wording,
        })
    }

    fn subject(WordingRow { county, wording }: &WordingRow) -> Option<(String, Days)> {
        Some((
            format!("{county:?} {} {:?} {}", wording.code, wording.revision, wording.language)
                .to_uppercase(),
            Days::UNDATED,
        ))
    }

    fn is_dependent(row: &WordingRow) -> bool {
        row.wording.language != Language::En
    }

    async fn load(tx: &Tx, rows: Vec<WordingRow>) -> Result<Vec<Verdict>> {
        let (counties, mut verdicts) = (Counties::load(tx.db()).await?, Vec::new());
        for row in rows {
            verdicts.push(load_row(tx, &counties, row).await);
        }
        Ok(verdicts)
    }
}

async fn load_row(tx: &Tx, counties: &Counties, row: WordingRow) -> Verdict {
    let county_id =
        row.county.map(|county| counties.find(&county, "county").map(Record::id)).transpose()?;
    let permitted = county_id
        .map_or(tx.actor().may_statewide(Permission::ConfigureCasework).is_ok(), |id| {
            tx.actor().scope(Permission::ConfigureCasework).covers(id)
        });
    if !permitted {
        return Err(not_found("county", "county"));
    }
    Ok(record_wording(tx, RecordWordingInput { county_id, ..row.wording }).await?.outcome)
}
