//! A snapshot of each screen.

use insta::assert_snapshot;
use ratatui::style::Color;

use super::*;
use crate::front::tui::update::DealCost;

#[test]
fn menu_and_forms() {
    let mut rig = Rig::menu();
    assert_snapshot!("menu", rig.text());
    rig.press("p");
    assert_snapshot!("practice_form", rig.text());
    rig.key(KeyCode::Esc);
    rig.press("j");
    assert_snapshot!("join_form", rig.text());
}

#[test]
fn waiting_for_a_guest() {
    let mut rig = Rig::menu();
    rig.press("h\n");
    assert_snapshot!("connecting", rig.text());
    let invite = "acorn-otter-lamp-river-toast@192.168.1.20:7452".to_owned();
    rig.app.notice(Notice::Listening { invite }, rig.now);
    rig.app.notice(Notice::Note("Someone tried a wrong code.".to_owned()), rig.now);
    assert_snapshot!("hosting", rig.text());
}

#[test]
fn stakes_with_a_wide_name() {
    let mut rig = Rig::seated(Game::Holdem, &"切り札".repeat(10));
    rig.hear(Update::Break { seat: HOST, until: rig.now + CLOCK });
    assert_snapshot!("stakes", rig.text());
}

#[test]
fn stakes_against_a_known_key() {
    let mut rig = Rig::seated(Game::Draw, "Ada");
    let remark = "You have played Ada's key (0123abcd) 2 times before.";
    rig.app.notice(Notice::Note(remark.to_owned()), rig.now);
    assert_snapshot!("known_key", rig.text());
}

#[test]
fn betting() {
    let mut rig = Rig::facing_a_bet();
    rig.hear(Update::Chat { seat: guest(), text: "Is that ace any good to you?".to_owned() });
    assert_snapshot!("holdem", rig.text());
    assert_snapshot!("holdem_large", rig.render(110, 32));
    rig.press("p");
    assert_snapshot!("sizing", rig.text());
    rig.press("a");
    assert_snapshot!("confirm_all_in", rig.text());
    rig.press("nthello");
    assert_snapshot!("chat", rig.text());
    rig.press("\nq");
    assert_snapshot!("confirm_leave", rig.text());
}

#[test]
fn omaha_plays_exactly_two_of_four_cards() {
    // Any five cards would make our flush, and Ada's full house.
    let mut rig = Rig::dealt(Game::Omaha, "Ah Kc 4d 3s  Js Jd Jc 2c  2h 7h 9h Qh 9c");
    rig.play(&[Move::Call, Move::Check]);
    rig.play(&[Move::Check; 4]);
    rig.play(&[Move::Check]);
    rig.turn(Options { check: true, ..Options::default() });
    assert_snapshot!("omaha", rig.text());
    rig.check_down();
    assert_snapshot!("omaha_result", rig.text());
    rig.press("?");
    for rule in ["A hand is exactly two", "In Omaha, exactly 2"] {
        rig.key(KeyCode::Right);
        rig.shows(rule);
    }
}

#[test]
fn discarding() {
    let mut rig = Rig::drawing();
    rig.press("25");
    assert_snapshot!("discards", rig.text());
    rig.capabilities.unicode = false;
    assert_snapshot!("ascii", rig.text());
}

#[test]
fn result_and_summary() {
    let mut rig = Rig::shown_down();
    assert_snapshot!("result", rig.text());
    rig.end(None);
    assert_snapshot!("summary", rig.text());
    rig.end(Some("The connection was lost."));
    assert_snapshot!("summary_of_trouble", rig.text());
}

#[test]
fn panels() {
    let mut rig = Rig::facing_a_bet();
    rig.press("?");
    for name in ["help_keys", "help_rules", "help_ranks"] {
        assert_snapshot!(name, rig.text());
        rig.key(KeyCode::Right);
    }
    rig.key(KeyCode::Esc);
    rig.table().cost =
        Some(DealCost { and_gates: 900, bytes: 123_456, time: Duration::from_micros(4200) });
    rig.press("i");
    let key = heads_up_start().keys[guest()].to_string();
    assert_snapshot!("fairness", rig.text().replace(&key[..8], "0123abcd"));
}

#[test]
fn every_size_draws() {
    let mut rig = Rig::drawing();
    assert_snapshot!("too_small", rig.render(30, 5));
    for width in [0, 1, 79, 80, 81, 133, 300] {
        for height in [0, 1, 23, 24, 29, 30, 31, 90] {
            let fits = width >= 80 && height >= 24;
            let screen = rig.render(width, height);
            let text: String = screen.buffer().content.iter().map(|cell| cell.symbol()).collect();
            assert_eq!(text.contains("pair of sevens"), fits);
        }
    }
}

#[test]
fn suits_have_four_colours_unless_there_are_none() {
    let mut rig = Rig::facing_a_bet();
    let screen = rig.render(80, 24);
    let colour =
        |suit| screen.buffer().content.iter().find(|cell| cell.symbol() == suit).unwrap().fg;
    let colours: std::collections::HashSet<_> = ["♣", "♦", "♥", "♠"].map(colour).into();
    assert_eq!(colours.len(), 4);
    rig.capabilities.colour = false;
    let plain = rig.render(80, 24);
    assert!(plain.buffer().content.iter().all(|cell| [cell.fg, cell.bg] == [Color::Reset; 2]));
}

#[test]
fn the_environment_chooses_the_look() {
    let capabilities = |ascii, vars: &[(&str, &str)]| {
        let var = |name: &str| vars.iter().find(|var| var.0 == name).map(|var| var.1.to_owned());
        let capabilities = Capabilities::from_environment(ascii, var);
        (capabilities.colour, capabilities.unicode)
    };
    let utf8 = ("LANG", "en_GB.UTF-8");
    assert_eq!(capabilities(false, &[utf8, ("NO_COLOR", "")]), (true, true));
    assert_eq!(capabilities(false, &[utf8, ("NO_COLOR", "1")]), (false, true));
    assert_eq!(capabilities(true, &[utf8]), (true, false));
    assert_eq!(capabilities(false, &[utf8, ("LC_ALL", "C")]), (true, false));
    assert_eq!(capabilities(false, &[utf8, ("TERM", "linux")]), (true, false));
}
