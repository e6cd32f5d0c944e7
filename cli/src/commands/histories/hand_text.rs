//! One replayed hand as text, street by street.

use std::fmt;

use nodealer_poker::{Amount, Card, Play, Position, RecordedHand, RecordedPot, Step};

use super::time;
use crate::front::narrate::{sorted, spaced};
use crate::output::{count, game_title, join_with_and, sentence};

/// Why a hand has no result.
pub(super) fn why_no_result(hand: &RecordedHand) -> &'static str {
    match hand.players.len() {
        2 => "the result is unknown, because neither player showed a whole hand",
        _ => "the result is unknown, because nobody in one of the pots showed a whole hand",
    }
}

pub(super) struct HandText<'a> {
    hand: &'a RecordedHand,
    names: Vec<String>,
}

impl<'a> HandText<'a> {
    pub(super) fn new(hand: &'a RecordedHand) -> Self {
        let names = || hand.players.iter().map(|player| &player.name);
        let is_shared = |name| names().filter(|&other| other == name).count() > 1;
        let unclear = names().any(|name| name.trim().is_empty() || is_shared(name));
        let name = |(name, number): (&String, usize)| match unclear {
            true => format!("{name} (p{number})").trim_start().to_owned(),
            false => name.clone(),
        };
        Self { hand, names: names().zip(1..).map(name).collect() }
    }

    fn is_heads_up(&self) -> bool {
        self.names.len() == 2
    }

    fn terms(&self) -> String {
        let RecordedHand { betting, game, players, .. } = self.hand;
        let (p1, p2) = (&players[0], &players[1]);
        let [small, big] = if self.is_heads_up() { [p2, p1] } else { [p1, p2] };
        let antes = match self.common_ante() {
            Some(ante) if ante == Amount::default() => String::new(),
            Some(ante) => format!(", ante {ante}"),
            None if self.is_heads_up() => format!(", antes {} and {}", p1.ante, p2.ante),
            None => String::new(),
        };
        let value = self.hand.notes.chip_value.map(|value| format!(", a chip counts {value}"));
        let (game, value) = (game_title(*game), value.unwrap_or_default());
        format!("{betting} {game}, blinds {}/{}{antes}{value}", small.blind, big.blind)
    }

    fn common_ante(&self) -> Option<Amount> {
        let ante = self.hand.players[0].ante;
        self.hand.players.iter().all(|player| player.ante == ante).then_some(ante)
    }

    /// A player's name and stack, with all that the game's terms do not say of their seat.
    fn seat(&self, place: usize) -> String {
        let (player, none) = (&self.hand.players[place], Amount::default());
        let position = Position::new(place, self.names.len());
        let is_named = matches!(position, Position::SmallBlind | Position::BigBlind);
        let verb = if player.is_post { "posts" } else { "straddles" };
        let own_ante = player.ante != none && self.common_ante().is_none();
        let notes = [
            (is_named || position == Position::Button).then(|| position.name().to_owned()),
            (!is_named && player.blind != none).then(|| format!("{verb} {}", player.blind)),
            own_ante.then(|| format!("ante {}", player.ante)),
        ];
        let notes = match self.is_heads_up() {
            true if position == Position::Button => position.name().to_owned(),
            true => String::new(),
            false => notes.into_iter().flatten().collect::<Vec<_>>().join(", "),
        };
        let seat = format!("{} {}", self.names[place], stack(player.starting_stack));
        if notes.is_empty() { seat } else { format!("{seat} ({notes})") }
    }

    /// A row for each entry, except that heads-up the two share one.
    fn rows(&self, entries: impl Iterator<Item = String>) -> Vec<String> {
        let entries: Vec<_> = entries.collect();
        if self.is_heads_up() && !entries.is_empty() { vec![entries.join(", ")] } else { entries }
    }

    fn heading(&self, step: &Step) -> String {
        match step.play {
            Play::Show(_) | Play::Muck if self.hand.showdown => "Showdown".to_owned(),
            _ => {
                let mut name = self.hand.game.spec().streets[step.street].name.to_owned();
                name[..1].make_ascii_uppercase();
                name
            }
        }
    }

    fn board(&self, step: &Step, board: &[Option<Card>]) -> String {
        let cards = board.iter().map(|&card| listed(&[card])).collect::<Vec<_>>().join(" ");
        format!("{cards} {}", self.pot(step))
    }

    /// The pot when the step's street began.
    fn pot(&self, step: &Step) -> String {
        format!("(pot {})", self.hand.street_pots[step.street])
    }

    fn result(&self, board: &[Option<Card>]) -> Vec<String> {
        let RecordedHand { pots, voided_by, .. } = self.hand;
        if !self.hand.has_result() {
            return vec![sentence(why_no_result(self.hand))];
        }
        if !voided_by.is_empty() {
            return vec![format!("The hand is void, at the cost of {}", self.list(voided_by))];
        }
        let name = |index| match (index, pots.len()) {
            (_, 1) => "the pot",
            (0, _) => "the main pot",
            (_, 2) => "the side pot",
            _ => "a side pot",
        };
        pots.iter().enumerate().map(|(index, pot)| self.award(name(index), pot, board)).collect()
    }

    fn award(&self, name: &str, pot: &RecordedPot, board: &[Option<Card>]) -> String {
        let shown = self.hand.steps.iter().find_map(|step| match &step.play {
            Play::Show(cards) if step.player == pot.winners.first().copied() => {
                self.hand_name(cards, board)
            }
            _ => None,
        });
        let with = shown.filter(|_| self.hand.showdown).map(|hand| format!(" with {hand}"));
        let who = match pot.winners[..] {
            [winner] => format!("{} wins", self.names[winner]),
            _ if self.is_heads_up() => "They split".to_owned(),
            _ => format!("{} split", self.list(&pot.winners)),
        };
        format!("{who} {name} of {}{}", pot.amount, with.unwrap_or_default())
    }

    fn list(&self, players: &[usize]) -> String {
        join_with_and(&Vec::from_iter(players.iter().map(|&player| self.names[player].clone())))
    }

    fn action(&self, step: &Step, board: &[Option<Card>]) -> String {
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
            Play::Show(cards) => match self.hand_name(cards, board) {
                Some(name) => format!("shows {} ({name})", listed(cards)),
                None => format!("shows {}", listed(cards)),
            },
            Play::Muck => "mucks".to_owned(),
            Play::Forfeit => "leaves the table".to_owned(),
            Play::PutOut => "is put out of the hand".to_owned(),
            _ => "acts".to_owned(),
        }
    }

    fn hand_name(&self, cards: &[Option<Card>], board: &[Option<Card>]) -> Option<String> {
        let known = |cards: &[Option<Card>]| cards.iter().copied().collect::<Option<Vec<_>>>();
        Some(self.hand.game.spec().describe(&known(cards)?, &known(board)?))
    }

    /// A full table's unseen first cards would fill the screen and say nothing.
    fn is_shown(&self, step: &Step) -> bool {
        let is_unseen =
            matches!(&step.play, Play::Deal(cards) if cards.iter().all(Option::is_none));
        self.is_heads_up() || step.street > 0 || !is_unseen
    }
}

impl fmt::Display for HandText<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut last = String::new();
        let mut row = |heading: &str, text: String| {
            let repeated = std::mem::replace(&mut last, heading.to_owned()) == heading;
            writeln!(f, "  {:<10}{text}", if repeated { "" } else { heading })
        };
        if let Some(time) = time::of_hand(&self.hand.notes) {
            row("Played", time::local(time))?;
        }
        row("Game", self.terms())?;
        let seats = self.rows((0..self.names.len()).map(|place| self.seat(place)));
        seats.into_iter().try_for_each(|text| row("Players", text))?;
        let (mut board, mut street) = (Vec::new(), 0);
        for step in self.hand.steps.iter().filter(|step| self.is_shown(step)) {
            // A draw has no row of board cards to give its pot.
            if std::mem::replace(&mut street, step.street) != step.street && step.player.is_some() {
                row(&self.heading(step), self.pot(step))?;
            }
            let text = match (step.player, &step.play) {
                (Some(player), _) => {
                    format!("{} {}", self.names[player], self.action(step, &board))
                }
                (None, Play::Deal(cards)) => {
                    board.extend(cards);
                    self.board(step, &board)
                }
                (None, _) => continue,
            };
            row(&self.heading(step), text)?;
        }
        self.result(&board).into_iter().try_for_each(|text| row("Result", text))?;
        let ends = self.names.iter().zip(&self.hand.players).filter_map(|(name, player)| {
            Some(format!("{name} {} ({:+})", stack(player.finishing_stack), player.net?))
        });
        self.rows(ends).into_iter().try_for_each(|text| row("Stacks", text))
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

fn stack(stack: Option<Amount>) -> String {
    stack.map_or("unlimited".to_owned(), |stack| stack.to_string())
}
