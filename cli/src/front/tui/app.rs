//! Which screen is up, and the way from each to the next.

use std::path::Path;
use std::time::Instant;

use crossterm::event::{
    Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers, MouseButton, MouseEventKind,
};
use nodealer_poker::SeatId;
use nodealer_table::{TableEvent, TableStart};
use ratatui::layout::{Position, Rect};
use tui_input::backend::crossterm::to_input_request;

use super::browser::{Browser, Stats};
use super::cycle;
use super::effect::Effect;
use super::form::{Form, Mode};
use super::guard::{self, KeyGuard, Verdict};
use super::lobby::{Lobby, Words};
use super::menu::Entry;
use super::remembered::Remembered;
use super::table::Table;
use super::update::{Update, next_tick};
use crate::commands::play::PlayCommand;
use crate::commands::play::saved::SaveSummary;
use crate::front::screen_channel::Notice;

pub(super) enum Screen {
    Menu,
    Form,
    Lobby(Lobby),
    Table(Box<Table>),
    Browser(Browser),
}

/// Places on the screen where a click stands for a key.
pub(super) type Targets = Vec<(Rect, KeyCode)>;

pub(super) struct App {
    pub(super) screen: Screen,
    /// It outlives its screen, so that a failed attempt can be corrected and not typed again.
    pub(super) form: Form,
    /// Where the menu points.
    pub(super) entry: Entry,
    pub(super) bell: bool,
    pub(super) targets: Targets,
    pub(super) guard: KeyGuard,
    /// Whether we began at the menu, and so go back to it.
    pub(super) has_menu: bool,
    /// What was last launched, or else a command line that waits for the form to complete it.
    command: Option<PlayCommand>,
    effects: Vec<Effect>,
}

impl App {
    pub(super) fn new(command: Option<PlayCommand>) -> Self {
        let mut app = Self {
            screen: Screen::Menu,
            form: Form::new(Mode::Practice),
            entry: Entry::Play(Mode::Practice),
            bell: command.as_ref().is_none_or(PlayCommand::bell),
            targets: Targets::new(),
            guard: KeyGuard::default(),
            has_menu: command.is_none(),
            command: None,
            effects: Vec::new(),
        };
        match command {
            Some(command) if command.needs_invite() => {
                (app.screen, app.form) = (Screen::Form, Form::invite_only());
                app.command = Some(command);
            }
            Some(command) if command.needs_saved_match() => {
                (app.screen, app.form) = (Screen::Form, Form::new(Mode::Resume));
                app.form.paste(command.new_address().unwrap_or_default());
                app.command = Some(command);
            }
            Some(command) => app.launch(command),
            None => {}
        }
        app
    }

    /// Like [`App::new`], with the player's name and last table.
    pub(super) fn with_remembered(command: Option<PlayCommand>, remembered: &Remembered) -> Self {
        match command {
            Some(command) => Self::new(Some(command.or_named(remembered.name()))),
            None => Self { form: Form::with_remembered(remembered), ..Self::new(None) },
        }
    }

    /// What to remember of a `command` that is launched.
    pub(super) fn choices(&self, command: &PlayCommand) -> Vec<(&'static str, Option<String>)> {
        let mut choices = if self.has_menu { self.form.table(command) } else { Vec::new() };
        if !matches!(command, PlayCommand::Resume(_)) {
            choices.push(("name", command.name().map(ToString::to_string)));
        }
        choices
    }

    pub(super) fn read_histories(&mut self, folder: &Path) {
        if let Screen::Browser(browser) = &mut self.screen {
            browser.read(folder);
        }
    }

    /// For a `resume` that names no match. It asks only if there is a choice.
    pub(super) fn resuming(command: PlayCommand, saved: Vec<SaveSummary>) -> Self {
        let mut app = Self::new(Some(command.clone()));
        match saved.len() {
            0 | 1 => app.launch(command),
            _ => app.form.offer(saved),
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
        matches!(&self.screen, Screen::Table(table) if table.ended.is_none() && !table.lists_players())
    }

    /// When the screen will next change without any input.
    pub(super) fn next_change(&self, now: Instant) -> Option<Instant> {
        let change = match &self.screen {
            Screen::Table(table) => table.next_change(now),
            Screen::Lobby(lobby) => lobby.until.and_then(|until| next_tick(until, now)),
            Screen::Menu | Screen::Form | Screen::Browser(_) => None,
        };
        change.into_iter().chain(self.guard.next_change()).min()
    }

    /// Acts on a held key, if no other came between it and `now`.
    pub(super) fn release_held_key(&mut self, now: Instant) {
        if let Some((key, at)) = self.guard.release(now) {
            self.key(key, at);
        }
    }

    pub(super) fn advance(&mut self, now: Instant) {
        if let Screen::Table(table) = &mut self.screen {
            table.advance(now, &mut self.effects);
        }
    }

    /// What to print once the full screen is gone: the result, the files, and who owes whom.
    pub(super) fn exit_lines(&self) -> Vec<String> {
        let Screen::Table(table) = &self.screen else { return Vec::new() };
        let Some(ended) = &table.ended else { return Vec::new() };
        let mut lines = vec![ended.headline.clone()];
        lines.extend(ended.remark.clone());
        lines.extend(ended.files().map(|(kind, path)| format!("{kind}: {}", path.display())));
        lines.extend(ended.evening.lines());
        lines
    }

    pub(super) fn notice(&mut self, notice: Notice, now: Instant) {
        match (notice, &mut self.screen) {
            (Notice::Event(TableEvent::Start(start)), _) => self.open_table(start, now),
            (Notice::Event(event), Screen::Table(table)) => {
                if let Some(update) = Update::of(event, now) {
                    table.receive(update);
                }
            }
            (Notice::Ended(ended), Screen::Table(table)) => table.receive(Update::Ended(ended)),
            (Notice::PostMatch(event), Screen::Table(table)) => {
                table.receive(Update::PostMatch(event))
            }
            (Notice::Note(note), Screen::Table(table)) => table.remark(note),
            (Notice::Failed(why), Screen::Table(table)) => table.receive(Update::Failed(why)),
            (Notice::Listening { invite }, Screen::Lobby(lobby)) => lobby.invite = Some(invite),
            (Notice::Listening { invite }, Screen::Table(table)) => table.listen(invite),
            (Notice::Words(words), Screen::Lobby(lobby)) => lobby.take_words(words),
            (Notice::Words(words), Screen::Table(table)) => table.ring.lobby.take_words(words),
            (Notice::Met(player), Screen::Table(table)) => table.meet(*player),
            (Notice::Ring, Screen::Lobby(lobby)) => lobby.is_ring = true,
            (Notice::Note(note), Screen::Lobby(lobby)) => lobby.notes.push(note),
            (Notice::Event(TableEvent::Reconnecting { time_left, .. }), Screen::Lobby(lobby)) => {
                lobby.until = Some(now + time_left)
            }
            (Notice::Event(TableEvent::Path(path)), Screen::Lobby(lobby)) => {
                lobby.path = Some(path)
            }
            (Notice::Ended(ended), Screen::Lobby(_)) => {
                self.close(Screen::Form);
                self.form.error = Some(ended.trouble.unwrap_or(ended.headline));
            }
            (Notice::Failed(why), Screen::Lobby(_)) => {
                self.close(Screen::Form);
                self.form.error = Some(why);
            }
            _ => {}
        }
    }

    fn open_table(&mut self, start: TableStart, now: Instant) {
        let screen = &mut self.screen;
        if matches!(
            screen,
            Screen::Lobby(Lobby { invite: Some(_), .. } | Lobby { until: Some(_), .. })
        ) && start.seats == 2
        {
            self.effects.push(Effect::Bell);
        }
        let can_adjourn = self.command.as_ref().is_some_and(PlayCommand::is_saved);
        let mut table = Table::new(start, can_adjourn, now);
        table.path = match screen {
            Screen::Lobby(lobby) => lobby.path,
            Screen::Table(last) => last.path,
            Screen::Menu | Screen::Form | Screen::Browser(_) => None,
        };
        match std::mem::replace(screen, Screen::Menu) {
            Screen::Lobby(lobby) if table.view.is_ring() => table.enter_from(lobby),
            // A ring table starts again when our seat changes.
            Screen::Table(last) if table.view.is_ring() => {
                (table.log, table.ring) = (last.log, last.ring)
            }
            _ => {}
        }
        *screen = Screen::Table(Box::new(table));
    }

    pub(super) fn input(&mut self, event: Event, at: Instant) {
        self.release_held_key(at);
        match event {
            Event::Key(key) if key.kind == KeyEventKind::Press => self.press(key, at),
            Event::Paste(text) => match &mut self.screen {
                Screen::Form => self.form.paste(&text),
                Screen::Table(table) => table.paste(&text),
                Screen::Menu | Screen::Lobby(_) | Screen::Browser(_) => {}
            },
            Event::Mouse(mouse) => match mouse.kind {
                MouseEventKind::ScrollUp => self.key(KeyCode::PageUp, at),
                MouseEventKind::ScrollDown => self.key(KeyCode::PageDown, at),
                MouseEventKind::Down(MouseButton::Left) => {
                    let place = Position::new(mouse.column, mouse.row);
                    let target = self.targets.iter().find(|(area, _)| area.contains(place));
                    if let Some(&(_, key)) = target {
                        self.guard = KeyGuard::default();
                        self.key(key, at);
                    }
                }
                _ => {}
            },
            _ => {}
        }
    }

    fn press(&mut self, mut key: KeyEvent, at: Instant) {
        // Both at once is how Windows reports AltGr, which some layouts need for `@`.
        if key.modifiers.contains(KeyModifiers::CONTROL | KeyModifiers::ALT) {
            key.modifiers = KeyModifiers::NONE;
        }
        key.modifiers.remove(KeyModifiers::SHIFT);
        let edited =
            to_input_request(&Event::Key(key)).is_some_and(|request| match &mut self.screen {
                Screen::Form => self.form.edit(request),
                Screen::Table(table) => table.edit(request),
                Screen::Menu | Screen::Lobby(_) | Screen::Browser(_) => false,
            });
        let key = match (key.code, key.modifiers) {
            (code, _) if edited => return self.guard.pass(code, at),
            (KeyCode::Char('c'), KeyModifiers::CONTROL) => return self.effects.push(Effect::Exit),
            (KeyCode::Char('h'), KeyModifiers::CONTROL) => KeyCode::Backspace,
            (KeyCode::Char('j'), KeyModifiers::CONTROL) => KeyCode::Enter,
            (KeyCode::Char('u' | 'w'), KeyModifiers::CONTROL) => KeyCode::Delete,
            (_, KeyModifiers::CONTROL | KeyModifiers::ALT) => return,
            (code, _) => guard::normalise(code),
        };
        match &mut self.screen {
            Screen::Table(table) if !table.is_chatting() => {
                match self.guard.judge(key, table.consequence(key), at) {
                    Verdict::Act => self.key(key, at),
                    Verdict::Wait => {}
                    Verdict::Text => table.undo_keys(),
                }
            }
            _ => {
                self.guard.pass(key, at);
                self.guard.explain(key, at);
                self.key(key, at);
            }
        }
    }

    fn key(&mut self, key: KeyCode, at: Instant) {
        match (&mut self.screen, key) {
            (Screen::Menu, _) => self.menu_key(key),
            (Screen::Browser(browser), _) => match browser.key(key, at) {
                true => self.effects.push(Effect::ReadHistories),
                false => self.open(Screen::Menu),
            },
            (Screen::Form, KeyCode::Esc) => self.close(Screen::Menu),
            (Screen::Form, KeyCode::Enter) if !self.form.is_empty() => self.submit(),
            (Screen::Form, _) => self.form.key(key),
            (Screen::Lobby(_), KeyCode::Esc | KeyCode::Char('q')) => self.close(Screen::Form),
            (Screen::Lobby(lobby), KeyCode::Char(key @ ('c' | 'a'))) => {
                self.effects.extend(lobby.copy(key));
            }
            (Screen::Lobby(Lobby { invite: Some(_), words, .. }), KeyCode::Char('m'))
                if !matches!(words, Words::Ready(_)) =>
            {
                self.relaunch(self.command.as_ref().and_then(PlayCommand::mapping_port));
            }
            (Screen::Lobby(_), KeyCode::Char('o')) => self.bell = !self.bell,
            (Screen::Lobby(_), _) => {}
            (Screen::Table(table), KeyCode::Char('o')) if !table.is_chatting() => {
                self.bell = !self.bell;
            }
            (Screen::Table(table), KeyCode::Char('r')) if let Some(name) = table.resumable_as() => {
                let command = self.command.as_ref().map(|command| command.resuming(name, None));
                self.form.forget_invite();
                self.form.switch_to(Mode::Resume);
                self.relaunch(command);
            }
            (Screen::Table(table), KeyCode::Char('h'))
                if let Some(name) = table.resumable_as()
                    && table.view.is_ring()
                    && !table.view.is_hosting() =>
            {
                let command = self.command.as_ref().map(|command| command.taking_over(name));
                self.form.switch_to(Mode::Resume);
                self.relaunch(command);
            }
            (Screen::Table(table), KeyCode::Char('n'))
                if let Some(name) = table.resumable_as().filter(|_| table.view.is_ring()) =>
            {
                self.form.ask_for_new_host(name);
                self.effects.push(Effect::Close);
                self.open(Screen::Form);
            }
            (Screen::Table(table), KeyCode::Char('q')) if table.is_over() => {
                // A guest's invite is spent.
                if table.view.you() != Some(SeatId::FIRST) {
                    self.form.forget_invite();
                }
                self.close(Screen::Menu);
            }
            (Screen::Table(table), _) => table.key(key, at, &mut self.effects),
        }
    }

    fn menu_key(&mut self, key: KeyCode) {
        let chosen = Entry::ALL.into_iter().find(|entry| key == KeyCode::Char(entry.key()));
        match (key, chosen) {
            (_, Some(entry)) => self.enter(entry),
            (KeyCode::Enter, _) => self.enter(self.entry),
            (KeyCode::Up | KeyCode::BackTab, _) => {
                self.entry = cycle::value(&Entry::ALL, self.entry, -1)
            }
            (KeyCode::Down | KeyCode::Tab, _) => {
                self.entry = cycle::value(&Entry::ALL, self.entry, 1)
            }
            (KeyCode::Char('q'), _) => self.effects.push(Effect::Exit),
            _ => {}
        }
    }

    fn enter(&mut self, entry: Entry) {
        self.entry = entry;
        let screen = match entry {
            Entry::Play(mode) => {
                self.form.switch_to(mode);
                Screen::Form
            }
            Entry::History => Screen::Browser(Browser::History(Box::default())),
            Entry::Stats => Screen::Browser(Browser::Stats(Stats::default())),
        };
        self.open(screen);
    }

    fn submit(&mut self) {
        match self.form.command(self.command.as_ref().filter(|_| !self.has_menu)) {
            Ok(command) => self.launch(command),
            Err(why) => self.form.refuse(why),
        }
    }

    fn launch(&mut self, command: PlayCommand) {
        self.form.error = None;
        let can_map_port = command.mapping_port().is_some();
        let words = if command.offers_words() { Words::Awaited } else { Words::NotOffered };
        self.screen = Screen::Lobby(Lobby { can_map_port, words, ..Lobby::default() });
        self.command = Some(command.clone());
        self.effects.push(Effect::Launch(Box::new(command)));
    }

    /// Puts `command`, if there is one, in the place of what is running.
    fn relaunch(&mut self, command: Option<PlayCommand>) {
        if let Some(command) = command {
            self.effects.push(Effect::Close);
            self.launch(command);
        }
    }

    fn open(&mut self, screen: Screen) {
        match (&screen, self.form.mode) {
            (Screen::Form, Mode::Resume) => self.effects.push(Effect::ListSaved),
            (Screen::Browser(_), _) => self.effects.push(Effect::ReadHistories),
            _ => {}
        }
        self.screen = screen;
    }

    /// Ends any match and goes back to `screen`, or out of the program if it began with a command.
    fn close(&mut self, screen: Screen) {
        self.effects.push(if self.has_menu { Effect::Close } else { Effect::Exit });
        if self.has_menu {
            self.open(screen);
        }
    }
}
