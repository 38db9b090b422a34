use std::collections::HashMap;
use std::hash::Hash;

use sea_orm::FromQueryResult;

use crate::prelude::*;

/// A stored row with a typed `id`. Its serde form is what the audit trail compares.
pub trait Record:
    ModelTrait<Entity: EntityTrait<Model = Self>>
    + FromQueryResult
    + Serialize
    + PartialEq
    + Send
    + Sync
    + 'static
{
    type Id: Key;

    fn id(&self) -> Self::Id;

    fn id_column() -> <Self::Entity as EntityTrait>::Column;

    fn table() -> &'static str {
        Self::Entity::default().table_name()
    }
}

/// A record that callers can see, which therefore says who may.
pub trait Guarded: Record {
    const READ: Permission;

    /// The rows that a scope short of statewide reaches.
    fn within(scope: &Scope) -> Condition;

    /// The rows that a reader is shown, of those in their scope.
    fn shown_to(_: &Actor) -> Condition {
        Condition::all()
    }

    fn parties(&self) -> Parties;
}

/// Whose record it is. The audit trail is scoped and searched by these.
#[derive(Clone, Copy, Debug, Default)]
pub struct Parties {
    pub organization: Option<OrganizationId>,
    pub recipient: Option<PersonId>,
    pub provider: Option<PersonId>,
}

/// Every row of a table, whoever asks. It is for rules that must see past the caller's scope
/// (overtime spans counties) and for rows reached from one already checked. Resolvers may not
/// call it; they use [`Scope::select`].
#[allow(clippy::disallowed_methods)]
pub fn unscoped<R: Record>() -> Select<R::Entity> {
    R::Entity::find()
}

/// Completes an entity module: its `Model` becomes a [`Record`].
#[macro_export]
macro_rules! record {
    ($id:ty) => {
        #[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
        pub enum Relation {}

        impl ActiveModelBehavior for ActiveModel {}

        impl $crate::db::Record for Model {
            type Id = $id;

            fn id(&self) -> $id {
                self.id
            }

            fn id_column() -> Column {
                Column::Id
            }
        }
    };
}

/// Guards a `Model` that has an `organization_id`. `own` lists the person columns through which
/// someone sees it as their own; the other arguments name the people it is audited under.
#[macro_export]
macro_rules! guarded {
    ($read:ident, own: [$($own:ident),*] $(, $party:ident: $field:ident)*) => {
        impl $crate::db::Guarded for Model {
            const READ: Permission = Permission::$read;

            fn within(scope: &Scope) -> Condition {
                scope.condition(Column::OrganizationId, &[$(Column::$own),*])
            }

            #[allow(clippy::needless_update)]
            fn parties(&self) -> Parties {
                Parties {
                    organization: self.organization_id.into(),
                    $($party: self.$field.into(),)*
                    ..Parties::default()
                }
            }
        }
    };
}

/// What saving one input did.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Outcome {
    Unchanged,
    Updated,
    Added,
}

#[derive(Clone, Debug)]
pub struct Saved<T> {
    pub record: T,
    pub outcome: Outcome,
}

/// The result of handing a single input to a service that works in sets.
pub fn only<T>(mut results: Vec<Result<Saved<T>>>) -> Result<T> {
    let result = results.pop().ok_or_else(|| Error::fault("a service returned no result"))?;
    Ok(result?.record)
}

pub fn by_id<R: Record>(rows: Vec<R>) -> HashMap<R::Id, R> {
    rows.into_iter().map(|row| (row.id(), row)).collect()
}

pub fn group_by<T, K: Eq + Hash>(rows: Vec<T>, key: impl Fn(&T) -> K) -> HashMap<K, Vec<T>> {
    let mut groups: HashMap<K, Vec<T>> = HashMap::new();
    for row in rows {
        groups.entry(key(&row)).or_default().push(row);
    }
    groups
}
