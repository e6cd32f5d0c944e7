//! What keys do, and above all what they must not.

use super::*;

#[test]
fn keys_before_the_turn_never_act() {
    let mut rig = Rig::on_the_flop();
    rig.press("fc20\nay");
    rig.open_turn(facing(8, 16, 194));
    // A key that is held down keeps repeating.
    for _ in 0..50 {
        rig.press("f");
        rig.wait(30);
    }
    rig.wait(1000);
    rig.app.input(input::Event::Paste("f".to_owned()), rig.now);
    assert_eq!(rig.sent(), []);
    rig.press("cf");
    assert_eq!(rig.sent(), act(Action::Call));
}

#[test]
fn only_legal_actions_have_keys() {
    let mut rig = Rig::facing_a_bet();
    rig.press("ks\n");
    assert_eq!(rig.sent(), []);
    let mut rig = Rig::on_the_flop();
    rig.turn(Options { check: true, ..Options::default() });
    rig.press("fr5\nay");
    assert_eq!(rig.sent(), []);
}

#[test]
fn raises_are_sized_by_preset_typing_or_arrows() {
    for (keys, to) in
        [("r\n", 16), ("pm\n", 16), ("h\n", 22), ("p\n", 36), ("r45\n", 45), ("p20\n", 20)]
    {
        let mut rig = Rig::facing_a_bet();
        rig.press(keys);
        assert_eq!(rig.sent(), act(Action::Raise { to }), "{keys:?}");
    }
    let mut rig = Rig::facing_a_bet();
    for key in [KeyCode::Down, KeyCode::Up, KeyCode::Up, KeyCode::Left, KeyCode::Enter] {
        rig.key(key);
    }
    assert_eq!(rig.sent(), act(Action::Raise { to: 19 }));
}

#[test]
fn an_amount_out_of_range_is_corrected_and_not_sent() {
    let mut rig = Rig::facing_a_bet();
    rig.press(&format!("{}\n", "9".repeat(30)));
    rig.shows("Raise to 194 (all in)");
    rig.press("3\n");
    assert_eq!(rig.sent(), []);
    rig.press("\n");
    assert_eq!(rig.sent(), act(Action::Raise { to: 16 }));
}

#[test]
fn every_way_to_go_all_in_asks_once() {
    let raise = Action::Raise { to: 194 };
    for (options, keys, action) in [
        (facing(8, 16, 194), "a", &raise),
        (facing(8, 16, 194), "194\n", &raise),
        (facing(8, 194, 194), "r", &raise),
        (Options { raise: None, ..facing(194, 0, 0) }, "c", &Action::Call),
    ] {
        let mut rig = Rig::on_the_flop();
        rig.turn(options);
        rig.press(&format!("{keys}ny{keys}{keys}"));
        assert_eq!(rig.sent(), [], "{keys:?}");
        rig.press("y");
        assert_eq!(rig.sent(), act(action.clone()));
    }
}

#[test]
fn discards_follow_the_order_on_screen() {
    let mut rig = Rig::drawing();
    rig.press("15106");
    rig.click("10♦ │");
    rig.click("Draw 2 cards");
    assert_eq!(rig.sent(), act(Action::Draw { discard: cards("2s Td") }));
}

#[test]
fn chat_and_panels_swallow_action_keys() {
    let mut rig = Rig::facing_a_bet();
    rig.press("?fiftq of c\n");
    assert_eq!(rig.sent(), [Command::Chat("q of c".to_owned())]);
}

#[test]
fn leaving_asks_only_during_a_hand() {
    let mut rig = Rig::facing_a_bet();
    rig.press("qqqn");
    assert_eq!(rig.sent(), [Command::Break, Command::Next, Command::Break, Command::Next]);
    rig.press("qy");
    assert_eq!(rig.sent(), [Command::Break, Command::Quit]);
    let mut rig = Rig::shown_down();
    rig.press("q");
    assert_eq!(rig.sent(), [Command::Quit]);
}

#[test]
fn between_hands() {
    let mut rig = Rig::shown_down();
    rig.hear(Update::Event(TableEvent::MayReveal));
    rig.press("sszz\n\n");
    assert_eq!(rig.sent(), [Command::Reveal, Command::Break, Command::Next, Command::Next]);
    rig.end(None);
    rig.press("rrq");
    assert!(matches!(rig.app.take_effects()[..], [Effect::PostMatch(_), Effect::Close]));
    assert!(matches!(rig.app.screen, Screen::Menu));
}

#[test]
fn an_all_in_board_comes_a_street_at_a_time() {
    let mut rig = Rig::dealt(Game::Holdem, HOLDEM_DECK);
    for event in rig.events_of(&[Move::Raise { to: 200 }, Move::Call]) {
        match event {
            HandEvent::Board { .. } | HandEvent::End(_) => rig.hear(Update::Hand(event)),
            _ => rig.see(event),
        }
    }
    for shown in [0, 3, 4, 5] {
        rig.wait(1000);
        let board = rig.table().view.hand().unwrap().board().len();
        assert_eq!((board, rig.table().in_hand()), (shown, true));
        rig.wait(300);
    }
    assert!(!rig.table().in_hand());
}

#[test]
fn nothing_wakes_the_screen_but_a_clock() {
    let rig = Rig::on_the_flop();
    assert_eq!(rig.app.next_change(rig.now), None);
    let mut rig = Rig::facing_a_bet();
    rig.wait(1);
    assert_eq!(rig.app.next_change(rig.now), Some(rig.now + Duration::from_secs(1)));
}

#[test]
fn the_bell_rings_once_a_turn_unless_it_is_off() {
    let mut rig = Rig::facing_a_bet();
    rig.open_turn(facing(8, 16, 194));
    assert!(matches!(rig.app.take_effects()[..], [Effect::Bell]));
    let mut rig = Rig::on_the_flop();
    rig.press("o");
    rig.open_turn(facing(8, 16, 194));
    assert!(rig.app.take_effects().is_empty());
}

#[test]
fn the_log_scrolls_to_its_first_line_and_no_further() {
    let mut rig = Rig::shown_down();
    rig.lacks("You play");
    (0..50).for_each(|_| rig.key(KeyCode::PageUp));
    rig.shows("You play");
    rig.key(KeyCode::PageDown);
    rig.lacks("You play");
}

#[test]
fn a_form_launches_nothing_until_it_is_valid() {
    let mut rig = Rig::menu();
    rig.press("h");
    (0..2).for_each(|_| rig.key(KeyCode::Down));
    rig.press("0\n");
    rig.shows("The stack must be");
    assert!(rig.app.take_effects().is_empty());
    rig.key(KeyCode::Backspace);
    rig.press("50\n");
    assert!(matches!(rig.app.take_effects()[..], [Effect::Launch(_)]));
}

#[test]
fn join_asks_until_it_has_an_invite() {
    let mut rig = Rig::command(&["join"]);
    rig.press("nonsense\n");
    assert!(rig.app.form.error.is_some() && rig.app.take_effects().is_empty());
    let pasted = " \"Acorn-Otter-Lamp-River-Toast@127.0.0.1:7452\"\n";
    rig.app.input(input::Event::Paste(pasted.to_owned()), rig.now);
    rig.press("\n");
    assert!(matches!(rig.app.take_effects()[..], [Effect::Launch(_)]));
}
