//! What happens at the table, in a player's words.

mod commentator;
mod ring;
mod summary;
mod terms;

use nodealer_link::PublicKey;
use nodealer_poker::{Act, Card, HandEvent, HandResult, HandView, Pot, SeatId, SeatSet, Seats};
use nodealer_table::{MatchView, Path};

use crate::output::count;
pub(super) use commentator::Commentator;
pub(super) use ring::{labels, offline, places, watchers};
pub(super) use summary::Standing;
pub(super) use terms::{forced_bets, stakes_phrase};

/// Enough of a key to tell friends apart at a glance.
pub(super) fn short_key(key: &PublicKey) -> String {
    format!("{key:.8}")
}

/// "relayed" or "direct".
pub(super) fn route(path: Path) -> &'static str {
    if path.relayed { "relayed" } else { "direct" }
}

/// "1st", "2nd", and so on.
pub(super) fn ordinal(place: usize) -> String {
    let ending = match (place % 10, place % 100) {
        (_, 11..=13) => "th",
        (1, _) => "st",
        (2, _) => "nd",
        (3, _) => "rd",
        _ => "th",
    };
    format!("{place}{ending}")
}

/// Highest first. Only the screen sorts: the order of the deal is what goes on the wire.
pub(crate) fn sorted(cards: &[Card]) -> Vec<Card> {
    let mut cards = cards.to_vec();
    cards.sort_by(|a, b| b.cmp(a));
    cards
}

pub(crate) fn spaced(cards: &[Card]) -> String {
    cards.iter().map(Card::to_string).collect::<Vec<_>>().join(" ")
}

/// Each hand's chance to win, while all are face up and the board is not yet whole. It can take
/// some milliseconds.
pub(super) fn chances(hand: &HandView) -> Option<Seats<f64>> {
    let shown = |seat| Some((seat, hand.shown(seat)?.to_vec()));
    let hands: Seats<_> = hand.contenders().iter().map(shown).collect::<Option<_>>()?;
    let is_open = hand.result().is_none() && hand.board().len() < hand.spec().board_cards();
    (is_open && hands.seats().len() > 1).then(|| hand.spec().chances(&hands, hand.board()))
}

/// Never rounds to 0% or 100%, which would look certain.
pub(super) fn percent(chance: f64) -> String {
    match (chance * 100.0).round() {
        0.0 if chance > 0.0 => "<1%".to_owned(),
        100.0 if chance < 1.0 => ">99%".to_owned(),
        whole => format!("{whole}%"),
    }
}

/// "A pair of sixes" and "an ace-high flush", but "two pair" and "king high".
fn with_article(name: String) -> String {
    let counted = ["pair", "full", "royal"].iter().any(|first| name.starts_with(first))
        || name.contains("-high");
    match counted {
        true if name.starts_with(['a', 'e']) => format!("an {name}"),
        true => format!("a {name}"),
        false => name,
    }
}

/// Puts a view of the match into sentences.
#[derive(Clone, Copy)]
pub(super) struct Narrator<'a>(pub(super) &'a MatchView);

impl Narrator<'_> {
    fn is_you(self, seat: SeatId) -> bool {
        self.0.you() == Some(seat)
    }

    /// The seat of whoever sets the terms.
    pub(super) fn host(self) -> SeatId {
        self.0.lineup().and_then(|lineup| lineup.host).unwrap_or(SeatId::FIRST)
    }

    /// "You", or the player's name.
    pub(super) fn who(self, seat: SeatId) -> String {
        if self.is_you(seat) { "You".to_owned() } else { self.name(seat) }
    }

    /// Like [`Self::who`], for the middle of a sentence.
    fn name(self, seat: SeatId) -> String {
        if self.is_you(seat) { "you".to_owned() } else { self.title(seat) }
    }

    /// The player's name. At a ring table, one that could be taken for another's gets its seat.
    pub(super) fn title(self, seat: SeatId) -> String {
        let Some(name) = self.0.name(seat) else { return seat.to_string() };
        let (name, names) = (name.to_string(), self.0.names());
        let is_same = |other: &str| other.eq_ignore_ascii_case(&name);
        let is_shared = || {
            is_same("you")
                || names.iter().any(|(at, other)| at != seat && is_same(&other.to_string()))
        };
        if self.0.is_ring() && is_shared() { format!("{name} ({seat})") } else { name }
    }

    /// Round the table from our own seat.
    fn in_order(self, seats: SeatSet) -> impl Iterator<Item = SeatId> {
        seats.starting_at(self.0.you().unwrap_or(SeatId::FIRST))
    }

    /// "you, Ada and Bo".
    pub(super) fn names(self, seats: SeatSet) -> String {
        self.list(seats, Self::name)
    }

    fn list(self, seats: SeatSet, name: fn(Self, SeatId) -> String) -> String {
        let mut names: Vec<_> = self.in_order(seats).map(|seat| name(self, seat)).collect();
        let last = names.pop().unwrap_or_default();
        if names.is_empty() { last } else { format!("{} and {last}", names.join(", ")) }
    }

    /// "You fold", "Ada folds".
    fn does(self, seat: SeatId, verb: &str) -> String {
        format!("{} {verb}{}", self.who(seat), if self.is_you(seat) { "" } else { "s" })
    }

    /// Like [`Self::does`], for any number of seats: "You and Ada fold".
    pub(super) fn all_do(self, seats: SeatSet, verb: &str) -> String {
        match seats.sole() {
            Some(seat) => self.does(seat, verb),
            None => format!("{} {verb}", self.list(seats, Self::who)),
        }
    }

    pub(super) fn stacks(self) -> String {
        let stacks = self.0.stacks();
        let told = |seat| format!("{} {}", self.name(seat), stacks[seat]);
        self.in_order(stacks.seats()).map(told).collect::<Vec<_>>().join(", ")
    }

    pub(super) fn chances(self) -> Option<String> {
        let chances = chances(self.0.hand()?)?;
        let told = |seat| format!("{} {}", self.name(seat), percent(chances[seat]));
        let all: Vec<_> = self.in_order(chances.seats()).map(told).collect();
        Some(format!("Chances to win: {}.", all.join(", ")))
    }

    /// Tells an event that the view has just taken in.
    pub(super) fn tell(self, event: &HandEvent) -> Option<String> {
        let hand = self.0.hand()?;
        let named = |cards| format!("{} ({})", spaced(&sorted(cards)), hand.describe(cards));
        Some(match event {
            HandEvent::Start(_) => self.blinds(hand),
            HandEvent::Dealt { cards, .. } => format!("Your cards: {}.", named(cards.as_ref()?)),
            HandEvent::Board { cards, .. } => format!("Board: {}.", spaced(cards)),
            HandEvent::Acted { seat, act, .. } => self.act(hand, *seat, act)?,
            HandEvent::Show { seat, cards, .. } => {
                format!("{} {}.", self.does(*seat, "show"), named(cards))
            }
            HandEvent::Out(seats) => self.out(*seats),
            HandEvent::FreshStub => "The cards still to come are shuffled afresh, since a seat \
                                     that could open them is gone. Yours stay as they are."
                .to_owned(),
            HandEvent::End(_) => self.outcome()?,
            _ => return None,
        })
    }

    fn out(self, seats: SeatSet) -> String {
        match self.0.lineup().is_some_and(|lineup| lineup.sitting_out.includes(seats)) {
            true => format!("Away, and dealt no cards: {}.", self.names(seats)),
            false => format!("Put out of this hand: {}.", self.names(seats)),
        }
    }

    fn blinds(self, hand: &HandView) -> String {
        let (button, [small, big]) = (hand.terms().button(), hand.terms().blind_seats());
        let posts = |seat| format!("{} {}", self.does(seat, "post"), hand.chips().bets.of(seat));
        match small == button {
            true => format!("{} on the button. {}.", posts(small), posts(big)),
            false => {
                format!(
                    "{} the button. {}. {}.",
                    self.does(button, "take"),
                    posts(small),
                    posts(big)
                )
            }
        }
    }

    fn act(self, hand: &HandView, seat: SeatId, act: &Act) -> Option<String> {
        let all_in = if hand.is_all_in(seat) { ", all in" } else { "" };
        let (verb, rest) = match act {
            Act::Fold => ("fold", String::new()),
            Act::Check => ("check", String::new()),
            Act::Call(chips) => ("call", format!(" {chips}{all_in}")),
            Act::Bet(chips) => ("bet", format!(" {chips}{all_in}")),
            Act::Raise(to) => ("raise", format!(" to {to}{all_in}")),
            Act::Draw { count: 0, .. } => ("stand", " pat".to_owned()),
            Act::Draw { discard: Some(cards), .. } => {
                ("discard", format!(" {}", spaced(&sorted(cards))))
            }
            Act::Draw { count: cards, .. } => {
                ("draw", format!(" {}", count(*cards as u64, "card")))
            }
            Act::Muck => ("muck", String::new()),
            _ => return None,
        };
        Some(format!("{}{rest}.", self.does(seat, verb)))
    }

    /// Who won the hand on the table, once it is over.
    pub(super) fn outcome(self) -> Option<String> {
        let hand = self.0.hand()?;
        let result = hand.result()?;
        if let Some(payers) = result.void {
            return Some(match result.pot() {
                0 => "The hand is set aside, and every bet goes back.".to_owned(),
                fine => format!(
                    "The hand is void, and every bet goes back. The others share {} from {}.",
                    count(fine, "chip"),
                    self.names(payers)
                ),
            });
        }
        let whole = format!("pot of {}", result.pot());
        Some(match result.sole_winner() {
            Some(winner) => self.wins(hand, winner, &whole),
            None if hand.terms().seats().len() == 2 => format!("The {whole} is split."),
            None => self.each_pot(hand, result),
        })
    }

    fn each_pot(self, hand: &HandView, result: &HandResult) -> String {
        let told = |(index, pot): (usize, &Pot)| {
            let kind = match index {
                0 if result.pots.len() == 1 => "",
                0 => "main ",
                _ => "side ",
            };
            let prize = format!("{kind}pot of {}", pot.amount);
            match pot.seats.sole() {
                Some(winner) => self.wins(hand, winner, &prize),
                None => format!("The {prize} is split between {}.", self.names(pot.seats)),
            }
        };
        result.pots.iter().enumerate().map(told).collect::<Vec<_>>().join(" ")
    }

    fn wins(self, hand: &HandView, seat: SeatId, prize: &str) -> String {
        let with =
            hand.shown(seat).map(|cards| format!(" with {}", with_article(hand.describe(cards))));
        format!("{} the {prize}{}.", self.does(seat, "win"), with.unwrap_or_default())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::front::scripted_hands::three_way_all_in;

    fn story(you: Option<SeatId>) -> Vec<String> {
        let (mut view, mut told) = (None, Vec::new());
        for event in three_way_all_in(you) {
            MatchView::follow(&mut view, &event);
            let narrator = Narrator(view.as_ref().unwrap());
            told.extend(match &event {
                nodealer_table::TableEvent::Hand(event) => narrator.tell(event),
                _ => Some(narrator.game()),
            });
        }
        told.push(Narrator(&view.unwrap()).stacks());
        told
    }

    #[test]
    fn a_watcher_hears_of_each_pot_and_of_no_hidden_card() {
        let told = story(None);
        let opening = [
            "You watch no-limit Texas hold'em at a table of 3 seats.",
            "Ada takes the button. Bo posts 1. Cy posts 2.",
            "Ada raises to 50, all in.",
        ];
        let close = [
            "Ada wins the main pot of 150 with a pair of aces. \
             The side pot of 100 is split between Bo and Cy.",
            "Ada 150, Bo 50, Cy 50",
        ];
        assert_eq!(told[..3], opening);
        assert_eq!(told[told.len() - 2..], close);
    }

    #[test]
    fn only_a_certainty_is_told_as_one() {
        let told = [0.0, 0.001, 0.456, 0.999, 1.0].map(percent);
        assert_eq!(told, ["0%", "<1%", "46%", ">99%", "100%"]);
    }

    #[test]
    fn a_player_comes_first_in_every_list() {
        let told = story(SeatId::new(2));
        assert_eq!(told[0], "You play no-limit Texas hold'em at a table of 3 seats.");
        assert_eq!(told[2], "Your cards: Kd Kc (pair of kings).");
        assert!(told[told.len() - 2].ends_with("split between you and Bo."));
        assert_eq!(told[told.len() - 1], "you 50, Ada 150, Bo 50");
    }
}
