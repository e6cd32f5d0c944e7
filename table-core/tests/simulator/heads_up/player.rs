//! A player who gives random commands, and checks that an answer given in time stands.

use std::time::Duration;

use nodealer_mpc::Seat;
use nodealer_poker::{self as poker, Act, Action, Card, Options};
use nodealer_table_core::{Command, TableEvent};

use crate::world::World;

/// One player in one process.
pub(super) struct Player {
    seat: Seat,
    /// `None` for a player who only plays, and at once.
    extra_commands: Option<Vec<Command>>,
    extra_commands_left: u32,
    /// Commands in the order of the times at which they are given.
    commands: Vec<(Duration, Command)>,
    /// What everyone starts with.
    stack: u64,
    cards: Vec<Card>,
    turn: Option<Turn>,
    is_connected: bool,
}

struct Turn {
    id: u64,
    deadline: Option<Duration>,
    answer: Action,
    answered_at: Duration,
    is_taken: bool,
}

impl Turn {
    fn is_answered_in_time(&self) -> bool {
        self.deadline.is_none_or(|deadline| self.answered_at <= deadline)
    }
}

impl Player {
    pub(super) fn new(seat: Seat, extra_commands: Option<Vec<Command>>) -> Self {
        let (commands, cards) = Default::default();
        Self {
            seat,
            extra_commands,
            extra_commands_left: 4,
            commands,
            stack: 0,
            cards,
            turn: None,
            is_connected: true,
        }
    }

    pub(super) fn due(&self) -> Option<Duration> {
        self.commands.first().map(|(at, _)| *at)
    }

    /// Whether an answer that was given in time is still unread, and the clock has run out.
    pub(super) fn is_racing_the_clock(&self, now: Duration) -> bool {
        self.turn.as_ref().is_some_and(|turn| {
            let has_run_out = turn.deadline.is_some_and(|deadline| deadline <= now);
            has_run_out && !turn.is_taken && turn.is_answered_in_time()
        })
    }

    pub(super) fn command(&mut self, world: &mut World) -> Command {
        let (_, command) = self.commands.remove(0);
        if let (Command::Act { id, .. }, Some(turn)) = (&command, &mut self.turn) {
            turn.is_taken |= *id == Some(turn.id);
            world.count_if(!self.is_connected, "a turn was answered with no connection");
        }
        command
    }

    /// Once the machine has done all that follows from an answer, the turn must be over.
    pub(super) fn check_answer_stood(&self) {
        let is_ignored = self.turn.as_ref().is_some_and(|turn| turn.is_taken);
        assert!(!is_ignored, "the {}'s answer was not played", self.seat);
    }

    /// `caused_at` is the time of the input that led to the event, from which any clock runs.
    pub(super) fn observe(&mut self, event: &TableEvent, caused_at: Duration, world: &mut World) {
        match event {
            TableEvent::Start(start) => self.stack = start.settings.stack,
            TableEvent::Broke => self.give_within(100, Command::Buy(self.stack), world),
            TableEvent::Offered(offer) if offer.awaited.contains(self.seat.into()) => {
                self.give_within(2, Command::Agree(offer.stakes), world)
            }
            TableEvent::Turn { id, time_left, bank, decision, .. } => {
                let deadline = time_left.map(|left| caused_at + left + *bank);
                match self.turn.as_mut().filter(|open| open.id == *id) {
                    Some(open) => {
                        world.count_if(deadline > open.deadline, "a clock started again");
                        open.deadline = open.deadline.max(deadline);
                    }
                    None => self.answer(*id, deadline, decision.options, world),
                }
            }
            TableEvent::OutOfTime => {
                let (seat, turn) = (self.seat, self.turn.take().expect("a turn was open"));
                assert!(!turn.is_answered_in_time(), "the {seat}'s answer in time did not stand");
                assert!(turn.deadline <= Some(world.now), "the {seat}'s clock ran out early");
                world.count("a player ran out of time");
            }
            TableEvent::Hand(poker::HandEvent::Dealt { cards: Some(cards), .. }) => {
                self.cards.clone_from(cards)
            }
            TableEvent::Hand(poker::HandEvent::Acted { seat, act, .. })
                if seat.role() == self.seat =>
            {
                self.check_played(&action_of(act));
            }
            TableEvent::Hand(poker::HandEvent::Show { seat, .. }) if seat.role() == self.seat => {
                self.check_played(&Action::Show);
            }
            TableEvent::Reconnecting { .. } => {
                self.is_connected = false;
                if self.extra_commands.is_some() && world.one_in(3) {
                    self.put_off_answer(world);
                }
            }
            TableEvent::Reconnected => self.is_connected = true,
            TableEvent::Break { seat, .. } if seat.role() == self.seat => match self.extra_commands
            {
                Some(_) if world.one_in(8) => {}
                _ => self.give_within(100, Command::Next, world),
            },
            TableEvent::MayReveal if world.one_in(2) => {
                self.give_within(10, Command::Reveal, world)
            }
            _ => {}
        }
        if let Some(extra_commands @ [_, ..]) = self.extra_commands.as_deref()
            && self.extra_commands_left > 0
            && world.one_in(25)
        {
            self.extra_commands_left -= 1;
            self.give_within(10, world.pick(extra_commands), world);
        }
    }

    fn check_played(&mut self, played: &Action) {
        if let Some(Turn { answer, is_taken, .. }) = self.turn.take() {
            assert!(is_taken && answer == *played, "the {} never chose {played:?}", self.seat);
        }
    }

    fn answer(&mut self, id: u64, deadline: Option<Duration>, options: Options, world: &mut World) {
        let now = world.now;
        let answered_at = match (deadline, world.up_to(11)) {
            _ if self.extra_commands.is_none() => now,
            (None, 0) => now + world.span(300),
            (Some(deadline), 0) => deadline.max(now),
            (Some(deadline), 1..=2) => deadline.max(now) + world.span(60),
            (Some(deadline), 3..=6) => now + world.span(deadline.saturating_sub(now).as_secs()),
            _ => now + world.span(2),
        };
        let answer = self.choose(options, world);
        self.give(answered_at, Command::Act { id: Some(id), action: answer.clone() });
        self.turn = Some(Turn { id, deadline, answer, answered_at, is_taken: false });
    }

    /// A player who sees that the connection is down may look away for a while.
    fn put_off_answer(&mut self, world: &mut World) {
        let Some(turn) = self.turn.as_mut().filter(|turn| turn.answered_at > world.now) else {
            return;
        };
        turn.answered_at += Duration::from_secs(world.within(1..=40));
        let at = turn.answered_at;
        let answer = Command::Act { id: Some(turn.id), action: turn.answer.clone() };
        self.commands.retain(|(_, command)| *command != answer);
        self.give(at, answer);
    }

    fn choose(&self, options: Options, world: &mut World) -> Action {
        let discard = self.cards.iter().copied().filter(|_| world.one_in(3)).collect();
        let raise = options.raise.map(|range| world.pick(&[range.min, range.max]));
        let choices = [
            options.fold.then_some(Action::Fold),
            options.check.then_some(Action::Check),
            options.call.map(|_| Action::Call),
            options.call.map(|_| Action::Call),
            raise.map(|to| Action::Raise { to }),
            options.draw.then_some(Action::Draw { discard }),
            options.show.then_some(Action::Show),
            options.muck.then_some(Action::Muck),
        ];
        world.pick(&choices.into_iter().flatten().collect::<Vec<_>>())
    }

    fn give_within(&mut self, seconds: u64, command: Command, world: &mut World) {
        let wait = if self.extra_commands.is_some() { world.span(seconds) } else { Duration::ZERO };
        self.give(world.now + wait, command);
    }

    fn give(&mut self, at: Duration, command: Command) {
        let place = self.commands.partition_point(|(earlier, _)| *earlier <= at);
        self.commands.insert(place, (at, command));
    }
}

fn action_of(seen: &Act) -> Action {
    match seen {
        Act::Fold => Action::Fold,
        Act::Check => Action::Check,
        Act::Call(_) => Action::Call,
        &Act::Bet(to) | &Act::Raise(to) => Action::Raise { to },
        Act::Draw { discard, .. } => Action::Draw { discard: discard.clone().unwrap() },
        Act::Muck => Action::Muck,
        other => panic!("{other:?} is not played heads-up"),
    }
}
