//! Hand histories of two players.

use crate::{
    Amount, Betting, Game, HandLabel, HistoryError, RecordedHand, ReplayError, Step, history,
};

/// A legal hand, and its result as worked out from its actions.
///
/// A player is a place in the file's order: 0 is `p1`, and 1 is `p2`, who has the button. Every
/// pair is in that order.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Replay {
    /// Which poker was played.
    pub game: Game,
    /// What limited a raise.
    pub betting: Betting,
    /// The names without control characters, or `p1` and `p2` if the file has none.
    pub players: [String; 2],
    /// The player whose program wrote the hand, if the file says.
    pub writer: Option<usize>,
    /// The ante due from each player, after any trimming.
    pub antes: [Amount; 2],
    /// The blind due from each player, so the big blind is usually first.
    pub blinds: [Amount; 2],
    /// The stacks before anything was posted. `None` is an `inf` stack.
    pub starting_stacks: [Option<Amount>; 2],
    /// The stacks once the pot was paid, with no rake. `None` is an `inf` stack, and both are
    /// `None` if the ending is [`Ending::Unknown`].
    pub finishing_stacks: [Option<Amount>; 2],
    /// What each won, negative for a loss. `None` if the ending is [`Ending::Unknown`].
    pub net: Option<[Amount; 2]>,
    /// The amount contested, without any uncalled bet.
    pub pot: Amount,
    /// What happened after the forced bets, in order.
    pub steps: Vec<Step>,
    /// Who took the pot.
    pub ending: Ending,
    /// Whether both players stayed in until the showdown.
    pub showdown: bool,
}

/// Who took the pot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// This player.
    Won(usize),
    /// Both, with equal hands.
    Split,
    /// The file does not give the cards that would say.
    Unknown,
}

fn of_two(hand: RecordedHand) -> Replay {
    let players = [&hand.players[0], &hand.players[1]];
    let net = players[0].net.zip(players[1].net);
    let ending = match (net, hand.pots.first().map(|pot| &pot.winners[..])) {
        (None, _) => Ending::Unknown,
        (_, Some(&[winner])) => Ending::Won(winner),
        // A void hand has no pot.
        (Some((p1, p2)), None) if p1 != p2 => Ending::Won(usize::from(p2 > p1)),
        _ => Ending::Split,
    };
    Replay {
        game: hand.game,
        betting: hand.betting,
        players: players.map(|player| player.name.clone()),
        writer: hand.writer,
        antes: players.map(|player| player.ante),
        blinds: players.map(|player| player.blind),
        starting_stacks: players.map(|player| player.starting_stack),
        finishing_stacks: players.map(|player| player.finishing_stack),
        net: net.map(Into::into),
        pot: hand.pot,
        steps: hand.steps,
        ending,
        showdown: hand.showdown,
    }
}

/// As [`read_hands`](crate::read_hands), for heads-up hands. A hand of more players yields an error.
///
/// # Errors
///
/// If the file holds no hands, or is longer than [`MAX_HISTORY_BYTES`](crate::MAX_HISTORY_BYTES).
pub fn read_history(
    bytes: &[u8],
) -> Result<impl Iterator<Item = (HandLabel, Result<Replay, ReplayError>)>, HistoryError> {
    Ok(history::read(bytes, 2)?.map(|(label, hand)| (label, hand.map(of_two))))
}
