//! Writes a record of each hand from one seat's events.

use super::{FORMAT, variant_code};
use crate::{Act, Betting, Card, Chips, HandEvent, HandResult, HandView, SeatId, Seats, Stakes};

/// Turns one seat's events into a PHH record for each hand.
#[derive(Clone, Debug, Default)]
pub struct HistoryRecorder {
    actions: Vec<String>,
    /// How much of the board is among the actions.
    board_cards: usize,
    put_out: Vec<SeatId>,
    has_fresh_stub: bool,
}

impl HistoryRecorder {
    /// Takes in the next event, which `view` has taken already. At a hand's end, returns its record:
    /// lines of TOML, each ending in a newline, which a `.phhs` file holds under a header such as
    /// `[1]`. A player's `name` may hold any text.
    pub fn observe(
        &mut self,
        view: &HandView,
        event: &HandEvent,
        name: impl Fn(SeatId) -> String,
    ) -> Option<String> {
        match event {
            HandEvent::Start(_) => *self = HistoryRecorder::default(),
            HandEvent::Dealt { counts, cards } => self.note_deal(view, counts, cards.as_deref()),
            HandEvent::Board { cards } => {
                let new = cards.get(self.board_cards..).unwrap_or_default();
                self.actions.push(format!("d db {}", joined(new)));
                self.board_cards = cards.len();
            }
            HandEvent::Acted { seat, act, .. } => {
                self.actions.push(format!("{} {}", label(view, *seat), notation(act)));
            }
            HandEvent::Show { seat, cards } => {
                self.actions.push(format!("{} sm {}", label(view, *seat), joined(cards)));
            }
            HandEvent::Out(seats) => {
                self.put_out.extend(seats.iter());
                // The moment decides who keeps a side pot that all its players give up.
                let comment = |seat| format!("# {} is put out", label(view, seat));
                self.actions.extend(seats.iter().map(comment));
            }
            HandEvent::FreshStub => self.has_fresh_stub = true,
            HandEvent::End(result) => {
                if result.void.is_some() {
                    self.actions.iter_mut().for_each(|action| action.insert_str(0, "# void: "));
                    self.put_out.clear();
                }
                return Some(self.record(view, result, name));
            }
        }
        None
    }

    fn note_deal(&mut self, view: &HandView, counts: &Seats<usize>, ours: Option<&[Card]>) {
        for seat in counts.seats().after(view.terms().button).filter(|&seat| counts[seat] > 0) {
            let cards = match ours.filter(|_| Some(seat) == view.you()) {
                Some(ours) => joined(&ours[ours.len().saturating_sub(counts[seat])..]),
                None => unseen(counts[seat]),
            };
            self.actions.push(format!("d dh {} {cards}", label(view, seat)));
        }
    }

    fn record(
        &self,
        view: &HandView,
        result: &HandResult,
        name: impl Fn(SeatId) -> String,
    ) -> String {
        let terms = view.terms();
        let Stakes { game, betting, blinds, ante } = terms.stakes;
        let players = || terms.seats().after(terms.button);
        let chips = |chips: &Seats<Chips>| list(players().map(|seat| chips[seat]));
        let quoted_label = |seat| format!("'{}'", label(view, seat));
        let [small_bet, big_bet] = betting.bet_sizes(blinds[1]);
        let bet_sizes = match betting {
            Betting::FixedLimit => format!("small_bet = {small_bet}\nbig_bet = {big_bet}"),
            Betting::NoLimit | Betting::PotLimit => format!("min_bet = {small_bet}"),
        };
        let blinds = blinds.into_iter().chain(players().skip(2).map(|_| 0));
        let mut lines = vec![
            format!("variant = '{}'", variant_code(game, betting)),
            format!("antes = {}", list(players().map(|_| ante))),
            format!("blinds_or_straddles = {}", list(blinds)),
            bet_sizes,
            format!("starting_stacks = {}", chips(&terms.stacks)),
            format!("players = {}", list(players().map(|seat| toml_string(&name(seat))))),
            format!("hand = {}", terms.number),
            format!("actions = {}", list(self.actions.iter().map(|action| format!("'{action}'")))),
            format!("finishing_stacks = {}", chips(&result.stacks)),
        ];
        lines.extend(result.left.map(|seat| format!("_forfeit = {}", quoted_label(seat))));
        if !self.put_out.is_empty() {
            let seats = self.put_out.iter().copied().map(quoted_label);
            lines.push(format!("_put_out = {}", list(seats)));
        }
        let void = result.void.map(|seats| list(seats.iter().map(quoted_label)));
        lines.extend(void.map(|seats| format!("_void = {seats}")));
        lines.extend(self.has_fresh_stub.then(|| "_fresh_stub = true".to_owned()));
        // A seat that sits out of a tournament posts its blinds, and sees no more than a watcher.
        let has_cards = !view.cards().is_empty() || !view.discards().is_empty();
        let you = view.you().filter(|&you| has_cards || view.contenders().contains(you));
        lines.extend(you.map(|you| format!("_seat = {}", quoted_label(you))));
        lines.push(format!("_nodealer_format = {FORMAT}\n"));
        lines.join("\n")
    }
}

/// PHH counts the players from the one after the button.
fn label(view: &HandView, seat: SeatId) -> String {
    let before = view.terms().seats().after(view.terms().button).take_while(|&other| other != seat);
    format!("p{}", before.count() + 1)
}

fn list(items: impl Iterator<Item = impl ToString>) -> String {
    format!("[{}]", items.map(|item| item.to_string()).collect::<Vec<_>>().join(", "))
}

fn notation(act: &Act) -> String {
    match act {
        Act::Fold => "f".to_owned(),
        Act::Check | Act::Call(_) => "cc".to_owned(),
        Act::Bet(to) | Act::Raise(to) => format!("cbr {to}"),
        Act::Draw { count: 0, .. } => "sd".to_owned(),
        Act::Draw { discard: Some(cards), .. } => format!("sd {}", joined(cards)),
        Act::Draw { count, discard: None } => format!("sd {}", unseen(*count)),
        Act::Muck => "sm".to_owned(),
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
