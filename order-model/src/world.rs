//! The network and the cheats: every delivery that an honest seat can get.

use crate::hand::{Hand, History, Round};
use crate::replica::Replica;
use crate::rules::Rule;
use crate::seat::Seat;
use crate::statement::{Says, SeatSet, Statement, each, is_majority, only, subsets};

/// One state of the model.
pub(crate) struct World<'a> {
    pub(crate) hand: &'a Hand,
    /// The honest seats.
    pub(crate) seats: Vec<&'a Seat>,
    /// The majorities that have voted and the bad steps that have been sent, sorted.
    pub(crate) charges: &'a [Statement],
}

/// Statements that reach a seat together, because fewer of them would change nothing yet.
#[derive(Clone, Copy)]
pub(crate) enum Delivery {
    One(Statement),
    Two(Statement, Statement),
    /// One that counts against the bound on charges.
    NewCharge(Statement),
}

impl Delivery {
    pub(crate) fn statements(self) -> impl Iterator<Item = Statement> {
        let (first, second) = match self {
            Self::One(first) | Self::NewCharge(first) => (first, None),
            Self::Two(first, second) => (first, Some(second)),
        };
        std::iter::once(first).chain(second).filter(|statement| statement.by != 0)
    }
}

impl World<'_> {
    /// The honest seats that have signed this.
    pub(crate) fn signers(&self, on: History, says: Says) -> SeatSet {
        let has = |seat: &&&Seat| seat.signed.iter().any(|own| own.on == on && own.says == says);
        self.seats.iter().filter(has).fold(0, |seats, seat| seats | seat.me)
    }

    /// The seats in whose name this can be delivered.
    fn available(&self, on: History, says: Says) -> SeatSet {
        self.signers(on, says) | self.hand.table.cheats
    }

    pub(crate) fn deliveries(&self, replica: &Replica) -> Vec<Delivery> {
        let mut all = Vec::new();
        self.add_steps(replica, &mut all);
        for round in 0..replica.records.len() {
            self.add_charges(replica, round, &mut all);
            self.add_rolls(replica, round, &mut all);
        }
        self.add_overtakers(replica, &mut all);
        if !self.hand.rules.has(Rule::StepsSignHistory) {
            self.add_replays(replica, &mut all);
        }
        all
    }

    /// The steps that close the open round.
    fn add_steps(&self, replica: &Replica, all: &mut Vec<Delivery>) {
        let (on, node) = (replica.tip(), self.hand.at(replica.tip()));
        let missing = node.owing & !replica.stepped(replica.open());
        let others = missing & self.hand.choosers(on) & self.available(on, Says::OtherStep);
        for other in subsets(others).filter(|_| node.round != Round::Over) {
            if missing & !other & !self.available(on, Says::Step) == 0 {
                all.push(Delivery::Two(
                    Statement { on, says: Says::Step, by: missing & !other },
                    Statement { on, says: Says::OtherStep, by: other },
                ));
            }
        }
    }

    /// Votes and bad steps. Honest people may vote against any seat that owes something, but not
    /// against themselves.
    fn add_charges(&self, replica: &Replica, round: usize, all: &mut Vec<Delivery>) {
        let on = replica.records[round].history;
        let (node, cheats) = (self.hand.at(on), self.hand.table.cheats);
        if node.round == Round::Over || round >= self.hand.table.charged_rounds {
            return;
        }
        let roll_called = replica.verdict(self.hand, round) != 0
            || self.charges.iter().any(|charge| charge.on == on);
        let spare = self.hand.table.charges - self.charges.len();
        let mut charge = |says, by, possible, seat| {
            let statement = Statement { on, says, by };
            if self.charges.contains(&statement) {
                if says == Says::BadStep || self.can_count(replica, round, seat, spare) {
                    all.push(Delivery::One(statement));
                }
            } else if possible && spare > 0 && self.can_count(replica, round, seat, spare - 1) {
                all.push(Delivery::NewCharge(statement));
            }
        };
        for against in each(node.still_in & self.hand.table.accused) {
            let (says, seat) = (Says::Vote { against }, only(against));
            let by = node.voters & !(seat & !cheats);
            let owes = roll_called || node.owing & seat != 0;
            let carried = owes && is_majority(by, node.voters) || is_majority(cheats, node.voters);
            charge(says, by, carried, seat);
            if cheats & seat != 0 {
                charge(Says::BadStep, seat, true, seat);
            }
        }
        if !is_majority(cheats, node.voters) {
            let vote = |against| Statement { on, says: Says::Vote { against }, by: cheats };
            all.extend(each(node.still_in).map(vote).map(Delivery::One));
        }
    }

    /// Whether a charge on this round can be part of a roll that is not overtaken, given some more
    /// charges. Other charges can wait until a rewind makes them count, or be made on a later round.
    fn can_count(&self, replica: &Replica, round: usize, seat: SeatSet, spare: usize) -> bool {
        let on = replica.records[round].history;
        let charged = self.charges.iter().fold(seat, |seats, charge| match charge.says {
            Says::Vote { against } if charge.on == on => seats | only(against),
            Says::BadStep => seats | charge.by,
            _ => seats,
        });
        let charged = charged | replica.verdict(self.hand, round);
        subsets(self.hand.at(on).still_in & !charged).any(|more| {
            more.count_ones() as usize <= spare
                && !replica.is_overtaken(self.hand, round, charged | more)
        })
    }

    /// Each least set of signatures that completes a roll.
    fn add_rolls(&self, replica: &Replica, round: usize, all: &mut Vec<Delivery>) {
        let on = replica.records[round].history;
        let closed_by = replica.put_out(self.hand, round);
        for out in replica.rolls_allowed(self.hand, round).filter(|&out| out != closed_by) {
            let says = Says::Roll { out };
            let completes = |by| replica.completes(self.hand, round, out, by);
            for by in subsets(self.available(on, says) & self.hand.at(on).voters) {
                if completes(by) && !each(by).any(|seat| completes(by & !only(seat))) {
                    all.push(Delivery::One(Statement { on, says, by }));
                }
            }
        }
    }

    /// Single statements on the rounds after a pending roll.
    fn add_overtakers(&self, replica: &Replica, all: &mut Vec<Delivery>) {
        let Some((pending, _)) = replica.pending(self.hand) else { return };
        let voters = self.hand.at(replica.records[pending].history).voters;
        let unheard = voters & !replica.signed_after(pending);
        for round in pending + 1..replica.records.len() {
            let on = replica.records[round].history;
            let rolls = replica.rolls_allowed(self.hand, round).map(|out| Says::Roll { out });
            for says in [Says::Step, Says::OtherStep].into_iter().chain(rolls) {
                let by = match says {
                    Says::Step => self.available(on, says),
                    Says::OtherStep => self.available(on, says) & self.hand.choosers(on),
                    _ => self.signers(on, says),
                };
                let single = |seat| Delivery::One(Statement { on, says, by: only(seat) });
                all.extend(each(by & unheard).map(single));
            }
        }
    }

    /// Honest shares for another deck, which fail their check if nothing ties them to a history.
    fn add_replays(&self, replica: &Replica, all: &mut Vec<Delivery>) {
        let (on, open) = (replica.tip(), self.hand.at(replica.tip()));
        for step in self.seats.iter().flat_map(|seat| seat.steps()) {
            let made_for = self.hand.at(step.on);
            if made_for.depth == open.depth
                && made_for.deck != open.deck
                && open.round != Round::Over
                && open.owing & step.by != 0
            {
                all.push(Delivery::One(Statement { on, says: Says::BadStep, by: step.by }));
            }
        }
    }
}
