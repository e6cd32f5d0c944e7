//! The question before leaving, and the hands that it must not cost.

use super::*;

impl Rig {
    fn begin_next_hand(&mut self) {
        self.hear(Update::Hand(HandEvent::Start(terms(2, Game::Holdem, &[214, 186]))));
    }

    fn begin_our_break(&mut self) {
        self.hear(Update::Break { seat: HOST, until: self.now + CLOCK });
    }
}

#[test]
fn the_question_holds_the_next_hand_until_it_is_dismissed() {
    let mut rig = Rig::shown_down().networked();
    for event_is_late in [false, true, false] {
        rig.press("q");
        assert_eq!(rig.sent(), [Command::Break]);
        if !event_is_late {
            rig.begin_our_break();
        }
        rig.press("n");
        assert_eq!(rig.sent(), [Command::Next]);
        if event_is_late {
            rig.begin_our_break();
        }
        rig.lacks("on a break");
    }
    rig.press("z");
    rig.begin_our_break();
    rig.shows("on a break");
}

#[test]
fn the_question_cancels_no_break_or_adjournment() {
    for (key, asked) in [("z", Command::Break), ("j", Command::Adjourn)] {
        let mut rig = Rig::shown_down().networked();
        rig.press(key);
        rig.press("qnq");
        rig.begin_our_break();
        rig.press("nqn");
        assert_eq!(rig.sent(), [asked]);
    }
}

#[test]
fn a_hand_that_starts_anyway_needs_a_new_answer() {
    // The hand is still held back by the pacing, or has been shown.
    for millis in [0, 3000] {
        let mut rig = Rig::shown_down().networked();
        rig.press("q");
        rig.sent();
        rig.begin_next_hand();
        rig.click("Fold and leave");
        rig.wait(millis);
        rig.shows("A new hand has been dealt");
        rig.press("yy");
        rig.wait(5000);
        rig.press("y");
        assert_eq!(rig.sent(), []);
        rig.press("l");
        assert_eq!(rig.sent(), [Command::Quit]);
    }
}

#[test]
fn the_question_tells_of_a_hand_that_is_not_yet_shown() {
    let mut rig = Rig::shown_down();
    rig.begin_next_hand();
    rig.press("q");
    rig.shows("A new hand has been dealt");
    rig.press("y");
    assert_eq!(rig.sent(), [Command::Break, Command::Quit]);
}

#[test]
fn a_yes_to_adjourning_does_not_leave_once_the_line_is_back() {
    let mut rig = Rig::facing_a_bet().networked();
    rig.press("q");
    rig.drop_line();
    rig.hear(Update::Event(TableEvent::Reconnected));
    rig.sent();
    rig.press("y");
    assert_eq!(rig.sent(), []);
}
