//! Who played, for a message that asks for `--player`.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::fmt;

use nodealer_poker::RecordedPlayer;

use crate::output::count;

const NAMES_LISTED: usize = 6;
/// These bound the memory that a file of strangers can take.
const NAMES_KEPT: usize = 50_000;
const NAME_CHARS: usize = 64;

#[derive(Default)]
pub(super) struct Roster {
    hands: BTreeMap<String, u64>,
    is_partial: bool,
}

impl Roster {
    pub(super) fn add(&mut self, players: &[RecordedPlayer]) {
        for RecordedPlayer { name, .. } in players {
            let name = name.char_indices().nth(NAME_CHARS).map_or(&**name, |(end, _)| &name[..end]);
            if let Some(hands) = self.hands.get_mut(name) {
                *hands += 1;
            } else if self.hands.len() < NAMES_KEPT {
                self.hands.insert(name.to_owned(), 1);
            } else {
                self.is_partial = true;
            }
        }
    }
}

/// The players with the most hands.
impl fmt::Display for Roster {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut counts: Vec<_> = self.hands.iter().collect();
        counts.sort_by_key(|&(_, hands)| Reverse(hands));
        let mut names: Vec<_> = (counts.iter().take(NAMES_LISTED))
            .map(|&(name, &hands)| format!("\"{name}\" ({})", count(hands, "hand")))
            .collect();
        if counts.len() > NAMES_LISTED {
            let over = if self.is_partial { "over " } else { "" };
            names.push(format!("and {over}{} more", counts.len() - NAMES_LISTED));
        }
        write!(f, "The players are {}.", names.join(", "))
    }
}
