//! The screens and their keys, on a clock that the tests move.

mod hosting;
mod keys;
mod leaving;
mod resuming;
mod screens;
mod typing;

use std::io;
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use crossterm::event::{
    self as input, KeyCode, KeyModifiers, MouseButton, MouseEvent, MouseEventKind,
};
use nodealer_link::Identity;
use nodealer_poker::{
    Action, Card, Chips, Event, Game, Options, PerSeat, RaiseRange, Seat, SeenAction, Turn,
};
use nodealer_table::{Command, Player, Seating, Settings, Start};
use ratatui::Terminal;
use ratatui::backend::TestBackend;

use super::app::{App, Screen};
use super::draw::{self, Look};
use super::effect::Effect;
use super::guard::Guard;
use super::news::News;
use super::table::Table;
use crate::play::Plan;
use crate::play::remote::{Ended, Notice};
use crate::runtime::block_on;

const TURN_ID: u64 = 7;
const CLOCK: Duration = Duration::from_secs(120);

/// Leaves as soon as it knows the terms.
struct Visitor(Option<Start>);

impl Player for Visitor {
    fn observe(&mut self, event: &nodealer_table::Event) -> io::Result<()> {
        if let nodealer_table::Event::Start(start) = event {
            self.0 = Some(start.clone());
        }
        Ok(())
    }

    async fn command(&mut self) -> Command {
        if self.0.is_some() { Command::Quit } else { std::future::pending().await }
    }
}

/// Only a real match can make a [`Start`].
static START: LazyLock<Start> = LazyLock::new(|| {
    let [hosts, guests] = ["host", "guest"]
        .map(|name| Seating::new(name.parse().unwrap(), Identity::generate().into(), CLOCK));
    let (ours, theirs) = nodealer_link::local_pair();
    let mut host = Visitor(None);
    let hosting = async {
        let connection = ours.connect(&hosts.identity, CLOCK).await.unwrap();
        nodealer_table::host(connection, Settings::default(), &hosts, &mut host).await
    };
    let joining = async {
        let connection = theirs.connect(&guests.identity, CLOCK).await.unwrap();
        nodealer_table::join(connection, &guests, &mut Visitor(None)).await
    };
    block_on(async { tokio::join!(hosting, joining) }).0.unwrap();
    host.0.unwrap()
});

fn cards(text: &str) -> Vec<Card> {
    text.split(' ').map(|card| card.parse().unwrap()).collect()
}

fn seats(host: Chips, guest: Chips) -> PerSeat<Chips> {
    PerSeat { host, guest }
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
    look: Look,
}

impl Rig {
    fn menu() -> Self {
        Self {
            app: App::new(None),
            now: Instant::now(),
            look: Look { colour: true, unicode: true },
        }
    }

    fn command(words: &[&str]) -> Self {
        Self { app: App::new(Some(Plan::parse(words).unwrap())), ..Self::menu() }
    }

    fn seated(game: Game, opponent: &str) -> Self {
        let (mut rig, mut start) = (Self::menu(), START.clone());
        (start.settings.game, start.names.guest) = (game, opponent.parse().unwrap());
        rig.app.notice(Notice::Event(nodealer_table::Event::Start(start)), rig.now);
        rig
    }

    /// We have the button, and 200 chips each.
    fn dealt(game: Game, hand: &str) -> Self {
        let mut rig = Self::seated(game, "Ada");
        let stacks = seats(200, 200);
        rig.see(Event::Hand { number: 1, button: Seat::Host, blinds: [1, 2], ante: 0, stacks });
        rig.see(Event::Cards { cards: cards(hand) });
        rig
    }

    /// Ada has bet 8 into 12.
    fn on_the_flop() -> Self {
        let mut rig = Self::dealt(Game::Holdem, "Td As");
        rig.action(Seat::Host, SeenAction::Raise { to: 6 }, seats(6, 2), seats(194, 198));
        rig.action(Seat::Guest, SeenAction::Call, seats(6, 6), seats(194, 194));
        rig.see(Event::Board { cards: cards("Ah 7c 2d") });
        rig.action(Seat::Guest, SeenAction::Raise { to: 8 }, seats(0, 8), seats(194, 186));
        rig
    }

    fn facing_a_bet() -> Self {
        let mut rig = Self::on_the_flop();
        rig.turn(facing(8, 16, 194));
        rig
    }

    fn drawing() -> Self {
        let mut rig = Self::dealt(Game::Draw, "7c 2s As 7h Td");
        rig.action(Seat::Host, SeenAction::Call, seats(2, 2), seats(198, 198));
        rig.action(Seat::Guest, SeenAction::Check, seats(2, 2), seats(198, 198));
        rig.action(
            Seat::Guest,
            SeenAction::Draw { count: 3, discard: None },
            seats(0, 0),
            seats(198, 198),
        );
        rig.turn(Options { draw: true, ..Options::default() });
        rig
    }

    fn shown_down() -> Self {
        let mut rig = Self::on_the_flop();
        rig.action(Seat::Host, SeenAction::Call, seats(8, 8), seats(186, 186));
        rig.see(Event::Board { cards: cards("Ah 7c 2d Ts 9h") });
        rig.see(Event::Show { seat: Seat::Guest, cards: cards("Kc 7d") });
        rig.see(Event::Show { seat: Seat::Host, cards: cards("Td As") });
        rig.see(Self::won());
        rig.hear(News::Pause);
        rig
    }

    fn won() -> Event {
        Event::Result {
            number: 1,
            stacks: seats(214, 186),
            pot: 28,
            winner: Some(Seat::Host),
            left: None,
        }
    }

    fn end(&mut self, detail: Option<&str>) {
        self.hear(News::Ended(Ended {
            headline: "The match is over after 1 hand. You won 14 chips.".to_owned(),
            detail: detail.map(str::to_owned),
            hands: 1,
            net: 14,
            history: Some("histories/match.phhs".into()),
            receipts: Some("receipts/match.receipts".into()),
            can_rematch: detail.is_none(),
            ..Ended::default()
        }));
    }

    fn table(&mut self) -> &mut Table {
        let Screen::Table(table) = &mut self.app.screen else { panic!("not at the table") };
        table
    }

    fn wait(&mut self, millis: u64) {
        self.now += Duration::from_millis(millis);
        self.app.settle(self.now);
        self.app.advance(self.now);
    }

    fn hear(&mut self, news: News) {
        self.table().receive(news);
        self.wait(0);
    }

    fn see(&mut self, event: Event) {
        self.wait(3000);
        self.hear(News::Hand(event));
    }

    fn action(
        &mut self,
        seat: Seat,
        action: SeenAction,
        bets: PerSeat<Chips>,
        stacks: PerSeat<Chips>,
    ) {
        self.see(Event::Action {
            seat,
            action,
            pot: 400 - stacks.host - stacks.guest,
            bets,
            stacks,
        });
    }

    fn open_turn(&mut self, options: Options) {
        let view = self.table().view();
        let turn = Turn { pot: view.pot(), bets: view.bets(), stacks: view.stacks(), options };
        self.hear(News::Turn { id: TURN_ID, turn, until: Some(self.now + CLOCK) });
    }

    fn turn(&mut self, options: Options) {
        self.open_turn(options);
        self.wait(1000);
    }

    /// A key on its own, with a pause after it that the table's clocks do not see.
    fn key(&mut self, key: KeyCode) {
        self.app.input(input::Event::Key(key.into()), self.now);
        self.app.settle(self.now + CLOCK);
        self.app.guard = Guard::default();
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

    /// The plan that replaced a running one, if that is all that was asked for.
    fn relaunched(&mut self) -> Option<Plan> {
        match &self.app.take_effects()[..] {
            [Effect::Close, Effect::Launch(plan)] => Some(*plan.clone()),
            _ => None,
        }
    }

    /// The plan, if a launch is all that was asked for.
    fn launched(&mut self) -> Option<Plan> {
        match &self.app.take_effects()[..] {
            [Effect::Launch(plan)] => Some(*plan.clone()),
            _ => None,
        }
    }

    fn render(&mut self, width: u16, height: u16) -> TestBackend {
        let mut terminal = Terminal::new(TestBackend::new(width, height)).unwrap();
        let Self { app, look, now } = self;
        terminal.draw(|frame| app.targets = draw::screen(frame, app, *look, *now)).unwrap();
        terminal.backend().clone()
    }

    fn text(&mut self) -> String {
        self.render(80, 24).to_string()
    }
}
