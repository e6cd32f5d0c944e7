//! The two flights that start a connection: base OTs, then seed trees, in both directions.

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
    /// The hash of both players' setup messages.
    pub(crate) transcript: [u8; HASH_BYTES],
    /// For each digit of the peer's Δ, the generators of all the leaves.
    pub(crate) as_bit_holder: Vec<Vec<Cipher>>,
    /// For each digit of our Δ, the generators that [`Tree::recover`] gives.
    pub(crate) as_key_holder: Vec<Vec<Cipher>>,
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
    ) -> Result<(AwaitingTrees, Vec<u8>), Error> {
        Message::BaseOt.expect_len(theirs, BASE_OT_BYTES)?;
        let Self { id, seat, delta, sender, receiver, sent } = self;
        let points: &[Encoding] = theirs.as_chunks().0;
        let chosen_keys = receiver.keys(&points[0])?;
        let both_keys = sender.keys(points[1..].as_chunks().0)?;

        let (as_bit_holder, trees): (_, Vec<_>) = (both_keys.as_chunks().0.iter().enumerate())
            .map(|(digit, keys)| Tree::new(&id, digit, seat).grow(keys, rng))
            .unzip();
        let message = bytemuck::cast_slice(&trees).to_vec();
        let sent = [&sent[..], &message].concat();
        let received = theirs.to_vec();
        Ok((AwaitingTrees { id, seat, delta, chosen_keys, as_bit_holder, sent, received }, message))
    }
}

/// We have sent our seed trees.
pub(crate) struct AwaitingTrees {
    pub(crate) id: ConnectionId,
    pub(crate) seat: Seat,
    pub(crate) delta: Delta,
    pub(crate) chosen_keys: Secrets<Block>,
    pub(crate) as_bit_holder: Vec<Vec<Cipher>>,
    pub(crate) sent: Vec<u8>,
    pub(crate) received: Vec<u8>,
}

impl AwaitingTrees {
    pub(crate) fn finish(self, theirs: &[u8]) -> Result<Keys, Error> {
        Message::SeedTrees.expect_len(theirs, SEED_TREE_BYTES)?;
        let Self { id, seat, delta, chosen_keys, as_bit_holder, sent, mut received } = self;
        let trees = theirs.chunks_exact(size_of::<TreeMessage>()).map(bytemuck::pod_read_unaligned);
        let as_key_holder = (trees.zip(chosen_keys.as_chunks().0).enumerate())
            .map(|(digit, (message, keys))| {
                let bits = std::array::from_fn(|i| delta.0.bit(digit * DIGIT_BITS + i));
                Tree::new(&id, digit, seat.peer()).recover(&bits, keys, &message)
            })
            .collect::<Result<_, _>>()?;

        received.extend_from_slice(theirs);
        let host_first: [&[u8]; 2] = match seat {
            Seat::Host => [&sent, &received],
            Seat::Guest => [&received, &sent],
        };
        let transcript = id.domain(Purpose::SetupTranscript, 0, None).hash_parts(&host_first);
        Ok(Keys { id, seat, delta, transcript, as_bit_holder, as_key_holder })
    }
}
