//! What a player may type in plain mode. Unclear input gets a hint, since a guess could cost chips.

use nodealer_poker::{Action, Card, Chips, Decision, RaiseRange};
use nodealer_table::Command;
use unicode_normalization::UnicodeNormalization;

use crate::front::sizes::Size;

const HELP: &str = "on your turn type one of the choices shown; \
    f, k, c, r and d are short for fold, check, call, raise and discard. \
    A raise is your total for the round, or `min`, `3x`, `1/3`, `half`, `2/3`, `3/4`, `pot` or `all in`. \
    At any time, type `say TEXT` to chat, \
    `break` to rest after this hand (`back` returns), `reveal` to show a hand that won by a fold, \
    `adjourn` to save the match after this hand, or `quit` (q) to fold and leave";

/// The commands that need no turn.
pub(super) fn any_time(line: &str) -> Option<Command> {
    let (verb, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
    match (normalise(verb).as_str(), rest) {
        ("say" | "chat", text) => Some(Command::Chat(text.to_owned())),
        ("quit" | "q" | "exit" | "leave", "") => Some(Command::Quit),
        ("break", "") => Some(Command::Break),
        ("adjourn", "") => Some(Command::Adjourn),
        ("back", "") => Some(Command::Next),
        ("reveal", "") => Some(Command::Reveal),
        _ if asks_for_help(line) => Some(Command::Unreadable(HELP.to_owned())),
        _ => None,
    }
}

pub(super) fn asks_for_help(line: &str) -> bool {
    matches!(normalise(line).split_whitespace().next(), Some("help" | "?"))
}

/// In lower case, with ASCII for full-width forms.
pub(super) fn normalise(text: &str) -> String {
    text.nfkc().flat_map(char::to_lowercase).collect()
}

/// Whole chips, with commas only between thousands.
pub(super) fn amount(text: &str) -> Result<Chips, &'static str> {
    let mut groups = text.split(',');
    let first = groups.next().unwrap_or_default();
    let leads = (1..=3).contains(&first.len()) && !first.starts_with('0');
    let grouped = groups.all(|group| leads && group.len() == 3);
    let digits = text.replace(',', "");
    let clear = grouped && digits.bytes().all(|byte| byte.is_ascii_digit());
    let chips = digits.parse().ok().filter(|_| clear);
    chips.ok_or("give the amount as a whole number of chips, such as 20 or 1,000")
}

fn named_size(words: &[&str]) -> Option<Size> {
    let words = match words {
        ["raise" | "bet" | "r" | "b", "to" | "the", rest @ ..]
        | ["raise" | "bet" | "r" | "b" | "go", rest @ ..] => rest,
        _ => words,
    };
    match words.concat().replace(['-', '_', '\u{2010}', '–'], "").as_str() {
        "min" | "minimum" | "minraise" | "minbet" => Some(Size::Min),
        "2.5x" => Some(Size::TwoAndAHalfTimes),
        "3x" => Some(Size::ThreeTimes),
        "third" | "thirdpot" | "1/3" | "1/3pot" => Some(Size::ThirdOfPot),
        "half" | "halfpot" | "halfthepot" | "1/2" | "1/2pot" => Some(Size::HalfPot),
        "twothirds" | "2/3" | "2/3pot" => Some(Size::TwoThirdsOfPot),
        "threequarters" | "3/4" | "3/4pot" => Some(Size::ThreeQuartersOfPot),
        "pot" | "fullpot" => Some(Size::Pot),
        "allin" | "shove" | "jam" => Some(Size::AllIn),
        _ => None,
    }
}

/// A size that is not legal is never rounded to one that is.
fn sized(size: Size, decision: &Decision) -> Result<Action, String> {
    let (to, options) = (size.total(decision), &decision.options);
    let stack = decision.chips.stacks.of(decision.seat);
    match options.raise {
        Some(RaiseRange { min, max }) if (min..=max).contains(&to) => Ok(Action::Raise { to }),
        Some(range) => Err(format!("{} would be {to}, and it must be {range}", size.name())),
        None if size == Size::AllIn && options.call == Some(stack) => Ok(Action::Call),
        None => Err("you cannot raise now".to_owned()),
    }
}

/// The action that `line` names, where `cards` is the hand in its order on screen.
pub(super) fn action(line: &str, decision: &Decision, cards: &[Card]) -> Result<Action, String> {
    let options = &decision.options;
    let mut line = normalise(line.trim().trim_end_matches(['!', '！']));
    // The space may be left out of `r 6`.
    let verb = line.bytes().take_while(u8::is_ascii_lowercase).count();
    if line[verb..].starts_with(|c: char| c.is_ascii_digit()) {
        line.insert(verb, ' ');
    }
    let words: Vec<&str> = line.split_whitespace().collect();
    if let Some(size) = named_size(&words) {
        return sized(size, decision);
    }
    Ok(match words[..] {
        ["fold" | "f"] => Action::Fold,
        ["check" | "k"] => Action::Check,
        ["c"] if options.check => Action::Check,
        ["call" | "c"] => Action::Call,
        ["call" | "c", chips] if Some(amount(chips)?) == options.call => Action::Call,
        ["max"] | ["raise" | "bet" | "r" | "b", "max"] => {
            Action::Raise { to: options.raise.ok_or("you cannot raise now")?.max }
        }
        ["raise" | "bet" | "r" | "b", "to", to] | ["raise" | "bet" | "r" | "b", to] => {
            Action::Raise { to: amount(to)? }
        }
        ["raise" | "bet" | "r" | "b"] => match options.raise {
            Some(RaiseRange { min, max }) if min == max => Action::Raise { to: min },
            Some(range) => return Err(format!("say how much, such as `raise {}`", range.min)),
            None => return Err("you cannot raise now".to_owned()),
        },
        [chips] if options.raise.is_some() && amount(chips).is_ok() => {
            return Err(format!("to make that your total, type `raise {chips}`"));
        }
        ["stand" | "pat"] | ["stand", "pat"] | ["discard" | "draw" | "d", "none" | "0"] => {
            Action::Draw { discard: Vec::new() }
        }
        // "draw 3" could mean three cards, or the third.
        ["draw", number] if options.draw && number.parse::<usize>().is_ok() => {
            return Err("name the cards to give up, such as `discard 3` for the third".to_owned());
        }
        ["discard" | "draw" | "d", ref named @ ..] if options.draw => {
            Action::Draw { discard: discards(named, cards)? }
        }
        ["show"] => Action::Show,
        ["muck"] => Action::Muck,
        _ => return Err("that is not one of your choices (`help` explains them)".to_owned()),
    })
}

fn discards(named: &[&str], cards: &[Card]) -> Result<Vec<Card>, String> {
    let hint = || {
        "name the cards to give up by number or name, such as `discard 4 5`, or type `stand`"
            .to_owned()
    };
    let one = |word: &str| match word.parse::<usize>() {
        Ok(place) => cards.get(place.checked_sub(1)?).copied(),
        Err(_) => word.parse().ok(),
    };
    let words = named.iter().flat_map(|word| word.split(',')).filter(|word| !word.is_empty());
    words
        .map(one)
        .collect::<Option<Vec<_>>>()
        .filter(|discard| !discard.is_empty())
        .ok_or_else(hint)
}

/// The choices, as they are typed.
pub(super) fn choices(decision: &Decision) -> String {
    let options = &decision.options;
    let verb = if decision.would_open() { "bet" } else { "raise" };
    let offer = |legal: bool, text: &str| legal.then(|| text.to_owned());
    let offers = [
        offer(options.fold, "fold"),
        offer(options.check, "check"),
        options.call.map(|chips| format!("call (costs {chips})")),
        options.raise.map(|RaiseRange { min, max }| match min == max {
            true => format!("{verb} {min}"),
            false => format!("{verb} N ({min} to {max})"),
        }),
        offer(options.draw, "discard N N ... (such as: discard 4 5) | stand"),
        offer(options.show, "show"),
        offer(options.muck, "muck"),
        offer(true, "say TEXT | quit"),
    ];
    offers.into_iter().flatten().collect::<Vec<_>>().join(" | ")
}

#[cfg(test)]
mod tests {
    use nodealer_poker::{Game, Options, SeatSet};

    use super::*;
    use crate::front::scripted_hands::{ScriptedHand, cards, terms};

    /// We have bet 2 and have 198 more, and the pot is 12.
    fn action(line: &str, options: &Options, cards: &[Card]) -> Result<Action, String> {
        let hand = ScriptedHand::new(terms(1, Game::Draw, &[200, 200]), None, "");
        let mut decision = hand.decision().unwrap();
        let [bets, stacks] =
            [[2, 6], [198, 500]].map(|chips| SeatSet::first(2).map(|seat| chips[seat.index()]));
        (decision.chips.pot, decision.chips.bets, decision.chips.stacks) = (12, bets, stacks);
        decision.options = *options;
        super::action(line, &decision, cards)
    }

    fn facing_a_bet() -> Options {
        let raise = Some(RaiseRange { min: 10, max: 200 });
        Options { fold: true, call: Some(4), raise, ..Options::default() }
    }

    #[test]
    fn bets_are_read_however_they_are_put() {
        for line in ["raise 12", "Raise to 12", "r 12", "  BET   12 "] {
            assert_eq!(action(line, &facing_a_bet(), &[]), Ok(Action::Raise { to: 12 }), "{line}");
        }
        assert_eq!(action("call 4", &facing_a_bet(), &[]), Ok(Action::Call));
    }

    #[test]
    fn sizes_have_names_and_short_forms() {
        for (lines, to) in [
            ("all in|All-In!|allin|go all in|shove|raise max", 200),
            ("pot|raise pot|bet the pot", 22),
            ("half|half pot|r 1/2 pot", 14),
            ("1/3|third|r 1/3 pot", 11),
            ("2/3|two thirds", 16),
            ("3/4 pot|3x|r3x", 18),
            ("2.5x|raise 2.5X", 15),
            ("min|r10|ｒ１０|bet10", 10),
            ("raise 1,000|r1,000", 1000),
        ] {
            for line in lines.split('|') {
                assert_eq!(action(line, &facing_a_bet(), &[]), Ok(Action::Raise { to }), "{line}");
            }
        }
        assert_eq!(any_time("Q"), Some(Command::Quit));
    }

    #[test]
    fn a_named_size_is_never_another_size() {
        let limited = Options { raise: Some(RaiseRange { min: 16, max: 22 }), ..facing_a_bet() };
        assert!(action("all in", &limited, &[]).is_err() && action("half", &limited, &[]).is_err());
        let calling = |chips| Options { call: Some(chips), ..Options::default() };
        assert_eq!(action("all in", &calling(198), &[]), Ok(Action::Call));
        assert!(action("all in", &calling(4), &[]).is_err());
    }

    #[test]
    fn a_typo_is_never_an_action() {
        for line in [
            "",
            "cal",
            "flod",
            "fold now",
            "call 5",
            "raise",
            "raise 1,00",
            "raise 1,0000",
            "raise 0,100",
            "raise ,100",
            "raise 1.000",
            "r7.5",
            "r+6",
            "r 1k",
            "all",
            "not all in",
            "all in?",
            "2 pot",
            "raise -3",
            "raise 12 0",
            "12",
        ] {
            assert!(action(line, &facing_a_bet(), &[]).is_err(), "{line}");
        }
        assert_eq!(any_time("quit it"), None);
    }

    #[test]
    fn discards_go_by_place_on_screen_or_by_name() {
        let options = Options { draw: true, ..Options::default() };
        let hand = cards("As Td 7h 7c 2s");
        for line in ["discard 2 5", "d 2,5", "draw td 2S", "discard 10d, 5"] {
            assert_eq!(
                action(line, &options, &hand),
                Ok(Action::Draw { discard: cards("Td 2s") }),
                "{line}"
            );
        }
        for line in ["discard", "discard 6", "discard 0 1", "draw 3", "discard é"] {
            assert!(action(line, &options, &hand).is_err(), "{line}");
        }
    }
}
