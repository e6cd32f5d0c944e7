//! A line of text that is being typed.

use nodealer_table::printable;
use tui_input::{Input, InputRequest};

#[derive(Clone)]
pub(super) struct Editor {
    input: Input,
    max_chars: usize,
}

impl Editor {
    pub(super) fn new(max_chars: usize) -> Self {
        Self { input: Input::default(), max_chars }
    }

    pub(super) fn text(&self) -> &str {
        self.input.value()
    }

    /// The text before the cursor, and the rest.
    pub(super) fn halves(&self) -> (&str, &str) {
        let text = self.text();
        text.split_at(text.char_indices().nth(self.input.cursor()).map_or(text.len(), |c| c.0))
    }

    pub(super) fn edit(&mut self, request: InputRequest) {
        let before = self.input.clone();
        self.input.handle(request);
        if self.text().chars().count() > self.max_chars || self.text().contains(char::is_control) {
            self.input = before;
        }
    }

    pub(super) fn paste(&mut self, pasted: &str) {
        let room = self.max_chars.saturating_sub(self.text().chars().count());
        for c in printable(pasted).chars().take(room) {
            self.input.handle(InputRequest::InsertChar(c));
        }
    }

    pub(super) fn set(&mut self, text: &str) {
        self.input.reset();
        self.paste(text);
    }
}

impl PartialEq for Editor {
    fn eq(&self, other: &Self) -> bool {
        self.halves() == other.halves()
    }
}

impl Eq for Editor {}
