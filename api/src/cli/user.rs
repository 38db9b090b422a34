use almoner_core::access::GrantScope;
use almoner_core::access::grant::{self, GrantRoleInput, RevokeRoleInput, RoleAssignment};
use almoner_core::access::role::{self, Role};
use almoner_core::accounts::user::{self, CreateUserInput, ResetPasswordInput, UserInput};
use almoner_core::accounts::{User, session};
use almoner_core::db::{by_id, group_by};
use almoner_core::organizations::Organization;
use almoner_core::prelude::*;
use almoner_core::vault::random_token;
use almoner_registry::people::Person;

use super::named::{Owner, Place};
use super::operator;
use super::terminal::{say, table};

#[derive(clap::Args)]
pub struct InitArgs {
    #[command(flatten)]
    password: PasswordArgs,
}

#[derive(clap::Args)]
pub struct PasswordArgs {
    /// Read the password from standard input. Otherwise one is generated and printed.
    #[arg(long)]
    password_stdin: bool,
}

#[derive(clap::Args)]
pub struct TokenArgs {
    /// Whose token it is.
    #[arg(long, value_name = "NAME")]
    user: String,
    /// How long it works.
    #[arg(long, default_value_t = 12, value_parser = clap::value_parser!(u16).range(1..=24 * 90))]
    hours: u16,
}

#[derive(clap::Args)]
pub struct RoleArgs {
    /// A role, such as `payroll_clerk`; `almoner user roles` lists them.
    #[arg(long)]
    role: String,
    #[command(flatten)]
    place: Place,
}

#[derive(clap::Subcommand)]
pub enum Command {
    /// Add an account with one role.
    Create {
        name: String,
        /// Their name as people say it.
        #[arg(long)]
        display_name: Option<String>,
        #[command(flatten)]
        role: RoleArgs,
        #[command(flatten)]
        owner: Owner,
        #[command(flatten)]
        password: PasswordArgs,
    },
    /// List the accounts and their roles.
    List,
    /// List the roles.
    Roles,
    /// Give a user another role.
    Grant {
        name: String,
        #[command(flatten)]
        role: RoleArgs,
    },
    /// Take a role from a user, wherever they hold it.
    Revoke {
        name: String,
        /// The role.
        #[arg(long)]
        role: String,
    },
    /// Set a password, unlock the account and end its sessions.
    ResetPassword {
        name: String,
        #[command(flatten)]
        password: PasswordArgs,
    },
    /// Lift a lockout.
    Unlock { name: String },
    /// Shut an account and end its sessions.
    Deactivate { name: String },
    /// Open a deactivated account again.
    Reactivate { name: String },
}

impl PasswordArgs {
    /// The password, and what to print about it.
    fn read(&self) -> Result<(String, String)> {
        if !self.password_stdin {
            let password = random_token()[..20].to_owned();
            return Ok((password.clone(), format!(" Password, shown only now: {password}")));
        }
        let mut line = String::new();
        std::io::stdin().read_line(&mut line)?;
        Ok((line.trim_end_matches(['\r', '\n']).to_owned(), String::new()))
    }
}

pub async fn init(app: &App, args: InitArgs) -> Result<()> {
    if operator().select::<User>().one(app.db()).await?.is_some() {
        return say!("The database is already set up, and nothing was changed.");
    }
    let role = RoleArgs { role: "admin".into(), place: Place::everywhere() };
    run(
        app,
        Command::Create {
            name: "admin".into(),
            display_name: None,
            role,
            owner: Owner::default(),
            password: args.password,
        },
    )
    .await
}

pub async fn token(app: &App, args: TokenArgs) -> Result<()> {
    let life = Minutes(i64::from(args.hours) * 60);
    say!(
        "{}",
        app.write(&operator(), async |tx| session::issue_for(tx, &args.user, life).await)
            .await?
            .access_token
    )
}

/// The operator, or the user whose view they want.
pub async fn acting_as(app: &App, name: Option<&str>) -> Result<Actor> {
    match name {
        Some(name) => Actor::load(app.db(), &named(app.db(), name).await?, None).await,
        None => Ok(operator()),
    }
}

async fn named(db: &Connection, name: &str) -> Result<User> {
    user::named(db, name).await?.ok_or_else(|| {
        refuse(
            ErrorCode::NotFound,
            "",
            format!("there is no user {name:?}; `almoner user list` names them"),
        )
    })
}

pub async fn run(app: &App, command: Command) -> Result<()> {
    let (db, operator) = (app.db(), operator());
    let account =
        async |name: &str| Ok::<_, Error>(UserInput { user_id: named(db, name).await?.id });
    match command {
        Command::List => list(db).await,
        Command::Roles => {
            let roles = operator.select::<Role>().order_by_asc(role::Column::Name).all(db).await?;
            table(
                &["role", "for"],
                roles.into_iter().map(|role| vec![role.name, role.description]).collect(),
            )
        }
        Command::Create { name, display_name, role, owner, password } => {
            let (password, shown) = password.read()?;
            let person = owner.person(db, &role.place).await?;
            let assignment = assignment(db, role).await?;
            let input = CreateUserInput {
                display_name: display_name
                    .or(person.as_ref().map(Person::full_name))
                    .unwrap_or_else(|| name.clone()),
                username: name,
                password: Some(password),
                organization_id: assignment
                    .organization_id
                    .or(person.as_ref().map(|person| person.organization_id)),
                person_id: person.map(|person| person.id),
                roles: vec![assignment],
                ..CreateUserInput::default()
            };
            say!(
                "Created the user {}.{shown}",
                app.write(&operator, async |tx| user::create::<Person>(tx, input).await)
                    .await?
                    .username
            )
        }
        Command::Grant { name, role } => {
            let input = GrantRoleInput {
                user_id: account(&name).await?.user_id,
                assignment: assignment(db, role).await?,
                idempotency_key: None,
            };
            app.write(&operator, async |tx| grant::grant(tx, input).await)
                .await
                .and_then(|_| say!("Granted."))
        }
        Command::Revoke { name, role } => revoke(app, account(&name).await?.user_id, &role).await,
        Command::ResetPassword { name, password } => {
            let (password, shown) = password.read()?;
            let input = ResetPasswordInput {
                user_id: account(&name).await?.user_id,
                password,
                must_change_password: false,
            };
            app.write(&operator, async |tx| user::reset_password(tx, input).await)
                .await
                .and_then(|_| say!("Reset.{shown}"))
        }
        Command::Unlock { name } => {
            let input = account(&name).await?;
            app.write(&operator, async |tx| user::unlock(tx, input).await)
                .await
                .and_then(|_| say!("Unlocked."))
        }
        Command::Deactivate { name } => {
            let input = account(&name).await?;
            app.write(&operator, async |tx| user::deactivate(tx, input).await)
                .await
                .and_then(|_| say!("Deactivated."))
        }
        Command::Reactivate { name } => {
            let input = account(&name).await?;
            app.write(&operator, async |tx| user::reactivate(tx, input).await)
                .await
                .and_then(|_| say!("Reactivated."))
        }
    }
}

async fn assignment(db: &Connection, args: RoleArgs) -> Result<RoleAssignment> {
    let role = named_role(db, &args.role).await?;
    let (scope, organization_id) = match args.place.organization(db).await? {
        _ if role.for_own_records => (GrantScope::OwnRecords, None),
        _ if args.place.statewide => (GrantScope::Statewide, None),
        Some(id) => (GrantScope::Organization, Some(id)),
        None => {
            let message =
                "say how far the role reaches, with --county, --agency, --payer or --statewide";
            return Err(refuse(ErrorCode::Required, "", message));
        }
    };
    Ok(RoleAssignment { role: role.name, scope, organization_id })
}

async fn named_role(db: &Connection, name: &str) -> Result<Role> {
    role::named(db, name).await?.ok_or_else(|| {
        refuse(
            ErrorCode::NotFound,
            "--role",
            format!("there is no role {name:?}; `almoner user roles` names them"),
        )
    })
}

fn held() -> Select<grant::Entity> {
    operator().select::<grant::Grant>().filter(grant::Column::RevokedAt.is_null())
}

async fn revoke(app: &App, user: UserId, role: &str) -> Result<()> {
    let role = named_role(app.db(), role).await?;
    let grants = held()
        .filter(grant::Column::UserId.eq(user))
        .filter(grant::Column::RoleId.eq(role.id))
        .all(app.db())
        .await?;
    let tx = app.begin(&operator()).await?;
    for grant in &grants {
        grant::revoke(&tx, RevokeRoleInput { grant_id: grant.id }).await?;
    }
    tx.commit().await?;
    say!("{}", if grants.is_empty() { "They did not hold that role." } else { "Revoked." })
}

async fn list(db: &Connection) -> Result<()> {
    let roles = by_id(operator().select::<Role>().all(db).await?);
    let places = by_id(operator().select::<Organization>().all(db).await?);
    let grants = group_by(held().all(db).await?, |grant| grant.user_id);
    let describe = |grant: &grant::Grant| {
        let reach = grant.organization_id.map_or_else(
            || grant.scope.to_string().to_lowercase().replace('_', " "),
            |id| places[&id].name.clone(),
        );
        format!("{} ({reach})", roles[&grant.role_id].name)
    };
    let row = |user: User| {
        let status = user
            .deactivated_at
            .map(|_| "deactivated")
            .or(user.locked_at.map(|_| "locked"))
            .unwrap_or("active");
        let roles: Vec<_> = grants.get(&user.id).into_iter().flatten().map(describe).collect();
        vec![user.username, user.display_name, status.into(), roles.join(", ")]
    };
    let users = operator().select::<User>().order_by_asc(user::Column::Username).all(db).await?;
    table(&["user", "name", "status", "roles"], users.into_iter().map(row).collect())
}
