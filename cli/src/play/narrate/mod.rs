//! What happens at the table, in a player's words.

mod ring;

use nodealer_link::PublicKey;
use nodealer_poker::{Act, Card, HandEvent, HandResult, HandView, Pot, SeatId, SeatSet, Seats};
use nodealer_table::{Ending, MatchView, Report};

use crate::output::{count, game_title};
pub(crate) use ring::{Commentator, offline, standing, watchers};

/// Enough of a key to tell friends apart at a glance.
pub(crate) fn short_key(key: &PublicKey) -> String {
    format!("{key:.8}")
}

/// For a place at one table.
pub(crate) fn ordinal(place: usize) -> String {
    let ending = match (place % 10, place % 100) {
        (_, 11..=13) => "th",
        (1, _) => "st",
        (2, _) => "nd",
        (3, _) => "rd",
        _ => "th",
    };
    format!("{place}{ending}")
}

/// How one player did in the whole match.
#[derive(Clone)]
pub(crate) struct Standing {
    pub(crate) place: Option<usize>,
    pub(crate) who: String,
    pub(crate) stack: u64,
    pub(crate) net: i64,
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

/// Tells what a view of the match holds.
#[derive(Clone, Copy)]
pub(crate) struct Narrator<'a>(pub(crate) &'a MatchView);

impl Narrator<'_> {
    fn is_you(self, seat: SeatId) -> bool {
        self.0.you() == Some(seat)
    }

    /// "You", or the player's name.
    pub(crate) fn who(self, seat: SeatId) -> String {
        if self.is_you(seat) { "You".to_owned() } else { self.name(seat) }
    }

    /// The same within a sentence.
    fn name(self, seat: SeatId) -> String {
        if self.is_you(seat) { "you".to_owned() } else { self.title(seat) }
    }

    /// The player's name. At a ring table, one that could be taken for another's gets its seat.
    pub(crate) fn title(self, seat: SeatId) -> String {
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
    fn names(self, seats: SeatSet) -> String {
        let mut names: Vec<_> = self.in_order(seats).map(|seat| self.name(seat)).collect();
        let last = names.pop().unwrap_or_default();
        if names.is_empty() { last } else { format!("{} and {last}", names.join(", ")) }
    }

    /// "You fold", "Ada folds".
    fn does(self, seat: SeatId, verb: &str) -> String {
        format!("{} {verb}{}", self.who(seat), if self.is_you(seat) { "" } else { "s" })
    }

    /// The same of any number: "You and Ada fold".
    fn all_do(self, seats: SeatSet, verb: &str) -> String {
        match (seats.sole(), self.names(seats)) {
            (Some(seat), _) => self.does(seat, verb),
            (None, names) if self.0.you().is_some_and(|you| seats.contains(you)) => {
                format!("Y{} {verb}", &names[1..])
            }
            (None, names) => format!("{names} {verb}"),
        }
    }

    pub(crate) fn stacks(self) -> String {
        let stacks = self.0.stacks();
        let told = |seat| format!("{} {}", self.name(seat), stacks[seat]);
        self.in_order(stacks.seats()).map(told).collect::<Vec<_>>().join(", ")
    }

    /// A sentence on who plays what.
    pub(crate) fn game(self) -> String {
        let settings = &self.0.start().settings;
        let game = format!("{} {}", settings.betting, game_title(settings.game));
        let others = self.names(self.0.others());
        let seats = self.0.start().seats;
        match self.0.you() {
            Some(_) if self.0.is_ring() => format!("You play {game} at a table of {seats} seats."),
            Some(_) => format!("You play {game} against {others}."),
            None => format!("You watch {game} at a table of {seats} seats."),
        }
    }

    /// Each term of the match, as a phrase.
    pub(crate) fn stakes(self) -> Vec<String> {
        let settings = &self.0.start().settings;
        let [small, big] = settings.blinds;
        let terms = [
            Some(format!("{} chips each", settings.stack)),
            settings.reset_stacks.then(|| "afresh every hand".to_owned()),
            Some(format!("blinds {small}/{big}")),
            settings
                .blinds_up
                .map(|hands| format!("doubling every {}", count(hands.get(), "hand"))),
            (settings.ante > 0).then(|| format!("ante {}", settings.ante)),
            settings.hands.map(|hands| count(hands.get(), "hand")),
            (settings.clock > 0).then(|| format!("{} s a decision", settings.clock)),
        ];
        terms.into_iter().flatten().collect()
    }

    /// The game, then the stakes.
    pub(crate) fn terms(self) -> [String; 2] {
        [self.game(), format!("{}.", self.stakes().join(", "))]
    }

    /// Tells an event that the view has just taken in.
    pub(crate) fn tell(self, event: &HandEvent) -> Option<String> {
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
    pub(crate) fn outcome(self) -> Option<String> {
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

    pub(crate) fn summary(self, report: &Report) -> String {
        let why = match report.ending {
            Ending::Left(seat) => format!("{} left", self.who(seat.into())),
            Ending::LeftTable => "You left the table".to_owned(),
            Ending::SteppedAway => "You stepped away".to_owned(),
            Ending::HostLeft if self.0.is_hosting() => "You stopped the table".to_owned(),
            Ending::HostLeft => "The host stopped the table".to_owned(),
            Ending::TurnedAway(_) => "You were turned away".to_owned(),
            Ending::Finished => "The match is over".to_owned(),
            _ if self.0.you().is_none() => "You stopped watching".to_owned(),
            _ if super::ending::is_adjourned(report) => "The match stands adjourned".to_owned(),
            _ => "The match is over".to_owned(),
        };
        if self.0.is_ring() && report.hands == 0 {
            return format!("{why}.");
        }
        let net = report.you.map(|you| report.net.of(you));
        let result = match net.map(|net| (net, count(net.unsigned_abs(), "chip"))) {
            Some((1.., chips)) => format!(" You won {chips}."),
            Some((0, _)) => " You broke even.".to_owned(),
            Some((_, chips)) => format!(" You lost {chips}."),
            None => String::new(),
        };
        let place = report.you.and_then(|you| self.places(report).get(you).copied());
        let place = place.map(|place| format!(" You came {}.", ordinal(place))).unwrap_or_default();
        format!("{why} after {}.{result}{place}", count(report.hands, "hand"))
    }

    /// Of a table that plays on, only those who are broke have a place.
    fn places(self, report: &Report) -> Seats<usize> {
        let mut places = self.0.lineup().map(|lineup| lineup.places).unwrap_or_default();
        places.extend(report.places.iter().map(|(seat, &place)| (seat, place)));
        places
    }

    /// Everyone at a ring table, the best first.
    pub(crate) fn standings(self, report: &Report) -> Vec<Standing> {
        let places = self.places(report);
        let standing = |(seat, &stack)| Standing {
            place: places.get(seat).copied(),
            who: self.who(seat),
            stack,
            net: report.net.of(seat),
        };
        let played = self.0.is_ring() && report.hands > 0;
        let mut standings: Vec<_> = report.stacks.iter().filter(|_| played).map(standing).collect();
        standings.sort_by_key(|standing| (standing.place, std::cmp::Reverse(standing.net)));
        standings
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rehearsal::three_way_all_in;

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
    fn a_player_comes_first_in_every_list() {
        let told = story(SeatId::new(2));
        assert_eq!(told[0], "You play no-limit Texas hold'em at a table of 3 seats.");
        assert_eq!(told[2], "Your cards: Kd Kc (pair of kings).");
        assert!(told[told.len() - 2].ends_with("split between you and Bo."));
        assert_eq!(told[told.len() - 1], "you 50, Ada 150, Bo 50");
    }
}
