//! Text from a file or another player, made safe to show.

use unicode_general_category::{GeneralCategory, get_general_category};

/// Removes all that could move the cursor, break the line or reorder the text around it, and the
/// noncharacters. Every character that is left is allowed in XML.
///
/// ```
/// assert_eq!(nodealer_poker::printable("good\n\u{1b}[2J\u{202e}luck\u{ffff}"), "good [2Jluck");
/// ```
pub fn printable(text: &str) -> String {
    let kept = text.chars().filter_map(|c| match get_general_category(c) {
        _ if c.is_whitespace() => Some(' '),
        GeneralCategory::Control | GeneralCategory::Format => None,
        _ if is_noncharacter(c) => None,
        _ => Some(c),
    });
    kept.collect::<String>().trim().to_owned()
}

/// Whether `c` is one of the 66 code points that Unicode will never assign.
pub fn is_noncharacter(c: char) -> bool {
    matches!(c, '\u{FDD0}'..='\u{FDEF}') || u32::from(c) & 0xFFFE == 0xFFFE
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn all_that_is_left_is_allowed_in_xml() {
        let all: String = ('\0'..=char::MAX).collect();
        assert_eq!(all.chars().filter(|&c| is_noncharacter(c)).count(), 66);
        let is_allowed = |c| matches!(c, ' '..='\u{FFFD}' | '\u{10000}'..) && !is_noncharacter(c);
        assert!(printable(&all).chars().all(is_allowed));
        assert_eq!(printable("Zoë ♠ 李 🂡"), "Zoë ♠ 李 🂡");
    }
}
