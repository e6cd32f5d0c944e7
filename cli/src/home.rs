//! The data folder, which holds the player's key, histories, receipts and saved matches.

use std::path::{Path, PathBuf};
use std::time::SystemTime;
use std::{env, io};

use directories::ProjectDirs;
use nodealer_link::Identity;

use crate::failure::Failure;
use crate::output;

pub(crate) struct Home(PathBuf);

impl Home {
    /// `NODEALER_HOME`, or else the platform's data folder.
    pub(crate) fn find() -> Result<Self, Failure> {
        let chosen =
            env::var_os("NODEALER_HOME").filter(|path| !path.is_empty()).map(PathBuf::from);
        let usual = || Some(ProjectDirs::from("", "", "nodealer")?.data_dir().to_owned());
        let missing =
            || Failure::File("There is no home folder. Set NODEALER_HOME to one.".to_owned());
        chosen.or_else(usual).map(Self).ok_or_else(missing)
    }

    /// The player's long-term key, which is made on first use.
    pub(crate) fn identity(&self) -> Result<Identity, Failure> {
        Identity::load_or_create(&self.0.join("identity.key"))
            .map_err(|error| Failure::File(output::sentence(error)))
    }

    /// A path to keep. One within this folder is relative to it, so that the folder can be moved.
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

    pub(crate) fn new_receipts(&self) -> PathBuf {
        new_file(&self.0.join("receipts"), "receipts")
    }

    pub(crate) fn histories(&self) -> PathBuf {
        self.0.join("histories")
    }
}

/// A name that sorts by time, and that no other run has.
pub(crate) fn new_file(folder: &Path, extension: &str) -> PathBuf {
    let time = humantime::format_rfc3339_millis(SystemTime::now()).to_string().replace(':', "");
    folder.join(format!("{time}-{}.{extension}", std::process::id()))
}
