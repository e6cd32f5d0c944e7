//! Tells a key that is meant as a command from one that is part of some text.
//!
//! The `f` of "fine" looks like a fold until the `i` comes, so a key that cannot be taken back is
//! held for a moment. A terminal with no paste event types what is pasted, and so is guarded too.

use std::time::{Duration, Instant};

use crossterm::event::KeyCode;
use unicode_normalization::UnicodeNormalization;

/// Keys closer together than this are one word.
const WORD_GAP: Duration = Duration::from_millis(300);
/// Keys closer together than this were not pressed by hand.
const BURST_GAP: Duration = Duration::from_millis(20);
/// Text goes on until a pause of this length.
const TEXT_GAP: Duration = Duration::from_millis(1000);
const HINT_TIME: Duration = Duration::from_secs(4);

const CHAT_HINT: &str = "That looks like text, so nothing was played. To chat, pause and press t.";
const LAYOUT_HINT: &str = "Keys are Latin letters. Switch your keyboard layout, or use the mouse.";

/// What a character would do at the table now.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Consequence {
    Nothing,
    Undoable,
    Final,
}

pub(super) enum Verdict {
    Act,
    Wait,
    /// The key is part of some text, so undo what the keys before it began.
    Text,
}

/// The key that a capital or a full-width form stands for.
pub(super) fn normalise(key: KeyCode) -> KeyCode {
    let KeyCode::Char(c) = key else { return key };
    let forms: Vec<char> = std::iter::once(c).nfkc().collect();
    KeyCode::Char(match forms[..] {
        ['。'] => '.',
        ['、'] => ',',
        [form] => form.to_ascii_lowercase(),
        _ => c,
    })
}

/// A letter outside ASCII. Layouts differ, so guessing its Latin key could fold a hand.
fn is_non_latin(key: KeyCode) -> bool {
    key.as_char().is_some_and(|c| c.is_alphabetic() && !c.is_ascii())
}

/// Whether these two keys can follow each other quickly in a move, as in `r20`, `rp` and `45d`.
fn is_move(first: char, second: char) -> bool {
    matches!(
        (first, second),
        ('r' | 'b', '0'..='9' | '.' | ',' | 'm' | 'd' | 'h' | 'u' | 'e' | 'p' | 'a')
            | ('0'..='9' | '.' | ',', '0'..='9' | '.' | ',')
            | ('1'..='5', 'd')
    )
}

#[derive(Default)]
pub(super) struct KeyGuard {
    last: Option<(KeyCode, Instant)>,
    held: Option<(KeyCode, Instant)>,
    in_text: bool,
    hint: Option<(&'static str, Instant)>,
}

impl KeyGuard {
    pub(super) fn judge(&mut self, key: KeyCode, consequence: Consequence, at: Instant) -> Verdict {
        let (last, gap) = match self.last.replace((key, at)) {
            Some((last, then)) => (last, at.saturating_duration_since(then)),
            None => (KeyCode::Null, Duration::MAX),
        };
        let held = self.held.take();
        let asks_to_chat = key == KeyCode::Char('t') && gap >= WORD_GAP;
        self.in_text &= gap < TEXT_GAP && key != KeyCode::Esc && !asks_to_chat;
        self.in_text |= match (last, key) {
            (_, KeyCode::Char(_)) if consequence == Consequence::Nothing => true,
            (KeyCode::Char(first), KeyCode::Char(second)) => {
                gap < WORD_GAP && (held.is_some() || !is_move(first, second))
            }
            (KeyCode::Enter | KeyCode::Tab, KeyCode::Char(_)) => gap < BURST_GAP,
            (_, KeyCode::Enter | KeyCode::Tab) => held.is_some() && gap < BURST_GAP,
            _ => false,
        };
        if self.in_text {
            self.hint = Some((if is_non_latin(key) { LAYOUT_HINT } else { CHAT_HINT }, at));
            return Verdict::Text;
        }
        self.hint = None;
        self.held = match key {
            KeyCode::Char(_) if consequence == Consequence::Final => Some((key, at)),
            // Enter after a command is a habit from the shell.
            KeyCode::Enter => held,
            _ => None,
        };
        if self.held.is_some() { Verdict::Wait } else { Verdict::Act }
    }

    /// Takes note of a key that went to a form, the chat line or a menu.
    pub(super) fn pass(&mut self, key: KeyCode, at: Instant) {
        *self = Self { last: Some((key, at)), ..Self::default() };
    }

    /// Says why `key` does nothing, if the layout is the cause.
    pub(super) fn explain(&mut self, key: KeyCode, at: Instant) {
        self.hint = is_non_latin(key).then_some((LAYOUT_HINT, at));
    }

    /// The held key and when it was pressed, once nothing has followed it for long enough.
    pub(super) fn release(&mut self, now: Instant) -> Option<(KeyCode, Instant)> {
        self.hint.take_if(|(_, since)| now >= *since + HINT_TIME);
        self.held.take_if(|(_, at)| now >= *at + WORD_GAP)
    }

    pub(super) fn hint(&self) -> Option<&'static str> {
        self.hint.map(|(hint, _)| hint)
    }

    pub(super) fn next_change(&self) -> Option<Instant> {
        self.held.map(|(_, at)| at + WORD_GAP).or(self.hint.map(|(_, since)| since + HINT_TIME))
    }
}
