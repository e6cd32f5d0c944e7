//! What only the holder of a deck key can do in a hand: make its steps, and show.

use nodealer_poker::{Card, Chips, HandView, Move, SeatId};
use rand_chacha::ChaCha20Rng;

use super::Hand;
use super::state::Ours;
use crate::ring::crypto::{Crypto, DeckKey};
use crate::ring::signed::{Bytes, Hash};
use crate::ring::wire::Step;

impl<C: Crypto> Hand<C> {
    pub(super) fn ours(&self) -> Ours<'_> {
        self.you.map(|seat| (seat, &self.deck_keys))
    }

    /// Our seat, if we hold its key of the deck. Without it we only watch the hand.
    pub(in crate::ring) fn you(&self) -> Option<SeatId> {
        self.you
    }

    /// Our key of each deck of the hand, under its name.
    pub(in crate::ring) fn deck_keys(&self) -> &[(Hash, DeckKey)] {
        &self.deck_keys.0
    }

    pub(in crate::ring) fn add_key(&mut self, name: Hash, key: DeckKey) {
        self.deck_keys.0.push((name, key));
    }

    /// The name of the stub that is being made, if we have no key for it yet.
    pub(in crate::ring) fn unkeyed_stub(&self) -> Option<Hash> {
        self.state().cards().stub_name().filter(|&name| self.deck_keys.get(name).is_none())
    }

    /// Our step for a decision.
    pub(in crate::ring) fn decide(
        &self,
        chosen: Move,
        leaves: bool,
        rng: &mut ChaCha20Rng,
    ) -> Option<Step> {
        self.state().decide(self.ours()?, chosen, leaves, rng)
    }

    /// Our step in a round that needs no decision.
    pub(in crate::ring) fn answer(&mut self, rng: &mut ChaCha20Rng) -> Option<Step> {
        self.rounds.last_mut()?.state.as_mut()?.answer((self.you?, &self.deck_keys), rng)
    }

    /// The seat that has won without showing, if the hand ended so.
    pub(in crate::ring) fn unseen_winner(&self) -> Option<SeatId> {
        let view = self.view()?;
        self.state().unseen_winner().filter(|&seat| view.shown(seat).is_none())
    }

    /// The shares that show the cards with which we won unseen.
    pub(in crate::ring) fn reveal(&self, rng: &mut ChaCha20Rng) -> Option<Vec<Bytes>> {
        let (seat, keys) = self.ours().filter(|&(seat, _)| self.unseen_winner() == Some(seat))?;
        self.state().cards().share(seat, keys, self.live().held(seat), rng)
    }

    pub(in crate::ring) fn read_reveal(&self, shares: &[Bytes]) -> Option<(SeatId, Vec<Card>)> {
        let seat = self.unseen_winner()?;
        Some((seat, self.state().read_shown(seat, shares)?))
    }

    /// What `seat` has lost for certain in a hand that is not over, by folding or being put out.
    pub(in crate::ring) fn given_up(&self, seat: SeatId) -> Chips {
        let view =
            self.view().filter(|view| view.result().is_none() && !view.contenders().contains(seat));
        view.map_or(0, |view| view.terms().stacks().of(seat) - view.stack(seat))
    }

    fn view(&self) -> Option<HandView> {
        let mut view = None;
        self.told.iter().for_each(|event| HandView::follow(&mut view, self.you, event));
        view
    }
}
