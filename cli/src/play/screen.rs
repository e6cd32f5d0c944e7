//! The full-screen table as a match sees it: notices go out, and requests come in.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use nodealer_table::{Command, Ending, MatchView, Report, TableEvent};
use tokio::sync::mpsc::UnboundedReceiver;

use super::narrate::{Narrator, Standing};
use super::opponents::Introduction;

/// What the match tells the screen.
#[allow(clippy::large_enum_variant, reason = "most are events, and few are queued")]
pub(crate) enum Notice {
    Listening {
        invite: String,
    },
    /// The eight words, or why there are none.
    Words(Result<String, String>),
    Note(String),
    /// The table that we wait for is a ring table.
    Ring,
    /// A player has sat down at one.
    Met(Box<Introduction>),
    Event(TableEvent),
    Ended(Ended),
    /// There will be no match, or no other one. It may repeat the trouble of an [`Ended`].
    Failed(String),
}

#[derive(Default)]
pub(crate) struct Ended {
    pub(crate) headline: String,
    /// What went wrong, if anything did.
    pub(crate) detail: Option<String>,
    /// What there is to add if nothing did.
    pub(crate) remark: Option<String>,
    pub(crate) hands: u64,
    pub(crate) net: i64,
    /// Empty at a table of two.
    pub(crate) standings: Vec<Standing>,
    pub(crate) history: Option<PathBuf>,
    pub(crate) receipts: Option<PathBuf>,
    /// The name by which the match can be resumed.
    pub(crate) saved_as: Option<String>,
    pub(crate) can_rematch: bool,
}

impl Ended {
    /// The files that were written, each with its title.
    pub(crate) fn files(&self) -> impl Iterator<Item = (&'static str, &Path)> {
        let files = [("History", &self.history), ("Receipts", &self.receipts)];
        files.into_iter().filter_map(|(title, path)| Some((title, path.as_deref()?)))
    }
}

/// What is said of an ending, beyond the score.
pub(super) struct LastWords {
    /// Why the match ended, if it did not end well.
    pub(super) trouble: Option<String>,
    pub(super) remark: Option<String>,
}

pub(super) enum Request {
    Command(Command),
    Rematch,
    /// The player is closing the table on purpose.
    Leave,
}

/// The match's end.
pub(super) struct Screen {
    pub(super) notify: Arc<dyn Fn(Notice) + Send + Sync>,
    pub(super) receipts: Option<PathBuf>,
    requests: UnboundedReceiver<Request>,
    /// What the end of the requests means. A screen that fails or panics has not left the match.
    parting: Command,
}

impl Screen {
    pub(super) fn new(
        notify: Arc<dyn Fn(Notice) + Send + Sync>,
        requests: UnboundedReceiver<Request>,
    ) -> Self {
        Self { notify, receipts: None, requests, parting: Command::Suspend }
    }

    pub(super) fn show(&mut self, event: &TableEvent) {
        (self.notify)(Notice::Event(event.clone()));
    }

    pub(super) async fn command(&mut self) -> Command {
        loop {
            match self.requests.recv().await {
                Some(Request::Command(command)) => return command,
                Some(Request::Rematch) => {}
                Some(Request::Leave) => self.parting = Command::Quit,
                None => return self.parting.clone(),
            }
        }
    }

    pub(super) fn conclude(
        &mut self,
        view: Option<&MatchView>,
        report: &Report,
        history: Option<&Path>,
        LastWords { trouble: detail, remark }: LastWords,
        rematch: bool,
    ) {
        let narrator = view.map(Narrator);
        let is_ring = view.is_some_and(MatchView::is_ring);
        let asked = match (&report.ending, &narrator) {
            (Ending::Adjourned(seat), Some(narrator)) if !is_ring => {
                format!("{} asked to stop for now.\n", narrator.who((*seat).into()))
            }
            _ => String::new(),
        };
        (self.notify)(Notice::Ended(Ended {
            headline: narrator
                .map_or("The match did not start.".to_owned(), |narrator| narrator.summary(report)),
            hands: report.hands,
            net: report.you.map_or(0, |you| report.net.of(you)),
            standings: narrator.map(|narrator| narrator.standings(report)).unwrap_or_default(),
            history: history.map(Path::to_owned),
            receipts: self.receipts.take().filter(|_| report.hands > 0),
            saved_as: report.saved_as.clone(),
            remark: remark.map(|remark| asked + &remark),
            can_rematch: rematch
                && !is_ring
                && matches!(report.ending, Ending::Finished)
                && detail.is_none(),
            detail,
        }));
    }

    pub(super) async fn wants_rematch(&mut self) -> bool {
        while let Some(request) = self.requests.recv().await {
            if let Request::Rematch = request {
                return true;
            }
        }
        false
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::block_on;

    #[test]
    fn a_screen_that_vanishes_has_not_left() {
        for (last, meaning) in
            [(Request::Rematch, Command::Suspend), (Request::Leave, Command::Quit)]
        {
            let (requests, inbox) = tokio::sync::mpsc::unbounded_channel();
            requests.send(last).unwrap();
            drop(requests);
            assert_eq!(block_on(Screen::new(Arc::new(drop), inbox).command()), meaning);
        }
    }
}
