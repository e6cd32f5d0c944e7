//! The time bank, timeouts and blind levels.

use super::*;
use crate::front::scripted_hands::seat;

#[test]
fn our_bank_runs_once_the_clock_has_run_out() {
    let mut rig = Rig::on_the_flop();
    let (decision, until) = (rig.hand.as_ref().unwrap().decision().unwrap(), rig.now + CLOCK);
    let bank = Duration::from_secs(30);
    rig.hear(Update::Turn { id: TURN_ID, decision, until: Some(until), bank });
    rig.shows("2:00 +30");
    rig.wait(125_001);
    rig.shows("bank 0:25");
    assert_eq!(rig.app.next_change(rig.now), Some(rig.now + Duration::from_secs(1)));
}

#[test]
fn another_is_in_the_bank_only_if_there_is_one() {
    for (time_bank, shown) in [(30, "198  bank"), (0, "198  0:00")] {
        let mut rig = Rig::on_terms(HOST, |terms| terms.time_bank = time_bank);
        rig.play(&[Move::Call]);
        rig.next_turn();
        rig.wait(121_000);
        rig.shows(shown);
    }
}

#[test]
fn a_timeout_is_told_as_one() {
    let mut rig = Rig::ring_hand(Game::Holdem, 4, &[200; 4]);
    rig.event(TableEvent::timed_out(seat(4)));
    rig.play(&[Move::Fold]);
    rig.shows("Dolores runs out of time.");
    rig.shows("Timed out");
}

#[test]
fn timeouts_sit_us_out_until_we_say_so() {
    let mut rig = Rig::ring_hand(Game::Holdem, 3, &[200; 3]);
    rig.event(TableEvent::Idle);
    rig.hear(Update::Pause);
    rig.press("\n");
    assert_eq!(rig.sent(), []);
    rig.shows("You timed out twice");
    rig.click("[z] Sit in");
    assert_eq!(rig.sent(), [Command::SitIn]);

    for key in ["z", "\n"] {
        let mut rig = Rig::shown_down();
        rig.event(TableEvent::Idle);
        rig.hear(Update::Break { seat: HOST, until: rig.now + CLOCK });
        rig.shows("You timed out twice");
        rig.press(key);
        assert_eq!(rig.sent(), [Command::Next]);
    }
}

#[test]
fn the_next_blinds_are_in_the_header() {
    let mut rig = Rig::on_terms(HOST, |terms| terms.level_seconds = 600.try_into().ok());
    rig.shows("doubling every 10 min");
    rig.play(&[]);
    rig.event(TableEvent::level([2, 4], Duration::from_secs(600)));
    rig.wait(28_000);
    rig.shows("blinds 1/2 · 2/4 in 9:32");
    rig.wait(600_000);
    rig.shows("2/4 soon");
    for (hands, is_shown) in [(21, true), (20, false)] {
        let mut rig = Rig::on_terms(HOST, |terms| {
            (terms.blinds_up, terms.hands) = (20.try_into().ok(), hands.try_into().ok());
        });
        rig.play(&[]);
        assert_eq!(rig.text().contains("2/4 at hand 21"), is_shown);
    }
}
