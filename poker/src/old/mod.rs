//! The engine for two seats only, which the reader of histories and the bots still use.
#![allow(dead_code)]

pub(crate) mod pot;
pub(crate) mod rules;

#[cfg(test)]
mod compare;

#[cfg(test)]
pub(crate) fn terms(setup: crate::HandSetup) -> rules::Terms {
    let crate::HandTerms { stakes, button, stacks, .. } = setup.terms();
    let crate::Stakes { game, betting, blinds, ante } = stakes;
    let [small_bet, big_bet] = betting.bet_sizes(blinds[1]);
    let (antes, stacks) = (crate::PerSeat::from_fn(|_| ante), (&stacks).into());
    rules::Terms { game, betting, button: button.role(), stacks, antes, blinds, small_bet, big_bet }
}
