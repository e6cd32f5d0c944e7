//! A whole match between two built-in bots, through the real protocol.
//!
//! ```sh
//! cargo run --example bots
//! ```

use std::error::Error;
use std::num::NonZeroU64;
use std::time::Duration;
use std::{future, io};

use nodealer_link::{Identity, local_pair};
use nodealer_poker::{Bot, BotKind, Game, View};
use nodealer_table::{Command, Event, Player, Seating, Settings, host, join, os_rng};

const TIMEOUT: Duration = Duration::from_secs(30);

/// Follows one seat's events, and has an answer ready for each turn.
struct BotPlayer {
    bot: Box<dyn Bot>,
    view: Option<View>,
    answer: Option<Command>,
}

impl Player for BotPlayer {
    fn observe(&mut self, event: &Event) -> io::Result<()> {
        match (event, &mut self.view) {
            (Event::Start(start), view) => *view = Some(View::new(start.you, start.settings.game)),
            (Event::Hand(event), Some(view)) => view.apply(event),
            (Event::Turn { id, turn, .. }, Some(view)) => {
                let action = self.bot.decide(view, turn);
                self.answer = Some(Command::Act { id: Some(*id), action });
            }
            _ => {}
        }
        Ok(())
    }

    async fn command(&mut self) -> Command {
        match self.answer.take() {
            Some(answer) => answer,
            None => future::pending().await,
        }
    }
}

fn seat(kind: BotKind) -> Result<(Seating, BotPlayer), Box<dyn Error>> {
    let seating = Seating::new(kind.to_string().parse()?, Identity::generate().into(), TIMEOUT);
    Ok((seating, BotPlayer { bot: kind.build(os_rng()), view: None, answer: None }))
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Box<dyn Error>> {
    let mut settings = Settings::default();
    settings.game = Game::Holdem;
    settings.hands = NonZeroU64::new(100);
    settings.reset_stacks = true;

    let (strong, mut strong_bot) = seat(BotKind::Strong)?;
    let (random, mut random_bot) = seat(BotKind::Random)?;
    // Over a network, `nodealer_link::Listener` and `nodealer_link::join` make these.
    let (first, second) = local_pair();
    let (first, second) = tokio::try_join!(
        first.connect(&strong.identity, TIMEOUT),
        second.connect(&random.identity, TIMEOUT),
    )?;
    let (summary, _) = tokio::join!(
        host(first, settings, &strong, &mut strong_bot),
        join(second, &random, &mut random_bot),
    );

    let summary = summary?;
    println!(
        "{:?}, with {} of {} hands signed",
        summary.ending, summary.signed_hands, summary.hands
    );
    println!("{} {:+}, {} {:+}", strong.name, summary.net.host, random.name, summary.net.guest);
    Ok(())
}
