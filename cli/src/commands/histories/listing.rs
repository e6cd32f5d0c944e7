//! The saved matches and their hands, in brief, for the menu to list.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use jiff::Timestamp;
use nodealer_poker::{Amount, Card, Game, RecordedHand};

use super::files::{self, Problems};
use super::{dealt, player_hand, time};

/// Bounds the memory that a long match between bots takes.
const MAX_LISTED_HANDS: usize = 10_000;
/// More than a row can show.
const MAX_OPPONENTS: usize = 16;

/// One history file.
pub(crate) struct Overview {
    pub(crate) time: Timestamp,
    pub(crate) hands: u64,
    pub(crate) games: Vec<Game>,
    pub(crate) opponents: Vec<String>,
    /// Chips times their value. A watcher has none.
    pub(crate) net: Option<Amount>,
    pub(crate) is_practice: bool,
}

pub(crate) struct ListedHand {
    pub(crate) number: u64,
    pub(crate) time: Timestamp,
    /// The hand, or why it could not be worked out.
    pub(crate) hand: Result<RecordedHand, String>,
}

/// The histories in `folder`, newest first.
pub(crate) fn paths(folder: &Path) -> Vec<PathBuf> {
    files::saved(folder, &mut Problems::quiet()).into_iter().rev().collect()
}

pub(crate) fn overview(path: &Path) -> Overview {
    let mut whole = Overview {
        time: time::of_file(path),
        hands: 0,
        games: Vec::new(),
        opponents: Vec::new(),
        net: None,
        is_practice: false,
    };
    each_hand(path, |listed| whole.add(&listed));
    whole
}

/// The last hands of a file, in order.
pub(crate) fn hands(path: &Path) -> Vec<ListedHand> {
    let mut hands = VecDeque::new();
    each_hand(path, |listed| {
        if hands.len() == MAX_LISTED_HANDS {
            hands.pop_front();
        }
        hands.push_back(listed);
    });
    hands.into()
}

fn each_hand(path: &Path, mut visit: impl FnMut(ListedHand)) {
    let read = files::each_hand(path, &mut Problems::quiet(), |location, hand, _| {
        let time = hand.as_ref().map_or(location.file_time, |hand| location.time_of(hand));
        let hand = hand.map_err(|error| error.to_string());
        visit(ListedHand { number: location.label.number, time, hand });
        Ok(())
    });
    read.expect("only a visit can fail");
}

impl Overview {
    fn add(&mut self, listed: &ListedHand) {
        if self.hands == 0 {
            self.time = listed.time;
        }
        self.hands += 1;
        let Ok(hand) = &listed.hand else { return };
        self.is_practice |= hand.notes.is_practice;
        if !self.games.contains(&hand.game) {
            self.games.push(hand.game);
        }
        for (place, player) in hand.players.iter().enumerate() {
            let is_new = Some(place) != hand.writer && !self.opponents.contains(&player.name);
            if is_new && self.opponents.len() < MAX_OPPONENTS {
                self.opponents.push(player.name.clone());
            }
        }
        if let Some(net) = own_net(hand).and_then(|net| player_hand::worth(hand, net)) {
            self.net = self.net.unwrap_or_default().checked_add(net);
        }
    }
}

/// The chips that the hand's writer won.
pub(crate) fn own_net(hand: &RecordedHand) -> Option<Amount> {
    hand.players[hand.writer?].net
}

/// The known cards that were first dealt to the hand's writer.
pub(crate) fn own_cards(hand: &RecordedHand) -> Vec<Card> {
    hand.writer.map(|writer| dealt::first_cards(hand, writer)).unwrap_or_default()
}
