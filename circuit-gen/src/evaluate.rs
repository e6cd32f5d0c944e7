//! Evaluation in the clear, of 64 inputs at a time.

use crate::{Circuit, Gate};

impl Circuit {
    /// Returns the outputs for one pair of inputs. Nothing is hidden, and nothing is wiped.
    ///
    /// # Panics
    ///
    /// If the inputs' lengths differ from [`Circuit::inputs`].
    pub fn evaluate(&self, host: &[bool], guest: &[bool]) -> Vec<bool> {
        let widen = |bits: &[bool]| bits.iter().map(|&bit| u64::from(bit)).collect::<Vec<_>>();
        let outputs = self.evaluate_many(&widen(host), &widen(guest));
        outputs.into_iter().map(|lanes| lanes & 1 == 1).collect()
    }

    /// Runs 64 evaluations at once: bit `k` of every word belongs to evaluation `k`.
    ///
    /// # Panics
    ///
    /// If the inputs' lengths differ from [`Circuit::inputs`].
    pub fn evaluate_many(&self, host: &[u64], guest: &[u64]) -> Vec<u64> {
        assert_eq!([host.len(), guest.len()], self.inputs(), "wrong number of input bits");
        let mut values = Vec::with_capacity(self.wires());
        values.extend_from_slice(host);
        values.extend_from_slice(guest);
        for &gate in self.gates() {
            values.push(match gate {
                Gate::And(a, b) => values[a as usize] & values[b as usize],
                Gate::Xor(a, b) => values[a as usize] ^ values[b as usize],
                Gate::Not(a) => !values[a as usize],
                Gate::Const(bit) => u64::from(bit).wrapping_neg(),
            });
        }
        self.outputs().iter().map(|&wire| values[wire as usize]).collect()
    }
}
