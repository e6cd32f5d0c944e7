//! What one seat makes of the statements that it is given: its chain, verdicts and rolls.

use crate::hand::{Closing, Hand, History, Round};
use crate::rules::Rule;
use crate::statement::{Says, Seats, Statement, each, is_majority, only, subsets, within};

/// What is known of one round of the chain.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Page {
    pub(crate) history: History,
    steps: Seats,
    other_steps: Seats,
    bad_steps: Seats,
    /// The seats that have a majority against them.
    pub(crate) voted: Seats,
    /// The seats that are in the verdict, by proof, from this round on.
    pub(crate) convicted: Seats,
    /// Each set that has been signed, with its signers, in order.
    rolls: Vec<(Seats, Seats)>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Replica {
    /// The closed rounds, and then the open one.
    pub(crate) pages: Vec<Page>,
}

impl Replica {
    pub(crate) fn new() -> Self {
        Self { pages: vec![Page::default()] }
    }

    pub(crate) fn open(&self) -> usize {
        self.pages.len() - 1
    }

    pub(crate) fn tip(&self) -> History {
        self.pages[self.open()].history
    }

    pub(crate) fn round_of(&self, hand: &Hand, history: History) -> Option<usize> {
        let round = hand.at(history).depth;
        self.pages.get(round).is_some_and(|page| page.history == history).then_some(round)
    }

    /// Takes a statement, and says whether it was news.
    pub(crate) fn take(&mut self, hand: &Hand, statement: Statement) -> bool {
        let Some(round) = self.round_of(hand, statement.on) else { return false };
        let (node, by) = (hand.at(statement.on), statement.by);
        let verdict = self.verdict(hand, round);
        let page = &mut self.pages[round];
        let offenders = |page: &Page| page.bad_steps | page.steps & page.other_steps;
        let known = offenders(page);
        let (set, added) = match statement.says {
            Says::Step if node.round == Round::Over && !hand.rules.has(Rule::ResultIsAStep) => {
                return false;
            }
            Says::Step => (&mut page.steps, by),
            Says::OtherStep => (&mut page.other_steps, by),
            Says::BadStep => (&mut page.bad_steps, by),
            Says::Vote { against }
                if is_majority(by, node.voters) || !hand.rules.has(Rule::MajorityVotes) =>
            {
                (&mut page.voted, only(against))
            }
            Says::Roll { out } if within(out, verdict) => {
                let place = page.rolls.partition_point(|&(set, _)| set < out);
                if page.rolls.get(place).is_none_or(|&(set, _)| set != out) {
                    page.rolls.insert(place, (out, 0));
                }
                (&mut page.rolls[place].1, by)
            }
            Says::Vote { .. } | Says::Roll { .. } => return false,
        };
        if within(added, *set) {
            return false;
        }
        *set |= added;
        let caught = offenders(page) & !known;
        let from = if hand.rules.has(Rule::ConvictedFromOffence) { round } else { self.open() };
        self.pages[from].convicted |= caught;
        self.close_rounds(hand);
        true
    }

    /// The statements that lead to this chain, in an order in which they can be taken.
    pub(crate) fn log(&self, hand: &Hand) -> Vec<Statement> {
        let mut log = Vec::new();
        for (round, page) in self.pages.iter().enumerate() {
            let voters = hand.at(page.history).voters;
            let mut add = |says, by| log.push(Statement { on: page.history, says, by });
            let other_first = match self.closing(hand, round) {
                Some(Closing::Steps { other }) => other,
                _ => 0,
            };
            add(Says::BadStep, page.bad_steps);
            add(Says::OtherStep, other_first);
            add(Says::Step, page.steps & !other_first);
            add(Says::Step, page.steps & other_first);
            add(Says::OtherStep, page.other_steps & !other_first);
            each(page.voted).for_each(|against| add(Says::Vote { against }, voters));
            page.rolls.iter().for_each(|&(out, by)| add(Says::Roll { out }, by));
        }
        log.retain(|statement| statement.by != 0);
        log
    }

    pub(crate) fn closing(&self, hand: &Hand, round: usize) -> Option<Closing> {
        Some(hand.at(self.pages.get(round + 1)?.history).parent?.1)
    }

    pub(crate) fn put_out(&self, hand: &Hand, round: usize) -> Seats {
        match self.closing(hand, round) {
            Some(Closing::Roll { out }) => out,
            _ => 0,
        }
    }

    pub(crate) fn convicted(&self, round: usize) -> Seats {
        self.pages[..=round].iter().fold(0, |seats, page| seats | page.convicted)
    }

    pub(crate) fn verdict(&self, hand: &Hand, round: usize) -> Seats {
        let (page, node) = (&self.pages[round], hand.at(self.pages[round].history));
        match node.round {
            Round::Over => 0,
            _ => (page.voted | self.convicted(round)) & node.still_in,
        }
    }

    pub(crate) fn stepped(&self, round: usize) -> Seats {
        self.pages[round].steps | self.pages[round].other_steps
    }

    pub(crate) fn signed_after(&self, round: usize) -> Seats {
        (round + 1..self.pages.len()).fold(0, |seats, later| {
            let rolls = self.pages[later].rolls.iter();
            rolls.fold(seats | self.stepped(later), |seats, &(_, signers)| seats | signers)
        })
    }

    /// Whether these signers are enough for a roll, as far as their number goes.
    fn is_quorum(&self, hand: &Hand, round: usize, out: Seats, signers: Seats) -> bool {
        is_majority(signers, hand.at(self.pages[round].history).voters)
            || !hand.rules.has(Rule::MajoritySigns)
            || within(out, self.convicted(round)) && hand.rules.has(Rule::ProofNeedsNoMajority)
    }

    pub(crate) fn completes(&self, hand: &Hand, round: usize, out: Seats, signers: Seats) -> bool {
        let left_in = hand.at(self.pages[round].history).still_in & !out;
        left_in != 0
            && (within(left_in, signers) || !hand.rules.has(Rule::AllLeftInSign))
            && self.is_quorum(hand, round, out, signers)
    }

    /// Whether the roll cannot be completed without a seat that has signed on a later round.
    pub(crate) fn is_overtaken(&self, hand: &Hand, round: usize, out: Seats) -> bool {
        let gone_on = self.signed_after(round);
        let left_in = hand.at(self.pages[round].history).still_in & !out;
        let no_quorum = !self.is_quorum(hand, round, out, !gone_on);
        hand.rules.has(Rule::Overtaking)
            && (self.put_out(hand, round) == 0 || hand.rules.has(Rule::OvertakingAfterRoll))
            && (left_in & gone_on != 0 || no_quorum && hand.rules.has(Rule::OvertakingByVoters))
    }

    /// The round at which a roll is pending, and its verdict.
    pub(crate) fn pending(&self, hand: &Hand) -> Option<(usize, Seats)> {
        if hand.at(self.tip()).round == Round::Over && !hand.rules.has(Rule::ResultIsAStep) {
            return None;
        }
        (0..self.pages.len()).map(|round| (round, self.verdict(hand, round))).find(
            |&(round, verdict)| {
                !within(verdict, self.put_out(hand, round))
                    && !self.is_overtaken(hand, round, verdict)
            },
        )
    }

    fn close_rounds(&mut self, hand: &Hand) {
        if let Some((round, closing)) = self.complete_roll(hand).or(self.complete_steps(hand)) {
            let history = hand.after(self.pages[round].history, closing);
            self.pages.truncate(round + 1);
            self.pages.push(Page { history, ..Page::default() });
            // The rounds that were dropped may have been all that overtook an earlier roll.
            self.close_rounds(hand);
        }
    }

    fn complete_roll(&self, hand: &Hand) -> Option<(usize, Closing)> {
        let first = if hand.rules.has(Rule::Rewind) { 0 } else { self.open() };
        (first..self.pages.len()).find_map(|round| {
            let already = self.put_out(hand, round);
            let &(out, _) = self.pages[round].rolls.iter().rev().find(|&&(out, signers)| {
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
        let other = self.pages[round].other_steps & !self.pages[round].steps & node.owing;
        (node.round != Round::Over && within(node.owing, self.stepped(round)))
            .then_some((round, Closing::Steps { other }))
    }

    /// The sets that a roll on this round may name.
    pub(crate) fn rolls_allowed(&self, hand: &Hand, round: usize) -> impl Iterator<Item = Seats> {
        subsets(self.verdict(hand, round)).filter(|&out| out != 0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hand::Table;
    use crate::rules::Rules;

    /// Too large to search: why a seat must also hold each roll against what it has signed.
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
