//! Liveness: the honest seats come back under an honest host, and the cheats fall silent.

use crate::hand::{Hand, Round};
use crate::replica::Replica;
use crate::rules::Rule;
use crate::seat::Seat;
use crate::statement::{Says, SeatSet, Statement, each, is_majority, within};
use crate::world::World;

/// How the hand ends when it is played out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ending {
    Finished,
    /// The pending verdict names every seat still in.
    NobodyLeft,
    /// A cheat has put honest seats on different branches.
    Forked,
    /// A majority is needed, and there is none without a cheat.
    NoMajority,
    /// Any other way not to finish.
    Stuck,
}

struct Playout<'a> {
    hand: &'a Hand,
    seats: Vec<Seat>,
    host: usize,
    connected: SeatSet,
    log: Vec<Statement>,
}

impl World<'_> {
    /// Plays the hand out, with the honest seat at index `host` as its host. Nobody folds any more.
    pub(crate) fn play_out(&self, host: usize) -> Ending {
        let hand = self.hand;
        let seats: Vec<Seat> = self.seats.iter().map(|&seat| seat.clone()).collect();
        let log = seats[host].replica.log(hand);
        let mut playout = Playout { hand, seats, host, connected: 0, log };
        for place in (host..self.seats.len()).chain(0..host) {
            playout.connect(place);
        }
        while playout.sign() || playout.vote() {}
        playout.ending(self)
    }
}

impl Playout<'_> {
    fn connect(&mut self, place: usize) {
        if self.hand.rules.has(Rule::SendingLogs) && place != self.host {
            for statement in self.seats[place].replica.log(self.hand) {
                self.pass_on(statement);
            }
        }
        let seat = &mut self.seats[place];
        for &statement in &self.log {
            seat.replica.take(self.hand, statement);
        }
        self.connected |= seat.me;
        if self.hand.rules.has(Rule::Resending) {
            for statement in seat.signed.clone() {
                self.send(statement);
            }
        }
    }

    fn pass_on(&mut self, statement: Statement) -> bool {
        let is_new = self.seats[self.host].replica.take(self.hand, statement);
        if is_new {
            self.log.push(statement);
            for seat in self.seats.iter_mut().filter(|seat| seat.me & self.connected != 0) {
                seat.replica.take(self.hand, statement);
            }
        }
        is_new
    }

    /// A live message, as opposed to an entry of a log.
    fn send(&mut self, statement: Statement) {
        let replica = &self.seats[self.host].replica;
        let pending =
            || replica.pending(self.hand).map(|(round, _)| replica.records[round].history);
        if self.hand.rules.has(Rule::EveryStepPassed)
            || !(statement.is_step() && pending() == Some(statement.on))
        {
            self.pass_on(statement);
        }
    }

    fn sign(&mut self) -> bool {
        let mut any = false;
        for place in 0..self.seats.len() {
            if let Some(&statement) = self.seats[place].choices(self.hand).first() {
                self.seats[place].sign(statement);
                self.send(statement);
                any = true;
            }
        }
        any
    }

    /// Votes against a silent cheat that the hand waits for.
    fn vote(&mut self) -> bool {
        each(self.hand.table.cheats).any(|against| {
            let on = self.seats[self.host].replica.records[self.waits_at(self.host).0].history;
            let agrees = |&place: &usize| {
                let (round, awaited) = self.waits_at(place);
                self.seats[place].replica.records[round].history == on
                    && awaited >> against & 1 != 0
            };
            let by = (0..self.seats.len()).filter(agrees).fold(0, |by, p| by | self.seats[p].me);
            self.pass_on(Statement { on, says: Says::Vote { against }, by })
        })
    }

    /// A seat's pending or else open round, and who may be voted against there.
    fn waits_at(&self, place: usize) -> (usize, SeatSet) {
        let replica = &self.seats[place].replica;
        let open = self.hand.at(replica.tip());
        match replica.pending(self.hand) {
            Some((round, out)) => {
                (round, self.hand.at(replica.records[round].history).still_in & !out)
            }
            None if open.round == Round::Over => (replica.open(), 0),
            None => (replica.open(), open.owing & !replica.stepped(replica.open())),
        }
    }

    /// Whether the honest seats cannot reach one chain: something was signed on a history that one
    /// of them lacks, or one took a roll that another holds to be overtaken, or one has a result
    /// that waits for no roll.
    fn is_split(&self, before: &World) -> bool {
        let hand = self.hand;
        let lacks = |on| self.seats.iter().any(|seat| seat.replica.round_of(hand, on).is_none());
        let is_over = |seat: &Seat| hand.at(seat.replica.tip()).round == Round::Over;
        let took_roll_alone = |replica: &Replica| {
            (0..replica.open()).any(|round| {
                replica.put_out(hand, round) != 0
                    && !lacks(replica.records[round].history)
                    && lacks(replica.records[round + 1].history)
            })
        };
        let known = |seat: &&Seat| [seat.signed.clone(), seat.replica.log(hand)].concat();
        before.seats.iter().flat_map(known).any(|statement| lacks(statement.on))
            || self.seats.iter().any(|seat| took_roll_alone(&seat.replica))
            || !hand.rules.has(Rule::ResultIsAStep) && self.seats.iter().any(is_over)
    }

    fn ending(&self, before: &World) -> Ending {
        let (hand, host) = (self.hand, &self.seats[self.host].replica);
        let has_cheats = hand.table.cheats != 0;
        let has_result = |seat: &Seat| seat.results(hand).any(|result| result == host.tip());
        if self.seats.iter().all(|seat| seat.replica.tip() == host.tip()) {
            if self.seats.iter().all(has_result) {
                return Ending::Finished;
            }
        } else if !has_cheats {
            return Ending::Stuck;
        } else if self.is_split(before) {
            return Ending::Forked;
        }
        let (round, awaited) = self.waits_at(self.host);
        let node = hand.at(host.records[round].history);
        let verdict = host.verdict(hand, round);
        let free = self.seats.iter().filter(|seat| !seat.has_gone_past(hand, round));
        let free = free.fold(0, |seats, seat| seats | seat.me);
        let proof_is_enough =
            verdict != 0 && within(verdict, host.convicted(round)) && within(awaited, hand.honest);
        if node.round == Round::Over {
            Ending::Stuck
        } else if verdict == node.still_in {
            Ending::NobodyLeft
        } else if has_cheats && !is_majority(free, node.voters) && !proof_is_enough {
            Ending::NoMajority
        } else {
            Ending::Stuck
        }
    }
}
