//! A heads-up match on disk, waiting to be resumed.

use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{fs, io};

use nodealer_link::{InviteError, Ticket};
use nodealer_mpc::Seat;
use nodealer_poker::{Chips, PerSeat};
use nodealer_table_core::{HeadsUp, Save};

use super::paths::{list_paths, name_of, receipts_path, reopen_receipts};
use super::save_files::{self, SaveFiles};
use super::{Store, write_ticket};
use crate::{Name, SavedMatchError, Seating, Settings};

/// A match that was adjourned or interrupted. [`resume`](crate::resume) goes on with it.
pub struct SavedMatch {
    folder: PathBuf,
    receipts: Option<PathBuf>,
    ticket: Ticket,
    save: Save,
}

impl SavedMatch {
    /// The heads-up matches in a [`Storage::matches`](crate::Storage::matches) folder by name, oldest first.
    ///
    /// # Errors
    ///
    /// If the folder exists and cannot be read.
    pub fn list(matches: &Path) -> io::Result<Vec<(String, Result<Self, SavedMatchError>)>> {
        let paths = list_paths(matches)?.into_iter().filter(|path| !save_files::is_ring(path));
        Ok(paths.map(|path| (name_of(&path), Self::read(path))).collect())
    }

    /// Erases the match or ring table of this name in a [`Storage::matches`](crate::Storage::matches) folder for
    /// good, even if it is damaged. Its history and receipts stay.
    ///
    /// # Errors
    ///
    /// If there is none, another program is playing it, or it cannot be erased.
    pub fn discard(matches: &Path, name: &str) -> io::Result<()> {
        let found = fs::read_dir(matches)?.flatten().map(|entry| entry.path());
        let mut named = found.filter(|path| path.is_dir() && name_of(path) == name);
        SaveFiles::lock(&named.next().ok_or(io::ErrorKind::NotFound)?)?.try_delete(true)
    }

    fn read(folder: PathBuf) -> Result<Self, SavedMatchError> {
        if folder.extension().is_some() {
            return Err(Save::read_barred_note(&fs::read_to_string(folder)?));
        }
        let save = save_files::read(&folder, Save::read)?;
        let data = save.driver_data();
        let ticket = serde_json::from_str(&data.ticket).map_err(|_| SavedMatchError::Damaged)?;
        let receipts = receipts_path(&folder, data);
        Ok(Self { folder, receipts, ticket, save })
    }

    /// Our seat.
    pub fn seat(&self) -> Seat {
        self.save.seat()
    }

    /// Both players' names.
    pub fn names(&self) -> &PerSeat<Name> {
        self.save.names()
    }

    /// The terms.
    pub fn settings(&self) -> &Settings {
        self.save.settings()
    }

    /// How many hands both have signed for, and the stacks after them.
    pub fn standing(&self) -> (u64, PerSeat<Chips>) {
        self.save.standing()
    }

    /// The [`Storage::memo`](crate::Storage::memo) that the match began with.
    pub fn memo(&self) -> &str {
        &self.save.driver_data().memo
    }

    /// The file of its receipts.
    pub fn receipts(&self) -> Option<&Path> {
        self.receipts.as_deref()
    }

    /// Where the host listens, or where the guest dials.
    pub fn place(&self) -> String {
        self.ticket.place()
    }

    /// Whether the players meet over the internet, and so at no address.
    pub fn is_over_internet(&self) -> bool {
        self.ticket.is_over_internet()
    }

    /// Changes [`SavedMatch::place`].
    ///
    /// # Errors
    ///
    /// If `address` is not one that this seat can use.
    pub fn set_address(&mut self, address: &str) -> Result<(), InviteError> {
        self.ticket.set_address(address)
    }

    /// Takes over the files, and rebuilds the match from them.
    pub(crate) fn restore(
        self,
        seating: &Seating,
        patience: Duration,
    ) -> Result<(HeadsUp, Ticket, Store), SavedMatchError> {
        let files = SaveFiles::lock(&self.folder)?;
        // Another program may have played on since it was listed.
        let mut save = save_files::read(&self.folder, Save::read)?;
        save.driver_data_mut().ticket = write_ticket(&self.ticket);
        let (receipts, contents) = reopen_receipts(&self.folder, save.driver_data())?;
        match HeadsUp::resume(seating.config(), save, contents, patience, Duration::ZERO) {
            Ok(machine) => {
                let store = Store { storage: seating.storage.clone(), save: Some(files), receipts };
                Ok((machine, self.ticket, store))
            }
            Err(error) => {
                if let SavedMatchError::Barred(reason) = &error {
                    files.bar(&Save::barred_note(reason), seating.storage.sync);
                }
                Err(error)
            }
        }
    }
}
