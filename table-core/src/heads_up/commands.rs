//! What comes from our own player. An answer counts whatever the state of the connection.

use nodealer_poker::Action;

use super::play::Match;
use super::signed_state::Awaited;
use super::wire::Message;
use crate::{Command, Ending, TableEvent};

impl Match {
    pub(super) fn on_command(&mut self, command: Command) -> Result<(), Ending> {
        let done = match command {
            Command::Suspend if self.is_saved() => return Err(Ending::Suspended),
            Command::Quit | Command::Suspend => return self.quit(),
            Command::Adjourn if !self.connection.is_up() => return self.quit(),
            Command::Adjourn if !self.is_saved() => {
                Err("this match is not saved, so it cannot be adjourned".to_owned())
            }
            Command::Next if self.must_buy() => {
                Err("you have no chips: buy some, or leave".to_owned())
            }
            Command::Break | Command::Next | Command::Adjourn => {
                self.on_pacing_command(&command);
                Ok(())
            }
            Command::SitOut => return self.on_command(Command::Break),
            Command::SitIn => return self.on_command(Command::Next),
            Command::Start | Command::TurnAway(_) | Command::Vote(_) | Command::SetAside => {
                Err("that is only for a table of three seats or more".to_owned())
            }
            Command::Chat(_) | Command::Reveal | Command::Propose(_) | Command::Agree(_)
                if !self.connection.is_up() =>
            {
                Err("there is no connection just now".to_owned())
            }
            Command::Chat(text) => self.say(&text),
            Command::Reveal => self.reveal(),
            Command::Act { id, action } => self.act(id, action),
            Command::Buy(chips) => self.buy(chips),
            Command::Propose(stakes) => self.propose(stakes),
            Command::Agree(stakes) => self.agree(stakes),
            Command::Decline => self.decline(),
            Command::Unreadable(hint) => Err(hint),
        };
        if let Err(reason) = done {
            self.tell(TableEvent::Rejected(reason));
            self.prompt();
        }
        Ok(())
    }

    pub(super) fn quit(&mut self) -> Result<(), Ending> {
        // With nobody to tell, leaving would only throw the match away.
        if let Some(search) = self.connection.search() {
            return Err(Ending::Disconnected(search.cause));
        }
        self.has_quit = true;
        self.state.leave();
        Ok(())
    }

    fn act(&mut self, id: Option<u64>, action: Action) -> Result<(), String> {
        match (self.state.awaited(), id) {
            (Awaited::OurDecision(_), _)
                if !self.state.is_unconfirmed() && id.is_none_or(|id| id == self.turn_id) =>
            {
                self.state.act(action).map_err(|error| error.to_string())?;
                self.clock.note_answer(self.time_to_decide());
                Ok(())
            }
            (_, Some(id)) if (1..=self.turn_id).contains(&id) => Err(format!("turn {id} is over")),
            (_, Some(id)) => Err(format!("there has been no turn {id}")),
            (_, None) => Err("it is not your turn".to_owned()),
        }
    }

    fn say(&mut self, text: &str) -> Result<(), String> {
        let text = self.our_chat.admit(text, self.now).map_err(|error| error.to_string())?;
        self.send(&Message::Chat(text.clone()));
        self.tell(TableEvent::Chat { seat: self.seat.into(), text });
        Ok(())
    }

    fn reveal(&mut self) -> Result<(), String> {
        let revealed = self.state.reveal();
        let (cards, opening) =
            revealed.ok_or("you can reveal only the last hand, if you won it by a fold")?;
        let hand = self.state.score().hands;
        self.send(&Message::Reveal { hand, opening });
        self.tell(TableEvent::Revealed { number: hand, seat: self.seat.into(), cards });
        Ok(())
    }
}
