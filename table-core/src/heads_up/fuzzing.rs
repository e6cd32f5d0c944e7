//! The bodies of the `message`, `seat` and `save` fuzz targets, which need items that the crate
//! keeps private.

use std::num::NonZeroU64;
use std::time::Duration;

use nodealer_mpc::Seat;
use nodealer_poker::{Betting, Game, HandEvent, HandView, MAX_STACK, Move};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::harness::{Disk, Pair, Setup, Side, key, save_file};
use super::wire::{ChangeRequest, Claim, Greeting, Message, Ready, Rejoin, Step};
use crate::codec::{decode, encode};
use crate::machine::Outputs;
use crate::save::{FORMAT, Journal};
use crate::score::Score;
use crate::{Command, Config, Ending, FileOp, Output, Save, Settings, printable, verify};

/// Decodes `bytes` as each kind of message. What decodes must round-trip and be safe to use.
pub fn message(bytes: &[u8]) {
    if let Some(Greeting { name, terms }) = round_trip(bytes) {
        assert_printable(&name.to_string());
        let settings = terms.settings;
        if settings.validate().is_ok() {
            let mut score = Score::new(settings.stack);
            for hands in [0, 1, 64, u64::MAX - 1] {
                score.hands = hands;
                score.next_hand(&settings);
            }
        }
    }
    round_trip::<Rejoin>(bytes);
    if let Some(Message::Chat(text)) = round_trip(bytes) {
        assert_printable(&printable(&text));
    }
}

/// The first encoding may differ from `bytes`: a name is cleaned, and a number has long forms.
pub(crate) fn round_trip<M: Serialize + DeserializeOwned>(bytes: &[u8]) -> Option<M> {
    let message: M = decode(bytes)?;
    let encoded = encode(&message);
    assert_eq!(encode(&decode::<M>(&encoded).expect("our own encoding decodes")), encoded);
    Some(message)
}

fn assert_printable(text: &str) {
    let is_unsafe = |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}');
    assert!(!text.contains(is_unsafe), "{text:?}");
}

/// Reads `bytes` as a file of a saved match. To get past the checksums, it also frames them as
/// records of each format version, each after two bytes of length. What is read must be the same
/// once it is written again.
pub fn save(bytes: &[u8]) {
    let (mut script, mut records) = (Script(bytes), Vec::new());
    while !script.0.is_empty() {
        let length = u16::from_le_bytes([script.byte(), script.byte()]);
        records.push(script.take(length.into()));
    }
    for file in [bytes, &save_file(1, &records), &save_file(2, &records), &save_file(3, &records)] {
        let Ok(save) = Save::read([file, &[]]) else { continue };
        Seat::BOTH.into_iter().for_each(|seat| assert_printable(&save.names()[seat].to_string()));
        let mut outputs = Outputs::new();
        Journal::reopen(FORMAT, &save.0, &mut outputs);
        let again = Disk::after(outputs.make_contiguous()).read_save().expect("we wrote it");
        let [before, after] =
            [save, again].map(|Save(save)| encode(&(save.snapshot, save.entries)));
        assert_eq!(before, after);
    }
}

/// Plays a match as `script` directs, with delays, cuts and crashes. One seat is under test. The
/// other is honest too, but the script may drop, alter and replay its messages, and sign more.
pub fn seat(script: &[u8]) {
    let mut script = Script(script);
    let us = script.pick(&Seat::BOTH);
    let mut pair = Pair::new(&script.setup());
    let mut is_tampered = false;
    while !script.0.is_empty() && !pair.is_over() {
        let step = script.byte() % 32;
        let seat = Seat::BOTH[usize::from(step % 2)];
        is_tampered |= step >= 27;
        match step {
            0..=11 => {
                settle(&mut pair, us);
                let choice = [script.byte(), script.byte()];
                _ = pair.sides[seat].decide(choice) || pair.sides[seat.peer()].decide(choice);
            }
            12..=15 => _ = deliver(&mut pair, seat, us),
            16 | 17 => _ = pair.sides[seat].finish_batch(),
            18 | 19 => _ = pair.sides[seat].decide([script.byte(), script.byte()]),
            20 | 21 => pair.sides[seat].command(script.command()),
            22 | 23 => {
                pair.crash(seat);
                pair.reconnect();
            }
            24 => pair.reconnect(),
            25 | 26 => {
                let seconds = u64::from(script.byte()).pow(2);
                pair.tick(pair.sides.host.now + Duration::from_secs(seconds));
            }
            _ => tamper(&mut pair, us, step, &mut script),
        }
    }
    settle(&mut pair, us);
    if !is_tampered {
        assert_agreement(&pair);
    }
    assert_sound(&pair.sides[us]);
}

fn settle(pair: &mut Pair, us: Seat) {
    while Seat::BOTH
        .into_iter()
        .any(|seat| deliver(pair, seat, us) || pair.sides[seat].finish_batch())
    {}
}

fn deliver(pair: &mut Pair, seat: Seat, us: Seat) -> bool {
    let next = pair.sides[seat.peer()].in_flight.front().and_then(|bytes| decode(bytes));
    let is_forged = match next {
        Some(opening @ Message::Step(Step::Open(_))) if seat == us && pair.sides[us].is_up() => {
            !pair.sides[us.peer()].sent().any(|sent| encode(&sent) == encode(&opening))
        }
        _ => false,
    };
    let is_delivered = pair.deliver_to(seat);
    let ending = pair.sides[us].outcome.as_ref().map(|outcome| &outcome.ending);
    assert!(!is_forged || matches!(ending, Some(Ending::Cheating(_))), "a forged opening passed");
    is_delivered
}

fn tamper(pair: &mut Pair, us: Seat, step: u8, script: &mut Script) {
    let inserted = match step {
        27 => return drop(pair.sides[us.peer()].in_flight.pop_front()),
        28 => {
            let next = pair.sides[us.peer()].in_flight.front_mut();
            if let Some(bytes) = next.filter(|bytes| !bytes.is_empty()) {
                let place = usize::from(script.byte()) % bytes.len();
                bytes[place] ^= script.byte();
            }
            return;
        }
        29 => {
            let length = script.byte().into();
            script.take(length).to_vec()
        }
        30 => {
            let replayed = pair.sides[us.peer()].sent().nth(script.byte().into());
            encode(&replayed.unwrap_or(Message::Willing))
        }
        _ => encode(&script.forged_message(&pair.sides[us])),
    };
    pair.sides[us.peer()].in_flight.push_front(inserted);
    deliver(pair, us, us);
}

fn assert_agreement(pair: &Pair) {
    let scores = Seat::BOTH.map(|seat| {
        let side = &pair.sides[seat];
        let Some(outcome) = &side.outcome else {
            let score = side.played().filter(|_| side.is_up()).map(|played| played.state.score());
            return score.map(|score| (false, score.hands, score.net));
        };
        match outcome.ending {
            Ending::Finished | Ending::Left(_) => {
                Some((true, outcome.hands, (&outcome.net).into()))
            }
            Ending::Disconnected(_) | Ending::Suspended | Ending::Adjourned(_) => {
                assert!(side.disk.read_save().is_ok(), "an unfinished match was erased");
                None
            }
            _ => panic!("an honest player was blamed: {outcome:?}"),
        }
    });
    if let [Some(host), Some(guest)] = scores
        && host.0 == guest.0
    {
        assert_eq!(host, guest);
    }
}

/// What holds whatever the peer does.
fn assert_sound(side: &Side) {
    let settings = &side.setup.settings;
    let (mut chips, mut view) = (2 * settings.stack, None);
    // Chips that are bought for a hand reach the outcome only once that hand is settled.
    let mut settled_chips = chips;
    for event in side.hand_events() {
        if let (HandEvent::Start(terms), true) = (event, settings.is_cash()) {
            chips = terms.stacks().values().sum();
            if side.outcome.as_ref().is_some_and(|outcome| outcome.hands == terms.number()) {
                settled_chips = chips;
            }
        }
        HandView::follow(&mut view, Some(side.seat.into()), event);
        let counts = view.as_ref().expect("a hand begins with its start").chips();
        assert_eq!(counts.stacks.values().sum::<u64>() + counts.pot, chips);
    }
    let mut after_a_fault =
        side.done.iter().skip_while(|output| !matches!(output, Output::File(FileOp::BarSave(_))));
    assert!(!after_a_fault.any(|output| matches!(output, Output::Send(_))), "play went on");
    let Some(outcome) = &side.outcome else { return };
    assert_eq!(outcome.stacks.values().sum::<u64>(), settled_chips);
    assert_eq!(outcome.net.values().sum::<i64>(), 0);
    assert_eq!(side.disk.is_barred, matches!(outcome.ending, Ending::Cheating(_)));
    if outcome.signed_hands > 0 {
        let verified = verify(&side.disk.receipts[..]).expect("our receipts verify");
        assert!(verified.hands <= outcome.signed_hands);
    }
}

/// The fuzzer's input, which reads as zeros once it has run out.
struct Script<'a>(&'a [u8]);

impl<'a> Script<'a> {
    fn byte(&mut self) -> u8 {
        self.0.split_off_first().copied().unwrap_or(0)
    }

    fn take(&mut self, length: usize) -> &'a [u8] {
        self.0.split_off(..length.min(self.0.len())).unwrap_or_default()
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[usize::from(self.byte()) % choices.len()].clone()
    }

    /// A small number, or one near a limit.
    fn number(&mut self) -> u64 {
        let offset = self.byte().into();
        self.pick(&[offset, MAX_STACK - offset, MAX_STACK + offset, u64::MAX - offset])
    }

    fn setup(&mut self) -> Setup {
        let stack = self.number().clamp(1, MAX_STACK);
        let big_blind = self.number().clamp(2, MAX_STACK);
        let settings = Settings {
            game: self.pick(&[Game::Draw, Game::Holdem]),
            betting: self.pick(&[Betting::NoLimit, Betting::PotLimit, Betting::FixedLimit]),
            stack,
            blinds: [self.number().clamp(1, big_blind - 1), big_blind],
            ante: self.number().min(stack - 1),
            // This ends even a match whose blinds leave nothing to decide.
            hands: NonZeroU64::new(1 + u64::from(self.byte() % 8)),
            reset_stacks: self.pick(&[false, true]),
            blinds_up: NonZeroU64::new(self.byte().into()),
            ..Settings::default()
        };
        let is_cash =
            !settings.reset_stacks && settings.hands.is_some_and(|hands| hands.get() % 2 == 0);
        let settings = Settings { buy_in: is_cash.then_some([1, MAX_STACK]), ..settings };
        let pause = Duration::from_secs(self.pick(&[0, 0, 0, 3]));
        let choose = |config: &mut Config| {
            (config.preferences.rebuy, config.preferences.leave_when_broke) = (true, true)
        };
        Setup { pause, deals_at_once: false, choose, ..settings.into() }
    }

    fn command(&mut self) -> Command {
        use Command::*;
        self.pick(&[
            Next,
            Next,
            Buy(3),
            Break,
            Reveal,
            Chat("hi".to_owned()),
            Adjourn,
            Quit,
            Suspend,
        ])
    }

    fn forged_message(&mut self, us: &Side) -> Message {
        let chosen = match self.byte() % 15 {
            0 => {
                let (hand, connection) = (self.number(), [self.byte(); 32]);
                let claim = Claim { hand, connection, deal: self.byte().into() };
                let request = ChangeRequest {
                    buy: self.pick(&[0, 1]) * self.number(),
                    next_level: self.pick(&[false, true]),
                    stakes: None,
                };
                return Message::Ready(Ready::sign(claim, request, &key(us.seat.peer())));
            }
            1 => return Message::Step(Step::Leave),
            2 => return Message::Step(Step::Goodbye),
            3 => return Message::Break,
            4 => return Message::Adjourn,
            5 => return Message::Willing,
            6 => return Message::Probe(self.number()),
            7 => return Message::Ack(self.number()),
            8 => Move::Fold,
            9 => Move::Check,
            10 => Move::Call,
            11 => Move::Raise { to: self.number() },
            12 => Move::Draw { places: self.byte() },
            13 => Move::Show,
            _ => Move::Muck,
        };
        us.peer_decision(chosen)
    }
}
