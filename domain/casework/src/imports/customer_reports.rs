use almoner_core::intake::{Field, Importer, Row, Verdict, code};
use almoner_core::organizations::Counties;
use almoner_registry::cases::case;

use super::padded;
use crate::customer_reports::{self, CustomerReportKind, RecordCustomerReportInput};
use crate::prelude::*;

pub struct CustomerReportImporter;

pub struct ReportRow {
    county: String,
    case_number: String,
    report: RecordCustomerReportInput,
}

#[async_trait::async_trait]
impl Importer for CustomerReportImporter {
    const KIND: &str = "customer-reports";
    const ABOUT: &str = "Renewals and SAR 7s, one row for each status that one reaches. One that is RECEIVED raises a task.";
    const PERMISSION: Permission = Permission::EditCasework;
    const FIELDS: &[Field] = &[
        Field::required("county", "Name or code."),
        Field::required("case_number", "The case."),
        Field::required("kind", "RENEWAL or SAR_7."),
        Field::required("programs", "The programs that it is for, like CF CW."),
        Field::required("due_month", "The month in which it is to be submitted."),
        Field::optional("packet", "For a Medi-Cal renewal: MAGI, NON_MAGI, MIXED, ABD or LTC."),
        Field::optional(
            "status",
            "DUE by default, or GENERATED, SENT, RECEIVED, INCOMPLETE, READY_TO_RUN, COMPLETE or NOT_APPLICABLE.",
        ),
        Field::optional("status_date", "Since when. Today by default."),
    ];
    type Input = ReportRow;

    fn read(row: &mut Row<'_>) -> Option<ReportRow> {
        let (county, case_number) =
            (row.get("county"), row.read("case_number", padded(case::NUMBER_LENGTH)));
        let (kind, programs) = (row.read("kind", code), row.get("programs"));
        if kind == Some(CustomerReportKind::Change) {
            row.refuse(
                "kind",
                ErrorCode::InvalidInput,
                "give RENEWAL or SAR_7; recordCustomerReport takes a change",
            );
        }
        let report = RecordCustomerReportInput {
            case_id: CaseId::default(),
            due_month: row.get("due_month"),
            packet: row.read("packet", code),
            status: row.read("status", code),
            on: row.get("status_date"),
            kind: kind?,
            programs: Document::set(programs?).0,
            channel: None,
            note: None,
            idempotency_key: None,
        };
        Some(ReportRow { county: county?, case_number: case_number?, report })
    }

    fn subject(ReportRow { county, case_number, report }: &ReportRow) -> Option<(String, Days)> {
        let RecordCustomerReportInput { kind, programs, due_month, status, on, .. } = report;
        Some((
            format!("{county} {case_number} {kind} {programs:?} {due_month:?} {status:?} {on:?}")
                .to_uppercase(),
            Days::UNDATED,
        ))
    }

    async fn load(tx: &Tx, rows: Vec<ReportRow>) -> Result<Vec<Verdict>> {
        let (counties, mut verdicts) =
            (Counties::load(tx.db()).await?, vec![Ok(Outcome::Unchanged); rows.len()]);
        let mut rows: Vec<_> = rows.into_iter().enumerate().collect();
        // A report's statuses are taken in the order in which they came about.
        rows.sort_by_key(|(_, row)| {
            (row.report.status.is_some(), row.report.on.unwrap_or(Date::LAST), row.report.status)
        });
        for (index, row) in rows {
            verdicts[index] = load_row(tx, &counties, row).await;
        }
        Ok(verdicts)
    }
}

async fn load_row(tx: &Tx, counties: &Counties, row: ReportRow) -> Verdict {
    let county = County::of(tx, counties.find(&row.county, "county")?.id).await?;
    let kind = if row.report.programs.contains(&Program::Ihss) {
        CaseKind::HomeCare
    } else {
        CaseKind::PublicAssistance
    };
    let found = tx
        .may(Permission::EditCasework)?
        .select::<Case>()
        .filter(case::Column::CountyId.eq(county.id))
        .filter(case::Column::Kind.eq(kind));
    let found = found.filter(case::Column::Number.eq(row.case_number)).one(tx.db()).await?;
    let case = lock_case(tx, found.ok_or_else(|| not_found("caseNumber", "case"))?.id).await?;
    Ok(customer_reports::save(tx, &county, &case, row.report).await?.outcome)
}
