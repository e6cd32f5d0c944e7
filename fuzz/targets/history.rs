//! A hand that replays loses no chips, and all that a file puts on the screen is safe to print.

#![no_main]

use nodealer_poker::{Amount, RecordedHand, read_hands};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| match read_hands(bytes) {
    Ok(hands) => hands.for_each(|(_, hand)| match hand {
        Ok(hand) => check(&hand),
        Err(error) => assert_printable(&error.to_string()),
    }),
    Err(error) => assert_printable(&error.to_string()),
});

fn check(hand: &RecordedHand) {
    hand.players.iter().for_each(|player| assert_printable(&player.name));
    let nets = hand.players.iter().filter_map(|player| player.net);
    assert_eq!(sum(nets), Amount::default());
    assert_eq!(sum(hand.pots.iter().map(|pot| pot.amount)), hand.pot);
    assert!(hand.pots.iter().all(|pot| pot.winners.is_empty() != hand.has_result()));
    assert!(hand.steps.iter().all(|step| step.street < hand.street_pots.len()));
    assert!(hand.expected_net(0).is_none_or(f64::is_finite));
}

fn sum(amounts: impl Iterator<Item = Amount>) -> Amount {
    amounts.fold(Amount::default(), |sum, amount| sum.checked_add(amount).unwrap())
}

fn assert_printable(text: &str) {
    let is_unsafe = |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}');
    assert!(!text.contains(is_unsafe), "{text:?}");
}
