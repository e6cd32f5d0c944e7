//! What a circuit costs, and a digest that identifies it.

use crate::{Circuit, Gate};

/// A circuit's gate counts. Constants are not counted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// AND gates, which alone cost anything to garble.
    pub and: usize,
    /// XOR gates.
    pub xor: usize,
    /// NOT gates.
    pub not: usize,
    /// The most AND gates on any path to an output.
    pub and_depth: usize,
}

impl Circuit {
    /// Counts the gates.
    pub fn stats(&self) -> Stats {
        let mut stats = Stats::default();
        let mut depths = vec![0; self.wires() - self.gates().len()];
        for &gate in self.gates() {
            let mut depth = gate.operands().map(|wire| depths[wire as usize]).max().unwrap_or(0);
            match gate {
                Gate::And(..) => {
                    stats.and += 1;
                    depth += 1;
                }
                Gate::Xor(..) => stats.xor += 1,
                Gate::Not(_) => stats.not += 1,
                Gate::Const(_) => {}
            }
            depths.push(depth);
        }
        stats.and_depth =
            self.outputs().iter().map(|&wire| depths[wire as usize]).max().unwrap_or(0);
        stats
    }

    /// A BLAKE3 hash of the whole circuit, by which two players confirm that they run the same one.
    /// It covers the need for a [proof](Self::proved_deck).
    pub fn digest(&self) -> [u8; 32] {
        // The counts come first and a gate's tag fixes its length, so no two circuits encode alike.
        let mut encoding = Vec::new();
        let [host, guest] = self.inputs();
        for count in [host, guest, self.gates().len(), self.outputs().len()] {
            encoding.extend((count as u64).to_le_bytes());
        }
        for &gate in self.gates() {
            encoding.push(match gate {
                Gate::Const(bit) => u8::from(bit),
                Gate::Not(_) => 2,
                Gate::Xor(..) => 3,
                Gate::And(..) => 4,
            });
            encoding.extend(gate.operands().flat_map(u32::to_le_bytes));
        }
        encoding.extend(self.outputs().iter().flat_map(|wire| wire.to_le_bytes()));
        encoding.extend(self.proved_deck().iter().flat_map(|&deck| (deck as u64).to_le_bytes()));
        blake3::derive_key("nodealer circuit digest v1", &encoding)
    }
}

/// What a shuffle spends its AND gates on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct AndSplit {
    /// Adding the two players' seeds.
    pub combining: usize,
    /// Bringing the sums into range.
    pub reducing: usize,
    /// Choosing and moving cards.
    pub swapping: usize,
}

/// One field of an [`AndSplit`].
#[derive(Clone, Copy)]
pub(crate) enum Stage {
    Combining,
    Reducing,
    Swapping,
}

impl AndSplit {
    pub(crate) fn count(&mut self, stage: Stage) {
        match stage {
            Stage::Combining => self.combining += 1,
            Stage::Reducing => self.reducing += 1,
            Stage::Swapping => self.swapping += 1,
        }
    }
}
