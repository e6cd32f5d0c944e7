//! The flags that choose a shuffle.

use std::path::PathBuf;
use std::str::FromStr;

use nodealer_analysis::Subject;
use nodealer_circuit_gen::{Shuffle, ShuffleError, ShuffleKind};
use nodealer_poker::Game;

use crate::commands::seats::{check_circuit_flag, check_seats};
use crate::failure::Failure;

/// The sizes of a deck and of a deal, where none is given.
const DECK: usize = 52;
const CARDS: usize = 20;

/// A shuffle by name, or `None` for `auto`.
#[derive(Clone, Copy)]
pub(super) struct ShuffleChoice(pub(super) Option<ShuffleKind>);

impl FromStr for ShuffleChoice {
    type Err = <ShuffleKind as FromStr>::Err;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        Ok(Self(if name == "auto" { None } else { Some(name.parse()?) }))
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Shuffle")]
pub(super) struct ShuffleArgs {
    /// Exact: fisher-yates, conditional-swap, strike-out, waksman, or auto for the fewest AND
    /// gates. Biased: xor-mod, coin-swap, naive, sattolo, bitonic. Exact with its proof: proved-deck,
    /// which auto is in bench and audit where a match would use it
    #[arg(long, default_value = "auto", value_name = "NAME")]
    shuffle: ShuffleChoice,
    /// Cards in the deck [default: 52]
    #[arg(long, value_name = "N")]
    deck: Option<usize>,
    /// Cards to deal [default: 20, or all of a smaller deck]
    #[arg(long, value_name = "N")]
    cards: Option<usize>,
    /// Deal as many cards as a hand of this game needs: draw, holdem or omaha
    #[arg(long, conflicts_with_all = ["deck", "cards"])]
    game: Option<Game>,
    /// The width of bitonic's sort keys [default: enough for a bias under 2^-40]
    #[arg(long, value_name = "N")]
    key_bits: Option<usize>,
    /// A circuit of your own, in Bristol or DUPLO format
    #[arg(long, value_name = "FILE", conflicts_with_all = ["shuffle", "key_bits"])]
    circuit: Option<PathBuf>,
}

impl ShuffleArgs {
    /// The size of the deck and of a deal, where they were given.
    pub(super) fn sizes(&self) -> (Option<usize>, Option<usize>) {
        (self.deck, self.game.map(Game::cards).or(self.cards))
    }

    /// The size of the deck and of a deal at a ring table, which has no circuit to choose.
    pub(super) fn ring_sizes(&self, seats: usize) -> Result<(usize, usize), Failure> {
        check_circuit_flag(seats, "--shuffle", self.shuffle.0.is_some())?;
        check_circuit_flag(seats, "--key-bits", self.key_bits.is_some())?;
        check_circuit_flag(seats, "--circuit", self.circuit.is_some())?;
        let deck = self.deck.unwrap_or(DECK);
        let Some(game) = self.game else {
            return Ok((deck, self.cards.unwrap_or(deck.min(CARDS))));
        };
        check_seats(seats, game)?;
        Ok((deck, game.spec().deck_cards(seats)))
    }

    /// The game that a ring table is to play, with a whole deck.
    pub(super) fn ring_game(&self, seats: usize) -> Result<Game, Failure> {
        self.ring_sizes(seats)?;
        if self.deck.is_some() || self.cards.is_some() {
            return Err(Failure::usage(
                "a ring table plays whole hands: give --game, not --deck or --cards",
            ));
        }
        Ok(self.game.unwrap_or(Game::Holdem))
    }

    /// `auto` is a circuit that is safe anywhere.
    pub(super) fn build(&self) -> Result<Subject, Failure> {
        self.build_with(Shuffle::cheapest)
    }

    /// `auto` is what a match would deal with.
    pub(super) fn build_as_played(&self) -> Result<Subject, Failure> {
        self.build_with(nodealer_mpc::lightest_shuffle)
    }

    fn build_with(
        &self,
        auto: fn(usize, usize) -> Result<Shuffle, ShuffleError>,
    ) -> Result<Subject, Failure> {
        let (deck, cards) = self.sizes();
        let deck = deck.unwrap_or(DECK);
        if let Some(path) = &self.circuit {
            return Ok(Subject::from_file(path, deck, cards)?);
        }
        let cards = cards.unwrap_or(deck.min(CARDS));
        let built = match (self.shuffle.0, self.key_bits) {
            (Some(ShuffleKind::Bitonic), Some(bits)) => Shuffle::bitonic(deck, cards, bits),
            (_, Some(_)) => {
                return Err(Failure::Usage("--key-bits is only for --shuffle bitonic.".to_owned()));
            }
            (Some(kind), None) => Shuffle::new(kind, deck, cards),
            (None, None) => auto(deck, cards),
        };
        built.map(Subject::from).map_err(Failure::usage)
    }
}
