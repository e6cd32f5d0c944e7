//! What a match tells whoever sits in a seat.

use std::time::Duration;

use nodealer_circuit_gen::ShuffleKind;
use nodealer_poker::{Card, Chips, Decision, HandEvent, SeatId, SeatSet, Seats, Stakes};

use crate::{Cheat, Name, PublicKey, Settings};

/// The agreed terms, as one seat sees them. The default has no seats, and is for showing hands that
/// no table is dealing.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct TableStart {
    /// Our seat, or `None` if we only watch.
    pub you: Option<SeatId>,
    /// The match's id, in hex.
    pub id: String,
    /// Whether the match began in an earlier run.
    pub resumed: bool,
    /// How many seats the table has. With two, the host is in `s1` and the guest in `s2`.
    pub seats: usize,
    /// The players' long-term keys.
    pub keys: Box<Seats<PublicKey>>,
    /// The players' names.
    pub names: Seats<Name>,
    /// The game and its stakes, with any change that the players have agreed to.
    pub settings: Settings,
    /// All that each player has brought to a table of two, the starting stack included.
    pub bought: Seats<Chips>,
    /// The circuit that deals every hand, at a table of two.
    pub shuffle: Option<ShuffleKind>,
}

/// Who sits at a ring table between two hands.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Lineup {
    /// How many hands have been played.
    pub hands: u64,
    /// Each player's name.
    pub names: Seats<Name>,
    /// Each player's long-term key, which is what says who is who.
    pub keys: Seats<PublicKey>,
    /// Each player's chips.
    pub stacks: Seats<Chips>,
    /// What each has won over the whole match.
    pub net: Seats<i64>,
    /// Who has chips and is not dealt in: by choice, because they are away, or because they have
    /// only just come.
    pub sitting_out: SeatSet,
    /// Who has no connection to the host, by the host's word.
    pub disconnected: SeatSet,
    /// The seat of the player who hosts, if they have one.
    pub host: Option<SeatId>,
    /// How many watch, by the host's word.
    pub watchers: usize,
    /// Whether the table waits for its host to [start](crate::Command::Start).
    pub is_gathering: bool,
    /// The place of each player who has lost their last chip, from 2 up.
    pub places: Seats<usize>,
    /// A short hash of the table and its players' keys, for friends to compare aloud.
    pub code: String,
}

/// Other stakes that the host of a cash table proposes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Offer {
    /// The game and the forced bets.
    pub stakes: Stakes,
    /// Who has yet to [agree](crate::Command::Agree).
    pub awaited: SeatSet,
}

/// How a connection's bytes travel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Path {
    /// Whether they go through a relay.
    pub relayed: bool,
    /// The time there and back.
    pub round_trip: Duration,
    /// Whether the same connection can change between direct and relayed.
    pub may_change: bool,
}

impl Path {
    /// A path that stays as it is.
    pub fn new(relayed: bool, round_trip: Duration) -> Self {
        Self { relayed, round_trip, may_change: false }
    }

    /// Whether a player would notice the difference.
    pub(crate) fn differs_from(&self, earlier: &Self) -> bool {
        let margin = (earlier.round_trip / 4).max(Duration::from_millis(5));
        self.relayed != earlier.relayed || self.round_trip.abs_diff(earlier.round_trip) > margin
    }
}

/// Something that happened at the table.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum TableEvent {
    /// The terms are agreed. At a ring table it comes again if our seat changes. Only
    /// [`TableEvent::Reconnecting`] and [`TableEvent::Warning`] can come before this.
    Start(TableStart),
    /// Something happened in a hand. At a ring table, a hand is told again from its start if a roll
    /// takes part of it back.
    Hand(HandEvent),
    /// We must decide. It is repeated after each [`TableEvent::Rejected`], and if its clock starts again
    /// after running out with no connection.
    #[non_exhaustive]
    Turn {
        /// Counts our decisions from 1. The count starts again when a saved match is resumed.
        id: u64,
        /// The time left on the clock, if there is one.
        time_left: Option<Duration>,
        /// What is left of our time bank, which runs once the clock has run out.
        bank: Duration,
        /// The chips, and what is legal.
        decision: Decision,
    },
    /// Another player must decide. After the clock they may take up to the whole time bank.
    #[non_exhaustive]
    OtherTurn {
        /// Who.
        seat: SeatId,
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
    /// We are holding up the next hand to let the player read the result.
    #[non_exhaustive]
    Pause {
        /// How long for.
        time_left: Duration,
    },
    /// A player is on a break, until the next hand starts.
    #[non_exhaustive]
    Break {
        /// Who.
        seat: SeatId,
        /// How long they may stay away.
        time_left: Duration,
    },
    /// We won by a fold, and may [show](crate::Command::Reveal) until the next hand ends.
    MayReveal,
    /// The winner of an earlier hand chose to show.
    #[non_exhaustive]
    Revealed {
        /// Which hand.
        number: u64,
        /// Who showed.
        seat: SeatId,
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
    /// How a network connection travels, soon after it is made and whenever that changes much.
    Path(Path),
    /// Our clock ran out, so the program checks, folds, stands pat or shows for us.
    OutOfTime,
    /// Another player's clock ran out, by their own word. The move that was made for them follows.
    #[non_exhaustive]
    TimedOut {
        /// Who.
        seat: SeatId,
    },
    /// Our clock has run out twice running, so we sit out until we [sit in](crate::Command::SitIn).
    Idle,
    /// We have no chips at a cash table, and get no cards until we [buy](crate::Command::Buy) some.
    Broke,
    /// We have asked for this many chips. It comes again with 0 if our stack no longer allows them.
    Buying(Chips),
    /// A player has bought chips for the hand that is about to start.
    #[non_exhaustive]
    Bought {
        /// Who.
        seat: SeatId,
        /// How many.
        chips: Chips,
        /// All that they have brought to the table, the starting stack included.
        total: Chips,
    },
    /// The host proposes other stakes. It comes again as players agree.
    Offered(Offer),
    /// The host's offer is off.
    #[non_exhaustive]
    Declined {
        /// Who refused it, or the host if it was withdrawn.
        seat: SeatId,
    },
    /// From the hand that is about to start, the game is played for these stakes.
    NewStakes(Stakes),
    /// Where the blinds rise by time, this comes after the start of each hand.
    #[non_exhaustive]
    Level {
        /// The blinds of the next level.
        next: [Chips; 2],
        /// They are posted in the first hand that is dealt after this long.
        time_left: Duration,
    },
    /// A line of chat from any seat, safe to print.
    #[non_exhaustive]
    Chat {
        /// Who said it.
        seat: SeatId,
        /// What they said.
        text: String,
    },
    /// Who sits at a ring table, after the start and whenever that changes. A change of connections
    /// can come during a hand, with the stacks from before it.
    Lineup(Box<Lineup>),
    /// What the deck of the ring hand that is about to start cost. We checked every shuffle of it.
    #[non_exhaustive]
    Shuffled {
        /// How many players shuffled.
        players: usize,
        /// The bytes of their keys, shuffles and proofs.
        bytes: u64,
        /// The time, most of which passed during the last hand.
        time: Duration,
    },
    /// A ring table is waiting for a seat whose time has run out.
    #[non_exhaustive]
    Absent {
        /// Who.
        seat: SeatId,
        /// Whether we may [vote](crate::Command::Vote) or [set the hand aside](crate::Command::SetAside).
        may_vote: bool,
    },
    /// The table no longer waits for a seat that was absent: it answered, or was put out.
    #[non_exhaustive]
    Back {
        /// Who.
        seat: SeatId,
    },
    /// A player would go on without an absent seat.
    #[non_exhaustive]
    Voted {
        /// Who voted.
        voter: SeatId,
        /// The absent seat.
        against: SeatId,
        /// The votes against it so far.
        votes: usize,
        /// How many put it out.
        needed: usize,
    },
    /// A player would set the hand aside, which happens when all who are present would.
    #[non_exhaustive]
    WouldSetAside {
        /// Who.
        seat: SeatId,
    },
    /// A player signed something that proves them a cheater to everyone.
    #[non_exhaustive]
    Convicted {
        /// Who.
        seat: SeatId,
        /// What they did.
        cheat: Cheat,
    },
    /// Our last command changed nothing, for this reason.
    Rejected(String),
    /// Something is amiss that does not stop the match, such as receipts that were changed. It is
    /// in whole sentences, safe to print.
    Warning(String),
}

/// For the tests of front ends, which cannot build these variants.
#[doc(hidden)]
impl TableEvent {
    pub fn absent(seat: SeatId, may_vote: bool) -> Self {
        Self::Absent { seat, may_vote }
    }

    pub fn timed_out(seat: SeatId) -> Self {
        Self::TimedOut { seat }
    }

    pub fn bought(seat: SeatId, chips: Chips, total: Chips) -> Self {
        Self::Bought { seat, chips, total }
    }

    pub fn offered(stakes: Stakes, awaited: SeatSet) -> Self {
        Self::Offered(Offer { stakes, awaited })
    }

    pub fn declined(seat: SeatId) -> Self {
        Self::Declined { seat }
    }

    pub fn level(next: [Chips; 2], time_left: Duration) -> Self {
        Self::Level { next, time_left }
    }

    pub fn back(seat: SeatId) -> Self {
        Self::Back { seat }
    }

    pub fn voted(voter: SeatId, against: SeatId, votes: usize, needed: usize) -> Self {
        Self::Voted { voter, against, votes, needed }
    }

    pub fn convicted(seat: SeatId, cheat: Cheat) -> Self {
        Self::Convicted { seat, cheat }
    }
}
