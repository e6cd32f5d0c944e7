//! What comes from our own player.

use std::time::Duration;

use nodealer_poker::{Action, IllegalAction, SeatId};

use super::{Intent, Participant, Role};
use crate::ring::crypto::Crypto;
use crate::ring::wire::Statement;
use crate::{Command, Ending, TableEvent};

/// How long we read no command after a `Quit`. A player whose input has ended repeats it for ever.
const QUIET_AFTER_QUIT: Duration = Duration::from_millis(500);

impl<C: Crypto> Participant<C> {
    pub(super) fn on_command(&mut self, command: Command) -> Result<(), Ending> {
        let done = match command {
            Command::Suspend if self.is_saved() => return Err(Ending::Suspended),
            Command::Suspend => return Err(Ending::LeftTable),
            Command::Quit => return self.quit(),
            // A host who is leaving stays until the hand is over, which may need its vote or
            // consent.
            _ if self.intent == Intent::Leave
                && !matches!(command, Command::Vote(_) | Command::SetAside) =>
            {
                self.waits.quiet_until = Some(self.now.saturating_add(QUIET_AFTER_QUIT));
                Ok(())
            }
            Command::Adjourn if !self.is_saved() || !self.is_synced() => return self.quit(),
            Command::Unreadable(hint) => Err(hint),
            Command::Start => self.start_table(),
            Command::TurnAway(seat) => self.turn_away(seat),
            Command::Propose(stakes) => self.propose(stakes),
            _ if self.seating.is_none() => Err("you are only watching".to_owned()),
            Command::Act { id, action } => self.act(id, &action),
            Command::Buy(chips) => self.buy(chips),
            Command::Adjourn => self.intend(Intent::StepAway),
            Command::SitOut | Command::Break => self.intend(Intent::SitOut),
            // Only a choice made on purpose accepts a loss or other stakes.
            Command::Next if self.awaits_acceptance => Ok(()),
            Command::SitIn | Command::Next => {
                self.awaits_acceptance = false;
                self.waits.end_pause();
                self.intend(Intent::Play)
            }
            _ if !self.is_synced() => Err("there is no connection just now".to_owned()),
            Command::Chat(text) => self.chat(&text),
            Command::Reveal => self.reveal(),
            Command::Agree(stakes) => self.answer_offer(Some(stakes)),
            Command::Decline => self.answer_offer(None),
            Command::Vote(seat) => self.vote(seat),
            Command::SetAside => self.consent(),
        };
        if let Err(reason) = done {
            self.tell(TableEvent::Rejected(reason));
            self.prompt();
        }
        Ok(())
    }

    fn intend(&mut self, intent: Intent) -> Result<(), String> {
        self.intent = intent;
        self.waits.go_by = None;
        Ok(())
    }

    pub(super) fn quit(&mut self) -> Result<(), Ending> {
        // With no connection the host cannot be told, so leaving would only erase our save.
        if let Role::Guest(connection) = &self.role
            && let Some(cause) = connection.failure()
        {
            return Err(Ending::Disconnected(cause));
        }
        self.intent = Intent::Leave;
        self.waits.quiet_until = Some(self.now.saturating_add(QUIET_AFTER_QUIT));
        Ok(())
    }

    /// Commands wait until the terms have been told.
    pub(super) fn wants_commands(&self) -> bool {
        self.reported.has_started() && self.waits.quiet_until.is_none()
    }

    pub(super) fn resume_commands(&mut self) {
        if self.waits.quiet_until.is_some_and(|until| self.has_come(until)) {
            self.waits.quiet_until = None;
        }
    }

    fn act(&mut self, id: Option<u64>, action: &Action) -> Result<(), String> {
        let turn_id = self.waits.turn_id;
        match (self.our_decision(), id) {
            (Some(_), _) if id.is_none_or(|id| id == turn_id) => {
                self.play(action).map_err(|error| error.to_string())?;
                self.clock.note_answer(self.time_to_decide());
                Ok(())
            }
            (_, Some(id)) if (1..=turn_id).contains(&id) => Err(format!("turn {id} is over")),
            (_, Some(id)) => Err(format!("there has been no turn {id}")),
            (_, None) => Err(IllegalAction::OutOfTurn.to_string()),
        }
    }

    pub(super) fn play(&mut self, action: &Action) -> Result<(), IllegalAction> {
        let chosen = self.hand.as_ref().ok_or(IllegalAction::OutOfTurn)?.live().to_move(action)?;
        self.decide(chosen);
        Ok(())
    }

    fn vote(&mut self, seat: SeatId) -> Result<(), String> {
        let voter = self.our_wait().filter(|(you, wait)| wait.voters.contains(*you));
        let (you, wait) = voter.ok_or("only the players of a hand in play can vote")?;
        if !self.absent().contains(seat) {
            return Err(format!("the table is not waiting for {seat} beyond its time"));
        }
        if !(wait.in_hand - wait.roll).contains(seat) {
            return Err(format!("a vote cannot help with {seat}; wait, or set the hand aside"));
        }
        self.say(you, wait.history, Statement::Vote(seat));
        Ok(())
    }

    fn consent(&mut self) -> Result<(), String> {
        let voter = self.our_wait().filter(|(you, wait)| wait.voters.contains(*you));
        let ((you, wait), hand) = voter
            .zip(self.hand.as_ref())
            .ok_or("only the players of a hand in play can set it aside")?;
        if !self.waits.is_stuck() && wait.consents.is_empty() {
            return Err("a hand can be set aside only when someone's time has run out".to_owned());
        }
        self.say(you, hand.first_history(), Statement::Consent(wait.history));
        Ok(())
    }
}
