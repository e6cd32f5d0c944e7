//! Each player's tasks run on one thread: hand-offs between threads cost more than a message does.

/// Runs a player's side of something to its end, on this thread.
pub(crate) fn block_on<T>(work: impl Future<Output = T>) -> T {
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build()
        .expect("the system can poll sockets and timers");
    let output = runtime.block_on(work);
    // Dropping the runtime would wait for any name look-up, which cannot be cancelled.
    runtime.shutdown_background();
    output
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc;
    use std::time::Duration;

    #[test]
    fn a_blocked_look_up_does_not_hold_up_the_exit() {
        let ((release, released), (report, reported)) = (mpsc::channel(), mpsc::channel());
        super::block_on(async {
            let (start, started) = tokio::sync::oneshot::channel();
            tokio::task::spawn_blocking(move || {
                start.send(()).unwrap();
                report.send(released.recv_timeout(Duration::from_secs(30))).unwrap();
            });
            started.await.unwrap();
        });
        release.send(()).unwrap();
        assert_eq!(reported.recv().unwrap(), Ok(()));
    }
}
