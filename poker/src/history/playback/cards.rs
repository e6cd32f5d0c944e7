//! The actions that name cards: deals, discards, shows and mucks.

use super::{Due, Exposure, Playback};
use crate::history::{
    Play, Player,
    error::{Awaited, Cause},
    notation::Cards,
};
use crate::{Card, Dealing, Move, SeatId};

impl Playback<'_> {
    /// Hands may be dealt in any order, and any deal a few cards at a time.
    pub(super) fn deal(&mut self, to: Option<SeatId>, cards: Cards) -> Result<(), Cause> {
        let index = self.due.iter().position(|due| due.to == to);
        let index = index.filter(|&i| i == 0 || to.is_some()).ok_or_else(|| self.out_of_turn())?;
        let Due { mut positions, opens_street, .. } = self.due.remove(index);
        if cards.len() > positions.len() {
            return Err(Cause::CardCount { found: cards.len(), due: positions.len() });
        }
        for (card, position) in cards.iter().zip(&mut positions) {
            if let Some(card) = *card {
                self.learn(position, card, to)?;
            }
        }
        if !positions.is_empty() {
            self.due.insert(index, Due { to, positions, opens_street: false });
        }
        if opens_street {
            self.open_street();
        }
        self.note(to, Play::Deal(cards));
        Ok(())
    }

    /// A card may be named once only, except that a fresh stub holds the cards of those who are out.
    fn learn(&mut self, position: usize, card: Card, owner: Option<SeatId>) -> Result<(), Cause> {
        let is_gone = |seat| !self.holding.contains(seat) || self.record.put_out.contains(&seat);
        let is_in_stub = |earlier: Option<SeatId>| {
            self.record.has_fresh_stub && earlier != owner && earlier.is_some_and(is_gone)
        };
        if self.seen.iter().any(|&(seen, earlier)| seen == card && !is_in_stub(earlier)) {
            return Err(Cause::DealtTwice(card));
        }
        self.seen.push((card, owner));
        self.rules.layout.learn(position, card);
        Ok(())
    }

    pub(super) fn hand(&self, seat: SeatId) -> Cards {
        let layout = &self.rules.layout;
        layout.held(seat).iter().map(|&position| layout.card(position)).collect()
    }

    /// The places in `seat`'s hand of the named `cards`, as bits. A card not seen before takes the
    /// place of one that was dealt as `??`.
    fn locate(&mut self, seat: SeatId, cards: &Cards) -> Result<u8, Cause> {
        let mut places = 0;
        for &card in cards.iter().flatten() {
            let hand = self.hand(seat);
            let find = |wanted| hand.iter().position(|&held| held == wanted);
            let place =
                find(Some(card)).or(find(None)).ok_or(Cause::NotHeld(Player(seat), card))?;
            if hand[place].is_none() {
                self.learn(self.rules.layout.held(seat)[place], card, Some(seat))?;
            }
            if places >> place & 1 == 1 {
                return Err(Cause::ListedTwice(card));
            }
            places |= 1 << place;
        }
        Ok(places)
    }

    pub(super) fn discard(&mut self, seat: SeatId, cards: Cards) -> Result<(), Cause> {
        self.require(Awaited::Draw(Player(seat)))?;
        let mut places = self.locate(seat, &cards)?;
        let mut unseen = self.hand(seat).into_iter().enumerate().filter(|(_, card)| card.is_none());
        for _ in cards.iter().filter(|card| card.is_none()) {
            let (place, _) = unseen.next().ok_or(Cause::NoUnseenCard(Player(seat)))?;
            places |= 1 << place;
        }
        if self.record.terms.game.spec().streets[self.street()].cards != Dealing::Draw {
            self.open_street();
        }
        self.play(seat, Move::Draw { places }, Play::Discard(cards))
    }

    /// Whether `seat` may show or muck: at the showdown, or once all the others have given up.
    fn may_declare(&self, seat: SeatId) -> bool {
        let hands_are_dealt = self.due.iter().all(|due| due.to.is_none());
        let betting_is_over = self.rules.reached_showdown() || !self.is_contested();
        hands_are_dealt && betting_is_over && self.holding.contains(seat)
    }

    pub(super) fn show(&mut self, seat: SeatId, cards: Cards) -> Result<(), Cause> {
        let all_cards_are_out = self.showdown.is_some() && self.due.is_empty();
        if !all_cards_are_out && cards.iter().all(Option::is_none) {
            return Ok(());
        }
        if !self.may_declare(seat) {
            return Err(self.out_of_turn());
        }
        let due = self.rules.layout.held(seat).len();
        if cards.len() != due {
            return Err(Cause::CardCount { found: cards.len(), due });
        }
        self.locate(seat, &cards)?;
        if cards.iter().all(Option::is_some) {
            self.exposure[seat] = Exposure::Shown;
        } else if all_cards_are_out {
            self.exposure[seat] = self.exposure[seat].max(Exposure::Hidden);
        }
        self.note(Some(seat), Play::Show(cards));
        Ok(())
    }

    pub(super) fn muck(&mut self, seat: SeatId) -> Result<(), Cause> {
        if !self.may_declare(seat) {
            return Err(self.out_of_turn());
        }
        // A player who has already won loses nothing by mucking.
        if self.is_at_showdown() {
            if self.awaited() == Awaited::Nothing && self.rules.contenders().contains(seat) {
                return Err(self.out_of_turn());
            }
            self.give_up(seat);
        }
        self.note(Some(seat), Play::Muck);
        Ok(())
    }
}
