//! Cheats in opening a card of a real shuffle.

use std::ops::Range;

use nodealer_circuit_gen::{Player, Shuffle};

use super::duel::{Dealt, Duel, rng};
use crate::block::{Bit, Block};
use crate::deal::Version;
use crate::{Deal, Error, Opening, Seat};

const CARD: [usize; 6] = [0, 1, 2, 3, 4, 5];

/// Deals two cards twice in one batch and once in the next, all on the same inputs. Checks that
/// what `forge` makes of the cheater's halves fails for the first card of deal `hand`.
fn assert_refused(hand: usize, forge: impl Fn(&mut [Deal], &Opening) -> Opening) {
    let shuffle = Shuffle::cheapest(52, 2).unwrap();
    for seat in Seat::BOTH {
        let mut duel = Duel::new(seat, 1);
        duel.circuit = shuffle.circuit().clone();
        duel.inputs = [Player::Host, Player::Guest]
            .map(|player| vec![shuffle.sample_input(player, &mut rng(player as u64)).to_vec(); 2]);
        let Dealt { mut cheater, mut honest } = duel.play_fairly();
        let next = duel.play_fairly();
        cheater.extend(next.cheater);
        honest.extend(next.honest);

        let genuine = cheater[hand].reveal(&CARD).unwrap();
        honest[hand].read(&CARD, &genuine).unwrap();
        let forged = forge(&mut cheater, &honest[hand].reveal(&CARD).unwrap());
        assert_eq!(honest[hand].read(&CARD, &forged), Err(Error::BadOpening));
        assert_eq!(honest[hand].read(&CARD, &genuine), Err(Error::BadOpening));
        assert!(honest.iter().all(|deal| deal.reveal(&CARD) == Err(Error::BadOpening)));
        duel.assert_stopped(&Error::BadOpening);
    }
}

/// The opening of a player who holds other shares of these wires.
fn with_flipped(deal: &mut Deal, wires: Range<usize>) -> Opening {
    for wire in &mut deal.wires[wires] {
        wire.share = wire.share ^ Bit::ONE;
    }
    deal.reveal(&CARD).unwrap()
}

#[test]
fn a_card_opened_to_a_false_value_is_refused() {
    for wire in CARD {
        assert_refused(0, |deals, _| with_flipped(&mut deals[0], wire..wire + 1));
    }
}

#[test]
fn two_flipped_bits_of_a_card_do_not_cancel() {
    for first in [0, 4] {
        assert_refused(0, |deals, _| with_flipped(&mut deals[0], first..first + 2));
    }
}

#[test]
fn another_card_cannot_be_shown_in_its_place() {
    assert_refused(0, |deals, _| deals[0].reveal(&CARD.map(|wire| wire + 6)).unwrap());
}

#[test]
fn an_opening_replayed_from_an_earlier_hand_is_refused() {
    for hand in [1, 2] {
        assert_refused(hand, |deals, _| deals[0].reveal(&CARD).unwrap());
        // Hashing the old shares again under the new number does not help.
        assert_refused(hand, |deals, _| {
            deals[0].number = deals[hand].number;
            deals[0].reveal(&CARD).unwrap()
        });
    }
}

#[test]
fn an_opening_sent_back_is_refused() {
    assert_refused(0, |_, theirs| theirs.clone());
}

#[test]
fn a_false_opening_erases_the_deal() {
    let mut deal = Deal::from_bytes(include_bytes!("../../tests/version-1/host.deal")).unwrap();
    let secrets = |deal: &Deal| {
        let Version::One(delta) = &deal.version else { panic!("the sample keeps its Δ") };
        let tags =
            deal.wires.iter().flat_map(|wire| [wire.tag, wire.peer_tags[0], wire.peer_tags[1]]);
        let blocks: Vec<Block> = tags.chain([delta.0]).collect();
        bytemuck::cast_slice::<_, u8>(&blocks).iter().filter(|&&byte| byte != 0).count()
    };
    assert_ne!(secrets(&deal), 0);
    let own = deal.reveal(&CARD).unwrap();
    assert_eq!(deal.read(&CARD, &own), Err(Error::BadOpening));
    assert_eq!(secrets(&deal), 0);
}
