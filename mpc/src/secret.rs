//! Containers that wipe what they hold. Wiping is best effort: a move can leave a copy behind.

use std::ops::{Deref, DerefMut};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use bytemuck::Zeroable;
use rand::CryptoRng;

use crate::block::Block;
use crate::{Error, Seat};

/// Overwrites `values` at the speed of `memset`, in a way that the optimiser must keep.
pub(crate) fn wipe<T: Zeroable + Copy>(values: &mut [T]) {
    bytemuck::fill_zeroes(values);
    zeroize::optimization_barrier(values);
}

/// An array of secrets, wiped when dropped.
pub(crate) struct Secrets<T: Zeroable + Copy>(Vec<T>);

impl<T: Zeroable + Copy> Secrets<T> {
    pub(crate) fn zeroed(len: usize) -> Self {
        Self(vec![T::zeroed(); len])
    }

    /// Makes the array at least `len` long. What it then holds is unspecified.
    pub(crate) fn make_room(&mut self, len: usize) {
        if self.len() < len {
            *self = Self::zeroed(len);
        }
    }
}

impl<T: Zeroable + Copy> Default for Secrets<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

/// The iterator should know its length, or growing the array leaves copies behind.
impl<T: Zeroable + Copy> FromIterator<T> for Secrets<T> {
    fn from_iter<I: IntoIterator<Item = T>>(values: I) -> Self {
        Self(values.into_iter().collect())
    }
}

impl<T: Zeroable + Copy> Deref for Secrets<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T: Zeroable + Copy> DerefMut for Secrets<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.0
    }
}

impl<T: Zeroable + Copy> Drop for Secrets<T> {
    fn drop(&mut self) {
        wipe(&mut self.0);
    }
}

/// The global key Δ. A peer who learns it can forge any authenticated bit.
pub(crate) struct Delta(pub(crate) Block);

impl Delta {
    /// The low bit is one for the host and zero for the guest, so it is one in Δ_A ⊕ Δ_B.
    pub(crate) fn random(seat: Seat, rng: &mut impl CryptoRng) -> Self {
        Self(Block::new(rng.next_u64() << 1 | u64::from(seat == Seat::Host), rng.next_u64()))
    }
}

impl Drop for Delta {
    fn drop(&mut self) {
        wipe(std::slice::from_mut(&mut self.0));
    }
}

/// The first failed check of a session and its deals, which they all share.
///
/// Each check lets a cheater test a guess about Δ, so the first that fails must be the last.
#[derive(Clone, Default)]
pub(crate) struct Fuse(Arc<Mutex<Option<Error>>>);

impl Fuse {
    /// Returns the error of the check that failed, if one has.
    pub(crate) fn intact(&self) -> Result<(), Error> {
        self.check(|| Ok(()))
    }

    /// Runs `check` unless one has failed, and blows the fuse if it fails. The lock is held
    /// throughout, so that openings on two threads cannot test two guesses. A batch's checks run
    /// without it: their verdicts show only in flights, and none is sent once the fuse has blown.
    pub(crate) fn check<T>(&self, check: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
        let mut cause = self.lock();
        match &*cause {
            Some(cause) => Err(cause.clone()),
            None => check().inspect_err(|error| *cause = Some(error.clone())),
        }
    }

    /// Stops all further checks. The first cause is the one that is kept.
    pub(crate) fn blow(&self, cause: &Error) {
        self.lock().get_or_insert_with(|| cause.clone());
    }

    fn lock(&self) -> MutexGuard<'_, Option<Error>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn delta_has_its_seats_low_bit_and_127_random_ones() {
        let rng = &mut ChaCha8Rng::seed_from_u64(1);
        for (seat, low_bit) in [(Seat::Host, 1), (Seat::Guest, 0)] {
            let deltas = [(); 64].map(|()| bytemuck::cast::<_, u128>(Delta::random(seat, rng).0));
            assert_eq!(deltas.iter().fold(u128::MAX, |all, delta| all & delta), low_bit);
            assert_eq!(deltas.iter().fold(0, |any, delta| any | delta), !1 | low_bit);
        }
    }

    #[test]
    fn wiping_leaves_zeros() {
        let mut values = [7_u64; 5];
        wipe(&mut values);
        assert_eq!(values, [0; 5]);
    }

    #[test]
    fn a_blown_fuse_runs_no_more_checks_and_keeps_its_first_cause() {
        let fuse = Fuse::default();
        assert_eq!(fuse.intact(), Ok(()));
        fuse.clone().blow(&Error::BadGate);
        fuse.blow(&Error::BadTriples);
        assert_eq!(fuse.check::<()>(|| panic!("a second guess was tested")), Err(Error::BadGate));
    }
}
