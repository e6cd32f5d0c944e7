//! Checks a ring table's receipts, by watching their hands again.

use std::io::BufRead;
use std::sync::Arc;

use nodealer_poker::{Chips, SeatSet, TextLines};

use super::{FileLine, Receipt, TITLE};
use crate::ring::crypto::{Crypto, Real};
use crate::ring::hand::Hand;
use crate::ring::standing::{Member, PlayerId, Standing};
use crate::ring::terms::Table;
use crate::ring::wire::{MAX_RING_MESSAGE_BYTES, Opening};
use crate::{Cheat, Name, PlayerRecord, VerifiedTable, VerifyError};

const MAX_LINE_BYTES: usize = 4 * MAX_RING_MESSAGE_BYTES;

pub(crate) fn verify_real(file: impl BufRead) -> Result<VerifiedTable, VerifyError> {
    verify::<Real>(file)
}

pub(in crate::ring) fn verify<C: Crypto>(file: impl BufRead) -> Result<VerifiedTable, VerifyError> {
    let (mut reader, mut is_titled, mut count) = (None::<Reader<C>>, false, 0);
    for read in TextLines::new(file, MAX_LINE_BYTES)? {
        let (read, hand) = (read?, reader.as_ref().map(|reader| reader.standing.hands + 1));
        count += 1;
        let line = || {
            serde_json::from_str(&read.text)
                .map_err(|_| "the line is damaged or cut short".to_owned())
        };
        let taken = match (read.text.trim(), &mut reader) {
            _ if read.is_cut => Err(format!("a line may have {MAX_LINE_BYTES} bytes at most")),
            ("", _) => Ok(()),
            (title, _) if !is_titled => {
                is_titled = true;
                (title == TITLE)
                    .then_some(())
                    .ok_or("these are not a ring table's receipts".to_owned())
            }
            (_, None) => line().and_then(Reader::new).map(|new| reader = Some(new)),
            (_, Some(reader)) => line().and_then(|line| reader.take(line)),
        };
        taken.map_err(|cause| VerifyError::Line { line: count, hand, cause })?;
    }
    let cause = "the file ends before the terms of a table".to_owned();
    reader.map(Reader::finish).ok_or(VerifyError::Line { line: count + 1, hand: None, cause })
}

/// The latest result that a player has signed.
#[derive(Clone)]
struct SignedResult {
    id: PlayerId,
    hands: u64,
    net: i64,
    /// Who has won their chips since.
    lost_to: Vec<(PlayerId, Chips)>,
}

struct Reader<C: Crypto> {
    table: Arc<Table>,
    standing: Standing,
    hand: Option<Hand<C>>,
    hands_checked: u64,
    openings: Vec<(u64, [u8; 32])>,
    /// The standing before the file's first hand.
    first: Option<Standing>,
    signed: Vec<SignedResult>,
    /// What each has given up in the last hand, if that has no result.
    folded: Vec<(PlayerId, Chips)>,
    cheats: Vec<(PlayerId, Cheat)>,
    unfinished: Vec<(u64, Vec<Name>)>,
}

impl<C: Crypto> Reader<C> {
    fn new(line: FileLine) -> Result<Self, String> {
        let FileLine::Table(terms) = line else { return Err("the terms are missing".to_owned()) };
        let table = Table::new(terms).map_err(|error| error.to_string())?;
        Ok(Self {
            standing: Standing::empty(&table),
            table: Arc::new(table),
            hand: None,
            hands_checked: 0,
            openings: Vec::new(),
            first: None,
            signed: Vec::new(),
            folded: Vec::new(),
            cheats: Vec::new(),
            unfinished: Vec::new(),
        })
    }

    fn take(&mut self, line: FileLine) -> Result<(), String> {
        let counts = match (line, &mut self.hand) {
            (FileLine::Opening(opening), None) => return self.open(opening),
            (FileLine::Said(said), Some(hand)) => hand.take(&said),
            (FileLine::SetAside(history), Some(hand)) => hand.set_aside(history, true),
            (FileLine::Closing(closing), Some(hand)) => {
                let after = hand.after().filter(|after| after.digest() == closing.on);
                let keys = after.map(|after| after.keys(self.table.seats())).unwrap_or_default();
                let signer = after.filter(|_| closing.is_genuine::<C>(&keys));
                let signed =
                    signer.and_then(|after| Some((after.hands, after.at(closing.seat)?.clone())));
                Ok(signed
                    .map(|(hands, member)| self.note_signed(member.id, hands, member.net))
                    .is_some())
            }
            (FileLine::Receipt(receipt), Some(hand)) if *receipt == Receipt::of(hand) => {
                self.close_hand();
                Ok(true)
            }
            (FileLine::Receipt(_), Some(_)) => {
                return Err("the result is not what the hand gives".to_owned());
            }
            _ => return Err("a line is missing or out of order".to_owned()),
        };
        match counts {
            Ok(true) => Ok(()),
            Ok(false) => {
                Err("its player did not sign this line after the lines above it".to_owned())
            }
            Err(fault) => Err(format!("the host broke the protocol: {fault}")),
        }
    }

    fn open(&mut self, opening: Box<Opening>) -> Result<(), String> {
        // The writer may have missed some hands. The readies below then vouch for the standing.
        let base = &opening.proposal.base;
        let is_dropped = |member: &Member| member.net != 0 && base.find(&member.id).is_none();
        if !base.is_sound(&self.table)
            || base.hands < self.standing.hands
            || self.standing.everyone().any(is_dropped)
        {
            return Err("the stacks cannot follow from those before".to_owned());
        }
        let hand = Hand::open(self.table.clone(), opening, None);
        let hand = hand.map_err(|fault| format!("the host broke the protocol: {fault}"))?;
        self.standing = hand.roster().standing.clone();
        self.first.get_or_insert_with(|| self.standing.clone());
        self.folded.clear();
        self.openings.push((hand.number(), hand.first_history().0));
        for seat in hand.roster().players.iter() {
            let member = hand.roster().standing.at(seat);
            member.inspect(|member| self.note_signed(member.id, hand.number() - 1, member.net));
        }
        for member in hand.roster().standing.everyone() {
            let is_later =
                |hands| self.signed_result(member.id).hands < hands && hands < hand.number();
            let signed = member.signed_net.as_deref().filter(|signed| is_later(signed.hands));
            match signed {
                Some(signed) if signed.is_of::<C>(&self.table, member.id) => {
                    // A player's own word can add to their debt, and never take from it.
                    let net = signed.net.min(self.signed_result(member.id).net);
                    self.note_signed(member.id, signed.hands, net);
                }
                Some(_) => return Err(format!("{} did not sign for that loss", member.name)),
                None => {}
            }
        }
        self.hand = Some(hand);
        Ok(())
    }

    fn signed_result(&self, id: PlayerId) -> SignedResult {
        let found = self.signed.iter().find(|signed_result| signed_result.id == id).cloned();
        found.unwrap_or(SignedResult { id, hands: 0, net: 0, lost_to: Vec::new() })
    }

    fn set_signed_result(&mut self, signed_result: SignedResult) {
        self.signed.retain(|earlier| earlier.id != signed_result.id);
        self.signed.push(signed_result);
    }

    fn note_signed(&mut self, id: PlayerId, hands: u64, net: i64) {
        self.set_signed_result(SignedResult { id, hands, net, lost_to: Vec::new() });
    }

    /// Shares each unsigned loss of a hand among its winners, by what they won.
    fn note_losses(&mut self, hand: &Hand<C>) {
        let Some(result) = hand.live().result() else { return };
        let nets =
            || hand.roster().standing.members.iter().map(|it| (it.id, result.net.of(it.seat)));
        let winners =
            || nets().filter(|&(_, net)| net > 0).map(|(id, net)| (id, net.unsigned_abs()));
        let won: Chips = winners().map(|(_, chips)| chips).sum();
        for (id, net) in nets().filter(|&(_, net)| net < 0) {
            let mut signed_result = self.signed_result(id);
            if signed_result.hands >= result.number {
                continue;
            }
            for (winner, chips) in winners() {
                let share = (u128::from(net.unsigned_abs()) * u128::from(chips))
                    .div_ceil(won.into()) as Chips;
                match signed_result.lost_to.iter_mut().find(|(id, _)| *id == winner) {
                    Some((_, total)) => *total = total.saturating_add(share),
                    None => signed_result.lost_to.push((winner, share)),
                }
            }
            self.set_signed_result(signed_result);
        }
    }

    fn close_hand(&mut self) {
        let Some(hand) = self.hand.take() else { return };
        let members = |seats: SeatSet| {
            hand.roster().standing.members.iter().filter(move |it| seats.contains(it.seat))
        };
        let cheats = hand.cheats();
        self.cheats.extend(members(cheats.seats()).map(|member| (member.id, cheats[member.seat])));
        if let Some(owing) = hand.unfinished() {
            self.unfinished
                .push((hand.number(), members(owing).map(|it| it.name.clone()).collect()));
        }
        let Some(after) = hand.after() else {
            self.folded =
                members(hand.folded()).map(|it| (it.id, hand.given_up(it.seat))).collect();
            return;
        };
        for member in members(hand.folded()).filter_map(|member| after.find(&member.id)) {
            self.note_signed(member.id, after.hands, member.net);
        }
        self.note_losses(&hand);
        (self.standing, self.hands_checked) = (after.clone(), self.hands_checked + 1);
    }

    fn finish(mut self) -> VerifiedTable {
        // The file of a table in play ends with an opening, which says nothing of who owes a step.
        self.hand.take_if(|hand| hand.log().len() == 1);
        self.close_hand();
        let record = |member: &Member| {
            let SignedResult { hands: signed_hands, net: signed_net, lost_to, .. } =
                self.signed_result(member.id);
            let place = |id| self.standing.everyone().position(|other| other.id == id);
            PlayerRecord {
                key: member.id.key,
                copy: member.id.copy,
                name: member.name.clone(),
                seat: member.seat,
                has_left: self.standing.member(&member.id).is_none(),
                stack: member.stack,
                bought: member.bought(&self.table),
                first_net: self
                    .first
                    .as_ref()
                    .and_then(|it| it.find(&member.id))
                    .map_or(0, |it| it.net),
                net: member.net,
                folded: self.folded.iter().find(|(id, _)| *id == member.id).map_or(0, |it| it.1),
                signed_hands,
                signed_net,
                lost_to: lost_to
                    .into_iter()
                    .filter_map(|(id, chips)| Some((place(id)?, chips)))
                    .collect(),
                disputed: signed_net.saturating_sub(member.net).try_into().unwrap_or(0),
                cheat: self.cheats.iter().find(|(id, _)| *id == member.id).map(|&(_, cheat)| cheat),
            }
        };
        VerifiedTable {
            id: self.table.id.to_hex(),
            settings: self.table.settings().clone(),
            seats: self.table.terms.seats,
            hands: self.standing.hands,
            hands_checked: self.hands_checked,
            players: self.standing.everyone().map(record).collect(),
            openings: self.openings,
            unfinished: self.unfinished,
        }
    }
}
