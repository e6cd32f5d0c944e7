//! The shuffle in which each player routes a private permutation through a switching network.
//!
//! The network is Waksman's ("A Permutation Network", 1968), for any size and cut down to the
//! outputs that are needed. Any setting of the switches deals different cards, so a uniform
//! permutation from either player makes the deal uniform.

use rand::CryptoRng;
use zeroize::Zeroizing;

use super::secret::{Masks, uniform_pick};
use crate::word::Word;
use crate::{Bit, Builder, Player};

/// A network that can bring any ordered pick of its inputs to its outputs.
///
/// A layer of switches sends one of each pair of inputs to an upper half-network and the other to
/// a lower one, and a second layer pairs up their outputs. An unpaired input or output belongs to
/// the lower half. Settings are listed as input layer, output layer, upper half, lower half; a set
/// switch crosses.
#[derive(Clone, Copy)]
pub(super) struct Network {
    inputs: usize,
    outputs: usize,
}

impl Network {
    /// The host permutes the whole deck, and the guest picks from the result.
    pub(super) fn of(player: Player, deck: usize, cards: usize) -> Self {
        match player {
            Player::Host => Self { inputs: deck, outputs: deck },
            Player::Guest => Self { inputs: deck, outputs: cards },
        }
    }

    pub(super) fn switches(self) -> usize {
        if self.is_trivial() {
            return 0;
        }
        let [upper, lower] = self.halves();
        self.input_switches() + self.output_switches() + upper.switches() + lower.switches()
    }

    /// Appends the settings for a uniform pick. Uniform settings would not give one.
    pub(super) fn sample(self, rng: &mut impl CryptoRng, settings: &mut Vec<bool>) {
        let mut sources = uniform_pick(self.inputs, self.outputs, rng);
        let mut scratch = Zeroizing::new(vec![0; self.outputs + self.inputs.div_ceil(2)]);
        self.route(&mut sources, &mut scratch, Masks::new(), settings);
    }

    fn is_trivial(self) -> bool {
        self.inputs == 1 || self.outputs == 0
    }

    fn halves(self) -> [Self; 2] {
        let upper = Self { inputs: self.inputs / 2, outputs: self.outputs / 2 };
        [upper, Self { inputs: self.inputs.div_ceil(2), outputs: self.outputs.div_ceil(2) }]
    }

    fn input_switches(self) -> usize {
        self.inputs / 2
    }

    fn output_switches(self) -> usize {
        (self.outputs - usize::from(self.last_output_is_lower())) / 2
    }

    /// It must be so if that output is unpaired. It can be arranged if no input is unpaired, since
    /// the halves may then trade roles, and that saves a switch.
    fn last_output_is_lower(self) -> bool {
        !self.outputs.is_multiple_of(2) || self.inputs.is_multiple_of(2)
    }

    /// Adds the network's gates, taking its settings from the front of `settings`.
    fn apply(
        self,
        builder: &mut Builder,
        mut words: Vec<Word>,
        settings: &mut impl Iterator<Item = Bit>,
    ) -> Vec<Word> {
        if self.is_trivial() {
            words.truncate(self.outputs);
            return words;
        }
        let (mut upper, mut lower) = (Vec::new(), Vec::new());
        for (pair, crossed) in words.chunks_exact(2).zip(&mut *settings) {
            let [first, second] = builder.swap_if(crossed, &pair[0], &pair[1]);
            upper.push(first);
            lower.push(second);
        }
        lower.extend(words.drain(2 * upper.len()..));
        let mut output_layer: Vec<Bit> = settings.take(self.output_switches()).collect();
        output_layer.push(Bit::ZERO); // The fixed switch, if there is one.

        let [upper_half, lower_half] = self.halves();
        let upper = upper_half.apply(builder, upper, settings);
        let mut lower = lower_half.apply(builder, lower, settings);
        let mut outputs = Vec::new();
        for ((first, second), crossed) in upper.iter().zip(&lower).zip(output_layer) {
            outputs.extend(builder.swap_if(crossed, first, second));
        }
        outputs.extend(lower.drain(upper.len()..));
        outputs
    }

    /// Appends the settings that bring input `sources[k]` to output `k`, and overwrites `sources`.
    ///
    /// The usual looping algorithm follows secret cycles through memory. This solves the same
    /// equations by elimination, with scans that depend only on the network's size. The half that
    /// a path takes is written `2v + p`, meaning "unknown `v`, XOR `p`", with 1 for the lower
    /// half. At first the unknowns are the input switches, so input `i` takes half `i`.
    fn route(self, sources: &mut [u16], scratch: &mut [u16], masks: Masks, out: &mut Vec<bool>) {
        if self.is_trivial() {
            return;
        }
        let (outputs, pairs) = (self.outputs, self.outputs / 2);
        // The half of each output's path, then of each even input's.
        let halves = &mut scratch[..outputs + self.inputs.div_ceil(2)];
        halves[..outputs].copy_from_slice(sources);
        for (switch, half) in halves[outputs..].iter_mut().enumerate() {
            *half = 2 * switch as u16;
        }

        // The two paths into an output switch come from different halves.
        for pair in 0..pairs {
            substitute(halves, halves[2 * pair + 1], halves[2 * pair] ^ 1, masks);
        }
        // Unknowns that remain are free, and we take them as 0. If both of these paths have the
        // same unknown, they are the ends of one chain and agree.
        if !self.inputs.is_multiple_of(2) {
            let half = halves[halves.len() - 1];
            substitute(halves, half, half | 1, masks);
        }
        if self.last_output_is_lower() {
            substitute(halves, halves[outputs - 1], halves[outputs - 1] | 1, masks);
        }
        let is_lower = |half: &u16| half & 1 == 1;
        out.extend(halves[outputs..].iter().take(self.input_switches()).map(is_lower));
        out.extend(halves.iter().step_by(2).take(self.output_switches()).map(is_lower));

        for (pair, half) in sources.chunks_exact_mut(2).zip(halves.iter().step_by(2)) {
            let change = masks.less(0, half & 1) & (pair[0] ^ pair[1]);
            pair[0] ^= change;
            pair[1] ^= change;
        }
        scratch[..outputs].copy_from_slice(sources);
        let (upper_sources, lower_sources) = sources.split_at_mut(pairs);
        for pair in 0..pairs {
            upper_sources[pair] = scratch[2 * pair] / 2;
            lower_sources[pair] = scratch[2 * pair + 1] / 2;
        }
        if let Some(unpaired) = lower_sources.get_mut(pairs) {
            *unpaired = scratch[outputs - 1] / 2;
        }
        let [upper_half, lower_half] = self.halves();
        upper_half.route(upper_sources, scratch, masks, out);
        lower_half.route(lower_sources, scratch, masks, out);
    }
}

/// Replaces `old` with `new` throughout `halves`, and likewise their negations.
#[inline]
fn substitute(halves: &mut [u16], old: u16, new: u16, masks: Masks) {
    for half in halves {
        *half ^= masks.less(*half ^ old, 2) & (old ^ new);
    }
}

/// Deals by passing the deck through the host's network and then the guest's.
pub(super) fn deal(builder: &mut Builder, deck: Vec<Word>, cards: usize) -> Vec<Word> {
    let players = [Player::Host, Player::Guest];
    let [host, guest] = players.map(|player| Network::of(player, deck.len(), cards));
    let [mut host_settings, mut guest_settings] = players.map(|player| builder.inputs(player));

    // The host's last layer and the guest's first switch the same pairs, and two switches in a row
    // are one switch set by their XOR.
    let last_layer = &mut host_settings[host.input_switches()..][..host.output_switches()];
    for (last, first) in last_layer.iter_mut().zip(&mut guest_settings) {
        *first = builder.xor(*first, *last);
        *last = Bit::ZERO;
    }
    let deck = host.apply(builder, deck, &mut host_settings.into_iter());
    guest.apply(builder, deck, &mut guest_settings.into_iter())
}

/// Deals by passing the host's input, as cards of `card_bits`, through the guest's network.
pub(super) fn pick_from_hosts_deck(
    builder: &mut Builder,
    card_bits: usize,
    cards: usize,
) -> Vec<Word> {
    let deck: Vec<Word> = builder.inputs(Player::Host).chunks(card_bits).map(Vec::from).collect();
    let settings = &mut builder.inputs(Player::Guest).into_iter();
    Network::of(Player::Guest, deck.len(), cards).apply(builder, deck, settings)
}
