//! Checks a file of receipts, with nothing but the file.

use std::io::{self, BufRead};

use nodealer_mpc::Seat;
use nodealer_poker::{Chips, PerSeat, Spectator, TextLines};
use serde::de::DeserializeOwned;

use super::{Chain, DecisionLine, Header, Receipt, TITLES};
use crate::score::{Change, Score};
use crate::{Name, PublicKey, Settings, Signature};

const MAX_LINE_BYTES: usize = 8192;

/// What both players have signed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verified {
    /// The match's id, in hex.
    pub id: String,
    /// The keys that signed. Whose they are, the file cannot prove.
    pub keys: PerSeat<PublicKey>,
    /// What the players called themselves.
    pub names: PerSeat<Name>,
    /// The terms.
    pub settings: Settings,
    /// How many hands have a receipt.
    pub hands: u64,
    /// The stacks after those hands.
    pub stacks: PerSeat<Chips>,
    /// All that each brought to those hands, the starting stack included.
    pub bought: PerSeat<Chips>,
    /// The chips won over those hands.
    pub net: PerSeat<i64>,
    /// Signed decisions of one more hand, which has no receipt.
    pub unsettled: Vec<(Seat, nodealer_poker::Move)>,
}

/// Why a file proves nothing.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum VerifyError {
    /// The file could not be read.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// A line is wrong.
    #[error("line {line}{}: {cause}", .hand.map(|hand| format!(" (hand {hand})")).unwrap_or_default())]
    #[non_exhaustive]
    Line {
        /// Its number, from 1.
        line: u64,
        /// The hand that was due there, or `None` in the terms.
        hand: Option<u64>,
        /// What is wrong.
        cause: String,
    },
}

/// Checks the signatures and the chain, and replays the betting.
///
/// The text may be UTF-8 or UTF-16, with any line ends.
/// A file that has been cut short at the end of a line still verifies, for the hands that remain.
///
/// # Errors
///
/// Names the first line that is wrong.
pub fn verify(file: impl BufRead) -> Result<Verified, VerifyError> {
    let mut state = State::Untitled;
    let mut lines = TextLines::new(file, MAX_LINE_BYTES)?;
    for line in 1.. {
        let read = lines.next().transpose()?;
        let (text, is_cut) =
            read.as_ref().map_or(("", false), |read| (read.text.trim(), read.is_cut));
        let hand =
            if let State::Playing(replay) = &state { Some(replay.score.hands + 1) } else { None };
        let next = match state {
            State::Playing(replay) if read.is_none() => return Ok(replay.finish()),
            _ if read.is_none() => {
                Err("the file ends before the signed terms of a match".to_owned())
            }
            State::Titled(_) | State::Playing(_) if is_cut => {
                Err(format!("a line may have {MAX_LINE_BYTES} bytes at most"))
            }
            _ if text.is_empty() && !is_cut => Ok(state),
            State::Untitled => read_title(text),
            State::Titled(title) => Replay::start(title, text).map(Box::new).map(State::Playing),
            State::Playing(mut replay) => replay.read(text).map(|()| State::Playing(replay)),
        };
        state = next.map_err(|cause| VerifyError::Line { line, hand, cause })?;
    }
    unreachable!("a file has fewer than 2^64 lines")
}

enum State {
    Untitled,
    Titled(&'static str),
    Playing(Box<Replay>),
}

fn read_title(text: &str) -> Result<State, String> {
    match text.strip_prefix(TITLES[0].trim_end_matches(char::is_numeric)) {
        _ if let Some(title) = TITLES.into_iter().find(|&title| title == text) => {
            Ok(State::Titled(title))
        }
        Some(_) => {
            Err("this format version is unknown: the file is damaged, or needs a newer nodealer"
                .to_owned())
        }
        None => Err("this is not a file of nodealer receipts".to_owned()),
    }
}

/// A line's object, and the text after it.
fn parse<T: DeserializeOwned>(text: &str) -> Result<(T, &str, &str), String> {
    let (object, signatures) = text.split_at(text.rfind('}').map_or(0, |end| end + 1));
    let parsed = serde_json::from_str(object).map_err(|_| "the line is damaged or cut short")?;
    Ok((parsed, object, signatures))
}

struct Replay {
    header: Header,
    chain: Chain,
    previous: Chain,
    score: Score,
    /// The hand that has begun, and the standing that it began from.
    hand: Option<(Spectator, Score)>,
    unsettled: Vec<(Seat, nodealer_poker::Move)>,
}

impl Replay {
    fn start(title: &str, text: &str) -> Result<Self, String> {
        let (header, object, signatures): (Header, _, _) = parse(text)?;
        header.settings.validate().map_err(|error| error.to_string())?;
        let (chain, score) = (Chain::default(), Score::new(header.settings.stack));
        let mut replay =
            Self { header, chain, previous: chain, score, hand: None, unsettled: Vec::new() };
        replay.check_signatures(object, signatures, &Seat::BOTH)?;
        if title != replay.header.title() {
            return Err(
                "these terms are not of the format version that the first line gives".to_owned()
            );
        }
        replay.previous = replay.chain;
        Ok(replay)
    }

    fn check_signatures(
        &mut self,
        object: &str,
        signatures: &str,
        signers: &[Seat],
    ) -> Result<(), String> {
        let line = self.chain.add_text(object.to_owned());
        let signatures: Result<Vec<Signature>, _> =
            signatures.split_whitespace().map(str::parse).collect();
        let signatures = signatures.ok().filter(|all| all.len() == signers.len());
        let signatures = signatures.ok_or("a signature is missing or damaged")?;
        match signers
            .iter()
            .zip(signatures)
            .find(|(seat, signature)| !line.is_signed(&self.header.keys[**seat], signature))
        {
            Some((seat, _)) => {
                Err(format!("the {seat} did not sign this line after the lines above it"))
            }
            None => Ok(()),
        }
    }

    fn check_is_due(&self, number: u64) -> Result<(), String> {
        if number != self.score.hands + 1 {
            return Err(format!(
                "this line is of hand {number}: a hand is missing or out of order"
            ));
        }
        if self.score.is_final(&self.header.settings) {
            return Err("the match was already over".to_owned());
        }
        Ok(())
    }

    fn begin(&self, score: Score) -> Result<(Spectator, Score), String> {
        let setup = score.next_hand(&self.header.settings).ok_or("a player has no chips")?;
        Ok((Spectator::new(setup), score))
    }

    fn hand(&mut self, number: u64) -> Result<(Spectator, Score), String> {
        self.check_is_due(number)?;
        self.hand.take().map_or_else(|| self.begin(self.score.clone()), Ok)
    }

    fn read(&mut self, text: &str) -> Result<(), String> {
        if let Ok((decision, object, signatures)) = parse::<DecisionLine>(text) {
            let (mut hand, score) = self.hand(decision.hand)?;
            self.check_signatures(object, signatures, &[decision.seat])?;
            hand.play(decision.seat, decision.to_move())
                .map_err(|error| format!("an illegal action: {error}"))?;
            self.unsettled.push((decision.seat, decision.to_move()));
            self.hand = Some((hand, score));
            return Ok(());
        }
        if let Ok((change, object, signatures)) = parse::<Change>(text) {
            self.check_is_due(change.before)?;
            self.check_signatures(object, signatures, &Seat::BOTH)?;
            let score =
                self.score.changed(&self.header.settings, &change).filter(|_| self.hand.is_none());
            self.hand =
                Some(self.begin(score.ok_or("the table does not allow this change here")?)?);
            return Ok(());
        }
        let (receipt, object, signatures): (Receipt, _, _) = parse(text)?;
        let (hand, score) = self.hand(receipt.hand)?;
        self.check_signatures(object, signatures, &Seat::BOTH)?;
        let stacks = hand.settle(&receipt.board, &receipt.shown, receipt.left);
        self.score = score;
        self.score.settle(
            &self.header.settings,
            stacks.ok_or("the actions and cards do not make a whole hand")?,
        );
        if receipt.previous != self.previous.to_hex() {
            return Err("the receipt does not follow the one before".to_owned());
        }
        if (receipt.stacks, receipt.net) != (self.score.stacks, self.score.net) {
            return Err("the stacks are not those that the betting gives".to_owned());
        }
        self.previous = self.chain;
        self.unsettled.clear();
        Ok(())
    }

    fn finish(self) -> Verified {
        let Self { header: Header { id, keys, names, settings }, score, unsettled, .. } = self;
        let bought = PerSeat::from_fn(|seat| score.bought(&settings, seat));
        let Score { hands, stacks, net, .. } = score;
        Verified { id, keys, names, settings, hands, stacks, bought, net, unsettled }
    }
}
