//! Adds each finished hand to a PHH file, which is checked and repaired when a match is resumed.

mod file;
mod notes;
mod repair;
mod reveal;
mod sections;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::{fs, io, mem};

use jiff::Timestamp;
use nodealer_poker::{Card, HandEvent, HistoryRecorder};
use nodealer_table::{MatchView, TableEvent};

use crate::failure::Failure;
use crate::home;
use crate::output::join_with_and;
use file::HistoryFile;
use repair::Marks;

const EXTENSION: &str = "phhs";

pub(super) struct History {
    path: PathBuf,
    /// Where each match gets a file of its own, unless the player named one.
    folder: Option<PathBuf>,
    is_practice: bool,
    /// A file in the data folder is made only when there is a hand to put in it.
    file: Option<HistoryFile>,
    /// `None` before the match starts, and if the file could not be repaired.
    recorder: Option<HistoryRecorder>,
    marks: Marks,
    /// The notes of the hand in play.
    notes: String,
    /// The hands that earlier runs left in the file. A resumed match may repeat the last one's events.
    earlier: BTreeSet<u64>,
    /// The last hand that this run wrote. A ring table may repeat its events.
    last_written: Option<u64>,
    /// Whether `earlier` has yet to be compared with what the match has played.
    may_lack_hands: bool,
    remarks: Vec<String>,
    sync: bool,
}

impl History {
    /// Opens the file that the player named at once, so that a bad one is found before play.
    pub(super) fn at(path: &Path, sync: bool) -> Result<Self, Failure> {
        Self::opened(path, sync, HistoryFile::read_last_number)
    }

    /// Like [`History::at`], but takes any file that can be repaired once the match is known.
    pub(super) fn resuming(path: &Path, sync: bool) -> Result<Self, Failure> {
        Self::opened(path, sync, |file| {
            let marks = Marks { match_line: "_match = ''".to_owned(), ..Marks::default() };
            file::last_hand_number(&repair::repair(&file.read()?, &marks).text[..]).map(drop)
        })
    }

    pub(super) fn new_in(folder: &Path, sync: bool) -> Result<Self, Failure> {
        fs::create_dir_all(folder).map_err(|error| Failure::file("create", folder, error))?;
        let path = home::new_file(folder, EXTENSION);
        Ok(Self { folder: Some(folder.to_owned()), ..Self::unopened(path, sync) })
    }

    /// Marks the hands from now on as played against bots, so that `stats` can leave them out.
    pub(super) fn mark_as_practice(&mut self) {
        self.is_practice = true;
    }

    /// Goes on in a new file, which changes the [`destination`](Self::destination), unless the
    /// player named this one.
    pub(super) fn begin_next_match(&mut self) {
        if let Some(folder) = &self.folder {
            (self.path, self.file) = (home::new_file(folder, EXTENSION), None);
        }
    }

    fn opened(
        path: &Path,
        sync: bool,
        check: impl FnOnce(&mut HistoryFile) -> io::Result<()>,
    ) -> Result<Self, Failure> {
        let file = HistoryFile::open(path)
            .and_then(|mut file| check(&mut file).map(|()| file))
            .map_err(|error| Failure::file("add hands to", path, error))?;
        Ok(Self { file: Some(file), ..Self::unopened(path.to_owned(), sync) })
    }

    fn unopened(path: PathBuf, sync: bool) -> Self {
        Self {
            path,
            folder: None,
            is_practice: false,
            file: None,
            recorder: None,
            marks: Marks::default(),
            notes: String::new(),
            earlier: BTreeSet::new(),
            last_written: None,
            may_lack_hands: false,
            remarks: Vec::new(),
            sync,
        }
    }

    pub(super) fn destination(&self) -> &Path {
        &self.path
    }

    /// The file, if there is one yet.
    pub(super) fn path(&self) -> Option<&Path> {
        self.file.as_ref().map(|_| self.path.as_path())
    }

    /// What the player has yet to be told about the file.
    pub(super) fn take_remarks(&mut self) -> Vec<String> {
        mem::take(&mut self.remarks)
    }

    /// `view` has taken in the event.
    pub(super) fn observe(&mut self, view: &MatchView, event: &TableEvent) -> io::Result<()> {
        let (verb, outcome) = match event {
            TableEvent::Start(_) => ("repair", self.start(view)),
            TableEvent::Hand(event) => ("add a hand to", self.record(view, event)),
            TableEvent::Revealed { number, cards, .. } => {
                ("add cards to", self.reveal(*number, cards))
            }
            _ => return Ok(()),
        };
        outcome.map_err(|error| io::Error::other(Failure::file(verb, &self.path, error)))
    }

    /// Remarks, once, on those of the first `played` hands that earlier runs should have left.
    pub(super) fn expect_hands(&mut self, played: u64) {
        if mem::take(&mut self.may_lack_hands)
            && let Some(missing) = missing_hands(&self.earlier, played)
        {
            self.remark(&format!("lacks {missing} of this match, which cannot be restored"));
        }
    }

    fn remark(&mut self, finding: &str) {
        self.remarks.push(format!("The history {} {finding}.", self.path.display()));
    }

    fn start(&mut self, view: &MatchView) -> io::Result<()> {
        let (start, name) = (view.start(), |seat| view.names()[seat].to_string());
        let match_line = format!("_match = '{}'", &start.id[..16]);
        // A ring table starts again when our seat changes.
        if match_line == self.marks.match_line {
            return Ok(());
        }
        self.marks = Marks {
            match_line,
            our_name: view.you().map(name),
            other_names: view.others().iter().map(name).collect(),
        };
        self.recorder = Some(HistoryRecorder::default());
        (self.earlier, self.last_written) = (BTreeSet::new(), None);
        let Some(file) = self.file.as_mut().filter(|file| start.resumed && file.is_regular())
        else {
            return Ok(());
        };
        let found = file.read()?;
        let repaired = repair::repair(&found, &self.marks);
        let rewritten = if repaired.text == found { Ok(()) } else { file.rewrite(&repaired.text) };
        // Without its recorder, a file that could not be repaired is left as it is.
        rewritten.and_then(|()| file.read_last_number()).inspect_err(|_| self.recorder = None)?;
        // A ring table plays on while a seat is away.
        (self.earlier, self.may_lack_hands) = (repaired.hands, !view.is_ring());
        repaired.findings.iter().for_each(|finding| self.remark(finding));
        Ok(())
    }

    fn record(&mut self, view: &MatchView, event: &HandEvent) -> io::Result<()> {
        let name = |seat| view.name(seat).map_or_else(|| seat.to_string(), ToString::to_string);
        let record =
            self.recorder.as_mut().and_then(|recorder| recorder.observe(view.hand()?, event, name));
        match (event, record) {
            (HandEvent::Start(terms), _) => {
                self.notes = notes::lines(view.start(), terms, Timestamp::now(), self.is_practice);
                self.expect_hands(terms.number() - 1);
            }
            (HandEvent::End(result), Some(record)) => {
                let hand = notes::add_to(&record, &self.notes) + &self.marks.match_line + "\n";
                self.write(result.number, &hand)?;
            }
            _ => {}
        }
        Ok(())
    }

    fn reveal(&mut self, number: u64, cards: &[Card]) -> io::Result<()> {
        let Some(file) = self.file.as_mut().filter(|_| self.recorder.is_some()) else {
            return Ok(());
        };
        file.insert_near_end(|tail| reveal::insertion(tail, number, cards, &self.marks), self.sync)
    }

    fn write(&mut self, number: u64, hand: &str) -> io::Result<()> {
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(HistoryFile::open(&self.path)?),
        };
        if self.last_written.replace(number) != Some(number) && !self.earlier.contains(&number) {
            return file.append(hand, self.sync);
        }
        if let Some(text) = repair::replace(&file.read()?, number, hand, &self.marks) {
            file.rewrite(&text)?;
            self.remark(&format!(
                "now has hand {number} as it was finally played, and its old record as comments"
            ));
        }
        Ok(())
    }
}

/// Those of the first `played` hands that are not `present`, as in "hands 1 to 3 and 7".
fn missing_hands(present: &BTreeSet<u64>, played: u64) -> Option<String> {
    let (mut runs, mut count, mut from) = (Vec::new(), 0, 1);
    for next in
        present.iter().copied().filter(|hand| (1..=played).contains(hand)).chain([played + 1])
    {
        match next - from {
            0 => {}
            1 => runs.push(from.to_string()),
            _ => runs.push(format!("{from} to {}", next - 1)),
        }
        (count, from) = (count + next - from, next + 1);
    }
    let noun = if count == 1 { "hand" } else { "hands" };
    (!runs.is_empty()).then(|| format!("{noun} {}", join_with_and(&runs)))
}

#[cfg(test)]
mod tests {
    use nodealer_poker::{Game, LiveHand, Move, SeatId, read_hands};

    use super::*;
    use crate::front::scripted_hands::{ScriptedHand, ring_start, seat, terms, three_way_all_in};

    /// What `s4`, who sits out, keeps of a hand that is told with each of `endings`.
    fn recorded(endings: &[fn(&mut LiveHand)]) -> String {
        let told = |ending| {
            let mut hand = ScriptedHand::new(terms(1, Game::Holdem, &[200; 3]), None, "");
            hand.play(Move::Fold);
            hand.intervene(ending);
            hand.events()
        };
        file_of(seat(4), endings.iter().flat_map(told).collect())
    }

    /// The one hand that is written, without comments or notes.
    fn file_of(you: SeatId, told: Vec<HandEvent>) -> String {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("hands.phhs");
        let mut events = vec![TableEvent::Start(ring_start(Some(you), 4))];
        events.extend(told.into_iter().map(TableEvent::Hand));
        let (mut history, mut view) = (History::at(&path, false).unwrap(), None);
        for event in &events {
            MatchView::follow(&mut view, event);
            history.observe(view.as_ref().unwrap(), event).unwrap();
        }
        let text = fs::read_to_string(path).unwrap();
        let hands: Vec<_> = read_hands(text.as_bytes()).unwrap().collect();
        assert!(hands.len() == 1 && hands[0].1.is_ok(), "{text}");
        text.lines()
            .filter(|line| !line.starts_with('#') && !notes::is_note(line))
            .collect::<Vec<_>>()
            .join("\n")
    }

    #[test]
    fn only_a_history_of_our_own_naming_moves_on_for_the_next_match() {
        let folder = tempfile::tempdir().unwrap();
        let named = History::at(&folder.path().join("named.phhs"), false).unwrap();
        let usual = History::new_in(&folder.path().join("usual"), false).unwrap();
        for (mut history, hands) in [(named, 2), (usual, 1)] {
            history.mark_as_practice();
            for id in ["a", "b"] {
                std::thread::sleep(std::time::Duration::from_millis(2));
                history.begin_next_match();
                let mut view = None;
                for mut event in three_way_all_in(Some(seat(1))) {
                    if let TableEvent::Start(start) = &mut event {
                        start.id = id.repeat(16);
                    }
                    MatchView::follow(&mut view, &event);
                    history.observe(view.as_ref().unwrap(), &event).unwrap();
                }
            }
            let text = fs::read_to_string(history.destination()).unwrap();
            assert_eq!(text.matches("_practice = true").count(), hands, "{text}");
        }
    }

    #[test]
    fn a_hand_in_which_we_only_post_a_blind_is_not_ours() {
        let mut hand = LiveHand::start(terms(1, Game::Holdem, &[200; 3]), None);
        hand.put_out(seat(3).into());
        hand.turn_up();
        hand.play(seat(1), Move::Fold).unwrap();
        let events = std::iter::from_fn(|| hand.next_event());
        let record = file_of(seat(3), events.collect());
        assert!(record.contains("_put_out") && !record.contains("_seat"), "{record}");
    }

    #[test]
    fn a_hand_that_is_told_again_is_held_once_as_it_was_finally_played() {
        let folded: fn(&mut LiveHand) = |hand| hand.play(seat(2), Move::Fold).unwrap();
        let put_out: fn(&mut LiveHand) = |hand| hand.put_out(seat(3).into());
        assert_eq!(recorded(&[folded, folded]), recorded(&[folded]));
        assert_eq!(recorded(&[folded, put_out]).trim(), recorded(&[put_out]));
        assert_ne!(recorded(&[folded]), recorded(&[put_out]));
        assert!(!recorded(&[folded]).contains("_seat"));
    }
}
