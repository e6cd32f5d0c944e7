//! Puts each caller's code to the guess limit, and tells the host what came of it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use tokio::sync::mpsc::{self, UnboundedReceiver, UnboundedSender};

use crate::JoinError;
use crate::accept::acceptor::{Acceptor, Arrival};
use crate::accept::callers::serve;
use crate::handshake::guess_limit::GuessLimit;
use crate::handshake::host::{Admitted, greet};
use crate::handshake::within;
use crate::invite::code::Code;
use crate::notice::VersionsTold;
use crate::task::Task;

/// What callers did. The guess limit and [`VersionsTold`] allow only a handful, which bounds their queue.
pub(crate) enum Event {
    WrongCode {
        tries_left: u32,
    },
    OtherVersion {
        ours: u16,
        theirs: u16,
    },
    /// The caller with the last wrong code has been told.
    Withdrawn,
    Admitted {
        guest: Box<Admitted>,
        by_words: bool,
    },
}

/// Answers callers until it is dropped, so that latecomers learn why they are refused.
pub(crate) struct Lobby {
    events: UnboundedReceiver<Event>,
    _tasks: Vec<Task>,
}

/// What the callers at every acceptor share, and so the one count of wrong codes.
struct Shared {
    limit: GuessLimit,
    versions: VersionsTold,
    timeout: Duration,
    events: UnboundedSender<Event>,
}

impl Lobby {
    /// Each acceptor comes with the code of the invite that leads to it.
    pub(crate) fn open(acceptors: Vec<(Acceptor, Code)>, timeout: Duration) -> Lobby {
        let (sender, events) = mpsc::unbounded_channel();
        let reports = sender.clone();
        let limit =
            GuessLimit::new(move |tries_left| drop(reports.send(Event::WrongCode { tries_left })));
        let versions = VersionsTold::default();
        let shared = Arc::new(Shared { limit, versions, timeout, events: sender });
        let attend = |(acceptor, code): (Acceptor, Code)| {
            let shared = shared.clone();
            Task::spawn(async move {
                serve(acceptor, |arrival, greeted| {
                    answer(arrival, code.clone(), shared.clone(), greeted)
                })
                .await;
            })
        };
        Lobby { events, _tasks: acceptors.into_iter().map(attend).collect() }
    }

    pub(crate) async fn next_event(&mut self) -> Event {
        self.events.recv().await.expect("the lobby's task runs until the lobby is dropped")
    }
}

async fn answer(arrival: Arrival, code: Code, shared: Arc<Shared>, greeted: Arc<AtomicBool>) {
    let by_words = matches!(arrival, Arrival::Iroh(_));
    let admission = within(shared.timeout, async {
        let caller = greet(arrival.stream().await?, code.password()).await?;
        greeted.store(true, Relaxed);
        caller.admit(&shared.limit).await
    });
    let event = match admission.await {
        Ok(guest) => Event::Admitted { guest: Box::new(guest), by_words },
        Err(JoinError::LastWrongCode) => Event::Withdrawn,
        Err(failure) => match shared.versions.news(&failure) {
            Some((ours, theirs)) => Event::OtherVersion { ours, theirs },
            None => return,
        },
    };
    let _ = shared.events.send(event);
}
