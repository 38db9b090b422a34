//! The one importer behind every file of facts. It finds the clients and cases that rows name.

use std::marker::PhantomData;

use almoner_core::intake::{Cell, Field, Importer, Row, Verdict, in_order};
use almoner_core::prelude::*;
use almoner_registry::cases::{CaseId, CaseKind, CaseNumber, CasesByNumber};
use almoner_registry::people::clients::ClientsByCin;
use almoner_registry::people::fold;
use almoner_registry::workers::{WorkerId, WorkersByNumber};

use crate::facts::{self, Statement};

pub(super) const CIN: Field = Field::required("cin", "The client index number.");
pub(super) const CASE_NUMBER: Field = Field::required("case_number", "Seven letters and digits.");
pub(super) const WORKER: Field = Field::required("worker_id", "A worker of the case's county.");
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
    pub other_ids: Vec<PersonId>,
    pub worker_id: WorkerId,
}

/// The items of a cell that holds a list.
pub(super) fn listed(text: &str) -> impl Iterator<Item = &str> {
    text.split([' ', ',', ';']).filter(|item| !item.is_empty())
}

/// A statement that can be a row of a file.
pub(super) trait Sheet: Statement + Sized {
    const KIND: &'static str;
    const ABOUT: &'static str;
    const FIELDS: &'static [Field];
    /// The column that lists further clients, each as `CIN` or `CIN=VALUE`.
    const OTHERS: Option<&'static str> = None;

    /// Reads all but the links.
    fn read(row: &mut Row<'_>) -> Option<Self>;

    fn linked(self, links: Links) -> Self;

    /// What it is about besides its client and case, and for which days.
    fn topic(&self) -> (String, Days);

    /// See [`Importer::is_dependent`].
    fn is_dependent(&self) -> bool {
        false
    }
}

pub(super) struct FactFile<S>(PhantomData<S>);

pub(super) struct Named<S> {
    cin: Option<String>,
    case: Option<CaseNumber>,
    others: Vec<String>,
    worker: Option<String>,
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
        let others: Option<String> = S::OTHERS.and_then(|column| row.get(column));
        let cin_of = |item: &str| item.split_once('=').map_or(item, |(cin, _)| cin).to_owned();
        let identifier = |cell: &Cell| cell.identifier().map(String::from);
        Some(Named {
            cin: has(CIN).then(|| row.get(CIN.name)).flatten(),
            case: has(CASE_NUMBER).then(|| CaseNumber::read_lettered(row)).flatten(),
            others: others.iter().flat_map(|items| listed(items)).map(cin_of).collect(),
            worker: has(WORKER).then(|| row.read(WORKER.name, identifier)).flatten(),
            statement: S::read(row)?,
        })
    }

    fn subject(row: &Named<S>) -> Option<(String, Days)> {
        let (topic, days) = row.statement.topic();
        let (cin, case) = (row.cin.as_deref().map(fold), row.case.as_ref().map(CaseNumber::key));
        Some((format!("{cin:?} {case:?} {}", topic.to_uppercase()), days))
    }

    fn is_dependent(row: &Named<S>) -> bool {
        row.statement.is_dependent()
    }

    async fn load(tx: &Tx, rows: Vec<Named<S>>) -> Result<Vec<Verdict>> {
        let scope = tx.may(Self::PERMISSION)?;
        let cins: Vec<_> = rows.iter().flat_map(|row| row.cin.iter().chain(&row.others)).collect();
        let clients = ClientsByCin::load(tx.db(), scope, &cins).await?;
        let named: Vec<_> = rows.iter().filter_map(|row| row.case.as_ref()).collect();
        let cases = CasesByNumber::load(tx.db(), scope, CaseKind::PublicAssistance, &named).await?;
        let numbers: Vec<_> = rows.iter().filter_map(|row| row.worker.as_ref()).collect();
        let workers = WorkersByNumber::load(tx.db(), scope, &numbers).await?;
        let link = |row: Named<S>| {
            let mut links = Links::default();
            if let Some(cin) = &row.cin {
                links.person_id = clients.find(cin, "cin")?;
            }
            if let Some(case) = &row.case {
                let case = cases.find(case)?;
                links.case_id = case.id;
                if let Some(number) = &row.worker {
                    links.worker_id = workers.find(case.county_id, number)?;
                }
            }
            for cin in &row.others {
                links.other_ids.push(clients.find(cin, S::OTHERS.unwrap_or_default())?);
            }
            Ok(row.statement.linked(links))
        };
        in_order(rows.into_iter().map(link).collect(), |inputs| facts::record_all(tx, inputs)).await
    }
}
