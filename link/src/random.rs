//! The source of codes and keys.

use zeroize::Zeroizing;

/// Secret bytes from the operating system.
pub(crate) fn random<const N: usize>() -> Zeroizing<[u8; N]> {
    let mut bytes = Zeroizing::new([0; N]);
    getrandom::fill(&mut *bytes).expect("the operating system has a random generator");
    bytes
}
