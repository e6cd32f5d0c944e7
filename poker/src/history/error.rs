//! Why a history, or one hand in it, cannot be read. No message holds a control character.

use super::{Amount, FORMAT, MAX_HAND_BYTES, MAX_HISTORY_BYTES, Player};
use crate::{Card, Game};

/// How many characters of a file an error repeats.
const EXCERPT: usize = 48;

/// Why no hand of a file can be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum HistoryError {
    /// The file is longer than [`MAX_HISTORY_BYTES`].
    #[error("the file is larger than {} MiB: split it between hands", MAX_HISTORY_BYTES >> 20)]
    TooLarge,
    /// The file is empty, or holds only comments.
    #[error("the file holds no hands")]
    Empty,
    /// The file starts with more than a hand's length of binary data.
    #[error("the file is not text")]
    NotText,
}

/// Why one hand cannot be replayed. The message names the line, field or action at fault.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}{cause}", action.iter().map(|(n, text)| format!("action {n} ({text}): ")).collect::<String>())]
pub struct ReplayError {
    action: Option<(usize, String)>,
    cause: Cause,
}

impl From<Cause> for ReplayError {
    fn from(cause: Cause) -> ReplayError {
        ReplayError { action: None, cause }
    }
}

/// Text from the file is held only as [`quoted`] or [`printable`](crate::printable) returns it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(super) enum Cause {
    #[error("the hand is larger than {} MiB", MAX_HAND_BYTES >> 20)]
    TooLarge,
    #[error(
        "this is a poker site's own text, not PHH: PokerKit converts it, with \
         `HandHistory.from_pokerstars` and the like"
    )]
    SiteText,
    #[error("line {line} is not valid TOML: {message}")]
    Syntax { line: usize, message: String },
    #[error(
        "the hand is in format {0}, and this nodealer reads up to {FORMAT}: upgrade to read it"
    )]
    NewerFormat(u64),
    #[error(
        "variant {0} is not supported, only hold'em (NT, PT, FT), Omaha (NO, PO, FO) and draw \
         (N5CD, P5CD, F5CD)"
    )]
    Variant(String),
    #[error("the hand has {0} players, and only heads-up hands are supported")]
    NotHeadsUp(usize),
    #[error("the hand has {players} players, and {} takes {most} at most", game.spec().title)]
    TableSize { players: usize, game: Game, most: usize },
    #[error("`{0}` is missing")]
    Missing(&'static str),
    #[error("`{field}` must be {expected}")]
    Field { field: &'static str, expected: &'static str },
    #[error("{0} is not an amount")]
    NotAnAmount(String),
    #[error("the amounts span more than {0} digits")]
    TooManyDigits(u32),
    #[error("this is not an action")]
    NotAnAction,
    #[error("{word} is not a player: write p1 {} p{players}", if *players == 2 { "or" } else { "to" })]
    NotAPlayer { word: String, players: usize },
    #[error("{0} is not a card")]
    NotACard(String),
    #[error("out of turn: {0}")]
    OutOfTurn(Awaited),
    #[error("{0} cannot raise a player who is all in")]
    RaiseAgainstAllIn(Player),
    #[error("{0} cannot raise, since nobody else could put in more")]
    NobodyToRaise(Player),
    #[error(
        "{0} cannot raise, since an all-in of less than a full raise does not reopen the betting"
    )]
    NotReopened(Player),
    #[error("{0} was put out, and can only fold")]
    PutOut(Player),
    #[error("{0} has too little to raise")]
    RaiseWithoutChips(Player),
    #[error("the round is capped: fixed-limit allows no more raises")]
    Capped,
    #[error("the raise is too small: the minimum is {0}")]
    RaiseTooSmall(Amount),
    #[error("the raise is too large: the maximum is {0}")]
    RaiseTooLarge(Amount),
    #[error("wrong number of cards: {found}, with {due} due")]
    CardCount { found: usize, due: usize },
    #[error("{0} is dealt twice")]
    DealtTwice(Card),
    #[error("{0} is listed twice")]
    ListedTwice(Card),
    #[error("{0} does not hold {1}")]
    NotHeld(Player, Card),
    #[error("{0} does not hold that many unseen cards")]
    NoUnseenCard(Player),
    #[error("the hand is unfinished: {0}")]
    Unfinished(Awaited),
    #[error("a finished hand cannot be forfeited")]
    ForfeitAfterEnd,
    #[error("`_forfeit` is for heads-up hands: with more players, write `_put_out`")]
    ForfeitAtRing,
}

impl Cause {
    /// Blames the action at `index` of the list.
    pub(super) fn at(self, index: usize, text: &str) -> ReplayError {
        ReplayError { action: Some((index + 1, quoted(text))), cause: self }
    }
}

/// What must happen next in a hand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(super) enum Awaited {
    #[error("{0} is to be dealt cards")]
    Deal(Player),
    #[error("the board is to be dealt")]
    Board,
    #[error("{0} is to act")]
    Bet(Player),
    #[error("{0} is to draw")]
    Draw(Player),
    #[error("{0} is to show or muck")]
    Show(Player),
    #[error("the hand is over")]
    Nothing,
}

/// The start of `text`, in quotes and with anything unprintable escaped.
pub(super) fn quoted(text: &str) -> String {
    match text.char_indices().nth(EXCERPT) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}
