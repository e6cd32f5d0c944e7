//! The two flights that start a connection: base OTs, then seed trees, in both directions.

use std::sync::OnceLock;

use rand::CryptoRng;

use crate::base_ot::{Encoding, Receiver, Sender, TRANSFERS};
use crate::block::{Bit, Block};
use crate::cipher::Cipher;
use crate::hash::{ConnectionId, HASH_BYTES, Purpose};
use crate::secret::{Delta, Secrets};
use crate::seed_tree::{DIGIT_BITS, DIGITS, Tree, TreeMessage};
use crate::{Error, Message, Seat};

pub(crate) const BASE_OT_BYTES: usize = (1 + 2 * TRANSFERS) * size_of::<Encoding>();
pub(crate) const SEED_TREE_BYTES: usize = DIGITS * size_of::<TreeMessage>();

/// All that setup leaves a player with.
pub(crate) struct Keys {
    pub(crate) id: ConnectionId,
    pub(crate) seat: Seat,
    pub(crate) delta: Delta,
    /// For each digit of the peer's Δ, the generators of all the leaves.
    pub(crate) as_bit_holder: Seeds,
    /// For each digit of our Δ, the generators that [`Tree::recover`] gives, once the peer's trees
    /// have passed. Our own corrections need none of this, so they can be sent sooner.
    pub(crate) as_key_holder: OnceLock<Seeds>,
}

/// One direction of the OT extension.
pub(crate) struct Seeds {
    pub(crate) generators: Vec<Vec<Cipher>>,
    /// The hash of all that fixed them: both players' base OTs, and the bit holder's trees.
    pub(crate) transcript: [u8; HASH_BYTES],
}

/// We have sent our side of the base OTs.
pub(crate) struct AwaitingBaseOt {
    pub(crate) id: ConnectionId,
    pub(crate) seat: Seat,
    pub(crate) delta: Delta,
    pub(crate) sender: Sender,
    pub(crate) receiver: Receiver,
    pub(crate) sent: Vec<u8>,
}

impl AwaitingBaseOt {
    pub(crate) fn new(
        id: ConnectionId,
        seat: Seat,
        delta: Delta,
        rng: &mut impl CryptoRng,
    ) -> (Self, Vec<u8>) {
        // On each level of a tree we ask for the side that is off the path to our digit.
        let choices = (0..TRANSFERS).map(|i| delta.0.bit(i) ^ Bit::ONE).collect();
        let sender = Sender::new(&id, seat, rng);
        let receiver = Receiver::new(&id, seat, choices, rng);
        let message = [&sender.public, receiver.pairs.as_flattened().as_flattened()].concat();
        (Self { id, seat, delta, sender, receiver, sent: message.clone() }, message)
    }

    pub(crate) fn grow_trees(
        self,
        theirs: &[u8],
        rng: &mut impl CryptoRng,
    ) -> Result<(Keys, AwaitingTrees, Vec<u8>), Error> {
        Message::BaseOt.expect_len(theirs, BASE_OT_BYTES)?;
        let Self { id, seat, delta, sender, receiver, sent } = self;
        let points: &[Encoding] = theirs.as_chunks().0;
        let chosen_keys = receiver.keys(&points[0])?;
        let both_keys = sender.keys(points[1..].as_chunks().0)?;

        let (generators, trees): (_, Vec<_>) = (both_keys.as_chunks().0.iter().enumerate())
            .map(|(digit, keys)| Tree::new(&id, digit, seat).grow(keys, rng))
            .unzip();
        let message = bytemuck::cast_slice(&trees).to_vec();
        let base_ots = match seat {
            Seat::Host => [&sent, theirs].concat(),
            Seat::Guest => [theirs, &sent].concat(),
        };
        let state = AwaitingTrees { chosen_keys, base_ots };
        let as_bit_holder = Seeds { generators, transcript: state.transcript(&id, seat, &message) };
        Ok((
            Keys { id, seat, delta, as_bit_holder, as_key_holder: OnceLock::new() },
            state,
            message,
        ))
    }
}

/// We have sent our seed trees.
pub(crate) struct AwaitingTrees {
    chosen_keys: Secrets<Block>,
    /// The host's first message, and then the guest's.
    base_ots: Vec<u8>,
}

impl AwaitingTrees {
    pub(crate) fn transcript(
        &self,
        id: &ConnectionId,
        sender: Seat,
        trees: &[u8],
    ) -> [u8; HASH_BYTES] {
        id.domain(Purpose::SetupTranscript, 0, Some(sender)).hash_parts(&[&self.base_ots, trees])
    }

    /// Completes `keys`.
    pub(crate) fn finish(self, keys: &Keys, theirs: &[u8]) -> Result<(), Error> {
        Message::SeedTrees.expect_len(theirs, SEED_TREE_BYTES)?;
        let Keys { id, seat, delta, .. } = keys;
        let trees = theirs.chunks_exact(size_of::<TreeMessage>()).map(bytemuck::pod_read_unaligned);
        let generators = (trees.zip(self.chosen_keys.as_chunks().0).enumerate())
            .map(|(digit, (message, keys))| {
                let bits = std::array::from_fn(|i| delta.0.bit(digit * DIGIT_BITS + i));
                Tree::new(id, digit, seat.peer()).recover(&bits, keys, &message)
            })
            .collect::<Result<_, _>>()?;
        let transcript = self.transcript(id, seat.peer(), theirs);
        keys.as_key_holder.get_or_init(|| Seeds { generators, transcript });
        Ok(())
    }
}
