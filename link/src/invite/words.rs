//! The invite without an address: four words name a room, and four are its code.

use subtle::{Choice, ConstantTimeEq};
use zeroize::Zeroizing;

use crate::FindError;
use crate::invite::code::Code;
use crate::invite::word_list::{MAX_WORD, WORDS, packed, word_at};
use crate::invite::{Destination, Invite};
use crate::random::random;

/// Each word carries 10 bits, so the room and the code each carry 40.
const HALF: usize = 4;
const WORD_COUNT: usize = 2 * HALF;
/// With fewer listed words than this, a text is not taken for an attempt at an invite.
const LEAST_LISTED: usize = 5;

/// What lies between two words, from the surest sign that they belong together to the least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Gap {
    Hyphen,
    Space,
    /// Commas, line breaks and the like.
    Other,
    /// The word before is the end of a code that has an address.
    At,
}

struct Word {
    text: Zeroizing<String>,
    listed: bool,
    after: Gap,
}

/// Four fresh words.
pub(super) fn generate() -> Code {
    let bytes = random::<{ 2 * HALF }>();
    let mut words = Zeroizing::new([[0; MAX_WORD]; HALF]);
    for (slot, pair) in words.iter_mut().zip(bytes.chunks(2)) {
        *slot = word_at(&WORDS, u16::from_le_bytes([pair[0], pair[1]]) % WORDS.len() as u16);
    }
    Code::from_words(words.iter().map(|word| &word[..]))
}

/// The invite in flattened text, or `None` if nothing there looks like one.
pub(super) fn find(text: &str) -> Option<Result<Invite, FindError>> {
    let words = split(text);
    let mut fault = None;
    for widest in [Gap::Hyphen, Gap::Space, Gap::Other] {
        let phrases: Vec<&[Word]> =
            words.split_inclusive(|word| word.after > widest).map(without_code).collect();
        let runs = phrases.iter().flat_map(|phrase| phrase.split(|word| !word.listed));
        let mut whole = runs.filter(|run| run.len() == WORD_COUNT).map(invite);
        if let Some(first) = whole.next() {
            let agree = whole.all(|other| other.has_same_words(&first));
            return Some(if agree { Ok(first) } else { Err(FindError::Several) });
        }
        fault = fault
            .or_else(|| diagnose(phrases.into_iter().max_by_key(|p| count_listed(p))?, widest));
        // Chat beside hyphenated words must not make up for one that is missing.
        if widest == Gap::Hyphen && matches!(fault, Some(FindError::NotEightWords(_))) {
            break;
        }
    }
    fault.map(Err)
}

/// The phrase without its last five words, if those are the code of an invite with addresses.
fn without_code(phrase: &[Word]) -> &[Word] {
    match phrase.last() {
        Some(last) if last.after == Gap::At => &phrase[..phrase.len().saturating_sub(5)],
        _ => phrase,
    }
}

fn invite(run: &[Word]) -> Invite {
    let half = |words: &[Word]| Code::from_words(words.iter().map(|word| word.text.as_bytes()));
    Invite { code: half(&run[HALF..]), destination: Destination::Room(half(&run[..HALF])) }
}

fn count_listed(words: &[Word]) -> usize {
    words.iter().filter(|word| word.listed).count()
}

/// What is wrong with a phrase, if it seems to be meant as an invite.
fn diagnose(phrase: &[Word], widest: Gap) -> Option<FindError> {
    let best =
        phrase.windows(WORD_COUNT).map(count_listed).max().unwrap_or_else(|| count_listed(phrase));
    if best < LEAST_LISTED {
        return None;
    }
    if phrase.len() < WORD_COUNT || widest == Gap::Hyphen && phrase.len() > WORD_COUNT {
        return Some(FindError::NotEightWords(phrase.len()));
    }
    if best == WORD_COUNT {
        return phrase
            .split(|word| !word.listed)
            .map(<[Word]>::len)
            .max()
            .map(FindError::NotEightWords);
    }
    // Of the words on either side, the misspelt one is the one that is more like a listed word.
    let windows = phrase.windows(WORD_COUNT).filter(|window| count_listed(window) == best);
    let guesses = windows.take(WORD_COUNT).filter_map(|window| {
        let word = window.iter().find(|word| !word.listed)?;
        let word: String = word.text.chars().take(2 * MAX_WORD).collect();
        let (distance, nearest) = nearest(&word);
        Some((distance, FindError::UnknownWord { word, nearest }))
    });
    guesses.min_by_key(|&(distance, _)| distance).map(|(_, fault)| fault)
}

/// The listed word that is fewest edits away, or else that starts alike.
fn nearest(typed: &str) -> (usize, &'static str) {
    let scored = WORDS.iter().map(|&word| {
        let starts_alike = typed.starts_with(&word[..4]);
        let edits = strsim::damerau_levenshtein(typed, word);
        (if starts_alike { edits.min(2) } else { edits }, !starts_alike, word)
    });
    scored.min().map_or((0, ""), |(edits, _, word)| (edits, word))
}

fn split(mut text: &str) -> Vec<Word> {
    let is_letter = |c: char| c.is_ascii_alphanumeric();
    let mut words: Vec<Word> = Vec::new();
    let mut wrapped = false;
    text = text.trim_start_matches(|c| !is_letter(c));
    while !text.is_empty() {
        let (letters, rest) = text.split_at(text.find(|c| !is_letter(c)).unwrap_or(text.len()));
        let (gap, rest) = rest.split_at(rest.find(is_letter).unwrap_or(rest.len()));
        let mut word = Zeroizing::new(letters.to_owned());
        // A line may wrap within a word.
        if let Some(start) = words.last().filter(|_| wrapped) {
            let whole = Zeroizing::new([start.text.as_str(), letters].concat());
            if is_listed(&whole) {
                words.pop();
                word = whole;
            }
        }
        let after = match gap {
            _ if gap.starts_with('@') => Gap::At,
            "-" => Gap::Hyphen,
            _ if gap.contains('\n') && gap.trim_matches([' ', '\n', '>']) == "-" => Gap::Hyphen,
            _ if gap.chars().all(|c| c == ' ') => Gap::Space,
            _ => Gap::Other,
        };
        // The command that comes before an invite is not a misspelling of its first word.
        if !["nodealer", "join"].contains(&word.as_str()) {
            words.push(Word { listed: is_listed(&word), text: word, after });
        } else if let Some(before) = words.last_mut() {
            before.after = before.after.max(Gap::Other);
        }
        (text, wrapped) = (rest, gap.contains('\n') && !gap.contains('-'));
    }
    words
}

/// It reads the whole list, to take constant time.
fn is_listed(word: &str) -> bool {
    if word.len() > MAX_WORD {
        return false;
    }
    let letters = Zeroizing::new(packed(word));
    WORDS.iter().fold(Choice::from(0), |found, word| found | packed(word).ct_eq(&letters)).into()
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn the_words_are_plain_and_distinct_in_their_first_four_letters() {
        for word in WORDS {
            assert!((4..=MAX_WORD).contains(&word.len()), "{word}");
            assert!(word.bytes().all(|byte| byte.is_ascii_lowercase()), "{word}");
        }
        assert_eq!(WORDS.iter().map(|word| &word[..4]).collect::<HashSet<_>>().len(), 1024);
        assert_eq!((0..1024).map(|pick| word_at(&WORDS, pick)).collect::<HashSet<_>>().len(), 1024);
    }

    #[test]
    fn every_word_is_read_back() {
        for words in WORDS.chunks(WORD_COUNT) {
            let invite = Invite::find(&words.join(" ")).unwrap();
            let Destination::Room(room) = &invite.destination else {
                panic!("an invite with addresses")
            };
            assert_eq!(room.reveal(), words[..HALF].join("-"));
            assert_eq!(invite.code.reveal(), words[HALF..].join("-"));
        }
    }

    #[test]
    fn each_of_the_eight_words_is_fresh_and_from_the_whole_list() {
        let invites: Vec<String> = (0..200).map(|_| Invite::generate_words().to_string()).collect();
        let position = |word| WORDS.iter().position(|&listed| listed == word).unwrap();
        let picks: Vec<Vec<usize>> =
            invites.iter().map(|invite| invite.split('-').map(position).collect()).collect();
        for place in 0..WORD_COUNT {
            for bit in 0..10 {
                // 100 are expected, with a deviation of 7.
                let ones = picks.iter().filter(|pick| pick[place] >> bit & 1 == 1).count();
                assert!((50..=150).contains(&ones));
            }
            for other in 0..place {
                assert!(picks.iter().filter(|pick| pick[place] == pick[other]).count() < 10);
            }
        }
    }
}
