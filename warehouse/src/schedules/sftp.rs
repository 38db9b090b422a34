//! Putting a file on an SFTP server whose key is known, whole or not at all.

use std::fmt::Display;
use std::sync::Arc;
use std::time::Duration;

use almoner_core::prelude::{App, Result};
use almoner_core::remote::secret;
use almoner_core::vault::checksum;
use russh::client::{self, Handle};
use russh::keys::{
    Algorithm, HashAlg, PrivateKeyWithHashAlg, PublicKey, PublicKeyOrCertificate, decode_secret_key,
};
use russh_sftp::client::SftpSession;
use tokio::io::AsyncWriteExt;
use tokio::time::timeout;

use super::Trouble;
use super::courier::Parcel;
use super::destination::SftpServer;

const CONNECT_TIME: Duration = Duration::from_secs(30);
const SEND_TIME: Duration = Duration::from_secs(30 * 60);

pub(super) fn host_key(text: &str) -> Option<PublicKey> {
    PublicKey::from_openssh(text.trim()).ok()
}

struct Pinned(PublicKey);

impl client::Handler for Pinned {
    type Error = russh::Error;

    async fn check_server_key(
        &mut self,
        offered: &PublicKeyOrCertificate,
    ) -> Result<bool, russh::Error> {
        Ok(
            matches!(offered, PublicKeyOrCertificate::PublicKey { key, .. } if key.key_data() == self.0.key_data()),
        )
    }
}

/// The server's own words are in it, so it is cut short and kept to one line.
fn passing<E: Display>(doing: &str) -> impl Fn(E) -> Trouble {
    move |cause| {
        Trouble::Passing(format!(
            "cannot {doing}: {:.200}",
            cause.to_string().replace(char::is_control, " ")
        ))
    }
}

/// Gives the file's name there. `parcel` is disclosed only once the server has been recognized.
pub(super) async fn send(
    app: &App,
    server: &SftpServer,
    folder: &str,
    parcel: impl Future<Output = Result<Parcel>>,
) -> Result<String, Trouble> {
    let (connection, sftp) = timeout(CONNECT_TIME, connect(app, server))
        .await
        .map_err(passing("reach the server"))??;
    let parcel = parcel.await?;
    timeout(SEND_TIME, put(&sftp, folder, &parcel)).await.map_err(passing("finish sending"))??;
    let _ = connection.disconnect(russh::Disconnect::ByApplication, "", "").await;
    Ok(parcel.name)
}

async fn connect(app: &App, server: &SftpServer) -> Result<(Handle<Pinned>, SftpSession), Trouble> {
    let secret = secret(app, &server.secret_name).map_err(Trouble::Lasting)?;
    let pinned = host_key(&server.host_key)
        .ok_or_else(|| Trouble::Lasting("the destination's host key is unreadable".into()))?;
    // A server has a key of each kind, and must be asked for the one that we know.
    let kinds = match pinned.algorithm() {
        Algorithm::Rsa { .. } => [HashAlg::Sha512, HashAlg::Sha256]
            .map(|hash| Algorithm::Rsa { hash: Some(hash) })
            .to_vec(),
        kind => vec![kind],
    };
    let config = client::Config {
        preferred: russh::Preferred { key: kinds.into(), ..Default::default() },
        ..Default::default()
    };
    let connected =
        client::connect(Arc::new(config), (server.host.as_str(), server.port), Pinned(pinned))
            .await;
    let mut connection = connected.map_err(|error| match error {
        russh::Error::UnknownKey => Trouble::Lasting("the server's host key is not the pinned one, so nothing was sent; ask its owner whether it has changed".into()),
        error => passing("reach the server")(error),
    })?;

    let answer = if secret.starts_with("-----BEGIN") {
        let unreadable = |_| {
            Trouble::Lasting(format!(
                "the key in {} is unreadable, or has a passphrase",
                server.secret_name
            ))
        };
        let key = Arc::new(decode_secret_key(&secret, None).map_err(unreadable)?);
        let hash =
            connection.best_supported_rsa_hash().await.map_err(passing("sign in"))?.flatten();
        connection
            .authenticate_publickey(
                &server.username,
                PrivateKeyWithHashAlg::new(key, hash.or(Some(HashAlg::Sha256))),
            )
            .await
    } else {
        connection.authenticate_password(&server.username, secret).await
    };
    if !answer.map_err(passing("sign in"))?.success() {
        return Err(Trouble::Lasting(format!(
            "the server refused {} with the secret {}",
            server.username, server.secret_name
        )));
    }
    let channel = connection.channel_open_session().await.map_err(passing("start SFTP"))?;
    channel.request_subsystem(true, "sftp").await.map_err(passing("start SFTP"))?;
    let sftp = SftpSession::new(channel.into_stream()).await.map_err(passing("start SFTP"))?;
    Ok((connection, sftp))
}

async fn put(sftp: &SftpSession, folder: &str, parcel: &Parcel) -> Result<(), Trouble> {
    let path = |name: &str| format!("{}/{name}", folder.trim_end_matches('/'));
    let (whole, part, doing) =
        (path(&parcel.name), path(&format!(".{}.part", parcel.name)), format!("write to {folder}"));
    // An earlier try may have arrived though its answer did not.
    if sftp.try_exists(&whole).await.map_err(passing(&doing))? {
        let size =
            tokio::fs::metadata(&parcel.path).await.map_err(passing("read the report"))?.len();
        let is_same = sftp.metadata(&whole).await.map_err(passing(&doing))?.size == Some(size)
            && checksum(&sftp.read(&whole).await.map_err(passing(&doing))?) == parcel.checksum;
        return if is_same { Ok(()) } else { Err(Trouble::name_taken(&parcel.name)) };
    }
    let mut report =
        tokio::fs::File::open(&parcel.path).await.map_err(passing("read the report"))?;
    let mut file = sftp.create(&part).await.map_err(passing(&doing))?;
    tokio::io::copy(&mut report, &mut file).await.map_err(passing(&doing))?;
    file.shutdown().await.map_err(passing(&doing))?;
    sftp.rename(part, whole).await.map_err(passing(&doing))
}
