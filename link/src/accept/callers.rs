//! The callers who have reached the host but not yet shown the code or the ticket.
//!
//! Each has a task of its own, so none can hold up another. When there are too many, an
//! earlier caller is dropped. Refusing the newest instead could lock out the guest.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::convert::Infallible;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use tokio::task::yield_now;

use super::acceptor::{Acceptor, Arrival};
use crate::task::Task;
use crate::timing::PAUSE_AFTER_ERROR;
use crate::transport::origin::Origin;

struct PendingCaller {
    origin: Origin,
    greeted: GreetedFlag,
    task: Task,
}

/// Set once a caller has greeted us, which makes it less likely to be dropped.
#[derive(Clone, Default)]
pub(crate) struct GreetedFlag(Arc<AtomicBool>);

impl GreetedFlag {
    pub(crate) fn set(&self) {
        self.0.store(true, Relaxed);
    }
}

/// Runs [`serve`] in the background, if and when the acceptor opens.
pub(super) fn spawn_serving<F: Future<Output = ()> + Send + 'static>(
    opening: impl Future<Output = Option<Acceptor>> + Send + 'static,
    answer: impl Fn(Arrival, GreetedFlag) -> F + Send + 'static,
) -> Task {
    Task::spawn(async move {
        if let Some(acceptor) = opening.await {
            serve(acceptor, answer).await;
        }
    })
}

/// Runs `answer` for each caller.
pub(crate) async fn serve<F: Future<Output = ()> + Send + 'static>(
    mut acceptor: Acceptor,
    answer: impl Fn(Arrival, GreetedFlag) -> F,
) -> Infallible {
    let mut callers: Vec<PendingCaller> = Vec::new();
    loop {
        let accepted = acceptor.next().await;
        callers.retain(|caller| !caller.task.is_finished());
        let Ok((arrival, origin)) = accepted else {
            // Probably out of file descriptors. Free one, but leave a last caller to finish.
            if callers.len() > 1 {
                evict(&mut callers);
            }
            tokio::time::sleep(PAUSE_AFTER_ERROR).await;
            continue;
        };
        if callers.len() >= acceptor.capacity() {
            evict(&mut callers);
        }
        let greeted = GreetedFlag::default();
        let task = Task::spawn(answer(arrival, greeted.clone()));
        callers.push(PendingCaller { origin, greeted, task });
        // In a flood, each caller's task must get to run before the next caller can evict it.
        yield_now().await;
    }
}

fn evict(callers: &mut Vec<PendingCaller>) {
    let states: Vec<_> = callers.iter().map(|it| (it.origin, it.greeted.0.load(Relaxed))).collect();
    if let Some(index) = index_to_evict(&states) {
        callers.remove(index);
    }
}

/// Takes each caller's origin and whether it has greeted us, oldest first. Picks the oldest of
/// the largest group that share both, so a flood of any one kind evicts only its own callers.
fn index_to_evict(callers: &[(Origin, bool)]) -> Option<usize> {
    let mut group_sizes = HashMap::new();
    for caller in callers {
        *group_sizes.entry(caller).or_insert(0) += 1;
    }
    (0..callers.len())
        .min_by_key(|&index| (Reverse(group_sizes[&callers[index]]), callers[index].1))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::transport::origin::origin;

    fn evicted(callers: &[(&str, bool)]) -> usize {
        let parse = |&(ip, greeted): &(&str, bool)| (origin(ip.parse().unwrap()), greeted);
        index_to_evict(&callers.iter().map(parse).collect::<Vec<_>>()).unwrap()
    }

    #[test]
    fn large_groups_go_first_then_the_idle_then_the_oldest() {
        let (a, b, c) = ("::ffff:192.0.2.1", "::ffff:192.0.2.2", "::ffff:192.0.2.3");
        assert_eq!(evicted(&[(a, false), (b, true), (b, true)]), 1);
        assert_eq!(evicted(&[(a, true), (a, false), (a, false)]), 1);
        assert_eq!(evicted(&[(a, false), (a, true), (a, true)]), 1);
        assert_eq!(evicted(&[(a, true), (b, false), (c, false)]), 1);
        assert_eq!(evicted(&[(a, false), ("2001:db8::1", true), ("2001:db8::2", true)]), 1);
    }
}
