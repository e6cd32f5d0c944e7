//! One seat's replica of a hand: a log of signed statements, and the chain of rounds that it makes.
//!
//! Players, watchers, the host and `verify` all run this same code on the same entries. It signs
//! nothing and knows no time. [`state`] says what each round needs, and [`rolls`] how a round
//! closes without a seat.

mod cards;
mod ours;
mod rolls;
mod state;

use std::collections::VecDeque;
use std::sync::Arc;

use nodealer_poker::{HandEvent, LiveHand, SeatId, SeatSet, Seats};

use super::crypto::{Crypto, DeckKey};
use super::requests::Roster;
use super::signed::{Hash, Signed};
use super::standing::{PlayerId, Standing};
use super::terms::{Table, whole_deck};
use super::wire::{Entry, Opening, Ready, Statement, Step};
use crate::{Cheat, Fault, PublicKey, TableEvent};
use cards::{Cards, DeckKeys};
use state::{Checked, State};

pub(super) use rolls::Wait;

/// How many of the latest rounds a roll can still close.
const REWINDABLE_ROUNDS: usize = 16;
/// Beyond this many entries a hand takes no more, and stalls.
pub(super) const MAX_ENTRIES: usize = 20_000;

pub(super) struct Hand<C: Crypto> {
    table: Arc<Table>,
    roster: Roster,
    keys: Box<Seats<PublicKey>>,
    /// Our seat, if we hold its key of the deck.
    you: Option<SeatId>,
    deck_keys: DeckKeys,
    /// Every entry that we took, from the opening on. A rewind takes none away.
    log: Vec<Entry>,
    /// The chain. The last round is open or, if nobody owes a step in it, is the end.
    rounds: Vec<Round<C>>,
    convictions: Seats<Conviction>,
    /// For each seat that has agreed to set the hand aside, the history that it named and our own
    /// last history at the time. The two differ only if a cheat has put us on different chains.
    consents: Seats<[Hash; 2]>,
    /// The events of the chain so far, to tell again after a rewind.
    told: Vec<HandEvent>,
    new_events: VecDeque<TableEvent>,
    after: Option<Standing>,
    /// Who owed a step when the hand was set aside.
    set_aside: Option<SeatSet>,
}

struct Round<C: Crypto> {
    history: Hash,
    /// The hand as the round began, while a roll can still close it.
    state: Option<Box<State<C>>>,
    in_hand: SeatSet,
    voters: SeatSet,
    owing: SeatSet,
    /// How many events came before it.
    events: usize,
    /// The digest of each seat's first step, valid or not.
    steps: Seats<Hash>,
    checked: Box<Seats<Checked<C>>>,
    /// For each seat, who has voted against it.
    votes: Seats<SeatSet>,
    /// Each set of seats that a roll names, with who has signed it.
    rolls: Vec<(SeatSet, SeatSet)>,
    /// The seats that a roll put out here, or none if the round closed by its steps.
    closed: Option<SeatSet>,
}

#[derive(Clone, Copy)]
struct Conviction {
    cheat: Cheat,
    /// The round of the offence.
    round: usize,
}

impl<C: Crypto> Hand<C> {
    /// Checks an opening, except its base. `ours` is who we are, and our key of its deck.
    pub(super) fn open(
        table: Arc<Table>,
        opening: Box<Opening>,
        ours: Option<(PlayerId, DeckKey)>,
    ) -> Result<Self, Fault> {
        let roster = opening.proposal.roster::<C>(&table)?;
        let terms = roster.hand_terms(&table).ok_or(Fault::FalseOpening)?;
        let (history, keys) = (opening.history(table.id), roster.standing.keys(roster.players));
        // No share is sent until every player has signed this line-up and this deck.
        let is_ready = |(seat, &signature)| {
            Signed { seat, on: history, body: Ready, signature }.is_genuine::<C>(&keys)
        };
        if opening.readies.seats() != roster.players || !opening.readies.iter().all(is_ready) {
            return Err(Fault::FalseOpening);
        }
        let name = table.deck_name(opening.deck_name, &keys);
        let deck =
            C::deck_from_bytes(&name, &whole_deck(), &opening.deck.0).ok_or(Fault::FalseDeck)?;
        let (you, key) =
            ours.and_then(|(id, key)| Some((roster.standing.member(&id)?.seat, key))).unzip();
        let mut live = LiveHand::start(terms, you);
        live.put_out(terms.seats() - roster.players);
        let state = State::new(live, Cards::new(opening.deck_name, roster.players, deck));
        let mut hand = Self {
            table,
            roster,
            keys: Box::new(keys),
            you,
            deck_keys: DeckKeys(key.map(|key| (opening.deck_name, key)).into_iter().collect()),
            log: vec![Entry::Opening(opening)],
            rounds: Vec::new(),
            convictions: Seats::default(),
            consents: Seats::default(),
            told: Vec::new(),
            new_events: VecDeque::new(),
            after: None,
            set_aside: None,
        };
        hand.begin_round(history, state)?;
        Ok(hand)
    }

    /// Takes in a statement, and says whether it was new and counted. One on a history that is not
    /// of our chain is ignored, and proves nothing against its author.
    pub(super) fn take(&mut self, said: &Signed<Statement>) -> Result<bool, Fault> {
        let Some(index) = self.round_of(said.on) else { return Ok(false) };
        let has_room = self.log.len() < MAX_ENTRIES && self.set_aside.is_none();
        if !has_room || self.has(index, said) || !said.is_genuine::<C>(&self.keys) {
            return Ok(false);
        }
        let counts = match said.body {
            Statement::Step(ref step) => self.take_step(index, said, step)?,
            Statement::Vote(against) => self.take_vote(index, said.seat, against),
            Statement::Roll(out) => self.take_roll(index, said.seat, out)?,
            Statement::Consent(at) => index == 0 && self.take_consent(said.seat, at),
        };
        self.log.extend(counts.then(|| Entry::Said(said.clone())));
        Ok(counts)
    }

    /// Whether round `index` holds this statement already.
    fn has(&self, index: usize, said: &Signed<Statement>) -> bool {
        let (round, seat) = (&self.rounds[index], said.seat);
        match said.body {
            Statement::Step(_) => round.steps.get(seat).is_some_and(|&seen| seen == said.digest()),
            Statement::Vote(against) => round.votes.of(against).contains(seat),
            Statement::Roll(out) => round.signers_of(out).contains(seat),
            Statement::Consent(at) => self.consents.get(seat).is_some_and(|known| known[0] == at),
        }
    }

    fn take_step(
        &mut self,
        index: usize,
        said: &Signed<Statement>,
        step: &Step,
    ) -> Result<bool, Fault> {
        let (round, seat) = (&mut self.rounds[index], said.seat);
        if round.steps.get(seat).is_some() {
            return Ok(self.convict(seat, Cheat::TwoSteps, index));
        }
        let Some(state) = round.state.as_ref().filter(|_| round.owing.contains(seat)) else {
            return Ok(false);
        };
        round.steps.insert(seat, said.digest());
        match state.check(seat, step) {
            Ok(checked) => _ = round.checked.insert(seat, checked),
            Err(cheat) => _ = self.convict(seat, cheat, index),
        }
        let round = &self.rounds[index];
        if round.closed.is_none() && round.checked.seats() == round.owing {
            // This fails only if all of a stub's players cheat together. The last step is then
            // still owed.
            self.close_by_steps(index).inspect_err(|_| {
                self.rounds[index].steps.remove(seat);
                self.rounds[index].checked.remove(seat);
            })?;
        }
        Ok(true)
    }

    fn close_by_steps(&mut self, index: usize) -> Result<(), Fault> {
        let (round, mut state) = (&self.rounds[index], self.state().clone());
        state.close_by_steps(&round.checked, self.ours())?;
        self.begin_round(Hash::of("steps", &(round.history, round.steps)), state)?;
        self.rounds[index].closed = Some(SeatSet::EMPTY);
        Ok(())
    }

    /// Says whether this is the earliest offence of `seat` that we know.
    fn convict(&mut self, seat: SeatId, cheat: Cheat, round: usize) -> bool {
        let is_earliest = self.convictions.get(seat).is_none_or(|known| round < known.round);
        if is_earliest && self.convictions.insert(seat, Conviction { cheat, round }).is_none() {
            self.new_events.push_back(TableEvent::Convicted { seat, cheat });
        }
        is_earliest
    }

    fn begin_round(&mut self, history: Hash, mut state: State<C>) -> Result<(), Fault> {
        let stub_name =
            |holders| self.table.deck_name(history, &self.roster.standing.keys(holders));
        state.run_on(stub_name, self.ours())?;
        while let Some(event) = state.live.next_event() {
            self.told.push(event.clone());
            self.new_events.push_back(TableEvent::Hand(event));
        }
        self.after = self.settle(history, &state);
        if let Some(index) = self.rounds.len().checked_sub(REWINDABLE_ROUNDS) {
            (self.rounds[index].state, *self.rounds[index].checked) = (None, Seats::default());
        }
        self.rounds.push(Round {
            history,
            in_hand: state.live.contenders(),
            voters: self.roster.players - state.out - state.left,
            owing: state.owing(),
            state: Some(Box::new(state)),
            events: self.told.len(),
            steps: Seats::default(),
            checked: Box::default(),
            votes: Seats::default(),
            rolls: Vec::new(),
            closed: None,
        });
        Ok(())
    }

    /// The standing after the hand, if `state` is its end.
    fn settle(&self, history: Hash, state: &State<C>) -> Option<Standing> {
        let result = state.live.result()?;
        let mut standing = Standing { history, ..self.roster.standing.clone() };
        standing.settle(&self.table, state.live.terms(), result);
        for member in &mut standing.members {
            member.sits_out |= state.out.contains(member.seat);
            if self.roster.players.contains(member.seat) {
                member.last_hand = result.number;
            }
        }
        state.left.iter().for_each(|seat| standing.remove(seat));
        Some(standing)
    }

    fn last_round(&self) -> &Round<C> {
        self.rounds.last().expect("a hand has a round")
    }

    fn state(&self) -> &State<C> {
        self.last_round().state.as_ref().expect("the last round keeps its state")
    }

    /// The index of the round that has this history, if it is on our chain.
    pub(super) fn round_of(&self, history: Hash) -> Option<usize> {
        self.rounds.iter().rposition(|round| round.history == history)
    }

    /// Tells the hand again from its start.
    pub(super) fn retell(&mut self) {
        self.new_events.extend(self.told.iter().cloned().map(TableEvent::Hand));
    }

    /// Takes the oldest event that has not been taken.
    pub(super) fn next_event(&mut self) -> Option<TableEvent> {
        self.new_events.pop_front()
    }

    pub(super) fn live(&self) -> &LiveHand {
        &self.state().live
    }

    pub(super) fn number(&self) -> u64 {
        self.roster.standing.hands + 1
    }

    pub(super) fn roster(&self) -> &Roster {
        &self.roster
    }

    pub(super) fn log(&self) -> &[Entry] {
        &self.log
    }

    pub(super) fn first_history(&self) -> Hash {
        self.rounds[0].history
    }

    /// The standing once the hand is over.
    pub(super) fn after(&self) -> Option<&Standing> {
        self.after.as_ref()
    }

    /// Who has signed a fold or a muck, and so their own loss.
    pub(super) fn folded(&self) -> SeatSet {
        self.state().folded
    }

    /// Who has left with a fold.
    pub(super) fn left(&self) -> SeatSet {
        self.state().left
    }

    /// Whom a roll has put out.
    pub(super) fn put_out(&self) -> SeatSet {
        self.state().out
    }

    /// The history on which a roll put `seat` out.
    pub(super) fn put_out_at(&self, seat: SeatId) -> Option<Hash> {
        let names = |round: &&Round<C>| round.closed.is_some_and(|out| out.contains(seat));
        self.rounds.iter().find(names).map(|round| round.history)
    }

    pub(super) fn cheats(&self) -> Seats<Cheat> {
        self.convictions.map(|_, conviction| conviction.cheat)
    }

    /// Who owed a step, if the hand was set aside or is not over.
    pub(super) fn unfinished(&self) -> Option<SeatSet> {
        self.set_aside.or_else(|| self.wait().map(|wait| wait.seats))
    }
}
