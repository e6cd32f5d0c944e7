//! What a player may type in plain mode. Anything unclear is a hint, never a guess that costs chips.

use nodealer_poker::{Action, Card, Chips, Options, RaiseRange};
use nodealer_table::Command;

const HELP: &str = "on your turn type one of the choices shown; \
    f, k, c, r and d are short for fold, check, call, raise and discard. \
    A raise is your total for the round. At any time, type `say TEXT` to chat, \
    `break` to rest after this hand (`back` returns), `reveal` to show a hand that won by a fold, \
    `adjourn` to save the match after this hand, or `quit` to fold and leave";

/// The commands that need no turn.
pub(super) fn any_time(line: &str) -> Option<Command> {
    let (verb, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
    match (verb.to_lowercase().as_str(), rest) {
        ("say" | "chat", text) => Some(Command::Chat(text.to_owned())),
        ("quit" | "exit" | "leave", "") => Some(Command::Quit),
        ("break", "") => Some(Command::Break),
        ("adjourn", "") => Some(Command::Adjourn),
        ("back", "") => Some(Command::Next),
        ("reveal", "") => Some(Command::Reveal),
        ("help" | "?", _) => Some(Command::Unreadable(HELP.to_owned())),
        _ => None,
    }
}

/// The action that `line` names, where `cards` is the hand in its order on screen.
pub(super) fn action(line: &str, options: &Options, cards: &[Card]) -> Result<Action, String> {
    let line = line.to_lowercase();
    // Commas separate discards. In an amount they are left in, to be refused: 1,000 is not 1.
    let words: Vec<&str> = line.split_whitespace().collect();
    let amount = |text: &str| {
        text.parse::<Chips>().map_err(|_| "give the amount as a whole number of chips")
    };
    Ok(match words[..] {
        ["fold" | "f"] => Action::Fold,
        ["check" | "k"] => Action::Check,
        ["c"] if options.check => Action::Check,
        ["call" | "c"] => Action::Call,
        ["call" | "c", chips] if Some(amount(chips)?) == options.call => Action::Call,
        ["raise" | "bet" | "r" | "b", "to", to] | ["raise" | "bet" | "r" | "b", to] => {
            Action::Raise { to: amount(to)? }
        }
        ["raise" | "bet" | "r" | "b"] => match options.raise {
            Some(RaiseRange { min, max }) if min == max => Action::Raise { to: min },
            Some(range) => return Err(format!("say how much, such as `raise {}`", range.min)),
            None => return Err("you cannot raise now".to_owned()),
        },
        ["max"] => Action::Raise { to: options.raise.ok_or("you cannot raise now")?.max },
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
pub(super) fn choices(options: &Options, opening_bet: bool) -> String {
    let verb = if opening_bet { "bet" } else { "raise" };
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
    use super::*;

    fn cards(names: &str) -> Vec<Card> {
        names.split_whitespace().map(|name| name.parse().unwrap()).collect()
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
    fn a_typo_is_never_an_action() {
        for line in [
            "",
            "cal",
            "flod",
            "fold now",
            "call 5",
            "raise",
            "raise 1,000",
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
