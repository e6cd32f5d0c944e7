//! The callers who have reached the host but not yet shown the code or the ticket.
//!
//! Each has a task of its own, so none can hold up another. When there are too many the least
//! promising is dropped, rather than the newest refused: it could be the guest.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::convert::Infallible;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use tokio::net::TcpStream;
use tokio::sync::mpsc::{self, UnboundedReceiver, UnboundedSender};
use tokio::task::{JoinHandle, yield_now};

use crate::code::Code;
use crate::entrance::{Arrival, Entrance, Origin};
use crate::gate::Gate;
use crate::handshake::{Admitted, greet, within};

pub(crate) const PAUSE_AFTER_ERROR: Duration = Duration::from_millis(10);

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

/// A task that ends when this is dropped.
pub(crate) struct Task(JoinHandle<()>);

impl Task {
    pub(crate) fn spawn(work: impl Future<Output = ()> + Send + 'static) -> Task {
        Task(tokio::spawn(work))
    }
}

impl Drop for Task {
    fn drop(&mut self) {
        self.0.abort();
    }
}

struct Door {
    code: Code,
    gate: Gate,
    timeout: Duration,
    events: UnboundedSender<Event>,
}

struct Caller {
    origin: Origin,
    greeted: Arc<AtomicBool>,
    task: Task,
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

/// Runs `answer` for each caller, with a flag for it to raise once the caller has greeted us.
pub(crate) async fn serve<F: Future<Output = ()> + Send + 'static>(
    mut entrance: Entrance,
    answer: impl Fn(Arrival, Arc<AtomicBool>) -> F,
) -> Infallible {
    let mut callers: Vec<Caller> = Vec::new();
    loop {
        let accepted = entrance.next().await;
        callers.retain(|caller| !caller.task.0.is_finished());
        let Ok((arrival, origin)) = accepted else {
            // Probably out of file descriptors. Free one, but leave a last caller to finish.
            if callers.len() > 1 {
                evict(&mut callers);
            }
            tokio::time::sleep(PAUSE_AFTER_ERROR).await;
            continue;
        };
        if callers.len() >= entrance.capacity() {
            evict(&mut callers);
        }
        let greeted = Arc::new(AtomicBool::new(false));
        let task = Task::spawn(answer(arrival, greeted.clone()));
        callers.push(Caller { origin, greeted, task });
        // In a flood, each caller must still be heard before the next can push it out.
        yield_now().await;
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

fn evict(callers: &mut Vec<Caller>) {
    let states: Vec<_> = callers.iter().map(|it| (it.origin, it.greeted.load(Relaxed))).collect();
    if let Some(index) = least_promising(&states) {
        callers.remove(index);
    }
}

/// Takes each caller's origin and whether it has greeted us, oldest first. Picks the oldest of
/// the largest group that share both, so a flood of any one kind pushes out only itself.
fn least_promising(callers: &[(Origin, bool)]) -> Option<usize> {
    let mut crowd = HashMap::new();
    for caller in callers {
        *crowd.entry(caller).or_insert(0) += 1;
    }
    (0..callers.len()).min_by_key(|&index| (Reverse(crowd[&callers[index]]), callers[index].1))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::entrance::origin;

    fn evicted(callers: &[(&str, bool)]) -> usize {
        let parse = |&(ip, greeted): &(&str, bool)| (origin(ip.parse().unwrap()), greeted);
        least_promising(&callers.iter().map(parse).collect::<Vec<_>>()).unwrap()
    }

    #[test]
    fn crowds_go_first_then_the_idle_then_the_oldest() {
        let (a, b, c) = ("::ffff:192.0.2.1", "::ffff:192.0.2.2", "::ffff:192.0.2.3");
        assert_eq!(evicted(&[(a, false), (b, true), (b, true)]), 1);
        assert_eq!(evicted(&[(a, true), (a, false), (a, false)]), 1);
        assert_eq!(evicted(&[(a, false), (a, true), (a, true)]), 1);
        assert_eq!(evicted(&[(a, true), (b, false), (c, false)]), 1);
        assert_eq!(evicted(&[(a, false), ("2001:db8::1", true), ("2001:db8::2", true)]), 1);
    }
}
