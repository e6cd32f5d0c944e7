//! Getting a guest through: port mapping, relays and long invites. Nothing here is launched.

use insta::assert_snapshot;
use nodealer_table::Path;

use super::*;

const LONG_INVITE: &str = "acorn-otter-lamp-river-toast@192.168.100.200:7452,\
    [2001:db8:1234:5678:9abc:def0:1234:5678]:7452,203.0.113.200:54321";

fn listening(rig: &mut Rig) {
    rig.app.take_effects();
    rig.app.notice(Notice::Listening { invite: LONG_INVITE.to_owned() }, rig.now);
}

#[test]
fn a_key_hosts_again_with_a_mapped_port_but_only_once() {
    let mut rig = Rig::command(&["host", "--no-bell"]);
    listening(&mut rig);
    rig.press("m");
    let command = rig.relaunched().unwrap();
    assert!(
        matches!(command, PlayCommand::Host(_))
            && command.mapping_port().is_none()
            && !command.bell()
    );
    listening(&mut rig);
    rig.press("m");
    assert!(rig.app.take_effects().is_empty() && !rig.text().contains("Map a port"));
}

#[test]
fn the_form_maps_a_port_or_uses_a_relay_only_if_asked() {
    for (ups, keys, plain) in [(0, "", true), (2, " ", false), (1, "127.0.0.1:7453", false)] {
        let mut rig = Rig::menu();
        rig.press("h");
        assert_snapshot!("host_form", rig.text());
        (0..ups).for_each(|_| rig.key(KeyCode::Up));
        rig.press(&format!("{keys}\n"));
        assert_eq!(rig.launched().unwrap().mapping_port().is_some(), plain, "{keys:?}");
    }
}

#[test]
fn a_long_invite_can_be_copied_or_selected_whole() {
    let mut rig = Rig::command(&["host"]);
    listening(&mut rig);
    rig.press("c");
    assert!(matches!(&rig.app.take_effects()[..], [Effect::Copy(text)] if text == LONG_INVITE));
    assert_snapshot!("long_invite", rig.text());

    let screen = rig.text().replace('"', "");
    let rows: Vec<_> = screen.lines().skip_while(|row| !row.contains("acorn")).take(2).collect();
    let mut guest = Rig::command(&["join"]);
    guest.app.input(input::Event::Paste(rows.join("\r")), guest.now);
    assert_eq!(guest.app.form.fields().next().unwrap().value.text(), LONG_INVITE);
}

#[test]
fn the_words_take_first_place_when_they_come() {
    // As long as any can be.
    let words = ["elephant"; 8].join("-");
    let mut rig = Rig::command(&["host"]);
    listening(&mut rig);
    rig.app.notice(Notice::Words(Ok(words.clone())), rig.now);
    assert_snapshot!("words", rig.text());
    for (key, copied) in [("c", words.as_str()), ("a", LONG_INVITE)] {
        rig.press(key);
        assert!(matches!(&rig.app.take_effects()[..], [Effect::Copy(text)] if text == copied));
    }
}

#[test]
fn the_lobby_says_why_there_are_no_words() {
    let mut rig = Rig::command(&["host"]);
    listening(&mut rig);
    rig.app.notice(Notice::Words(Err("No relay answered.".to_owned())), rig.now);
    let screen = rig.text();
    assert!(screen.contains("No relay answered.") && screen.contains("acorn-otter"));
    assert!(!screen.contains("Asking a relay"));
}

#[test]
fn the_form_offers_words_as_the_command_line_does() {
    for (spaces, map_port, offered) in
        [("", "", true), ("", " ", false), (" ", " ", true), ("  ", "", false)]
    {
        let mut rig = Rig::menu();
        rig.press("h");
        (0..3).for_each(|_| rig.key(KeyCode::Up));
        rig.press(spaces);
        rig.key(KeyCode::Down);
        rig.press(&format!("{map_port}\n"));
        assert_eq!(rig.launched().unwrap().offers_words(), offered, "{spaces:?} {map_port:?}");
    }
}

#[test]
fn the_table_shows_the_line_until_it_drops() {
    let mut rig = Rig::facing_a_bet();
    for (relayed, time, shown) in [(true, 84, "relayed · 84 ms"), (false, 0, "direct · <1 ms")] {
        rig.hear(Update::Event(TableEvent::Path(Path::new(relayed, Duration::from_millis(time)))));
        rig.shows(shown);
    }
    rig.drop_line();
    rig.lacks("direct");
}
