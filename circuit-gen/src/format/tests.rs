//! Files written and read back, files from other tools, and bad files.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha20Rng;

use super::basic::with_basic_gates;
use crate::{Circuit, Format, Gate, Player, Shuffle, ShuffleKind};

const READABLE: [Format; 2] = [Format::Bristol, Format::Duplo];

/// Half adders, in each format.
const FASHION: &str = "2 4\n2 1 1\n1 2\n\n2 1 0 1 2 XOR\n2 1 0 1 3 AND\n";
const OLD: &str = "2 4\n1 1 2\n\n2 1 0 1 2 XOR\n2 1 0 1 3 AND\n";
const DUPLO: &str = "1 1\n1 1 2 2 2\n\nFN 1 2 2 4 1 2\n0 1 2 0110\n0 1 3 1000\n--end FN 1 --\n\n\
                     FN 2\n\nFN 1\n0 1 \n2 3 \n\n";

fn parse(text: &str) -> Circuit {
    Circuit::parse(text.as_bytes()).unwrap()
}

fn refusal(text: &str) -> String {
    Circuit::parse(text.as_bytes()).unwrap_err().to_string()
}

fn written(circuit: &Circuit, format: Format) -> String {
    let mut file = Vec::new();
    circuit.write(format, &mut file).unwrap();
    String::from_utf8(file).unwrap()
}

/// For each output, a word whose bit `k` is its value when input `i` is bit `i` of `k`.
fn truth_tables(circuit: &Circuit) -> Vec<u64> {
    let [host, guest] = circuit.inputs();
    let rows = 1 << (host + guest);
    let inputs: Vec<u64> =
        (0..host + guest).map(|bit| (0..rows).map(|row| (row >> bit & 1) << row).sum()).collect();
    let outputs = circuit.evaluate_many(&inputs[..host], &inputs[host..]);
    outputs.into_iter().map(|table| table & ((1 << rows) - 1)).collect()
}

#[test]
fn every_shuffle_read_back_has_the_same_counts_and_deals_the_same_cards() {
    let rng = &mut ChaCha20Rng::seed_from_u64(1);
    for &kind in ShuffleKind::ALL {
        for (deck, cards) in [(2, 2), (5, 5), (52, 20)] {
            let shuffle = Shuffle::new(kind, deck, cards).unwrap();
            let circuit = shuffle.circuit();
            for (format, names) in
                READABLE.into_iter().zip([[" AND", " XOR", " INV"], [" 1000", " 0110", " 0011"]])
            {
                let file = written(circuit, format);
                let read = parse(&file);
                // Bristol spells constants and copies with gates that count.
                let stats = match format {
                    Format::Bristol => with_basic_gates(circuit).unwrap().stats(),
                    _ => circuit.stats(),
                };
                assert_eq!(stats.and, circuit.stats().and);
                assert_eq!(read.stats(), stats, "{kind} {deck} {format:?}");
                // DUPLO has to spell the constant 0 as an XOR.
                let gates = file
                    .lines()
                    .skip(4)
                    .filter(|line| !(line.starts_with("0 0 ") && line.ends_with(" 0110")));
                let counted =
                    names.map(|name| gates.clone().filter(|line| line.ends_with(name)).count());
                assert_eq!(counted, [stats.and, stats.xor, stats.not]);
                for _ in 0..4 {
                    let host = shuffle.sample_input(Player::Host, rng);
                    let guest = shuffle.sample_input(Player::Guest, rng);
                    assert_eq!(read.evaluate(&host, &guest), circuit.evaluate(&host, &guest));
                }
            }
        }
    }
}

fn has_only_basic_gates(circuit: &Circuit) -> bool {
    let is_basic = |line: &str| [" AND", " XOR", " INV"].iter().any(|name| line.ends_with(name));
    written(circuit, Format::Bristol).lines().skip(4).all(is_basic)
}

#[test]
fn every_small_shuffle_is_exported_in_and_xor_and_inv() {
    for &kind in ShuffleKind::ALL {
        for deck in 3..9 {
            assert!(has_only_basic_gates(Shuffle::new(kind, deck, deck).unwrap().circuit()));
        }
    }
}

#[test]
fn any_circuit_survives_a_round_trip() {
    let rng = &mut ChaCha20Rng::seed_from_u64(2);
    for _ in 0..500 {
        let inputs = [rng.random_range(0..3), rng.random_range(0..3)];
        let first = (inputs[0] + inputs[1]) as u32;
        let wires = first + rng.random_range(1..8);
        let gates = (first..wires).map(|own| match rng.random_range(0..4) {
            0 if own > 0 => Gate::And(rng.random_range(0..own), rng.random_range(0..own)),
            1 if own > 0 => Gate::Xor(rng.random_range(0..own), rng.random_range(0..own)),
            2 if own > 0 => Gate::Not(rng.random_range(0..own)),
            _ => Gate::Const(rng.random()),
        });
        let gates = gates.collect();
        let outputs = (0..rng.random_range(0..6)).map(|_| rng.random_range(0..wires)).collect();
        let circuit = Circuit::new(inputs, gates, outputs).unwrap();
        assert!(first == 0 || has_only_basic_gates(&circuit));
        for format in READABLE {
            let read = parse(&written(&circuit, format));
            assert_eq!((read.inputs(), truth_tables(&read)), (inputs, truth_tables(&circuit)));
        }
    }
}

#[test]
fn the_files_are_laid_out_as_other_tools_expect() {
    let adder = parse(OLD);
    assert_eq!(READABLE.map(|format| written(&adder, format)), [FASHION, DUPLO]);
    let gates = vec![Gate::Const(true), Gate::Not(0), Gate::And(1, 2)];
    let awkward = Circuit::new([1, 0], gates, vec![3, 0, 3, 1]).unwrap();
    assert_eq!(
        written(&awkward, Format::Bristol),
        "8 9\n2 1 0\n1 4\n\n2 1 0 0 1 XOR\n1 1 1 8 INV\n1 1 0 2 INV\n2 1 8 2 5 AND\n\
         1 1 0 3 INV\n1 1 3 6 INV\n1 1 5 4 INV\n1 1 4 7 INV\n"
    );
    let drawing = written(&adder, Format::Dot);
    let edges: Vec<_> = drawing.lines().filter(|line| line.contains("->")).collect();
    assert_eq!(
        edges.concat(),
        "  w0 -> w2;  w1 -> w2;  w0 -> w3;  w1 -> w3;  w2 -> out0;  w3 -> out1;"
    );
}

#[test]
fn bristol_fashion_has_many_values_and_wide_ands() {
    let circuit = parse(
        "4 9\n3 1 2 1\n2 3 2\n\n4 2 0 1 2 3 4 5 MAND\n1 1 1 6 EQ\n1 1 2 7 EQW\n2 1 0 1 8 NOR\n",
    );
    assert_eq!(circuit.inputs(), [1, 3]);
    assert_eq!(truth_tables(&circuit), [0xa0a0, 0xcc00, 0xffff, 0xf0f0, 0x1111]);
    let in_place = parse("1 3\n1 3\n1 3\n4 2 0 0 1 2 0 1 MAND");
    assert_eq!(truth_tables(&in_place), [0x88, 0xa0, 0xf0]);
}

#[test]
fn duplo_has_all_sixteen_gates() {
    for table in 0..16 {
        let circuit = parse(&DUPLO.replace("0 1 2 0110", &format!("1 0 2 {table:04b}")));
        assert_eq!(truth_tables(&circuit)[0], table);
        assert_eq!(circuit.stats().and as u32, 1 + table.count_ones() % 2);
        let doubled = parse(&DUPLO.replace("0 1 2 0110", &format!("0 0 2 {table:04b}")));
        assert_eq!(truth_tables(&doubled)[0], 0b1010 * (table >> 3) + 0b0101 * (table & 1));
    }
}

#[test]
fn duplo_calls_are_chained_and_reuse_wires() {
    let full_adder = parse(
        "2 3\n2 1 2 2 2\n\
         FN 1 2 2 4 1 2\n0 1 2 0110\n0 1 3 1000\n--end FN 1 --\n\
         FN 2 2 1 3 1 2\n0 1 2 0001\n2 2 2 0011\n--end FN 2 --\n\
         FN 3\nFN 1\n0 1\n5 6\nFN 1\n5 2\n3 5\nFN 2\n5 6\n4\n",
    );
    assert_eq!(truth_tables(&full_adder), [0x96, 0xe8]);
}

#[test]
fn it_does_not_matter_how_a_file_was_saved() {
    for text in [FASHION, OLD, DUPLO] {
        let marked = format!("\u{feff}{text}");
        let files = [
            text.replace('\n', "\r\n").into_bytes(),
            text.replace('\n', "\r").into_bytes(),
            text.replace('\n', " \n\t\n ").into_bytes(),
            text.replace(' ', "\t").into_bytes(),
            text.replace("\n\n", "\n").trim().to_lowercase().into_bytes(),
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.into_bytes(),
        ];
        for file in files {
            assert_eq!(Circuit::parse(&file), Ok(parse(FASHION)), "{file:?}");
        }
    }
}

#[test]
fn a_bad_file_gets_its_line_and_cause() {
    for (file, from, to, message) in [
        (FASHION, FASHION, "", "line 1: expected a Bristol or DUPLO header"),
        (FASHION, "2 4", "4000000000 4", "line 1: 4000000000 gates are too many"),
        (FASHION, "2 4", "2 4000000000", "line 1: 4000000000 wires are too many"),
        (FASHION, "2 4", "2 1", "line 1: 1 wires are too few"),
        (FASHION, "2 4", "3 4", "line 6: expected 3 gates, but found 2"),
        (FASHION, "2 4", "1 4", "line 6: expected 1 gates, but found 2"),
        (FASHION, "2 4", "2 5", "line 3: output wire 4 never gets a value"),
        (FASHION, "2 1 1", "3 1 1", "line 2: expected 3 widths, but found 2"),
        (OLD, "4\n1 1 2", "30000000\n30000000 0 2", "line 2: 30000000 input bits are too many"),
        (OLD, "4\n1 1 2", "30000000\n1 1 30000000", "line 2: 30000000 output bits are too many"),
        (OLD, "0 1 2 X", "0 3 2 X", "line 4: wire 3 is read before it has a value"),
        (OLD, "0 1 2 X", "0 1 4 X", "line 4: wire 4 is out of range"),
        (OLD, "0 1 2 X", "0 -1 2 X", "line 4: expected a gate"),
        (OLD, "0 1 2 X", "0 1 X", "line 4: expected 3 wires, but found 2"),
        (OLD, "XOR", "0110", "line 4: gate \"0110\" is a truth table"),
        (OLD, "AND", "0001", "line 5: gate \"0001\" is a truth table"),
        (FASHION, "XOR", "0110", "line 5: gate \"0110\" is a truth table"),
        (OLD, " XOR", "", "line 4: expected a gate"),
        (OLD, "XOR", "INV", "line 4: \"INV\" cannot have 2 inputs and 1 outputs"),
        (OLD, "2 1 0 1 2 XOR", "1 2 0 1 2 MAND", "line 4: \"MAND\" cannot have"),
        (OLD, "2 1 0 1 2 XOR", "1 1 2 2 EQ", "line 4: EQ sets a wire to 0 or 1"),
        (OLD, "XOR", "\u{1b}[2J\u{9b}", "line 4: \"?[2J?\" is not a known gate"),
        (DUPLO, "1 1\n", "4000000000 1\n", "line 1: 4000000000 functions are too many"),
        (DUPLO, "1 1\n", "1 4000000000\n", "line 1: 4000000000 calls are too many"),
        (DUPLO, "1 1\n", "1 2\n", "line 14: expected 2 calls, but found 1"),
        (DUPLO, "FN 1 2", "FN 2 2", "line 4: expected the functions to be numbered"),
        (DUPLO, "4 1 2", "4 1 4000000000", "line 4: 4000000000 gates are too many"),
        (DUPLO, "4 1 2", "4 1 3", "line 7: expected 3 gates, but found 2"),
        (DUPLO, "4 1 2", "3 1 2", "line 4: 3 wires are too few"),
        (DUPLO, "0110", "0120", "line 5: \"0120\" is not a known gate"),
        (DUPLO, "0 1 2 0110", "0 9 2 0011", "line 5: wire 9 is out of range"),
        (DUPLO, "FN 1\n", "FN 2\n", "line 11: there is no function 2"),
        (DUPLO, "0 1 \n", "0 \n", "line 12: expected 2 input wires, but found 1"),
        (DUPLO, "0 1 \n", "0 7 \n", "line 12: wire 7 is read before"),
        (DUPLO, "2 3 \n", "2 7 \n", "line 2: output wire 3 never gets a value"),
    ] {
        let refusal = refusal(&file.replacen(from, to, 1).replace('\n', "\r\n"));
        assert!(refusal.starts_with(message), "{refusal}");
    }
    let long = Circuit::parse(&vec![0; Circuit::MAX_FILE_BYTES + 1]).unwrap_err();
    assert!(long.to_string().contains("longer than 256 MiB"));
}

#[test]
fn calls_cannot_blow_up_a_small_file() {
    let (gates, calls) = ("0 0 1 0011\n".repeat(2000), "FN 1\n0\n1\n".repeat(2000));
    let file = format!("1 2000\n1 0 1 1 1\nFN 1 1 1 2 0 2000\n{gates}--end\nFN 2\n{calls}");
    assert!(refusal(&file).contains("gates in calls are too many"));
}

#[test]
fn a_file_cut_short_is_refused() {
    for text in [FASHION, OLD, DUPLO] {
        for end in 0..text.trim_end().len() {
            assert!(refusal(&text[..end]).starts_with("line "));
        }
    }
}

#[test]
fn damage_never_causes_a_panic_or_an_unprintable_message() {
    let rng = &mut ChaCha20Rng::seed_from_u64(3);
    let pieces =
        ["", "0", "1", "9", " ", "\n", "\0", "é", "FN", "MAND", "33554432", "18446744073709551615"];
    for round in 0..30_000 {
        let mut file = [FASHION, OLD, DUPLO][round % 3].as_bytes().to_vec();
        for _ in 0..rng.random_range(1..4) {
            let place = rng.random_range(0..file.len());
            file.splice(place..=place, pieces[rng.random_range(0..pieces.len())].bytes());
        }
        if let Err(error) = Circuit::parse(&file) {
            assert!(!error.to_string().contains(char::is_control), "{error:?}");
        }
    }
}
