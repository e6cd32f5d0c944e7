//! The callers who have reached the host's port but not yet shown the code or the ticket.
//!
//! Each has a task of its own, so none can hold up another. When there are too many the least
//! promising is dropped, rather than the newest refused: it could be the guest.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::convert::Infallible;
use std::net::{IpAddr, Ipv6Addr};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use tokio::net::{TcpListener, TcpStream};
use tokio::sync::mpsc::{self, UnboundedReceiver, UnboundedSender};
use tokio::task::{JoinHandle, yield_now};

use crate::code::Code;
use crate::gate::Gate;
use crate::handshake::{Admitted, greet, within};
use crate::socket;

/// Half of the 256 open files that macOS allows by default.
const MAX_CALLERS: usize = 128;
const PAUSE_AFTER_ERROR: Duration = Duration::from_millis(10);

/// What the gate saw. It allows only a handful of these, which bounds their queue.
pub(crate) enum Event {
    WrongCode { tries_left: u32 },
    Admitted(Box<Admitted<TcpStream>>),
}

/// Answers callers until it is dropped, so that latecomers learn why they are refused.
pub(crate) struct Lobby {
    events: UnboundedReceiver<Event>,
    _task: Task,
}

/// A task that ends when this is dropped.
struct Task(JoinHandle<()>);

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
    network: IpAddr,
    greeted: Arc<AtomicBool>,
    task: Task,
}

impl Lobby {
    pub(crate) fn open(socket: Arc<TcpListener>, code: Code, timeout: Duration) -> Lobby {
        let (sender, events) = mpsc::unbounded_channel();
        let reports = sender.clone();
        let gate = Gate::new(move |tries_left| drop(reports.send(Event::WrongCode { tries_left })));
        let door = Arc::new(Door { code, gate, timeout, events: sender });
        let task = tokio::spawn(async move {
            serve(&socket, |stream, greeted| answer(stream, door.clone(), greeted)).await;
        });
        Lobby { events, _task: Task(task) }
    }

    pub(crate) async fn next_event(&mut self) -> Event {
        self.events.recv().await.expect("the lobby's task runs until the lobby is dropped")
    }
}

/// Runs `answer` for each caller, with a flag for it to raise once the caller has greeted us.
pub(crate) async fn serve<F: Future<Output = ()> + Send + 'static>(
    socket: &TcpListener,
    answer: impl Fn(TcpStream, Arc<AtomicBool>) -> F,
) -> Infallible {
    let mut callers: Vec<Caller> = Vec::new();
    loop {
        let accepted = socket.accept().await;
        callers.retain(|caller| !caller.task.0.is_finished());
        let Ok((stream, address)) = accepted else {
            // Probably out of file descriptors. Free one, but leave a last caller to finish.
            if callers.len() > 1 {
                evict(&mut callers);
            }
            tokio::time::sleep(PAUSE_AFTER_ERROR).await;
            continue;
        };
        if callers.len() >= MAX_CALLERS {
            evict(&mut callers);
        }
        socket::tune(&stream);
        let greeted = Arc::new(AtomicBool::new(false));
        let task = Task(tokio::spawn(answer(stream, greeted.clone())));
        callers.push(Caller { network: network(address.ip()), greeted, task });
        // In a flood, each caller must still be heard before the next can push it out.
        yield_now().await;
    }
}

async fn answer(stream: TcpStream, door: Arc<Door>, greeted: Arc<AtomicBool>) {
    let admission = within(door.timeout, async {
        let caller = greet(stream, door.code.pass()).await?;
        greeted.store(true, Relaxed);
        caller.admit(&door.gate).await
    });
    if let Ok(guest) = admission.await {
        let _ = door.events.send(Event::Admitted(Box::new(guest)));
    }
}

fn evict(callers: &mut Vec<Caller>) {
    let states: Vec<_> = callers.iter().map(|it| (it.network, it.greeted.load(Relaxed))).collect();
    if let Some(index) = least_promising(&states) {
        callers.remove(index);
    }
}

/// Takes each caller's network and whether it has greeted us, oldest first. Picks the oldest of
/// the largest group that share both, so a flood of any one kind pushes out only itself.
fn least_promising(callers: &[(IpAddr, bool)]) -> Option<usize> {
    let mut crowd = HashMap::new();
    for caller in callers {
        *crowd.entry(caller).or_insert(0) += 1;
    }
    (0..callers.len()).min_by_key(|&index| (Reverse(crowd[&callers[index]]), callers[index].1))
}

/// One IPv6 machine can call from any address in its /64.
fn network(ip: IpAddr) -> IpAddr {
    match ip.to_canonical() {
        IpAddr::V6(ip) => Ipv6Addr::from_bits(ip.to_bits() >> 64 << 64).into(),
        ip => ip,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn evicted(callers: &[(&str, bool)]) -> usize {
        let parse = |&(ip, greeted): &(&str, bool)| (network(ip.parse().unwrap()), greeted);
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
