//! Circuits as files that other tools read and write.

mod basic;
mod bristol;
mod dot;
mod duplo;
mod error;
mod netlist;
mod numbering;
#[cfg(test)]
mod tests;
mod text;

use std::io;

use crate::Circuit;
use error::Cause;
pub use error::ParseError;
use text::Lines;

/// A format that a circuit can be written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Bristol Fashion, with two input values (the host's, then the guest's) and one output value.
    Bristol,
    /// The format of the DUPLO protocol's implementation, as one function that is called once.
    Duplo,
    /// A Graphviz drawing. It cannot be read back.
    Dot,
}

impl Circuit {
    /// The longest file that [`Circuit::parse`] takes.
    pub const MAX_FILE_BYTES: usize = 1 << 28;

    /// Reads a file in Bristol Fashion, the older Bristol format or DUPLO's, whichever it is.
    ///
    /// The first input value is the host's, and any others are the guest's. The output values are
    /// joined in order. The memory used is bounded by the file's length, whatever its header says.
    ///
    /// ```
    /// use nodealer_circuit_gen::Circuit;
    ///
    /// let nand = Circuit::parse(b"2 4\n2 1 1\n1 1\n\n2 1 0 1 2 AND\n1 1 2 3 INV\n")?;
    /// assert_eq!(nand.evaluate(&[true], &[true]), [false]);
    /// # Ok::<(), nodealer_circuit_gen::ParseError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the file is malformed, cut short or too large.
    pub fn parse(bytes: &[u8]) -> Result<Self, ParseError> {
        if bytes.len() > Self::MAX_FILE_BYTES {
            return Err(Cause::FileTooLong.at(1));
        }
        let text = text::decode(bytes);
        let lines = Lines::new(&text);
        // All three formats open with two lines of numbers. The third line tells them apart.
        match lines.clone().nth(2) {
            Some(line) if line.starts_with(duplo::FUNCTION) => duplo::parse(lines),
            Some(line) if line.is_numbers() && !bristol::is_unnamed_gate(line) => {
                bristol::parse(lines, bristol::Header::Fashion)
            }
            _ => bristol::parse(lines, bristol::Header::Old),
        }
    }

    /// Writes the circuit, a few bytes at a time: give it a buffered writer.
    ///
    /// The file has the AND, XOR and NOT gates that [`Circuit::stats`] counts. A constant, and an
    /// output that is an input or repeats another, take more gates, but never an AND.
    ///
    /// # Errors
    ///
    /// If `out` fails.
    pub fn write(&self, format: Format, out: &mut impl io::Write) -> io::Result<()> {
        match format {
            Format::Bristol => bristol::write(self, out),
            Format::Duplo => duplo::write(self, out),
            Format::Dot => dot::write(self, out),
        }
    }
}
