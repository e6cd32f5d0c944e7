//! The data folder, which holds the player's key, histories, receipts and saved matches.

use std::path::{Path, PathBuf};
use std::{env, io};

use directories::ProjectDirs;
use jiff::Timestamp;
use nodealer_link::{Identity, PublicKey};

use crate::failure::Failure;
use crate::output;

pub(crate) const PRACTICE_RECEIPTS: &str = "practice.receipts";

pub(crate) struct Home(PathBuf);

impl Home {
    /// `NODEALER_HOME`, or else the platform's data folder.
    pub(crate) fn find() -> Result<Self, Failure> {
        let chosen =
            env::var_os("NODEALER_HOME").filter(|path| !path.is_empty()).map(PathBuf::from);
        let usual = || {
            let folders = ProjectDirs::from("", "", "nodealer")?;
            Some(local_or_existing(folders.data_local_dir(), folders.data_dir()).to_owned())
        };
        let missing =
            || Failure::File("There is no home folder. Set NODEALER_HOME to one.".to_owned());
        chosen.or_else(usual).map(Self).ok_or_else(missing)
    }

    /// The player's long-term key, which is made on first use.
    pub(crate) fn identity(&self) -> Result<Identity, Failure> {
        Identity::load_or_create(&self.key_file())
            .map_err(|error| Failure::File(output::sentence(error)))
    }

    /// The public half, if there is a key.
    pub(crate) fn existing_key(&self) -> Option<PublicKey> {
        self.key_file().exists().then(|| self.identity().ok())?.map(|ours| ours.public_key())
    }

    fn key_file(&self) -> PathBuf {
        self.0.join("identity.key")
    }

    /// A path as a saved match keeps it. One within this folder is relative to it, so that the
    /// folder can be moved.
    pub(crate) fn memo_of(&self, path: &Path) -> io::Result<String> {
        let (home, path) = (std::path::absolute(&self.0)?, std::path::absolute(path)?);
        Ok(path.strip_prefix(home).unwrap_or(&path).to_string_lossy().into_owned())
    }

    /// The path behind a [`Home::memo_of`].
    pub(crate) fn recall(&self, memo: &str) -> PathBuf {
        self.0.join(memo)
    }

    pub(crate) fn matches(&self) -> PathBuf {
        self.0.join("matches")
    }

    pub(crate) fn opponents(&self) -> PathBuf {
        self.0.join("opponents")
    }

    pub(crate) fn remembered(&self) -> PathBuf {
        self.0.join("remembered")
    }

    pub(crate) fn receipts(&self) -> PathBuf {
        self.0.join("receipts")
    }

    /// Practice is marked in the file's name and not in the signed terms, where a host could mark
    /// a real game as practice.
    pub(crate) fn new_receipts(&self, is_practice: bool) -> PathBuf {
        new_file(&self.receipts(), if is_practice { PRACTICE_RECEIPTS } else { "receipts" })
    }

    pub(crate) fn histories(&self) -> PathBuf {
        self.0.join("histories")
    }
}

/// Windows copies the roaming profile to other computers, so secrets go there only if an earlier
/// release began it. On other systems the two folders are one.
fn local_or_existing<'a>(local: &'a Path, roaming: &'a Path) -> &'a Path {
    if !local.exists() && roaming.exists() { roaming } else { local }
}

/// A name that sorts by time, and that no other run has.
pub(crate) fn new_file(folder: &Path, extension: &str) -> PathBuf {
    let time = Timestamp::now().strftime("%Y-%m-%dT%H%M%S%.3fZ");
    folder.join(format!("{time}-{}.{extension}", std::process::id()))
}

/// The time in a name that [`new_file`] gave.
pub(crate) fn time_in_name(path: &Path) -> Option<Timestamp> {
    let name = path.file_name()?.to_str()?;
    Timestamp::strptime("%Y-%m-%dT%H%M%S%.f%z", format!("{}+0000", name.split_once('Z')?.0)).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_new_file_is_named_for_the_millisecond() {
        let path = new_file(Path::new(""), "phhs");
        assert!(time_in_name(&path).is_some());
        assert_eq!(path.to_str().unwrap().find('Z'), Some("2026-01-31T235959.999".len()));
    }

    #[test]
    fn the_roaming_folder_is_used_only_if_it_alone_exists() {
        let profile = tempfile::tempdir().unwrap();
        let [local, roaming] = ["Local", "Roaming"].map(|name| profile.path().join(name));
        assert_eq!(local_or_existing(&local, &roaming), local);
        std::fs::create_dir(&roaming).unwrap();
        assert_eq!(local_or_existing(&local, &roaming), roaming);
        std::fs::create_dir(&local).unwrap();
        assert_eq!(local_or_existing(&local, &roaming), local);
    }
}
