//! What a player may type at a cash table, and the hints that say so.

use std::time::{Duration, Instant};

use nodealer_poker::Stakes;
use nodealer_table::{Command, MatchView, TableEvent};

use super::typed::{amount, normalise};

pub(super) const HELP: &str = ". At this cash table, `buy N` adds chips before the next hand. \
    The host can `propose` another game, betting, blinds or ante, and the others `agree` or `decline`";
const HOW_TO_PROPOSE: &str = "name what is to change, such as `propose omaha pot-limit 2/4 ante 1`";

const TIME_TO_READ: Duration = Duration::from_secs(2);

/// The host's open proposal, and since when it has been on the terminal.
#[derive(Default)]
pub(super) struct ShownOffer(Option<(Stakes, Instant)>);

impl ShownOffer {
    pub(super) fn follow(&mut self, offer: Option<Stakes>, now: Instant) {
        if offer != self.0.map(|(stakes, _)| stakes) {
            self.0 = offer.map(|stakes| (stakes, now));
        }
    }

    /// Refuses `agree` to a very new proposal, since a host could swap it while the player types.
    pub(super) fn check(&self, command: Command, now: Instant) -> Command {
        match (&command, self.0) {
            (Command::Agree(_), Some((_, since))) if now < since + TIME_TO_READ => {
                Command::Unreadable("that proposal is new; read it, then `agree` again".to_owned())
            }
            _ => command,
        }
    }
}

/// The commands that only a cash table has. Any other table refuses them.
pub(super) fn command(line: &str, view: &MatchView) -> Option<Command> {
    let (line, settings) = (normalise(line), &view.start().settings);
    let words: Vec<_> = line.split_whitespace().collect();
    let understood = match words[..] {
        ["buy" | "rebuy"] if view.must_buy() => Ok(Command::Buy(settings.stack)),
        ["buy" | "rebuy"] => Err("say how many chips, such as `buy 100`"),
        ["buy" | "rebuy", chips] | ["buy" | "rebuy", chips, "chips"] => {
            amount(chips).map(Command::Buy)
        }
        ["propose", ref changes @ ..] => changed(settings.stakes(), changes).map(Command::Propose),
        ["agree"] => view.offer().map(|it| Command::Agree(it.stakes)).ok_or("nothing is proposed"),
        ["decline" | "withdraw"] => Ok(Command::Decline),
        _ => return None,
    };
    Some(understood.unwrap_or_else(|hint| Command::Unreadable(hint.to_owned())))
}

pub(super) fn is_answer(line: &str) -> bool {
    matches!(normalise(line).trim(), "agree" | "decline")
}

fn changed(mut stakes: Stakes, words: &[&str]) -> Result<Stakes, &'static str> {
    let mut words = words.iter().filter(|&&word| word != "blinds").peekable();
    words.peek().ok_or(HOW_TO_PROPOSE)?;
    while let Some(&word) = words.next() {
        if let Ok(game) = word.replace('\'', "").parse() {
            stakes.game = game;
        } else if let Ok(betting) = word.parse() {
            stakes.betting = betting;
        } else if let Some((small, big)) = word.split_once('/') {
            stakes.blinds = [amount(small)?, amount(big)?];
        } else {
            stakes.ante = amount(words.next().filter(|_| word == "ante").ok_or(HOW_TO_PROPOSE)?)?;
        }
    }
    Ok(stakes)
}

/// What the player could type about an event that `view` has taken in.
pub(super) fn hint(view: &MatchView, event: &TableEvent) -> Option<String> {
    match event {
        TableEvent::Broke | TableEvent::Buying(0) if view.must_buy() => {
            let buy = view.purchases().map(|range| {
                format!("`buy N` ({} to {}) to play on, or ", range.start(), range.end())
            });
            Some(format!("Type {}`quit` to leave.", buy.unwrap_or_default()))
        }
        TableEvent::Offered(offer) if offer.awaited.contains(view.you()?) => {
            Some("Type `agree` or `decline`.".to_owned())
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use nodealer_poker::{Betting, Game};

    use super::*;
    use crate::front::scripted_hands::heads_up_start;

    #[test]
    fn a_proposal_changes_only_what_it_names_and_a_typo_proposes_nothing() {
        let view = MatchView::new(heads_up_start());
        for (line, game, betting, blinds, ante) in [
            ("propose Hold'em", Game::Holdem, Betting::NoLimit, [1, 2], 0),
            (
                "propose ante 1 blinds 2/4 pot-limit omaha",
                Game::Omaha,
                Betting::PotLimit,
                [2, 4],
                1,
            ),
        ] {
            let stakes = Stakes::new(game, betting, blinds, ante);
            assert_eq!(command(line, &view), Some(Command::Propose(stakes)));
        }
        for line in ["propose", "propose omha", "propose 0.5/1", "propose ante", "buy", "buy 2.50"]
        {
            assert!(matches!(command(line, &view), Some(Command::Unreadable(_))), "{line}");
        }
        assert_eq!(command("buy 1,000", &view), Some(Command::Buy(1000)));
    }

    #[test]
    fn nobody_agrees_to_stakes_that_were_swapped_in_just_now() {
        let [low, high] =
            [4, 400].map(|big| Stakes::new(Game::Draw, Betting::NoLimit, [1, big], 0));
        let (mut shown, later) = (ShownOffer::default(), Instant::now() + TIME_TO_READ * 2);
        shown.follow(Some(low), Instant::now());
        shown.follow(Some(low), later);
        assert_eq!(shown.check(Command::Agree(low), later), Command::Agree(low));
        shown.follow(Some(high), later);
        assert!(matches!(shown.check(Command::Agree(high), later), Command::Unreadable(_)));
    }
}
