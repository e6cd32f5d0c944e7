//! Ring tables: the lobby, three to nine seats, votes and the summary.

use insta::assert_snapshot;
use nodealer_poker::{HandTerms, SeatSet};
use nodealer_table::{Cheat, Lineup};

use super::*;
use crate::commands::play::opponents::{Acquaintance, Introduction};
use crate::commands::play::saved::{Route, SaveSummary};
use crate::front::narrate::Standing;
use crate::front::scripted_hands::{lineup, ring_start, seat};

const DECK: &str = "As Td Kc Kd 7h 7s 2c 9d Qh Jh 3s 3d 8c 4h 5s 6s Tc 9c Ah 7c 2d Ts 9h \
                    Ac Ad Ks Kh Qs Qd Qc Js Jd Jc Th 9s 8s 8h 8d 7d 6h 6d 6c 5h 5d 5c 4s 4d 4c 3h 3c 2s 2h";
const INVITE: &str = "acorn-otter-lamp-river-toast@192.168.1.20:7452";

impl Rig {
    pub(super) fn at_ring(
        command: &str,
        you: Option<SeatId>,
        game: Game,
        seats: usize,
        lineup: Lineup,
    ) -> Self {
        let (mut rig, mut start) = (Self::command(&[command]), ring_start(you, seats));
        start.settings.game = game;
        rig.event(TableEvent::Start(start));
        rig.event(TableEvent::Lineup(Box::new(lineup)));
        rig.app.take_effects();
        rig
    }

    /// We host in `s1`, and have the button. Seats beyond `stacks` sit out.
    pub(super) fn ring_hand(game: Game, seats: usize, stacks: &[Chips]) -> Self {
        Self::ring_hand_of(Some(HOST), terms(1, game, stacks), seats)
    }

    pub(super) fn ring_hand_of(you: Option<SeatId>, terms: HandTerms, seats: usize) -> Self {
        let mut lineup = lineup(seats);
        lineup.sitting_out = SeatSet::first(seats) - terms.seats();
        let mut rig = Self::at_ring("host", you, terms.stakes().game, seats, lineup);
        rig.hand = Some(ScriptedHand::new(terms, you, DECK));
        rig.play(&[]);
        rig
    }

    /// Two are all in for less than the rest, three have folded, and Bo has bet on the flop.
    fn nine_on_the_flop(game: Game) -> Self {
        let mut rig = Self::ring_hand(game, 9, &[200, 1250, 200, 30, 200, 55, 200, 200]);
        let (fold, call) = (Move::Fold, Move::Call);
        rig.play(&[
            Move::Raise { to: 30 },
            fold,
            call,
            fold,
            Move::Raise { to: 60 },
            call,
            call,
            fold,
            call,
        ]);
        rig.play(&[Move::Raise { to: 40 }]);
        rig
    }

    pub(super) fn event(&mut self, event: TableEvent) {
        self.app.notice(Notice::Event(event), self.now);
        self.wait(0);
    }

    pub(super) fn change(&mut self, change: impl FnOnce(&mut Lineup)) {
        let mut lineup = self.table().view.lineup().unwrap().clone();
        change(&mut lineup);
        self.event(TableEvent::Lineup(Box::new(lineup)));
    }

    /// Opens the turn of whoever is to decide.
    pub(super) fn next_turn(&mut self) {
        let decision = self.hand.as_ref().and_then(ScriptedHand::decision).unwrap();
        match Some(decision.seat) == self.table().view.you() {
            true => self.turn(decision.options),
            false => {
                self.hear(Update::OtherTurn { seat: decision.seat, until: Some(self.now + CLOCK) })
            }
        }
    }

    fn lobby() -> Self {
        let mut four = lineup(4);
        (four.is_gathering, four.watchers) = (true, 1);
        let mut rig = Self::at_ring("host", Some(HOST), Game::Holdem, 9, four.clone());
        rig.app.notice(Notice::Listening { invite: INVITE.to_owned() }, rig.now);
        let known = Acquaintance::Known { times: 3, last_as: None };
        for (at, acquaintance) in (2..).zip([known, Acquaintance::Namesake, Acquaintance::New]) {
            let (key, name) = (four.keys[seat(at)], String::new());
            rig.app
                .notice(Notice::Met(Box::new(Introduction { key, name, acquaintance })), rig.now);
        }
        rig
    }

    fn waiting_for_dolores() -> Self {
        let mut rig = Self::ring_hand(Game::Holdem, 6, &[200; 6]);
        rig.next_turn();
        rig.change(|lineup| lineup.disconnected = seat(4).into());
        rig.event(TableEvent::absent(seat(4), true));
        rig.sent();
        rig
    }

    fn end_ring(&mut self, saved_as: Option<&str>) {
        let standing = |place: usize| Standing {
            place: Some(place),
            who: ["Bo", "You", "Cy"][place - 1].to_owned(),
            key: None,
            stack: if place == 1 { 600 } else { 0 },
            net: if place == 1 { 400 } else { -200 },
        };
        self.hear(Update::Ended(Ended {
            headline: "The match is over after 41 hands. You lost 200 chips. You came 2nd."
                .to_owned(),
            standings: (1..=3).map(standing).collect(),
            history: Some("histories/table.phhs".into()),
            saved_as: saved_as.map(str::to_owned),
            ..Ended::default()
        }));
        self.wait(3000);
    }
}

#[test]
fn three_seats() {
    let mut rig = Rig::ring_hand(Game::Holdem, 3, &[200; 3]);
    rig.next_turn();
    assert_snapshot!("three", rig.text());
}

#[test]
fn six_seats_with_one_who_does_not_answer() {
    let mut rig = Rig::waiting_for_dolores();
    rig.event(TableEvent::voted(seat(2), seat(4), 1, 4));
    assert_snapshot!("six", rig.text());
}

#[test]
fn nine_seats_with_side_pots() {
    let mut rig = Rig::nine_on_the_flop(Game::Holdem);
    rig.play(&[Move::Call]);
    rig.hear(Update::Chat { seat: seat(6), text: "Good luck, everyone".to_owned() });
    rig.next_turn();
    assert_snapshot!("nine", rig.text());
    assert_snapshot!("nine_large", rig.render(132, 38));
    assert_snapshot!("nine_tall", rig.render(100, 30));
}

#[test]
fn an_omaha_showdown_in_ascii() {
    let mut rig = Rig::nine_on_the_flop(Game::Omaha);
    rig.play(&[Move::Call; 2]);
    rig.check_down();
    rig.capabilities.unicode = false;
    assert_snapshot!("nine_omaha_ascii", rig.text());
    assert!(!rig.text().replace("? help", "").contains('?'));
}

#[test]
fn five_draw() {
    let mut rig = Rig::ring_hand(Game::Draw, 5, &[200; 5]);
    rig.play(&[Move::Call, Move::Fold, Move::Call, Move::Call, Move::Check]);
    rig.play(&[0b111, 0, 0b1].map(|places| Move::Draw { places }));
    rig.next_turn();
    rig.press("25");
    assert_snapshot!("five_draw", rig.text());
}

#[test]
fn every_seat_shows_at_every_size() {
    for seats in 3..=9 {
        let mut rig = Rig::ring_hand(
            Game::Omaha,
            seats,
            &[200, 1_234_567, 200, 200, 200, 200, 200, 200, 200][..seats],
        );
        for (width, height) in [80, 91, 92, 109, 110, 127, 300]
            .into_iter()
            .flat_map(|width| [24, 26, 28, 33, 90].map(|height| (width, height)))
        {
            let text = rig.render(width, height).to_string();
            let names = lineup(seats).names;
            for (seat, name) in names.iter().skip(1) {
                assert!(text.contains(&format!("{} {name} ", seat.index() + 1)), "{text}");
            }
            assert_eq!(text.matches("░░ ░░ ░░ ░░").count(), seats - 1, "{text}");
            assert!(text.contains("1.2M") && text.contains("Pot 3"), "{text}");
        }
    }
}

#[test]
fn the_host_starts_the_table_and_is_asked_before_turning_anyone_away() {
    let mut rig = Rig::lobby();
    assert_snapshot!("lobby", rig.text());
    assert!(!rig.app.wants_mouse());
    rig.press("c");
    assert!(matches!(&rig.app.take_effects()[..], [Effect::Copy(text)] if text == INVITE));
    rig.press("1y7y3n");
    assert_eq!(rig.sent(), []);
    rig.press("3ys");
    assert_eq!(rig.sent(), [Command::TurnAway(seat(3)), Command::Start]);
}

#[test]
fn a_yes_does_not_fall_on_whoever_has_taken_the_seat_since() {
    let mut rig = Rig::lobby();
    rig.press("3");
    rig.change(|now| now.keys[seat(3)] = lineup(5).keys[seat(5)]);
    rig.press("y");
    assert_eq!(rig.sent(), []);
}

#[test]
fn a_guest_can_neither_start_nor_turn_away() {
    let mut gathering = lineup(3);
    gathering.is_gathering = true;
    let mut rig = Rig::at_ring("host", Some(seat(2)), Game::Holdem, 6, gathering);
    rig.press("s3y");
    assert_eq!(rig.sent(), []);
    rig.shows("Waiting for the host to start.");
}

#[test]
fn a_vote_and_setting_aside_each_take_a_yes() {
    let mut rig = Rig::waiting_for_dolores();
    rig.press("v\nxxyvv");
    assert_eq!(rig.sent(), []);
    rig.press("vyxy");
    assert_eq!(rig.sent(), [Command::Vote(seat(4)), Command::SetAside]);
    rig.event(TableEvent::voted(HOST, seat(4), 1, 4));
    rig.lacks("[v]");
}

#[test]
fn text_casts_no_vote() {
    let mut rig = Rig::waiting_for_dolores();
    for key in "navy xylophone vy".chars().skip(2) {
        rig.app.input(input::Event::Key(KeyCode::Char(key).into()), rig.now);
        rig.wait(100);
    }
    rig.wait(2000);
    rig.press("y");
    assert_eq!(rig.sent(), []);
}

#[test]
fn a_seat_that_answers_withdraws_the_question() {
    let mut rig = Rig::waiting_for_dolores();
    rig.press("v");
    rig.event(TableEvent::back(seat(4)));
    rig.press("yvy");
    assert_eq!(rig.sent(), []);
}

#[test]
fn sitting_out_and_in() {
    let mut rig = Rig::ring_hand(Game::Holdem, 3, &[200; 3]);
    rig.press("zzz");
    assert_eq!(rig.sent(), [Command::SitOut, Command::SitIn, Command::SitOut]);
    rig.hear(Update::Pause);
    rig.press("\n");
    assert_eq!(rig.sent(), [], "moving on must not sit us in");
    rig.change(|lineup| lineup.sitting_out = HOST.into());
    rig.click("[z] Sit in");
    assert_eq!(rig.sent(), [Command::SitIn]);
}

#[test]
fn asking_about_leaving_does_not_sit_us_out() {
    let mut rig = Rig::ring_hand(Game::Holdem, 3, &[200; 3]);
    rig.press("qnq");
    rig.shows("for good, and fold? Another player must then host.");
    rig.press("y");
    assert_eq!(rig.sent(), [Command::Quit]);
}

#[test]
fn a_watcher_sees_no_card_and_hears_of_a_cheater() {
    let mut rig = Rig::ring_hand_of(None, terms(1, Game::Holdem, &[200; 4]), 4);
    rig.event(TableEvent::convicted(seat(4), Cheat::FalseShare));
    rig.hand.as_mut().unwrap().intervene(|hand| hand.put_out(seat(4).into()));
    rig.play(&[]);
    rig.next_turn();
    assert_snapshot!("watching", rig.text());
    rig.press("zjq");
    assert_eq!(rig.sent(), [Command::Quit]);
}

#[test]
fn the_screen_keeps_up_with_a_table_that_does_not_wait() {
    let mut rig = Rig::ring_hand_of(None, terms(1, Game::Holdem, &[200; 9]), 9);
    for number in 2..50 {
        let mut events = rig.events_of(&[Move::Fold; 8]);
        rig.hand = Some(ScriptedHand::new(terms(number, Game::Holdem, &[200; 9]), None, DECK));
        events.extend(rig.events_of(&[]));
        events.into_iter().for_each(|event| rig.hear(Update::Hand(event)));
    }
    assert_eq!(rig.table().hand_number(), Some(48));
}

#[test]
fn help_and_fairness_fit_and_speak_of_no_opponent() {
    let mut rig = Rig::nine_on_the_flop(Game::Omaha);
    for (key, names) in [
        ("?", &["help_keys", "help_rules"][..]),
        ("i", &["fairness", "limits"]),
        ("w", &["players"]),
    ] {
        rig.press(key);
        for name in names {
            assert_snapshot!(*name, rig.text());
            rig.lacks("pponent");
            rig.key(KeyCode::Right);
        }
        rig.key(KeyCode::Esc);
    }
}

#[test]
fn the_summary_has_everyones_place() {
    let mut rig = Rig::ring_hand(Game::Holdem, 3, &[200; 3]);
    rig.end_ring(None);
    assert_snapshot!("summary", rig.text());
    rig.press("hn");
    assert!(rig.app.take_effects().is_empty());
}

#[test]
fn when_the_host_is_gone_a_guest_takes_over_or_joins_another() {
    let adjourned = || {
        let mut rig = Rig::at_ring("join", Some(seat(2)), Game::Holdem, 3, lineup(3));
        rig.end_ring(Some("table2"));
        rig
    };
    let mut rig = adjourned();
    rig.press("h");
    assert!(matches!(rig.relaunched(), Some(PlayCommand::Resume(_))));
    let mut rig = adjourned();
    rig.press("n");
    assert!(matches!(rig.app.take_effects()[..], [Effect::Close, Effect::ListSaved]));
    let saved = |name: &str| SaveSummary {
        name: name.to_owned(),
        description: format!("Texas hold'em at {name}"),
        route: Some(Route::Dial("192.168.1.20:7452".to_owned())),
        is_ring: true,
    };
    rig.app.form.offer(vec![saved("table1"), saved("table2")]);
    rig.press("nonsense\n");
    assert!(rig.launched().is_none() && rig.app.form.error.is_some());
    rig.app.input(input::Event::Paste(INVITE.to_owned()), rig.now);
    assert_snapshot!("rejoin", rig.text());
    rig.press("\n");
    assert!(rig.launched().is_some());
}

#[test]
fn the_menu_joins_a_new_host() {
    let mut rig = Rig::menu();
    rig.press("r");
    rig.app.take_effects();
    rig.app.form.offer(vec![SaveSummary {
        name: "table1".to_owned(),
        description: "Texas hold'em".to_owned(),
        route: None,
        is_ring: true,
    }]);
    rig.key(KeyCode::Tab);
    rig.app.input(input::Event::Paste(INVITE.to_owned()), rig.now);
    rig.press("\n");
    assert!(matches!(rig.launched(), Some(PlayCommand::Resume(_))));
}
