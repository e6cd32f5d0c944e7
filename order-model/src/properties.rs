//! What must hold in every state.

use crate::hand::{History, Round};
use crate::replica::Replica;
use crate::seat::Seat;
use crate::statement::{Says, Statement, each, is_majority, only, within};
use crate::world::World;

/// A promise to honest seats.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Property {
    /// No honest seat is convicted in any honest view.
    NeverConvicted,
    /// It never signs two steps on one history.
    OneStepAHistory,
    /// While it is in, all its steps lie on its chain. A roll drops at most the step that the seat
    /// gave in the roll's own round, so a seat that has shown its cards never goes back to betting.
    OneChain,
    /// In no honest view is it put out without the votes of more than half of the voters.
    OutOnlyByMajority,
    /// While it is in, it has given no share of the board of the deck in use before that is due.
    NoEarlyShare,
    /// A result that it signed as a contender is changed only by a roll that it signed or that
    /// names it.
    ResultStands,
    /// With no cheat, two seats sign different results only if one of them had folded, or is named
    /// in a complete roll.
    OneResult,
    /// With no cheat, any two seats that exchange logs have the same chain.
    LogsAgree,
    /// If the honest seats come back under any one of them, the hand ends with one result for all,
    /// except in the cases that [`Report`](crate::Report) counts.
    CanFinish,
}

impl Property {
    /// Every property.
    pub const ALL: [Self; 9] = [
        Self::NeverConvicted,
        Self::OneStepAHistory,
        Self::OneChain,
        Self::OutOnlyByMajority,
        Self::NoEarlyShare,
        Self::ResultStands,
        Self::OneResult,
        Self::LogsAgree,
        Self::CanFinish,
    ];
}

impl World<'_> {
    /// Whether a property holds for the seat that has just moved. The others are as they were.
    pub(crate) fn is_safe(&self, property: Property, seat: &Seat) -> bool {
        let (hand, replica) = (self.hand, &seat.replica);
        let has_cheats = hand.table.cheats != 0;
        match property {
            Property::NeverConvicted => replica.convicted(replica.open()) & hand.honest == 0,
            Property::OneStepAHistory => {
                seat.steps().zip(seat.steps().skip(1)).all(|(one, next)| one.on != next.on)
            }
            Property::OneChain => {
                let mut steps = seat.steps().filter(|step| hand.at(step.on).round != Round::Over);
                hand.at(replica.tip()).still_in & seat.me == 0
                    || steps.all(|step| replica.round_of(hand, step.on).is_some())
            }
            Property::OutOnlyByMajority => self.is_out_only_by_majority(replica),
            Property::NoEarlyShare => !self.has_shared_early(seat),
            Property::ResultStands => seat.results(hand).all(|result| self.stands(seat, result)),
            Property::OneResult => {
                has_cheats || self.seats.iter().all(|other| self.have_one_result(seat, other))
            }
            Property::LogsAgree => {
                has_cheats || self.seats.iter().all(|other| self.agree_on_exchange(seat, other))
            }
            Property::CanFinish => true,
        }
    }

    fn is_out_only_by_majority(&self, replica: &Replica) -> bool {
        replica.records.iter().enumerate().all(|(round, record)| {
            each(replica.put_out(self.hand, round) & self.hand.honest).all(|against| {
                self.charges.iter().any(|votes| {
                    (votes.on, votes.says) == (record.history, Says::Vote { against })
                        && is_majority(votes.by, self.hand.at(record.history).voters)
                })
            })
        })
    }

    fn has_shared_early(&self, seat: &Seat) -> bool {
        let (tip, now) = (seat.replica.tip(), self.hand.at(seat.replica.tip()));
        let shares_board = |step: Statement| {
            let then = self.hand.at(step.on);
            // A fold on the open round is only on its way, and one that ends the hand gives nothing.
            let folded = step.says == Says::OtherStep && step.on != tip;
            then.deck == now.deck
                && (then.round == Round::Board || folded && then.still_in.count_ones() > 2)
        };
        self.hand.table.rounds.contains(&Round::Board)
            && now.still_in & seat.me != 0
            && now.round != Round::Over
            && !now.board_due
            && seat.steps().any(shares_board)
    }

    fn stands(&self, seat: &Seat, result: History) -> bool {
        let records = &seat.replica.records;
        let shared = records.iter().take_while(|record| self.hand.extends(result, record.history));
        let fork = shared.count() - 1;
        let (on, out) = (records[fork].history, seat.replica.put_out(self.hand, fork));
        on == result
            || self.hand.at(result).still_in & seat.me == 0
            || out & seat.me != 0
            || seat.signed.contains(&Statement { on, says: Says::Roll { out }, by: seat.me })
    }

    fn have_one_result(&self, one: &Seat, other: &Seat) -> bool {
        let contested = |seat: &Seat| {
            let is_in = |result: &History| self.hand.at(*result).still_in & seat.me != 0;
            seat.results(self.hand).filter(is_in).collect::<Vec<_>>()
        };
        let theirs = contested(other);
        contested(one).iter().all(|ours| theirs.iter().all(|theirs| ours == theirs))
            || each(one.me | other.me).any(|seat| self.is_named_in_complete_roll(seat))
    }

    fn is_named_in_complete_roll(&self, seat: u8) -> bool {
        self.seats.iter().flat_map(|signer| &signer.signed).any(|signature| {
            let Says::Roll { out } = signature.says else { return false };
            let signers = self.signers(signature.on, signature.says);
            let node = self.hand.at(signature.on);
            out & only(seat) != 0
                && within(node.still_in & !out, signers)
                && is_majority(signers, node.voters)
        })
    }

    fn agree_on_exchange(&self, one: &Seat, other: &Seat) -> bool {
        let tip_after = |seat: &Seat, giver: &Seat| {
            let mut replica = seat.replica.clone();
            for statement in giver.replica.log(self.hand) {
                replica.take(self.hand, statement);
            }
            replica.tip()
        };
        one.me == other.me || tip_after(one, other) == tip_after(other, one)
    }
}
