//! Two ledgers whose connection is cut, or who are rebuilt from their logs, at every message.

use std::collections::{BTreeMap, VecDeque};
use std::num::NonZeroU64;
use std::sync::{Arc, LazyLock};

use nodealer_link::Identity;
use nodealer_mpc::{Deal, Seat};
use nodealer_poker::{self as poker, Action, Card, PerSeat};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha20Rng;

use super::leaving::deals;
use super::rogue::check_or_call;
use crate::game::Awaiting;
use crate::ledger::{Checkpoint, Entry, Ledger, Output};
use crate::receipts::Header;
use crate::wire::{Message, Step};
use crate::{Ending, Fault, Settings, verify};

const HANDS: u64 = 3;

/// Real deals, as bytes so that every run can have a copy.
static DEALS: LazyLock<[Vec<Vec<u8>>; 2]> = LazyLock::new(|| {
    deals(16).map(|deals| deals.iter().map(|deal| deal.to_bytes().unwrap().to_vec()).collect())
});

/// What a seat has written down.
#[derive(Clone, Default)]
struct Disk {
    checkpoint: Option<Checkpoint>,
    entries: Vec<Entry>,
    /// The receipts up to the checkpoint, and since.
    receipts: [String; 2],
}

struct Side {
    seat: Seat,
    identity: Arc<Identity>,
    ledger: Ledger,
    disk: Disk,
    inbox: VecDeque<Message>,
    next_deal: usize,
    /// The first cards of each hand, and every result.
    cards: BTreeMap<u64, Vec<Card>>,
    hand: Option<u64>,
    results: BTreeMap<u64, poker::Event>,
}

struct Pair {
    header: Header,
    sides: [Side; 2],
    connection: u8,
    rng: ChaCha20Rng,
}

impl Pair {
    fn new(seed: u64) -> Self {
        let identities = PerSeat::from_fn(|_| Arc::new(Identity::generate()));
        let header = Header {
            id: "00".repeat(32),
            keys: PerSeat::from_fn(|seat| identities[seat].public_key()),
            names: PerSeat::from_fn(|seat| seat.to_string().parse().unwrap()),
            settings: Settings {
                hands: NonZeroU64::new(HANDS),
                reset_stacks: true,
                ..Settings::default()
            },
        };
        let sides = Seat::BOTH.map(|seat| Side {
            seat,
            identity: identities[seat].clone(),
            ledger: Ledger::new(seat, identities[seat].clone(), header.clone(), None),
            disk: Disk::default(),
            inbox: VecDeque::new(),
            next_deal: 0,
            cards: BTreeMap::new(),
            hand: None,
            results: BTreeMap::new(),
        });
        let mut pair = Self { header, sides, connection: 0, rng: ChaCha20Rng::seed_from_u64(seed) };
        pair.flush();
        pair
    }

    fn flush(&mut self) {
        for index in 0..2 {
            while let Some(output) = self.sides[index].ledger.next_output() {
                let side = &mut self.sides[index];
                match output {
                    Output::Log(entry) => side.disk.entries.push(entry),
                    Output::Checkpoint(checkpoint, entries) => {
                        let receipts = [side.disk.receipts.concat(), String::new()];
                        side.disk = Disk { checkpoint: Some(checkpoint), entries, receipts };
                    }
                    Output::Text(text) => side.disk.receipts[1] += &text,
                    Output::Event(event) => side.witness(event),
                    Output::Send(message) => self.sides[1 - index].inbox.push_back(message),
                }
            }
        }
    }

    /// Lets one seat, chosen at random, take in one message or make one move. False at the end.
    fn step(&mut self) -> bool {
        while !self.sides.iter().all(|side| side.ledger.ending().is_some()) {
            let side = &mut self.sides[self.rng.random_range(0..2)];
            match side.ledger.awaiting() {
                Awaiting::Deal if self.rng.random() => {
                    let deal = Deal::from_bytes(&DEALS[side.seat.index()][side.next_deal]).unwrap();
                    side.next_deal += 1;
                    side.ledger.supply([self.connection; 32], deal).unwrap();
                }
                Awaiting::OurDecision(turn) => {
                    let action = match (self.rng.random_range(0..8), turn.options.raise) {
                        (0, Some(range)) => Action::Raise { to: range.max },
                        (1, Some(range)) => Action::Raise { to: range.min },
                        (2, _) if turn.options.fold => Action::Fold,
                        _ if turn.options.draw => Action::Draw {
                            discard: side.cards.values().last().unwrap()[..2].to_vec(),
                        },
                        _ => check_or_call(&turn.options),
                    };
                    side.ledger.act(action).unwrap();
                }
                _ => match side.inbox.pop_front() {
                    Some(message) => side.hear(message).unwrap(),
                    None => continue,
                },
            }
            self.flush();
            return true;
        }
        false
    }

    fn restore(&mut self, seat: Seat, mut disk: Disk) {
        let side = &mut self.sides[seat.index()];
        side.ledger =
            Ledger::new(seat, side.identity.clone(), self.header.clone(), disk.checkpoint.clone());
        disk.entries.iter().for_each(|entry| side.ledger.replay(entry.clone()).unwrap());
        disk.receipts[1].clear();
        side.disk = disk;
    }

    /// Loses all that is on its way, and gives each seat's verdict on the new connection.
    fn reconnect(&mut self) -> [Result<(), Ending>; 2] {
        self.connection += 1;
        let progress = self.sides.each_ref().map(|side| side.ledger.progress());
        let fresh = self.sides[0].next_deal.max(self.sides[1].next_deal);
        let verdicts = self.sides.each_mut().map(|side| {
            side.inbox.clear();
            side.next_deal = fresh;
            side.ledger.reconcile(progress[side.seat.peer().index()])
        });
        self.flush();
        verdicts
    }

    fn finish(mut self) {
        while self.step() {}
        let [host, guest] = &self.sides;
        assert_eq!((host.results.len() as u64, &host.results), (HANDS, &guest.results));
        let receipts = host.disk.receipts.concat();
        assert_eq!(receipts, guest.disk.receipts.concat());
        let verified = verify(receipts.as_bytes()).unwrap();
        assert_eq!((verified.hands, verified.net), (HANDS, host.ledger.game.score().net));
    }
}

impl Side {
    fn hear(&mut self, message: Message) -> Result<(), Fault> {
        match message {
            Message::Step(step) => {
                self.disk.entries.push(Entry::Heard(step.clone()));
                self.ledger.hear(step)
            }
            Message::Ready(ready) => self.ledger.hear_ready(ready),
            other => panic!("a ledger does not send {other:?}"),
        }
    }

    fn witness(&mut self, event: poker::Event) {
        match &event {
            poker::Event::Hand { number, .. } => self.hand = Some(*number),
            poker::Event::Cards { cards } if let Some(hand) = self.hand.take() => {
                assert_eq!(
                    self.cards.entry(hand).or_insert(cards.clone()),
                    cards,
                    "a hand was dealt twice"
                );
            }
            poker::Event::Result { number, .. } => {
                assert_eq!(self.results.entry(*number).or_insert(event.clone()), &event)
            }
            _ => {}
        }
    }
}

/// The pair after each number of steps, until the match is over.
fn moments(seed: u64) -> impl Iterator<Item = Pair> {
    (0..).map_while(move |steps| {
        let mut pair = Pair::new(seed);
        (0..steps).all(|_| pair.step()).then_some(pair)
    })
}

#[test]
fn a_match_survives_a_cut_or_a_crash_at_every_message() {
    let crashes: [&[Seat]; 4] = [&[], &[Seat::Host], &[Seat::Guest], &Seat::BOTH];
    for (seed, crashed) in (0..).zip(crashes) {
        let mut count = 0;
        for mut pair in moments(seed) {
            // The second cut comes while the first is still being mended.
            for _ in 0..2 {
                for &seat in crashed {
                    pair.restore(seat, pair.sides[seat.index()].disk.clone());
                }
                assert!(pair.reconnect().iter().all(Result::is_ok));
                pair.step();
            }
            pair.finish();
            count += 1;
        }
        assert!(count > 40, "{count}");
    }
}

#[test]
fn an_older_save_is_brought_forward_or_refused() {
    let (mut brought_forward, mut refused) = (0, 0);
    for (moment, mut pair) in moments(5).enumerate() {
        let seat = Seat::BOTH[moment % 2];
        let older = pair.sides[seat.index()].disk.clone();
        // What the peer has not yet heard may be decided again, like anything still on its way.
        for _ in 0..=moment % 9 {
            pair.step();
        }
        let peer = seat.peer().index();
        while let Some(message) = pair.sides[peer].inbox.pop_front() {
            pair.sides[peer].hear(message).unwrap();
            pair.flush();
        }
        pair.restore(seat, older);
        match pair.reconnect() {
            [Ok(()), Ok(())] => {
                pair.finish();
                brought_forward += 1;
            }
            [Err(Ending::Outdated(one)), Err(Ending::Outdated(other))]
                if [one, other] == [seat; 2] =>
            {
                refused += 1
            }
            verdicts => panic!("{verdicts:?}"),
        }
    }
    assert!(brought_forward > 0 && refused > 0);
}

#[test]
fn a_crash_just_before_a_checkpoint_still_erases_the_hand() {
    let mut crashes = 0;
    for mut pair in moments(7) {
        let side = &mut pair.sides[0];
        let Some(Message::Step(receipt @ Step::Receipt(_))) = side.inbox.pop_front() else {
            continue;
        };
        let mut disk = side.disk.clone();
        disk.entries.push(Entry::Heard(receipt));
        pair.restore(Seat::Host, disk);
        pair.flush();
        let Side { ledger, disk, .. } = &pair.sides[0];
        assert_eq!(disk.checkpoint.as_ref().unwrap().score.hands, ledger.game.score().hands);
        assert!(!ledger.game.may_reveal());
        crashes += 1;
    }
    assert!(crashes > HANDS);
}

#[test]
fn every_signature_is_checked() {
    let forged = Identity::generate().sign("other", b"");
    let mut kinds = [0; 3];
    for mut pair in moments(6) {
        let side = &mut pair.sides[0];
        let mut message = side.inbox.pop_front();
        let (kind, signature) = match &mut message {
            Some(Message::Ready(ready)) => (0, &mut ready.signature),
            Some(Message::Step(Step::Decision(_, signature))) => (1, signature),
            Some(Message::Step(Step::Receipt(signature))) => (2, signature),
            _ => continue,
        };
        (*signature, kinds[kind]) = (forged, 1);
        assert!(matches!(side.hear(message.unwrap()), Err(Fault::BadSignature)));
    }
    assert_eq!(kinds, [1; 3]);
}

#[test]
fn no_hand_starts_without_the_last_receipt_or_on_another_deal() {
    let deal = |seat: usize, number: usize| Deal::from_bytes(&DEALS[seat][number]).unwrap();
    for (skip_receipt, number) in [(true, 0), (false, 1)] {
        let mut pair = Pair::new(0);
        pair.sides[0].ledger.supply([0; 32], deal(0, 0)).unwrap();
        pair.sides[1].ledger.supply([0; 32], deal(1, number)).unwrap();
        pair.flush();
        let side = &mut pair.sides[0];
        let inbox = std::mem::take(&mut side.inbox);
        let heard =
            inbox.into_iter().skip(skip_receipt.into()).try_for_each(|message| side.hear(message));
        assert!(matches!(heard, Err(Fault::OutOfOrder)));
    }
}
