//! Each player runs on one thread: hand-offs between threads cost more than a deal's steps do.

/// Runs a player's side of something to its end, on this thread.
pub(crate) fn block_on<T>(work: impl Future<Output = T>) -> T {
    tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build()
        .expect("the system can poll sockets and timers")
        .block_on(work)
}
