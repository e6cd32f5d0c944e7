//! A match on a thread of its own, for the full-screen table to watch and steer.

use std::sync::Arc;
use std::thread::{self, JoinHandle};

use nodealer_table::{Command, PostMatchCommand};
use tokio::sync::mpsc::{self, UnboundedSender};

use super::{PlayCommand, runner};
use crate::failure::Failure;
use crate::front::FrontEnd;
use crate::front::screen_channel::{Notice, Request, ScreenChannel};

/// The handle by which the full screen steers the match.
pub(crate) struct MatchThread {
    requests: UnboundedSender<Request>,
    thread: JoinHandle<Result<(), Failure>>,
}

pub(crate) fn launch(
    command: PlayCommand,
    notify: impl Fn(Notice) + Send + Sync + 'static,
) -> MatchThread {
    let (requests, inbox) = mpsc::unbounded_channel();
    let screen = ScreenChannel::new(Arc::new(notify), inbox);
    let notify = screen.notify.clone();
    let thread = thread::spawn(move || {
        runner::play(&command, FrontEnd::FullScreen(screen))
            .inspect_err(|failure| notify(Notice::Failed(failure.to_string())))
    });
    MatchThread { requests, thread }
}

impl MatchThread {
    pub(crate) fn send(&self, command: Command) {
        self.requests.send(Request::Command(command)).ok();
    }

    pub(crate) fn send_post_match(&self, command: PostMatchCommand) {
        self.requests.send(Request::PostMatch(command)).ok();
    }

    /// Makes [`MatchThread::close`] leave the match, which it would otherwise keep saved.
    pub(crate) fn leave(&self) {
        self.requests.send(Request::Leave).ok();
    }

    /// Stops the match or the wait for one. The thread may still have to wait for other players.
    pub(crate) fn close(self) -> JoinHandle<Result<(), Failure>> {
        self.thread
    }
}
