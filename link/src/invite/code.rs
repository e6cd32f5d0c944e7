//! The secret words of an invite.

use std::fmt;

use subtle::{Choice, ConditionallySelectable, ConstantTimeEq};
use zeroize::Zeroizing;

use crate::handshake::password::{Password, PasswordKind};
use crate::invite::pasted::{self, Piece};
use crate::invite::word_list::{CODE_WORDS, MAX_WORD, packed, word_at};
use crate::random::random;
use crate::{FindError, InviteError};

/// Each word carries 8 bits, so a code carries 40.
const WORD_COUNT: usize = 5;
const MAX_CODE: usize = 128;

/// Lower-case words joined by hyphens: the password of the handshake.
#[derive(Clone)]
pub(crate) struct Code(Zeroizing<String>);

impl Code {
    pub(crate) fn generate() -> Code {
        Code::from_picks(&*random::<WORD_COUNT>())
    }

    fn from_picks(picks: &[u8]) -> Code {
        Code::from_words(picks.iter().map(|&pick| word_at(&CODE_WORDS, pick.into())))
    }

    /// The words may be padded with zeros.
    pub(super) fn from_words(words: impl Iterator<Item = impl AsRef<[u8]>>) -> Code {
        let mut text = Zeroizing::new(String::with_capacity(MAX_CODE));
        for word in words {
            let letters = word.as_ref().iter().take_while(|&&byte| byte != 0);
            text.extend(letters.map(|&byte| char::from(byte)));
            text.push('-');
        }
        text.pop();
        Code(text)
    }

    /// Reads a code as a person might type it. The words need not be on our list: only the host
    /// can say that a code is wrong.
    pub(crate) fn parse(typed: &str) -> Result<Code, InviteError> {
        // Chat programs turn hyphens into dashes.
        let is_gap = |c: char| c.is_whitespace() || matches!(c, '-' | '\u{2010}'..='\u{2015}');
        let words: Vec<&str> = typed.split(is_gap).filter(|word| !word.is_empty()).collect();
        let mut text = Zeroizing::new(words.join("-"));
        text.make_ascii_lowercase();
        let is_plain = text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-');
        if !is_plain || !(1..=MAX_CODE).contains(&text.len()) {
            return Err(InviteError::BadCode);
        }
        Ok(Code(text))
    }

    /// The code that flattened text ends with, if a host can have made it.
    pub(crate) fn at_end_of(text: &str) -> Result<Code, FindError> {
        let pieces: Vec<Piece> = pasted::pieces_backwards(text).take(MAX_CODE).collect();
        let mut picks = Zeroizing::new(Vec::with_capacity(WORD_COUNT));
        // A line may wrap within a word, and words may run together, so the gaps are no guide.
        let letters: Zeroizing<Vec<u8>> =
            Zeroizing::new(pieces.iter().flat_map(|piece| piece.text.bytes().rev()).collect());
        let mut read = 0;
        // The pieces and the words read, as of the last time that a word ended where a piece did.
        let (mut used, mut words) = (0, 0);
        while picks.len() < WORD_COUNT {
            let Some((pick, length)) = longest_word(&letters[read..]) else { break };
            picks.push(pick);
            read += length;
            let mut ends = pieces.iter().scan(0, |end, piece| {
                *end += piece.text.len();
                Some(*end)
            });
            if let Some(index) = ends.position(|end| end == read) {
                (used, words) = (index + 1, picks.len());
            }
        }
        let rest = &pieces[used..];
        if words == WORD_COUNT {
            let is_more = |piece: &&Piece| piece.hyphenated && CODE_WORDS.contains(&piece.text);
            picks.reverse();
            return match rest.iter().take_while(is_more).count() {
                0 => Ok(Code::from_picks(&picks)),
                more => Err(FindError::WordCount(words + more)),
            };
        }
        let Some(piece) = rest.first() else { return Err(FindError::WordCount(words)) };
        let word: String = piece.text.chars().take(2 * MAX_WORD).collect();
        let distance = |listed: &&str| strsim::damerau_levenshtein(&word, listed);
        let nearest = CODE_WORDS.into_iter().min_by_key(distance).unwrap_or_default();
        // A space before hyphenated words is where the code begins.
        if !piece.hyphenated && pieces[..used].last().is_some_and(|first| first.hyphenated) {
            return Err(FindError::WordCount(words));
        }
        Err(FindError::UnknownWord { word, nearest })
    }

    /// Compares in constant time.
    pub(crate) fn equals(&self, other: &Code) -> bool {
        self.0.as_bytes().ct_eq(other.0.as_bytes()).into()
    }

    pub(crate) fn password(&self) -> Password<'_> {
        Password { kind: PasswordKind::Invite, secret: self.0.as_bytes() }
    }

    pub(crate) fn reveal(&self) -> &str {
        &self.0
    }
}

impl fmt::Debug for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Code(..)")
    }
}

/// The position and length of the word that reversed letters start with: "tractor", not "actor".
fn longest_word(reversed: &[u8]) -> Option<(u8, usize)> {
    let mut letters = Zeroizing::new(0u64);
    let found = reversed.iter().zip(1..=MAX_WORD).filter_map(|(&letter, length)| {
        *letters = (*letters << 8) | u64::from(letter);
        Some((position(*letters)?, length))
    });
    found.max_by_key(|&(_, length)| length)
}

/// Where the packed word is in the list. It reads the whole list, to take constant time.
fn position(letters: u64) -> Option<u8> {
    let (mut found, mut listed) = (0, Choice::from(0));
    for (position, word) in (0..=u8::MAX).zip(CODE_WORDS) {
        let same = packed(word).ct_eq(&letters);
        found.conditional_assign(&position, same);
        listed |= same;
    }
    bool::from(listed).then_some(found)
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn every_byte_picks_its_own_word() {
        let words: HashSet<_> = (0..256).map(|pick| word_at(&CODE_WORDS, pick)).collect();
        assert_eq!(words.len(), 256);
        assert!(CODE_WORDS.iter().all(|word| word.bytes().all(|byte| byte.is_ascii_lowercase())));
    }

    #[test]
    fn every_word_is_read_back_in_every_place() {
        for pick in 0..=u8::MAX {
            let code = Code::from_picks(&[pick; WORD_COUNT]);
            for gap in ["-", ""] {
                assert!(Code::at_end_of(&code.reveal().replace('-', gap)).unwrap().equals(&code));
            }
        }
    }

    #[test]
    fn the_longest_word_never_takes_letters_from_the_one_before() {
        let pairs =
            CODE_WORDS.iter().flat_map(|long| CODE_WORDS.map(|short| long.strip_suffix(short)));
        for extra in pairs.flatten().filter(|extra| !extra.is_empty()) {
            assert!(!CODE_WORDS.iter().any(|word| word.ends_with(extra) || extra.ends_with(word)));
        }
    }

    #[test]
    fn each_of_the_five_words_is_fresh() {
        let codes: Vec<Code> = (0..200).map(|_| Code::generate()).collect();
        for place in 0..5 {
            let seen: HashSet<_> =
                codes.iter().map(|code| code.reveal().split('-').nth(place).unwrap()).collect();
            // About 139 are expected, with a deviation under 5.
            assert!(seen.len() > 100);
            assert!(seen.iter().all(|word| CODE_WORDS.contains(word)));
        }
    }
}
