//! Finds pasted text among the keys of a Windows console, which has no event for a paste.

use std::time::{Duration, Instant};

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers};

/// Keys closer together than this are one burst. A key that is held repeats more slowly.
pub(super) const GAP: Duration = Duration::from_millis(12);
/// A burst of this many keys is too long to have been typed.
const PASTE_LENGTH: usize = 4;

#[derive(Default)]
pub(super) struct PasteDetector {
    /// Whether the last key stayed down for a while, as under a finger. A pasted key is released at
    /// once, but so is every key that comes through ssh.
    keys_stay_down: bool,
}

impl PasteDetector {
    /// The events of one burst, with a paste in place of its keys if they were not typed.
    pub(super) fn interpret(&mut self, mut events: Vec<(Event, Instant)>) -> Vec<(Event, Instant)> {
        let keys = || events.iter().filter_map(|(event, _)| event.as_key_event());
        let Some(last_pressed) = keys().rfind(KeyEvent::is_press) else { return events };
        let since_then = || keys().rev().take_while(|key| !key.is_press());
        let is_released = since_then().any(|key| key.code == last_pressed.code);
        let is_too_brief = std::mem::replace(&mut self.keys_stay_down, !is_released) && is_released;
        let text: Option<String> = keys().filter(KeyEvent::is_press).map(character).collect();
        // An input method also sends its words in bursts, and they are typed.
        let pasted = text
            .filter(|text| text.contains(|c: char| c.is_ascii_graphic()))
            .filter(|text| is_too_brief || text.chars().count() >= PASTE_LENGTH);
        if let Some(text) = pasted {
            let at = events[0].1;
            events.retain(|(event, _)| !event.is_key());
            events.push((Event::Paste(text), at));
        }
        events
    }
}

fn character(key: KeyEvent) -> Option<char> {
    let held = |modifier| key.modifiers.contains(modifier);
    match (key.code, held(KeyModifiers::CONTROL), held(KeyModifiers::ALT)) {
        (KeyCode::Enter, ..) | (KeyCode::Char('j'), true, false) => Some('\n'),
        (KeyCode::Tab, ..) => Some('\t'),
        // Both at once is AltGr.
        (KeyCode::Char(c), control, alt) if control == alt => Some(c),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use crossterm::event::KeyEventKind::{self, Press, Release};

    use super::*;

    const AT_ONCE: &[KeyEventKind] = &[Press, Release];

    /// The paste that is found in one burst. Any other burst must come through unchanged.
    fn paste_in(
        detector: &mut PasteDetector,
        text: &str,
        kinds: &[KeyEventKind],
    ) -> Option<String> {
        let mut events = Vec::new();
        for c in text.chars() {
            let code = match c {
                '\n' => KeyCode::Enter,
                '←' => KeyCode::Left,
                c => KeyCode::Char(c),
            };
            let key = |&kind| KeyEvent::new_with_kind(code, KeyModifiers::NONE, kind);
            events.extend(kinds.iter().map(|kind| (Event::Key(key(kind)), Instant::now())));
        }
        match &detector.interpret(events.clone())[..] {
            [(Event::Paste(text), _)] => Some(text.clone()),
            others => {
                assert_eq!(others, events);
                None
            }
        }
    }

    #[test]
    fn a_long_burst_is_one_paste_with_its_line_breaks() {
        let text = "Join me:\nacid-bolt-\ncrew@10.0.0.1\n";
        assert_eq!(paste_in(&mut PasteDetector::default(), text, AT_ONCE).as_deref(), Some(text));
    }

    #[test]
    fn one_pasted_letter_is_told_from_a_finger() {
        let detector = &mut PasteDetector::default();
        for _ in 0..2 {
            assert_eq!(paste_in(detector, "f", &[Press]), None);
            assert_eq!(paste_in(detector, "f", &[Release]), None);
        }
        assert_eq!(paste_in(detector, "f", AT_ONCE).as_deref(), Some("f"));
    }

    #[test]
    fn a_console_that_releases_every_key_at_once_can_be_played_on() {
        let detector = &mut PasteDetector::default();
        for keys in ["f", "c", "r20", "\n", "←←←←a", "切り札です"] {
            assert_eq!(paste_in(detector, keys, AT_ONCE), None, "{keys:?}");
        }
    }
}
