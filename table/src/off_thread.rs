//! Lets a future compute on another thread, so that the task which awaits it can go on meanwhile.

use std::future::pending;
use std::panic::resume_unwind;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll, Wake, Waker};

use tokio::sync::Notify;
use tokio::task::{JoinHandle, spawn_blocking};

type Work<T> = Pin<Box<dyn Future<Output = T> + Send>>;

#[derive(Default)]
struct Woken(Notify);

impl Wake for Woken {
    fn wake(self: Arc<Self>) {
        self.0.notify_one();
    }
}

/// A future that is polled on the runtime's blocking threads, and holds none while it waits. Unlike
/// a spawned task, it begins a poll only while its [output](Self::output) is awaited.
pub(crate) struct OffThread<T> {
    waiting: Option<Work<T>>,
    computing: Option<JoinHandle<(Poll<T>, Work<T>)>>,
    woken: Arc<Woken>,
}

impl<T: Send + 'static> OffThread<T> {
    pub(crate) fn new(work: impl Future<Output = T> + Send + 'static) -> Self {
        let woken = Arc::new(Woken::default());
        woken.0.notify_one();
        Self { waiting: Some(Box::pin(work)), computing: None, woken }
    }

    /// It is cancel-safe.
    pub(crate) async fn output(&mut self) -> T {
        loop {
            if let Some(output) = self.finish_poll().await {
                return output;
            }
            self.woken.0.notified().await;
            let Some(mut work) = self.waiting.take() else { return pending().await };
            let waker = Waker::from(self.woken.clone());
            let poll = move || (work.as_mut().poll(&mut Context::from_waker(&waker)), work);
            self.computing = Some(spawn_blocking(poll));
        }
    }

    /// Waits for any poll that has begun, and gives the output if that poll was the last.
    pub(crate) async fn finish_poll(&mut self) -> Option<T> {
        let polled = self.computing.as_mut()?.await;
        self.computing = None;
        match polled {
            Ok((Poll::Ready(output), _)) => return Some(output),
            Ok((Poll::Pending, unfinished)) => self.waiting = Some(unfinished),
            Err(error) if error.is_panic() => resume_unwind(error.into_panic()),
            // The runtime is shutting down, and is about to drop this task too.
            Err(_) => {}
        }
        None
    }
}
