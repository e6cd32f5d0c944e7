//! The order of the rounds. The cryptography is in their states.

use std::fmt;
use std::sync::Arc;

use rand::CryptoRng;

use crate::context::Setup;
use crate::error::require;
use crate::group::Element;
use crate::hash::{Digest, Hash, Label, Sender};
use crate::rounds::{AfterShuffle, AwaitingKeys, AwaitingShuffle};
use crate::stub::{AwaitingBlinding, AwaitingTags, HeldPair};
use crate::{Context, Deck, Error, Held, SecretKey};

/// A deck being made. It holds no secret, so a watcher can run one too, and it is cheap to clone.
///
/// In each round, the players who are [owing](Self::owing) send a [message](Self::message).
/// Everybody [checks](Self::check) them all, and [closes the round](Self::close_round).
#[derive(Clone)]
pub struct Mixer {
    pub(crate) round: Arc<Round>,
    players: usize,
    /// Present in a stub.
    held: Option<Arc<[HeldPair]>>,
    /// Covers the context, the cards, the held cards and every message of the closed rounds.
    transcript: Digest,
    /// The hash of the shuffle that this mixer made in this round, which needs no check.
    own_shuffle: Option<Digest>,
}

pub(crate) enum Round {
    Keys(AwaitingKeys),
    Shuffle(Box<AwaitingShuffle>),
    Blinding(AwaitingBlinding),
    Tags(AwaitingTags),
}

/// A message that has passed [`Mixer::check`].
#[derive(Clone)]
pub struct Checked {
    sender: Sender,
    digest: Digest,
    /// What the message says, without its proof.
    elements: Arc<[Element]>,
}

/// What follows a round.
#[derive(Clone, Debug)]
pub enum Progress {
    /// Another round.
    Next(Mixer),
    /// The deck is ready.
    Done(Deck),
}

impl Mixer {
    /// Starts a deck of `cards`. All send a key, and then each player has a round to shuffle in.
    ///
    /// # Errors
    ///
    /// If two cards have one label, or there are no or too many cards or players.
    pub fn new(context: Context, cards: &[u16]) -> Result<Self, Error> {
        let setup = Setup::new(context, cards)?;
        let transcript = Hash::new(Label::NewDeck).bytes(&setup.digest).digest();
        Ok(Self::start(setup, None, transcript))
    }

    /// Starts a deck of those `cards` that are not `held`, for players who must do without a share
    /// of the `old` one. Nobody learns a held card. It takes two more rounds than a new deck.
    ///
    /// `cards` must include the held ones, and should leave out those that lie face up.
    ///
    /// # Errors
    ///
    /// As for [`new`](Self::new), or if a held card is named twice, names no player or position,
    /// or lacks a share other than its holder's.
    pub fn stub(context: Context, cards: &[u16], old: &Deck, held: &[Held]) -> Result<Self, Error> {
        let setup = Setup::new(context, cards)?;
        let held = HeldPair::all(old, held, setup.players)?;
        let mut hash = Hash::new(Label::Stub);
        hash.bytes(&setup.digest).number(held.len());
        for HeldPair { player, old_key, pair } in held.iter() {
            hash.number(*player).bytes(&old_key.bytes).elements(pair);
        }
        Ok(Self::start(setup, Some(held), hash.digest()))
    }

    fn start(setup: Setup, held: Option<Arc<[HeldPair]>>, transcript: Digest) -> Self {
        let players = setup.players;
        let round = Arc::new(Round::Keys(AwaitingKeys { setup: Arc::new(setup) }));
        Self { round, players, held, transcript, own_shuffle: None }
    }

    /// All who give a message in this round, in order, whether or not they have yet.
    pub fn owing(&self) -> Vec<usize> {
        match &*self.round {
            Round::Shuffle(round) => vec![round.turn],
            Round::Keys(_) | Round::Blinding(_) | Round::Tags(_) => (0..self.players).collect(),
        }
    }

    /// Makes `player`'s message for this round, which is then checked like any other.
    ///
    /// `old_key` is the player's key for the old deck. It is needed in the last round of a stub,
    /// if the player holds a card.
    ///
    /// # Errors
    ///
    /// If the player owes no message, or a key is not the player's.
    ///
    /// # Security
    ///
    /// `rng` must be seeded from the operating system, and never repeat.
    pub fn message(
        &mut self,
        player: usize,
        key: &SecretKey,
        old_key: Option<&SecretKey>,
        rng: &mut impl CryptoRng,
    ) -> Result<Vec<u8>, Error> {
        let sender = self.sender(player)?;
        match &*self.round {
            Round::Keys(round) => Ok(round.message(sender, key, rng)),
            Round::Shuffle(round) => {
                key.require_public(round.pile.key(player)?)?;
                let message = round.shuffle(sender).message(rng);
                self.own_shuffle = Some(digest(&message));
                Ok(message)
            }
            Round::Blinding(round) => {
                key.require_public(round.pile.key(player)?)?;
                Ok(round.message(sender, rng))
            }
            Round::Tags(round) => round.message(sender, key, old_key, rng),
        }
    }

    /// Checks `player`'s message for this round. The verdict depends only on the closed rounds.
    ///
    /// # Errors
    ///
    /// If the player owes no message, or [cheated](Error::is_cheating).
    pub fn check(&self, player: usize, message: &[u8]) -> Result<Checked, Error> {
        let (sender, digest) = (self.sender(player)?, digest(message));
        let elements = match &*self.round {
            Round::Keys(round) => round.check(sender, message),
            Round::Shuffle(round) if self.own_shuffle == Some(digest) => {
                round.shuffle(sender).read_own(message)
            }
            Round::Shuffle(round) => round.shuffle(sender).check(message),
            Round::Blinding(round) => round.check(sender, message),
            Round::Tags(round) => round.check(sender, message),
        }?;
        Ok(Checked { sender, digest, elements: elements.into() })
    }

    /// Closes the round with one message from each of [`owing`](Self::owing), in that order.
    ///
    /// # Errors
    ///
    /// If those are not the messages given, or a held card is not among the stub's cards. Also if
    /// the keys or the blindings sum to zero, which takes every player to bring about.
    pub fn close_round(self, checked: Vec<Checked>) -> Result<Progress, Error> {
        let owed = self.owing().into_iter().map(|player| (self.transcript, player));
        let given = checked.iter().map(|Checked { sender, .. }| (sender.transcript, sender.player));
        require(given.eq(owed), Error::WrongRound)?;

        let elements: Vec<_> = checked.iter().map(|checked| &*checked.elements).collect();
        let round = match &*self.round {
            Round::Keys(round) => Round::Shuffle(Box::new(round.close(&elements)?)),
            Round::Shuffle(round) => match (round.close(elements[0]), self.held.clone()) {
                (AfterShuffle::Another(round), _) => Round::Shuffle(round),
                (AfterShuffle::Shuffled(pile), None) => return Ok(Progress::Done(Deck::new(pile))),
                (AfterShuffle::Shuffled(pile), Some(held)) => {
                    Round::Blinding(AwaitingBlinding { pile, held })
                }
            },
            Round::Blinding(round) => Round::Tags(round.close(&elements)?),
            Round::Tags(round) => return Ok(Progress::Done(Deck::new(round.close(&elements)?))),
        };
        let digests: Vec<_> = checked.iter().flat_map(|checked| checked.digest).collect();
        let transcript = Hash::new(Label::Round).bytes(&self.transcript).bytes(&digests).digest();
        // Our shuffle is forgotten, or the next player could send it back and go unchecked.
        Ok(Progress::Next(Self { round: Arc::new(round), transcript, own_shuffle: None, ..self }))
    }

    pub(crate) fn sender(&self, player: usize) -> Result<Sender, Error> {
        require(self.owing().contains(&player), Error::NotOwing)?;
        Ok(Sender { transcript: self.transcript, player })
    }
}

fn digest(message: &[u8]) -> Digest {
    Hash::new(Label::Message).bytes(message).digest()
}

impl fmt::Debug for Mixer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Mixer").field("owing", &self.owing()).finish_non_exhaustive()
    }
}

impl fmt::Debug for Checked {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Checked").field("player", &self.sender.player).finish_non_exhaustive()
    }
}
