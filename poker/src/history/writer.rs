//! Writes a record of each hand from one seat's events.

use nodealer_mpc::Seat;

use super::{FORMAT, variant_code};
use crate::{Betting, Card, Chips, Event, Game, PerSeat, SeenAction, View};

/// Turns one seat's events into a PHH record for each hand.
#[derive(Clone, Debug)]
pub struct HistoryWriter {
    betting: Betting,
    /// The players' names, as TOML strings.
    names: PerSeat<String>,
    view: View,
    actions: Vec<String>,
}

impl HistoryWriter {
    /// A writer for `seat`'s events. The names may hold any text.
    pub fn new(seat: Seat, game: Game, betting: Betting, names: PerSeat<String>) -> HistoryWriter {
        HistoryWriter {
            betting,
            names: PerSeat::from_fn(|seat| toml_string(&names[seat])),
            view: View::new(seat, game),
            actions: Vec::new(),
        }
    }

    /// Takes in the next event. At a hand's result, returns its record: lines of TOML, each ending
    /// in a newline, which a `.phhs` file holds under a header such as `[1]`.
    pub fn observe(&mut self, event: &Event) -> Option<String> {
        let mut record = None;
        match event {
            Event::Hand { .. } => self.actions.clear(),
            Event::Cards { cards } => self.note_deal(cards),
            Event::Board { cards } => {
                let new = cards.get(self.view.board().len()..).unwrap_or_default();
                self.actions.push(format!("d db {}", joined(new)));
            }
            Event::Action { seat, action, .. } => self.note(*seat, &notation(action)),
            Event::Show { seat, cards } => self.note(*seat, &format!("sm {}", joined(cards))),
            Event::Result { stacks, left, .. } => record = Some(self.record(*stacks, *left)),
        }
        self.view.apply(event);
        record
    }

    fn players(&self) -> [Seat; 2] {
        [self.view.button().peer(), self.view.button()]
    }

    fn label(&self, seat: Seat) -> &'static str {
        if seat == self.view.button() { "p2" } else { "p1" }
    }

    fn note(&mut self, seat: Seat, notation: &str) {
        self.actions.push(format!("{} {notation}", self.label(seat)));
    }

    /// Both players are dealt together, so our cards mark when the other's arrive too.
    fn note_deal(&mut self, ours: &[Card]) {
        for seat in self.players() {
            let count = self.view.drew(seat).unwrap_or(ours.len());
            let cards = if seat == self.view.seat() {
                joined(&ours[ours.len().saturating_sub(count)..])
            } else {
                unseen(count)
            };
            if count > 0 {
                self.actions.push(format!("d dh {} {cards}", self.label(seat)));
            }
        }
    }

    fn record(&self, finishing: PerSeat<Chips>, left: Option<Seat>) -> String {
        let view = &self.view;
        let [p1, p2] = self.players();
        let (ante, blinds, starting) = (view.ante(), view.blinds(), view.starting_stacks());
        let [small_bet, big_bet] = self.betting.bet_sizes(blinds[1]);
        let bet_sizes = match self.betting {
            Betting::FixedLimit => format!("small_bet = {small_bet}\nbig_bet = {big_bet}"),
            Betting::NoLimit | Betting::PotLimit => format!("min_bet = {small_bet}"),
        };
        let actions: Vec<_> = self.actions.iter().map(|action| format!("'{action}'")).collect();
        let mut lines = vec![
            format!("variant = '{}'", variant_code(view.game(), self.betting)),
            format!("antes = [{ante}, {ante}]"),
            format!("blinds_or_straddles = [{}, {}]", blinds[0], blinds[1]),
            bet_sizes,
            format!("starting_stacks = [{}, {}]", starting[p1], starting[p2]),
            format!("players = [{}, {}]", self.names[p1], self.names[p2]),
            format!("hand = {}", view.number()),
            format!("actions = [{}]", actions.join(", ")),
            format!("finishing_stacks = [{}, {}]", finishing[p1], finishing[p2]),
        ];
        lines.extend(left.map(|seat| format!("_forfeit = '{}'", self.label(seat))));
        lines.push(format!("_seat = '{}'", self.label(view.seat())));
        lines.push(format!("_nodealer_format = {FORMAT}\n"));
        lines.join("\n")
    }
}

fn notation(action: &SeenAction) -> String {
    match action {
        SeenAction::Fold => "f".to_owned(),
        SeenAction::Check | SeenAction::Call => "cc".to_owned(),
        SeenAction::Raise { to } => format!("cbr {to}"),
        SeenAction::Draw { count: 0, .. } => "sd".to_owned(),
        SeenAction::Draw { discard: Some(cards), .. } => format!("sd {}", joined(cards)),
        SeenAction::Draw { count, discard: None } => format!("sd {}", unseen(*count)),
        SeenAction::Muck => "sm".to_owned(),
    }
}

fn joined(cards: &[Card]) -> String {
    cards.iter().map(Card::to_string).collect()
}

fn unseen(count: usize) -> String {
    "??".repeat(count)
}

/// Quotes `text` on one line, so that a name chosen by the peer can add no field to the file, and
/// no escape sequence to a terminal that prints it.
fn toml_string(text: &str) -> String {
    let escape = |character: char| match character {
        '"' | '\\' => format!("\\{character}"),
        _ if character.is_control() => format!("\\u{:04X}", u32::from(character)),
        _ => character.to_string(),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}
