//! One replayed hand, told street by street.

use std::fmt;

use nodealer_poker::{Amount, Card, Ending, Game, Play, Replay, Step, describe};

use crate::output::{count, game_title, sentence};
use crate::play::narrate::{sorted, spaced};

pub(super) const UNKNOWN: &str =
    "the result is unknown, because neither player showed a whole hand";

pub(super) struct Story<'a> {
    hand: &'a Replay,
    names: [String; 2],
}

impl<'a> Story<'a> {
    pub(super) fn new(hand: &'a Replay) -> Self {
        let [p1, p2] = &hand.players;
        let unclear = p1 == p2 || p1.trim().is_empty() || p2.trim().is_empty();
        let name = |player: usize| match &hand.players[player] {
            name if unclear => format!("{name} (p{})", player + 1).trim_start().to_owned(),
            name => name.clone(),
        };
        Self { hand, names: [0, 1].map(name) }
    }

    fn terms(&self) -> String {
        let Replay { betting, game, blinds: [big, small], antes: [p1, p2], .. } = *self.hand;
        let antes = match p1 == p2 {
            true if p1 == Amount::default() => String::new(),
            true => format!(", ante {p1}"),
            false => format!(", antes {p1} and {p2}"),
        };
        format!("{betting} {}, blinds {small}/{big}{antes}", game_title(game))
    }

    fn heading(&self, step: &Step) -> &'static str {
        match (&step.play, self.hand.game, step.street) {
            (Play::Show(_) | Play::Muck, ..) if self.hand.showdown => "Showdown",
            (_, Game::Draw, 0) => "Deal",
            (_, Game::Draw, _) => "Draw",
            (_, Game::Holdem, 0) => "Preflop",
            (_, Game::Holdem, 1) => "Flop",
            (_, Game::Holdem, 2) => "Turn",
            _ => "River",
        }
    }

    fn result(&self, board: &[Option<Card>]) -> String {
        let with = |player| {
            let name = self.hand.steps.iter().find_map(|step| match &step.play {
                Play::Show(cards) if step.player == Some(player) => hand_name(cards, board),
                _ => None,
            });
            let name = name.filter(|_| self.hand.showdown);
            name.map(|name| format!(" with {name}")).unwrap_or_default()
        };
        let pot = self.hand.pot;
        match self.hand.ending {
            Ending::Won(player) => {
                format!("{} wins the pot of {pot}{}", self.names[player], with(player))
            }
            Ending::Split => format!("They split the pot of {pot}{}", with(0)),
            Ending::Unknown => sentence(UNKNOWN),
        }
    }
}

impl fmt::Display for Story<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut last = "";
        let mut row = |heading: &'static str, text: String| {
            let repeated = std::mem::replace(&mut last, heading) == heading;
            writeln!(f, "  {:<10}{text}", if repeated { "" } else { heading })
        };
        let (hand, [p1, p2]) = (self.hand, &self.names);
        row("Game", self.terms())?;
        let [start1, start2] = hand.starting_stacks.map(stack);
        row("Players", format!("{p1} {start1}, {p2} {start2} (button)"))?;
        let mut board = Vec::new();
        for step in &hand.steps {
            let text = match (step.player, &step.play) {
                (Some(player), _) => format!("{} {}", self.names[player], deed(step, &board)),
                (None, Play::Deal(cards)) => {
                    board.extend(cards);
                    board.iter().map(|&card| listed(&[card])).collect::<Vec<_>>().join(" ")
                }
                (None, _) => continue,
            };
            row(self.heading(step), text)?;
        }
        row("Result", self.result(&board))?;
        let Some([won1, won2]) = hand.net else { return Ok(()) };
        let [end1, end2] = hand.finishing_stacks.map(stack);
        row("Stacks", format!("{p1} {end1} ({won1:+}), {p2} {end2} ({won2:+})"))
    }
}

fn deed(step: &Step, board: &[Option<Card>]) -> String {
    let suffix = |all_in: &bool| if *all_in { ", all in" } else { "" };
    match &step.play {
        Play::Deal(cards) if step.street == 0 => format!("is dealt {}", held(cards)),
        Play::Deal(cards) => format!("draws {}", held(cards)),
        Play::Fold => "folds".to_owned(),
        Play::Check => "checks".to_owned(),
        Play::Call { amount, all_in } => format!("calls {amount}{}", suffix(all_in)),
        Play::Raise { to, opening: true, all_in } => format!("bets {to}{}", suffix(all_in)),
        Play::Raise { to, all_in, .. } => format!("raises to {to}{}", suffix(all_in)),
        Play::Discard(cards) if cards.is_empty() => "stands pat".to_owned(),
        Play::Discard(cards) => format!("discards {}", held(cards)),
        Play::Show(cards) => match hand_name(cards, board) {
            Some(name) => format!("shows {} ({name})", listed(cards)),
            None => format!("shows {}", listed(cards)),
        },
        Play::Muck => "mucks".to_owned(),
        Play::Forfeit => "leaves the table".to_owned(),
        _ => "acts".to_owned(),
    }
}

/// The cards, or their number if none was seen.
fn held(cards: &[Option<Card>]) -> String {
    if cards.iter().all(Option::is_none) {
        count(cards.len() as u64, "card")
    } else {
        listed(cards)
    }
}

/// Highest first, then `??` for each card that was not seen.
fn listed(cards: &[Option<Card>]) -> String {
    let known: Vec<Card> = cards.iter().flatten().copied().collect();
    (spaced(&sorted(&known)) + &" ??".repeat(cards.len() - known.len())).trim_start().to_owned()
}

fn hand_name(cards: &[Option<Card>], board: &[Option<Card>]) -> Option<String> {
    Some(describe(&cards.iter().chain(board).copied().collect::<Option<Vec<_>>>()?))
}

fn stack(stack: Option<Amount>) -> String {
    stack.map_or("unlimited".to_owned(), |stack| stack.to_string())
}
