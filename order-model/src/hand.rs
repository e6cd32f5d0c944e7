//! A short hand, and the tree of all the histories that it can have.

use crate::rules::{Rule, Rules};
use crate::statement::{MAX_SEATS, SeatSet, letters, only, subsets};

/// A round of a hand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Round {
    /// Every seat gives shares of the first cards. A roll here voids the hand.
    Deal,
    /// This seat, if it is still in, calls or folds. A fold gives its shares of the board.
    Decision(u8),
    /// Every seat still in gives its shares of the board.
    Board,
    /// Every seat still in shows its cards.
    Show,
    /// Every seat still in helps to make a new deck. A roll brings this round in.
    Stub,
    /// The hand has a result, which anyone may sign.
    Over,
}

/// What to check, with the bounds of the search. Seat A is bit 0 of a set of seats.
#[derive(Clone, Copy, Debug)]
pub struct Table {
    /// How many are dealt in: at most five.
    pub seats: u8,
    /// The cheats, who may sign anything in their own names.
    pub cheats: u8,
    /// The seats that folded before the first of `rounds`, and still vote.
    pub folded: u8,
    /// Whether a fold carries the flag that its seat leaves, and so votes no more.
    pub leaving: bool,
    /// The hand.
    pub rounds: &'static [Round],
    /// How many times, in all, a seat is voted against by a majority or sends a bad step.
    pub charges: usize,
    /// The seats that can be charged so. Where seats are alike, one pair stands for all.
    pub accused: u8,
    /// How many of the first rounds of a chain can have a charge.
    pub charged_rounds: usize,
    /// How many times a seat may take statements and then sign nothing, while the others go on.
    pub pauses: u8,
}

impl Table {
    /// Honest seats, and one charge against any of them on any round.
    pub const fn new(seats: u8, rounds: &'static [Round]) -> Self {
        Self {
            seats,
            cheats: 0,
            folded: 0,
            leaving: false,
            rounds,
            charges: 1,
            accused: u8::MAX,
            charged_rounds: usize::MAX,
            pauses: 0,
        }
    }
}

/// The index of a node of the tree. Like the hash that it stands for, it identifies all that came
/// before.
pub(crate) type History = u32;

/// How a round closed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Closing {
    Steps { other: SeatSet },
    Roll { out: SeatSet },
}

impl Closing {
    fn index(self) -> usize {
        match self {
            Self::Steps { other } => usize::from(other),
            Self::Roll { out } => usize::from(out) + (1 << MAX_SEATS),
        }
    }
}

/// The state of the hand on one history.
#[derive(Clone, Copy)]
pub(crate) struct Node {
    pub(crate) parent: Option<(History, Closing)>,
    pub(crate) depth: usize,
    pub(crate) round: Round,
    /// The index in `Table::rounds` of this round, or of the one that a stub puts off.
    position: usize,
    pub(crate) owing: SeatSet,
    pub(crate) still_in: SeatSet,
    pub(crate) voters: SeatSet,
    /// The history that names the deck in use.
    pub(crate) deck: History,
    pub(crate) board_due: bool,
}

/// A table under some rules, with every history of its hand.
pub(crate) struct Hand {
    pub(crate) table: Table,
    pub(crate) rules: Rules,
    pub(crate) honest: SeatSet,
    nodes: Vec<Node>,
    children: Vec<[History; 2 << MAX_SEATS]>,
}

impl Hand {
    pub(crate) fn new(table: Table, rules: Rules) -> Self {
        assert!(usize::from(table.seats) <= MAX_SEATS);
        let all = only(table.seats) - 1;
        let honest = all & !table.cheats;
        let mut hand = Self { table, rules, honest, nodes: Vec::new(), children: Vec::new() };
        hand.grow(hand.begin_round(Node {
            parent: None,
            depth: 0,
            round: Round::Deal,
            position: 0,
            owing: 0,
            still_in: all & !table.folded,
            voters: all,
            deck: 0,
            board_due: false,
        }));
        hand
    }

    pub(crate) fn at(&self, history: History) -> &Node {
        &self.nodes[history as usize]
    }

    pub(crate) fn after(&self, history: History, closing: Closing) -> History {
        self.children[history as usize][closing.index()]
    }

    /// Whether `later` is `earlier`, or comes after it.
    pub(crate) fn extends(&self, mut later: History, earlier: History) -> bool {
        while let Some((parent, _)) = self.at(later).parent.filter(|_| later > earlier) {
            later = parent;
        }
        later == earlier
    }

    /// The seats that have a second valid step. For shares, one cheat is enough to fork the hand.
    pub(crate) fn choosers(&self, history: History) -> SeatSet {
        let node = self.at(history);
        let cheats = node.owing & self.table.cheats;
        match node.round {
            Round::Decision(_) => node.owing,
            Round::Over => 0,
            _ => cheats & cheats.wrapping_neg(),
        }
    }

    pub(crate) fn describe(&self, history: History) -> String {
        let node = self.at(history);
        let before = match node.parent {
            None => String::new(),
            Some((parent, closing)) => {
                let how = match closing {
                    Closing::Steps { other: 0 } => String::new(),
                    Closing::Steps { other } => format!(" (other step by {})", letters(other)),
                    Closing::Roll { out } => format!(" ({} out)", letters(out)),
                };
                format!("{}{how} > ", self.describe(parent))
            }
        };
        match node.round {
            Round::Decision(seat) => format!("{before}Turn of {}", letters(only(seat))),
            round => format!("{before}{round:?}"),
        }
    }

    fn grow(&mut self, node: Node) -> History {
        let history = self.nodes.len() as History;
        self.nodes.push(node);
        self.children.push([0; 2 << MAX_SEATS]);
        if node.round != Round::Over {
            let steps = subsets(self.choosers(history)).map(|other| Closing::Steps { other });
            let sets = subsets(node.still_in).filter(|&out| out != 0 && out != node.still_in);
            for closing in steps.chain(sets.map(|out| Closing::Roll { out })) {
                let child = self.grow(self.close(history, closing));
                self.children[history as usize][closing.index()] = child;
            }
        }
        history
    }

    fn close(&self, history: History, closing: Closing) -> Node {
        let node = *self.at(history);
        let mut next = Node { parent: Some((history, closing)), depth: node.depth + 1, ..node };
        match (closing, node.round) {
            (Closing::Steps { .. }, Round::Stub) => {}
            (Closing::Steps { other }, Round::Decision(_)) => {
                next.position += 1;
                next.still_in &= !other;
                if self.table.leaving {
                    next.voters &= !other;
                }
            }
            (Closing::Steps { .. }, _) => next.position += 1,
            (Closing::Roll { out }, round) => {
                next.still_in &= !out;
                next.voters &= !out;
                if round == Round::Deal {
                    next.position = self.table.rounds.len();
                } else if next.still_in.count_ones() > 1
                    && self.table.rounds[next.position..].contains(&Round::Board)
                    && self.rules.has(Rule::FreshStub)
                {
                    let deck = self.nodes.len() as History;
                    let owing = next.still_in;
                    return Node { round: Round::Stub, owing, deck, board_due: false, ..next };
                }
            }
        }
        self.begin_round(next)
    }

    fn begin_round(&self, node: Node) -> Node {
        let round = self.table.rounds.get(node.position).filter(|_| node.still_in.count_ones() > 1);
        match round.copied() {
            None => Node { round: Round::Over, owing: only(self.table.seats) - 1, ..node },
            Some(Round::Decision(seat)) if node.still_in & only(seat) == 0 => {
                self.begin_round(Node { position: node.position + 1, ..node })
            }
            Some(round @ Round::Decision(seat)) => Node { round, owing: only(seat), ..node },
            Some(round) => {
                let board_due = node.board_due || round == Round::Board;
                Node { round, owing: node.still_in, board_due, ..node }
            }
        }
    }
}
