use almoner_core::access::Reach;
use almoner_core::organizations;
use almoner_core::prelude::*;
use almoner_core::remote::secret_name;

pub use Model as ReportDestination;

id!(ReportDestinationId, "ReportDestination");

/// An SFTP server, and how to know it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject, InputObject)]
#[graphql(input_name = "SftpServerInput")]
pub struct SftpServer {
    /// Its name or address.
    pub host: String,
    /// Its port.
    #[graphql(default = 22)]
    pub port: u16,
    /// Whom to sign in as.
    pub username: String,
    /// Its public key, as in its `.pub` file: `ssh-ed25519 AAAA…`. Nothing is sent to a server with another.
    pub host_key: String,
    /// The name of the secret that holds the private key, with no passphrase, or else the password.
    pub secret_name: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "report_destinations")]
#[graphql(name = "ReportDestinationFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: ReportDestinationId,
    #[graphql(skip)]
    pub organization_id: Option<OrganizationId>,
    /// Its name.
    pub name: String,
    /// The folder on the SFTP server, or else under `outbound` in the data folder.
    pub folder: String,
    /// Its server, unless it is a folder here.
    pub sftp: Option<Document<SftpServer>>,
    /// Whether reports may be sent to it.
    pub is_active: bool,
}

record!(ReportDestinationId);
guarded!(ScheduleReports, own: []);

/// A place to send reports to, or a change to the one of this name.
#[derive(Clone, Debug, InputObject)]
pub struct RecordReportDestinationInput {
    /// Its name.
    pub name: String,
    /// It takes only reports that lie within this organization, whose staff may use it. With none it is statewide.
    pub organization_id: Option<OrganizationId>,
    /// A folder that exists on the SFTP server. With no server, a name under `outbound` in the data folder.
    pub folder: String,
    /// Its server.
    pub sftp: Option<SftpServer>,
    /// Whether reports may be sent to it.
    #[graphql(default = true)]
    pub is_active: bool,
}

pub async fn record(tx: &Tx, input: RecordReportDestinationInput) -> Result<ReportDestination> {
    let (scope, mut problems) =
        (tx.actor().may_statewide(Permission::ManageGateways)?, Problems::default());
    let (name, folder) =
        (problems.text("name", &input.name), problems.text("folder", &input.folder));
    if let Some(id) = input.organization_id {
        problems.keep(organizations::in_scope(tx.db(), scope, id, "organizationId").await)?;
    }
    let is_plain = |part: &str| {
        !part.is_empty()
            && part.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte))
    };
    if input.sftp.is_none() && !folder.split('/').all(is_plain) {
        problems.invalid(
            "folder",
            "name a folder under outbound with letters, digits, - and _, like state/cal-oar",
        );
    }
    let sftp = input.sftp.map(|server| checked(&mut problems, server));
    problems.finish()?;

    tx.take_turn("report_destinations").await?;
    let before =
        unscoped::<ReportDestination>().filter(Column::Name.eq(&name)).one(tx.db()).await?;
    let id = match &before {
        Some(before) => before.id,
        None => tx.next_id::<ReportDestination>().await?,
    };
    let after = ReportDestination {
        id,
        organization_id: input.organization_id,
        name,
        folder,
        sftp: sftp.map(Document),
        is_active: input.is_active,
    };
    Ok(tx.put("recordReportDestination", before.as_ref(), after).await?.record)
}

fn checked(problems: &mut Problems, server: SftpServer) -> SftpServer {
    if super::sftp::host_key(&server.host_key).is_none() {
        problems.invalid(
            "sftp.hostKey",
            "give the server's public key as its owner gave it to you, like ssh-ed25519 AAAA…",
        );
    }
    if server.port == 0 {
        problems.invalid("sftp.port", "give a port from 1 to 65535");
    }
    SftpServer {
        host: problems.text("sftp.host", &server.host),
        username: problems.text("sftp.username", &server.username),
        secret_name: secret_name(problems, "sftp.secretName", &server.secret_name),
        host_key: server.host_key.trim().into(),
        port: server.port,
    }
}

/// A destination to which the actor may send a report on these organizations.
pub(super) async fn usable(
    db: &Connection,
    actor: &Actor,
    id: ReportDestinationId,
    covered: &Reach,
) -> Result<ReportDestination> {
    let (scope, field) = (actor.may(Permission::ScheduleReports)?, "reportDestinationId");
    let destination: ReportDestination = scope.get(db, id, field).await?;
    if !scope.reach().contains(covered) {
        return Err(Error::Forbidden(Permission::ScheduleReports));
    }
    if !destination.is_active {
        return Err(refuse(
            ErrorCode::InvalidInput,
            field,
            format!("{} has been switched off", destination.name),
        ));
    }
    if !organizations::reach_of(db, destination.organization_id).await?.contains(covered) {
        let message = format!(
            "{} takes only its own organization's reports; narrow the report to that",
            destination.name
        );
        return Err(refuse(ErrorCode::InvalidInput, field, message));
    }
    Ok(destination)
}
