//! Checks the code or the ticket of each caller to a ring table.

use std::future::ready;
use std::pin::Pin;
use std::sync::Arc;
use std::time::Duration;

use tokio::sync::mpsc::{self, UnboundedReceiver, UnboundedSender};

use super::ListenerEvent;
use crate::accept::acceptor::{Acceptor, Arrival};
use crate::accept::callers::{GreetedFlag, spawn_serving};
use crate::handshake::guess_limit::GuessLimit;
use crate::handshake::session::Introduced;
use crate::handshake::table::{TableKey, greet_at_table};
use crate::handshake::within;
use crate::invite::code::Code;
use crate::notice::VersionNotices;
use crate::task::Task;
use crate::{Identity, Notice};

/// [`GuessLimit`] and [`VersionNotices`] allow only a few notices, which bounds their queue.
type NoticeSender = UnboundedSender<Notice>;
type Opening = Pin<Box<dyn Future<Output = Option<Acceptor>> + Send>>;

/// An acceptor that may take time to open, or fail to.
pub(super) struct PendingAcceptor {
    /// The code of the invite that leads here. Without one, only tickets are taken.
    code: Option<Code>,
    open: Box<dyn FnOnce(NoticeSender) -> Opening + Send>,
}

impl PendingAcceptor {
    pub(super) fn new<F: Future<Output = Option<Acceptor>> + Send + 'static>(
        code: Option<Code>,
        open: impl FnOnce(NoticeSender) -> F + Send + 'static,
    ) -> PendingAcceptor {
        PendingAcceptor { code, open: Box::new(|notices| Box::pin(open(notices))) }
    }

    pub(super) fn ready(acceptor: Acceptor, code: Code) -> PendingAcceptor {
        PendingAcceptor::new(Some(code), |_| ready(Some(acceptor)))
    }
}

/// Answers a table's callers until it is dropped.
pub(super) struct TableAdmission {
    /// A guest's lanes start only when it is taken from here, so until then it can queue nothing.
    guests: mpsc::Receiver<Introduced>,
    notices: UnboundedReceiver<Notice>,
    /// It holds the senders, so neither queue closes even if no acceptor opens.
    check: Arc<GuestCheck>,
    _tasks: Vec<Task>,
}

/// All the acceptors share one of these, and so one count of wrong codes.
struct GuestCheck {
    key: TableKey,
    identity: Identity,
    timeout: Duration,
    limit: GuessLimit,
    is_finished: bool,
    versions: VersionNotices,
    guests: mpsc::Sender<Introduced>,
    notices: NoticeSender,
}

impl TableAdmission {
    pub(super) fn start(
        acceptors: Vec<PendingAcceptor>,
        key: &TableKey,
        is_withdrawn: bool,
        is_finished: bool,
        identity: &Identity,
        timeout: Duration,
    ) -> TableAdmission {
        let (guest_sender, guests) = mpsc::channel(1);
        let (notice_sender, notices) = mpsc::unbounded_channel();
        let limit = if is_withdrawn {
            GuessLimit::withdrawn()
        } else {
            let notices = notice_sender.clone();
            GuessLimit::for_many(move |tries_left| {
                let _ = notices.send(Notice::of_wrong_code(tries_left));
            })
        };
        let check = Arc::new(GuestCheck {
            key: key.clone(),
            identity: identity.duplicate(),
            timeout,
            limit,
            is_finished,
            versions: VersionNotices::default(),
            guests: guest_sender,
            notices: notice_sender,
        });
        let serve = |PendingAcceptor { code, open }| {
            let check = check.clone();
            spawn_serving(open(check.notices.clone()), move |arrival, greeted| {
                check.clone().answer(arrival, code.clone(), greeted)
            })
        };
        let _tasks = acceptors.into_iter().map(serve).collect();
        TableAdmission { guests, notices, check, _tasks }
    }

    pub(super) async fn next(&mut self) -> ListenerEvent {
        tokio::select! {
            biased;
            Some(notice) = self.notices.recv() => ListenerEvent::Notice(notice),
            Some(guest) = self.guests.recv() => {
                ListenerEvent::Admitted(Box::new(guest.start_at_table(self.check.timeout)))
            }
        }
    }
}

impl GuestCheck {
    async fn answer(self: Arc<Self>, arrival: Arrival, code: Option<Code>, greeted: GreetedFlag) {
        let GuestCheck { key, identity, timeout, limit, is_finished, .. } = &*self;
        let by_words = matches!(arrival, Arrival::Iroh(_)) && code.is_some();
        let handshake = within(*timeout, async {
            let code = code.as_ref().map(Code::password);
            let caller = greet_at_table(arrival.stream().await?, code, key, *is_finished).await?;
            greeted.set();
            caller.admit_to_table(limit, key, identity, *timeout).await
        });
        match handshake.await {
            // The invite endpoint uses only the relay, so its guest moves to the game endpoint.
            Ok(guest) if by_words => drop(guest.close().await),
            Ok(guest) => drop(self.guests.send(guest).await),
            Err(failure) => {
                if let Some(notice) = self.versions.of_caller(&failure) {
                    let _ = self.notices.send(notice);
                }
            }
        }
    }
}
