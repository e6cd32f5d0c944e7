//! The bodies of the `message` and `seat` fuzz targets, which need items that the crate keeps
//! private.

use std::collections::VecDeque;
use std::num::NonZeroU64;
use std::sync::LazyLock;

use nodealer_mpc::{Deal, Seat, Session, memory};
use nodealer_poker::{self as poker, Action, Betting, Event, MAX_STACK, PerSeat, View};
use rand::SeedableRng;
use rand_chacha::ChaCha20Rng;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::agreement::{Greeting, Plan};
use crate::game::{Awaiting, Game, Move, Output};
use crate::score::Score;
use crate::wire::{Message, Progress, decode, encode};
use crate::{Ending, Fault, Settings, printable, shuffle_input};

const GAMES: [poker::Game; 2] = [poker::Game::Draw, poker::Game::Holdem];

/// Real deals of each game, made once. They are seeded so that a failing input fails again.
static DEALS: LazyLock<[PerSeat<Vec<Vec<u8>>>; 2]> = LazyLock::new(|| GAMES.map(deal));

/// Decodes `bytes` as each kind of message. What decodes must round-trip and be safe to use.
pub fn message(bytes: &[u8]) {
    if let Some(Greeting { name, terms }) = round_trip(bytes) {
        assert_printable(&name.to_string());
        if terms.settings.validate().is_ok() {
            let mut score = Score::new(terms.settings.stack);
            for hands in [0, 1, 64, u64::MAX - 1] {
                score.hands = hands;
                score.next_hand(&terms.settings);
            }
        }
    }
    round_trip::<Progress>(bytes);
    if let Some(Message::Chat(text)) = round_trip(bytes) {
        assert_printable(&printable(&text));
    }
}

/// The first encoding may differ from `bytes`: a name is cleaned, and a number has long forms.
fn round_trip<M: Serialize + DeserializeOwned>(bytes: &[u8]) -> Option<M> {
    let message: M = decode(bytes).ok()?;
    let encoded = encode(&message);
    assert_eq!(encode(&decode::<M>(&encoded).expect("our own encoding decodes")), encoded);
    Some(message)
}

fn assert_printable(text: &str) {
    let is_unsafe = |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}');
    assert!(!text.contains(is_unsafe), "{text:?}");
}

/// Plays a match as `script` directs. One seat is under test. The other is honest too, but the
/// script may drop, alter and replay its messages, and forge more.
pub fn seat(script: &[u8]) {
    let mut script = Script(script);
    let seat = script.pick(&Seat::BOTH);
    let settings = script.settings();
    let (mut us, mut peer) = (Side::new(seat, &settings), Side::new(seat.peer(), &settings));
    let mut tampered = false;
    while !script.0.is_empty() {
        let step = script.byte() % 16;
        tampered |= step >= 11;
        match step {
            0..=3 => {
                settle(&mut us, &mut peer);
                let choice = [script.byte(), script.byte()];
                us.decide(choice);
                peer.decide(choice);
            }
            4 => us.hear(&mut peer),
            5 => peer.hear(&mut us),
            6 => us.supply(),
            7 => peer.supply(),
            8 => us.decide([script.byte(), script.byte()]),
            9 => peer.decide([script.byte(), script.byte()]),
            10 if script.pick(&[true, false]) => us.leave(),
            10 => peer.leave(),
            11 => drop(peer.unheard.pop_front()),
            12 => us.receive(script.bytes(), &peer),
            13 => us.receive(&encode(&script.forged_move()), &peer),
            14 if !peer.sent.is_empty() => {
                us.receive(&peer.sent[usize::from(script.byte()) % peer.sent.len()], &peer);
            }
            _ => {
                if let Some(bytes) = peer.unheard.front_mut() {
                    let place = usize::from(script.byte()) % bytes.len();
                    bytes[place] ^= script.byte();
                }
            }
        }
    }
    settle(&mut us, &mut peer);
    if !tampered {
        assert!(!us.failed && !peer.failed, "an honest player was accused");
        assert_eq!(us.game.score().hands, peer.game.score().hands);
        assert_eq!(us.game.score().net, peer.game.score().net);
    }
    us.forfeit(seat.peer());
}

/// Deals and delivers until someone has to decide.
fn settle(us: &mut Side, peer: &mut Side) {
    loop {
        for side in [&mut *us, &mut *peer] {
            if matches!(side.game.awaiting(), Awaiting::Deal) {
                side.supply();
            }
        }
        if us.unheard.is_empty() && peer.unheard.is_empty() {
            return;
        }
        us.hear(peer);
        peer.hear(us);
    }
}

fn deal(game: poker::Game) -> PerSeat<Vec<Vec<u8>>> {
    let plan = &Plan::new(Settings { game, ..Settings::default() });
    let play = |mut link, seat| async move {
        let rng = &mut ChaCha20Rng::seed_from_u64(seat as u64);
        let inputs = [(); 4].map(|()| shuffle_input(&plan.shuffle, seat, rng));
        let mut session = Session::setup(&mut link, seat, [0; 32], rng).await?;
        let deals = session.run(&mut link, &plan.program, &inputs, rng).await?;
        deals
            .iter()
            .map(|deal| Ok(deal.to_bytes()?.to_vec()))
            .collect::<Result<_, nodealer_mpc::Error>>()
    };
    let (first, second) = memory::pair();
    let (host, guest) = memory::run_both(play(first, Seat::Host), play(second, Seat::Guest));
    PerSeat { host: host.expect("both are honest"), guest: guest.expect("both are honest") }
}

/// One seat, with checks on all that it puts out.
struct Side {
    game: Game,
    view: View,
    /// These run out, which ends even a match whose blinds leave nothing to decide.
    deals: std::slice::Iter<'static, Vec<u8>>,
    chips: poker::Chips,
    sent: Vec<Vec<u8>>,
    unheard: VecDeque<Vec<u8>>,
    failed: bool,
    ended: bool,
}

impl Side {
    fn new(seat: Seat, settings: &Settings) -> Self {
        Self {
            game: Game::new(seat, settings.clone(), Score::new(settings.stack)),
            view: View::new(seat, settings.game),
            deals: DEALS[settings.game as usize][seat].iter(),
            chips: 2 * settings.stack,
            sent: Vec::new(),
            unheard: VecDeque::new(),
            failed: false,
            ended: false,
        }
    }

    fn supply(&mut self) {
        if !self.ended
            && matches!(self.game.awaiting(), Awaiting::Deal)
            && let Some(deal) = self.deals.next()
        {
            self.game
                .supply(Deal::from_bytes(deal).expect("it is a deal"))
                .expect("the deal suits the game");
            self.flush();
        }
    }

    fn leave(&mut self) {
        if !self.ended {
            self.game.leave();
            self.flush();
        }
    }

    /// Makes a legal decision, if one is due.
    fn decide(&mut self, [kind, amount]: [u8; 2]) {
        let Awaiting::OurDecision(poker::Turn { options, .. }) = self.game.awaiting() else {
            return;
        };
        let action = match (kind % 8, options.raise) {
            (1, _) if options.fold => Action::Fold,
            (1, _) if options.muck => Action::Muck,
            (2, Some(range)) => Action::Raise { to: range.max },
            (3 | 4, Some(range)) => {
                Action::Raise { to: range.max.min(range.min + u64::from(amount)) }
            }
            _ if options.call.is_some() => Action::Call,
            _ if options.draw => {
                let held = self.view.cards().iter().enumerate();
                let chosen = held.filter(|(place, _)| amount >> place & 1 == 1);
                Action::Draw { discard: chosen.map(|(_, &card)| card).collect() }
            }
            _ => options.passive(),
        };
        self.game.act(action).expect("what was offered is legal");
        self.flush();
    }

    fn hear(&mut self, other: &mut Side) {
        if let Some(bytes) = other.unheard.pop_front() {
            self.receive(&bytes, other);
        }
    }

    /// Unlike the match loop, this goes on after an error, to show that nothing comes of it.
    fn receive(&mut self, bytes: &[u8], other: &Side) {
        if self.ended {
            return;
        }
        let received = decode(bytes)
            .and_then(|theirs: Move| self.game.receive(theirs.clone()).map(|()| theirs));
        match received {
            Ok(opening @ Move::Hand(poker::Message::Open(_))) => {
                assert!(other.sent.contains(&encode(&opening)), "a forged opening was accepted");
            }
            Ok(_) => {}
            // A hand must stop by itself. For any other fault, the match loop stops it.
            Err(fault) => {
                self.failed = true;
                if !matches!(fault, Fault::Hand(_)) {
                    self.game.forfeit(other.view.seat());
                }
            }
        }
        self.flush();
    }

    fn forfeit(&mut self, loser: Seat) {
        self.game.forfeit(loser);
        self.check_outputs();
    }

    fn flush(&mut self) {
        self.check_outputs();
        let ending = self.game.ending();
        self.ended = ending.is_some();
        if let Some(Ending::Left(leaver)) = ending {
            self.forfeit(leaver);
        }
    }

    fn check_outputs(&mut self) {
        while let Some(output) = self.game.next_output() {
            let opens = matches!(
                output,
                Output::Send(Move::Hand(_))
                    | Output::Event(Event::Cards { .. } | Event::Board { .. } | Event::Show { .. })
            );
            assert!(!(self.failed && opens), "play went on after an error");
            match output {
                Output::Send(ours) => {
                    let bytes = encode(&ours);
                    self.sent.push(bytes.clone());
                    self.unheard.push_back(bytes);
                }
                Output::Event(event) => {
                    self.view.apply(&event);
                    let stacks = self.view.stacks();
                    assert_eq!(stacks.host + stacks.guest + self.view.pot(), self.chips);
                }
            }
        }
        let Score { stacks, net, .. } = self.game.score();
        assert_eq!((stacks.host + stacks.guest, net.host + net.guest), (self.chips, 0));
    }
}

/// The fuzzer's input, which reads as zeros once it has run out.
struct Script<'a>(&'a [u8]);

impl<'a> Script<'a> {
    fn byte(&mut self) -> u8 {
        self.0.split_off_first().copied().unwrap_or(0)
    }

    fn bytes(&mut self) -> &'a [u8] {
        let length = usize::from(self.byte()).min(self.0.len());
        self.0.split_off(..length).unwrap_or_default()
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[usize::from(self.byte()) % choices.len()]
    }

    /// A small number, or one near a limit.
    fn number(&mut self) -> u64 {
        let offset = self.byte().into();
        self.pick(&[offset, MAX_STACK - offset, MAX_STACK + offset, u64::MAX - offset])
    }

    fn settings(&mut self) -> Settings {
        let stack = self.number().clamp(1, MAX_STACK);
        let big_blind = self.number().clamp(2, MAX_STACK);
        let settings = Settings {
            game: self.pick(&GAMES),
            betting: self.pick(&[Betting::NoLimit, Betting::PotLimit, Betting::FixedLimit]),
            stack,
            blinds: [self.number().clamp(1, big_blind - 1), big_blind],
            ante: self.number().min(stack - 1),
            hands: NonZeroU64::new(self.byte().into()),
            reset_stacks: self.pick(&[false, true]),
            blinds_up: NonZeroU64::new(self.byte().into()),
            ..Settings::default()
        };
        settings.validate().expect("every value is in range");
        settings
    }

    fn forged_move(&mut self) -> Move {
        let decision = match self.byte() % 10 {
            0 => return Move::Ready { hand: self.number() },
            1 => return Move::Leave,
            2 => return Move::Goodbye,
            3 => poker::Move::Fold,
            4 => poker::Move::Check,
            5 => poker::Move::Call,
            6 => poker::Move::Raise { to: self.number() },
            7 => poker::Move::Draw { places: self.byte() },
            8 => poker::Move::Show,
            _ => poker::Move::Muck,
        };
        Move::Hand(poker::Message::Move(decision))
    }
}
