//! The keys that we have played: a title line, then a key and a name for each match.

use std::fs::{self, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use nodealer_link::PublicKey;
use nodealer_poker::{HandEvent, SeatId, printable};
use nodealer_table::{MatchView, TableEvent};

use crate::output;

/// Ends in the format version.
const TITLE: &str = "nodealer opponents 1";

/// What earlier matches tell about a player.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Acquaintance {
    New,
    /// A new key, under a name that another key has had.
    Namesake,
    Known {
        times: u64,
        /// The key's last name, if that was another.
        last_as: Option<String>,
    },
}

/// A player who has just sat down, and what is known of them.
#[derive(Clone, Debug)]
pub(crate) struct Introduction {
    pub(crate) key: PublicKey,
    pub(crate) name: String,
    pub(crate) acquaintance: Acquaintance,
}

impl Introduction {
    pub(crate) fn remark(&self) -> String {
        remark(&self.acquaintance, &self.key.to_string(), &self.name)
    }
}

/// Looks up each player when they sit down, and records them once a match.
pub(super) struct Opponents {
    file: PathBuf,
    /// The keys at the table, each with whether the file has it for this match.
    met: Vec<(PublicKey, bool)>,
    /// Whether those who sit down next were at this table in an earlier run.
    resuming: bool,
}

impl Opponents {
    pub(super) fn new(file: PathBuf) -> Self {
        Self { file, met: Vec::new(), resuming: false }
    }

    pub(super) fn file(&self) -> &Path {
        &self.file
    }

    /// Those who are new at the table, after an event that `view` has taken in.
    pub(super) fn observe(
        &mut self,
        view: &MatchView,
        event: &TableEvent,
    ) -> io::Result<Vec<Introduction>> {
        let mut arrivals = Vec::new();
        match event {
            TableEvent::Start(start) if view.is_ring() => self.resuming = start.resumed,
            TableEvent::Start(start) if !start.resumed => {
                self.met.clear();
                arrivals = self.introduce_newcomers(view)?;
                view.others().iter().try_for_each(|seat| self.record(view, seat))?;
                arrivals.retain(|arrival| arrival.acquaintance != Acquaintance::New);
            }
            TableEvent::Lineup(_) => arrivals = self.introduce_newcomers(view)?,
            // Only players who are dealt in are recorded, not those turned away in the lobby.
            TableEvent::Hand(HandEvent::Start(terms)) if view.you().is_some() => {
                terms.seats().iter().try_for_each(|seat| self.record(view, seat))?;
            }
            _ => {}
        }
        Ok(arrivals)
    }

    fn introduce_newcomers(&mut self, view: &MatchView) -> io::Result<Vec<Introduction>> {
        let (keys, resuming) = (&view.start().keys, std::mem::take(&mut self.resuming));
        // Strangers who come and go without playing must not pile up.
        self.met.retain(|(key, recorded)| *recorded || keys.values().any(|seated| seated == key));
        let is_new =
            |seat| keys.get(seat).is_some_and(|key| self.met.iter().all(|met| met.0 != *key));
        let seats = view.others().filter(is_new);
        if seats.is_empty() {
            return Ok(Vec::new());
        }
        // If the file cannot be read, they count as recorded, so that the error is reported once.
        let known = read(&self.file)
            .inspect_err(|_| self.met.extend(seats.iter().map(|seat| (keys[seat], true))))?;
        let introduce = |seat| {
            let (key, name) = (keys[seat], view.names()[seat].to_string());
            let acquaintance = look_up(&known, &key.to_string(), &name, resuming);
            self.met.push((key, resuming && known.contains(&key.to_string())));
            Introduction { key, name, acquaintance }
        };
        Ok(seats.iter().map(introduce).collect())
    }

    fn record(&mut self, view: &MatchView, seat: SeatId) -> io::Result<()> {
        let key = view.start().keys.get(seat);
        let unrecorded = self.met.iter_mut().find(|met| Some(&met.0) == key && !met.1);
        let Some(((key, recorded), name)) = unrecorded.zip(view.names().get(seat)) else {
            return Ok(());
        };
        *recorded = true;
        let lead = match read(&self.file)?.chars().last() {
            None => format!("{TITLE}\n"),
            Some('\n') => String::new(),
            Some(_) => "\n".to_owned(),
        };
        let mut file = OpenOptions::new().append(true).create(true).open(&self.file)?;
        file.write_all(format!("{lead}{key} {name}\n").as_bytes())
    }
}

fn read(file: &Path) -> io::Result<String> {
    let known = match fs::read(file) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => String::new(),
        bytes => String::from_utf8_lossy(&bytes?).into_owned(),
    };
    match known.lines().next() {
        None | Some(TITLE) => Ok(known),
        Some(_) => Err(io::Error::other("it is damaged, or from a newer nodealer")),
    }
}

/// If we are `resuming`, the key's last line is for this very table.
fn look_up(known: &str, key: &str, name: &str, resuming: bool) -> Acquaintance {
    let matches = || known.lines().skip(1).filter_map(|line| line.split_once(' '));
    let mut names: Vec<_> =
        matches().filter(|(known, _)| *known == key).map(|(_, name)| name).collect();
    names.truncate(names.len().saturating_sub(resuming.into()));
    let is_chosen = !matches!(name, "host" | "guest") && !name.ends_with(" bot");
    match names.last() {
        Some(&last) => Acquaintance::Known {
            times: names.len() as u64,
            last_as: (last != name).then(|| printable(last)),
        },
        None if is_chosen && matches().any(|known| known.0 != key && known.1 == name) => {
            Acquaintance::Namesake
        }
        None => Acquaintance::New,
    }
}

fn remark(acquaintance: &Acquaintance, key: &str, name: &str) -> String {
    let key = &key[..8];
    match acquaintance {
        Acquaintance::Known { times, last_as } => {
            let times = output::count(*times, "time");
            let last = last_as.as_ref().map(|last| format!(", last as {last}")).unwrap_or_default();
            format!("You have played {name}'s key ({key}) {times} before{last}.")
        }
        Acquaintance::Namesake => {
            format!("This key ({key}) is new, though you have played someone named {name}.")
        }
        Acquaintance::New => format!("{name}'s key ({key}) is new to you."),
    }
}

#[cfg(test)]
mod tests {
    use nodealer_poker::Game;

    use super::*;
    use crate::front::scripted_hands::{lineup, ring_start, seat, terms};

    #[test]
    fn a_version_1_file_tells_keys_from_names() {
        let known = "nodealer opponents 1\naaaaaaaa01 Ada L\nbbbbbbbb02 guest\naaaaaaaa01 Ada\n";
        let remark = |key, name| remark(&look_up(known, key, name, false), key, name);
        assert_eq!(
            remark("aaaaaaaa01", "Ada"),
            "You have played Ada's key (aaaaaaaa) 2 times before."
        );
        assert_eq!(
            remark("bbbbbbbb02", "Bo"),
            "You have played Bo's key (bbbbbbbb) 1 time before, last as guest."
        );
        assert_eq!(look_up(known, "aaaaaaaa03", "Ada", false), Acquaintance::Namesake);
        assert_eq!(look_up(known, "cccccccc03", "guest", false), Acquaintance::New);
    }

    #[test]
    fn a_ring_table_records_once_each_player_who_was_dealt_in() {
        let folder = tempfile::tempdir().unwrap();
        let sit_down = |resumed| {
            let (mut opponents, mut start) =
                (Opponents::new(folder.path().join("opponents")), ring_start(Some(seat(1)), 3));
            start.resumed = resumed;
            let hand = TableEvent::Hand(HandEvent::Start(terms(1, Game::Holdem, &[200; 2])));
            let seated = TableEvent::Lineup(Box::new(lineup(3)));
            let (mut view, mut met) = (None, Vec::new());
            for event in [TableEvent::Start(start), seated.clone(), hand.clone(), seated, hand] {
                MatchView::follow(&mut view, &event);
                met.extend(opponents.observe(view.as_ref().unwrap(), &event).unwrap());
            }
            met.into_iter().map(|met| met.acquaintance).collect::<Vec<_>>()
        };
        for resumed in [false, true] {
            assert_eq!(sit_down(resumed), [Acquaintance::New, Acquaintance::New]);
        }
        let once = Acquaintance::Known { times: 1, last_as: None };
        assert_eq!(sit_down(false), [once, Acquaintance::New]);
    }
}
