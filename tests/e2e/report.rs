//! `nodealer circuit report`.

use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::process::{Process, run};

#[test]
fn a_folder_that_cannot_be_made_is_named() {
    let home = tempfile::tempdir().unwrap();
    fs::write(home.path().join("taken"), "").unwrap();
    Process::start_in(home, "circuit report --out taken").wait().expect(1, "Cannot create taken");
}

#[test]
#[ignore = "builds circuits of a million AND gates"]
fn the_files_agree_with_each_other_and_with_the_docs() {
    let exit = run("circuit report --out report", "").ok();
    let read = |name: &str| fs::read_to_string(exit.path("report").join(name)).unwrap();
    let json: Value = serde_json::from_str(&read("report.json")).unwrap();
    assert_eq!(json["version"], 1);
    let deals = json["deals"].as_array().unwrap();
    assert_eq!(deals.len(), 10 * 4);

    let csv = read("report.csv");
    let mut rows = csv::Reader::from_reader(csv.as_bytes());
    let columns = rows.headers().unwrap().clone();
    assert_eq!(csv.lines().count(), 1 + deals.len());
    for (deal, row) in deals.iter().zip(rows.records()) {
        let (shuffle, cards) = (deal["shuffle"].as_str().unwrap(), &deal["cards"]);
        let stats = format!("circuit stats --json --shuffle {shuffle} --cards {cards}");
        let (stats, row) = (run(&stats, "").ok().json().remove(0), row.unwrap());
        for field in ["exact", "and", "xor", "not", "and_depth"] {
            assert_eq!(deal[field], stats[field], "{field} of {deal}");
            let column = columns.iter().position(|name| name == field).unwrap();
            assert_eq!(row[column], stats[field].to_string(), "{field} of {row:?}");
        }
        let export = format!("circuit export --format bristol --shuffle {shuffle} --cards {cards}");
        let exported = run(&export, "").ok().lines;
        for (field, gate) in [("and", " AND"), ("xor", " XOR"), ("not", " INV")] {
            let gates = exported.iter().filter(|line| line.ends_with(gate)).count();
            assert_eq!(deal[field], gates, "{field} of {deal}");
        }
        // The garbled table alone takes more than a block for each AND gate.
        assert!(deal["bytes_per_deal"].as_u64().unwrap() > 16 * deal["and"].as_u64().unwrap());
    }

    let docs = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/shuffles");
    for plot in ["gates-by-cards.svg", "gates-by-deck.svg", "gates-by-whole-deck.svg"] {
        assert!(read("report.md").contains(plot));
        let drawn = fs::read_to_string(docs.join(plot)).unwrap();
        assert!(drawn.lines().eq(read(plot).lines()), "docs/shuffles/{plot} is stale");
    }
}
