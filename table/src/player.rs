//! What a match tells whoever sits in a seat, and what they may answer.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use nodealer_circuit_gen::ShuffleKind;
use nodealer_link::{Identity, PublicKey};
use nodealer_mpc::Seat;
use nodealer_poker::{Action, Card, PerSeat, Turn};

use crate::settings::Settings;
use crate::store::Storage;
use crate::text::Name;

/// A person, bot or program in one seat. It sees only what that seat may see.
pub trait Player {
    /// Takes the next event. It must not block for long: the connection shares its thread.
    ///
    /// # Errors
    ///
    /// An error makes this seat leave the match.
    fn observe(&mut self, event: &Event) -> io::Result<()>;

    /// Waits for the player's next command. The future is dropped whenever something else
    /// happens first, and must lose nothing when it is.
    fn command(&mut self) -> impl Future<Output = Command>;
}

/// What each player chooses for themselves.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Seating {
    /// The name that the opponent sees.
    pub name: Name,
    /// The key that made the connection, and signs the receipts.
    pub identity: Arc<Identity>,
    /// Where the match is written.
    pub storage: Storage,
    /// How long to wait for a message that needs no thought, and past the clock for one that does.
    pub timeout: Duration,
    /// How long to hold up the next hand after a result, up to eight seconds.
    pub pause: Duration,
    /// Whether the first hand waits for [`Command::Next`], so that the player can read the terms.
    pub start_on_break: bool,
}

impl Seating {
    /// A seat with no files, which is always ready for the next hand.
    pub fn new(name: Name, identity: Arc<Identity>, timeout: Duration) -> Self {
        Self {
            name,
            identity,
            storage: Storage::default(),
            timeout,
            pause: Duration::ZERO,
            start_on_break: false,
        }
    }
}

/// The agreed terms, as one seat sees them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Start {
    /// Our seat.
    pub you: Seat,
    /// The match's id, in hex.
    pub id: String,
    /// Whether the match began in an earlier run.
    pub resumed: bool,
    /// Both players' long-term keys.
    pub keys: Box<PerSeat<PublicKey>>,
    /// Both players' names.
    pub names: PerSeat<Name>,
    /// The game and its stakes.
    pub settings: Settings,
    /// The shuffle that deals every hand.
    pub shuffle: ShuffleKind,
}

/// Something that happened at the table.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Event {
    /// The terms are agreed. Only [`Event::Reconnecting`] can come before this.
    Start(Start),
    /// Something happened in a hand.
    Hand(nodealer_poker::Event),
    /// We must decide. It is repeated after each [`Event::Rejected`].
    #[non_exhaustive]
    Turn {
        /// Counts our decisions in this match, from 1.
        id: u64,
        /// The time left on the clock, if there is one.
        time_left: Option<Duration>,
        /// The chips, and what is legal.
        turn: Turn,
    },
    /// The peer must decide.
    #[non_exhaustive]
    PeerTurn {
        /// The time on its clock, if there is one.
        time_left: Option<Duration>,
    },
    /// What the hand that is about to start cost to deal, as its share of a batch.
    #[non_exhaustive]
    Dealt {
        /// The size of the shuffle circuit.
        and_gates: usize,
        /// The protocol's messages, in both directions.
        bytes: u64,
        /// The time, most of which passed while earlier hands were played.
        time: Duration,
    },
    /// We are holding up the next hand for [`Seating::pause`].
    #[non_exhaustive]
    Pause {
        /// How long for.
        time_left: Duration,
    },
    /// A player is on a break, until the next hand starts.
    #[non_exhaustive]
    Break {
        /// Who.
        seat: Seat,
        /// How long they may stay away.
        time_left: Duration,
    },
    /// We won by a fold, and may [show](Command::Reveal) until the next hand ends.
    MayReveal,
    /// The winner of an earlier hand chose to show.
    #[non_exhaustive]
    Revealed {
        /// Which hand.
        number: u64,
        /// Who showed.
        seat: Seat,
        /// Their cards, checked like any that are shown.
        cards: Vec<Card>,
    },
    /// There is no connection, and we are looking for the opponent. An open turn stays open.
    #[non_exhaustive]
    Reconnecting {
        /// How long before the match is adjourned.
        time_left: Duration,
    },
    /// The match goes on from where it was.
    Reconnected,
    /// Our clock ran out, so the program checks, folds, stands pat or shows for us.
    OutOfTime,
    /// A line of chat from either seat, safe to print.
    #[non_exhaustive]
    Chat {
        /// Who said it.
        seat: Seat,
        /// What they said.
        text: String,
    },
    /// Our last command changed nothing, for this reason.
    Rejected(String),
}

/// What a [`Player`] asks for.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Command {
    /// Answer a turn.
    Act {
        /// The turn that this answers, or `None` for whichever is open.
        id: Option<u64>,
        /// The decision.
        action: Action,
    },
    /// Say something.
    Chat(String),
    /// Take a break, once any hand in play is over.
    Break,
    /// Go on to the next hand: end our pause or break, or withdraw the request for one.
    Next,
    /// Show the cards with which we won the last hand by a fold.
    Reveal,
    /// Save the match and go, once any hand in play is over.
    Adjourn,
    /// Leave the match, folding any hand in play. With no connection, adjourn it.
    Quit,
    /// The player's input made no sense. The hint comes back as [`Event::Rejected`].
    Unreadable(String),
}
