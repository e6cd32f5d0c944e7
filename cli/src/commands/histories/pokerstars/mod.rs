//! One hand in the text of PokerStars' cash games, which most trackers import.

mod money;
mod names;
mod play;
mod summary;

use jiff::Timestamp;
use jiff::tz::{Offset, TimeZone};
use nodealer_poker::{Betting, Card, Game, Play, RecordedHand};
use rust_decimal::Decimal;

use super::hand_text::why_no_result;
use money::{Unit, exact};

/// Readers take a hand's time from New York's clock.
const EASTERN_TIME: &str = "EST5EDT,M3.2.0,M11.1.0";
const NO_NAME: &str = "this format has no name for the game";
const TIME_FORM: &str = "%Y/%m/%d %H:%M:%S";
/// A hand's id is ten digits for its match, and six for its number there.
const HANDS_IN_A_MATCH: u64 = 1_000_000;

/// The text so far, and what it has said of each player.
struct Writer<'a> {
    hand: &'a RecordedHand,
    unit: Unit,
    players: Vec<Player>,
    board: Vec<Card>,
    lines: Vec<String>,
}

#[derive(Default)]
struct Player {
    name: String,
    seat: usize,
    stack: Decimal,
    /// All that they have put in, antes included.
    paid: Decimal,
    /// What they have bet in this round.
    bet: Decimal,
    /// What they take from all the pots.
    won: Decimal,
    /// The cards that the file has given them so far.
    held: Vec<Card>,
    /// The street on which they folded.
    folded_on: Option<usize>,
    shown: Option<Vec<Card>>,
}

/// The hand, played at `time`, with the blank lines that end it. The error says why it has no text.
pub(super) fn text(hand: &RecordedHand, time: Timestamp) -> Result<String, &'static str> {
    let mut writer = Writer::new(hand)?;
    writer.seats();
    writer.play();
    writer.summary();
    let body = writer.lines.join("\n");
    Ok(format!("{}\n{body}\n\n\n\n", writer.heading(time, &body)?))
}

impl<'a> Writer<'a> {
    fn new(hand: &'a RecordedHand) -> Result<Self, &'static str> {
        if !hand.has_result() {
            return Err(why_no_result(hand));
        }
        let hides_board = hand.steps.iter().any(|step| {
            step.player.is_none()
                && matches!(&step.play, Play::Deal(cards) if cards.contains(&None))
        });
        if hides_board {
            return Err("this format cannot hold a board card that is not known");
        }
        let mut players = Vec::new();
        for (place, name) in names::distinct(hand).into_iter().enumerate() {
            let stack = hand.players[place].starting_stack;
            let stack = exact(stack.ok_or("this format cannot hold an `inf` stack")?);
            let seat = hand.notes.seats[place].index() + 1;
            players.push(Player { name, seat, stack, ..Player::default() });
        }
        for (&winner, &share) in
            hand.pots.iter().flat_map(|pot| pot.winners.iter().zip(&pot.shares))
        {
            players[winner].won += exact(share);
        }
        let unit = Unit::of(hand).ok_or("`_chip_value` gives the amounts too many digits")?;
        Ok(Self { hand, unit, players, board: Vec::new(), lines: Vec::new() })
    }

    /// Who posts the small blind, and who the big one.
    fn blind_players(&self) -> [usize; 2] {
        if self.players.len() == 2 { [1, 0] } else { [0, 1] }
    }

    /// The players from the lowest seat up.
    fn by_seat(&self) -> Vec<usize> {
        let mut players: Vec<_> = (0..self.players.len()).collect();
        players.sort_by_key(|&player| self.players[player].seat);
        players
    }

    fn heading(&self, time: Timestamp, body: &str) -> Result<String, &'static str> {
        let RecordedHand { game, betting, notes, players, .. } = self.hand;
        let game = match game {
            Game::Holdem => "Hold'em",
            Game::Omaha => "Omaha",
            Game::Draw => "5 Card Draw",
            _ => return Err(NO_NAME),
        };
        let (small, big) =
            (exact(players[self.blind_players()[0]].blind), exact(self.hand.big_blind()));
        // A limit game is named for its two bets.
        let (betting, stakes) = match betting {
            Betting::NoLimit => ("No Limit", [small, big]),
            Betting::PotLimit => ("Pot Limit", [small, big]),
            Betting::FixedLimit => ("Limit", [big, big + big]),
            _ => return Err(NO_NAME),
        };
        let [small, big] = stakes.map(|stake| self.unit.show(stake));
        let (currency, kind) =
            if self.unit.is_money { (" USD", "") } else { ("", " (Play Money)") };
        let eastern = TimeZone::posix(EASTERN_TIME).expect("the rule is well formed");
        let [utc, eastern] = [Offset::UTC.to_datetime(time), eastern.to_datetime(time)];
        let (utc, eastern) = (utc.strftime(TIME_FORM), eastern.strftime(TIME_FORM));
        let (id, table) = self.id_and_table(body);
        let button = self.players[players.len() - 1].seat;
        Ok(format!(
            "PokerStars Hand #{id}:  {game} {betting} ({small}/{big}{currency}) - {utc} UTC [{eastern} ET]\n\
             Table '{table}' {}-max{kind} Seat #{button} is the button",
            notes.seat_count
        ))
    }

    /// A tracker skips a hand whose id it has, so a hand gets the same one in every export, and from
    /// every seat. Another program's hand has no match, and is known by its text.
    fn id_and_table(&self, body: &str) -> (u64, String) {
        let notes = &self.hand.notes;
        let number = notes.number.unwrap_or(0);
        let hash = blake3::hash(notes.match_id.as_deref().unwrap_or(body).as_bytes());
        let hash = u64::from_le_bytes(*hash.as_bytes().first_chunk().expect("a hash is longer"));
        // The whole id stays below 2^53, for readers that keep it in a float.
        let prefix = 1_000_000_000 + hash.wrapping_add(number / HANDS_IN_A_MATCH) % 8_000_000_000;
        let table = notes.match_id.iter().flat_map(|id| id.chars()).filter(char::is_ascii_hexdigit);
        let table = format!("nodealer {}", table.take(8).collect::<String>());
        (prefix * HANDS_IN_A_MATCH + number % HANDS_IN_A_MATCH, table.trim_end().to_owned())
    }

    fn seats(&mut self) {
        for player in self.by_seat() {
            let Player { seat, name, stack, .. } = &self.players[player];
            self.lines.push(format!("Seat {seat}: {name} ({} in chips)", self.unit.show(*stack)));
        }
    }

    fn say(&mut self, player: usize, action: &str) {
        self.lines.push(format!("{}: {action}", self.players[player].name));
    }

    fn hand_name(&self, cards: &[Card]) -> String {
        self.hand.game.spec().describe(cards, &self.board)
    }
}

fn bracketed(cards: &[Card]) -> String {
    format!("[{}]", cards.iter().map(Card::to_string).collect::<Vec<_>>().join(" "))
}
