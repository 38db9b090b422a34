//! Putting a template, its fragments and a case's facts together.

use std::collections::BTreeSet;

use super::sheet::Sheet;
use super::*;
use crate::cases::{Carriers, CaseDetails, member};
use crate::county::ContactKind;
use crate::prelude::*;

/// A fragment, with the values that are its own.
#[derive(Clone)]
pub(crate) struct Passage {
    pub fragment: Fragment,
    pub values: Values,
}

/// What a document is to say.
pub(crate) struct Letter {
    pub template: Template,
    pub program: Program,
    /// The primary applicant by default.
    pub recipient: Option<PersonId>,
    pub is_to_outsider: bool,
    /// The recipient's own by default.
    pub language: Option<Language>,
    /// Whether a worker's own English goes in it, which no translation may surround.
    pub has_english_value: bool,
    pub values: Values,
    /// What comes before the template's own wording.
    pub opening: Vec<Passage>,
    pub closing: Vec<Passage>,
}

/// Who a document is from and to. A blank form has only the county.
#[derive(Default)]
pub(super) struct Envelope {
    pub recipient: Option<Person>,
    sender: Vec<String>,
    addressee: Vec<String>,
    values: Values,
}

/// The wording that documents share.
pub(super) struct Stationery {
    header: Fragment,
    hearing: Option<Fragment>,
    starter_note: Fragment,
}

pub(super) struct Composed {
    pub sheet: Sheet,
    pub english: Option<Sheet>,
    pub is_fallback: bool,
    pub missing: BTreeSet<String>,
}

impl Envelope {
    pub fn blank(county: &County) -> Self {
        Self {
            sender: vec![county.title()],
            values: Values::default().with("county", county.title()),
            ..Self::default()
        }
    }
}

impl Stationery {
    pub async fn load(db: &Connection, county: &County, template: &Template) -> Result<Self> {
        let shared = |code| Fragment::in_force(db, Some(county.id), code, county.today);
        let hearing =
            if template.options.has_hearing_page { Some(shared("HEARING").await?) } else { None };
        Ok(Self {
            header: shared("HEADER").await?,
            hearing,
            starter_note: shared("STARTER_NOTE").await?,
        })
    }
}

impl Letter {
    pub fn new(template: Template, program: Program, values: Values) -> Self {
        Self {
            template,
            program,
            recipient: None,
            language: None,
            has_english_value: false,
            is_to_outsider: false,
            values,
            opening: Vec::new(),
            closing: Vec::new(),
        }
    }

    pub(super) async fn envelope(
        &self,
        db: &Connection,
        county: &County,
        case: &Case,
    ) -> Result<Result<Envelope, DocumentFailure>> {
        let details = CaseDetails::of(db, case).await?;
        let applicant = read_optional::<Person>(db, details.primary_applicant_id).await?;
        let named = match self.recipient {
            Some(id) if self.is_to_outsider => Some(read(db, id).await?),
            Some(id) => Some(member(db, case, id, "personId").await?),
            None => None,
        };
        let Some(applicant) = applicant else {
            return Ok(Err(DocumentFailure::NoPrimaryApplicant));
        };
        let recipient = named.unwrap_or_else(|| applicant.clone());
        // On a protected case, one person's mail never goes to another's address.
        let household =
            applicant.address.lines().filter(|_| !details.is_protected() && !self.is_to_outsider);
        let Some(address) = recipient.address.lines().or(household) else {
            return Ok(Err(DocumentFailure::NoMailingAddress));
        };

        let worker = Carriers::of(db, county, case.id).await?.since(&[self.program], county.today);
        let worker = read_optional::<Worker>(db, worker).await?;
        let contact = |kind| {
            county.contact(kind, worker.as_ref().and_then(|worker| worker.department.as_deref()))
        };
        let (default, hearing) = (contact(ContactKind::Default), contact(ContactKind::Hearing));
        let phone = worker
            .as_ref()
            .and_then(|worker| worker.phone.as_ref())
            .or(default.map(|default| &default.phone));
        let office = worker
            .as_ref()
            .and_then(|worker| county.office(worker.organization_id)?.address.lines());
        let Some((phone, office)) = phone.zip(office.or_else(|| default?.address.lines())) else {
            return Ok(Err(DocumentFailure::NoDefaultContact));
        };

        let name = one_line(&recipient.full_name());
        let values = Envelope::blank(county)
            .values
            .with("recipientName", name.clone())
            .with("caseName", one_line(&applicant.full_name()))
            .with("caseNumber", case.number.clone())
            .with("date", us_date(county.today))
            .with("programName", self.program.name().to_owned())
            .with(
                "workerName",
                worker.as_ref().map(|worker| worker.name.clone().unwrap_or(worker.number.clone())),
            )
            .with("workerPhone", us_phone(phone))
            .with("officeAddress", listed(&office))
            .with(
                "hearingAddress",
                listed(
                    hearing.and_then(|hearing| hearing.address.lines()).unwrap_or(office.clone()),
                ),
            )
            .with("hearingPhone", us_phone(hearing.map_or(phone, |hearing| &hearing.phone)))
            .with("legalAidPhone", contact(ContactKind::LegalAid).map(|aid| us_phone(&aid.phone)));
        let lines = |first: String, rest: [String; 2]| {
            [first].iter().chain(&rest).map(|line| one_line(line)).collect()
        };
        Ok(Ok(Envelope {
            recipient: Some(recipient),
            sender: lines(county.title(), office),
            addressee: lines(name, address),
            values,
        }))
    }

    /// All of it in the language that is wanted, or else all of it in English.
    pub(super) fn compose(&self, stationery: &Stationery, envelope: &Envelope) -> Result<Composed> {
        let wanted = self
            .language
            .or_else(|| envelope.recipient.as_ref().map_or(Some(Language::En), Language::of));
        let mut missing = BTreeSet::new();
        let english = self.sheet(stationery, envelope, Language::En, &mut missing);
        let english = english.ok_or_else(|| Error::fault("some wording has no English"))?;
        let other = wanted.filter(|wanted| *wanted != Language::En && !self.has_english_value);
        Ok(
            match other
                .and_then(|language| self.sheet(stationery, envelope, language, &mut missing))
            {
                Some(sheet) => {
                    Composed { sheet, english: Some(english), is_fallback: false, missing }
                }
                None => Composed {
                    sheet: english,
                    english: None,
                    is_fallback: wanted != Some(Language::En),
                    missing,
                },
            },
        )
    }

    fn sheet(
        &self,
        stationery: &Stationery,
        envelope: &Envelope,
        language: Language,
        missing: &mut BTreeSet<String>,
    ) -> Option<Sheet> {
        let (template, values, mut is_starter) =
            (&self.template, envelope.values.over(&self.values), false);
        let mut say = |wordings: &[Wording], values: &Values| {
            let wording = Wording::pick(wordings, language)?;
            is_starter |= wording.is_starter;
            Some(wording.blocks(values, missing))
        };
        let mut body = Vec::new();
        for passage in &self.opening {
            body.extend(say(&passage.fragment.wordings, &passage.values.over(&values))?);
        }
        body.extend(say(&template.wordings, &values)?);
        for passage in &self.closing {
            body.extend(say(&passage.fragment.wordings, &passage.values.over(&values))?);
        }
        let mut parts = vec![body];
        if let Some(hearing) = &stationery.hearing {
            parts.push(say(&hearing.wordings, &values)?);
        }
        // The header's few labels do not make a county's own form a sample.
        let details = Wording::pick(&stationery.header.wordings, language)?.paragraphs(&values);

        let mut forms = vec![format!("{} ({})", template.form_number, template.revision)];
        forms.extend(
            Document::set(
                self.opening
                    .iter()
                    .chain(&self.closing)
                    .filter_map(|it| it.fragment.footer.clone())
                    .collect(),
            )
            .0,
        );
        let mut footer = vec![forms.join(" · ")];
        if is_starter {
            footer.extend(
                Wording::pick(&stationery.starter_note.wordings, language)?.paragraphs(&values),
            );
        }
        let title = Wording::pick(&template.wordings, language)?
            .title
            .clone()
            .unwrap_or(template.title.clone());
        let (sender, addressee) = (envelope.sender.clone(), envelope.addressee.clone());
        Some(Sheet {
            language,
            title: one_line(&title),
            sender,
            details,
            addressee,
            parts,
            footer,
            is_starter,
        })
    }
}
