//! Checks the code of each caller to a heads-up match, and tells the host what came of it.

use std::future::ready;
use std::sync::Arc;
use std::time::Duration;

use tokio::sync::mpsc::{self, UnboundedReceiver, UnboundedSender};

use super::acceptor::{Acceptor, Arrival};
use super::callers::{GreetedFlag, spawn_serving};
use crate::handshake::guess_limit::GuessLimit;
use crate::handshake::host::{Admitted, greet};
use crate::handshake::within;
use crate::invite::code::Code;
use crate::notice::VersionNotices;
use crate::task::Task;
use crate::{JoinError, Notice};

/// [`GuessLimit`] and [`VersionNotices`] allow only a few of these, which bounds their queue.
pub(super) enum AdmissionEvent {
    Notice(Notice),
    /// The caller with the last wrong code has been told so.
    LastRefusalSent,
    Admitted {
        guest: Box<Admitted>,
        by_words: bool,
    },
}

/// Answers callers until it is dropped, so that latecomers learn why they are refused.
pub(super) struct Admission {
    events: UnboundedReceiver<AdmissionEvent>,
    _tasks: Vec<Task>,
}

/// All the acceptors share one of these, and so one count of wrong codes.
struct CodeCheck {
    limit: GuessLimit,
    versions: VersionNotices,
    timeout: Duration,
    events: UnboundedSender<AdmissionEvent>,
}

impl Admission {
    /// Each acceptor comes with the code of the invite that leads to it.
    pub(super) fn start(acceptors: Vec<(Acceptor, Code)>, timeout: Duration) -> Admission {
        let (sender, events) = mpsc::unbounded_channel();
        let wrong_codes = sender.clone();
        let limit = GuessLimit::new(move |tries_left| {
            let _ = wrong_codes.send(AdmissionEvent::Notice(Notice::of_wrong_code(tries_left)));
        });
        let versions = VersionNotices::default();
        let check = Arc::new(CodeCheck { limit, versions, timeout, events: sender });
        let serve = |(acceptor, code): (Acceptor, Code)| {
            let check = check.clone();
            spawn_serving(ready(Some(acceptor)), move |arrival, greeted| {
                check.clone().answer(arrival, code.clone(), greeted)
            })
        };
        Admission { events, _tasks: acceptors.into_iter().map(serve).collect() }
    }

    pub(super) async fn next(&mut self) -> AdmissionEvent {
        self.events.recv().await.expect("the tasks hold a sender until this is dropped")
    }
}

impl CodeCheck {
    async fn answer(self: Arc<Self>, arrival: Arrival, code: Code, greeted: GreetedFlag) {
        let by_words = matches!(arrival, Arrival::Iroh(_));
        let handshake = within(self.timeout, async {
            let caller = greet(arrival.stream().await?, code.password()).await?;
            greeted.set();
            caller.admit(&self.limit).await
        });
        let event = match handshake.await {
            Ok(guest) => AdmissionEvent::Admitted { guest: Box::new(guest), by_words },
            Err(JoinError::LastWrongCode) => AdmissionEvent::LastRefusalSent,
            Err(failure) => match self.versions.of_caller(&failure) {
                Some(notice) => AdmissionEvent::Notice(notice),
                None => return,
            },
        };
        let _ = self.events.send(event);
    }
}
