//! Which screen is up, and the way from each to the next.

use std::time::Instant;

use crossterm::event::{Event, KeyCode, KeyEventKind, KeyModifiers, MouseButton, MouseEventKind};
use nodealer_poker::Seat;
use nodealer_table::Command;
use ratatui::layout::{Position, Rect};

use super::form::{Form, Mode};
use super::news::News;
use super::table::Table;
use crate::play::Plan;
use crate::play::remote::Notice;

/// What the screen asks of the world.
pub(super) enum Effect {
    Launch(Box<Plan>),
    Send(Command),
    Rematch,
    /// End the match, and stay in the program.
    Close,
    Bell,
    Copy(String),
    Exit,
}

pub(super) enum Screen {
    Menu,
    Form,
    Lobby(Lobby),
    Table(Box<Table>),
}

/// The wait for a match to start.
#[derive(Default)]
pub(super) struct Lobby {
    /// Set once we are listening for a guest.
    pub(super) invite: Option<String>,
    pub(super) note: Option<String>,
}

/// Places on the screen where a click stands for a key.
pub(super) type Targets = Vec<(Rect, KeyCode)>;

pub(super) struct App {
    pub(super) screen: Screen,
    /// It outlives its screen, so that a failed attempt can be corrected and not typed again.
    pub(super) form: Form,
    pub(super) bell: bool,
    pub(super) targets: Targets,
    /// Whether we began at the menu, and so go back to it.
    pub(super) has_menu: bool,
    /// A `join` from the command line that still lacks its invite.
    incomplete: Option<Plan>,
    effects: Vec<Effect>,
}

impl App {
    pub(super) fn new(plan: Option<Plan>) -> Self {
        let mut app = Self {
            screen: Screen::Menu,
            form: Form::new(Mode::Practice),
            bell: plan.as_ref().is_none_or(Plan::bell),
            targets: Targets::new(),
            has_menu: plan.is_none(),
            incomplete: None,
            effects: Vec::new(),
        };
        match plan {
            Some(plan) if plan.needs_invite() => {
                (app.screen, app.form) = (Screen::Form, Form::invite_only());
                app.incomplete = Some(plan);
            }
            Some(plan) => app.launch(plan),
            None => {}
        }
        app
    }

    pub(super) fn take_effects(&mut self) -> Vec<Effect> {
        let mut effects = std::mem::take(&mut self.effects);
        effects.retain(|effect| self.bell || !matches!(effect, Effect::Bell));
        effects
    }

    /// Elsewhere the mouse is left to select text, such as the invite.
    pub(super) fn wants_mouse(&self) -> bool {
        matches!(&self.screen, Screen::Table(table) if table.ended.is_none())
    }

    /// When the screen will next change without any input.
    pub(super) fn next_change(&self, now: Instant) -> Option<Instant> {
        let Screen::Table(table) = &self.screen else { return None };
        table.next_change(now)
    }

    pub(super) fn advance(&mut self, now: Instant) {
        if let Screen::Table(table) = &mut self.screen {
            table.advance(now, &mut self.effects);
        }
    }

    /// What to leave on the terminal once the table is gone.
    pub(super) fn parting_words(&self) -> Option<String> {
        let Screen::Table(table) = &self.screen else { return None };
        let ended = table.ended.as_ref()?;
        let saved = ended.history.as_ref().map(|path| format!("\nHistory: {}", path.display()));
        Some(format!("{}{}", ended.headline, saved.unwrap_or_default()))
    }

    pub(super) fn notice(&mut self, notice: Notice, now: Instant) {
        match (notice, &mut self.screen) {
            (Notice::Event(nodealer_table::Event::Start(start)), screen) => {
                if matches!(screen, Screen::Lobby(Lobby { invite: Some(_), .. })) {
                    self.effects.push(Effect::Bell);
                }
                *screen = Screen::Table(Box::new(Table::new(start, now)));
            }
            (Notice::Event(event), Screen::Table(table)) => {
                if let Some(news) = News::of(event, now) {
                    table.receive(news);
                }
            }
            (Notice::Ended(ended), Screen::Table(table)) => table.receive(News::Ended(ended)),
            (Notice::Note(note), Screen::Table(table)) => table.note(note),
            (Notice::Failed(why), Screen::Table(table)) => table.receive(News::Failed(why)),
            (Notice::Listening { invite }, Screen::Lobby(lobby)) => lobby.invite = Some(invite),
            (Notice::Note(note), Screen::Lobby(lobby)) => lobby.note = Some(note),
            (Notice::Ended(ended), Screen::Lobby(_)) => {
                self.close(Screen::Form);
                self.form.error = Some(ended.detail.unwrap_or(ended.headline));
            }
            (Notice::Failed(why), Screen::Lobby(_)) => {
                self.close(Screen::Form);
                self.form.error = Some(why);
            }
            _ => {}
        }
    }

    pub(super) fn input(&mut self, event: Event, at: Instant) {
        match event {
            Event::Key(key) if key.kind == KeyEventKind::Press => match (key.code, key.modifiers) {
                (KeyCode::Char('c'), KeyModifiers::CONTROL) => self.effects.push(Effect::Exit),
                (KeyCode::Char('u'), KeyModifiers::CONTROL) => self.key(KeyCode::Delete, at),
                // Both at once is how Windows reports AltGr, which some layouts need for `@`.
                (_, KeyModifiers::CONTROL | KeyModifiers::ALT) => {}
                (code, _) => self.key(code, at),
            },
            Event::Paste(text) => match &mut self.screen {
                Screen::Form => self.form.paste(&text),
                Screen::Table(table) => table.paste(&text),
                Screen::Menu | Screen::Lobby(_) => {}
            },
            Event::Mouse(mouse) => match mouse.kind {
                MouseEventKind::ScrollUp => self.key(KeyCode::PageUp, at),
                MouseEventKind::ScrollDown => self.key(KeyCode::PageDown, at),
                MouseEventKind::Down(MouseButton::Left) => {
                    let place = Position::new(mouse.column, mouse.row);
                    let target = self.targets.iter().find(|(area, _)| area.contains(place));
                    if let Some(&(_, key)) = target {
                        self.key(key, at);
                    }
                }
                _ => {}
            },
            _ => {}
        }
    }

    fn key(&mut self, key: KeyCode, at: Instant) {
        match (&mut self.screen, key) {
            (Screen::Menu, _) => self.menu_key(key),
            (Screen::Form, KeyCode::Esc) => self.close(Screen::Menu),
            (Screen::Form, KeyCode::Enter) => self.submit(),
            (Screen::Form, _) => self.form.key(key),
            (Screen::Lobby(_), KeyCode::Esc | KeyCode::Char('q')) => self.close(Screen::Form),
            (Screen::Lobby(Lobby { invite: Some(invite), note }), KeyCode::Char('c')) => {
                self.effects.push(Effect::Copy(invite.clone()));
                *note = Some("Copied, if your terminal allows it. If not, select it.".to_owned());
            }
            (Screen::Lobby(_), KeyCode::Char('o')) => self.bell = !self.bell,
            (Screen::Lobby(_), _) => {}
            (Screen::Table(table), KeyCode::Char('o')) if !table.is_chatting() => {
                self.bell = !self.bell;
            }
            (Screen::Table(table), KeyCode::Char('q')) if table.is_over() => {
                // A guest's invite is spent.
                if table.start.you == Seat::Guest {
                    self.form.forget_invite();
                }
                self.close(Screen::Menu);
            }
            (Screen::Table(table), _) => table.key(key, at, &mut self.effects),
        }
    }

    fn menu_key(&mut self, key: KeyCode) {
        let chosen = Mode::ALL.into_iter().find(|mode| key == KeyCode::Char(mode.key()));
        match (key, chosen) {
            (_, Some(mode)) => {
                self.form.switch_to(mode);
                self.screen = Screen::Form;
            }
            (KeyCode::Enter, _) => self.screen = Screen::Form,
            (KeyCode::Up | KeyCode::BackTab, _) => self.form.switch_to(self.form.mode.step(-1)),
            (KeyCode::Down | KeyCode::Tab, _) => self.form.switch_to(self.form.mode.step(1)),
            (KeyCode::Char('q'), _) => self.effects.push(Effect::Exit),
            _ => {}
        }
    }

    fn submit(&mut self) {
        let planned = match self.incomplete.take() {
            Some(mut plan) => match plan.set_invite(self.form.invite()) {
                Ok(()) => Ok(plan),
                Err(why) => {
                    self.incomplete = Some(plan);
                    Err(why)
                }
            },
            None => self.form.plan(),
        };
        match planned {
            Ok(plan) => self.launch(plan),
            Err(why) => self.form.error = Some(why),
        }
    }

    fn launch(&mut self, plan: Plan) {
        self.form.error = None;
        self.screen = Screen::Lobby(Lobby::default());
        self.effects.push(Effect::Launch(Box::new(plan)));
    }

    /// Ends any match and goes back to `screen`, or out of the program if it began with a command.
    fn close(&mut self, screen: Screen) {
        if self.has_menu {
            self.screen = screen;
        }
        self.effects.push(if self.has_menu { Effect::Close } else { Effect::Exit });
    }
}
