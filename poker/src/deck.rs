//! A shuffled deck that neither player can read alone.

use std::fmt;

use nodealer_circuit_gen::card_bits;
use nodealer_declassify::declassify;
use nodealer_mpc::{Deal, Opening, Seat};
use subtle::{Choice, ConstantTimeEq, ConstantTimeLess};
use zeroize::Zeroizing;

/// Marks a position that we have not read. No deck is large enough to hold this card.
const UNREAD: u16 = u16::MAX;

/// One player's half of a shuffled deck, for any card game.
///
/// Cards are numbers below the deck's size. Each takes [`card_bits`] wires, lowest bit first.
///
/// A [`Deal`] holds the shuffle's output wires, sealed. A player learns the card at a position
/// only when the other opens its shares of that position's wires. So to *deal* a card, the other
/// player opens it to its owner; to *show* it, the owner opens it to the other; and both open a
/// community card.
pub struct Deck {
    deal: Deal,
    size: u16,
    /// The card at each position, or [`UNREAD`].
    cards: Zeroizing<Vec<u16>>,
}

/// Why cards could not be opened.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum DeckError {
    /// The deal was made by a circuit for some other deck.
    #[error("a deal of {wires} wires does not hold {cards} of {size} cards")]
    WrongShape {
        /// The deal's output wires.
        wires: usize,
        /// The cards wanted.
        cards: usize,
        /// The size of the deck.
        size: u16,
    },
    /// The position is past the cards that were dealt.
    #[error("the deal has no position {0}")]
    NoSuchPosition(usize),
    /// The opening failed its check.
    #[error(transparent)]
    Opening(#[from] nodealer_mpc::Error),
    /// The wires hold a number that is no card.
    #[error("the shuffle dealt a card that is not in the deck")]
    OutOfRange,
    /// Two positions hold one card.
    #[error("the shuffle dealt the same card twice")]
    Repeated,
}

impl Deck {
    /// Reads `deal` as `cards` cards from a deck of `size`, which must be at least 2.
    ///
    /// # Errors
    ///
    /// [`DeckError::WrongShape`] if the deal's outputs are not that many such cards.
    pub fn new(deal: Deal, size: u16, cards: usize) -> Result<Deck, DeckError> {
        let wires = deal.outputs();
        if size < 2 || cards > size.into() || wires != cards * card_bits(size.into()) {
            return Err(DeckError::WrongShape { wires, cards, size });
        }
        Ok(Deck { deal, size, cards: Zeroizing::new(vec![UNREAD; cards]) })
    }

    /// Whose half this is.
    pub fn seat(&self) -> Seat {
        self.deal.seat()
    }

    /// Makes the message that lets the peer read the cards at `positions`.
    ///
    /// # Errors
    ///
    /// If a position was not dealt, or a check has failed in the deal's session.
    ///
    /// # Security
    ///
    /// Let the game's state choose the positions, never a request from the peer.
    pub fn reveal(&self, positions: &[usize]) -> Result<Opening, DeckError> {
        Ok(self.deal.reveal(&self.wires(positions)?)?)
    }

    /// Checks the peer's opening of `positions`, listed in the peer's order, and returns their
    /// cards.
    ///
    /// # Errors
    ///
    /// As for [`Deck::reveal`], and if the opening is false or gives an impossible card.
    ///
    /// # Security
    ///
    /// After an error, drop the deck and open nothing more.
    pub fn read(
        &mut self,
        positions: &[usize],
        opening: &Opening,
    ) -> Result<Zeroizing<Vec<u16>>, DeckError> {
        let bits = self.deal.read(&self.wires(positions)?, opening)?;
        let number = |bits: &[bool]| bits.iter().rfold(0, |high, &bit| high << 1 | u16::from(bit));
        let cards: Zeroizing<Vec<u16>> =
            Zeroizing::new(bits.chunks(card_bits(self.size.into())).map(number).collect());
        for (&position, &card) in positions.iter().zip(cards.iter()) {
            self.record(position, card)?;
        }
        Ok(cards)
    }

    /// A sound shuffle passes both checks whatever the peer fed it; they catch a wrong circuit.
    /// Their verdicts therefore say nothing of a card.
    fn record(&mut self, position: usize, card: u16) -> Result<(), DeckError> {
        if !declassify(card.ct_lt(&self.size)) {
            return Err(DeckError::OutOfRange);
        }
        let others = self.cards.iter().enumerate().filter(|&(other, _)| other != position);
        let found = others.fold(Choice::from(0), |found, (_, known)| found | known.ct_eq(&card));
        if declassify(found) {
            return Err(DeckError::Repeated);
        }
        self.cards[position] = card;
        Ok(())
    }

    fn wires(&self, positions: &[usize]) -> Result<Vec<usize>, DeckError> {
        if let Some(&position) = positions.iter().find(|&&position| position >= self.cards.len()) {
            return Err(DeckError::NoSuchPosition(position));
        }
        let width = card_bits(self.size.into());
        Ok(positions.iter().flat_map(|position| position * width..(position + 1) * width).collect())
    }
}

impl fmt::Debug for Deck {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Deck(..)")
    }
}
