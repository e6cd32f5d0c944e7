//! The channel between a match's thread and the full screen: notices go out, and requests come in.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use nodealer_poker::SeatId;
use nodealer_table::{
    Command, Company, Ending, MatchView, PostMatchCommand, PostMatchEvent, Rematch, Report,
    Seating, Settings, TableEvent,
};
use tokio::sync::mpsc::UnboundedReceiver;

use super::narrate::{Narrator, Standing};
use crate::commands::play::opponents::Introduction;
use crate::commands::play::series::Accounts;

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
    /// A player has sat down at a ring table.
    Met(Box<Introduction>),
    Event(TableEvent),
    Ended(Ended),
    PostMatch(PostMatchEvent),
    /// The match or rematch cannot be played. This may repeat the `trouble` of an [`Ended`].
    Failed(String),
}

/// What the screen shows once a match is over.
#[derive(Default)]
pub(crate) struct Ended {
    pub(super) headline: String,
    /// What went wrong, if anything did.
    pub(super) trouble: Option<String>,
    /// What there is to add if nothing went wrong.
    pub(super) remark: Option<String>,
    /// Empty at a table of two.
    pub(super) standings: Vec<Standing>,
    pub(super) evening: Accounts,
    pub(super) history: Option<PathBuf>,
    pub(super) receipts: Option<PathBuf>,
    /// The name by which the match can be resumed.
    pub(super) saved_as: Option<String>,
    /// Whether this was practice, which needs nobody to agree to another match.
    pub(super) can_play_again: bool,
}

impl Ended {
    /// The files that were written, each with its title.
    pub(super) fn files(&self) -> impl Iterator<Item = (&'static str, &Path)> {
        let files = [("History", &self.history), ("Receipts", &self.receipts)];
        files.into_iter().filter_map(|(title, path)| Some((title, path.as_deref()?)))
    }
}

/// What a front end shows at the end of a match, besides the report.
pub(crate) struct EndDetails {
    /// Why the match ended, if it did not end well.
    pub(crate) trouble: Option<String>,
    pub(crate) remark: Option<String>,
    pub(crate) history: Option<PathBuf>,
    pub(crate) receipts: Option<PathBuf>,
    pub(crate) evening: Accounts,
    pub(crate) is_practice: bool,
}

/// What the screen asks of the match.
pub(crate) enum Request {
    Command(Command),
    PostMatch(PostMatchCommand),
    /// The player is closing the table on purpose.
    Leave,
}

/// The match's end of the channel.
pub(crate) struct ScreenChannel {
    pub(crate) notify: Arc<dyn Fn(Notice) + Send + Sync>,
    requests: UnboundedReceiver<Request>,
    /// The command to give once the channel closes. A screen that fails or panics must not forfeit
    /// the match, so this is `Quit` only after a [`Request::Leave`].
    on_close: Command,
    /// The terms of the rematch that we have asked for.
    agreed: Option<Settings>,
    /// Whether we skip the break in which a guest reads the terms.
    knows_terms: bool,
    queued: Option<Command>,
}

impl ScreenChannel {
    pub(crate) fn new(
        notify: Arc<dyn Fn(Notice) + Send + Sync>,
        requests: UnboundedReceiver<Request>,
    ) -> Self {
        Self {
            notify,
            requests,
            on_close: Command::Suspend,
            agreed: None,
            knows_terms: false,
            queued: None,
        }
    }

    pub(super) fn show(&mut self, event: &TableEvent) {
        if let TableEvent::Break { seat, .. } = event
            && *seat != SeatId::FIRST
            && std::mem::take(&mut self.knows_terms)
        {
            return self.queued = Some(Command::Next);
        }
        (self.notify)(Notice::Event(event.clone()));
        if let TableEvent::Start(start) = event
            && let Some(agreed) = self.agreed.take()
        {
            // A host could slip in other terms, such as a higher chip value.
            if agreed != start.settings {
                (self.notify)(Notice::Note("The host has changed the terms.".to_owned()));
            }
            self.knows_terms =
                agreed == start.settings && start.seats == 2 && start.you != Some(SeatId::FIRST);
        }
    }

    pub(super) async fn command(&mut self) -> Command {
        if let Some(command) = self.queued.take() {
            return command;
        }
        loop {
            match self.requests.recv().await {
                Some(Request::Command(command)) => return command,
                Some(Request::PostMatch(_)) => {}
                Some(Request::Leave) => self.on_close = Command::Quit,
                None => return self.on_close.clone(),
            }
        }
    }

    pub(super) fn conclude(
        &mut self,
        view: Option<&MatchView>,
        report: &Report,
        EndDetails { trouble, remark, history, receipts, evening, is_practice }: EndDetails,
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
            standings: narrator.map(|narrator| narrator.standings(report)).unwrap_or_default(),
            evening,
            history,
            receipts,
            saved_as: report.saved_as.clone(),
            remark: remark.map(|remark| asked + &remark),
            can_play_again: is_practice && trouble.is_none(),
            trouble,
        }));
    }

    /// `None` once the table is closed.
    async fn post_match_command(&mut self) -> Option<PostMatchCommand> {
        loop {
            match self.requests.recv().await? {
                Request::PostMatch(command) => return Some(command),
                Request::Command(Command::Chat(text)) => return Some(PostMatchCommand::Chat(text)),
                Request::Command(_) => {}
                Request::Leave => self.on_close = Command::Quit,
            }
        }
    }

    pub(super) async fn wants_to_play_again(&mut self) -> bool {
        while let Some(command) = self.post_match_command().await {
            if command == PostMatchCommand::Rematch {
                return true;
            }
        }
        false
    }

    pub(crate) async fn await_rematch(
        &mut self,
        seating: &Seating,
        report: &Report,
        view: &MatchView,
    ) -> Option<Rematch> {
        let (notify, mut has_told) = (self.notify.clone(), false);
        let tell = |event| {
            has_told = true;
            notify(Notice::PostMatch(event));
        };
        let rematch = seating
            .await_rematch(report, view, async || self.post_match_command().await, tell)
            .await;
        if rematch.is_none() && has_told {
            notify(Notice::PostMatch(PostMatchEvent::Company(Company::default())));
        }
        self.agreed = rematch.as_ref().map(|rematch| rematch.settings().clone());
        rematch
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::block_on;

    #[test]
    fn a_guest_is_left_to_read_the_terms_of_a_rematch_if_they_have_changed() {
        for (chip_value, is_seated_unasked) in [("1", true), ("100", false)] {
            let mut screen =
                ScreenChannel::new(Arc::new(drop), tokio::sync::mpsc::unbounded_channel().1);
            let mut start = crate::front::scripted_hands::heads_up_start();
            screen.agreed = Some(start.settings.clone());
            (start.you, start.settings.chip_value) = (SeatId::new(1), chip_value.parse().unwrap());
            screen.show(&TableEvent::Start(start));
            assert_eq!(screen.knows_terms, is_seated_unasked);
        }
    }

    #[test]
    fn a_screen_that_vanishes_has_not_left() {
        for (last, meaning) in [
            (Request::PostMatch(PostMatchCommand::Rematch), Command::Suspend),
            (Request::Leave, Command::Quit),
        ] {
            let (requests, inbox) = tokio::sync::mpsc::unbounded_channel();
            requests.send(last).unwrap();
            drop(requests);
            assert_eq!(block_on(ScreenChannel::new(Arc::new(drop), inbox).command()), meaning);
        }
    }
}
