//! Puts each caller's code to the gate, and tells the host what came of it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use tokio::net::TcpStream;
use tokio::sync::mpsc::{self, UnboundedReceiver, UnboundedSender};

use crate::callers::serve;
use crate::code::Code;
use crate::entrance::{Arrival, Entrance};
use crate::gate::Gate;
use crate::handshake::{Admitted, greet, within};
use crate::task::Task;

/// What the gate saw. It allows only a handful of these, which bounds their queue.
pub(crate) enum Event {
    WrongCode { tries_left: u32 },
    Admitted(Box<Admitted<TcpStream>>),
}

/// Answers callers until it is dropped, so that latecomers learn why they are refused.
pub(crate) struct Lobby {
    events: UnboundedReceiver<Event>,
    _tasks: Vec<Task>,
}

struct Door {
    code: Code,
    gate: Gate,
    timeout: Duration,
    events: UnboundedSender<Event>,
}

impl Lobby {
    pub(crate) fn open(entrances: Vec<Entrance>, code: Code, timeout: Duration) -> Lobby {
        let (sender, events) = mpsc::unbounded_channel();
        let reports = sender.clone();
        let gate = Gate::new(move |tries_left| drop(reports.send(Event::WrongCode { tries_left })));
        let door = Arc::new(Door { code, gate, timeout, events: sender });
        let attend = |entrance| {
            let door = door.clone();
            Task::spawn(async move {
                serve(entrance, |arrival, greeted| answer(arrival, door.clone(), greeted)).await;
            })
        };
        Lobby { events, _tasks: entrances.into_iter().map(attend).collect() }
    }

    pub(crate) async fn next_event(&mut self) -> Event {
        self.events.recv().await.expect("the lobby's task runs until the lobby is dropped")
    }
}

async fn answer(arrival: Arrival, door: Arc<Door>, greeted: Arc<AtomicBool>) {
    let admission = within(door.timeout, async {
        let caller = greet(arrival.stream().await?, door.code.pass()).await?;
        greeted.store(true, Relaxed);
        caller.admit(&door.gate).await
    });
    if let Ok(guest) = admission.await {
        let _ = door.events.send(Event::Admitted(Box::new(guest)));
    }
}
