//! History and Stats, on files in a folder.

use std::fs;
use std::path::Path;

use insta::assert_snapshot;
use tempfile::TempDir;

use super::*;

const HEADS_UP: &str = "variant = 'NT'\nantes = [0, 0]\nblinds_or_straddles = [1, 2]\nmin_bet = 2\n\
    starting_stacks = [200, 200]\nplayers = [\"A\\u001bda\", 'Bo']\n_seat = 'p2'\n\
    actions = ['d dh p1 ????', 'd dh p2 AsTd', 'p2 cbr 6', 'p1 cc', 'd db Ah7c2d', 'p1 cc', \
    'p2 cbr 8', 'p1 f']\n";
const SIDE_POT: &str = "variant = 'NT'\nantes = [0, 0, 0]\nblinds_or_straddles = [1, 2, 0]\n\
    min_bet = 2\nstarting_stacks = [20, 50, 90]\nplayers = ['Ada', 'Bo', 'Cy']\n_seat = 'p3'\n\
    seats = [5, 1, 3]\nseat_count = 6\n_practice = true\n_chip_value = 0.5\n\
    actions = ['d dh p1 ????', 'd dh p2 ????', 'd dh p3 KdKc', 'p3 cbr 90', 'p1 cc', 'p2 cc', \
    'p3 sm KdKc', 'p1 sm AsAh', 'p2 sm QsQh', 'd db 2c7d9h', 'd db Js', 'd db 3s']\n";

/// The menu, over a folder of matches that are given oldest first.
struct Reader(Rig, TempDir);

impl Reader {
    fn new(matches: &[&[&str]]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        for (hands, year) in matches.iter().zip(1971..) {
            let numbered = hands.iter().zip(1..).map(|(hand, at)| format!("[{at}]\n{hand}"));
            let name = format!("{year}-06-15T120000.000Z-1.phhs");
            fs::write(folder.path().join(name), numbered.collect::<String>()).unwrap();
        }
        Self(Rig::menu(), folder)
    }

    fn key(&mut self, key: KeyCode) -> String {
        self.0.key(key);
        if matches!(self.0.app.take_effects()[..], [Effect::ReadHistories]) {
            self.0.app.read_histories(self.1.path());
        }
        self.0.text()
    }

    fn press(&mut self, keys: &str) -> String {
        let code = |c| if c == '\n' { KeyCode::Enter } else { KeyCode::Char(c) };
        keys.chars().map(|c| self.key(code(c))).collect::<Vec<_>>().pop().unwrap()
    }
}

/// The day and the time depend on the machine's zone.
fn undated(mut screen: String) -> String {
    while let Some(at) = screen.find("-06-1") {
        screen.replace_range(at..at + 12, "-MM-DD hh:mm");
    }
    screen
}

#[test]
fn matches_are_listed_newest_first_and_lead_to_their_hands() {
    let mut reader = Reader::new(&[&[HEADS_UP, "variant = 'NT'\n", HEADS_UP], &[SIDE_POT]]);
    assert_snapshot!("matches", undated(reader.press("i")));
    reader.key(KeyCode::Down);
    assert_snapshot!("hands", undated(reader.press("\n")));
    reader.press("\n");
    assert!(reader.key(KeyCode::Down).contains("missing"), "{}", reader.0.text());
    assert!(reader.key(KeyCode::Down).contains("step 1 of"));
    assert!(reader.press("q").contains("3 of 3"));
    assert!(reader.press("q").contains("2 of 2"));
    assert!(reader.press("q").contains("▸ [i] History"));
}

#[test]
fn a_hand_steps_both_ways_and_stops_at_its_ends() {
    let mut reader = Reader::new(&[&[HEADS_UP]]);
    let first = reader.press("i\n\n");
    assert_eq!(reader.key(KeyCode::Left), first);
    let flop = reader.press("     ");
    assert_snapshot!("heads_up", undated(flop.clone()));
    let last = reader.key(KeyCode::End);
    assert!(last.contains("step 8 of 8") && last.contains("Winner +6"), "{last}");
    assert_eq!([reader.key(KeyCode::Right), reader.key(KeyCode::Down)], [last.clone(), last]);
    reader.key(KeyCode::Left);
    assert_eq!([reader.key(KeyCode::Left), reader.key(KeyCode::Home)], [flop, first]);
}

#[test]
fn a_ring_hand_keeps_its_seats_and_pots() {
    let mut reader = Reader::new(&[&[SIDE_POT]]);
    reader.press("i\n\n");
    assert_snapshot!("ring", undated(reader.key(KeyCode::End)));
}

#[test]
fn another_programs_hand_is_shown_or_refused() {
    let deals = (1..=10).map(|player| format!("d dh p{player} ????"));
    let folds = [3, 4, 5, 6, 7, 8, 9, 10, 1].map(|player| format!("p{player} f"));
    let ten = format!(
        "variant = 'NT'\nantes = [0]\nblinds_or_straddles = [1, 2]\nmin_bet = 2\n\
         starting_stacks = {:?}\nplayers = {:?}\nactions = {:?}\n",
        [100; 10],
        ["", &"long".repeat(20)].repeat(5),
        deals.chain(folds).collect::<Vec<_>>()
    );
    let mut reader = Reader::new(&[&[&ten, &HEADS_UP.replace("cbr 8", "cbr 8.5")]]);
    reader.press("i\n\n");
    assert!(reader.key(KeyCode::End).contains("Wins 2"), "{}", reader.0.text());
    assert!(reader.key(KeyCode::Down).contains("cannot show this hand"));
}

#[test]
fn earlier_releases_hands_play_to_their_end() {
    for seat in ["1/host", "1/guest", "table-1/s2"] {
        let home = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/samples").join(seat);
        let text = fs::read_to_string(home.join("histories/sample.phhs")).unwrap();
        let mut reader = Reader::new(&[&[text.split_once('\n').unwrap().1]]);
        assert!(!reader.press("i\n\n").contains(" Win"));
        assert!(reader.key(KeyCode::End).contains(" Win"), "{}", reader.0.text());
    }
}

#[test]
fn every_match_of_a_long_list_is_read_when_it_comes_into_view() {
    let mut reader = Reader::new(&[&[HEADS_UP][..]; 50]);
    assert!(!reader.press("i").contains("1971-"));
    assert!(reader.key(KeyCode::End).contains("▸ 1971-"));
}

#[test]
fn stats_take_filters_and_scroll() {
    let mut reader = Reader::new(&[&[HEADS_UP], &[SIDE_POT]]);
    let top = reader.press("s");
    assert!(top.contains("2 hands of Texas hold'em") && top.contains("more"), "{top}");
    let end = reader.key(KeyCode::End);
    assert!(end.contains("Exact odds") && !end.contains("more"), "{end}");
    assert_ne!(reader.key(KeyCode::Up), end);
    assert!(reader.press("p").contains("1 hand of Texas hold'em"));
    assert!(reader.press("d").contains("Not counted: 2 hands"));
}

#[test]
fn an_empty_folder_says_so() {
    let mut reader = Reader::new(&[]);
    for keys in ["i\n", "qs"] {
        assert!(reader.press(keys).contains("no hands yet"));
    }
}
