//! The data folder, which holds the player's key and histories.

use std::env;
use std::path::PathBuf;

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

    pub(crate) fn histories(&self) -> PathBuf {
        self.0.join("histories")
    }
}
