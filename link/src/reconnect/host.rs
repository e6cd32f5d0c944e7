//! The host's side of a reconnection: waiting for the caller who has the ticket and the key.

use std::future::pending;
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use tokio::sync::mpsc;

use super::Reconnection;
use crate::accept::acceptor::{Acceptor, Arrival};
use crate::accept::callers::{self, GreetedFlag};
use crate::handshake::guess_limit::GuessLimit;
use crate::handshake::host::greet;
use crate::handshake::known_keys::verify_guest;
use crate::handshake::session::Introduced;
use crate::handshake::within;
use crate::notice::VersionNotices;
use crate::{Identity, MeetError, Notice, Ticket};

/// What the tasks of all callers share.
struct TicketCheck {
    ticket: Ticket,
    identity: Identity,
    timeout: Duration,
    /// Takes each caller who has the opponent's key, and whether they accept ours.
    guests: mpsc::Sender<(Introduced, bool)>,
    /// This bounds the queue of `notices`.
    versions: VersionNotices,
    notices: mpsc::UnboundedSender<Notice>,
}

impl Reconnection<'_> {
    /// Waits at `port`, once it is free, and at `acceptor`.
    pub(super) async fn await_guest(
        self,
        port: Option<SocketAddr>,
        acceptor: Option<Acceptor>,
        mut on_notice: impl FnMut(Notice),
    ) -> Result<Introduced, MeetError> {
        let (guest_sender, mut guests) = mpsc::channel(1);
        let (notice_sender, mut notices) = mpsc::unbounded_channel();
        let check = Arc::new(TicketCheck {
            ticket: self.ticket.clone(),
            identity: self.identity.duplicate(),
            timeout: self.timeout,
            guests: guest_sender,
            versions: VersionNotices::default(),
            notices: notice_sender,
        });
        let pass_on_notices = async {
            loop {
                on_notice(notices.recv().await.expect("`check` holds a sender"));
            }
        };
        // Only this accepts a key, so at most one caller is told that they are admitted.
        let choose_guest = async {
            loop {
                let (mut guest, accepts_us) = guests.recv().await.expect("`check` holds a sender");
                if !accepts_us {
                    return Err(MeetError::KeyRefused);
                }
                if within(self.timeout, guest.accept_key()).await.is_ok() {
                    return Ok(guest);
                }
            }
        };
        let serve = |acceptor| {
            callers::serve(acceptor, |arrival, greeted| check.clone().answer(arrival, greeted))
        };
        let at_port = async {
            let Some(port) = port else { return pending().await };
            let reopened = Acceptor::reopen_with_notice(port, &check.notices).await;
            Ok(serve(reopened.map_err(|error| MeetError::Listen(port, error))?).await)
        };
        let at_acceptor = async {
            let Some(acceptor) = acceptor else { return pending().await };
            serve(acceptor).await
        };
        tokio::select! {
            Err(failure) = at_port => Err(failure),
            never = at_acceptor => match never {},
            never = pass_on_notices => never,
            outcome = choose_guest => outcome,
        }
    }
}

impl TicketCheck {
    /// The key is checked here, in the caller's own task, so that not even a caller who has the
    /// secret can hold up another.
    async fn answer(self: Arc<Self>, arrival: Arrival, greeted: GreetedFlag) {
        let handshake = within(self.timeout, async {
            let caller = greet(arrival.stream().await?, self.ticket.password()).await?;
            greeted.set();
            let caller = caller.admit(&GuessLimit::unlimited()).await?;
            let mut guest =
                verify_guest(caller, &self.ticket, &self.identity, self.timeout).await?;
            let accepts_us = guest.accepts_us().await?;
            Ok((guest, accepts_us))
        });
        match handshake.await {
            Ok(guest) => drop(self.guests.send(guest).await),
            Err(failure) => {
                if let Some(notice) = self.versions.of_caller(&failure) {
                    let _ = self.notices.send(notice);
                }
            }
        }
    }
}
