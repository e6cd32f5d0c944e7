//! The size of one circuit.

use std::fmt;

use nodealer_circuit_gen::ShuffleKind;
use serde::Serialize;

use crate::Subject;

/// A circuit's gates, inputs and outputs, to print or serialise.
#[derive(Serialize)]
pub struct GateCounts {
    #[serde(skip)]
    heading: String,
    shuffle: String,
    deck: usize,
    cards: Option<usize>,
    /// Unknown for a file's circuit.
    exact: Option<bool>,
    needs_proof: bool,
    and: usize,
    xor: usize,
    not: usize,
    and_depth: usize,
    inputs: [usize; 2],
    outputs: usize,
}

impl GateCounts {
    /// Counts the gates of `subject`.
    pub fn of(subject: &Subject) -> Self {
        let (circuit, stats) = (subject.circuit(), subject.circuit().stats());
        let kind = match subject {
            Subject::Shuffle(shuffle) => Some(shuffle.kind()),
            Subject::File { .. } => None,
        };
        let needs_proof = circuit.proved_deck().is_some();
        let fairness = kind.map(|kind| match kind.bias() {
            _ if needs_proof => {
                " (exact only with its proof that the host inputs a deck)".to_owned()
            }
            Some(why) => format!(" (biased: {why})"),
            None => " (exact)".to_owned(),
        });
        let heading = subject.title() + &fairness.unwrap_or_default();
        Self {
            heading,
            shuffle: subject.name(),
            deck: subject.deck(),
            cards: subject.cards().ok(),
            exact: kind.map(ShuffleKind::is_exact),
            needs_proof,
            and: stats.and,
            xor: stats.xor,
            not: stats.not,
            and_depth: stats.and_depth,
            inputs: circuit.inputs(),
            outputs: circuit.outputs().len(),
        }
    }
}

impl fmt::Display for GateCounts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { heading, and, xor, not, and_depth, inputs: [host, guest], outputs, .. } = self;
        write!(
            f,
            "{heading}\n\
             AND gates    {and}\n\
             XOR gates    {xor}\n\
             NOT gates    {not}\n\
             AND depth    {and_depth}\n\
             Input bits   {host} from the host, {guest} from the guest\n\
             Output bits  {outputs}"
        )
    }
}
