//! The secret words of an invite.

use std::fmt;

use subtle::{ConditionallySelectable, ConstantTimeEq};
use zeroize::Zeroizing;

use crate::InviteError;
use crate::pass::{Kind, Pass};
use crate::random::random;

/// Each word carries 8 bits, so a code carries 40.
const WORD_COUNT: usize = 5;
const MAX_WORD: usize = 8;
const MAX_CODE: usize = 128;

/// Lower-case words joined by hyphens: the password of the handshake.
#[derive(Clone)]
pub(crate) struct Code(Zeroizing<String>);

impl Code {
    pub(crate) fn generate() -> Code {
        let picks = random::<WORD_COUNT>();
        let mut text = Zeroizing::new(String::with_capacity(MAX_CODE));
        for &pick in picks.iter() {
            text.extend(word(pick).into_iter().take_while(|&byte| byte != 0).map(char::from));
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

    pub(crate) fn pass(&self) -> Pass<'_> {
        Pass { kind: Kind::Invite, secret: self.0.as_bytes() }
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

/// The word at a secret position, padded with zeros. It reads the whole list.
fn word(pick: u8) -> [u8; MAX_WORD] {
    let mut found = 0;
    for (position, word) in (0..=u8::MAX).zip(WORDS) {
        let mut padded = [0; MAX_WORD];
        padded[..word.len()].copy_from_slice(word.as_bytes());
        found.conditional_assign(&u64::from_le_bytes(padded), position.ct_eq(&pick));
    }
    found.to_le_bytes()
}

#[rustfmt::skip]
const WORDS: [&str; 256] = [
    "acorn", "actor", "album", "almond", "anchor", "apple", "apron", "arrow",
    "atlas", "attic", "autumn", "bacon", "badge", "bagel", "bamboo", "banana",
    "banjo", "barn", "basket", "beach", "beetle", "bird", "bison", "blanket",
    "boat", "book", "bottle", "bridge", "brush", "bubble", "bucket", "button",
    "cabin", "cactus", "cake", "camel", "candle", "canoe", "canyon", "carpet",
    "carrot", "castle", "cedar", "chair", "chalk", "cheese", "cherry", "circle",
    "city", "cliff", "clock", "cloud", "clover", "cobra", "coffee", "comet",
    "compass", "cookie", "copper", "cotton", "crayon", "cricket", "crown", "daisy",
    "diamond", "dolphin", "domino", "door", "dragon", "dream", "drum", "eagle",
    "earth", "echo", "elbow", "engine", "falcon", "farm", "feather", "fence",
    "fiddle", "flag", "flute", "forest", "fossil", "frog", "galaxy", "garden",
    "garlic", "gecko", "giant", "ginger", "glass", "globe", "glove", "goat",
    "gold", "grape", "guitar", "hammer", "harp", "hazel", "helmet", "hippo",
    "honey", "hotel", "house", "igloo", "island", "jacket", "jaguar", "jelly",
    "jigsaw", "juice", "jungle", "kayak", "kettle", "kitten", "kiwi", "koala",
    "ladder", "lagoon", "lamp", "laser", "leaf", "lemon", "letter", "lily",
    "lion", "lizard", "lobster", "lunch", "magnet", "mango", "maple", "marble",
    "meadow", "milk", "mint", "mirror", "moon", "muffin", "music", "napkin",
    "noodle", "north", "nutmeg", "oasis", "ocean", "olive", "onion", "opera",
    "orange", "orbit", "otter", "oven", "owl", "oyster", "paddle", "panda",
    "paper", "parrot", "pasta", "peanut", "pebble", "pencil", "penguin", "pepper",
    "piano", "picnic", "pillow", "pilot", "pirate", "pizza", "planet", "plum",
    "pond", "pony", "potato", "pretzel", "pumpkin", "puppy", "puzzle", "quilt",
    "rabbit", "radio", "rainbow", "raven", "ribbon", "river", "robot", "rocket",
    "ruby", "salad", "salmon", "sandal", "scarf", "school", "shadow", "shark",
    "sheep", "shell", "silver", "sketch", "snow", "spider", "spoon", "spring",
    "square", "stamp", "star", "stone", "storm", "sugar", "summer", "sunset",
    "swan", "table", "taxi", "teapot", "temple", "tennis", "tent", "thunder",
    "ticket", "tiger", "toast", "tomato", "torch", "tower", "tractor", "train",
    "tree", "trumpet", "tulip", "tunnel", "turtle", "unicorn", "valley", "velvet",
    "violin", "volcano", "waffle", "wagon", "walnut", "walrus", "water", "wheel",
    "willow", "window", "winter", "wizard", "wolf", "yellow", "zebra", "zipper",
];

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn every_byte_picks_its_own_word() {
        let words: HashSet<_> = (0..=u8::MAX).map(word).collect();
        assert_eq!(words.len(), 256);
        assert!(WORDS.iter().all(|word| word.bytes().all(|byte| byte.is_ascii_lowercase())));
    }

    #[test]
    fn each_of_the_five_words_is_fresh() {
        let codes: Vec<Code> = (0..200).map(|_| Code::generate()).collect();
        for place in 0..5 {
            let seen: HashSet<_> =
                codes.iter().map(|code| code.reveal().split('-').nth(place).unwrap()).collect();
            // About 139 are expected, with a deviation under 5.
            assert!(seen.len() > 100);
            assert!(seen.iter().all(|word| WORDS.contains(word)));
        }
    }
}
