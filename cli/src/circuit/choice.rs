//! The flags that choose a shuffle.

use std::str::FromStr;

use nodealer_circuit_gen::{Shuffle, ShuffleKind};

use crate::failure::Failure;

/// A shuffle by name, or `None` for `auto`.
#[derive(Clone, Copy)]
pub(crate) struct ShuffleChoice(pub(crate) Option<ShuffleKind>);

impl FromStr for ShuffleChoice {
    type Err = <ShuffleKind as FromStr>::Err;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        Ok(Self(if name == "auto" { None } else { Some(name.parse()?) }))
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Shuffle")]
pub(crate) struct ShuffleArgs {
    /// fisher-yates, conditional-swap, strike-out, waksman, or auto for the fewest AND gates
    #[arg(long, default_value = "auto", value_name = "NAME")]
    shuffle: ShuffleChoice,
    /// Cards in the deck
    #[arg(long, default_value_t = 52, value_name = "N")]
    deck: usize,
    /// Cards to deal [default: 20, or all of a smaller deck]
    #[arg(long, value_name = "N")]
    cards: Option<usize>,
}

impl ShuffleArgs {
    pub(crate) fn build(&self) -> Result<Shuffle, Failure> {
        let cards = self.cards.unwrap_or(self.deck.min(20));
        match self.shuffle.0 {
            Some(kind) => Shuffle::new(kind, self.deck, cards),
            None => Shuffle::cheapest(self.deck, cards),
        }
        .map_err(Failure::usage)
    }
}
