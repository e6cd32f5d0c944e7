//! The engine for any number of seats must agree with this one at every step.

use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha20Rng;

use super::rules as old;
use crate::rules::{Outcome, Rules};
use crate::*;

fn same(old: old::Outcome, new: Outcome) {
    let pot: Chips = new.pots.iter().map(|pot| pot.amount).sum();
    let winner = new.won.seats().sole().map(SeatId::role);
    assert_eq!((old.stacks, old.pot, old.winner), ((&new.stacks).into(), pot, winner));
}

#[test]
#[ignore = "a million hands"]
fn both_engines_agree() {
    let rng = &mut ChaCha20Rng::seed_from_u64(14);
    let mut deck: Vec<Card> = (0..52).filter_map(Card::from_number).collect();
    let (mut moves, mut splits) = (0u64, 0);
    for _ in 0..1_000_000 {
        let big = *[1, 2, 3, 10].choose(rng).unwrap();
        let stacks = PerSeat::from_fn(|_| {
            let depth = *[2, 10, 100].choose(rng).unwrap();
            rng.random_range(1..=big * depth)
        });
        let game = *[Game::Draw, Game::Holdem].choose(rng).unwrap();
        let (betting, button) =
            (*Betting::ALL.choose(rng).unwrap(), *Seat::BOTH.choose(rng).unwrap());
        let (blinds, ante) = ([rng.random_range(0..big), big], *[0, 0, 1, 5].choose(rng).unwrap());
        let setup = HandSetup::new(1, game, betting, button, blinds, ante, stacks).unwrap();
        let (mut old, mut new) =
            (old::Rules::new(super::terms(setup)), Rules::new((&setup.terms()).into()));
        for (position, &card) in deck.partial_shuffle(rng, game.cards()).0.iter().enumerate() {
            old.learn(position, card);
            new.layout.learn(position, card);
        }
        loop {
            let widened = old.advance().into_iter().map(|reveal| match reveal {
                old::Reveal::Deal(seat, positions) => Reveal::Deal(seat.into(), positions),
                old::Reveal::Board(positions) => Reveal::Board(positions),
                old::Reveal::Show(seat, positions) => Reveal::Show(seat.into(), positions),
            });
            assert_eq!(widened.collect::<Vec<_>>(), new.advance(), "{setup:?}");
            let (pot, chips) = (old.pot(), new.chips());
            assert_eq!(
                (pot.total(), pot.bets, pot.stacks),
                (chips.pot, (&chips.bets).into(), (&chips.stacks).into())
            );
            assert_eq!(
                old.decision(),
                new.decision().map(|(seat, options)| (seat.role(), options)),
                "{setup:?}"
            );
            for seat in Seat::BOTH {
                same(old.outcome_of_leaving(seat), new.outcome_of_leaving(seat.into()));
            }
            let Some((seat, options)) = old.decision() else { break };
            let chosen = match options {
                Options { draw: true, .. } => Move::Draw { places: rng.random_range(0..32) },
                Options { show: true, .. } => {
                    *[Move::Show, Move::Show, Move::Muck].choose(rng).unwrap()
                }
                Options { fold: true, .. } if rng.random_ratio(1, 8) => Move::Fold,
                Options { raise: Some(RaiseRange { min, max }), .. } if rng.random_ratio(2, 5) => {
                    Move::Raise {
                        to: *[min, min, rng.random_range(min..=max), max].choose(rng).unwrap(),
                    }
                }
                Options { check: true, .. } => Move::Check,
                _ => Move::Call,
            };
            old.play(seat, chosen).unwrap();
            new.play(seat.into(), chosen).unwrap();
            moves += 1;
        }
        splits += u32::from(old.outcome().unwrap().winner.is_none());
        same(old.outcome().unwrap(), new.outcome().unwrap());
    }
    println!("{moves} moves, {splits} split pots");
}
