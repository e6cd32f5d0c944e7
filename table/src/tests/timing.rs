//! An opponent who stays connected and wastes time.

use std::time::Duration;

use nodealer_mpc::Seat;
use tokio::time::sleep;

use super::rogue::{Rogue, TIMEOUT, Verdict, against};
use crate::intermission::MAX_PAUSE;
use crate::wire::Message;
use crate::{Ending, Event, Fault};

const CLOCK: Duration = Duration::from_secs(120);

#[track_caller]
fn assert_overdue(verdict: &Verdict, allowed: Duration) {
    assert!(matches!(verdict.summary.ending, Ending::Overdue), "{:?}", verdict.summary);
    // Closing the line may take a second.
    assert!(
        (allowed..allowed + Duration::from_secs(2)).contains(&verdict.took),
        "{:?}",
        verdict.took
    );
}

#[tokio::test(start_paused = true)]
async fn keepalives_do_not_stand_in_for_a_greeting() {
    for seat in Seat::BOTH {
        assert_overdue(&against(seat, async |connection| connection).await, TIMEOUT);
    }
}

#[tokio::test(start_paused = true)]
async fn keepalives_do_not_stand_in_for_being_ready() {
    assert_overdue(&against(Seat::Guest, Rogue::sit_down).await, MAX_PAUSE + TIMEOUT);
}

#[tokio::test(start_paused = true)]
async fn chat_does_not_stop_the_clock_and_a_flood_is_dropped() {
    for seat in Seat::BOTH {
        let verdict = against(seat, async |connection| {
            let mut rogue = Rogue::sit_down(connection).await;
            rogue.play_to_turn().await;
            loop {
                rogue.send(Message::Chat("one moment".to_owned())).await;
                sleep(Duration::from_millis(100)).await;
            }
        })
        .await;
        assert_overdue(&verdict, CLOCK + TIMEOUT);
        assert!(verdict.summary.net[seat] < 0);
        let lines =
            verdict.events.iter().filter(|event| matches!(event, Event::Chat { .. })).count();
        assert!((180..=190).contains(&lines), "{lines}");
    }
}

#[tokio::test(start_paused = true)]
async fn a_break_is_limited_and_cannot_stop_a_hand() {
    let take_breaks = async |mid_hand: bool, breaks: usize| {
        against(Seat::Guest, async |connection| {
            let mut rogue = Rogue::sit_down(connection).await;
            if mid_hand {
                rogue.play_to_turn().await;
            }
            for _ in 0..breaks {
                rogue.send(Message::Break).await;
            }
            rogue
        })
        .await
    };
    assert_overdue(&take_breaks(false, 1).await, Duration::from_mins(30) + TIMEOUT);
    for verdict in [take_breaks(false, 2).await, take_breaks(true, 1).await] {
        assert!(matches!(verdict.summary.ending, Ending::Cheating(Fault::OutOfOrder)));
    }
}
