//! The callers who have reached the host but not yet shown the code or the ticket.
//!
//! Each has a task of its own, so none can hold up another. When there are too many the least
//! promising is dropped, rather than the newest refused: it could be the guest.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::convert::Infallible;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use tokio::task::yield_now;

use crate::accept::acceptor::{Acceptor, Arrival};
use crate::task::Task;
use crate::timing::PAUSE_AFTER_ERROR;
use crate::transport::origin::Origin;

struct Caller {
    origin: Origin,
    greeted: Arc<AtomicBool>,
    task: Task,
}

/// Runs `answer` for each caller, with a flag for it to raise once the caller has greeted us.
pub(crate) async fn serve<F: Future<Output = ()> + Send + 'static>(
    mut acceptor: Acceptor,
    answer: impl Fn(Arrival, Arc<AtomicBool>) -> F,
) -> Infallible {
    let mut callers: Vec<Caller> = Vec::new();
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
        let greeted = Arc::new(AtomicBool::new(false));
        let task = Task::spawn(answer(arrival, greeted.clone()));
        callers.push(Caller { origin, greeted, task });
        // In a flood, each caller must still be heard before the next can push it out.
        yield_now().await;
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
    use crate::transport::origin::origin;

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
