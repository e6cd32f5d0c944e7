//! What comes from our own player.

use nodealer_poker::Action;

use super::Table;
use super::carrier::Carrier;
use crate::game::Awaiting;
use crate::outcome::Ending;
use crate::player::{Command, Event, Player};
use crate::wire::Message;

impl<P: Player> Table<'_, P> {
    pub(super) async fn on_command(&mut self, command: Command) -> Result<(), Ending> {
        let done = match (command, &self.carrier) {
            // With nobody to tell, leaving would only throw the match away.
            (Command::Quit | Command::Adjourn, Carrier::Down(search)) => {
                return Err(Ending::Disconnected(search.cause));
            }
            (Command::Chat(_) | Command::Reveal, Carrier::Down(_)) => {
                Err("there is no connection just now".to_owned())
            }
            (Command::Act { id, action }, _) => self.act(id, action),
            (Command::Chat(text), _) => self.say(&text).await,
            (Command::Reveal, _) => self.reveal().await,
            (Command::Unreadable(hint), _) => Err(hint),
            (Command::Adjourn, _) if !self.store.is_saved() => {
                Err("this match is not saved, so it cannot be adjourned".to_owned())
            }
            (command @ (Command::Break | Command::Next | Command::Adjourn), _) => {
                self.pace(&command);
                Ok(())
            }
            (Command::Quit, _) => {
                self.ledger.leave();
                Ok(())
            }
        };
        if let Err(reason) = done {
            self.tell(&Event::Rejected(reason));
            self.prompt();
        }
        Ok(())
    }

    fn pace(&mut self, command: &Command) {
        let between_hands = matches!(self.ledger.awaiting(), Awaiting::Deal);
        self.intermission.adjourning = *command == Command::Adjourn;
        // The break gives the peer's signature time to arrive.
        self.intermission.want_break(*command != Command::Next);
        if between_hands {
            if *command == Command::Next {
                self.intermission.release();
            }
            self.wait.restart();
        }
    }

    fn act(&mut self, id: Option<u64>, action: Action) -> Result<(), String> {
        match (self.awaiting(), id) {
            (Awaiting::OurDecision(_), _)
                if self.start.is_none() && id.is_none_or(|id| id == self.turn_id) =>
            {
                self.ledger.act(action).map_err(|error| error.to_string())
            }
            (_, Some(id)) if (1..=self.turn_id).contains(&id) => Err(format!("turn {id} is over")),
            (_, Some(id)) => Err(format!("there has been no turn {id}")),
            (_, None) => Err("it is not your turn".to_owned()),
        }
    }

    async fn say(&mut self, text: &str) -> Result<(), String> {
        let text = self.our_chat.admit(text).map_err(|error| error.to_string())?;
        self.send(&Message::Chat(text.clone())).await;
        self.tell(&Event::Chat { seat: self.seat, text });
        Ok(())
    }

    async fn reveal(&mut self) -> Result<(), String> {
        let revealed = self.ledger.game.reveal();
        let (cards, opening) =
            revealed.ok_or("you can reveal only the last hand, if you won it by a fold")?;
        let hand = self.ledger.game.score().hands;
        self.send(&Message::Reveal { hand, opening }).await;
        self.tell(&Event::Revealed { number: hand, seat: self.seat, cards });
        Ok(())
    }
}
