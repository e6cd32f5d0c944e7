//! An opening is good for its own outputs, deal, connection and direction, and nothing else.

use nodealer_circuit_gen::{Circuit, Gate};
use nodealer_mpc::{Error, Message, Opening};
use serde_json::Value;

use crate::support::{HONEST, Players, small_circuit};

const OUTPUTS: [usize; 3] = [4, 0, 9];

/// Changes one of an opening's arrays of bytes, as a peer could on the wire.
pub(crate) fn edit(opening: &Opening, field: &str, change: impl FnOnce(&mut Vec<u8>)) -> Opening {
    let mut value = serde_json::to_value(opening).unwrap();
    let mut bytes = serde_json::from_value(value[field].take()).unwrap();
    change(&mut bytes);
    value[field] = Value::from(bytes);
    serde_json::from_value(value).unwrap()
}

#[test]
fn any_outputs_open_in_any_order_and_more_than_once() {
    let mut players = Players::new(1, &small_circuit());
    let (inputs, outcome) = players.run(1, HONEST);
    let [host, mut guest] = outcome.map(|deals| deals.unwrap().remove(0));
    let expected = players.circuit.evaluate(&inputs[0][0], &inputs[1][0]);
    for outputs in [&OUTPUTS[..], &[], &[10, 10], &OUTPUTS] {
        let opening = edit(&host.reveal(outputs).unwrap(), "bits", |_| {});
        let values = guest.read(outputs, &opening).unwrap();
        assert!(values.iter().eq(outputs.iter().map(|&output| &expected[output])));
    }
}

#[test]
fn a_changed_opening_is_refused() {
    type Change = fn(&mut Vec<u8>);
    let malformed = Error::Malformed(Message::Opening);
    let cases: [(&str, Change, &Error); 9] = [
        ("bits", |bytes| bytes[0] ^= 0b001, &Error::BadOpening),
        ("bits", |bytes| bytes[0] ^= 0b100, &Error::BadOpening),
        ("bits", |bytes| bytes[0] ^= 0b011, &Error::BadOpening),
        ("bits", |bytes| bytes[0] ^= 0b1000, &malformed),
        ("bits", |bytes| bytes[0] ^= 0x80, &malformed),
        ("bits", Vec::clear, &malformed),
        ("bits", |bytes| bytes.push(0), &malformed),
        ("proof", |bytes| bytes[0] ^= 1, &Error::BadOpening),
        ("proof", |bytes| bytes[31] ^= 0x80, &Error::BadOpening),
    ];
    for (field, change, error) in cases {
        for sender in 0..2 {
            let mut deals = Players::new(1, &small_circuit()).deal();
            let opening = edit(&deals[sender].reveal(&OUTPUTS).unwrap(), field, change);
            assert_eq!(deals[1 - sender].read(&OUTPUTS, &opening).as_ref(), Err(error));
        }
    }
}

/// A constant's MACs and keys are all zero, so only the binding tells these openings apart.
#[test]
fn an_opening_made_for_anything_else_is_refused() {
    let circuit = Circuit::new([0, 0], vec![Gate::Const(true)], vec![0, 0]).unwrap();
    for case in 0..4 {
        let mut players = Players::new(1, &circuit);
        let [host, mut guest] = players.deal();
        let opening = match case {
            0 => host.reveal(&[1]),
            1 => guest.reveal(&[0]),
            2 => players.deal()[0].reveal(&[0]),
            _ => Players::new(2, &circuit).deal()[0].reveal(&[0]),
        };
        assert_eq!(guest.read(&[0], &opening.unwrap()), Err(Error::BadOpening), "case {case}");
    }
}

#[test]
fn a_missing_output_is_the_callers_mistake_and_stops_nothing() {
    let [host, mut guest] = Players::new(1, &small_circuit()).deal();
    let opening = host.reveal(&[0]).unwrap();
    assert_eq!(host.reveal(&[0, 11]), Err(Error::NoSuchOutput(11)));
    assert_eq!(guest.read(&[11], &opening), Err(Error::NoSuchOutput(11)));
    assert!(guest.read(&[0], &opening).is_ok());
}

#[test]
fn a_share_alone_says_nothing_of_the_value() {
    let mut players = Players::new(1, &small_circuit());
    let (inputs, outcome) = players.run(400, HONEST);
    for deals in outcome.map(Result::unwrap) {
        let mut agreements = 0;
        for (i, deal) in deals.iter().enumerate() {
            let value = players.circuit.evaluate(&inputs[0][i], &inputs[1][i])[0];
            let opening = deal.reveal(&[0]).unwrap();
            edit(&opening, "bits", |bits| agreements += usize::from(bits[0] == u8::from(value)));
        }
        assert!((160..240).contains(&agreements), "{agreements} of 400");
    }
}
