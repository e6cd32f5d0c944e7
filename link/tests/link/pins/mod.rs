//! The bytes that other copies of the program, and stored files, depend on.
//!
//! Only the handshake's may change, and then with a new protocol version.

mod handshake;
mod relay;
mod stored;

fn unhex(text: &str) -> Vec<u8> {
    base16ct::lower::decode(text, &mut [0; 64]).unwrap().to_vec()
}
