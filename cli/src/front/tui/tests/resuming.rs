//! Dropped connections, adjourning and resuming.

use insta::assert_snapshot;

use super::*;
use crate::commands::play::saved::{Route, SaveSummary};

fn saved(count: usize) -> Vec<SaveSummary> {
    let saved = |index| SaveSummary {
        is_ring: false,
        name: format!("match{index}"),
        description: format!("five-card draw against Ada, 214 to 186 after {index} hands"),
        route: Some(Route::Dial("192.168.1.20:7452".to_owned())),
    };
    (2..).take(count).map(saved).collect()
}

impl Rig {
    pub(super) fn networked(mut self) -> Self {
        self.table().can_adjourn = true;
        self
    }

    pub(super) fn drop_line(&mut self) {
        self.hear(Update::Reconnecting { until: self.now + Duration::from_secs(30) });
    }

    fn start(&mut self, resumed: bool) {
        let mut start = heads_up_start();
        start.resumed = resumed;
        self.app.notice(Notice::Event(TableEvent::Start(start)), self.now);
        self.app.take_effects();
    }
}

#[test]
fn the_menu_lists_saved_matches() {
    let mut rig = Rig::menu();
    rig.press("r\n");
    assert!(matches!(rig.app.take_effects()[..], [Effect::ListSaved]));
    rig.key(KeyCode::Down);
    assert_snapshot!("nothing_saved", rig.text());
    rig.app.form.offer(saved(9));
    rig.key(KeyCode::Up);
    assert_snapshot!("saved_matches", rig.text());
    rig.press("10.0.0.2:7452\n");
    let command = rig.launched().unwrap();
    assert!(!command.needs_saved_match() && command.new_address() == Some("10.0.0.2:7452"));
}

#[test]
fn resume_asks_only_if_there_is_a_choice() {
    let command =
        PlayCommand::parse(&["resume", "--address", "10.0.0.2:7452", "--no-bell"]).unwrap();
    let mut rig = Rig { app: App::resuming(command.clone(), saved(1)), ..Rig::menu() };
    assert!(rig.launched().is_some());
    rig.app = App::resuming(command, saved(2));
    assert!(rig.launched().is_none() && rig.text().contains("1 of 2"));
    rig.press("\n");
    let command = rig.launched().unwrap();
    assert!(!command.bell() && command.new_address() == Some("10.0.0.2:7452"));
}

#[test]
fn waiting_to_resume() {
    let mut rig = Rig::command(&["resume", "match2"]);
    let note = "Resuming match2. Dialling 192.168.1.20:7452; your opponent must resume too.";
    rig.app.notice(Notice::Note(note.to_owned()), rig.now);
    let Screen::Lobby(lobby) = &mut rig.app.screen else { panic!("not waiting") };
    lobby.until = Some(rig.now + CLOCK);
    rig.wait(1);
    assert_snapshot!("waiting", rig.text());
    assert_eq!(rig.app.next_change(rig.now), Some(rig.now + Duration::from_secs(1)));
}

#[test]
fn a_resumed_match_keeps_its_score() {
    let mut rig = Rig::command(&["resume", "match2"]);
    rig.start(true);
    rig.see(HandEvent::Start(terms(3, Game::Draw, &[214, 186])));
    rig.shows("hand 3 · net +14");
}

#[test]
fn a_turn_stays_open_under_the_countdown() {
    let mut rig = Rig::facing_a_bet().networked();
    rig.drop_line();
    rig.wait(3000);
    assert_snapshot!("reconnecting", rig.text());
    rig.press("c");
    assert_eq!(rig.sent(), act(Action::Call));
    assert!(rig.app.next_change(rig.now).is_some());
    rig.hear(Update::Event(TableEvent::Reconnected));
    rig.lacks("No connection");
}

#[test]
fn leaving_without_a_connection_never_folds() {
    for (before, after) in [("", "q"), ("q", "y")] {
        let mut rig = Rig::facing_a_bet().networked();
        rig.press(before);
        rig.sent();
        rig.drop_line();
        rig.lacks("will fold");
        rig.press(after);
        assert_eq!(rig.sent(), [Command::Adjourn]);
    }
}

#[test]
fn adjourning_can_be_withdrawn_but_not_by_moving_on() {
    let mut rig = Rig::facing_a_bet().networked();
    rig.press("q");
    assert_snapshot!("leave_or_adjourn", rig.text());
    rig.press("jj");
    assert_eq!(rig.sent(), [Command::Break, Command::Adjourn, Command::Next]);
    let mut rig = Rig::shown_down().networked();
    rig.press("qnj\n");
    assert_eq!(rig.sent(), [Command::Break, Command::Next, Command::Adjourn]);
}

#[test]
fn practice_cannot_be_adjourned() {
    for (command, sent) in [("practice", vec![]), ("host", vec![Command::Adjourn])] {
        let mut rig = Rig::command(&[command]);
        rig.start(false);
        assert_eq!(rig.text().contains("adjourn"), !sent.is_empty());
        rig.press("j");
        assert_eq!(rig.sent(), sent);
    }
}

#[test]
fn the_last_showdown_is_seen_before_the_summary_covers_it() {
    let mut rig = Rig::shown_down();
    rig.hear(Update::Ended(Ended { remark: Some("Adjourned.".to_owned()), ..Ended::default() }));
    rig.shows("pair of sevens");
    rig.wait(3000);
    rig.shows("Adjourned.");
}

#[test]
fn the_summary_offers_to_resume() {
    let mut rig = Rig::command(&["host"]);
    rig.start(false);
    rig.hear(Update::Ended(Ended {
        headline: "The match stands adjourned after 2 hands. You are 14 chips ahead so far."
            .to_owned(),
        remark: Some("To go on, both run `nodealer resume` (yours is match2).".to_owned()),

        receipts: Some("receipts/match.receipts".into()),
        saved_as: Some("match2".to_owned()),
        ..Ended::default()
    }));
    assert_snapshot!("adjourned", rig.text());
    assert!(rig.app.exit_lines().concat().contains("nodealer resume"));
    rig.press("r");
    let command = rig.relaunched().unwrap();
    assert!(matches!(command, PlayCommand::Resume(_)) && !command.needs_saved_match());
}
