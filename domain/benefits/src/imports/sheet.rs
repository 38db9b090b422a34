//! The one importer behind every file of facts. It finds the clients and cases that rows name.

use std::marker::PhantomData;

use almoner_core::intake::{Field, Importer, Row, Verdict, in_order};
use almoner_core::prelude::*;
use almoner_registry::cases::{CaseId, CaseKind, CaseNumber, CasesByNumber};
use almoner_registry::people::clients::ClientsByCin;
use almoner_registry::people::fold;

use crate::facts::{self, Statement};

pub(super) const CIN: Field = Field::required("cin", "The client index number.");
pub(super) const CASE_NUMBER: Field = Field::required("case_number", "Seven letters and digits.");
pub(super) const RESPONSIBLE: Field = Field::optional(
    "responsible_cins",
    "The CINs of the parents and other responsible adults, separated by spaces.",
);
pub(super) const STARTS_ON: Field = Field::required("starts_on", "The first day.");
pub(super) const ENDS_ON: Field = Field::optional(
    "ends_on",
    "The last day. If blank it runs until the next row on the same thing.",
);

/// The records that a row names. Those for which its file has no column are left at their defaults.
#[derive(Default)]
pub(super) struct Links {
    pub person_id: PersonId,
    pub case_id: CaseId,
    pub responsible_ids: Vec<PersonId>,
}

/// A statement that can be a row of a file.
pub(super) trait Sheet: Statement + Sized {
    const KIND: &'static str;
    const ABOUT: &'static str;
    const FIELDS: &'static [Field];

    /// Reads all but the links.
    fn read(row: &mut Row<'_>) -> Option<Self>;

    fn linked(self, links: Links) -> Self;

    /// What it is about besides its client and case, and for which days.
    fn topic(&self) -> (String, Days);
}

pub(super) struct FactFile<S>(PhantomData<S>);

pub(super) struct Named<S> {
    cin: Option<String>,
    case: Option<CaseNumber>,
    responsible: Vec<String>,
    statement: S,
}

#[async_trait::async_trait]
impl<S: Sheet> Importer for FactFile<S> {
    const KIND: &'static str = S::KIND;
    const ABOUT: &'static str = S::ABOUT;
    const PERMISSION: Permission = Permission::EditBenefits;
    const FIELDS: &'static [Field] = S::FIELDS;
    type Input = Named<S>;

    fn read(row: &mut Row<'_>) -> Option<Named<S>> {
        let has = |wanted: Field| S::FIELDS.iter().any(|field| field.name == wanted.name);
        let responsible: Option<String> =
            has(RESPONSIBLE).then(|| row.get(RESPONSIBLE.name)).flatten();
        Some(Named {
            cin: has(CIN).then(|| row.get(CIN.name)).flatten(),
            case: has(CASE_NUMBER).then(|| CaseNumber::read_lettered(row)).flatten(),
            responsible: responsible
                .iter()
                .flat_map(|cins| cins.split([' ', ',', ';']))
                .filter(|cin| !cin.is_empty())
                .map(String::from)
                .collect(),
            statement: S::read(row)?,
        })
    }

    fn subject(row: &Named<S>) -> Option<(String, Days)> {
        let (topic, days) = row.statement.topic();
        let (cin, case) = (row.cin.as_deref().map(fold), row.case.as_ref().map(CaseNumber::key));
        Some((format!("{cin:?} {case:?} {}", topic.to_uppercase()), days))
    }

    async fn load(tx: &Tx, rows: Vec<Named<S>>) -> Result<Vec<Verdict>> {
        let scope = tx.may(Self::PERMISSION)?;
        let cins: Vec<_> =
            rows.iter().flat_map(|row| row.cin.iter().chain(&row.responsible)).collect();
        let clients = ClientsByCin::load(tx.db(), scope, &cins).await?;
        let named: Vec<_> = rows.iter().filter_map(|row| row.case.as_ref()).collect();
        let cases = CasesByNumber::load(tx.db(), scope, CaseKind::PublicAssistance, &named).await?;
        let link = |row: Named<S>| {
            let mut links = Links::default();
            if let Some(cin) = &row.cin {
                links.person_id = clients.find(cin, "cin")?;
            }
            if let Some(case) = &row.case {
                links.case_id = cases.find(case)?.id;
            }
            for cin in &row.responsible {
                links.responsible_ids.push(clients.find(cin, "responsibleCins")?);
            }
            Ok(row.statement.linked(links))
        };
        in_order(rows.into_iter().map(link).collect(), |inputs| facts::record_all(tx, inputs)).await
    }
}
