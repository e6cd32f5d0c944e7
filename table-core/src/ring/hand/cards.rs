//! The decks of one hand: the first, and any fresh stubs, and which of them holds each position.

use nodealer_poker::{Card, SeatId, SeatSet};
use rand_chacha::ChaCha20Rng;

use crate::ring::crypto::{Crypto, DeckKey, DeckName, Held, Progress};
use crate::ring::shuffling::owing;
use crate::ring::signed::{Bytes, Hash};
use crate::ring::terms::whole_deck;
use crate::{Cheat, Fault};

/// Our keys for the decks of one hand, each under its deck's name.
#[derive(Default)]
pub(in crate::ring) struct DeckKeys(pub(in crate::ring) Vec<(Hash, DeckKey)>);

impl DeckKeys {
    pub(super) fn get(&self, name: Hash) -> Option<&DeckKey> {
        self.0.iter().find(|(deck, _)| *deck == name).map(|(_, key)| key)
    }
}

/// A deck, or one that is being made, with the seats that hold its keys.
#[derive(Clone)]
struct Keyed<T> {
    name: Hash,
    holders: SeatSet,
    deck: T,
}

/// Shares that passed their check, each with the index of its deck.
pub(super) type CheckedShares<C> = Vec<(usize, <C as Crypto>::Shares)>;

#[derive(Clone)]
pub(super) struct Cards<C: Crypto> {
    decks: Vec<Keyed<C::Deck>>,
    /// For each position of the rules, the index of its deck and its position there.
    sources: Vec<(usize, usize)>,
    /// Whether a seat was put out without giving its shares of the cards still to come.
    needs_stub: bool,
    stub: Option<Keyed<C::Mixer>>,
}

impl<C: Crypto> Cards<C> {
    pub(super) fn new(name: Hash, holders: SeatSet, deck: C::Deck) -> Self {
        let sources = (0..Card::COUNT.into()).map(|position| (0, position)).collect();
        Self { decks: vec![Keyed { name, holders, deck }], sources, needs_stub: false, stub: None }
    }

    pub(super) fn needs_stub(&self) -> bool {
        self.needs_stub
    }

    /// Abandons the cards still to come, and any stub that is being made.
    pub(super) fn require_stub(&mut self) {
        (self.needs_stub, self.stub) = (true, None);
    }

    /// The decks that hold `positions`, in order, each with the positions that it holds.
    fn by_deck(&self, positions: &[usize]) -> impl Iterator<Item = (usize, Vec<usize>)> {
        let within = move |index| {
            let sources = positions.iter().map(|&position| self.sources[position]);
            (
                index,
                sources
                    .filter(|&(deck, _)| deck == index)
                    .map(|(_, place)| place)
                    .collect::<Vec<_>>(),
            )
        };
        (0..self.decks.len()).map(within).filter(|(_, places)| !places.is_empty())
    }

    pub(super) fn share(
        &self,
        seat: SeatId,
        keys: &DeckKeys,
        positions: &[usize],
        rng: &mut ChaCha20Rng,
    ) -> Option<Vec<Bytes>> {
        let share = |(index, places): (usize, Vec<usize>)| {
            let Keyed { name, holders, deck } = &self.decks[index];
            C::share(deck, holders.rank_of(seat), keys.get(*name)?, &places, rng).map(Bytes)
        };
        self.by_deck(positions).map(share).collect()
    }

    pub(super) fn check_shares(
        &self,
        seat: SeatId,
        positions: &[usize],
        messages: &[Bytes],
    ) -> Result<CheckedShares<C>, Cheat> {
        if self.by_deck(positions).count() != messages.len() {
            return Err(Cheat::MalformedStep);
        }
        let check = |((index, places), message): ((usize, Vec<usize>), &Bytes)| {
            let Keyed { holders, deck, .. } = &self.decks[index];
            Ok((index, C::check_shares(deck, holders.rank_of(seat), &places, &message.0)?))
        };
        self.by_deck(positions).zip(messages).map(check).collect()
    }

    pub(super) fn add(&mut self, shares: &CheckedShares<C>) {
        shares.iter().for_each(|(index, shares)| C::add(&mut self.decks[*index].deck, shares));
    }

    /// The card at a position of which every seat has given its share.
    pub(super) fn open(&self, position: usize) -> Option<Card> {
        let (index, place) = self.sources[position];
        Card::from_number(C::open(&self.decks[index].deck, place)?)
    }

    /// The card at a position of which every other seat has given its share.
    pub(super) fn peek(&self, seat: SeatId, keys: &DeckKeys, position: usize) -> Option<Card> {
        let (index, place) = self.sources[position];
        let Keyed { name, holders, deck } = &self.decks[index];
        Card::from_number(C::peek(deck, holders.rank_of(seat), keys.get(*name)?, place)?)
    }

    /// Begins a deck of all the cards but `board`, from which those in `held` will be struck out.
    /// Cards are dealt to hands twice at most, and no stub follows the second time. So every card
    /// that is held is from the first deck.
    pub(super) fn begin_stub(
        &mut self,
        name: &DeckName,
        holders: SeatSet,
        board: &[Card],
        held: &[(SeatId, usize)],
    ) -> Result<(), Fault> {
        let mut cards = whole_deck();
        cards.retain(|&number| board.iter().all(|card| card.number() != number));
        let first = &self.decks[0];
        let held = held.iter().filter(|(seat, _)| holders.contains(*seat));
        let held = held.map(|&(seat, position)| Held {
            player: holders.rank_of(seat),
            old_player: first.holders.rank_of(seat),
            position,
        });
        let mixer = C::stub(name, &cards, &first.deck, &held.collect::<Vec<_>>());
        self.stub = Some(Keyed { name: name.deck, holders, deck: mixer.ok_or(Fault::FalseDeck)? });
        Ok(())
    }

    /// The name of the stub that is being made.
    pub(super) fn stub_name(&self) -> Option<Hash> {
        self.stub.as_ref().map(|stub| stub.name)
    }

    /// Who owes a message to the stub that is being made.
    pub(super) fn stub_owing(&self) -> Option<SeatSet> {
        self.stub.as_ref().map(|stub| owing::<C>(&stub.deck, stub.holders))
    }

    pub(super) fn stub_message(
        &mut self,
        seat: SeatId,
        keys: &DeckKeys,
        rng: &mut ChaCha20Rng,
    ) -> Option<Bytes> {
        let Keyed { name, holders, deck } = self.stub.as_mut()?;
        let old_key = keys.get(self.decks[0].name);
        C::message(deck, holders.rank_of(seat), keys.get(*name)?, old_key, rng).map(Bytes)
    }

    pub(super) fn check_stub(&self, seat: SeatId, message: &Bytes) -> Result<C::Checked, Cheat> {
        let stub = self.stub.as_ref().ok_or(Cheat::MalformedStep)?;
        C::check(&stub.deck, stub.holders.rank_of(seat), &message.0)
    }

    /// Says whether the stub is done. The positions in `undealt` then come from it, in order.
    pub(super) fn close_stub_round(
        &mut self,
        checked: Vec<C::Checked>,
        undealt: &[usize],
    ) -> Result<bool, Fault> {
        let Keyed { name, holders, deck } = self.stub.take().ok_or(Fault::FalseDeck)?;
        match C::close_round(deck, checked).ok_or(Fault::FalseDeck)? {
            Progress::Next(deck) => self.stub = Some(Keyed { name, holders, deck }),
            Progress::Done(deck) => {
                for (place, &position) in undealt.iter().enumerate() {
                    self.sources[position] = (self.decks.len(), place);
                }
                self.decks.push(Keyed { name, holders, deck });
                self.needs_stub = false;
            }
        }
        Ok(self.stub.is_none())
    }
}
