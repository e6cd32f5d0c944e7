//! An opponent who lies about the terms, or sends what the match has no place for.

use nodealer_mpc::{Link, Seat};

use super::rogue::{Rogue, against, ready};
use crate::agreement::{Greeting, Plan, Terms};
use crate::game::{Game, Move};
use crate::score::Score;
use crate::wire::{Message, Step, encode};
use crate::{Ending, Fault, Settings, SettingsError};

async fn fault_of_terms(seat: Seat, alter: fn(&mut Terms)) -> Fault {
    let verdict = against(seat, async |mut connection| {
        let mut terms = Plan::new(Settings::default()).terms;
        alter(&mut terms);
        let greeting = Greeting { name: "rogue".parse().unwrap(), terms };
        connection.play.send(encode(&greeting)).await.unwrap();
        connection
    });
    let verdict = verdict.await;
    assert!(verdict.events.is_empty());
    let Ending::Cheating(fault) = verdict.summary.ending else { panic!("{:?}", verdict.summary) };
    fault
}

#[tokio::test(start_paused = true)]
async fn both_must_run_the_same_circuit_with_the_same_parameters() {
    let lies: [fn(&mut Terms); 3] = [
        |terms| terms.circuit[0] ^= 1,
        |terms| terms.digit_bits += 1,
        |terms| terms.batches[1] = u64::MAX,
    ];
    for seat in Seat::BOTH {
        for lie in lies {
            assert!(matches!(fault_of_terms(seat, lie).await, Fault::Terms));
        }
    }
    assert!(matches!(
        fault_of_terms(Seat::Guest, |terms| terms.settings.stack = 7).await,
        Fault::Terms
    ));
}

#[tokio::test(start_paused = true)]
async fn a_guest_refuses_a_biased_shuffle() {
    let fault =
        fault_of_terms(Seat::Host, |terms| terms.settings.shuffle = "naive".parse().ok()).await;
    assert!(matches!(fault, Fault::Settings(SettingsError::BiasedShuffle(_))));
}

#[tokio::test(start_paused = true)]
async fn a_guest_refuses_amounts_that_could_overflow() {
    let fault = fault_of_terms(Seat::Host, |terms| terms.settings.stack = u64::MAX).await;
    assert!(matches!(fault, Fault::Settings(SettingsError::Stack)));
    let fault = fault_of_terms(Seat::Host, |terms| terms.settings.blinds = [0, 0]).await;
    assert!(matches!(fault, Fault::Settings(SettingsError::Blinds)));
}

#[tokio::test(start_paused = true)]
async fn a_move_out_of_order_ends_the_match() {
    let scripts: [fn([u8; 32]) -> Vec<Message>; 4] = [
        |id| vec![ready(2, id)],
        |id| vec![ready(1, id), ready(1, id)],
        |_| vec![Message::Step(Step::Goodbye)],
        |_| vec![Message::Step(Step::Done)],
    ];
    for script in scripts {
        let verdict = against(Seat::Guest, async |connection| {
            let mut rogue = Rogue::sit_down(connection).await;
            for bad in script(rogue.id) {
                rogue.send(bad).await;
            }
            rogue
        });
        assert!(matches!(verdict.await.summary.ending, Ending::Cheating(Fault::OutOfOrder)));
    }
}

#[tokio::test(start_paused = true)]
async fn a_malformed_message_forfeits_the_hand() {
    let trailing = [encode(&Message::Step(Step::Leave)), vec![0]].concat();
    let endless_chat = [&[1, 253][..], &[0x7f; 8]].concat();
    let long_chat = encode(&Message::Chat("a".repeat(281)));
    for bytes in [vec![], vec![200], trailing, endless_chat, long_chat] {
        let verdict = against(Seat::Guest, async |connection| {
            let mut rogue = Rogue::sit_down(connection).await;
            rogue.play_to_turn().await;
            rogue.lane.send(bytes).await.unwrap();
            rogue
        });
        let summary = verdict.await.summary;
        assert!(matches!(summary.ending, Ending::Cheating(Fault::Malformed)), "{summary:?}");
        assert_eq!(summary.net.host, 2);
    }
}

#[test]
fn a_peer_who_has_left_cannot_start_a_hand_or_leave_again() {
    for last in [Move::Ready { hand: 1 }, Move::Leave, Move::Goodbye] {
        let mut game = Game::new(Seat::Host, Settings::default(), Score::new(200));
        game.leave();
        game.receive(Move::Leave).unwrap();
        assert!(matches!(game.receive(last), Err(Fault::OutOfOrder)));
    }
}
