//! Putting a file in a folder of `outbound`, whole or not at all.

use almoner_core::prelude::App;
use almoner_core::vault::file_checksum;

use super::Trouble;
use super::courier::Parcel;

/// Gives its name there.
pub(super) async fn send(app: &App, folder: &str, parcel: Parcel) -> Result<String, Trouble> {
    let unwritable = |cause: std::io::Error| {
        Trouble::Passing(format!("cannot write to outbound/{folder}: {}", cause.kind()))
    };
    let place = app.data_dir.join("outbound").join(folder);
    let path = place.join(&parcel.name);
    if path.exists() {
        let is_same = file_checksum(&path)? == parcel.checksum;
        return if is_same { Ok(parcel.name) } else { Err(Trouble::name_taken(&parcel.name)) };
    }
    tokio::fs::create_dir_all(&place).await.map_err(unwritable)?;
    // In the folder itself, since that may be another file system.
    let draft = tempfile::Builder::new().suffix(".part").tempfile_in(&place).map_err(unwritable)?;
    tokio::fs::copy(&parcel.path, draft.path()).await.map_err(unwritable)?;
    // Whatever picks it up may be in the server's group.
    #[cfg(unix)]
    draft
        .as_file()
        .set_permissions(std::os::unix::fs::PermissionsExt::from_mode(0o640))
        .map_err(unwritable)?;
    draft.as_file().sync_all().map_err(unwritable)?;
    draft.persist_noclobber(path).map_err(|cause| unwritable(cause.error))?;
    Ok(parcel.name)
}
