//! All that a seat signs: steps and rolls in a hand, and between hands its deck messages, its
//! ready, its requests and its last signature.

use nodealer_poker::{Move, Options, SeatId};

use super::{Intent, Participant, Role};
use crate::ring::crypto::Crypto;
use crate::ring::hand::{Hand, Wait};
use crate::ring::requests::{Request, RequestKind};
use crate::ring::save::Record;
use crate::ring::signed::{Body, Hash, Signed};
use crate::ring::standing::Standing;
use crate::ring::wire::{Closing, Entry, Opening, Ready, SideMessage, Statement, Up};

/// What we have asked of this host.
#[derive(Default)]
pub(super) struct Asked {
    /// The number of our last request, to any host.
    number: u64,
    /// Our last request about our seat, with its number, if this host has it.
    about_seat: Option<(u64, RequestKind)>,
    /// The net that we have signed as we go, if this host has it.
    net: Option<i64>,
    /// After how many hands we last objected to being left out.
    objected: Option<u64>,
    /// The final history of the last result for which we signed a [`Closing`].
    closed: Option<Hash>,
}

impl Asked {
    pub(super) fn forget(&mut self) {
        *self = Self { number: self.number, ..Self::default() };
    }
}

impl<C: Crypto> Participant<C> {
    pub(super) fn sign<T: Body>(&self, seat: SeatId, on: Hash, body: T) -> Signed<T> {
        Signed::new::<C>(&self.config.key, seat, on, body)
    }

    pub(super) fn sign_what_is_due(&mut self) {
        let Some(seat) = self.seat() else { return };
        if let Some((you, wait)) = self.our_wait() {
            match wait.roll.is_empty() {
                true => self.sign_step(you, wait),
                false => self.sign_roll(you, wait),
            }
        }
        self.sign_idle_consent(seat);
        // Requests go in the order of their numbers, and this one may be old.
        self.repeat_purchase();
        self.sign_purchase();
        self.sign_closing(seat);
        self.sign_request(seat);
        self.sign_net(seat);
        self.sign_deck_message();
        self.sign_ready(seat);
    }

    /// What the hand waits for, if we hold a key of it.
    pub(super) fn our_wait(&self) -> Option<(SeatId, Wait)> {
        let hand = self.hand.as_ref()?;
        hand.you().zip(hand.wait())
    }

    pub(super) fn has_said(&self, on: Hash, statement: &Statement) -> bool {
        self.said.iter().any(|said| said.on == on && said.body == *statement)
    }

    /// Whether the hand waits for a step that we may sign.
    pub(in crate::ring) fn owes_step(&self, you: SeatId, wait: &Wait) -> bool {
        let Some(hand) = self.hand.as_ref().filter(|_| !self.has_revealed) else { return false };
        // A second step on one history would convict us. And if a rewind has dropped a step of ours
        // or a reveal, our cards may be known, so we play no further.
        let forbids = |said: &Signed<_>| {
            matches!(said.body, Statement::Step(_))
                && (said.on == wait.history || hand.round_of(said.on).is_none())
        };
        wait.roll.is_empty() && wait.seats.contains(you) && !self.said.iter().any(forbids)
    }

    /// Logs a statement, and then sends it. It counts when the host passes it back.
    pub(super) fn say(&mut self, you: SeatId, on: Hash, statement: Statement) {
        let is_new = !self.has_said(on, &statement);
        // A player may decide before we are synced, and the host's logs must then still be
        // accepted.
        self.is_trusting &=
            self.is_host() || !self.is_synced() || !matches!(statement, Statement::Step(_));
        let said = self.sign(you, on, statement);
        if is_new {
            self.log(Record::Said(said.clone()));
            self.said.push(said.clone());
        }
        // A host's own statement counts at once, and its player must not see what a crash could undo.
        self.commit();
        self.send(Up::Entry(Entry::Said(said)));
    }

    /// Sends again, byte for byte, what a new connection or a new host may lack.
    pub(super) fn repeat_what_we_said(&mut self) {
        let Some(hand) = self.hand_in_play() else { return };
        let is_logged = |said: &Signed<_>| {
            hand.log().iter().any(|entry| matches!(entry, Entry::Said(it) if it == said))
        };
        let waits_at = hand.wait().map(|wait| wait.history);
        let is_stale =
            |said: &Signed<_>| matches!(said.body, Statement::Consent(at) if Some(at) != waits_at);
        let missing: Vec<_> =
            self.said.iter().filter(|said| !is_logged(said) && !is_stale(said)).cloned().collect();
        missing.into_iter().for_each(|said| self.send(Up::Entry(Entry::Said(said))));
    }

    fn sign_step(&mut self, you: SeatId, wait: Wait) {
        let Some(hand) = self.hand.as_mut() else { return };
        let options = hand.live().decision().map(|decision| decision.options);
        match options {
            _ if !self.owes_step(you, &wait) => {}
            None => self.sign_automatic_step(you, wait.history),
            Some(_) if self.intent != Intent::Leave => {}
            Some(Options { draw: true, .. }) => self.decide(Move::Draw { places: 0 }),
            Some(Options { show: true, .. }) => self.decide(Move::Show),
            Some(_) => self.decide(Move::Fold),
        }
    }

    fn sign_automatic_step(&mut self, you: SeatId, history: Hash) {
        if let Some(name) = self.hand.as_ref().and_then(|hand| hand.unkeyed_stub()) {
            let key = C::new_key(&mut self.rng);
            self.log(Record::StubKey(name, key.clone()));
            self.hand.iter_mut().for_each(|hand| hand.add_key(name, key.clone()));
        }
        if let Some(step) = self.hand.as_mut().and_then(|hand| hand.answer(&mut self.rng)) {
            self.say(you, history, Statement::Step(step));
        }
    }

    /// Signs a legal move, if we owe one.
    pub(super) fn decide(&mut self, chosen: Move) {
        let Some((you, wait)) = self.our_wait().filter(|(you, wait)| self.owes_step(*you, wait))
        else {
            return;
        };
        let leaves = chosen == Move::Fold && self.intent == Intent::Leave;
        if let Some(step) =
            self.hand.as_ref().and_then(|hand| hand.decide(chosen, leaves, &mut self.rng))
        {
            self.say(you, wait.history, Statement::Step(step));
        }
    }

    fn sign_roll(&mut self, you: SeatId, wait: Wait) {
        let (Some(hand), roll) = (&self.hand, Statement::Roll(wait.roll)) else { return };
        // Others may have acted on what we signed later, so we never take that back.
        let is_later = |said: &Signed<_>| {
            matches!(said.body, Statement::Step(_) | Statement::Roll(_))
                && hand.round_of(said.on) > hand.round_of(wait.history)
        };
        if wait.voters.contains(you)
            && !self.has_said(wait.history, &roll)
            && !self.said.iter().any(is_later)
        {
            self.say(you, wait.history, roll);
        }
    }

    /// The others cannot set a hand aside until every voter who is present agrees. One who is leaving
    /// may have stopped reading, and one without its key is not asked, so those go along with them.
    fn sign_idle_consent(&mut self, seat: SeatId) {
        let is_idle = |hand: &&Hand<C>| {
            hand.you().is_none() || self.intent == Intent::Leave && self.waits.is_stuck()
        };
        let Some(hand) = self.hand_in_play().filter(is_idle) else { return };
        let is_ours = hand.roster().standing.at(seat).map(|member| member.id) == self.id();
        let Some(wait) = is_ours.then(|| hand.wait()).flatten() else { return };
        let (on, consent) = (hand.first_history(), Statement::Consent(wait.history));
        // With no clock, nobody would ever be asked to go on without a seat that cannot decide.
        let blocks =
            hand.you().is_none() && wait.seats.contains(seat) && self.table.settings().clock == 0;
        let is_due = blocks || !wait.consents.is_empty();
        if wait.voters.contains(seat) && is_due && !self.has_said(on, &consent) {
            self.say(seat, on, consent);
        }
    }

    fn sign_deck_message(&mut self) {
        while let Some(shuffling) = &mut self.shuffling
            && let Some(message) = shuffling.answer(&self.config.key, &mut self.rng)
        {
            // A shuffle is too large to pass back to its sender.
            if let Role::Guest(_) = self.role {
                self.on_deck_message(&message);
            }
            self.send(Up::Deck(message));
        }
    }

    fn sign_ready(&mut self, seat: SeatId) {
        let (Some(announcement), Some(shuffling)) = (&self.announcement, &self.shuffling) else {
            return;
        };
        let players = self.roster.willing(&self.table) - announcement.proposal.away;
        // Our own shuffle must be in the deck, and every other must be by a player of this hand.
        let is_called = announcement.call == Some(shuffling.plan.name)
            && shuffling.plan.keys == self.roster.keys(players)
            && self.roster.at(seat).map(|member| (seat, member.id)) == self.seating
            && self.roster.next_hand(&self.table, players).is_some();
        if !is_called || self.intent != Intent::Play || !self.has_paused() {
            return;
        }
        let (Some(announcement), Some(shuffling)) = (&self.announcement, &mut self.shuffling)
        else {
            return;
        };
        let Some((deck, key)) =
            shuffling.deck().cloned().and_then(|deck| Some((deck, shuffling.take_key()?)))
        else {
            return;
        };
        let (proposal, deck_name) = (announcement.proposal.clone(), shuffling.plan.name);
        let history = Opening { proposal, deck_name, deck, readies: Default::default() }
            .history(self.table.id);
        self.commit_to_stakes();
        self.open_files();
        self.log(Record::Ready(history, key.clone()));
        (self.ready, self.is_trusting) = (Some((history, key)), false);
        self.send(Up::Ready(self.sign(seat, history, Ready)));
    }

    /// Signs any request that is needed for the roster to match our player's intent.
    fn sign_request(&mut self, seat: SeatId) {
        let Some((_, id)) = self.seating.filter(|_| !self.is_over()) else { return };
        let (entry, member) = (self.roster.find(&id), self.roster.member(&id));
        let granted = entry.map_or(0, |entry| entry.last_request);
        let pending = self.asked.about_seat.as_ref().filter(|(number, _)| *number > granted);
        let (is_seated, sits_out) = match pending {
            Some((_, kind)) => (*kind != RequestKind::Leave, *kind == RequestKind::SitOut),
            None => (member.is_some(), member.is_some_and(|member| member.sits_out)),
        };
        let is_left_out =
            self.announcement.as_ref().is_some_and(|it| it.proposal.away.contains(seat))
                && self.asked.objected != Some(self.roster.hands);
        let kind = match self.intent {
            Intent::Leave if is_seated => RequestKind::Leave,
            Intent::Play | Intent::SitOut if !is_seated => {
                RequestKind::Sit(seat, self.config.name.clone())
            }
            Intent::Play if sits_out => RequestKind::SitIn,
            Intent::Play if is_left_out => {
                self.asked.objected = Some(self.roster.hands);
                RequestKind::SitIn
            }
            Intent::SitOut | Intent::StepAway if is_seated && !sits_out => RequestKind::SitOut,
            _ => return,
        };
        self.asked.about_seat = self.ask(kind).map(|request| (request.number, request.kind));
    }

    /// Signs and sends our next request.
    pub(super) fn ask(&mut self, kind: RequestKind) -> Option<Box<Request>> {
        let id = self.id()?;
        let granted = self.roster.find(&id).map_or(0, |entry| entry.last_request);
        self.asked.number = self.asked.number.max(granted) + 1;
        let request =
            Box::new(Request::new::<C>(&self.table, &self.config.key, id, self.asked.number, kind));
        self.send(Up::Request(request.clone()));
        Some(request)
    }

    /// Signs our loss as we leave, since those who sit down later see none of our other signatures.
    fn sign_net(&mut self, seat: SeatId) {
        let is_due = self.is_going() && !self.awaits_acceptance && !self.is_over();
        let Some(entry) = self.id().and_then(|id| self.standing_now().find(&id)).filter(|_| is_due)
        else {
            return;
        };
        let is_ours = |hand: &&Hand<C>| {
            hand.roster().standing.at(seat).is_some_and(|it| it.id == entry.id)
                && hand.live().terms().seats().contains(seat)
        };
        let (hands, net) = match self.hand_in_play().filter(is_ours) {
            None => (self.record().hands, entry.net),
            Some(hand) if hand.folded().contains(seat) => {
                (hand.number(), entry.net.saturating_sub_unsigned(hand.given_up(seat)))
            }
            Some(_) => return,
        };
        if net < 0 && self.asked.net.replace(net) != Some(net) {
            self.ask(RequestKind::SignNet(hands, net));
        }
    }

    /// Signs the last result by itself, if we will give no ready, or someone will have gone before
    /// we do.
    fn sign_closing(&mut self, seat: SeatId) {
        let announcement = self.announcement.as_ref();
        let is_last = self.is_over() || announcement.is_some_and(|it| it.is_last);
        let is_going =
            |request: &Request| matches!(request.kind, RequestKind::Leave | RequestKind::SitOut);
        let is_done = self.intent != Intent::Play
            || is_last
            || announcement.is_some_and(|it| it.proposal.requests.iter().any(is_going))
            || !self.record().with_chips(&self.table).contains(seat);
        let Some(hand) = self.hand.as_ref().filter(|_| is_done && !self.awaits_acceptance) else {
            return;
        };
        let is_member = |after: &&Standing| after.at(seat).map(|it| (seat, it.id)) == self.seating;
        let Some(after) = hand.after().filter(is_member) else { return };
        let is_signed = self.asked.closed == Some(after.history);
        if !is_signed && (is_last || hand.live().terms().seats().contains(seat)) {
            let closing = self.sign(seat, after.digest(), Closing);
            self.asked.closed = Some(after.history);
            self.send(Up::Side(SideMessage::Closing(closing)));
        }
    }
}
