//! The checks on cards: who is told which, and which shares have been given away.

use std::collections::BTreeMap;

use nodealer_poker::{Card, Decision, HandEvent, HandView, SeatId, SeatSet, Seats};

use super::ideal::cards_shared;
use super::observer::ToldHand;
use super::world::World;
use crate::Signature;
use crate::ring::signed::{Hash, Signed};
use crate::ring::wire::{Statement, Step};

#[derive(Default)]
pub(super) struct Cards {
    /// By first history.
    hands: BTreeMap<[u8; 32], FirstDeck>,
    /// By last history.
    endings: BTreeMap<[u8; 32], Ending>,
    /// Every step that was sent, by its history and seat.
    steps: BTreeMap<([u8; 32], SeatId), Signature>,
}

/// The cards of a hand's first deck, which no crash or rewind may change. A set has a bit for each
/// card.
#[derive(Default)]
struct FirstDeck {
    /// What each seat held after its first cards, and after a draw.
    held: [Seats<u64>; 2],
    board: Vec<Card>,
    /// The cards of which each seat has sent its share.
    shared: Seats<u64>,
}

/// How a hand ended, from whichever decks.
struct Ending {
    board: Vec<Card>,
    held: Seats<u64>,
}

fn set_of(cards: &[Card]) -> u64 {
    let set: u64 = cards.iter().fold(0, |set, card| set | 1 << card.number());
    assert_eq!(set.count_ones() as usize, cards.len(), "a card is there twice: {cards:?}");
    set
}

/// Notes what a seat holds, which must be as it was told before, and no other seat's.
fn note_held(held: &mut Seats<u64>, seat: SeatId, cards: u64) {
    let earlier = held.insert(seat, cards);
    assert!(earlier.is_none_or(|earlier| earlier == cards), "{seat} is told other cards");
    for (other, theirs) in held.iter().filter(|(other, _)| *other != seat) {
        assert_eq!(theirs & cards, 0, "{seat} and {other} hold the same card");
    }
}

impl Cards {
    pub(super) fn has_begun(&self) -> bool {
        !self.hands.is_empty()
    }

    pub(super) fn note_start(&mut self, hand: Hash) {
        self.hands.entry(hand.0).or_default();
    }

    /// `last` is the hand's last history, if it is over.
    pub(super) fn check_event(
        &mut self,
        event: &HandEvent,
        told: &mut ToldHand,
        view: &HandView,
        last: Option<Hash>,
        world: &mut World,
    ) {
        let deck = self.hands.get_mut(&told.hand.0).expect("it has started");
        let first_cards_of = |deck: &FirstDeck, seats: SeatSet| {
            seats.iter().fold(0, |set, seat| set | deck.held[0].of(seat))
        };
        match event {
            HandEvent::Dealt { cards, .. } => {
                let you = told.you.filter(|&you| view.contenders().contains(you));
                assert_eq!(cards.is_some(), you.is_some(), "cards are told to the wrong person");
                if let Some((you, cards)) = you.zip(cards.as_deref().map(set_of)) {
                    let taken = first_cards_of(deck, view.contenders() - you);
                    assert_eq!(
                        cards & (taken | set_of(view.discards())),
                        0,
                        "a held card is dealt"
                    );
                    if told.stubs == 0 {
                        world.count_if(
                            deck.held[0].get(you).is_some() && told.deals == 0,
                            "cards were told again",
                        );
                        note_held(&mut deck.held[told.deals], you, cards);
                    }
                }
                told.deals += 1;
            }
            HandEvent::Board { cards, .. } => {
                let held = first_cards_of(deck, view.contenders());
                assert_eq!(set_of(cards) & held, 0, "a held card is on the board");
                if told.stubs == 0 {
                    assert!(cards.iter().zip(&deck.board).all(|(a, b)| a == b), "boards differ");
                    deck.board.extend(cards.iter().skip(deck.board.len()));
                }
            }
            HandEvent::Show { seat, cards, .. } => self.check_shown(told, *seat, cards),
            HandEvent::FreshStub => {
                told.stubs += 1;
                world.count(if told.stubs > 1 {
                    "a hand had two stubs"
                } else {
                    "a stub was made"
                });
            }
            // Those who set a hand aside need not have seen as much of it.
            HandEvent::End(result) if result.void.is_none() => {
                let Some(last) = last else { return };
                let new = || Ending { board: view.board().to_vec(), held: Seats::default() };
                let ending = self.endings.entry(last.0).or_insert_with(new);
                assert_eq!(ending.board, view.board(), "one history has two boards");
                for seat in view.contenders().iter() {
                    let own = (told.you == Some(seat)).then(|| view.cards());
                    if let Some(cards) = view.shown(seat).or(own) {
                        note_held(&mut ending.held, seat, set_of(cards));
                    }
                }
            }
            _ => {}
        }
    }

    pub(super) fn check_shown(&self, told: &ToldHand, seat: SeatId, cards: &[Card]) {
        let deals = told.deals.checked_sub(1).expect("cards are dealt before they are shown");
        let held = self.hands[&told.hand.0].held[deals].get(seat);
        let is_known = deals == 0 || told.stubs == 0;
        assert!(!is_known || held.is_none_or(|&held| held == set_of(cards)), "{seat} shows others");
    }

    /// A seat that is asked to bet has given no share of its own cards, or of a board card to come.
    pub(super) fn check_secrecy(&self, told: &ToldHand, view: &HandView, decision: &Decision) {
        let (deck, seat) = (&self.hands[&told.hand.0], decision.seat);
        assert_eq!(told.you, Some(seat), "a seat without a key is asked to decide");
        let shared = deck.shared.of(seat);
        assert_eq!(shared & deck.held[0].of(seat), 0, "{seat} plays on with its cards known");
        // After a roll, the cards to come are not from this deck.
        if told.out.is_empty() && told.deals == 1 {
            let due = view.cards().len() + view.discards().len();
            let due = due * (told.players.len() - 1) + view.board().len();
            assert!(shared.count_ones() as usize <= due, "{seat} has shared a card too early");
        }
    }

    /// Checks that the step is its seat's only one on its history.
    pub(super) fn is_new_step(&mut self, said: &Signed<Statement>) -> bool {
        let earlier = self.steps.insert((said.on.0, said.seat), said.signature);
        let is_only = earlier.is_none_or(|earlier| earlier == said.signature);
        assert!(is_only, "{} has signed two steps on {:?}", said.seat, said.on);
        earlier.is_none()
    }

    pub(super) fn note_shares(&mut self, hand: Hash, seat: SeatId, step: &Step) {
        if let Step::Shares(shares) | Step::Decide { shares, .. } = step {
            let shared = &mut self.hands.entry(hand.0).or_default().shared;
            let all = shares.iter().fold(shared.of(seat), |all, it| all | cards_shared(&it.0));
            shared.insert(seat, all);
        }
    }
}
