//! Two machines whose connection is cut, or who are rebuilt from their files, at every message.

use std::collections::BTreeMap;
use std::time::Duration;

use nodealer_mpc::Seat::{self, Host};
use nodealer_poker::{self as poker, Action, Game};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha20Rng;

use super::rogue::of_hands;
use crate::codec::decode;
use crate::heads_up::Entry;
use crate::heads_up::harness::{Disk, Pair, Setup, Side, key};
use crate::heads_up::wire::{Message, Step};
use crate::{Ending, Fault, FileOp, Output, TableEvent, verify};

const HANDS: u64 = 3;

/// A match in which chance says what happens next.
pub(super) struct Run {
    pub(super) pair: Pair,
    rng: ChaCha20Rng,
}

impl Run {
    pub(super) fn new(seed: u64) -> Self {
        let setup = Setup { deals_at_once: false, ..of_hands(Game::Draw, HANDS) };
        Self { pair: Pair::new(&setup), rng: ChaCha20Rng::seed_from_u64(seed) }
    }

    /// Lets one seat take in a message or a batch, or make a move. False if neither can.
    pub(super) fn step(&mut self) -> bool {
        let (first, choice) = (self.rng.random_range(0..6), self.rng.random());
        (first..first + 6).any(|option| {
            let seat = Seat::BOTH[option % 2];
            match option % 3 {
                0 => self.pair.deliver_to(seat),
                1 => self.pair.sides[seat].finish_batch(),
                _ => self.pair.sides[seat].decide(choice),
            }
        })
    }

    fn finish(mut self) {
        while self.step() {}
        // The very last message may have been lost, with nobody left to repeat it.
        if self.pair.sides.host.outcome.is_some() || self.pair.sides.guest.outcome.is_some() {
            while self.pair.tick(Duration::from_hours(1)) {}
        }
        let (host, guest) = (&self.pair.sides.host, &self.pair.sides.guest);
        assert_eq!((results(host).len() as u64, results(host)), (HANDS, results(guest)));
        assert_eq!(host.disk.receipts, guest.disk.receipts);
        let verified = verify(&host.disk.receipts[..]).unwrap();
        for side in [host, guest] {
            assert_ending!(side, Ending::Finished);
            assert_eq!((verified.hands, verified.net.into()), (HANDS, side.end().net));
            assert!(
                !side
                    .events()
                    .any(|it| matches!(it, TableEvent::Warning(_) | TableEvent::Rejected(_)))
            );
        }
    }
}

/// The result of each hand. Whatever a seat was told twice must have been the same.
fn results(side: &Side) -> BTreeMap<u64, &poker::HandEvent> {
    let (mut hand, mut first_cards, mut results) = (None, BTreeMap::new(), BTreeMap::new());
    for event in side.hand_events() {
        match event {
            poker::HandEvent::Start(terms) => hand = Some(terms.number()),
            poker::HandEvent::Dealt { cards, .. } if let Some(hand) = hand.take() => {
                assert_eq!(*first_cards.entry(hand).or_insert(cards), cards, "dealt twice");
            }
            poker::HandEvent::End(result) => {
                assert_eq!(*results.entry(result.number).or_insert(event), event);
            }
            _ => {}
        }
    }
    results
}

/// The run after each number of steps, until the match is over.
fn moments(seed: u64) -> impl Iterator<Item = Run> {
    (0..).map_while(move |steps| {
        let mut run = Run::new(seed);
        (0..steps).all(|_| run.step()).then_some(run)
    })
}

fn has_ended(pair: &Pair) -> bool {
    Seat::BOTH.into_iter().any(|seat| pair.sides[seat].outcome.is_some())
}

#[test]
fn a_match_survives_a_cut_or_a_crash_at_every_message() {
    let crashes: [&[Seat]; 4] = [&[], &[Seat::Host], &[Seat::Guest], &Seat::BOTH];
    for (seed, crashed) in (0..).zip(crashes) {
        let mut count = 0;
        for mut run in moments(seed) {
            // The second cut comes while the first is still being mended.
            for _ in 0..2 {
                crashed.iter().for_each(|&seat| run.pair.crash(seat));
                run.pair.reconnect();
                (0..=count % 4).for_each(|_| _ = run.step());
            }
            run.finish();
            count += 1;
        }
        assert!(count > 40, "{count}");
    }
}

/// The worked example of `docs/resuming.md`.
#[test]
fn a_call_that_was_logged_and_never_sent_is_sent_on_resuming() {
    let sent_and_heard = |side: &Side| {
        let progress = side.played().unwrap().state.progress();
        (progress.sent, progress.heard)
    };
    let logged = |side: &Side| side.disk.read_save().unwrap().0.entries.len();
    let mut pair = Pair::new(&Setup::default());
    pair.settle();
    pair.sides.host.act(Action::Raise { to: 6 });
    pair.settle();
    pair.sides.guest.act(Action::Call);
    pair.crash(Seat::Guest);
    assert_eq!(Seat::BOTH.map(|seat| logged(&pair.sides[seat])), [4, 5]);
    assert_eq!(Seat::BOTH.map(|seat| sent_and_heard(&pair.sides[seat])), [(3, 2), (3, 3)]);
    pair.reconnect();
    pair.settle();
    assert_eq!(Seat::BOTH.map(|seat| sent_and_heard(&pair.sides[seat])), [(3, 3), (3, 3)]);
    assert_eq!(pair.sides.host.disk.receipts, pair.sides.guest.disk.receipts);
}

#[test]
fn an_older_save_is_brought_forward_or_refused() {
    let (mut brought_forward, mut refused) = (0, 0);
    for (moment, mut run) in moments(5).enumerate() {
        let seat = Seat::BOTH[moment % 2];
        let older = run.pair.sides[seat].disk.clone();
        (0..=moment % 9).for_each(|_| _ = run.step());
        // What the peer has not yet heard may be decided again, like anything still on its way.
        while run.pair.deliver_to(seat.peer()) {}
        if has_ended(&run.pair) {
            continue;
        }
        run.pair.sides[seat].resume(older).unwrap();
        run.pair.reconnect();
        Seat::BOTH.into_iter().for_each(|seat| assert!(run.pair.deliver_to(seat)));
        if has_ended(&run.pair) {
            for side in [&run.pair.sides.host, &run.pair.sides.guest] {
                assert_ending!(side, Ending::Outdated(who) if *who == seat);
            }
            refused += 1;
        } else {
            run.finish();
            brought_forward += 1;
        }
    }
    assert!(brought_forward > 0 && refused > 0);
}

#[test]
fn a_crash_just_before_a_checkpoint_still_erases_the_hand() {
    let mut pair = Pair::new(&Setup { pause: Setup::TIMEOUT, ..Setup::default() });
    pair.settle();
    pair.sides.host.act(Action::Raise { to: 4 });
    pair.settle();
    pair.sides.guest.act(Action::Fold);
    pair.settle();
    let host = &mut pair.sides.host;
    let holds_a_deal = |disk: &Disk| {
        let is_deal = |entry: &Entry| matches!(entry, Entry::Dealt { .. });
        disk.read_save().unwrap().0.entries.iter().any(is_deal)
    };
    let is_checkpoint = |output: &Output| matches!(output, Output::File(FileOp::Append(_, bytes)) if bytes.starts_with(b"nodealer saved"));
    let disk = Disk::after(&host.done[..host.done.iter().rposition(is_checkpoint).unwrap()]);
    assert!(holds_a_deal(&disk) && host.played().unwrap().state.may_reveal());
    host.resume(disk).unwrap();
    pair.reconnect();
    pair.deliver_to(Host);
    let host = &pair.sides.host;
    assert_eq!(host.disk.read_save().unwrap().standing().0, 1);
    assert!(!holds_a_deal(&host.disk) && host.disk.save.iter().any(Vec::is_empty));
    assert!(!host.played().unwrap().state.may_reveal());
}

#[test]
fn every_signature_is_checked() {
    let forged = key(Seat::Guest).sign("other", b"");
    let mut kinds = [0; 4];
    for Run { mut pair, .. } in moments(6).filter(|run| run.pair.sides.host.outcome.is_none()) {
        let mut message = pair.sides.guest.in_flight.front().and_then(|bytes| decode(bytes));
        let (kind, signature) = match &mut message {
            Some(Message::Ready(ready)) => (0, &mut ready.signature),
            Some(Message::Step(Step::Decision(_, signature))) => (1, signature),
            Some(Message::Step(Step::Receipt(signature))) => (2, signature),
            Some(Message::Step(Step::Close(signature))) => (3, signature),
            _ => continue,
        };
        (*signature, kinds[kind]) = (forged, 1);
        pair.sides.host.hear(message.unwrap());
        assert_fault!(pair.sides.host, Fault::BadSignature);
    }
    assert_eq!(kinds, [1; 4]);
}
