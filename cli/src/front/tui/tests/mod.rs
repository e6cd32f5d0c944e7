//! The screens and their keys, on a clock that the tests move.

mod browser;
mod cash;
mod clocks;
mod early;
mod hands;
mod hosting;
mod keys;
mod leaving;
mod menu;
mod rematch;
mod resuming;
mod retelling;
mod ring;
mod screens;
mod typing;

use std::time::{Duration, Instant};

use crossterm::event::{
    self as input, KeyCode, KeyModifiers, MouseButton, MouseEvent, MouseEventKind,
};
use nodealer_poker::{Action, Chips, Game, HandEvent, Move, Options, RaiseRange, Seat, SeatId};
use nodealer_table::{Command, Settings, TableEvent};
use ratatui::Terminal;
use ratatui::backend::TestBackend;

use super::app::{App, Screen};
use super::draw::{self, Capabilities};
use super::effect::Effect;
use super::guard::KeyGuard;
use super::table::Table;
use super::update::Update;
use crate::commands::play::PlayCommand;
use crate::front::screen_channel::{Ended, Notice};
use crate::front::scripted_hands::{ScriptedHand, cards, heads_up_start, terms};

const TURN_ID: u64 = 7;
const CLOCK: Duration = Duration::from_secs(120);

const HOST: SeatId = SeatId::FIRST;
/// Our cards, Ada's and the board.
const HOLDEM_DECK: &str = "Td As  Kc 7d  Ah 7c 2d Ts 9h";

fn guest() -> SeatId {
    Seat::Guest.into()
}

fn facing(call: Chips, min: Chips, max: Chips) -> Options {
    Options {
        fold: true,
        call: Some(call),
        raise: Some(RaiseRange { min, max }),
        ..Options::default()
    }
}

fn act(action: Action) -> Vec<Command> {
    vec![Command::Act { id: Some(TURN_ID), action }]
}

struct Rig {
    app: App,
    now: Instant,
    capabilities: Capabilities,
    hand: Option<ScriptedHand>,
}

impl Rig {
    fn menu() -> Self {
        Self {
            app: App::new(None),
            now: Instant::now(),
            capabilities: Capabilities { colour: true, unicode: true },
            hand: None,
        }
    }

    fn command(words: &[&str]) -> Self {
        Self { app: App::new(Some(PlayCommand::parse(words).unwrap())), ..Self::menu() }
    }

    /// A hand of hold'em in which the host has the button, on terms that `change` sets.
    fn on_terms(you: SeatId, change: impl FnOnce(&mut Settings)) -> Self {
        let (mut rig, mut start) = (Self::menu(), heads_up_start());
        (start.you, start.settings.game) = (Some(you), Game::Holdem);
        start.names = start.names.map(|_, _| "Ada".parse().unwrap());
        change(&mut start.settings);
        rig.event(TableEvent::Start(start));
        rig.hand =
            Some(ScriptedHand::new(terms(1, Game::Holdem, &[200, 200]), Some(you), HOLDEM_DECK));
        rig
    }

    #[track_caller]
    fn shows(&mut self, text: &str) {
        assert!(self.text().contains(text), "{text:?} is not in\n{}", self.text());
    }

    #[track_caller]
    fn lacks(&mut self, text: &str) {
        assert!(!self.text().contains(text), "{text:?} is in\n{}", self.text());
    }

    fn seated(game: Game, opponent: &str) -> Self {
        let (mut rig, mut start) = (Self::menu(), heads_up_start());
        (start.settings.game, start.names[guest()]) = (game, opponent.parse().unwrap());
        rig.app.notice(Notice::Event(TableEvent::Start(start)), rig.now);
        rig
    }

    /// We have the button, and 200 chips each.
    fn dealt(game: Game, deck: &str) -> Self {
        let mut rig = Self::seated(game, "Ada");
        rig.hand = Some(ScriptedHand::new(terms(1, game, &[200, 200]), Some(HOST), deck));
        rig.play(&[]);
        rig
    }

    /// Ada has bet 8 into 12.
    fn on_the_flop() -> Self {
        let mut rig = Self::dealt(Game::Holdem, HOLDEM_DECK);
        rig.play(&[Move::Raise { to: 6 }, Move::Call, Move::Raise { to: 8 }]);
        rig
    }

    fn facing_a_bet() -> Self {
        let mut rig = Self::on_the_flop();
        rig.turn(facing(8, 16, 194));
        rig
    }

    fn drawing() -> Self {
        let mut rig = Self::dealt(Game::Draw, "7c 2s As 7h Td");
        rig.play(&[Move::Call, Move::Check, Move::Draw { places: 0b111 }]);
        rig.turn(Options { draw: true, ..Options::default() });
        rig
    }

    fn shown_down() -> Self {
        let mut rig = Self::on_the_flop();
        rig.play(&[Move::Call]);
        rig.check_down();
        rig.hear(Update::Pause);
        rig
    }

    fn end(&mut self, trouble: Option<&str>) {
        self.hear(Update::Ended(Ended {
            headline: "The match is over after 1 hand. You won 14 chips.".to_owned(),
            trouble: trouble.map(str::to_owned),
            history: Some("histories/match.phhs".into()),
            receipts: Some("receipts/match.receipts".into()),
            can_play_again: trouble.is_none(),
            ..Ended::default()
        }));
    }

    fn table(&mut self) -> &mut Table {
        let Screen::Table(table) = &mut self.app.screen else { panic!("not at the table") };
        table
    }

    fn wait(&mut self, millis: u64) {
        self.now += Duration::from_millis(millis);
        self.app.release_held_key(self.now);
        self.app.advance(self.now);
    }

    fn hear(&mut self, update: Update) {
        self.table().receive(update);
        self.wait(0);
    }

    fn see(&mut self, event: HandEvent) {
        self.wait(3000);
        self.hear(Update::Hand(event));
    }

    /// Makes each move for whoever is to decide, and gives the events that are not yet seen.
    fn events_of(&mut self, moves: &[Move]) -> Vec<HandEvent> {
        let hand = self.hand.as_mut().unwrap();
        moves.iter().for_each(|&chosen| hand.play(chosen));
        hand.events()
    }

    fn play(&mut self, moves: &[Move]) {
        self.events_of(moves).into_iter().for_each(|event| self.see(event));
    }

    fn check_down(&mut self) {
        while let Some(decision) = self.hand.as_ref().and_then(ScriptedHand::decision) {
            self.play(&[if decision.options.show { Move::Show } else { Move::Check }]);
        }
    }

    fn open_turn(&mut self, options: Options) {
        let mut decision = self.hand.as_ref().and_then(ScriptedHand::decision).unwrap();
        decision.options = options;
        self.hear(Update::Turn {
            id: TURN_ID,
            decision,
            until: Some(self.now + CLOCK),
            bank: Duration::ZERO,
        });
    }

    fn turn(&mut self, options: Options) {
        self.open_turn(options);
        self.wait(1000);
    }

    /// A key on its own, with a pause after it that the table's clocks do not see.
    fn key(&mut self, key: KeyCode) {
        self.app.input(input::Event::Key(key.into()), self.now);
        self.app.release_held_key(self.now + CLOCK);
        self.app.guard = KeyGuard::default();
    }

    /// A newline is Enter.
    fn press(&mut self, keys: &str) {
        keys.chars()
            .for_each(|c| self.key(if c == '\n' { KeyCode::Enter } else { KeyCode::Char(c) }));
    }

    /// Clicks where `text` starts on the screen.
    fn click(&mut self, text: &str) {
        let screen = self.render(80, 24);
        let rows = screen.buffer().content.chunks(80);
        let lines = rows.map(|row| row.iter().map(|cell| cell.symbol()).collect::<String>());
        let found = lines.zip(0..).find_map(|(line, row)| {
            line.find(text).map(|at| (line[..at].chars().count() as u16, row))
        });
        let (column, row) = found.unwrap();
        let kind = MouseEventKind::Down(MouseButton::Left);
        let click = MouseEvent { kind, column, row, modifiers: KeyModifiers::NONE };
        self.app.input(input::Event::Mouse(click), self.now);
    }

    /// The commands sent since this was last asked.
    fn sent(&mut self) -> Vec<Command> {
        let effects = self.app.take_effects().into_iter();
        effects
            .filter_map(|effect| if let Effect::Send(sent) = effect { Some(sent) } else { None })
            .collect()
    }

    /// The command that replaced a running one, if that is all that was asked for.
    fn relaunched(&mut self) -> Option<PlayCommand> {
        match &self.app.take_effects()[..] {
            [Effect::Close, Effect::Launch(command)] => Some(*command.clone()),
            _ => None,
        }
    }

    /// The command, if a launch is all that was asked for.
    fn launched(&mut self) -> Option<PlayCommand> {
        match &self.app.take_effects()[..] {
            [Effect::Launch(command)] => Some(*command.clone()),
            _ => None,
        }
    }

    fn render(&mut self, width: u16, height: u16) -> TestBackend {
        let mut terminal = Terminal::new(TestBackend::new(width, height)).unwrap();
        let Self { app, capabilities, now, .. } = self;
        terminal.draw(|frame| app.targets = draw::screen(frame, app, *capabilities, *now)).unwrap();
        terminal.backend().clone()
    }

    fn text(&mut self) -> String {
        self.render(80, 24).to_string()
    }
}
