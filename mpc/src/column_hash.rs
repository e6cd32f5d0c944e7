//! POLYVAL (RFC 8452), the linear universal hash of the OT check, on many columns under one key.

use polyval::Polyval;
use polyval::universal_hash::UniversalHash;

use crate::block::Block;
#[cfg(target_arch = "x86_64")]
use crate::field::Element;

/// How many blocks are multiplied for each reduction.
const RUN: usize = 64;

/// A key H, which is public.
pub(crate) struct ColumnHash {
    polyval: Polyval,
    /// From H^RUN down to H.
    #[cfg(target_arch = "x86_64")]
    powers: [Block; RUN],
}

impl ColumnHash {
    pub(crate) fn new(key: [u8; Block::BYTES]) -> Self {
        Self {
            polyval: Polyval::new(&key.into()),
            #[cfg(target_arch = "x86_64")]
            powers: {
                let mut powers = [Block::read(&key); RUN];
                for i in (1..RUN).rev() {
                    powers[i - 1] = (Element::from(powers[i]) * Block::read(&key).into()).into();
                }
                powers
            },
        }
    }

    /// Turns the hash of a column, zero at first, into that of the column followed by `blocks`.
    pub(crate) fn absorb(&self, hash: &mut Block, blocks: &[Block]) {
        for run in blocks.chunks(RUN) {
            *hash = self.after_run(*hash, run);
        }
    }

    fn after_run(&self, hash: Block, run: &[Block]) -> Block {
        #[cfg(target_arch = "x86_64")]
        if let Some(hash) = crate::clmul::hash_run(&self.powers[RUN - run.len()..], hash, run) {
            return hash;
        }
        portable(&self.polyval, hash, run)
    }
}

/// POLYVAL adds its state to the next block, so a fresh one can take over from `hash`.
fn portable(fresh: &Polyval, hash: Block, run: &[Block]) -> Block {
    let mut polyval = fresh.clone();
    polyval.update(&[(hash ^ run[0]).to_bytes().into()]);
    polyval.update(polyval::Block::cast_slice_from_core(bytemuck::cast_slice(&run[1..])));
    Block::read(&polyval.finalize())
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn the_vector_and_portable_paths_both_give_polyval() {
        let rng = &mut ChaCha8Rng::seed_from_u64(1);
        for len in 1..3 * RUN {
            let key = Block::random(rng).to_bytes();
            let blocks: Vec<_> = (0..len).map(|_| Block::random(rng)).collect();
            let mut expected = Polyval::new(&key.into());
            expected.update_padded(bytemuck::cast_slice(&blocks));
            let expected = Block::read(&expected.finalize()).to_bytes();

            let (columns, mut hash) = (ColumnHash::new(key), Block::ZERO);
            let (first, second) = blocks.split_at(len / 3);
            columns.absorb(&mut hash, first);
            assert_eq!(portable(&columns.polyval, hash, second).to_bytes(), expected);
            columns.absorb(&mut hash, second);
            assert_eq!(hash.to_bytes(), expected);
        }
    }

    /// `absorb` passes this kernel over on a CPU that has the wider one.
    #[cfg(target_arch = "x86_64")]
    #[test]
    fn the_narrow_kernel_agrees_with_the_portable_path() {
        let rng = &mut ChaCha8Rng::seed_from_u64(2);
        let columns = ColumnHash::new(Block::random(rng).to_bytes());
        for len in 1..=RUN {
            let run: Vec<_> = (0..len).map(|_| Block::random(rng)).collect();
            let (hash, powers) = (Block::random(rng), &columns.powers[RUN - len..]);
            if let Some(found) = crate::clmul::hash_run_singly(powers, hash, &run) {
                assert_eq!(found.to_bytes(), portable(&columns.polyval, hash, &run).to_bytes());
            }
        }
    }
}
