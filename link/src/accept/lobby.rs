//! Puts each caller's code to the guess limit, and tells the host what came of it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use tokio::net::TcpStream;
use tokio::sync::mpsc::{self, UnboundedReceiver, UnboundedSender};

use crate::accept::acceptor::{Acceptor, Arrival};
use crate::accept::callers::serve;
use crate::handshake::guess_limit::GuessLimit;
use crate::handshake::{Admitted, greet, within};
use crate::invite::code::Code;
use crate::notice::VersionsTold;
use crate::task::Task;

/// What callers did. The guess limit and [`VersionsTold`] allow only a handful, which bounds their queue.
pub(crate) enum Event {
    WrongCode { tries_left: u32 },
    OtherVersion { ours: u16, theirs: u16 },
    Admitted(Box<Admitted<TcpStream>>),
}

/// Answers callers until it is dropped, so that latecomers learn why they are refused.
pub(crate) struct Lobby {
    events: UnboundedReceiver<Event>,
    _tasks: Vec<Task>,
}

struct Door {
    code: Code,
    limit: GuessLimit,
    versions: VersionsTold,
    timeout: Duration,
    events: UnboundedSender<Event>,
}

impl Lobby {
    pub(crate) fn open(acceptors: Vec<Acceptor>, code: Code, timeout: Duration) -> Lobby {
        let (sender, events) = mpsc::unbounded_channel();
        let reports = sender.clone();
        let limit =
            GuessLimit::new(move |tries_left| drop(reports.send(Event::WrongCode { tries_left })));
        let versions = VersionsTold::default();
        let door = Arc::new(Door { code, limit, versions, timeout, events: sender });
        let attend = |acceptor| {
            let door = door.clone();
            Task::spawn(async move {
                serve(acceptor, |arrival, greeted| answer(arrival, door.clone(), greeted)).await;
            })
        };
        Lobby { events, _tasks: acceptors.into_iter().map(attend).collect() }
    }

    pub(crate) async fn next_event(&mut self) -> Event {
        self.events.recv().await.expect("the lobby's task runs until the lobby is dropped")
    }
}

async fn answer(arrival: Arrival, door: Arc<Door>, greeted: Arc<AtomicBool>) {
    let admission = within(door.timeout, async {
        let caller = greet(arrival.stream().await?, door.code.password()).await?;
        greeted.store(true, Relaxed);
        caller.admit(&door.limit).await
    });
    let event = match admission.await {
        Ok(guest) => Event::Admitted(Box::new(guest)),
        Err(failure) => match door.versions.news(&failure) {
            Some((ours, theirs)) => Event::OtherVersion { ours, theirs },
            None => return,
        },
    };
    let _ = door.events.send(event);
}
