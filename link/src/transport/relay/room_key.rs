//! The key that opens a room at a relay, and the name by which guests ask for it.

use zeroize::Zeroizing;

use crate::random::random;

/// What opens a room. Only the host and the relay have it, so knowing an invite does not let
/// anyone take over the room.
#[derive(Clone)]
pub(crate) struct RoomKey(pub(crate) Zeroizing<[u8; 16]>);

/// What a guest asks for: a hash of the room's key. It says nothing about the invite's code.
pub(crate) type RoomName = [u8; 10];

impl RoomKey {
    pub(crate) fn generate() -> RoomKey {
        RoomKey(random())
    }

    pub(crate) fn name(&self) -> RoomName {
        let hash = blake3::derive_key("nodealer 1 room name", &*self.0);
        *hash.first_chunk().expect("a name is shorter than a hash")
    }
}
