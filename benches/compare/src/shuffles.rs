//! One verifiable shuffle of 52 cards and its check, by a ring table's `mix` and by ziffle. Each is
//! the second shuffle of a two-player deck, so that its cards are already face down.

use std::time::Instant;

use anyhow::{Context as _, Result, bail};
use nodealer_mix::{Context, Mixer, Progress, SecretKey};
use rand::Rng;
use rand_chacha::ChaCha20Rng;
use rand_chacha::rand_core::SeedableRng;
use ziffle::{AggregatePublicKey, Shuffle};

use crate::figures::{self, Figures, cell, milliseconds, named, size, time};
use crate::mental_peer::{CONTEXT, DECK, SHUFFLE_BYTES};

pub(crate) fn table(rounds: usize) -> Result<String> {
    let jobs: [(&str, fn() -> Result<Figures>); 2] = [("nodealer", ours), ("ziffle", ziffles)];
    let medians = figures::alternate("Shuffles", &jobs, rounds, |(_, job)| job())?;
    let rows = jobs.iter().zip(&medians).map(|((name, _), figures)| {
        [
            (*name).to_owned(),
            cell(figures, "shuffle_ms", time),
            cell(figures, "check_ms", time),
            cell(figures, "both_ms", time),
            format!("{:.3}", medians[0]["both_ms"] / figures["both_ms"]),
            cell(figures, "bytes", size),
        ]
    });
    let columns = ["Program", "Shuffle and proof", "Check", "Both", "nodealer ÷ this", "Bytes"];
    Ok(figures::table("One shuffle of 52 cards", columns, rows))
}

fn ours() -> Result<Figures> {
    let rng = &mut ChaCha20Rng::from_seed(rand::thread_rng().r#gen());
    let keys = [SecretKey::random(rng), SecretKey::random(rng)];
    let context = Context::new([0; 32], [0; 32], &[[1; 32], [2; 32]]);
    let mut mixer = Mixer::new(context, &Vec::from_iter(0..DECK as u16))?;
    while mixer.owing() != [1] {
        let mut checked = Vec::new();
        for player in mixer.owing() {
            let message = mixer.message(player, &keys[player], None, rng)?;
            checked.push(mixer.check(player, &message)?);
        }
        let Progress::Next(next) = mixer.close_round(checked)? else { bail!("one shuffle is due") };
        mixer = next;
    }

    // A mixer does not check the shuffle that it made itself.
    let checker = mixer.clone();
    let start = Instant::now();
    let message = mixer.message(1, &keys[1], None, rng)?;
    let shuffled = Instant::now();
    let checked = checker.check(1, &message)?;
    checker.close_round(vec![checked])?;
    Ok(timed(start, shuffled, message.len()))
}

fn ziffles() -> Result<Figures> {
    let (rng, shuffle) = (&mut rand::thread_rng(), Shuffle::<DECK>::default());
    let mut sit_down = || {
        let (_, public, proof) = shuffle.keygen(rng, CONTEXT);
        proof.verify(public, CONTEXT).context("ziffle refused a key")
    };
    let key = AggregatePublicKey::new(&[sit_down()?, sit_down()?]);
    let (deck, proof) = shuffle.shuffle_initial_deck(rng, key, CONTEXT);
    let first = shuffle.verify_initial_shuffle(key, deck, proof, CONTEXT);
    let first = first.context("ziffle refused the first shuffle")?;

    let start = Instant::now();
    let (deck, proof) = shuffle.shuffle_deck(rng, key, &first, CONTEXT);
    let shuffled = Instant::now();
    let deck = shuffle.verify_shuffle(key, &first, deck, proof, CONTEXT);
    deck.context("ziffle refused the second shuffle")?;
    Ok(timed(start, shuffled, SHUFFLE_BYTES))
}

/// The figures of a shuffle whose check has just ended.
fn timed(start: Instant, shuffled: Instant, bytes: usize) -> Figures {
    let end = Instant::now();
    named(&[
        ("shuffle_ms", milliseconds(shuffled - start)),
        ("check_ms", milliseconds(end - shuffled)),
        ("both_ms", milliseconds(end - start)),
        ("bytes", bytes as f64),
    ])
}
