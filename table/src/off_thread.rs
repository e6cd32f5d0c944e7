//! Lets a future compute on another thread, so that the task which awaits it can go on meanwhile.

use std::panic::resume_unwind;
use std::sync::Arc;
use std::task::{Context, Poll, Wake, Waker};

use tokio::sync::Notify;
use tokio::task::spawn_blocking;

#[derive(Default)]
struct Woken(Notify);

impl Wake for Woken {
    fn wake(self: Arc<Self>) {
        self.0.notify_one();
    }
}

/// Polls `work` on the runtime's blocking threads, and holds none while it waits. Unlike a spawned
/// task, `work` stops within one poll when this is dropped or is no longer awaited.
pub(crate) async fn off_thread<T: Send + 'static>(
    work: impl Future<Output = T> + Send + 'static,
) -> T {
    let (mut work, woken) = (Box::pin(work), Arc::new(Woken::default()));
    loop {
        let waker = Waker::from(woken.clone());
        let step = move || (work.as_mut().poll(&mut Context::from_waker(&waker)), work);
        match spawn_blocking(step).await {
            Ok((Poll::Ready(output), _)) => return output,
            Ok((Poll::Pending, unfinished)) => work = unfinished,
            Err(error) if error.is_panic() => resume_unwind(error.into_panic()),
            // The runtime is shutting down, and is about to drop this task too.
            Err(_) => return std::future::pending().await,
        }
        woken.0.notified().await;
    }
}
