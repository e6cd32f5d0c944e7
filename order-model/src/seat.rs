//! An honest seat, and what it is willing to sign.

use crate::hand::{Hand, History, Round};
use crate::replica::Replica;
use crate::rules::Rule;
use crate::statement::{Says, SeatSet, Statement};

/// All of this is on disk before anything is sent, so a crash loses none of it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Seat {
    pub(crate) me: SeatSet,
    pub(crate) replica: Replica,
    /// Its steps and roll signatures, sorted. Its replica takes them only if they come back.
    pub(crate) signed: Vec<Statement>,
}

impl Seat {
    /// It has signed its shares of the first round already. They bind it to nothing, since there is
    /// no earlier round, and the network can still lose them.
    pub(crate) fn new(hand: &Hand, me: SeatSet) -> Self {
        let owes_shares = hand.at(0).owing & !hand.choosers(0) & me != 0;
        let signed = owes_shares.then_some(Statement { on: 0, says: Says::Step, by: me });
        Self { me, replica: Replica::new(), signed: signed.into_iter().collect() }
    }

    pub(crate) fn sign(&mut self, statement: Statement) {
        let place = self.signed.partition_point(|&earlier| earlier < statement);
        self.signed.insert(place, statement);
    }

    pub(crate) fn steps(&self) -> impl Iterator<Item = Statement> {
        self.signed.iter().copied().filter(|statement| statement.is_step())
    }

    /// The final histories that it has signed.
    pub(crate) fn results(&self, hand: &Hand) -> impl Iterator<Item = History> {
        self.steps().map(|step| step.on).filter(|&on| hand.at(on).round == Round::Over)
    }

    /// Whether it has signed on a round of its chain after this one.
    pub(crate) fn has_gone_past(&self, hand: &Hand, round: usize) -> bool {
        self.signed.iter().any(|own| self.replica.round_of(hand, own.on) > Some(round))
    }

    /// What it may sign now.
    pub(crate) fn choices(&self, hand: &Hand) -> Vec<Statement> {
        let mut choices = Vec::new();
        let pending = self.replica.pending(hand);
        if let Some((round, out)) = pending {
            let on = self.replica.records[round].history;
            let node = hand.at(on);
            if node.voters & self.me != 0
                && out != node.still_in
                && (out & self.me == 0 || hand.rules.has(Rule::NamedSeatsSign))
                && !(self.has_gone_past(hand, round)
                    && hand.rules.has(Rule::NoRollBehindOwnSignature))
            {
                choices.push(Statement { on, says: Says::Roll { out }, by: self.me });
            }
        }
        let on = self.replica.tip();
        if hand.at(on).owing & self.me != 0
            && !(pending.is_some() && hand.rules.has(Rule::PendingStopsSteps))
            && !(self.steps().any(|step| step.on == on) && hand.rules.has(Rule::OneStep))
        {
            choices.push(Statement { on, says: Says::Step, by: self.me });
            if hand.choosers(on) & self.me != 0 {
                choices.push(Statement { on, says: Says::OtherStep, by: self.me });
            }
        }
        choices.retain(|choice| !self.signed.contains(choice));
        choices
    }
}
