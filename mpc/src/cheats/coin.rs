//! Cheats in flights 4 and 5, by an opponent who waits for the honest player's message.

use std::ops::Range;

use super::duel::{Caught, Duel};
use crate::block::Block;
use crate::hash::HASH_BYTES;
use crate::{Error, Seat};

/// Commits to a digest, which may be `wrong`, then opens with `copied` taken from the peer.
fn copy_after_committing(seat: Seat, wrong: bool, copied: Range<usize>) -> Option<Caught> {
    let outcome = Duel::new(seat, 1).play(async |us, batch| {
        let mut triples = us.triples(batch).await?;
        if wrong {
            triples.digest = [0; HASH_BYTES].into();
        }
        let (state, ours) = triples.commit(&mut us.rng);
        let (mut state, _) = state.open(&us.exchange(ours).await?)?;
        let theirs = us.receive().await?;
        state.ours[copied.clone()].copy_from_slice(&theirs[copied]);
        us.send(state.ours.to_vec()).await?;
        let (state, ours) = state.check(&theirs)?.open_masks(&us.inputs);
        let masked = state.check(&us.exchange(ours).await?)?;
        us.play_from_masked(masked).await
    });
    outcome.err()
}

#[test]
fn a_coin_changed_after_seeing_the_peers_breaks_the_commitment() {
    for seat in Seat::BOTH {
        assert_eq!(copy_after_committing(seat, false, 0..0), None, "waiting is no cheat");
        let caught = copy_after_committing(seat, false, HASH_BYTES..HASH_BYTES + Block::BYTES);
        assert_eq!(caught, Some(Caught(Error::BadCommitment, 5)));
    }
}

#[test]
fn a_digest_copied_from_the_peer_breaks_the_commitment() {
    for seat in Seat::BOTH {
        let caught = copy_after_committing(seat, true, 0..HASH_BYTES);
        assert_eq!(caught, Some(Caught(Error::BadCommitment, 5)));
    }
}

#[test]
fn an_echoed_commitment_does_not_open_from_the_other_seat() {
    for seat in Seat::BOTH {
        let outcome = Duel::new(seat, 1).play(async |us, batch| {
            us.triples(batch).await?;
            loop {
                let theirs = us.receive().await?;
                us.send(theirs).await?;
            }
        });
        assert_eq!(outcome.err(), Some(Caught(Error::BadCommitment, 5)));
    }
}
