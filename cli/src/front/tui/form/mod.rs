//! The forms that start a match. Their fields become a command line, so that one parser checks both.

mod memory;

use crossterm::event::KeyCode;
use nodealer_link::Invite;
use nodealer_poker::{Betting, BotKind, Game};
use nodealer_table::Settings;
use tui_input::InputRequest;
use unicode_normalization::UnicodeNormalization;

use super::cycle;
use super::editor::Editor;
use crate::commands::play::saved::SaveSummary;
use crate::commands::play::{PlayCommand, Refusal};

/// Room for the longest invite.
const MAX_TYPED_CHARS: usize = 2048;
/// The choices for a flag that takes no value.
const OFF: &str = "no";
const ON: &str = "yes";
/// The choice of neither a flag nor its `--no-` form.
const AUTO: &str = "auto";
/// The fields that hold an invite, and stand for no flag.
const INVITES: [&str; 2] = ["invite", "new-host"];
const SEATS: [&str; 8] = ["2", "3", "4", "5", "6", "7", "8", "9"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    Practice,
    Host,
    Join,
    Resume,
}

impl Mode {
    pub(super) fn command(self) -> &'static str {
        match self {
            Self::Practice => "practice",
            Self::Host => "host",
            Self::Join => "join",
            Self::Resume => "resume",
        }
    }
}

pub(super) struct Field {
    /// The name of its flag.
    pub(super) name: &'static str,
    pub(super) value: Editor,
    /// Empty if the value is typed.
    pub(super) choices: Vec<&'static str>,
    modes: &'static [Mode],
    /// Typing replaces a default, and adds to anything else.
    edited: bool,
    /// Whether the player gave the value, in this run or an earlier one.
    is_chosen: bool,
}

impl Field {
    fn new(name: &'static str, value: impl ToString, modes: &'static [Mode]) -> Self {
        let mut editor = Editor::new(MAX_TYPED_CHARS);
        editor.set(&value.to_string());
        Self { name, value: editor, choices: Vec::new(), modes, edited: false, is_chosen: false }
    }

    fn among(self, choices: impl Iterator<Item = &'static str>) -> Self {
        Self { choices: choices.collect(), ..self }
    }

    fn is_of_table(&self) -> bool {
        self.modes.contains(&Mode::Practice) && self.name != "name"
    }

    /// A stack of 200 would be 400 big blinds at 0.25/0.50, so the usual one depends on them.
    fn follows_blinds(&self) -> bool {
        self.name == "stack" && !self.is_chosen
    }

    fn flag(&self) -> Option<String> {
        // Numbers and addresses may be typed in full-width forms.
        let text = self.value.text();
        let value: String = if self.name == "name" { text.into() } else { text.nfkc().collect() };
        match (value.trim(), self.choices.contains(&ON)) {
            (OFF, true) if self.choices.contains(&AUTO) => Some(format!("--no-{}", self.name)),
            _ if self.follows_blinds() => None,
            ("2", _) if self.name == "seats" => None,
            ("", _) | (OFF | AUTO, true) => None,
            (_, true) => Some(format!("--{}", self.name)),
            (value, false) => Some(format!("--{}={value}", self.name)),
        }
    }

    fn key(&mut self, key: KeyCode) {
        let chosen = self.choices.iter().position(|&choice| choice == self.value.text());
        let by = match (chosen, key) {
            (Some(_), KeyCode::Left) => -1,
            (Some(_), KeyCode::Right | KeyCode::Char(' ')) => 1,
            (Some(_), KeyCode::Char(digit)) if self.choices.contains(&&*digit.to_string()) => {
                return self.value.set(&digit.to_string());
            }
            _ => return,
        };
        self.value.set(self.choices[cycle::index(chosen.unwrap_or(0), by, self.choices.len())]);
    }

    fn edit(&mut self, request: InputRequest) {
        let was_edited = std::mem::replace(&mut self.edited, true);
        if !was_edited && matches!(request, InputRequest::InsertChar(_)) {
            self.value.set("");
        }
        let before = self.value.text().to_owned();
        self.value.edit(request);
        self.is_chosen |= self.value.text() != before;
    }
}

pub(super) struct Form {
    pub(super) mode: Mode,
    pub(super) focus: usize,
    pub(super) error: Option<String>,
    /// The matches that can be resumed, and which is chosen.
    pub(super) saved: Vec<SaveSummary>,
    pub(super) chosen: usize,
    /// The saved match to choose when they are next listed.
    wanted: Option<String>,
    /// The invite comes first.
    fields: Vec<Field>,
}

impl Form {
    pub(super) fn new(mode: Mode) -> Self {
        const TABLE: &[Mode] = &[Mode::Practice, Mode::Host];
        let Settings { game, betting, stack, blinds: [small, big], ante, clock, time_bank, .. } =
            Settings::default();
        let bots = BotKind::ALL.iter().map(|bot| bot.name());
        let fields = vec![
            Field::new("invite", "", &[Mode::Join]),
            Field::new("game", game, TABLE).among(Game::ALL.iter().map(|game| game.name())),
            Field::new("betting", betting, TABLE).among(Betting::ALL.iter().map(|b| b.name())),
            Field::new("stack", stack, TABLE),
            Field::new("blinds", format!("{small}/{big}"), TABLE),
            Field::new("ante", ante, TABLE),
            Field::new("seats", SEATS[0], TABLE).among(SEATS.into_iter()),
            Field::new("cash", OFF, TABLE).among([OFF, ON].into_iter()),
            Field::new("buy-in", "", TABLE),
            Field::new("chip-value", "", TABLE),
            Field::new("blinds-up", "", TABLE),
            Field::new("clock", clock, TABLE),
            Field::new("time-bank", time_bank, TABLE),
            Field::new("opponent", BotKind::Strong, &[Mode::Practice]).among(bots),
            Field::new("name", "", &[Mode::Practice, Mode::Host, Mode::Join]),
            Field::new("watch", OFF, &[Mode::Join]).among([OFF, ON].into_iter()),
            Field::new("internet", AUTO, &[Mode::Host]).among([AUTO, ON, OFF].into_iter()),
            Field::new("map-port", OFF, &[Mode::Host]).among([OFF, ON].into_iter()),
            Field::new("relay", "", &[Mode::Host]),
            Field::new("address", "", &[Mode::Resume]),
            Field::new("new-host", "", &[Mode::Resume]),
            Field::new("take-over", OFF, &[Mode::Resume]).among([OFF, ON].into_iter()),
        ];
        Self { mode, focus: 0, error: None, saved: Vec::new(), chosen: 0, wanted: None, fields }
    }

    pub(super) fn invite_only() -> Self {
        let mut form = Self::new(Mode::Join);
        form.fields.truncate(1);
        form
    }

    /// Replaces the list of saved matches, keeping the choice if it is still there.
    pub(super) fn offer(&mut self, saved: Vec<SaveSummary>) {
        let wanted = self.wanted.take();
        let before = wanted.as_ref().or(self.saved.get(self.chosen).map(|chosen| &chosen.name));
        self.chosen = saved.iter().position(|saved| Some(&saved.name) == before).unwrap_or(0);
        self.saved = saved;
        if self.mode == Mode::Resume {
            self.focus = usize::from(wanted.is_some() && self.resumes_ring());
        }
    }

    /// Gets ready for the invite of whoever has taken over the saved table `name`.
    pub(super) fn ask_for_new_host(&mut self, name: &str) {
        // The name and the table stay, for the next match.
        let is_kept = |field: &Field| field.modes.contains(&Mode::Practice);
        let mut old = std::mem::replace(self, Self::new(Mode::Resume));
        for field in old.fields.drain(..).filter(is_kept) {
            if let Some(fresh) = self.field_mut(field.name) {
                *fresh = field;
            }
        }
        self.wanted = Some(name.to_owned());
    }

    pub(super) fn resumes_ring(&self) -> bool {
        self.mode == Mode::Resume && self.saved.get(self.chosen).is_some_and(|saved| saved.is_ring)
    }

    fn shows(&self, field: &Field) -> bool {
        field.modes.contains(&self.mode)
            && (self.resumes_ring() || !["new-host", "take-over"].contains(&field.name))
            && (field.name != "buy-in" || self.typed_anywhere("cash") == Some(ON))
    }

    fn typed_anywhere(&self, name: &str) -> Option<&str> {
        self.fields.iter().find(|field| field.name == name).map(|field| field.value.text())
    }

    fn typed(&self, name: &str) -> Option<&str> {
        let field = self.fields().find(|field| field.name == name)?;
        Some(field.value.text().trim()).filter(|typed| !typed.is_empty())
    }

    /// Whether there is nothing to choose or to type.
    pub(super) fn is_empty(&self) -> bool {
        self.mode == Mode::Resume && self.saved.is_empty()
    }

    pub(super) fn switch_to(&mut self, mode: Mode) {
        (self.mode, self.focus, self.error) = (mode, 0, None);
    }

    pub(super) fn fields(&self) -> impl Iterator<Item = &Field> {
        self.fields.iter().filter(|field| self.shows(field))
    }

    fn focused(&mut self) -> Option<&mut Field> {
        let name = self.fields().nth(self.focus)?.name;
        self.field_mut(name)
    }

    fn field_mut(&mut self, name: &str) -> Option<&mut Field> {
        self.fields.iter_mut().find(|field| field.name == name)
    }

    /// Shows the stack that the other fields lead to, unless the player has given one.
    fn follow_blinds(&mut self) {
        let stack = self.parse().ok().and_then(|command| command.stack_as_written());
        let field = self.field_mut("stack").filter(|field| field.follows_blinds());
        if let Some((field, stack)) = field.zip(stack).filter(|(it, new)| it.value.text() != new) {
            field.value.set(&stack);
        }
    }

    pub(super) fn forget_invite(&mut self) {
        self.fields[0].value.set("");
    }

    /// Returns whether there is a typed field to take the request.
    pub(super) fn edit(&mut self, request: InputRequest) -> bool {
        let is_shown = !self.is_empty();
        let field = self.focused().filter(|field| is_shown && field.choices.is_empty());
        let is_taken = field.map(|field| field.edit(request)).is_some();
        self.follow_blinds();
        is_taken
    }

    pub(super) fn key(&mut self, key: KeyCode) {
        let by = match key {
            _ if self.is_empty() => return,
            KeyCode::Up | KeyCode::BackTab => -1,
            KeyCode::Down | KeyCode::Tab => 1,
            _ => {
                self.focused().into_iter().for_each(|field| field.key(key));
                return self.follow_blinds();
            }
        };
        match (self.mode, key) {
            (Mode::Resume, KeyCode::Tab | KeyCode::BackTab) if self.resumes_ring() => {
                self.focus = cycle::index(self.focus, by, self.fields().count());
            }
            (Mode::Resume, _) => {
                (self.chosen, self.focus) = (cycle::index(self.chosen, by, self.saved.len()), 0)
            }
            _ => self.focus = cycle::index(self.focus, by, self.fields().count()),
        }
    }

    /// What is pasted replaces the field: a second invite is a correction of the first.
    pub(super) fn paste(&mut self, text: &str) {
        if let Some(field) = self.focused().filter(|field| field.choices.is_empty()) {
            (field.edited, field.is_chosen) = (true, true);
            // One line cannot hold the line breaks that tell where an invite goes on.
            match INVITES.contains(&field.name).then(|| Invite::find(text)) {
                Some(Ok(invite)) => field.value.set(&invite.to_string()),
                Some(Err(error)) => {
                    field.value.set(text);
                    return self.error = Some(error.to_string());
                }
                None => {
                    field.value.set(&text.split(['\r', '\n']).map(str::trim).collect::<String>())
                }
            }
            self.error = None;
            self.follow_blinds();
        }
    }

    /// Shows why there is no command, and moves to the field at fault.
    pub(super) fn refuse(&mut self, why: String) {
        (self.focus, self.error) = (self.faulty_field().unwrap_or(self.focus), Some(why));
    }

    /// The field that cannot be read, or else the last one without which the rest are valid.
    fn faulty_field(&self) -> Option<usize> {
        let names: Vec<_> = self.fields().map(|field| field.name).collect();
        match self.parse().err()?.flag {
            Some(flag) => names.iter().position(|&name| name == flag),
            None => names.iter().rposition(|&name| self.parse_without(Some(name)).is_ok()),
        }
    }

    /// The command that the form describes, or `begun` with what the form adds to it.
    pub(super) fn command(&self, begun: Option<&PlayCommand>) -> Result<PlayCommand, String> {
        let mut command =
            begun.cloned().map_or_else(|| self.parse(), Ok).map_err(|refusal| refusal.why)?;
        match self.mode {
            Mode::Join => command.set_invite(self.typed("invite").unwrap_or_default())?,
            Mode::Resume => {
                let saved = self.saved.get(self.chosen).ok_or("There is nothing to resume.")?;
                command = match (self.typed("new-host"), self.typed("take-over") == Some(ON)) {
                    (Some(_), true) => {
                        return Err("Either join a new host or take over.".to_owned());
                    }
                    (Some(invite), false) => {
                        let invite = Invite::find(invite).map_err(|error| error.to_string())?;
                        command.rejoining(&saved.name, &invite.to_string())
                    }
                    (None, true) => command.taking_over(&saved.name),
                    (None, false) => command.resuming(&saved.name, self.typed("address")),
                };
            }
            Mode::Practice | Mode::Host => {}
        }
        Ok(command)
    }

    fn parse(&self) -> Result<PlayCommand, Refusal> {
        self.parse_without(None)
    }

    fn parse_without(&self, left_out: Option<&str>) -> Result<PlayCommand, Refusal> {
        let is_flag =
            |field: &&Field| !INVITES.contains(&field.name) && Some(field.name) != left_out;
        let flags: Vec<_> = self.fields().filter(is_flag).filter_map(Field::flag).collect();
        let mut words = vec![self.mode.command()];
        words.extend(flags.iter().map(String::as_str));
        PlayCommand::parse(&words)
    }
}
