//! A match and its rematches, whose receipts add up to one ledger.

mod accounts;

use std::io;
use std::path::{Path, PathBuf};

use nodealer_table::MatchView;

use crate::commands::ledger::{Ledger, Who};
use crate::home::Home;
pub(crate) use accounts::{Account, Accounts, Payment};

/// Separates the paths in a memo. No path can contain it.
const SEPARATOR: &str = "\0";
/// How many earlier matches a memo lists, since a memo must be short.
const MAX_IN_MEMO: usize = 100;

#[derive(Default)]
pub(super) struct Series {
    /// The receipts of the matches before this one.
    earlier: Vec<PathBuf>,
    pub(super) receipts: Option<PathBuf>,
    /// Kept here, because a view no longer has our seat once we have left a ring table.
    us: Option<Who>,
}

impl Series {
    /// The series and the history of a saved match, from its [`Series::memo`].
    pub(super) fn recall(home: &Home, memo: &str, receipts: Option<&Path>) -> (Self, PathBuf) {
        let mut paths = memo.split(SEPARATOR).map(|part| home.recall(part));
        let history = paths.next().unwrap_or_default();
        let (earlier, receipts) = (paths.collect(), receipts.map(Path::to_owned));
        (Self { earlier, receipts, us: None }, history)
    }

    /// What a saved match keeps, so that a crash does not drop the earlier ones from the ledger.
    pub(super) fn memo(&self, home: &Home, history: &Path) -> io::Result<String> {
        let kept = &self.earlier[self.earlier.len().saturating_sub(MAX_IN_MEMO)..];
        let paths = [history].into_iter().chain(kept.iter().map(PathBuf::as_path));
        Ok(paths.map(|path| home.memo_of(path)).collect::<io::Result<Vec<_>>>()?.join(SEPARATOR))
    }

    pub(super) fn begin_match(&mut self, receipts: PathBuf) {
        self.earlier.extend(self.receipts.replace(receipts));
    }

    pub(super) fn note_our_seat(&mut self, view: &MatchView) {
        if let Some(you) = view.you()
            && let Some((&key, name)) = view.start().keys.get(you).zip(view.name(you))
        {
            self.us = Some(Who { key, name: name.to_string() });
        }
    }

    /// `hands` are those of the match that has just ended.
    pub(super) fn accounts(&self, hands: u64, is_practice: bool) -> Accounts {
        // Reading a pipe or a device would never end.
        let current = self.receipts.iter().filter(|path| hands > 0 && path.is_file());
        let paths: Vec<_> = self.earlier.iter().chain(current).cloned().collect();
        match Ledger::of_files(&paths) {
            Ok(ledger) => Accounts::of(&ledger, self.us.as_ref(), is_practice),
            Err(failure) => Accounts {
                caveat: Some(format!("The evening has no ledger. {failure}")),
                ..Accounts::default()
            },
        }
    }
}
