//! Answers a ring table's callers at all its entrances, each caller in a task of its own.

use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use tokio::sync::mpsc::{self, UnboundedReceiver, UnboundedSender};

use super::Caller;
use crate::accept::acceptor::{Acceptor, Arrival};
use crate::accept::callers::serve;
use crate::handshake::guess_limit::GuessLimit;
use crate::handshake::session::Introduced;
use crate::handshake::table::{TableKey, greet_at_table};
use crate::handshake::within;
use crate::invite::code::Code;
use crate::notice::VersionsTold;
use crate::task::Task;
use crate::{Identity, Notice};

/// The guess limit and [`VersionsTold`] allow only a handful, which bounds their queue.
type Notices = UnboundedSender<Notice>;
type Opening = Pin<Box<dyn Future<Output = Option<Acceptor>> + Send>>;

/// One place where callers come, which may take time to open, or never do.
pub(super) struct Entrance {
    /// The code of the invite that leads here. Without one, only tickets are taken.
    code: Option<Code>,
    open: Box<dyn FnOnce(Notices) -> Opening + Send>,
}

impl Entrance {
    pub(super) fn new<F: Future<Output = Option<Acceptor>> + Send + 'static>(
        code: Option<Code>,
        open: impl FnOnce(Notices) -> F + Send + 'static,
    ) -> Entrance {
        Entrance { code, open: Box::new(|notices| Box::pin(open(notices))) }
    }
}

pub(super) struct Attendant {
    /// Until it is taken from here a guest has no lanes, and so can queue nothing.
    guests: mpsc::Receiver<Introduced>,
    notices: UnboundedReceiver<Notice>,
    shared: Arc<Shared>,
    _tasks: Vec<Task>,
}

struct Shared {
    key: TableKey,
    identity: Identity,
    timeout: Duration,
    limit: GuessLimit,
    is_finished: bool,
    versions: VersionsTold,
    guests: mpsc::Sender<Introduced>,
    notices: Notices,
}

impl Attendant {
    pub(super) fn start(
        entrances: Vec<Entrance>,
        key: &TableKey,
        is_withdrawn: bool,
        is_finished: bool,
        identity: &Identity,
        timeout: Duration,
    ) -> Attendant {
        let ((admit, guests), (tell, notices)) = (mpsc::channel(1), mpsc::unbounded_channel());
        let reports = tell.clone();
        let on_wrong = move |tries_left| {
            let _ = reports.send(match tries_left {
                0 => Notice::Withdrawn,
                _ => Notice::WrongCode { tries_left },
            });
        };
        let shared = Arc::new(Shared {
            key: key.clone(),
            identity: identity.duplicate(),
            timeout,
            limit: if is_withdrawn {
                GuessLimit::withdrawn()
            } else {
                GuessLimit::for_many(on_wrong)
            },
            is_finished,
            versions: VersionsTold::default(),
            guests: admit,
            notices: tell,
        });
        let attend = |Entrance { code, open }| {
            let shared = shared.clone();
            Task::spawn(async move {
                let Some(acceptor) = open(shared.notices.clone()).await else { return };
                serve(acceptor, |arrival, greeted| {
                    answer(arrival, code.clone(), shared.clone(), greeted)
                })
                .await;
            })
        };
        Attendant { guests, notices, _tasks: entrances.into_iter().map(attend).collect(), shared }
    }

    pub(super) async fn next(&mut self) -> Caller {
        tokio::select! {
            biased;
            Some(notice) = self.notices.recv() => Caller::Notice(notice),
            Some(guest) = self.guests.recv() => {
                Caller::Admitted(Box::new(guest.start_at_table(self.shared.timeout)))
            }
        }
    }
}

async fn answer(
    arrival: Arrival,
    code: Option<Code>,
    shared: Arc<Shared>,
    greeted: Arc<AtomicBool>,
) {
    let Shared { key, identity, timeout, limit, .. } = &*shared;
    let at_door = matches!(arrival, Arrival::Iroh(_)) && code.is_some();
    let admission = within(*timeout, async {
        let code = code.as_ref().map(Code::password);
        let caller = greet_at_table(arrival.stream().await?, code, key, shared.is_finished).await?;
        greeted.store(true, Relaxed);
        caller.admit_to_table(limit, key, identity, *timeout).await
    });
    match admission.await {
        // The door uses only the relay. Its guest comes again, by ticket, at the game endpoint.
        Ok(guest) if at_door => drop(guest.close().await),
        Ok(guest) => drop(shared.guests.send(guest).await),
        Err(failure) => {
            if let Some((ours, theirs)) = shared.versions.news(&failure) {
                let _ = shared.notices.send(Notice::CallerVersion { ours, theirs });
            }
        }
    }
}
