//! Arithmetic on unsigned numbers in a circuit.

use crate::{Bit, Builder};

/// A number, lowest bit first. Bits beyond its end are zero.
pub(crate) type Word = Vec<Bit>;

/// The fewest bits that hold every number below `bound`.
pub(crate) fn width_below(bound: usize) -> usize {
    bound.next_power_of_two().ilog2() as usize
}

/// The low `width` bits of `value`.
pub(crate) fn constant(value: usize, width: usize) -> Word {
    (0..width).map(|place| Bit::from(value >> place & 1 == 1)).collect()
}

fn bit_at(word: &[Bit], place: usize) -> Bit {
    word.get(place).copied().unwrap_or(Bit::ZERO)
}

impl Builder {
    /// Whether `a < b`, as unsigned numbers with the lowest bit first. Their lengths may differ.
    /// At most one AND gate for each bit of the longer.
    pub fn less_than(&mut self, a: &[Bit], b: &[Bit]) -> Bit {
        (0..a.len().max(b.len())).fold(Bit::ZERO, |borrow, place| {
            self.majority(!bit_at(a, place), bit_at(b, place), borrow)
        })
    }

    /// The sum of `words`, modulo 2^`width`.
    pub(crate) fn sum(&mut self, words: &[&[Bit]], width: usize) -> Word {
        let mut carries = Vec::new();
        let mut total = Word::new();
        for place in 0..width {
            let mut column = std::mem::take(&mut carries);
            column.extend(words.iter().map(|word| bit_at(word, place)));
            column.retain(|&bit| bit != Bit::ZERO);
            // A full adder takes two more bits of the column for one AND gate.
            let mut digit = column.pop().unwrap_or(Bit::ZERO);
            for pair in column.chunks(2) {
                let (a, b) = (pair[0], bit_at(pair, 1));
                carries.push(self.majority(digit, a, b));
                let both = self.xor(a, b);
                digit = self.xor(digit, both);
            }
            total.push(digit);
        }
        total
    }

    /// `a - b`, modulo 2^`a.len()`.
    pub(crate) fn subtract(&mut self, a: &[Bit], b: &[Bit]) -> Word {
        let complement = |word: &[Bit]| word.iter().map(|&bit| !bit).collect::<Word>();
        complement(&self.sum(&[&complement(a), b], a.len()))
    }

    /// `number mod modulus`, by long division.
    pub(crate) fn modulo(&mut self, number: &[Bit], modulus: usize) -> Word {
        let mut rest = number.to_vec();
        for multiple in (0..number.len()).rev().map(|shift| modulus << shift) {
            if multiple >> number.len() == 0 {
                let subtrahend = constant(multiple, rest.len());
                let reaches = !self.less_than(&rest, &subtrahend);
                let excess = self.change(reaches, &[], &subtrahend);
                rest = self.subtract(&rest, &excess);
                rest.truncate(width_below(multiple));
            }
        }
        rest
    }

    /// `sum mod modulus`, for the full sum of any two numbers of `width_below(modulus)` bits.
    pub(crate) fn reduce_sum(&mut self, sum: &[Bit], modulus: usize) -> Word {
        let width = width_below(modulus);
        let (low, carry) = (&sum[..width], sum[width]);
        if modulus.is_power_of_two() {
            return low.to_vec();
        }
        let multiple = |times: usize| constant(times * modulus, width);

        // The carry alone says whether the sum is below twice the modulus or above the modulus,
        // so one comparison settles both of those multiples.
        let next_multiple = self.select_word(carry, &multiple(2), &multiple(1));
        let reaches_next = !self.less_than(low, &next_multiple);
        let mut reaches = vec![self.or(carry, reaches_next), self.and(carry, reaches_next)];
        if 3 * modulus <= 2 * ((1 << width) - 1) {
            reaches.push(!self.less_than(sum, &constant(3 * modulus, width + 1)));
        }

        // Each multiple reached implies those below it, so XORs pick the greatest.
        let mut excess = multiple(0);
        for (below, reached) in reaches.into_iter().enumerate() {
            let step = self.change(reached, &multiple(below), &multiple(below + 1));
            excess = self.xor_words(&excess, &step);
        }
        self.subtract(low, &excess)
    }

    /// One bit for each value below `bound`, set where `number` equals it. Needs `number < bound`.
    pub(crate) fn one_hot(&mut self, number: &[Bit], bound: usize) -> Vec<Bit> {
        let mut prefixes = vec![Bit::ONE];
        for (place, &bit) in number.iter().enumerate().rev() {
            let mut longer = Vec::with_capacity(2 * prefixes.len());
            for prefix in prefixes {
                if (longer.len() + 1) << place < bound {
                    let set = self.and(prefix, bit);
                    longer.extend([self.xor(prefix, set), set]);
                } else {
                    longer.push(prefix);
                }
            }
            prefixes = longer;
        }
        prefixes
    }

    /// Exchanges `a` and `b` if `condition` is set.
    pub(crate) fn swap_if(&mut self, condition: Bit, a: &[Bit], b: &[Bit]) -> [Word; 2] {
        let change = self.change(condition, a, b);
        [a, b].map(|word| self.xor_words(word, &change))
    }

    /// What to XOR into either of `a` and `b` to turn it into the other if `condition` is set.
    pub(crate) fn change(&mut self, condition: Bit, a: &[Bit], b: &[Bit]) -> Word {
        self.xor_words(a, b).into_iter().map(|bit| self.and(condition, bit)).collect()
    }

    pub(crate) fn xor_words(&mut self, a: &[Bit], b: &[Bit]) -> Word {
        let places = 0..a.len().max(b.len());
        places.map(|place| self.xor(bit_at(a, place), bit_at(b, place))).collect()
    }

    fn select_word(&mut self, condition: Bit, then: &[Bit], otherwise: &[Bit]) -> Word {
        then.iter().zip(otherwise).map(|(&a, &b)| self.select(condition, a, b)).collect()
    }

    fn majority(&mut self, a: Bit, b: Bit, c: Bit) -> Bit {
        let (a_differs, b_differs) = (self.xor(a, c), self.xor(b, c));
        let outvoted = self.and(a_differs, b_differs);
        self.xor(c, outvoted)
    }
}
