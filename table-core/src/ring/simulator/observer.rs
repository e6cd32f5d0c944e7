//! Watches all that a process tells its player and sends, and checks it against the others.

use nodealer_poker::{HandEvent, SeatId, SeatSet};

use super::simulation::{Person, Simulation};
use crate::codec::decode;
use crate::ring::hand::{Hand, Wait};
use crate::ring::signed::{Hash, Signed};
use crate::ring::standing::PlayerId;
use crate::ring::wire::{Down, Entry, Statement, Up};
use crate::{Command, MatchView, TableEvent};

/// What one process has shown.
#[derive(Default)]
pub(super) struct Observer {
    pub(super) view: Option<MatchView>,
    pub(super) id: Option<PlayerId>,
    pub(super) told: Option<ToldHand>,
    pub(super) has_seen_a_vote: bool,
    /// Who has had a majority against them in this hand.
    voted_out: SeatSet,
    /// What the hand waited for when the process was last idle.
    pub(super) wait: Option<Wait>,
    /// The host's last message. It goes to every guest, and is checked only once.
    last_sent: Vec<u8>,
}

/// The hand that a player is being told.
#[derive(Clone, Copy)]
pub(super) struct ToldHand {
    /// Its first history.
    pub(super) hand: Hash,
    pub(super) number: u64,
    /// Who holds a key, and which of them we are.
    pub(super) players: SeatSet,
    pub(super) you: Option<SeatId>,
    pub(super) out: SeatSet,
    pub(super) deals: usize,
    pub(super) stubs: usize,
}

impl Simulation<'_> {
    pub(super) fn check_event(&mut self, person: usize, event: &TableEvent) {
        let Person { process, ended_hands, .. } = &mut self.people[person];
        let process = process.as_mut().expect("it is running");
        let (observer, participant) = (&mut process.observer, process.machine.participant());
        MatchView::follow(&mut observer.view, event);
        observer.id = participant.map_or(observer.id, |it| it.id());
        if let TableEvent::Start(_) = event {
            observer.told = None;
            self.results.note_program(person, observer.id);
        }
        let hand = participant.and_then(|it| it.hand.as_deref());
        let case = match event {
            TableEvent::Hand(HandEvent::Start(terms)) => {
                let earlier = observer.told.take().filter(|it| it.number == terms.number());
                // A machine that has ended with this input no longer holds its hand.
                let known =
                    hand.map(|hand| (hand.first_history(), hand.roster().players, hand.you()));
                let Some((first, players, you)) =
                    known.or(earlier.map(|it| (it.hand, it.players, it.you)))
                else {
                    return;
                };
                let is_rewind = earlier.is_some_and(|it| it.hand == first);
                let (number, out) = (terms.number(), SeatSet::EMPTY);
                observer.has_seen_a_vote &= is_rewind;
                observer.voted_out = SeatSet::EMPTY;
                observer.told =
                    Some(ToldHand { hand: first, number, players, you, out, deals: 0, stubs: 0 });
                self.cards.note_start(first);
                hand.inspect(|hand| self.results.note_start(hand));
                return self.world.count_if(is_rewind, "a hand was rewound");
            }
            TableEvent::Hand(event) => {
                let view =
                    observer.view.as_ref().and_then(MatchView::hand).expect("it has started");
                if let HandEvent::End(result) = event {
                    ended_hands.push(result.number);
                    self.results.note_end(result.number, observer.told.is_some());
                }
                let Some(told) = &mut observer.told else { return };
                // A resumed seat tells even an end that a roll has since taken back.
                let is_final = |hand: &&Hand<_>| {
                    hand.put_out() == told.out && hand.live().result() == view.result()
                };
                let last = hand.filter(is_final).and_then(Hand::after).map(|after| after.history);
                self.cards.check_event(event, told, view, last, self.world);
                match event {
                    HandEvent::Out(seats) if told.players.includes(*seats) => {
                        let left = hand.map_or(told.players, |hand| hand.left());
                        self.results.check_majority(told, *seats, left);
                        self.results.note_roll(told);
                        self.world.count_if(!told.out.is_empty(), "a hand had two rolls");
                        self.world.count_if(seats.len() > 1, "a roll named several seats");
                        told.out = told.out | *seats;
                        "a seat was put out"
                    }
                    HandEvent::Out(_) => "an absent seat paid its blinds",
                    HandEvent::End(result) => {
                        return self.results.note_result(told, view, result, last, self.world);
                    }
                    _ => return,
                }
            }
            TableEvent::Turn { decision, .. } => {
                let view =
                    observer.view.as_ref().and_then(MatchView::hand).expect("it has started");
                if let Some(told) = &observer.told {
                    self.cards.check_secrecy(told, view, decision);
                }
                return;
            }
            &TableEvent::Absent { seat, .. }
                if self.scenario.configs[person].preferences.auto_vote =>
            {
                return self.note_command(person, &Command::Vote(seat));
            }
            TableEvent::Revealed { seat, cards, .. } => {
                if let Some(told) = &observer.told {
                    self.cards.check_shown(told, *seat, cards);
                }
                "cards were revealed"
            }
            &TableEvent::Voted { against, votes, needed, .. } => {
                if votes >= needed {
                    observer.voted_out.insert(against);
                }
                observer.has_seen_a_vote = true;
                "a seat voted"
            }
            TableEvent::Convicted { seat, cheat } => panic!("{seat} is convicted: {cheat}"),
            TableEvent::Start(start) if start.you.is_none() => "somebody watched",
            TableEvent::Chat { .. } => "chat arrived",
            TableEvent::OutOfTime => "a player ran out of time",
            TableEvent::Idle => "a player was sat out",
            TableEvent::Bought { .. } => "chips were bought",
            TableEvent::NewStakes(_) => "the stakes changed",
            TableEvent::Level { next: [(4..), _], .. } => "the blinds rose by time",
            TableEvent::Warning(text) if text.contains("goes on to") => {
                "a seat was asked about the stakes"
            }
            TableEvent::Warning(text) if text.contains("you buying") => "a seat doubted a purchase",
            TableEvent::Reconnected => "a guest reconnected",
            TableEvent::Warning(text) if text.contains("without you") => "a seat jumped ahead",
            TableEvent::Warning(text) if text.contains("dropped") => "a hand was dealt again",
            TableEvent::Warning(text) if text.contains("another result") => "a result was replaced",
            TableEvent::Warning(text) if text.contains("had answered") => "a seat doubted a roll",
            TableEvent::Warning(text)
                if text.contains("has you down") || text.contains("a loss of yours") =>
            {
                "a seat doubted a loss"
            }
            TableEvent::Warning(text) => panic!("p{person} is warned: {text}"),
            _ => return,
        };
        self.world.count(case);
    }

    /// Notes what the hand waits for, and any roll that is gone though its seats are still in.
    pub(super) fn note_wait(&mut self, person: usize) {
        let process = self.people[person].process.as_mut().expect("it is running");
        let Some(hand) = process.machine.participant().and_then(|it| it.hand.as_deref()) else {
            return;
        };
        process.observer.wait = hand.wait();
        if let Some(wait) = process.observer.wait.filter(|wait| wait.roll.is_empty()) {
            self.world.count_if(
                !(process.observer.voted_out & wait.in_hand).is_empty(),
                "a roll was overtaken",
            );
        }
    }

    pub(super) fn note_command(&mut self, person: usize, command: &Command) {
        let told = self.process(person).observer.told;
        match (command, told) {
            (&Command::Vote(against), Some(ToldHand { hand, you: Some(you), .. })) => {
                self.results.note_vote(hand, you, against);
            }
            // Each of these leaves a table that is not saved yet.
            (Command::Quit | Command::Adjourn | Command::Suspend, _) => {
                let has_save = self.people[person].disk.has_held_a_save();
                self.people[person].has_quit |= *command == Command::Quit || !has_save;
            }
            (Command::TurnAway(_), _) => self.results.has_turned_away = true,
            (Command::SetAside, _) if self.is_calm => self.check_setting_aside_is_needed(person),
            _ => {}
        }
    }

    pub(super) fn check_up(&mut self, person: usize, message: &[u8]) {
        if let Up::Entry(Entry::Said(said)) = decode(message).expect("a message can be decoded") {
            self.check_said(person, &said);
        }
    }

    pub(super) fn check_down(&mut self, person: usize, message: &[u8]) {
        let last_sent = &mut self.process(person).observer.last_sent;
        if last_sent != message {
            message.clone_into(last_sent);
            if let Down::Entry(Entry::Said(said)) = decode(message).expect("it can be decoded") {
                self.check_said(person, &said);
            }
        }
    }

    fn check_said(&mut self, person: usize, said: &Signed<Statement>) {
        let Statement::Step(step) = &said.body else { return };
        if self.cards.is_new_step(said) {
            let participant =
                self.people[person].process.as_mut().and_then(|it| it.machine.participant());
            let hand = participant.and_then(|it| it.hand.as_deref());
            if let Some(hand) = hand.filter(|hand| hand.round_of(said.on).is_some()) {
                self.cards.note_shares(hand.first_history(), said.seat, step);
            }
        }
    }
}
