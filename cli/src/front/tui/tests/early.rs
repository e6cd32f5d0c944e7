//! Moves that are chosen before our turn.

use insta::assert_snapshot;

use super::*;

/// We are the big blind of three, and the button has raised to 6.
fn facing_a_raise(stack: Chips) -> Rig {
    let you = SeatId::new(2);
    let mut rig = Rig::ring_hand_of(you, terms(1, Game::Holdem, &[200, 200, stack]), 3);
    rig.play(&[Move::Raise { to: 6 }]);
    rig.next_turn();
    rig.wait(1000);
    rig
}

/// The small blind moves, and our turn comes.
fn sent_after(rig: &mut Rig, small_blind: Move) -> Vec<Command> {
    assert_eq!(rig.sent(), []);
    rig.play(&[small_blind]);
    rig.next_turn();
    rig.sent()
}

#[test]
fn a_choice_is_shown_and_played_on_our_turn() {
    for (key, action) in [("f", Action::Fold), ("c", Action::Call)] {
        let mut rig = facing_a_raise(200);
        rig.press(key);
        if key == "c" {
            assert_snapshot!("call_chosen", rig.text());
        }
        assert_eq!(sent_after(&mut rig, Move::Call), act(action));
        rig.lacks("Your turn");
    }
}

#[test]
fn check_or_fold_checks_when_it_is_free() {
    let mut rig = Rig::on_terms(HOST, |_| ());
    rig.play(&[Move::Call, Move::Check]);
    rig.next_turn();
    rig.wait(1000);
    rig.click("Check/fold");
    assert_eq!(sent_after(&mut rig, Move::Check), act(Action::Check));
}

#[test]
fn a_raise_cancels_either_choice() {
    for key in ["f", "c"] {
        let mut rig = facing_a_raise(200);
        rig.press(key);
        assert_eq!(sent_after(&mut rig, Move::Raise { to: 20 }), []);
        rig.shows("The bet has changed");
    }
}

#[test]
fn a_choice_does_not_outlast_its_street_or_hand() {
    let mut rig = facing_a_raise(200);
    rig.press("f");
    rig.play(&[Move::Call, Move::Call]);
    assert_eq!(sent_after(&mut rig, Move::Check), []);
    let mut rig = facing_a_raise(200);
    rig.press("f");
    rig.hand = facing_a_raise(200).hand;
    rig.see(HandEvent::Start(terms(2, Game::Holdem, &[200; 3])));
    assert!(rig.table().hand.early.chosen.is_none());
}

#[test]
fn a_call_for_our_last_chip_cannot_be_chosen() {
    for stack in [5, 6] {
        let mut rig = facing_a_raise(stack);
        rig.lacks("[c]");
        rig.press("c");
        assert_eq!(sent_after(&mut rig, Move::Call), []);
    }
}

#[test]
fn a_choice_can_be_taken_back_at_once() {
    for key in [KeyCode::Char('f'), KeyCode::Esc] {
        let mut rig = facing_a_raise(200);
        rig.press("f");
        rig.app.input(input::Event::Key(key.into()), rig.now);
        assert!(rig.table().hand.early.chosen.is_none());
    }
}

#[test]
fn a_key_that_was_meant_for_the_last_bet_chooses_nothing() {
    let mut rig = Rig::ring_hand_of(SeatId::new(2), terms(1, Game::Holdem, &[200; 3]), 3);
    rig.play(&[Move::Raise { to: 90 }]);
    rig.next_turn();
    rig.press("c");
    assert_eq!(sent_after(&mut rig, Move::Call), []);
}

#[test]
fn text_chooses_nothing() {
    for text in typing::CHAT.split('|').chain(["f u", "c ya"]) {
        let mut rig = facing_a_raise(200);
        rig.type_at(150, text);
        assert!(rig.table().hand.early.chosen.is_none(), "{text}");
    }
}

#[test]
fn nothing_is_offered_once_we_have_spoken_or_during_a_draw() {
    let mut rig = Rig::on_terms(HOST, |_| ());
    rig.play(&[Move::Raise { to: 6 }]);
    rig.next_turn();
    rig.lacks("Check/fold");
    let mut rig = Rig::ring_hand(Game::Draw, 3, &[200; 3]);
    rig.play(&[Move::Call, Move::Call, Move::Check, Move::Draw { places: 0 }]);
    rig.next_turn();
    rig.lacks("Check/fold");
}
