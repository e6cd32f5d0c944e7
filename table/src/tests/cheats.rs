//! An opponent who deals honestly, and then cheats at cards, from either seat.

use std::time::Duration;

use nodealer_link::Connection;
use nodealer_mpc::{Error, Link, Seat, Session};
use nodealer_poker::{self as poker, Card, Deck, DeckError, HandError, IllegalAction, Move::*};
use rand::SeedableRng;
use rand_chacha::ChaCha20Rng;
use tokio::time::{sleep, timeout};

use super::rogue::{ROGUE_KEY, Rogue, Verdict, against, agree, ready};
use crate::receipts::{Chain, Decision};
use crate::wire::{MAX_MESSAGE_BYTES, Message, Step, decode, encode};
use crate::{Ending, Event, Fault, shuffle_input};

const MOMENT: Duration = Duration::from_secs(1);

/// Plays the first hand message by message, against a seat that checks, calls and stands pat.
struct Sharp {
    rogue: Rogue,
    seat: Seat,
    deck: Deck,
    chain: Chain,
    /// All the steps that the honest seat has sent.
    heard: Vec<Step>,
}

/// The positions of a seat's first five cards, and then of its five replacements.
fn positions(seat: Seat) -> Vec<usize> {
    [0, 10]
        .into_iter()
        .flat_map(|first| (0..5).map(move |i| first + 5 * seat.index() + i))
        .collect()
}

fn deck(deal: nodealer_mpc::Deal) -> Deck {
    Deck::new(deal, Card::COUNT, 20).unwrap()
}

impl Sharp {
    async fn sit_down(connection: Connection) -> Self {
        let seat = connection.seat;
        let mut rogue = Rogue::sit_down(connection).await;
        let deck = deck(rogue.next_deal().await);
        rogue.send(ready(1, rogue.id)).await;
        let mut chain = Chain::default();
        chain.add(&rogue.header);
        let mut sharp = Self { rogue, seat, deck, chain, heard: Vec::new() };
        sharp.listen().await;
        sharp.open(&positions(seat.peer())[..5]).await;
        sharp
    }

    /// Sends a message, signed if it is a decision.
    async fn post(&mut self, message: poker::Message) {
        let step = match message {
            poker::Message::Open(opening) => Step::Open(opening),
            poker::Message::Move(chosen) => Step::Decision(
                chosen,
                self.chain.add(&Decision::new(1, self.seat, chosen)).sign(&ROGUE_KEY),
            ),
        };
        self.rogue.send(Message::Step(step)).await;
    }

    async fn send(&mut self, message: poker::Message) {
        self.post(message).await;
        self.listen().await;
    }

    async fn open(&mut self, positions: &[usize]) {
        self.send(poker::Message::Open(self.deck.reveal(positions).unwrap())).await;
    }

    async fn play(&mut self, chosen: poker::Move) {
        self.send(poker::Message::Move(chosen)).await;
    }

    async fn limp(&mut self) {
        self.play(if self.seat == Seat::Host { Call } else { Check }).await;
    }

    /// Replaces its first card, and plays on until its cards are due. Returns their positions.
    async fn reach_showdown(&mut self) -> Vec<usize> {
        self.limp().await;
        self.play(Draw { places: 1 }).await;
        self.play(Check).await;
        if self.seat == Seat::Host {
            self.play(Show).await;
        }
        positions(self.seat)[1..6].to_vec()
    }

    /// Takes in all that the honest seat has to say.
    async fn listen(&mut self) {
        while let Ok(Ok(bytes)) = timeout(MOMENT, self.rogue.lane.receive(MAX_MESSAGE_BYTES)).await
        {
            let step = match decode(&bytes).unwrap() {
                Message::Step(step) => step,
                Message::Ready(_) => continue,
                other => panic!("{other:?}"),
            };
            if let Step::Decision(chosen, _) = step {
                self.chain.add(&Decision::new(1, self.seat.peer(), chosen));
            }
            self.heard.push(step);
        }
    }
}

async fn play(seat: Seat, script: impl AsyncFnOnce(&mut Sharp)) -> Verdict {
    let sharp = async |connection| {
        let mut sharp = Sharp::sit_down(connection).await;
        script(&mut sharp).await;
        sharp
    };
    against(seat, sharp).await
}

/// The honest seat's error from each of the cheater's seats. The cheater must have lost the hand.
async fn caught(script: impl AsyncFn(&mut Sharp)) -> Vec<HandError> {
    let mut errors = Vec::new();
    for seat in Seat::BOTH {
        let Verdict { summary, events, .. } = play(seat, &script).await;
        assert!(summary.hands == 1 && summary.net[seat] < 0, "{summary:?}");
        let shown = |event: &Event| matches!(event, Event::Hand(poker::Event::Show { seat: who, .. }) if *who == seat);
        assert!(!events.iter().any(shown));
        let Ending::Cheating(Fault::Hand(error)) = summary.ending else { panic!("{summary:?}") };
        errors.push(error);
    }
    errors
}

macro_rules! assert_caught {
    ($script:expr, $error:pat) => {
        let errors = caught($script).await;
        assert!(errors.iter().all(|error| matches!(error, $error)), "{errors:?}");
    };
}

#[tokio::test(start_paused = true)]
async fn the_cards_held_are_accepted_at_showdown() {
    for seat in Seat::BOTH {
        let verdict = play(seat, async |sharp| {
            let held = sharp.reach_showdown().await;
            sharp.open(&held).await;
        });
        let events = verdict.await.events;
        let shows =
            events.iter().filter(|event| matches!(event, Event::Hand(poker::Event::Show { .. })));
        assert_eq!(shows.count(), 2);
    }
}

#[tokio::test(start_paused = true)]
async fn a_discarded_undrawn_or_opposing_card_cannot_be_shown() {
    let substitutes: [fn(Seat) -> usize; 3] =
        [|seat| positions(seat)[0], |seat| positions(seat)[6], |seat| positions(seat.peer())[0]];
    for substitute in substitutes {
        let show = async |sharp: &mut Sharp| {
            let mut held = sharp.reach_showdown().await;
            held[4] = substitute(sharp.seat);
            sharp.open(&held).await;
        };
        assert_caught!(show, HandError::Deck(DeckError::Opening(Error::BadOpening)));
    }
}

#[tokio::test(start_paused = true)]
async fn a_card_cannot_be_shown_with_a_false_value() {
    let show = async |sharp: &mut Sharp| {
        let held = sharp.reach_showdown().await;
        let mut bytes = encode(&sharp.deck.reveal(&held).unwrap());
        // The shares follow their length.
        bytes[1] ^= 0b100;
        sharp.send(poker::Message::Open(decode(&bytes).unwrap())).await;
    };
    assert_caught!(show, HandError::Deck(DeckError::Opening(Error::BadOpening)));
}

#[tokio::test(start_paused = true)]
async fn an_opening_from_another_hand_is_refused() {
    let show = async |sharp: &mut Sharp| {
        let held = sharp.reach_showdown().await;
        sharp.deck = deck(sharp.rogue.next_deal().await);
        sharp.open(&held).await;
    };
    assert_caught!(show, HandError::Deck(DeckError::Opening(Error::BadOpening)));
}

#[tokio::test(start_paused = true)]
async fn six_replacements_are_refused() {
    let draw = async |sharp: &mut Sharp| {
        sharp.limp().await;
        sharp.play(Draw { places: 0b11_1111 }).await;
    };
    assert_caught!(draw, HandError::Illegal(IllegalAction::BeyondHand(5)));
}

/// No message asks for a card. The nearest that a cheater has are an early draw and an early opening.
#[tokio::test(start_paused = true)]
async fn no_replacement_comes_before_the_discards() {
    let draw = async |sharp: &mut Sharp| sharp.play(Draw { places: 1 }).await;
    assert_caught!(draw, HandError::Illegal(IllegalAction::NotOffered { verb: "draw", .. }));
    let open = async |sharp: &mut Sharp| {
        sharp.limp().await;
        sharp.open(&positions(sharp.seat)[5..6]).await;
    };
    assert_caught!(open, HandError::UnexpectedOpening);
}

#[tokio::test(start_paused = true)]
async fn a_bet_beyond_the_stack_or_an_overflow_is_refused() {
    for to in [201, 1 << 63, u64::MAX, 0] {
        let raise = async |sharp: &mut Sharp| sharp.play(Raise { to }).await;
        assert_caught!(raise, HandError::Illegal(IllegalAction::RaiseOutOfRange { .. }));
    }
}

#[tokio::test(start_paused = true)]
async fn a_move_out_of_turn_is_refused() {
    let twice = async |sharp: &mut Sharp| {
        sharp.post(poker::Message::Move(Raise { to: 4 })).await;
        sharp.play(Raise { to: 8 }).await;
    };
    assert_caught!(twice, HandError::OutOfTurn);
}

#[tokio::test(start_paused = true)]
async fn all_that_a_seat_receives_opens_only_its_own_cards() {
    for seat in Seat::BOTH {
        let mut due = vec![5..7, 0..5];
        let verdict = play(seat, async |sharp| {
            sharp.limp().await;
            sharp.play(Draw { places: 0b101 }).await;
            sharp.rogue.send(Message::Step(Step::Leave)).await;
            sharp.listen().await;
            for theirs in std::mem::take(&mut sharp.heard) {
                if let Step::Open(opening) = theirs {
                    // It is refused if it holds even one share more than these positions have.
                    let cards =
                        sharp.deck.read(&positions(seat)[due.pop().unwrap()], &opening).unwrap();
                    assert!(cards.iter().all(|&card| Card::from_number(card).is_some()));
                }
            }
        });
        assert!(matches!(verdict.await.summary.ending, Ending::Left(leaver) if leaver == seat));
        assert!(due.is_empty());
    }
}

#[tokio::test(start_paused = true)]
async fn after_a_failed_check_nothing_is_opened_and_the_line_is_dead() {
    for seat in Seat::BOTH {
        let mut after = None;
        play(seat, async |sharp| {
            sharp.limp().await;
            // The second of these would earn five replacements.
            let lie = poker::Message::Open(sharp.deck.reveal(&[0]).unwrap());
            for message in [lie, poker::Message::Move(Draw { places: 0b1_1111 })] {
                sharp.post(message).await;
            }
            after = Some(sharp.rogue.lane.receive(MAX_MESSAGE_BYTES).await);
        })
        .await;
        assert_eq!(after, Some(Err(nodealer_mpc::LinkError::Closed)));
    }
}

#[tokio::test(start_paused = true)]
async fn a_failed_check_in_a_background_deal_ends_the_match_at_once() {
    for seat in Seat::BOTH {
        let verdict = against(seat, async |mut connection| {
            let crate::table::Match { plan, header, .. } = agree(&mut connection).await;
            let signature = Chain::default().add(&header).sign(&ROGUE_KEY);
            connection.play.send(encode(&Message::Step(Step::Receipt(signature)))).await.unwrap();
            let (lane, rng) = (&mut connection.deal, &mut ChaCha20Rng::seed_from_u64(1));
            lane.set_backlog_limit(usize::MAX);
            let mut session = Session::setup(lane, seat, connection.id, rng).await.unwrap();
            let input = shuffle_input(&plan.shuffle, seat, rng);
            session.run(lane, &plan.program, &[input], rng).await.unwrap();
            connection.play.send(encode(&ready(1, connection.id))).await.unwrap();
            sleep(MOMENT).await;
            connection.deal.send(vec![0; 100]).await.unwrap();
            connection
        })
        .await;
        let ending = verdict.summary.ending;
        assert!(matches!(ending, Ending::Cheating(Fault::Deal(Error::Malformed(_)))), "{ending:?}");
        assert!(verdict.took < 5 * MOMENT && verdict.summary.net[seat] < 0);
    }
}

#[tokio::test(start_paused = true)]
async fn only_a_winner_by_a_fold_may_reveal() {
    for seat in Seat::BOTH {
        let verdict = play(seat, async |sharp| {
            sharp.play(Raise { to: 4 }).await;
            sharp.play(Draw { places: 0 }).await;
            sharp.play(Check).await;
            if seat == Seat::Host {
                sharp.play(Muck).await;
            } else {
                sharp.open(&positions(seat)[..5]).await;
            }
            let opening = sharp.deck.reveal(&positions(seat)[..5]).unwrap();
            sharp.rogue.send(Message::Reveal { hand: 1, opening }).await;
        });
        let ending = verdict.await.summary.ending;
        assert!(
            matches!(ending, Ending::Cheating(Fault::Hand(HandError::UnexpectedOpening))),
            "{ending:?}"
        );
    }
}

#[tokio::test(start_paused = true)]
async fn a_hand_in_play_cannot_be_adjourned() {
    for seat in Seat::BOTH {
        let summary =
            play(seat, async |sharp| sharp.rogue.send(Message::Adjourn).await).await.summary;
        assert!(
            matches!(summary.ending, Ending::Cheating(Fault::OutOfOrder)) && summary.net[seat] < 0
        );
    }
}
