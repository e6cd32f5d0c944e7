//! `circuit export` and `circuit eval`.

use std::fs;

use nodealer_circuit_gen::{Player, Shuffle, ShuffleKind};
use rand::SeedableRng;
use rand_chacha::ChaCha20Rng;
use serde_json::json;

use crate::process::{Exit, Process, run};

const HALF_ADDER: &str = "2 4\n2 1 1\n1 2\n\n2 1 0 1 2 XOR\n2 1 0 1 3 AND\n";

/// Runs a command in a folder where `c.txt` holds `file`.
fn with_file(file: &str, args: &str) -> Exit {
    let home = tempfile::tempdir().unwrap();
    fs::write(home.path().join("c.txt"), file).unwrap();
    Process::start_in(home, args).wait()
}

fn digits(bits: &[bool]) -> String {
    bits.iter().map(|&bit| if bit { '1' } else { '0' }).collect()
}

#[test]
fn an_exported_shuffle_deals_the_same_cards_in_the_clear_and_securely() {
    let rng = &mut ChaCha20Rng::seed_from_u64(1);
    for &kind in ShuffleKind::ALL {
        let shuffle = Shuffle::new(kind, 8, 5).unwrap();
        let [host, guest] = [Player::Host, Player::Guest].map(|p| shuffle.sample_input(p, rng));
        let cards = digits(&shuffle.circuit().evaluate(&host, &guest));
        let eval = format!(
            "circuit eval c.txt --json --host {} --guest {}",
            digits(&host),
            digits(&guest)
        );
        for format in ["bristol", "duplo"] {
            let export = format!("circuit export --shuffle {kind} --deck 8 --cards 5");
            let mut exit = run(&format!("{export} --format {format} --out c.txt"), "").ok();
            for mode in ["", "--secure"] {
                exit = Process::start_in(exit.home, &format!("{eval} {mode}")).wait().ok();
                assert_eq!(exit.json(), [json!({"output": cards})], "{kind} {format} {mode}");
            }
        }
    }
}

#[test]
fn the_gates_in_an_exported_file_are_those_that_stats_counts() {
    let stats = run("circuit stats --json", "").ok().json().remove(0);
    let file = run("circuit export --format bristol", "").ok();
    for (field, name) in [("and", "AND"), ("xor", "XOR"), ("not", "INV")] {
        assert_eq!(stats[field], file.lines.iter().filter(|line| line.ends_with(name)).count());
    }
    assert_eq!(file.lines[1], format!("2 {} {}", stats["inputs"][0], stats["inputs"][1]));
    assert_eq!(file.lines[2], "1 120");
}

#[test]
fn a_circuit_of_your_own_can_be_converted() {
    let drawing = with_file(HALF_ADDER, "circuit export --circuit c.txt --format dot").ok().text();
    assert!(drawing.starts_with("digraph") && drawing.contains("w3 -> out1;"), "{drawing}");
}

#[test]
fn a_circuit_may_lack_inputs_ands_or_outputs() {
    for (file, flags, output) in [
        ("1 3\n2 0 1\n\n2 1 0 1 2 AND\n", "--host 1_1", "1"),
        ("1 2\n0 1 2\n\n1 1 0 1 INV\n", "--guest 1", "10"),
        ("1 1\n0\n1 1\n\n1 1 1 0 EQ\n", "", "1"),
        ("0 0\n0\n0\n", "", ""),
    ] {
        for mode in ["", "--secure"] {
            let exit = with_file(file, &format!("circuit eval c.txt {flags} {mode}")).ok();
            assert_eq!(exit.lines, [output]);
        }
    }
}

#[test]
fn mistakes_name_their_cause() {
    for (args, code, cause) in [
        ("eval c.txt --host 101", 2, "takes 1 bit in --host and 1 in --guest, but got 3 and 0"),
        ("eval c.txt --host 1 --guest 0x1", 2, "'x' is not a bit"),
        ("eval missing.txt", 1, "Cannot read missing.txt"),
        ("export --format bristol --out missing/c.txt", 1, "Cannot write missing/c.txt"),
        ("export --format bristol --cards 53 --out c.txt", 2, "53"),
    ] {
        let exit = with_file(HALF_ADDER, &format!("circuit {args}")).expect(code, cause);
        assert_eq!(fs::read_to_string(exit.path("c.txt")).unwrap(), HALF_ADDER);
    }
    with_file(&HALF_ADDER.replace("AND", "MUX"), "circuit eval c.txt")
        .expect(1, "c.txt: line 6: \"MUX\" is not a known gate");
    with_file("9000000000 9000000002\n1 1 1\n", "circuit eval c.txt")
        .expect(1, "line 1: 9000000000 gates are too many");
}
