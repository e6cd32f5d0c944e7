//! The text that other programs read and write: names, JSON and hand histories.

use nodealer_poker::{Action, Betting, BotKind, Card, Game, HistoryWriter, PerSeat, Seat, Suit};
use serde_json::{from_str, to_string};

use crate::table::{Table, discard};

fn history(table: &Table, seat: Seat, betting: Betting, guest: &str) -> String {
    let names = PerSeat { host: "Ann".to_owned(), guest: guest.to_owned() };
    let mut writer = HistoryWriter::new(seat, table.views[seat].game(), betting, names);
    table.events[seat].iter().filter_map(|event| writer.observe(event)).collect()
}

fn drawn_hand() -> Table {
    use Action::{Call, Check, Raise, Show};
    let script = [Raise { to: 6 }, Call, discard("3c"), discard("2s 4d"), Check, Check, Show];
    let mut table = Table::scripted(Game::Draw, &script);
    table.deliver_all();
    table
}

#[test]
fn cards_and_names_parse_as_they_print() {
    for card in (0..Card::COUNT).filter_map(Card::from_number) {
        assert_eq!(card.to_string().parse(), Ok(card));
    }
    let ten: Card = "10D".parse().unwrap();
    assert_eq!((ten.number(), ten.rank(), ten.suit()), (33, 8, Suit::Diamonds));
    assert_eq!(Card::from_number(52), None);
    assert!(["", "A", "Ax", "1s", "AsK", "é"].iter().all(|text| text.parse::<Card>().is_err()));
    for &betting in Betting::ALL {
        assert_eq!(betting.name().parse(), Ok(betting));
        assert_eq!(to_string(&betting).unwrap(), format!("\"{betting}\""));
    }
    for &game in Game::ALL {
        assert_eq!(to_string(&game).unwrap(), format!("\"{game}\""));
    }
    let error = "wild".parse::<BotKind>().unwrap_err();
    assert!(error.to_string().starts_with("\"wild\" is not one of: call, random"));
}

#[test]
fn answers_are_read_from_json() {
    let read = |line| from_str::<Action>(line).ok();
    assert_eq!(read(r#"{"action":"fold","id":7}"#), Some(Action::Fold));
    assert_eq!(read(r#"{"action":"raise","to":6}"#), Some(Action::Raise { to: 6 }));
    assert_eq!(read(r#"{"action":"draw","discard":["2s","Td"]}"#), Some(discard("2s Td")));
    assert_eq!(read(r#"{"action":"raise","to":-6}"#), None);
    assert_eq!(read(r#"{"action":"draw","discard":["2x"]}"#), None);
}

#[test]
fn turns_and_events_are_written_as_json() {
    let mut table = Table::scripted(Game::Draw, &[]);
    table.deliver_all();
    assert_eq!(
        to_string(&table.hands.host.turn().unwrap().options).unwrap(),
        r#"{"fold":true,"call":1,"raise":{"min":4,"max":100}}"#
    );
    let events = drawn_hand().events.host;
    let lines = [0, 1, 2, 4, 5, 9, 11].map(|index| to_string(&events[index]).unwrap());
    let expected = [
        r#"{"event":"hand","number":1,"button":"host","blinds":[1,2],"ante":0,"stacks":{"host":100,"guest":100}}"#,
        r#"{"event":"cards","cards":["Qs","4d","Qh","9c","2s"]}"#,
        r#"{"event":"action","seat":"host","action":"raise","to":6,"pot":8,"bets":{"host":6,"guest":2},"stacks":{"host":94,"guest":98}}"#,
        r#"{"event":"action","seat":"guest","action":"draw","count":1,"pot":12,"bets":{"host":0,"guest":0},"stacks":{"host":94,"guest":94}}"#,
        r#"{"event":"action","seat":"host","action":"draw","count":2,"discard":["4d","2s"],"pot":12,"bets":{"host":0,"guest":0},"stacks":{"host":94,"guest":94}}"#,
        r#"{"event":"show","seat":"guest","cards":["8h","8d","Jc","6s","As"]}"#,
        r#"{"event":"result","number":1,"stacks":{"host":106,"guest":94},"pot":12,"winner":"host","left":null}"#,
    ];
    assert_eq!(lines, expected);
}

#[test]
fn a_history_holds_only_what_its_seat_saw() {
    let expected = "\
variant = 'N5CD'
antes = [0, 0]
blinds_or_straddles = [1, 2]
min_bet = 2
starting_stacks = [100, 100]
players = [\"Bo\", \"Ann\"]
hand = 1
actions = ['d dh p1 ??????????', 'd dh p2 Qs4dQh9c2s', 'p2 cbr 6', 'p1 cc', 'p1 sd ??', \
'p2 sd 4d2s', 'd dh p1 ??', 'd dh p2 Qd5h', 'p1 cc', 'p2 cc', 'p1 sm 8h8dJc6sAs', \
'p2 sm QsQh9cQd5h']
finishing_stacks = [94, 106]
_seat = 'p2'
_nodealer_format = 1
";
    assert_eq!(history(&drawn_hand(), Seat::Host, Betting::NoLimit, "Bo"), expected);
}

#[test]
fn a_forfeit_is_written_as_far_as_it_went_and_names_are_escaped() {
    let script = [Action::Call, Action::Check, Action::Check, Action::Check];
    let mut table = Table::scripted(Game::Holdem, &script);
    table.deliver_all();
    table.hands.guest.forfeit(Seat::Host);
    table.drain();
    let expected = r#"variant = 'FT'
antes = [0, 0]
blinds_or_straddles = [1, 2]
small_bet = 2
big_bet = 4
starting_stacks = [100, 100]
players = ["\"]\u000Ax = 'é\\\u001B", "Ann"]
hand = 1
actions = ['d dh p1 Qh9c', 'd dh p2 ????', 'p2 cc', 'p1 cc', 'd db 2s8h8d', 'p1 cc', 'p2 cc', 'd db 3c']
finishing_stacks = [102, 98]
_forfeit = 'p2'
_seat = 'p1'
_nodealer_format = 1
"#;
    assert_eq!(history(&table, Seat::Guest, Betting::FixedLimit, "\"]\nx = 'é\\\x1b"), expected);
}
