//! What the fuzz targets need and a real game must never have.

use crate::Deal;
use crate::secret::Fuse;

impl Deal {
    /// A copy whose failed checks do not stop the original, so that one deal serves many runs.
    ///
    /// # Security
    ///
    /// Every copy gives a cheater one more guess at Δ.
    pub fn copy_with_fresh_fuse(&self) -> Deal {
        Deal {
            masks: self.masks.iter().copied().collect(),
            masked_values: self.masked_values.iter().copied().collect(),
            fuse: self.fuse.check(|delta| Ok(Fuse::new(delta))).expect("no check has failed"),
            ..*self
        }
    }
}
