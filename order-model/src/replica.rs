//! What one seat makes of the statements that it is given: its chain, verdicts and rolls.

use crate::hand::{Closing, Hand, History, Round};
use crate::rules::Rule;
use crate::statement::{Says, SeatSet, Statement, each, is_majority, only, subsets, within};

/// What is known of one round of the chain.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct RoundRecord {
    pub(crate) history: History,
    steps: SeatSet,
    other_steps: SeatSet,
    bad_steps: SeatSet,
    /// The seats that have a majority against them.
    pub(crate) voted: SeatSet,
    /// The seats that are in the verdict, by proof, from this round on.
    pub(crate) convicted: SeatSet,
    /// Each set that has been signed, with its signers, in order.
    rolls: Vec<(SeatSet, SeatSet)>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Replica {
    /// The closed rounds, and then the open one.
    pub(crate) records: Vec<RoundRecord>,
}

impl Replica {
    pub(crate) fn new() -> Self {
        Self { records: vec![RoundRecord::default()] }
    }

    pub(crate) fn open(&self) -> usize {
        self.records.len() - 1
    }

    pub(crate) fn tip(&self) -> History {
        self.records[self.open()].history
    }

    pub(crate) fn round_of(&self, hand: &Hand, history: History) -> Option<usize> {
        let round = hand.at(history).depth;
        self.records.get(round).is_some_and(|record| record.history == history).then_some(round)
    }

    /// Takes a statement, and says whether it was new.
    pub(crate) fn take(&mut self, hand: &Hand, statement: Statement) -> bool {
        let Some(round) = self.round_of(hand, statement.on) else { return false };
        let (node, by) = (hand.at(statement.on), statement.by);
        let verdict = self.verdict(hand, round);
        let record = &mut self.records[round];
        let offenders = |record: &RoundRecord| record.bad_steps | record.steps & record.other_steps;
        let known = offenders(record);
        let (set, added) = match statement.says {
            Says::Step if node.round == Round::Over && !hand.rules.has(Rule::ResultIsAStep) => {
                return false;
            }
            Says::Step => (&mut record.steps, by),
            Says::OtherStep => (&mut record.other_steps, by),
            Says::BadStep => (&mut record.bad_steps, by),
            Says::Vote { against }
                if is_majority(by, node.voters) || !hand.rules.has(Rule::MajorityVotes) =>
            {
                (&mut record.voted, only(against))
            }
            Says::Roll { out } if within(out, verdict) => {
                let place = record.rolls.partition_point(|&(set, _)| set < out);
                if record.rolls.get(place).is_none_or(|&(set, _)| set != out) {
                    record.rolls.insert(place, (out, 0));
                }
                (&mut record.rolls[place].1, by)
            }
            Says::Vote { .. } | Says::Roll { .. } => return false,
        };
        if within(added, *set) {
            return false;
        }
        *set |= added;
        let caught = offenders(record) & !known;
        let from = if hand.rules.has(Rule::ConvictedFromOffence) { round } else { self.open() };
        self.records[from].convicted |= caught;
        self.close_rounds(hand);
        true
    }

    /// The statements that lead to this chain, in an order in which they can be taken.
    pub(crate) fn log(&self, hand: &Hand) -> Vec<Statement> {
        let mut log = Vec::new();
        for (round, record) in self.records.iter().enumerate() {
            let voters = hand.at(record.history).voters;
            let mut add = |says, by| log.push(Statement { on: record.history, says, by });
            let other_first = match self.closing(hand, round) {
                Some(Closing::Steps { other }) => other,
                _ => 0,
            };
            add(Says::BadStep, record.bad_steps);
            add(Says::OtherStep, other_first);
            add(Says::Step, record.steps & !other_first);
            add(Says::Step, record.steps & other_first);
            add(Says::OtherStep, record.other_steps & !other_first);
            each(record.voted).for_each(|against| add(Says::Vote { against }, voters));
            record.rolls.iter().for_each(|&(out, by)| add(Says::Roll { out }, by));
        }
        log.retain(|statement| statement.by != 0);
        log
    }

    pub(crate) fn closing(&self, hand: &Hand, round: usize) -> Option<Closing> {
        Some(hand.at(self.records.get(round + 1)?.history).parent?.1)
    }

    pub(crate) fn put_out(&self, hand: &Hand, round: usize) -> SeatSet {
        match self.closing(hand, round) {
            Some(Closing::Roll { out }) => out,
            _ => 0,
        }
    }

    pub(crate) fn convicted(&self, round: usize) -> SeatSet {
        self.records[..=round].iter().fold(0, |seats, record| seats | record.convicted)
    }

    pub(crate) fn verdict(&self, hand: &Hand, round: usize) -> SeatSet {
        let (record, node) = (&self.records[round], hand.at(self.records[round].history));
        match node.round {
            Round::Over => 0,
            _ => (record.voted | self.convicted(round)) & node.still_in,
        }
    }

    pub(crate) fn stepped(&self, round: usize) -> SeatSet {
        self.records[round].steps | self.records[round].other_steps
    }

    pub(crate) fn signed_after(&self, round: usize) -> SeatSet {
        (round + 1..self.records.len()).fold(0, |seats, later| {
            let rolls = self.records[later].rolls.iter();
            rolls.fold(seats | self.stepped(later), |seats, &(_, signers)| seats | signers)
        })
    }

    /// Whether these signers are enough for a roll, as far as their number goes.
    fn is_quorum(&self, hand: &Hand, round: usize, out: SeatSet, signers: SeatSet) -> bool {
        is_majority(signers, hand.at(self.records[round].history).voters)
            || !hand.rules.has(Rule::MajoritySigns)
            || within(out, self.convicted(round)) && hand.rules.has(Rule::ProofNeedsNoMajority)
    }

    pub(crate) fn completes(
        &self,
        hand: &Hand,
        round: usize,
        out: SeatSet,
        signers: SeatSet,
    ) -> bool {
        let left_in = hand.at(self.records[round].history).still_in & !out;
        left_in != 0
            && (within(left_in, signers) || !hand.rules.has(Rule::AllLeftInSign))
            && self.is_quorum(hand, round, out, signers)
    }

    /// Whether the roll cannot be completed without a seat that has signed on a later round.
    pub(crate) fn is_overtaken(&self, hand: &Hand, round: usize, out: SeatSet) -> bool {
        let gone_on = self.signed_after(round);
        let left_in = hand.at(self.records[round].history).still_in & !out;
        let no_quorum = !self.is_quorum(hand, round, out, !gone_on);
        hand.rules.has(Rule::Overtaking)
            && (self.put_out(hand, round) == 0 || hand.rules.has(Rule::OvertakingAfterRoll))
            && (left_in & gone_on != 0 || no_quorum && hand.rules.has(Rule::OvertakingByVoters))
    }

    /// The round at which a roll is pending, and its verdict.
    pub(crate) fn pending(&self, hand: &Hand) -> Option<(usize, SeatSet)> {
        if hand.at(self.tip()).round == Round::Over && !hand.rules.has(Rule::ResultIsAStep) {
            return None;
        }
        (0..self.records.len()).map(|round| (round, self.verdict(hand, round))).find(
            |&(round, verdict)| {
                !within(verdict, self.put_out(hand, round))
                    && !self.is_overtaken(hand, round, verdict)
            },
        )
    }

    fn close_rounds(&mut self, hand: &Hand) {
        if let Some((round, closing)) = self.complete_roll(hand).or(self.complete_steps(hand)) {
            let history = hand.after(self.records[round].history, closing);
            self.records.truncate(round + 1);
            self.records.push(RoundRecord { history, ..RoundRecord::default() });
            // The rounds that were dropped may have been all that overtook an earlier roll.
            self.close_rounds(hand);
        }
    }

    fn complete_roll(&self, hand: &Hand) -> Option<(usize, Closing)> {
        let first = if hand.rules.has(Rule::Rewind) { 0 } else { self.open() };
        (first..self.records.len()).find_map(|round| {
            let already = self.put_out(hand, round);
            let &(out, _) = self.records[round].rolls.iter().rev().find(|&&(out, signers)| {
                out != already
                    && within(already, out)
                    && self.completes(hand, round, out, signers)
                    && !self.is_overtaken(hand, round, out)
            })?;
            Some((round, Closing::Roll { out }))
        })
    }

    fn complete_steps(&self, hand: &Hand) -> Option<(usize, Closing)> {
        let (round, node) = (self.open(), hand.at(self.tip()));
        let other = self.records[round].other_steps & !self.records[round].steps & node.owing;
        (node.round != Round::Over && within(node.owing, self.stepped(round)))
            .then_some((round, Closing::Steps { other }))
    }

    /// The sets that a roll on this round may name.
    pub(crate) fn rolls_allowed(&self, hand: &Hand, round: usize) -> impl Iterator<Item = SeatSet> {
        subsets(self.verdict(hand, round)).filter(|&out| out != 0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hand::Table;
    use crate::rules::Rules;

    /// This table is too large to search, so one counterexample is played by hand.
    #[test]
    fn four_cheats_can_revive_an_overtaken_roll() {
        let [a, b, c, d, e] = [0, 1, 2, 3, 4].map(only);
        let table = Table {
            cheats: b | c | d | e,
            folded: d | e,
            ..Table::new(5, &[Round::Decision(2), Round::Decision(2), Round::Show])
        };
        let hand = Hand::new(table, Rules::without(&[]));
        let second = hand.after(0, Closing::Steps { other: 0 });
        let showdown = hand.after(second, Closing::Steps { other: 0 });
        let mut replica = Replica::new();
        for (on, says, by) in [
            (0, Says::Step, c),
            (0, Says::BadStep, c),
            (0, Says::Roll { out: c }, a),
            (second, Says::Step, c),
            // This overtakes the roll, so A shows its cards.
            (showdown, Says::Step, b),
            (showdown, Says::Step, a),
            (second, Says::Vote { against: 0 }, c | d | e),
            (second, Says::Vote { against: 1 }, c | d | e),
            // This drops the showdown, and with it all that overtook.
            (second, Says::Roll { out: a | b }, c | d | e),
            (0, Says::Roll { out: c }, b),
        ] {
            assert!(replica.take(&hand, Statement { on, says, by }));
        }
        assert_eq!(hand.at(replica.tip()).still_in, a | b);
        assert_eq!(replica.round_of(&hand, showdown), None);
    }
}
