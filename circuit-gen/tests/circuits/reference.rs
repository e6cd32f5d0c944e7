//! The shuffles on plain integers, written for clarity.

use nodealer_circuit_gen::ShuffleKind;

type Bits<'a> = std::slice::Iter<'a, bool>;

pub(crate) fn deal(
    kind: ShuffleKind,
    deck: usize,
    cards: usize,
    host: &[bool],
    guest: &[bool],
) -> Vec<u16> {
    let mut order: Vec<u16> = (0..deck as u16).collect();
    if kind == ShuffleKind::Waksman {
        let order = network(&order, deck, &mut host.iter());
        return network(&order, cards, &mut guest.iter());
    }
    let (mut host, mut guest) = (host.iter(), guest.iter());
    for step in 0..cards {
        let bound = deck - step;
        let target = step + (seed(&mut host, bound) + seed(&mut guest, bound)) % bound;
        match kind {
            ShuffleKind::FisherYates => order.swap(step, target),
            ShuffleKind::ConditionalSwap | ShuffleKind::StrikeOut => {
                (step..target).rev().for_each(|j| order.swap(j, j + 1));
            }
            _ => panic!("{kind} has no reference"),
        }
    }
    order.truncate(cards);
    order
}

pub(crate) fn seed(bits: &mut Bits, bound: usize) -> usize {
    let places = (0..).take_while(|place| 1 << place < bound);
    places.map(|place| usize::from(*bits.next().unwrap()) << place).sum()
}

pub(crate) fn network(inputs: &[u16], outputs: usize, settings: &mut Bits) -> Vec<u16> {
    if inputs.len() == 1 || outputs == 0 {
        return inputs[..outputs].to_vec();
    }
    let last_is_fixed = inputs.len().is_multiple_of(2) && outputs.is_multiple_of(2);
    let first_layer: Vec<bool> = settings.take(inputs.len() / 2).copied().collect();
    let last_layer: Vec<bool> =
        settings.take(outputs / 2 - usize::from(last_is_fixed)).copied().collect();

    let mut inputs = inputs.to_vec();
    switch_pairs(&mut inputs, &first_layer);
    let upper: Vec<u16> = inputs.chunks_exact(2).map(|pair| pair[0]).collect();
    let lower: Vec<u16> = inputs.chunks(2).map(|pair| pair[pair.len() - 1]).collect();
    let upper = network(&upper, outputs / 2, settings);
    let lower = network(&lower, outputs.div_ceil(2), settings);
    let mut result: Vec<u16> = upper.iter().zip(&lower).flat_map(|(&a, &b)| [a, b]).collect();
    result.extend(&lower[upper.len()..]);
    switch_pairs(&mut result, &last_layer);
    result
}

fn switch_pairs(cards: &mut [u16], settings: &[bool]) {
    for (pair, &crossed) in cards.chunks_exact_mut(2).zip(settings) {
        if crossed {
            pair.reverse();
        }
    }
}
