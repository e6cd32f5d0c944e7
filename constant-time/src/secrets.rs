//! Where secrets come from, and where they end: whatever is sent is public.

use bincode::config::standard;
use nodealer_declassify::{classify_bytes, declassify_bytes};
use nodealer_mpc::memory::MemoryLink;
use nodealer_mpc::{Link, LinkError};
use rand::SeedableRng;
use rand_chacha::ChaCha20Rng;
use serde::Serialize;
use serde::de::DeserializeOwned;

/// A generator whose whole output is secret.
pub(crate) fn rng(seed: u8) -> ChaCha20Rng {
    let mut seed = [seed; 32];
    classify_bytes(&mut seed);
    ChaCha20Rng::from_seed(seed)
}

/// The peer's copy of `message`. Ours stays secret.
pub(crate) fn send<M: Serialize + DeserializeOwned>(message: &M) -> M {
    let mut bytes = Vec::new();
    bincode::serde::encode_into_std_write(message, &mut bytes, standard()).unwrap();
    declassify_bytes(&mut bytes);
    bincode::serde::decode_from_slice(&bytes, standard()).unwrap().0
}

/// Does for the messages of a session what [`send`] does.
pub(crate) struct PublicLink(pub(crate) MemoryLink);

impl Link for PublicLink {
    async fn send(&mut self, mut message: Vec<u8>) -> Result<(), LinkError> {
        declassify_bytes(&mut message);
        self.0.send(message).await
    }

    async fn receive(&mut self, limit: usize) -> Result<Vec<u8>, LinkError> {
        self.0.receive(limit).await
    }
}
