//! `nodealer ledger`: what verified receipts add up to, and who pays whom.

mod files;
mod report;
mod score;
mod settle;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;
use std::path::{Path, PathBuf};

use nodealer_link::PublicKey;
use rust_decimal::Decimal;

use super::histories::time;
use super::since::Since;
use super::verify;
use crate::failure::Failure;
use crate::home::Home;
use crate::output;
use score::{PlayerScore, Score};

#[derive(clap::Args)]
pub(super) struct Args {
    /// Receipts, or folders of them [default: all of yours, without practice]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Only matches that began from this day on, such as 2026-12-01, today, friday or 7d
    #[arg(long, value_name = "DATE")]
    since: Option<Since>,
    /// Print one line of JSON
    #[arg(long)]
    json: bool,
}

/// Every amount is chips times their value.
pub(super) struct Ledger {
    pub(super) matches: usize,
    pub(super) hands: u64,
    /// The biggest winner first. The nets sum to zero.
    pub(super) players: Vec<Player>,
    pub(super) payments: Vec<Payment>,
    pub(super) disputes: Vec<Dispute>,
    /// The ids of matches whose copies do not fit together, and were each counted.
    pub(super) conflicts: Vec<String>,
}

/// Identifies a player across matches.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Who {
    pub(super) key: PublicKey,
    pub(super) name: String,
}

pub(super) struct Player {
    pub(super) who: Who,
    pub(super) net: Decimal,
}

pub(super) struct Payment {
    pub(super) from: Who,
    pub(super) to: Who,
    pub(super) amount: Decimal,
}

/// What the nets and payments leave out, with its match's id.
pub(super) enum Dispute {
    Unfinished {
        id: String,
        hand: u64,
    },
    /// What a player folded in an unfinished hand, and owes to its unknown winner.
    Folded {
        id: String,
        player: Box<Player>,
    },
    /// A loss that its player has not signed for.
    Unsigned {
        id: String,
        loss: Box<Payment>,
    },
}

/// A bad file is named, and does not keep the others from being counted.
pub(super) fn run(args: &Args) -> Result<(), Failure> {
    let home = args.files.is_empty().then(Home::find).transpose()?;
    let own = home.iter().map(Home::receipts).filter(|folder| folder.exists());
    let mut paths = Vec::new();
    for path in args.files.iter().cloned().chain(own) {
        paths.extend(if path.is_dir() { files::in_folder(&path)? } else { vec![path] });
    }
    paths.retain(|path| args.since.is_none_or(|since| since.includes(time::of_file(path))));
    let (mut scores, mut failures) = (Vec::new(), Vec::new());
    for path in &paths {
        match read(path) {
            Ok(score) => scores.push(score),
            Err(failure) => failures.push(failure.to_string()),
        }
    }
    if let Some(is_practice) = home.as_ref().map(files::unmarked_practice) {
        scores.retain(|score| !is_practice(score));
    }
    let ledger = Ledger::of_scores(scores, own_key());
    match ledger.matches {
        _ if args.json => output::json(&ledger.json())?,
        0 if failures.is_empty() => output::line("There are no receipts to count.")?,
        0 => {}
        _ => output::text(&ledger)?,
    }
    if failures.is_empty() { Ok(()) } else { Err(Failure::File(failures.join("\n"))) }
}

fn own_key() -> Option<PublicKey> {
    Home::find().ok()?.existing_key()
}

/// One score for each match, in the order given, and the ids that more than one has.
fn without_copies(copies: Vec<Score>, our_key: Option<PublicKey>) -> (Vec<Score>, Vec<String>) {
    let mut copies: Vec<_> = copies.into_iter().enumerate().collect();
    copies.sort_by_key(|(_, copy)| Reverse(copy.hands));
    let (mut scores, mut conflicts) = (Vec::<(usize, Score)>::new(), Vec::new());
    for (place, copy) in copies {
        match scores.iter_mut().find(|(_, score)| score.includes(&copy, our_key)) {
            Some((_, score)) => score.merge(copy, our_key),
            None => {
                conflicts
                    .extend(scores.iter().any(|it| it.1.id == copy.id).then(|| copy.id.clone()));
                scores.push((place, copy));
            }
        }
    }
    scores.sort_by_key(|(place, _)| *place);
    (scores.into_iter().map(|(_, score)| score).collect(), conflicts)
}

fn read(path: &Path) -> Result<Score, Failure> {
    let receipts = verify::read(path).map_err(|error| Failure::file("count", path, error))?;
    Score::of(receipts).ok_or_else(|| Failure::file("count", path, "its kind of table is unknown"))
}

impl Ledger {
    pub(super) fn of_files(paths: &[PathBuf]) -> Result<Self, Failure> {
        paths
            .iter()
            .map(|path| read(path))
            .collect::<Result<_, _>>()
            .map(|copies| Self::of_scores(copies, own_key()))
    }

    fn of_scores(copies: Vec<Score>, our_key: Option<PublicKey>) -> Self {
        let (scores, conflicts) = without_copies(copies, our_key);
        let who = naming(&scores);
        let (mut players, mut disputes) = (Vec::<Player>::new(), Vec::new());
        let mut credit = |who: Who, amount| match players.iter_mut().find(|it| it.who == who) {
            Some(player) => player.net = player.net.saturating_add(amount),
            None => players.push(Player { who, net: amount }),
        };
        for score in &scores {
            let (id, value) = (|| score.id.clone(), score.chip_value);
            score.players.iter().for_each(|player| credit(who(player), value.of(player.net)));
            for loss in score.unsigned_losses() {
                let [from, to] = [loss.loser, loss.winner].map(|place| who(&score.players[place]));
                let amount = value.of(loss.chips);
                credit(from.clone(), amount);
                credit(to.clone(), -amount);
                let loss = Box::new(Payment { from, to, amount });
                disputes.push(Dispute::Unsigned { id: id(), loss });
            }
            disputes.extend(
                score.unfinished.iter().map(|&hand| Dispute::Unfinished { id: id(), hand }),
            );
            for player in score.players.iter().filter(|player| player.folded > 0) {
                let player =
                    Player { who: who(player), net: -value.of(player.folded.cast_signed()) };
                disputes.push(Dispute::Folded { id: id(), player: Box::new(player) });
            }
        }
        players.sort_by_cached_key(|it| {
            (Reverse(it.net), it.who.name.clone(), it.who.key.to_string())
        });
        let places = players.iter().map(|player| player.net.scale()).max().unwrap_or(0);
        // Money is written to the cent, even if a chip is worth 0.5.
        let places = if places == 1 { 2 } else { places };
        players.iter_mut().for_each(|player| player.net.rescale(places));
        let nets: Vec<_> = players.iter().map(|player| player.net).collect();
        let payments = settle::payments(&nets).into_iter().map(|(from, to, amount)| Payment {
            from: players[from].who.clone(),
            to: players[to].who.clone(),
            amount,
        });
        let hands = scores.iter().fold(0, |hands, score| score.hands.saturating_add(hands));
        Self {
            matches: scores.len(),
            hands,
            payments: payments.collect(),
            players,
            disputes,
            conflicts,
        }
    }
}

/// A player is a key, under its latest name. But a key that sat twice at one table is a shared
/// computer, where only the names tell the players apart.
fn naming(scores: &[Score]) -> impl Fn(&PlayerScore) -> Who {
    move |player| {
        let seats = |score| Score::seats_of(score, Some(player.key));
        let is_shared = scores.iter().any(|score| seats(score).count() > 1);
        let latest = scores.iter().flat_map(seats).next_back().filter(|_| !is_shared);
        Who { key: player.key, name: latest.unwrap_or(player).name.clone() }
    }
}
