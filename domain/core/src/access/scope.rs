use std::collections::BTreeSet;

use crate::prelude::*;

/// The records that one permission reaches for one caller.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Scope {
    pub(super) reach: Reach,
    /// The person whose own records it reaches.
    pub(super) person: Option<PersonId>,
    /// The caller, who can always see their own account and jobs.
    pub(super) user: Option<UserId>,
}

/// The organizations in a scope. Unlike a scope it can be stored, and it grants nothing.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Reach {
    Statewide,
    /// With everything beneath them listed too.
    Organizations(BTreeSet<OrganizationId>),
}

impl Default for Reach {
    fn default() -> Self {
        Self::Organizations(BTreeSet::new())
    }
}

impl Reach {
    pub fn is_empty(&self) -> bool {
        matches!(self, Self::Organizations(set) if set.is_empty())
    }

    pub fn contains(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Statewide, _) => true,
            (Self::Organizations(_), Self::Statewide) => false,
            (Self::Organizations(mine), Self::Organizations(theirs)) => mine.is_superset(theirs),
        }
    }

    pub fn intersection(&self, other: &Self) -> Self {
        match (self, other) {
            (Self::Statewide, narrower) | (narrower, Self::Statewide) => narrower.clone(),
            (Self::Organizations(a), Self::Organizations(b)) => Self::Organizations(a & b),
        }
    }

    /// The rows whose `column` names one of these organizations.
    pub fn condition(&self, column: impl ColumnTrait) -> Condition {
        match self {
            Self::Statewide => Condition::all(),
            Self::Organizations(set) => Condition::all().add(column.is_in(set.iter().copied())),
        }
    }
}

impl Scope {
    /// The rows of `R` that this scope reaches.
    pub fn select<R: Guarded>(&self) -> Select<R::Entity> {
        match self.reach {
            Reach::Statewide => unscoped::<R>(),
            Reach::Organizations(_) => unscoped::<R>().filter(R::within(self)),
        }
    }

    /// One record, or `NOT_FOUND` against the input field that named it.
    pub async fn get<R: Guarded>(&self, db: &Connection, id: R::Id, field: &str) -> Result<R> {
        let found = self.select::<R>().filter(R::id_column().eq(id)).one(db).await?;
        found.ok_or_else(|| not_found(field, R::Id::KIND))
    }

    /// Those of `ids` that this scope reaches.
    pub async fn get_all<R: Guarded>(
        &self,
        db: &Connection,
        ids: &[R::Id],
    ) -> Result<std::collections::HashMap<R::Id, R>> {
        Ok(crate::db::by_id(db.matching(self.select::<R>(), R::id_column(), ids).await?))
    }

    /// For [`Guarded::within`]: in one of the scope's organizations, or the caller's own.
    pub fn condition<C: ColumnTrait>(&self, organization: C, own: &[C]) -> Condition {
        let mine = own.iter().filter_map(|column| self.person.map(|person| column.eq(person)));
        mine.fold(Condition::any().add(self.reach.condition(organization)), Condition::add)
    }

    pub fn reach(&self) -> &Reach {
        &self.reach
    }

    pub fn person(&self) -> Option<PersonId> {
        self.person
    }

    pub fn user(&self) -> Option<UserId> {
        self.user
    }

    pub fn is_statewide(&self) -> bool {
        self.reach == Reach::Statewide
    }

    pub fn covers(&self, organization: OrganizationId) -> bool {
        match &self.reach {
            Reach::Statewide => true,
            Reach::Organizations(set) => set.contains(&organization),
        }
    }
}
