//! Small steps that every service takes.

use std::fmt::Display;

use almoner_registry::workers::worker;

use crate::prelude::*;

/// A record that one already checked points to.
pub async fn read<R: Record>(db: &Connection, id: R::Id) -> Result<R> {
    let found = unscoped::<R>().filter(R::id_column().eq(id)).one(db).await?;
    found.ok_or_else(|| Error::fault(format!("{} is missing", id.reference())))
}

pub async fn read_optional<R: Record>(db: &Connection, id: Option<R::Id>) -> Result<Option<R>> {
    match id {
        Some(id) => read(db, id).await.map(Some),
        None => Ok(None),
    }
}

/// Locks a case that the caller works.
pub(crate) async fn work_case(tx: &Tx, id: CaseId) -> Result<Case> {
    tx.edit(tx.may(Permission::EditCasework)?, id, "caseId").await
}

/// Locks a case that a record already checked belongs to.
pub async fn lock_case(tx: &Tx, id: CaseId) -> Result<Case> {
    tx.lock::<Case>(&[id]).await?;
    read(tx.db(), id).await
}

/// Locks a record's case, and reads the record as it then stands.
pub async fn work_on<R: Guarded>(
    tx: &Tx,
    permission: Permission,
    (id, field): (R::Id, &str),
    case_of: fn(&R) -> CaseId,
) -> Result<(Case, R)> {
    let scope = tx.may(permission)?;
    let seen: R = scope.get(tx.db(), id, field).await?;
    if !seen.parties().organization.is_some_and(|owner| scope.covers(owner)) {
        return Err(Error::Forbidden(permission));
    }
    Ok((lock_case(tx, case_of(&seen)).await?, read(tx.db(), id).await?))
}

/// Adds a record and audits that.
pub async fn add<R: Guarded>(tx: &Tx, action: &'static str, record: R) -> Result<R> {
    tx.insert(&record).await?;
    tx.audit(action, &record);
    Ok(record)
}

/// The key of the record that is being replaced, or a new one.
pub(crate) async fn key_of<R: Record>(tx: &Tx, known: Option<&R>) -> Result<R::Id> {
    match known {
        Some(known) => Ok(known.id()),
        None => tx.next_id::<R>().await,
    }
}

/// The position that a user holds in a county.
pub(crate) async fn position_of(
    db: &Connection,
    user: Option<UserId>,
    county: OrganizationId,
) -> Result<Option<Worker>> {
    let held = unscoped::<Worker>().filter(worker::Column::UserId.is_in(user));
    Ok(held.filter(worker::Column::CountyId.eq(county)).one(db).await?)
}

pub async fn own_position(tx: &Tx, county: OrganizationId) -> Result<Option<Worker>> {
    position_of(tx.db(), tx.actor().user_id(), county).await
}

pub async fn worker_in(db: &Connection, county: OrganizationId, id: WorkerId) -> Result<Worker> {
    let found = unscoped::<Worker>().filter(worker::Column::Id.eq(id)).one(db).await?;
    let found = found.filter(|worker| worker.county_id == county);
    found.ok_or_else(|| not_found("workerId", "worker in the county"))
}

pub fn wrong_status(field: &str, status: impl Display, step: &str) -> Error {
    refuse(ErrorCode::InvalidTransition, field, format!("it is {status}, so it cannot be {step}"))
}

/// The day on which something happened: today unless given, and never later.
pub fn day_so_far(problems: &mut Problems, field: &str, day: Option<Date>, today: Date) -> Date {
    let day = day.unwrap_or(today);
    if day > today {
        problems.add(ErrorCode::FutureTime, field, format!("{day} has not come yet; correct it"));
    }
    day
}

pub(crate) fn listed<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

/// A value as one line, with nothing in it that could reorder the text around it.
pub(crate) fn one_line(text: &str) -> String {
    let is_reordering = |c: &char| matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let plain: String = text.chars().filter(|c| !is_reordering(c)).collect();
    let words = plain.split(|c: char| c.is_control() || c.is_whitespace());
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}

pub fn us_date(day: Date) -> String {
    day.0.format("%m/%d/%Y").to_string()
}

/// Ten digits, as `(916) 555-0100`.
pub(crate) fn us_phone(digits: &str) -> String {
    match (digits.get(..3), digits.get(3..6), digits.get(6..)) {
        (Some(area), Some(exchange), Some(line)) => format!("({area}) {exchange}-{line}"),
        _ => digits.to_owned(),
    }
}
