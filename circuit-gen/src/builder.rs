//! Builds circuits, making as few AND gates as it can see how to.

use std::collections::HashMap;
use std::fmt;
use std::ops::Not;

use crate::summary::{AndSplit, Stage};
use crate::{Circuit, Gate, MalformedCircuit, Player, Wire};

/// A value in a circuit under construction. Negate it with `!`.
///
/// Apart from the two constants, it has meaning only to the [`Builder`] that made it. Any other
/// builder panics, or builds the wrong circuit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bit(u32); // Twice its node's number, plus one if negated.

impl Bit {
    /// The constant 0.
    pub const ZERO: Self = Self(0);
    /// The constant 1.
    pub const ONE: Self = Self(1);

    fn of_node(node: usize) -> Self {
        Self(u32::try_from(2 * node).expect("a builder holds at most 2^31 gates"))
    }

    fn node(self) -> usize {
        self.0 as usize / 2
    }

    fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    fn negated_if(self, negate: bool) -> Self {
        Self(self.0 ^ u32::from(negate))
    }

    fn plain(self) -> Self {
        Self(self.0 & !1)
    }
}

impl From<bool> for Bit {
    fn from(constant: bool) -> Self {
        Self::ZERO.negated_if(constant)
    }
}

impl Not for Bit {
    type Output = Self;

    fn not(self) -> Self {
        self.negated_if(true)
    }
}

#[derive(Clone, Copy)]
enum Node {
    Zero,
    Input,
    And(Bit, Bit, Stage),
    Xor(Bit, Bit),
}

/// Builds a [`Circuit`]. It folds constants, merges equal gates, sees through NOTs and XOR
/// cancellation, and drops the gates that no output needs.
///
/// The millionaires' problem, for fortunes of four bits:
///
/// ```
/// use nodealer_circuit_gen::{Builder, Player};
///
/// let mut builder = Builder::new([4, 4]);
/// let (host, guest) = (builder.inputs(Player::Host), builder.inputs(Player::Guest));
/// let guest_is_richer = builder.less_than(&host, &guest);
/// let circuit = builder.finish(&[guest_is_richer])?;
///
/// let (five, six) = ([true, false, true, false], [false, true, true, false]);
/// assert_eq!(circuit.evaluate(&five, &six), [true]);
/// assert_eq!(circuit.stats().and, 4);
/// # Ok::<(), nodealer_circuit_gen::MalformedCircuit>(())
/// ```
pub struct Builder {
    inputs: [usize; 2],
    /// Zero, then the inputs, then the gates.
    nodes: Vec<Node>,
    /// Every node is the XOR of some set of inputs and AND gates. Each of those gets a fixed
    /// pseudorandom fingerprint and XOR gates XOR them, so sets compare in one step. Two different
    /// sets collide with probability 2^-128.
    fingerprints: Vec<u128>,
    by_fingerprint: HashMap<[u8; 16], Bit>,
    /// The AND gate on each pair of nodes, whichever of the two it negates.
    products: HashMap<[u32; 2], Bit>,
    fingerprint_stream: blake3::OutputReader,
    unused_fingerprints: Vec<u128>,
    stage: Stage,
}

impl Builder {
    /// Starts a circuit with `inputs[0]` bits from the host and `inputs[1]` from the guest.
    ///
    /// # Panics
    ///
    /// If there are more than [`Circuit::MAX_WIRES`] inputs.
    pub fn new(inputs: [usize; 2]) -> Self {
        let input_count = inputs[0].saturating_add(inputs[1]);
        assert!(input_count <= Circuit::MAX_WIRES, "too many input bits");
        let stream = blake3::Hasher::new_derive_key("nodealer builder fingerprints v1");
        let mut builder = Self {
            inputs,
            nodes: Vec::new(),
            fingerprints: Vec::new(),
            by_fingerprint: HashMap::new(),
            products: HashMap::new(),
            fingerprint_stream: stream.finalize_xof(),
            unused_fingerprints: Vec::new(),
            stage: Stage::Swapping,
        };
        builder.intern(Node::Zero, 0);
        for _ in 0..input_count {
            builder.push_independent(Node::Input);
        }
        builder
    }

    /// One player's input bits, in wire order.
    pub fn inputs(&self, player: Player) -> Vec<Bit> {
        let [host, guest] = self.inputs;
        let wires = match player {
            Player::Host => 0..host,
            Player::Guest => host..host + guest,
        };
        wires.map(|wire| Bit::of_node(wire + 1)).collect()
    }

    /// The exclusive or of `a` and `b`. Free.
    pub fn xor(&mut self, a: Bit, b: Bit) -> Bit {
        let fingerprint = self.fingerprints[a.node()] ^ self.fingerprints[b.node()];
        let sum = self.intern(Node::Xor(a.plain(), b.plain()), fingerprint);
        sum.negated_if(a.is_negated() != b.is_negated())
    }

    /// The conjunction of `a` and `b`. At most one AND gate.
    pub fn and(&mut self, a: Bit, b: Bit) -> Bit {
        let (a, b) = if a.0 <= b.0 { (a, b) } else { (b, a) };
        if a == Bit::ZERO || a == !b {
            return Bit::ZERO;
        }
        if a == Bit::ONE || a == b {
            return b;
        }
        let pair = [a.plain().0, b.plain().0];
        let Some(&(mut product)) = self.products.get(&pair) else {
            let product = self.push_independent(Node::And(a, b, self.stage));
            self.products.insert(pair, product);
            return product;
        };
        let Node::And(known_a, known_b, _) = self.nodes[product.node()] else {
            unreachable!("every product is an AND gate")
        };
        // (!x & y) = (x & y) ^ y, so one gate serves for every way of negating its operands.
        if known_a != a {
            product = self.xor(product, known_b);
        }
        if known_b != b {
            product = self.xor(product, a);
        }
        product
    }

    /// The disjunction of `a` and `b`. At most one AND gate.
    pub fn or(&mut self, a: Bit, b: Bit) -> Bit {
        !self.and(!a, !b)
    }

    /// `if condition { then } else { otherwise }`. At most one AND gate.
    pub fn select(&mut self, condition: Bit, then: Bit, otherwise: Bit) -> Bit {
        let difference = self.xor(then, otherwise);
        let change = self.and(condition, difference);
        self.xor(otherwise, change)
    }

    /// Returns the circuit that computes `outputs`.
    ///
    /// # Errors
    ///
    /// If it has more than [`Circuit::MAX_WIRES`] wires.
    pub fn finish(self, outputs: &[Bit]) -> Result<Circuit, MalformedCircuit> {
        Ok(self.finish_with_split(outputs)?.0)
    }

    /// Charges the AND gates made from now on to `stage`.
    pub(crate) fn enter(&mut self, stage: Stage) {
        self.stage = stage;
    }

    pub(crate) fn finish_with_split(
        self,
        outputs: &[Bit],
    ) -> Result<(Circuit, AndSplit), MalformedCircuit> {
        let mut split = AndSplit::default();
        let mut needed = vec![false; self.nodes.len()];
        for output in outputs {
            needed[output.node()] = true;
        }
        for (index, &node) in self.nodes.iter().enumerate().rev() {
            if let (true, Node::And(a, b, _) | Node::Xor(a, b)) = (needed[index], node) {
                needed[a.node()] = true;
                needed[b.node()] = true;
            }
        }

        let mut layout = Layout {
            first_gate: self.inputs[0] + self.inputs[1],
            gates: Vec::new(),
            wires: vec![None; 2 * self.nodes.len()],
        };
        for (index, &node) in self.nodes.iter().enumerate().filter(|&(index, _)| needed[index]) {
            let wire = match node {
                Node::Zero => layout.push(Gate::Const(false)),
                Node::Input => index as Wire - 1,
                Node::And(a, b, stage) => {
                    split.count(stage);
                    layout.push_binary(Gate::And, a, b)
                }
                Node::Xor(a, b) => layout.push_binary(Gate::Xor, a, b),
            };
            layout.wires[2 * index] = Some(wire);
        }
        let outputs = outputs.iter().map(|&bit| layout.wire(bit)).collect();
        Ok((Circuit::new(self.inputs, layout.gates, outputs)?, split))
    }

    /// Returns the node with this fingerprint, adding `node` if there is none.
    fn intern(&mut self, node: Node, fingerprint: u128) -> Bit {
        *self.by_fingerprint.entry(fingerprint.to_le_bytes()).or_insert_with(|| {
            self.nodes.push(node);
            self.fingerprints.push(fingerprint);
            Bit::of_node(self.nodes.len() - 1)
        })
    }

    /// Adds a node that is not an XOR of earlier ones.
    fn push_independent(&mut self, node: Node) -> Bit {
        loop {
            if let Some(fingerprint) = self.unused_fingerprints.pop() {
                return self.intern(node, fingerprint);
            }
            let mut batch = [[0; 16]; 64];
            self.fingerprint_stream.fill(batch.as_flattened_mut());
            self.unused_fingerprints.extend(batch.map(u128::from_le_bytes));
        }
    }
}

impl fmt::Debug for Builder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Builder").field("inputs", &self.inputs).finish_non_exhaustive()
    }
}

/// The finished gates, and the wire that carries each [`Bit`] so far.
struct Layout {
    first_gate: usize,
    gates: Vec<Gate>,
    wires: Vec<Option<Wire>>,
}

impl Layout {
    fn push(&mut self, gate: Gate) -> Wire {
        self.gates.push(gate);
        (self.first_gate + self.gates.len() - 1) as Wire
    }

    fn push_binary(&mut self, gate: fn(Wire, Wire) -> Gate, a: Bit, b: Bit) -> Wire {
        let gate = gate(self.wire(a), self.wire(b));
        self.push(gate)
    }

    /// A negated bit gets its NOT gate when it is first read.
    fn wire(&mut self, bit: Bit) -> Wire {
        self.wires[bit.0 as usize].unwrap_or_else(|| {
            let plain = self.wires[bit.plain().0 as usize].expect("operands are laid out first");
            let wire = self.push(Gate::Not(plain));
            self.wires[bit.0 as usize] = Some(wire);
            wire
        })
    }
}
