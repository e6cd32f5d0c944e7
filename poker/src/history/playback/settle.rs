//! The result of a hand, once its actions are played.

use super::{Exposure, Playback, Showdown};
use crate::history::{
    Amount, Play, RecordedHand, RecordedPlayer, RecordedPot,
    error::{Awaited, Cause},
    hand::AllIn,
    record::{Record, Void},
};
use crate::{Chips, Pot, SeatId, SeatSet, Seats, rules::Outcome};

impl Playback<'_> {
    pub(super) fn finish(mut self) -> Result<RecordedHand, Cause> {
        let (record, scale) = (self.record, self.scale);
        let outcome = match record.forfeit {
            Some(leaver) => Some(self.forfeit(leaver)?),
            None => self.settle()?,
        };
        let pots = match &outcome {
            Some(outcome) => outcome.pots.clone(),
            None => self.rules.pots(),
        };
        let recorded = |&(mut pot): &Pot| {
            let mut shares = pot.seats.map(|_| 0);
            match outcome {
                Some(_) if !pot.seats.is_empty() => self.rules.split(pot, self.chip(), &mut shares),
                _ => pot.seats = SeatSet::EMPTY,
            }
            RecordedPot {
                amount: scale.amount(pot.amount),
                winners: places(pot.seats),
                shares: pot.seats.iter().map(|seat| scale.amount(shares[seat])).collect(),
            }
        };
        let gone: SeatSet = record.put_out.iter().copied().chain(record.forfeit).collect();
        let showdown = self.showdown.as_ref();
        let whole = showdown.filter(|showdown| (showdown.seats & gone).is_empty());
        let is_our_deal =
            |play: &Play| matches!(play, Play::Deal(c) if c.iter().any(Option::is_some));
        let has_own_cards = self.steps.iter().any(|s| s.player.is_some() && is_our_deal(&s.play));
        let hand = unplayed(record, outcome.as_ref().map(|outcome| &outcome.stacks));
        Ok(RecordedHand {
            is_watched: hand.is_watched && !has_own_cards,
            pot: scale.amount(pots.iter().map(|pot| pot.amount).sum()),
            pots: pots.iter().map(recorded).collect(),
            showdown: showdown.is_some_and(|showdown| (showdown.seats - gone).len() > 1),
            all_in: whole.filter(|_| outcome.is_some()).and_then(|whole| self.all_in(whole)),
            steps: self.steps,
            street_pots: self.street_pots,
            ..hand
        })
    }

    fn forfeit(&mut self, leaver: SeatId) -> Result<Outcome, Cause> {
        if self.awaited() == Awaited::Nothing {
            return Err(Cause::ForfeitAfterEnd);
        }
        self.note(Some(leaver), Play::Forfeit);
        Ok(self.rules.outcome_of_leaving(leaver))
    }

    /// Pays the pots, or returns `None` if the file does not say who won one of them.
    fn settle(&mut self) -> Result<Option<Outcome>, Cause> {
        let record = self.record;
        record.put_out.iter().for_each(|&seat| self.put_out(seat));
        self.require(Awaited::Nothing).map_err(|_| Cause::Unfinished(self.awaited()))?;
        if self.is_contested() {
            let hidden = self.rules.contenders().filter(|s| self.exposure[s] != Exposure::Shown);
            let is_unknown = |pot: &Pot| pot.seats.len() > 1 && hidden.includes(pot.seats);
            if self.rules.pots().iter().any(is_unknown) {
                return Ok(None);
            }
            hidden.iter().for_each(|seat| self.give_up(seat));
            self.rules.end_showdown();
        }
        Ok(self.rules.outcome_with_chip(self.chip()))
    }

    /// The smallest part that a pot is split into. As in PokerKit, that is an amount of 1 unless a
    /// decimal went into the pot.
    fn chip(&self) -> Chips {
        let decimal_all_in = self.record.stacks.iter().any(|(seat, stack)| {
            self.rules.chips().stacks[seat] == 0 && stack.is_some_and(|stack| stack.divisible)
        });
        if self.record.divisible_bets || decimal_all_in { 1 } else { self.scale.unit() }
    }

    /// `None` if the board was whole when the betting ended, or a card is not known.
    fn all_in(&self, Showdown { seats, board_cards, pots }: &Showdown) -> Option<AllIn> {
        let (layout, scale, terms) = (&self.rules.layout, self.scale, &self.record.terms);
        if *board_cards == terms.game.spec().board_cards() {
            return None;
        }
        let hand = |seat| Some((seat, layout.cards(layout.held(seat))?));
        let left = self.rules.chips().stacks;
        Some(AllIn {
            scale,
            hands: seats.iter().map(hand).collect::<Option<_>>()?,
            board: layout.cards(&layout.board()[..*board_cards])?,
            pots: pots.clone(),
            net_of_losing: seats.map(|seat| scale.change(terms.stacks[seat], left[seat])),
        })
    }
}

pub(super) fn void_hand(record: &Record, void: &Void) -> RecordedHand {
    RecordedHand { voided_by: places(void.payers), ..unplayed(record, Some(&void.stacks)) }
}

/// The hand with its players and their stacks, and none of its play.
fn unplayed(record: &Record, finishing: Option<&Seats<Chips>>) -> RecordedHand {
    let Record { terms, scale, .. } = record;
    let paid = terms.antes.map(|seat, &ante| ante.min(terms.stacks[seat]));
    let matched = |seat| {
        let others = paid.iter().filter(|&(other, _)| other != seat);
        others.map(|(_, &ante)| ante).max().unwrap_or(0).min(paid[seat])
    };
    let player = |(seat, &start): (SeatId, &Chips)| {
        let finite = |chips| record.stacks[seat].map(|_| scale.amount(chips));
        let end = finishing.map(|stacks| stacks[seat]);
        RecordedPlayer {
            name: record.names[seat].clone(),
            ante: scale.amount(if terms.antes_are_matched {
                matched(seat)
            } else {
                terms.antes[seat]
            }),
            blind: scale.amount(terms.blinds[seat]),
            is_post: terms.posts.contains(seat),
            starting_stack: finite(start),
            finishing_stack: end.and_then(finite),
            net: end.map(|end| scale.change(start, end)),
        }
    };
    RecordedHand {
        game: terms.game,
        betting: terms.betting,
        players: terms.stacks.iter().map(player).collect(),
        writer: record.writer.map(SeatId::index),
        is_watched: record.is_ours && record.writer.is_none(),
        steps: Vec::new(),
        street_pots: Vec::new(),
        pot: Amount::default(),
        pots: Vec::new(),
        showdown: false,
        voided_by: Vec::new(),
        notes: record.notes.clone(),
        all_in: None,
    }
}

fn places(seats: SeatSet) -> Vec<usize> {
    seats.iter().map(SeatId::index).collect()
}
