//! What happens at the table, in a player's words.

use nodealer_poker::{Card, Chips, Event, Seat, SeenAction, View, describe};
use nodealer_table::{Ending, Start, Summary};

use crate::output::{count, game_title};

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

/// Follows one seat's events and tells them.
pub(crate) struct Narrator {
    start: Start,
    view: View,
}

impl Narrator {
    pub(crate) fn new(start: Start) -> Self {
        Self { view: View::new(start.you, start.settings.game), start }
    }

    pub(crate) fn view(&self) -> &View {
        &self.view
    }

    /// "You", or the opponent's name.
    pub(crate) fn who(&self, seat: Seat) -> String {
        if seat == self.start.you { "You".to_owned() } else { self.start.names[seat].to_string() }
    }

    /// "You fold", "Ada folds".
    fn does(&self, seat: Seat, verb: &str) -> String {
        format!("{} {verb}{}", self.who(seat), if seat == self.start.you { "" } else { "s" })
    }

    pub(crate) fn stacks(&self) -> String {
        let (you, peer, stacks) = (self.start.you, self.start.you.peer(), self.view.stacks());
        format!("you {}, {} {}", stacks[you], self.who(peer), stacks[peer])
    }

    /// The name of the best hand that `cards` make with the board.
    pub(crate) fn hand_name(&self, cards: &[Card]) -> String {
        describe(&[cards, self.view.board()].concat())
    }

    pub(crate) fn terms(&self) -> String {
        let settings = &self.start.settings;
        let game = game_title(settings.game);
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
        let terms: Vec<_> = terms.into_iter().flatten().collect();
        let opponent = self.who(self.start.you.peer());
        format!("You play {} {game} against {opponent}.\n{}.", settings.betting, terms.join(", "))
    }

    /// Takes in the event, and tells it.
    pub(crate) fn tell(&mut self, event: &Event) -> Option<String> {
        let bets_before = self.view.bets();
        self.view.apply(event);
        Some(match event {
            Event::Hand { number, button, .. } => {
                let bets = self.view.bets();
                format!(
                    "Hand {number}. {} {} on the button. {} {}.",
                    self.does(*button, "post"),
                    bets[*button],
                    self.does(button.peer(), "post"),
                    bets[button.peer()]
                )
            }
            Event::Cards { cards, .. } => {
                format!("Your cards: {} ({}).", spaced(&sorted(cards)), self.hand_name(cards))
            }
            Event::Board { cards, .. } => format!("Board: {}.", spaced(cards)),
            Event::Action { seat, action, .. } => {
                self.action(*seat, action, bets_before[*seat], bets_before[seat.peer()])
            }
            Event::Show { seat, cards, .. } => {
                format!(
                    "{} {} ({}).",
                    self.does(*seat, "show"),
                    spaced(&sorted(cards)),
                    self.hand_name(cards)
                )
            }
            Event::Result { pot, winner: None, .. } => format!("The pot of {pot} is split."),
            Event::Result { pot, winner: Some(winner), .. } => {
                let with = self
                    .view
                    .shown(*winner)
                    .map(|cards| format!(" with {}", with_article(self.hand_name(cards))));
                format!(
                    "{} the pot of {pot}{}.",
                    self.does(*winner, "win"),
                    with.unwrap_or_default()
                )
            }
            _ => return None,
        })
    }

    fn action(&self, seat: Seat, action: &SeenAction, had_bet: Chips, facing: Chips) -> String {
        let all_in = if self.view.stacks()[seat] == 0 { ", all in" } else { "" };
        let (verb, rest) = match action {
            SeenAction::Fold => ("fold", String::new()),
            SeenAction::Check => ("check", String::new()),
            SeenAction::Call => ("call", format!(" {}{all_in}", self.view.bets()[seat] - had_bet)),
            SeenAction::Raise { to } if facing == 0 => ("bet", format!(" {to}{all_in}")),
            SeenAction::Raise { to } => ("raise", format!(" to {to}{all_in}")),
            SeenAction::Draw { count: 0, .. } => ("stand", " pat".to_owned()),
            SeenAction::Draw { discard: Some(cards), .. } => {
                ("discard", format!(" {}", spaced(&sorted(cards))))
            }
            SeenAction::Draw { count: cards, .. } => {
                ("draw", format!(" {}", count(*cards as u64, "card")))
            }
            SeenAction::Muck => ("muck", String::new()),
        };
        format!("{}{rest}.", self.does(seat, verb))
    }

    pub(crate) fn summary(&self, summary: &Summary) -> String {
        let why = match summary.ending {
            Ending::Left(seat) => format!("{} left", self.who(seat)),
            _ if super::ending::is_adjourned(summary) => "The match stands adjourned".to_owned(),
            _ => "The match is over".to_owned(),
        };
        let net = summary.net[self.start.you];
        let chips = count(net.unsigned_abs(), "chip");
        let result = match net {
            1.. => format!("You won {chips}"),
            0 => "You broke even".to_owned(),
            _ => format!("You lost {chips}"),
        };
        format!("{why} after {}. {result}.", count(summary.hands, "hand"))
    }
}
