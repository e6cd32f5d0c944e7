//! ziffle: mental poker with Bayer-Groth shuffle proofs. Both players run on one thread.

use std::collections::BTreeSet;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use ziffle::{AggregatePublicKey, AggregateRevealToken, Shuffle};

use crate::figures::{Figures, milliseconds, named};

pub(crate) const DECK: usize = 52;
const CARDS: usize = 20;
pub(crate) const CONTEXT: &[u8] = b"compare";

/// From the sizes in ziffle's documentation: a deck and its proof.
pub(crate) const SHUFFLE_BYTES: usize = 3432 + 5547;

/// Likewise, each player's shuffle, then a token and a proof from each player for each card.
const BYTES: usize = 2 * SHUFFLE_BYTES + 2 * CARDS * (33 + 98);

pub(crate) fn deal() -> Result<Figures> {
    let rng = &mut rand::thread_rng();
    let start = Instant::now();
    let shuffle = Shuffle::<DECK>::default();
    let mut sit_down = || -> Result<_> {
        let (secret, public, proof) = shuffle.keygen(rng, CONTEXT);
        Ok((secret, public, proof.verify(public, CONTEXT).context("ziffle refused a key")?))
    };
    let players = [sit_down()?, sit_down()?];
    let key = AggregatePublicKey::new(&[players[0].2, players[1].2]);
    let setup = milliseconds(start.elapsed());

    let (deck, proof) = shuffle.shuffle_initial_deck(rng, key, CONTEXT);
    let first = shuffle.verify_initial_shuffle(key, deck, proof, CONTEXT);
    let first = first.context("ziffle refused the first shuffle")?;
    let (deck, proof) = shuffle.shuffle_deck(rng, key, &first, CONTEXT);
    let deck = shuffle.verify_shuffle(key, &first, deck, proof, CONTEXT);
    let deck = deck.context("ziffle refused the second shuffle")?;
    let open = |place| {
        let card = deck.get(place)?;
        let [host, guest] = players.each_ref().map(|(secret, public, verified)| {
            let (token, proof) = card.reveal_token(rng, secret, *public, CONTEXT);
            proof.verify(*verified, token, card, CONTEXT)
        });
        shuffle.reveal_card(AggregateRevealToken::new(&[host?, guest?]), card)
    };
    let cards: BTreeSet<_> = (0..CARDS).filter_map(open).filter(|&card| card < DECK).collect();
    let total = milliseconds(start.elapsed());

    ensure!(cards.len() == CARDS, "ziffle did not deal {CARDS} different cards");
    Ok(named(&[
        ("setup_ms", setup),
        ("deal_ms", total - setup),
        ("first_deal_ms", total),
        ("bytes_per_deal", BYTES as f64),
    ]))
}
