//! A Boolean circuit with one input from each of two players.

/// A wire's number: the host's inputs, then the guest's, then one wire for each gate in order.
pub type Wire = u32;

/// One of the two players who feed a circuit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Player {
    /// The player whose input comes first.
    Host,
    /// The player whose input comes second.
    Guest,
}

/// One gate. It reads only wires numbered below its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Gate {
    /// The only gate that costs anything to garble.
    And(Wire, Wire),
    /// Exclusive or.
    Xor(Wire, Wire),
    /// Negation.
    Not(Wire),
    /// A public constant.
    Const(bool),
}

impl Gate {
    /// The wires that this gate reads.
    pub fn operands(self) -> impl Iterator<Item = Wire> {
        let (wires, count) = match self {
            Gate::And(a, b) | Gate::Xor(a, b) => ([a, b], 2),
            Gate::Not(a) => ([a, a], 1),
            Gate::Const(_) => ([0, 0], 0),
        };
        wires.into_iter().take(count)
    }
}

/// Why a list of gates is not a circuit.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum MalformedCircuit {
    /// There are more than [`Circuit::MAX_WIRES`] wires or outputs.
    #[error("the circuit has more than {} wires", Circuit::MAX_WIRES)]
    TooLarge,
    /// A gate or an output reads a wire that has no value yet.
    #[error("wire {0} is read before it has a value")]
    UndefinedWire(Wire),
}

/// A circuit whose gates are in evaluation order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Circuit {
    inputs: [usize; 2],
    gates: Vec<Gate>,
    outputs: Vec<Wire>,
    proved_deck: Option<usize>,
}

impl Circuit {
    /// The most wires that a circuit may have.
    pub const MAX_WIRES: usize = 1 << 25;

    /// Makes a circuit with `inputs[0]` bits from the host and `inputs[1]` from the guest.
    ///
    /// # Errors
    ///
    /// If it is too large, or reads a wire before that wire has a value.
    pub fn new(
        inputs: [usize; 2],
        gates: Vec<Gate>,
        outputs: Vec<Wire>,
    ) -> Result<Self, MalformedCircuit> {
        let first_gate = inputs[0].saturating_add(inputs[1]);
        let wires = first_gate.saturating_add(gates.len());
        if wires.max(outputs.len()) > Self::MAX_WIRES {
            return Err(MalformedCircuit::TooLarge);
        }
        let undefined = (first_gate..)
            .zip(&gates)
            .find_map(|(own, gate)| gate.operands().find(|&wire| wire as usize >= own))
            .or_else(|| outputs.iter().copied().find(|&wire| wire as usize >= wires));
        match undefined {
            Some(wire) => Err(MalformedCircuit::UndefinedWire(wire)),
            None => Ok(Self { inputs, gates, outputs, proved_deck: None }),
        }
    }

    pub(crate) fn with_proved_deck(self, deck: Option<usize>) -> Self {
        Self { proved_deck: deck, ..self }
    }

    /// If the host must prove that its input holds each card of a deck once, the size of that deck.
    /// The cards are then of equal width, each with its lowest bit first.
    ///
    /// # Security
    ///
    /// `nodealer-mpc` demands that proof whenever it runs this circuit. No file format records the
    /// need for it, and a circuit that is rebuilt from these gates has lost it too.
    pub fn proved_deck(&self) -> Option<usize> {
        self.proved_deck
    }

    /// How many bits the host and the guest feed in.
    pub fn inputs(&self) -> [usize; 2] {
        self.inputs
    }

    /// The gates. Gate `i` drives wire `inputs[0] + inputs[1] + i`.
    pub fn gates(&self) -> &[Gate] {
        &self.gates
    }

    /// The output wires. Any wire may be an output, more than once.
    pub fn outputs(&self) -> &[Wire] {
        &self.outputs
    }

    /// The number of wires, inputs included.
    pub fn wires(&self) -> usize {
        self.inputs[0] + self.inputs[1] + self.gates.len()
    }
}
