//! A circuit file that parses can be evaluated, and computes the same once written and read back.

#![no_main]

use nodealer_circuit_gen::{Circuit, Format};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let circuit = match Circuit::parse(bytes) {
        Ok(circuit) => circuit,
        Err(error) => return assert!(!error.to_string().contains(char::is_control), "{error:?}"),
    };
    let outputs = evaluate(&circuit);
    for format in [Format::Bristol, Format::Duplo] {
        let mut file = Vec::new();
        circuit.write(format, &mut file).expect("a vector takes any bytes");
        let read = Circuit::parse(&file).expect("our own file parses");
        assert_eq!(read.inputs(), circuit.inputs());
        // DUPLO's reader drops the AND of a wire with itself.
        assert!(read.stats().and <= circuit.stats().and);
        assert_eq!(evaluate(&read), outputs, "{format:?}");
    }
});

/// The outputs for 64 fixed and well-mixed inputs.
fn evaluate(circuit: &Circuit) -> Vec<u64> {
    let [host, guest] = circuit.inputs();
    let word = |index| (index as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29);
    let inputs: Vec<_> = (0..host + guest).map(word).collect();
    circuit.evaluate_many(&inputs[..host], &inputs[host..])
}
