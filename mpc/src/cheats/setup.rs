//! Cheats in the base OTs, in the seed trees and in the choice of Δ.

use nodealer_circuit_gen::{Circuit, Gate};

use super::duel::{Caught, Duel, ID, Watched, rng};
use crate::base_ot::TRANSFERS;
use crate::block::Block;
use crate::secret::Delta;
use crate::setup::AwaitingBaseOt;
use crate::{Error, Link, Message, Program, Seat, Session, memory};

/// A real setup. The cheater picks its Δ and edits its messages, and its transcript follows suit.
fn set_up(
    seat: Seat,
    choose: impl Fn(Block) -> Block,
    edit: impl Fn(Message, &mut [u8]),
) -> Result<Duel, Caught> {
    let (mut link, theirs) = memory::pair();
    let cheater = async move {
        let rng = &mut rng(1);
        let delta = Delta(choose(Delta::random(seat, rng).0));
        let (mut state, mut ours) = AwaitingBaseOt::new(ID, seat, delta, rng);
        edit(Message::BaseOt, &mut ours);
        edit(Message::BaseOt, &mut state.sent);
        let (mut keys, state, mut ours) =
            state.grow_trees(&link.exchange(ours, usize::MAX).await?, rng)?;
        edit(Message::SeedTrees, &mut ours);
        keys.as_bit_holder.transcript = state.transcript(&ID, seat, &ours);
        state.finish(&keys, &link.exchange(ours, usize::MAX).await?).map(|()| keys)
    };
    let honest = async {
        let mut link = Watched::new(theirs);
        let outcome = Session::setup(&mut link, seat.peer(), ID.0, &mut rng(2)).await;
        link.verdict(outcome)
    };
    let (cheater, honest) = memory::run_both(cheater, honest);
    honest.map(|honest| Duel::between(seat, Session::new(cheater.unwrap(), None), honest, 3))
}

fn with_delta(seat: Seat, choose: impl Fn(Block) -> Block) -> Duel {
    set_up(seat, choose, |_, _| {}).unwrap()
}

fn with_edit(seat: Seat, target: Message, edit: impl Fn(&mut [u8])) -> Result<Duel, Caught> {
    let edit = |message, bytes: &mut [u8]| {
        if message == target {
            edit(bytes);
        }
    };
    set_up(seat, |delta| delta, edit)
}

fn play_on(duel: &mut Duel) -> Option<Caught> {
    duel.play(async |us, batch| us.play_from_start(batch).await).err()
}

#[test]
fn the_identity_or_a_bad_point_stops_the_base_ots() {
    let (identity, no_point) = ([0; 32], [0xff; 32]);
    for seat in Seat::BOTH {
        // S, both points of the first transfer, and the last point of all.
        for place in [0, 1, 2, 2 * TRANSFERS] {
            for point in [identity, no_point] {
                let edit = |bytes: &mut [u8]| bytes.as_chunks_mut().0[place] = point;
                let caught = with_edit(seat, Message::BaseOt, edit).err();
                assert_eq!(caught, Some(Caught(Error::BadPoint, 1)));
            }
        }
    }
}

#[test]
fn a_bad_seed_tree_fails_the_tree_check() {
    for seat in Seat::BOTH {
        // Both sums of the first level, the sum of the tags, their hash, and the last tree's hash.
        for places in [&[0, 16][..], &[128], &[160], &[6143]] {
            let edit = |bytes: &mut [u8]| places.iter().for_each(|&place| bytes[place] ^= 1);
            let caught = with_edit(seat, Message::SeedTrees, edit).err();
            assert_eq!(caught, Some(Caught(Error::BadSeedTree, 2)));
        }
    }
}

/// The honest player sends its corrections, which do not depend on Δ, and nothing more.
#[test]
fn a_bad_seed_tree_stops_a_first_batch_that_did_not_wait_for_it() {
    let program = Program::new(&Circuit::new([1, 1], vec![Gate::And(0, 1)], vec![2]).unwrap());
    for seat in Seat::BOTH {
        let (mut link, theirs) = memory::pair();
        let cheater = async move {
            let rng = &mut rng(1);
            let (state, ours) = AwaitingBaseOt::new(ID, seat, Delta::random(seat, rng), rng);
            let (.., mut ours) = state.grow_trees(&link.exchange(ours, usize::MAX).await?, rng)?;
            ours[160] ^= 1;
            Ok::<_, Error>(link.send(ours).await?)
        };
        let honest = async {
            let (mut link, rng) = (Watched::new(theirs), &mut rng(2));
            let mut session = Session::start(&mut link, seat.peer(), ID.0, rng).await.unwrap();
            let outcome = session.run(&mut link, &program, &[[true]], rng).await;
            assert!(session.live.is_none());
            link.verdict(outcome).err()
        };
        assert_eq!(memory::run_both(cheater, honest).1, Some(Caught(Error::BadSeedTree, 3)));
    }
}

/// That is a bet on one bit of Δ, which the security proof allows for.
#[test]
fn a_seed_tree_spoilt_on_one_side_is_caught_or_changes_nothing() {
    for seat in Seat::BOTH {
        let mut outcomes =
            [32, 48].map(|side| with_edit(seat, Message::SeedTrees, |bytes| bytes[side] ^= 1));
        outcomes.sort_by_key(Result::is_err);
        let [Ok(mut duel), Err(caught)] = outcomes else { panic!("exactly one side is taken") };
        assert_eq!(caught, Caught(Error::BadSeedTree, 2));
        let dealt = duel.play_fairly();
        duel.assert_right(dealt);
    }
}

#[test]
fn a_delta_with_the_wrong_low_bit_fails_the_triple_check() {
    for seat in Seat::BOTH {
        let mut duel = with_delta(seat, |delta| delta ^ Block::new(1, 0));
        assert_eq!(play_on(&mut duel), Some(Caught(Error::BadTriples, 5)));
    }
}

#[test]
fn a_zero_delta_from_the_host_fails_the_triple_check() {
    let mut duel = with_delta(Seat::Host, |_| Block::ZERO);
    assert_eq!(play_on(&mut duel), Some(Caught(Error::BadTriples, 5)));
}

/// Zero has the guest's low bit. It gives up only the guest's own protection.
#[test]
fn a_zero_delta_from_the_guest_deals_rightly_and_forges_nothing() {
    let mut duel = with_delta(Seat::Guest, |_| Block::ZERO);
    let dealt = duel.play_fairly();
    duel.assert_right(dealt);

    let mut dealt = duel.play_fairly();
    let mut opening = dealt.cheater[0].reveal(&[0]).unwrap();
    opening.bits[0] ^= 1;
    assert_eq!(dealt.honest[0].read(&[0], &opening), Err(Error::BadOpening));
}
