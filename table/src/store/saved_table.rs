//! A ring table on disk, waiting to be resumed or taken over.

use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use nodealer_link::{Connection, InviteError, SavedListener, TableListener, Ticket};
use nodealer_poker::{Chips, SeatId, Seats};
use nodealer_table_core::{ResumeAs, Ring, RingSave};

use super::paths::{list_paths, name_of, receipts_path, reopen_receipts};
use super::save_files::{self, SaveFiles};
use super::{Store, write_ticket};
use crate::driver::{Guests, Network, Peer};
use crate::{Name, SavedMatchError, Seating, Settings, os_rng};

/// A ring table that was adjourned or interrupted. [`Seating::resume_table`] goes on with it: in
/// the same role and place, unless [`host_at`](Self::host_at) or [`rejoin`](Self::rejoin) came first.
pub struct SavedTable {
    folder: PathBuf,
    receipts: Option<PathBuf>,
    role: Role,
    save: RingSave,
}

/// How we meet the others.
#[allow(clippy::large_enum_variant, reason = "there is one for each saved table")]
enum Role {
    Host(SavedListener),
    Guest(Ticket),
    Listening(Box<TableListener>),
    Connected(Box<Connection>),
}

impl SavedTable {
    /// The ring tables in a [`Storage::matches`](crate::Storage::matches) folder by name, oldest
    /// first. [`SavedMatch::discard`](crate::SavedMatch::discard) erases one.
    ///
    /// # Errors
    ///
    /// If the folder exists and cannot be read.
    pub fn list(matches: &Path) -> io::Result<Vec<(String, Result<Self, SavedMatchError>)>> {
        let paths = list_paths(matches)?.into_iter().filter(|path| save_files::is_ring(path));
        Ok(paths.map(|path| (name_of(&path), Self::read(path))).collect())
    }

    fn read(folder: PathBuf) -> Result<Self, SavedMatchError> {
        let save = save_files::read(&folder, RingSave::read)?;
        let data = save.driver_data();
        let role = match serde_json::from_str::<Ticket>(&data.ticket) {
            Ok(ticket) if ticket.is_for_table() => Role::Guest(ticket),
            _ => Role::Host(
                serde_json::from_str(&data.ticket).map_err(|_| SavedMatchError::Damaged)?,
            ),
        };
        Ok(Self { receipts: receipts_path(&folder, data), folder, role, save })
    }

    /// Our seat.
    pub fn you(&self) -> SeatId {
        self.save.you()
    }

    /// Whether we are to host.
    pub fn is_host(&self) -> bool {
        matches!(self.role, Role::Host(_) | Role::Listening(_))
    }

    /// The players' names.
    pub fn names(&self) -> Seats<Name> {
        self.save.names()
    }

    /// The terms.
    pub fn settings(&self) -> &Settings {
        self.save.settings()
    }

    /// How many hands have been played, and the stacks after them.
    pub fn standing(&self) -> (u64, Seats<Chips>) {
        self.save.standing()
    }

    /// The [`Storage::memo`](crate::Storage::memo) that we sat down with.
    pub fn memo(&self) -> &str {
        &self.save.driver_data().memo
    }

    /// The file of its receipts.
    pub fn receipts(&self) -> Option<&Path> {
        self.receipts.as_deref()
    }

    /// Where the host listens, or where a guest dials.
    pub fn place(&self) -> String {
        match &self.role {
            Role::Host(saved) => saved.place(),
            Role::Guest(ticket) => ticket.place(),
            Role::Listening(listener) => {
                listener.saved().map_or("nowhere".into(), SavedListener::place)
            }
            Role::Connected(connection) => connection.ticket.place(),
        }
    }

    /// Whether we are a guest who meets the host over the internet, and so at no address.
    pub fn is_over_internet(&self) -> bool {
        match &self.role {
            Role::Host(_) | Role::Listening(_) => false,
            Role::Guest(ticket) => ticket.is_over_internet(),
            Role::Connected(connection) => connection.ticket.is_over_internet(),
        }
    }

    /// Changes [`SavedTable::place`], for the same host as before.
    ///
    /// # Errors
    ///
    /// If `address` is not one that this role can use.
    pub fn set_address(&mut self, address: &str) -> Result<(), InviteError> {
        match &mut self.role {
            Role::Host(saved) => saved.set_address(address),
            Role::Guest(ticket) => ticket.set_address(address),
            Role::Listening(_) | Role::Connected(_) => Ok(()),
        }
    }

    /// A listener for the same invites and tickets as before, if we hosted.
    pub fn reopen(&self) -> Option<TableListener> {
        let Role::Host(saved) = &self.role else { return None };
        Some(self.listen_again(saved.clone()))
    }

    /// Makes us the host, at this listener. A new one takes the table over.
    pub fn host_at(&mut self, listener: TableListener) {
        self.role = Role::Listening(Box::new(listener));
    }

    /// Makes us a guest of whoever is at the other end of this connection.
    ///
    /// # Panics
    ///
    /// If that is not a ring table's host, as it is after [`join_table`](nodealer_link::join_table).
    pub fn rejoin(&mut self, connection: Connection) {
        assert!(connection.ticket.is_for_table(), "only a table's host can go on with a table");
        self.role = Role::Connected(Box::new(connection));
    }

    fn listen_again(&self, saved: SavedListener) -> TableListener {
        let mut listener = TableListener::reopen(saved);
        if save_files::is_invite_withdrawn(&self.folder) {
            listener.withdraw();
        }
        listener
    }

    /// Takes over the files, and rebuilds the table from them.
    pub(crate) fn restore(
        self,
        seating: &Seating,
        patience: Duration,
    ) -> Result<(Ring, Network, Store), SavedMatchError> {
        let mut files = SaveFiles::lock(&self.folder)?;
        // Another program may have played on since it was listed.
        let mut save = save_files::read(&self.folder, RingSave::read)?;
        let resume_as = if self.is_host() { ResumeAs::Host } else { ResumeAs::Guest { patience } };
        let (stored_ticket, mut is_withdrawn) = (&mut save.driver_data_mut().ticket, false);
        let mut hosting = |listener: TableListener| {
            is_withdrawn = listener.is_withdrawn();
            (listener.saved().map(write_ticket), Guests::new(listener, seating).into())
        };
        let (ticket, network) = match self.role {
            Role::Host(ref saved) => hosting(self.listen_again(saved.clone())),
            Role::Listening(listener) => hosting(*listener),
            Role::Guest(ticket) => (Some(write_ticket(&ticket)), Peer::new(ticket, seating).into()),
            Role::Connected(connection) => {
                (Some(write_ticket(&connection.ticket)), Peer::ready(*connection, seating).into())
            }
        };
        if let Some(ticket) = ticket {
            *stored_ticket = ticket;
        }
        let (receipts, contents) = reopen_receipts(&self.folder, save.driver_data())?;
        let machine =
            Ring::resume(seating.config(), save, contents, resume_as, os_rng(), Duration::ZERO)?;
        files.note_invite_withdrawn(is_withdrawn);
        let store = Store { storage: seating.storage.clone(), save: Some(files), receipts };
        Ok((machine, network, store))
    }
}
