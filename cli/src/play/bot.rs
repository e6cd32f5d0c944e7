//! A built-in bot in a seat.

use std::{future, io};

use nodealer_poker::{Bot, BotKind, Turn, View};
use nodealer_table::{Command, Event, Player, os_rng};

pub(super) struct BotPlayer {
    bot: Box<dyn Bot>,
    view: Option<View>,
    open_turn: Option<(u64, Turn)>,
}

impl BotPlayer {
    pub(super) fn new(kind: BotKind) -> Self {
        Self { bot: kind.build(os_rng()), view: None, open_turn: None }
    }
}

impl Player for BotPlayer {
    fn observe(&mut self, event: &Event) -> io::Result<()> {
        match (event, &mut self.view) {
            (Event::Start(start), view) => *view = Some(View::new(start.you, start.settings.game)),
            (Event::Hand(event), Some(view)) => view.apply(event),
            (Event::Turn { id, turn, .. }, _) => self.open_turn = Some((*id, *turn)),
            _ => {}
        }
        Ok(())
    }

    async fn command(&mut self) -> Command {
        match (self.open_turn.take(), &self.view) {
            (Some((id, turn)), Some(view)) => {
                Command::Act { id: Some(id), action: self.bot.decide(view, &turn) }
            }
            _ => future::pending().await,
        }
    }
}
