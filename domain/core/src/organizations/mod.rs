//! One tree for the state, counties, offices, agencies, payers and consumer employers.
//! It lives in this crate because scopes are made of it.

use std::collections::{BTreeSet, HashMap};

use chrono_tz::Tz;
use sea_orm::Statement;

use crate::access::Reach;
use crate::prelude::*;

pub use Model as Organization;

id!(OrganizationId, "Organization");

code_enum! {
    /// What an organization is.
    pub enum OrganizationKind {
        /// A state.
        State,
        /// A county.
        County,
        /// An office of a county.
        Office,
        /// A home-care agency.
        ProviderAgency,
        /// A health plan or other payer.
        Payer,
        /// A member who employs their own attendants.
        ConsumerEmployer,
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "organizations")]
#[graphql(name = "OrganizationFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: OrganizationId,
    #[graphql(skip)]
    pub parent_id: Option<OrganizationId>,
    /// What it is.
    pub kind: OrganizationKind,
    /// Its code, unique within its kind; an office's or employer's, within its parent. A California county's runs from `01` to `58`.
    pub code: String,
    /// Its name.
    pub name: String,
    /// The IANA time zone in which its days and workweeks are counted.
    pub time_zone: String,
}

record!(OrganizationId);

impl Guarded for Organization {
    const READ: Permission = Permission::ReadPeople;

    /// Government bodies are public knowledge.
    fn within(scope: &Scope) -> Condition {
        use OrganizationKind::{County, Office, State};
        scope.condition(Column::Id, &[]).add(Column::Kind.is_in([State, County, Office]))
    }

    fn parties(&self) -> Parties {
        Parties { organization: Some(self.id), ..Parties::default() }
    }
}

impl Organization {
    pub fn zone(&self) -> Result<Tz> {
        self.time_zone.parse().map_err(Error::fault)
    }
}

/// A new organization.
#[derive(Clone, Debug, InputObject)]
pub struct CreateOrganizationInput {
    /// The organization above it. Only a state has none.
    pub parent_id: Option<OrganizationId>,
    /// What it is.
    pub kind: OrganizationKind,
    /// Its code, unique within its kind; an office's or employer's, within its parent.
    pub code: String,
    /// Its name.
    pub name: String,
    /// An IANA time zone such as `America/Los_Angeles`. Its parent's by default.
    pub time_zone: Option<String>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

pub async fn create(tx: &Tx, input: CreateOrganizationInput) -> Result<Organization> {
    use OrganizationKind::{County, Office, State};
    let scope = tx.may(Permission::ManageOrganizations)?;
    let parent = match input.parent_id {
        Some(id) => Some(in_scope(tx.db(), scope, id, "parentId").await?),
        None => tx.actor().may_statewide(Permission::ManageOrganizations).map(|_| None)?,
    };
    let mut problems = Problems::default();
    let fits = match (input.kind, parent.as_ref().map(|parent| parent.kind)) {
        (State, above) => above.is_none(),
        (County, above) => above == Some(State),
        (Office, above) => above == Some(County),
        (_, above) => above.is_some(),
    };
    if !fits {
        problems.invalid(
            "parentId",
            "a county goes under a state and an office under a county; only a state has no parent",
        );
    }
    let time_zone = input.time_zone.or(parent.map(|parent| parent.time_zone)).unwrap_or_default();
    if time_zone.parse::<Tz>().is_err() {
        problems.invalid("timeZone", "give an IANA time zone, like America/Los_Angeles");
    }
    let organization = Organization {
        id: tx.next_id::<Organization>().await?,
        parent_id: input.parent_id,
        kind: input.kind,
        code: problems.text("code", &input.code),
        name: problems.text("name", &input.name),
        time_zone,
    };
    let twin = with_code(input.parent_id, input.kind, &organization.code);
    if twin.one(tx.db()).await?.is_some() {
        problems.add(
            ErrorCode::AlreadyExists,
            "code",
            "another organization of this kind has this code; choose another",
        );
    }
    problems.finish()?;
    tx.insert(&organization).await?;
    tx.audit("createOrganization", &organization);
    Ok(organization)
}

fn with_code(parent: Option<OrganizationId>, kind: OrganizationKind, code: &str) -> Select<Entity> {
    let is_local = matches!(kind, OrganizationKind::Office | OrganizationKind::ConsumerEmployer);
    unscoped::<Organization>()
        .filter(Column::Kind.eq(kind))
        .filter(Column::Code.eq(code))
        .apply_if(parent.filter(|_| is_local), |same, parent| {
            same.filter(Column::ParentId.eq(parent))
        })
}

/// The organization with this code, added if need be. The caller has checked its permission.
pub async fn ensure(
    tx: &Tx,
    parent_id: Option<OrganizationId>,
    kind: OrganizationKind,
    code: &str,
    name: &str,
    zone: Tz,
) -> Result<Organization> {
    if let Some(known) = with_code(parent_id, kind, code).one(tx.db()).await? {
        return Ok(known);
    }
    let (id, time_zone) = (tx.next_id::<Organization>().await?, zone.name().to_owned());
    let new = Organization { id, parent_id, kind, code: code.into(), name: name.into(), time_zone };
    Ok(tx.put("createOrganization", None, new).await?.record)
}

/// The caller has checked its permission.
pub async fn rename(tx: &Tx, id: OrganizationId, code: &str, name: &str) -> Result<()> {
    if let Some(known) = unscoped::<Organization>().filter(Column::Id.eq(id)).one(tx.db()).await? {
        let renamed = Organization { code: code.into(), name: name.into(), ..known.clone() };
        tx.change("renameOrganization", &known, renamed).await?;
    }
    Ok(())
}

/// An organization that the scope covers, as against one that is merely public.
pub async fn in_scope(
    db: &Connection,
    scope: &Scope,
    id: OrganizationId,
    field: &str,
) -> Result<Organization> {
    match scope.covers(id) {
        true => scope.get(db, id, field).await,
        false => Err(not_found(field, "organization")),
    }
}

/// Each of `roots` with itself and everything beneath it.
pub(crate) async fn subtrees(
    db: &Connection,
    roots: &[OrganizationId],
) -> Result<HashMap<OrganizationId, BTreeSet<OrganizationId>>> {
    let mut trees: HashMap<_, BTreeSet<_>> = HashMap::new();
    if roots.is_empty() {
        return Ok(trees);
    }
    let roots = roots.iter().map(|id| id.0.to_string()).collect::<Vec<_>>().join(", ");
    let sql = format!(
        "WITH RECURSIVE tree (root, id) AS (
             SELECT id, id FROM organizations WHERE id IN ({roots})
             UNION SELECT tree.root, child.id FROM organizations child JOIN tree ON child.parent_id = tree.id
         ) SELECT root, id FROM tree"
    );
    for row in db.query_all_raw(Statement::from_string(db.get_database_backend(), sql)).await? {
        trees.entry(row.try_get_by_index(0)?).or_default().insert(row.try_get_by_index(1)?);
    }
    Ok(trees)
}

/// An organization and everything beneath it; with none, the whole state.
pub async fn reach_of(db: &Connection, root: Option<OrganizationId>) -> Result<Reach> {
    let Some(root) = root else { return Ok(Reach::Statewide) };
    Ok(Reach::Organizations(subtrees(db, &[root]).await?.remove(&root).unwrap_or_default()))
}

/// Some organizations and everything beneath them.
pub async fn reach_of_all(db: &Connection, roots: &[OrganizationId]) -> Result<Reach> {
    Ok(Reach::Organizations(subtrees(db, roots).await?.into_values().flatten().collect()))
}

/// The one organization that all of a reach lies under, if there is one.
pub async fn root_of(db: &Connection, reach: &Reach) -> Result<Option<OrganizationId>> {
    let Reach::Organizations(set) = reach else { return Ok(None) };
    let members = unscoped::<Organization>().filter(reach.condition(Column::Id)).all(db).await?;
    let tops: Vec<_> = members
        .iter()
        .filter(|o| !o.parent_id.is_some_and(|parent| set.contains(&parent)))
        .collect();
    Ok(if let [top] = tops[..] { Some(top.id) } else { None })
}

/// The counties and their offices: few enough to hold in memory.
pub struct Counties(HashMap<OrganizationId, Organization>);

impl Counties {
    pub async fn load(db: &Connection) -> Result<Self> {
        let kinds = [OrganizationKind::County, OrganizationKind::Office];
        let rows = unscoped::<Organization>().filter(Column::Kind.is_in(kinds)).all(db).await?;
        Ok(Self(crate::db::by_id(rows)))
    }

    /// The county that this is, or that this office belongs to.
    pub fn of(&self, id: OrganizationId) -> Option<&Organization> {
        let found = self.0.get(&id)?;
        match found.kind {
            OrganizationKind::County => Some(found),
            _ => self.0.get(&found.parent_id?),
        }
    }

    pub fn office(&self, county: OrganizationId, code: &str) -> Option<&Organization> {
        let offices = self.0.values().filter(|o| o.parent_id == Some(county));
        offices.filter(|o| o.code.eq_ignore_ascii_case(code)).min_by_key(|o| o.id)
    }

    /// The counties and offices that a reach is made of, by name.
    pub fn tops_of(&self, reach: &BTreeSet<OrganizationId>) -> Vec<&Organization> {
        let members = reach.iter().filter_map(|id| self.0.get(id));
        let mut tops: Vec<_> = members
            .filter(|o| {
                o.kind == OrganizationKind::County
                    || !o.parent_id.is_some_and(|county| reach.contains(&county))
            })
            .collect();
        tops.sort_by_key(|o| (&o.name, o.id));
        tops
    }

    pub fn zone(&self, id: OrganizationId) -> Result<Tz> {
        self.of(id).ok_or_else(|| Error::fault("a record belongs to no county"))?.zone()
    }

    /// [`Self::of`], for an input field that must name a county or office in scope.
    pub fn within(&self, scope: &Scope, id: OrganizationId, field: &str) -> Result<&Organization> {
        self.of(id).filter(|_| scope.covers(id)).ok_or_else(|| not_found(field, "county or office"))
    }

    /// A county by code or name as people write it: `19`, `1`, `Los Angeles County`.
    pub fn named(&self, text: &str) -> Option<&Organization> {
        let text = text.trim().to_lowercase();
        let (code, name) = (format!("{text:0>2}"), text.trim_end_matches(" county"));
        let counties = self.0.values().filter(|o| o.kind == OrganizationKind::County);
        let mut matching =
            counties.filter(|o| o.code.to_lowercase() == code || o.name.to_lowercase() == name);
        matching.next().filter(|_| matching.next().is_none())
    }

    /// [`Self::named`], with a refusal that quotes what was written.
    pub fn find(&self, text: &str, field: &str) -> Result<&Organization> {
        let message = || format!("no county is called {text:?}; give its name or two-digit code");
        self.named(text).ok_or_else(|| refuse(ErrorCode::NotFound, field, message()))
    }
}

/// Adds California and its counties to an empty tree. County codes follow alphabetical order.
pub(crate) async fn install(tx: &Tx) -> Result<()> {
    if unscoped::<Organization>().one(tx.db()).await?.is_some() {
        return Ok(());
    }
    let mut state = None;
    for row in
        csv::Reader::from_reader(include_bytes!("california.csv").as_slice()).into_deserialize()
    {
        let (kind, code, name, time_zone) = row.map_err(Error::fault)?;
        let input = CreateOrganizationInput {
            parent_id: state,
            kind,
            code,
            name,
            time_zone,
            idempotency_key: None,
        };
        let created = create(tx, input).await?;
        state = state.or(Some(created.id));
    }
    Ok(())
}
