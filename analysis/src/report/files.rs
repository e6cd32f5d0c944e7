//! The files that `--out` writes.

use std::fs;
use std::io;
use std::path::Path;

use nodealer_circuit_gen::ShuffleKind;
use serde::Serialize;

use super::answers::Answers;
use super::survey::{Cost, Counts, Point, Survey};
use super::{markdown, plot};
use crate::Error;

/// The format of the JSON and CSV files.
#[derive(Serialize)]
struct Format {
    version: u32,
}

const FORMAT: Format = Format { version: 1 };

#[derive(Serialize)]
struct Json<'a> {
    #[serde(flatten)]
    format: Format,
    deals: Vec<Deal<'a>>,
    by_cards: &'a [Point],
    by_deck: &'a [Point],
    answers: &'a Answers,
}

#[derive(Serialize)]
struct Deal<'a> {
    #[serde(flatten)]
    counts: &'a Counts,
    #[serde(flatten)]
    cost: &'a Cost,
    #[serde(flatten)]
    proof: Proof,
}

/// The last column of a CSV row, so that the columns of the first release keep their places.
#[derive(Serialize)]
struct Proof {
    needs_proof: bool,
}

impl Proof {
    fn of(kind: ShuffleKind) -> Self {
        Self { needs_proof: kind.needs_proof() }
    }
}

pub(super) fn write(
    folder: &Path,
    survey: &Survey,
    costs: &[Cost],
    answers: &Answers,
    by_deck: &[Point],
) -> Result<(), Error> {
    let save = |name: &str, contents: &[u8]| {
        let path = folder.join(name);
        fs::write(&path, contents).map_err(|cause| Error::file("write", &path, cause))
    };
    let by_cards = &survey.by_cards;
    let plots = [plot::by_cards(by_cards)?, plot::by_deck(by_deck)?, plot::by_whole_deck(by_deck)?];
    for plot in &plots {
        save(plot.file, plot.svg.as_bytes())?;
    }
    save("report.md", markdown::page(survey, costs, answers, &plots).as_bytes())?;
    let deals = || survey.deals.iter().zip(costs);
    save("report.csv", &csv(deals(), |(counts, _)| counts.shuffle)?)?;
    save("gates-by-cards.csv", &csv(by_cards, |point| point.shuffle)?)?;
    save("gates-by-deck.csv", &csv(by_deck, |point| point.shuffle)?)?;
    let deals = deals()
        .map(|(counts, cost)| Deal { counts, cost, proof: Proof::of(counts.shuffle) })
        .collect();
    let json = Json { format: FORMAT, deals, by_cards, by_deck, answers };
    let json = serde_json::to_string_pretty(&json).map_err(io::Error::from)? + "\n";
    save("report.json", json.as_bytes())
}

fn csv<Row: Serialize>(
    rows: impl IntoIterator<Item = Row>,
    kind: impl Fn(&Row) -> ShuffleKind,
) -> io::Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    for row in rows {
        writer.serialize((&row, FORMAT, Proof::of(kind(&row))))?;
    }
    writer.into_inner().map_err(csv::IntoInnerError::into_error)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_circuit_too_large_to_build_has_no_count() {
        let points = [(ShuffleKind::Waksman, Some(7)), (ShuffleKind::Bitonic, None)]
            .map(|(shuffle, and)| Point { shuffle, deck: 416, cards: 20, key_bits: None, and });
        assert_eq!(
            String::from_utf8(csv(&points, |point| point.shuffle).unwrap()).unwrap(),
            "shuffle,deck,cards,key_bits,and,version,needs_proof\n\
             waksman,416,20,,7,1,false\nbitonic,416,20,,,1,false\n"
        );
        let svg = plot::by_deck(&points).unwrap().svg;
        assert_eq!(svg.matches("too large to build").count(), 1);
    }
}
