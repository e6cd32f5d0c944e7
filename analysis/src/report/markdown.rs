//! The report in words and tables.

use nodealer_circuit_gen::Shuffle;

use super::answers::{Answers, PARTIAL};
use super::plot::Plot;
use super::survey::{Cost, Counts, DECK, DRAW_CARDS, Survey};
use super::table::{percent, table};
use crate::words::grouped;

const DEAL_HEADINGS: [&str; 2] = ["Shuffle", "Cards"];
const GATE_HEADINGS: [&str; 6] = ["Exact", "AND", "XOR", "NOT", "Depth", "Input bits"];
const COST_HEADINGS: [&str; 3] = ["Batch", "Bytes", "ms"];

/// The whole report.
pub(super) fn page(survey: &Survey, costs: &[Cost], answers: &Answers, plots: &[Plot]) -> String {
    let images: Vec<_> =
        plots.iter().map(|plot| format!("![{}]({})\n", plot.title, plot.file)).collect();
    let plots = format!(
        "## Plots\n\n\
         Bitonic's keys are as wide as each deck needs for a bias under 2^-40. Proved-deck is fair\n\
         only with its proof that the host inputs a deck.\n\n{}",
        images.join("\n")
    );
    let parts = [gates(survey), plots, findings(survey, answers), secure_deals(survey, costs)];
    format!("# Shuffle circuits compared\n\n{}", parts.join("\n"))
}

/// Gates and measurements side by side.
pub(super) fn overview(survey: &Survey, costs: &[Cost]) -> String {
    let headings = [&DEAL_HEADINGS[..], &GATE_HEADINGS, &COST_HEADINGS].concat();
    let rows = survey.deals.iter().zip(costs).map(|(counts, cost)| {
        [&deal_cells(counts)[..], &gate_cells(counts), &cost_cells(cost)].concat()
    });
    format!("## Gates and secure deals\n\n{}{COST_KEY}\n{}", gate_key(), table(&headings, 1, rows))
}

pub(super) fn gates(survey: &Survey) -> String {
    let headings = [&DEAL_HEADINGS[..], &GATE_HEADINGS].concat();
    let rows = survey.deals.iter().map(|deal| [&deal_cells(deal)[..], &gate_cells(deal)].concat());
    format!("## Gates\n\n{}\n{}", gate_key(), table(&headings, 1, rows))
}

fn secure_deals(survey: &Survey, costs: &[Cost]) -> String {
    let headings = [&DEAL_HEADINGS[..], &COST_HEADINGS].concat();
    let rows = survey.deals.iter().zip(costs);
    let rows = rows.map(|(deal, cost)| [&deal_cells(deal)[..], &cost_cells(cost)].concat());
    format!("## Secure deals\n\n{COST_KEY}\n{}", table(&headings, 1, rows))
}

fn gate_key() -> String {
    format!(
        "The deck has {DECK} cards, and bitonic has {}-bit keys. Depth counts AND gates only.\n\
         Input bits are the host's plus the guest's. Proved-deck's circuit is exact only for a host's\n\
         input that is a deck. The proof of that takes no gates, but is in its bytes and time.\n",
        Shuffle::safe_key_bits(DECK)
    )
}

const COST_KEY: &str = "\
    Bytes (both directions) and milliseconds are for one secure deal over encrypted loopback TCP,\n\
    after setup and with every card opened. A batch of deals shares one run of triples.\n";

fn deal_cells(counts: &Counts) -> [String; 2] {
    [counts.shuffle.to_string(), counts.cards.to_string()]
}

fn gate_cells(counts: &Counts) -> [String; 6] {
    [
        match counts.exact {
            _ if counts.shuffle.needs_proof() => "with proof",
            true => "yes",
            false => "no",
        }
        .to_owned(),
        grouped(counts.and),
        grouped(counts.xor),
        grouped(counts.not),
        grouped(counts.and_depth),
        format!("{}+{}", counts.host_input_bits, counts.guest_input_bits),
    ]
}

fn cost_cells(cost: &Cost) -> [String; 3] {
    [grouped(cost.batch), grouped(cost.bytes_per_deal), format!("{:.1}", cost.deal_ms)]
}

/// The questions that the counts answer.
pub(super) fn findings(survey: &Survey, answers: &Answers) -> String {
    let [cheapest, savings, contests, keys, published] =
        [cheapest, savings, contests, keys, published].map(|section| section(answers));
    [cheapest, savings, contests, keys, split(survey), published].join("\n")
}

fn cheapest(answers: &Answers) -> String {
    let rows =
        answers.cheapest.iter().map(|best| [best.shuffle.to_string(), best.at_cards.in_words()]);
    format!(
        "## Which exact shuffle is cheapest?\n\n\
         The numbers of cards, out of {DECK}, at which no other has fewer AND gates:\n\n{}",
        table(&["Shuffle", "Cards"], 2, rows)
    )
}

fn savings(answers: &Answers) -> String {
    let rows = answers.stopping_early.iter().map(|saving| {
        let saved = saving.and_whole_deck.saturating_sub(saving.and);
        [
            saving.shuffle.to_string(),
            grouped(saving.and),
            grouped(saving.and_whole_deck),
            grouped(saved),
            percent(saved, saving.and_whole_deck),
        ]
    });
    let (early, whole) = (format!("AND at {DRAW_CARDS}"), format!("AND at {DECK}"));
    format!(
        "## What does stopping after {DRAW_CARDS} cards save?\n\n{}",
        table(&["Shuffle", &early, &whole, "Saved", "Share"], 1, rows)
    )
}

fn contests(answers: &Answers) -> String {
    let [first, second, third] = PARTIAL.map(|kind| kind.to_string());
    let rows = answers.contests.iter().map(|contest| {
        let wins = contest.challengers.iter().map(|each| each.wins_at_cards.in_words());
        [contest.rival.clone()].into_iter().chain(wins).collect::<Vec<_>>()
    });
    format!(
        "## When does a partial shuffle beat a network?\n\n\
         The numbers of cards, out of {DECK}, at which each has fewer AND gates than the rival:\n\n{}",
        table(&["Rival", &first, &second, &third], 4, rows)
    )
}

fn keys(answers: &Answers) -> String {
    let rows = answers.bitonic_keys.iter().map(|keys| {
        let bound = match keys.log2_bias_bound {
            0.0 => "1".to_owned(),
            exponent => format!("2^{exponent:.1}"),
        };
        [keys.key_bits.to_string(), bound, grouped(keys.and)]
    });
    format!(
        "## How wide must bitonic's keys be?\n\n\
         {} bits, for a bias under 2^-40. A sort by distinct random keys is uniform, so its\n\
         statistical distance from uniform is at most the chance of a tie: C({DECK}, 2) / 2^bits.\n\n{}",
        Shuffle::safe_key_bits(DECK),
        table(&["Key bits", "Bias at most", "AND, whole deck"], 0, rows)
    )
}

fn split(survey: &Survey) -> String {
    let rows = survey.deals.iter().filter(|deal| deal.cards == DRAW_CARDS).map(|deal| {
        let [combining, reducing, swapping] =
            [deal.and_combining, deal.and_reducing, deal.and_swapping].map(|gates| {
                format!("{} {:>6}", grouped(gates), format!("({})", percent(gates, deal.and)))
            });
        [deal.shuffle.to_string(), combining, reducing, swapping]
    });
    format!(
        "## Where do the AND gates go?\n\n\
         At {DRAW_CARDS} of {DECK}. The two players' seeds are combined (for free, if by XOR)\n\
         and reduced into range. Swapping is all that then picks, compares or moves cards.\n\n{}",
        table(&["Shuffle", "Combining", "Reducing", "Swapping"], 1, rows)
    )
}

fn published(answers: &Answers) -> String {
    let rows = answers.published.iter().map(|count| {
        [
            count.source.to_owned(),
            count.shuffle.to_string(),
            count.cards.to_string(),
            grouped(count.theirs),
            grouped(count.ours),
            percent(count.ours, count.theirs),
        ]
    });
    format!(
        "## How do other counts compare?\n\n\
         \"Bobach 2017\" is the non-free gates in Christian Bobach's thesis, *Secure Distributed Poker\n\
         using MPC* (Aarhus University). \"Plain builder\" is the reference counts of a plain optimising\n\
         builder: one that folds constants, merges equal gates, cancels XORs and drops dead gates.\n\n{}",
        table(&["Source", "Shuffle", "Cards", "Theirs", "Ours", "Ours / theirs"], 2, rows)
    )
}
