//! Keys that come at the speed of typing, and the line editor.

use super::*;

impl Rig {
    /// Types with `gap` milliseconds after each key, and then lets any held key act.
    pub(super) fn type_at(&mut self, gap: u64, keys: &str) {
        for c in keys.chars() {
            let key = if c == '\n' { KeyCode::Enter } else { KeyCode::Char(c) };
            self.app.input(input::Event::Key(key.into()), self.now);
            self.wait(gap);
        }
        self.wait(300);
    }

    fn control(&mut self, letter: char) {
        let key = input::KeyEvent::new(KeyCode::Char(letter), KeyModifiers::CONTROL);
        self.app.input(input::Event::Key(key), self.now);
    }
}

pub(super) const CHAT: &str = "nh|gg|nice hand|ty|call me|fine|wow|brb|hmm|haha|ay|pay|h8|fold?|ff|ok|if|\
    i fold|quick|qy|just a sec|sorry|damn|lol 20|7.5|1,000|a f|Fine|ｆｉｎｅ|ну и ну|nh\nf|2 pair";

#[test]
fn text_typed_or_pasted_never_plays() {
    let fixed_limit = || {
        let mut rig = Rig::on_the_flop();
        rig.turn(facing(8, 16, 16));
        rig
    };
    let won_by_a_fold = || {
        let mut rig = Rig::shown_down();
        rig.hear(Update::Event(TableEvent::MayReveal));
        rig
    };
    let tables: [fn() -> Rig; 4] = [Rig::facing_a_bet, Rig::drawing, fixed_limit, won_by_a_fold];
    for (place, table) in tables.into_iter().enumerate() {
        for text in CHAT.split('|') {
            for (gap, end) in [(0, ""), (0, "\n"), (90, "\n"), (280, "\n")] {
                let mut rig = table().networked();
                rig.type_at(gap, &format!("{text}{end}"));
                let mut sent = rig.sent();
                sent.retain(|command| !matches!(command, Command::Chat(_)));
                assert_eq!(sent, [], "{text:?} at {gap} ms, at table {place}");
                assert!(rig.app.bell, "{text:?}");
            }
        }
    }
}

#[test]
fn no_line_of_a_paste_folds() {
    for text in ["f\n", "thanks\nf", "thanks\n20\n"] {
        let mut rig = Rig::facing_a_bet();
        rig.type_at(0, text);
        assert!(rig.sent().iter().all(|command| matches!(command, Command::Chat(_))), "{text:?}");
    }
}

#[test]
fn quick_moves_still_play() {
    let raise = |to| Action::Raise { to };
    for (keys, action) in [
        ("f", Action::Fold),
        ("C\n", Action::Call),
        ("ｃ", Action::Call),
        ("r20\n", raise(20)),
        ("ｒ２０\n", raise(20)),
        ("rp\n", raise(36)),
        ("h\n", raise(22)),
    ] {
        let mut rig = Rig::facing_a_bet();
        rig.type_at(60, keys);
        assert_eq!(rig.sent(), act(action), "{keys:?}");
    }
    let mut rig = Rig::drawing();
    rig.type_at(60, "5d");
    assert_eq!(rig.sent(), act(Action::Draw { discard: cards("2s") }));
}

#[test]
fn a_hint_says_why_and_play_goes_on_after_a_pause() {
    for (keys, hint) in [("nh\n", "To chat"), ("с", "keyboard layout")] {
        let mut rig = Rig::facing_a_bet();
        rig.type_at(100, keys);
        rig.shows(hint);
        rig.wait(700);
        rig.type_at(0, "c");
        assert_eq!(rig.sent(), act(Action::Call));
    }
    let mut rig = Rig::menu();
    rig.type_at(0, "з");
    rig.shows("keyboard layout");
}

#[test]
fn a_point_is_refused_however_slowly_it_is_typed() {
    for keys in ["r7.5\n", "r20.50\n", "r20,5\n", ".50\n"] {
        let mut rig = Rig::facing_a_bet();
        rig.type_at(2000, keys);
        assert_eq!(rig.sent(), [], "{keys:?}");
        rig.shows("Chips are whole");
    }
    let mut rig = Rig::facing_a_bet();
    rig.press("r205.");
    (0..2).for_each(|_| rig.control('h'));
    rig.press("\n");
    assert_eq!(rig.sent(), act(Action::Raise { to: 20 }));
}

#[test]
fn chat_and_forms_are_edited_at_the_cursor() {
    let mut rig = Rig::facing_a_bet();
    rig.press("tjunk");
    rig.control('u');
    rig.press("切り札 bad ab!");
    rig.control('h');
    (0..3).for_each(|_| rig.key(KeyCode::Left));
    rig.control('w');
    rig.press("X");
    rig.key(KeyCode::Home);
    rig.key(KeyCode::Delete);
    rig.press("\n");
    assert_eq!(rig.sent(), [Command::Chat("り札 X ab".to_owned())]);

    let mut rig = Rig::menu();
    rig.press("p");
    (0..2).for_each(|_| rig.key(KeyCode::Down));
    rig.key(KeyCode::Home);
    rig.press("１");
    assert_eq!(rig.app.form.fields().nth(2).unwrap().value.text(), "１200");
    rig.press("\n");
    assert!(rig.launched().is_some());
}

#[test]
fn a_long_line_scrolls_to_its_cursor() {
    let mut rig = Rig::facing_a_bet();
    rig.press(&format!("tfirst{}last", "札".repeat(60)));
    assert!(rig.text().contains("last_") && !rig.text().contains("first"));
    rig.key(KeyCode::Home);
    assert!(rig.text().contains("Say: first") && !rig.text().contains("last"));
}
