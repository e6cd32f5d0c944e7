//! An honest seat on a real connection, and an opponent whose every message the test chooses.

use std::io;
use std::time::Duration;

use nodealer_link::{Connection, Identity, Lane, Line, local_pair};
use nodealer_mpc::{Link, Seat};
use nodealer_poker::{Card, Deck};
use tokio::time::{Instant, sleep};

use crate::agreement::Plan;
use crate::dealer::Dealer;
use crate::game::{Awaiting, Game, Output};
use crate::wire::{MAX_MESSAGE_BYTES, Message, decode, encode};
use crate::{Command, Event, Player, Seating, Settings, Start, Summary, agreement};

pub(super) const TIMEOUT: Duration = Duration::from_secs(30);

/// Checks or calls after a moment's thought, and keeps all that it is told.
#[derive(Default)]
pub(super) struct Honest {
    pub(super) events: Vec<Event>,
    answer: Option<Command>,
}

impl Player for Honest {
    fn observe(&mut self, event: &Event) -> io::Result<()> {
        if let Event::Turn { turn, .. } = event {
            self.answer = Some(Command::Act { id: None, action: check_or_call(&turn.options) });
        }
        self.events.push(event.clone());
        Ok(())
    }

    async fn command(&mut self) -> Command {
        if self.answer.is_some() {
            sleep(Duration::from_millis(1)).await;
        }
        match self.answer.take() {
            Some(answer) => answer,
            None => std::future::pending().await,
        }
    }
}

pub(super) fn check_or_call(options: &nodealer_poker::Options) -> nodealer_poker::Action {
    options.call.map_or(options.passive(), |_| nodealer_poker::Action::Call)
}

/// What the honest seat made of a match.
pub(super) struct Verdict {
    pub(super) summary: Summary,
    pub(super) events: Vec<Event>,
    /// On the paused clock.
    pub(super) took: Duration,
}

/// Plays the honest seat against `rogue`, which stays connected after it returns.
pub(super) async fn against<T>(
    rogue_seat: Seat,
    rogue: impl AsyncFnOnce(Connection) -> T,
) -> Verdict {
    let (host, guest) = local_pair();
    let keys = [Identity::generate(), Identity::generate()];
    let (host, guest) =
        tokio::join!(host.connect(&keys[0], TIMEOUT), guest.connect(&keys[1], TIMEOUT));
    let (host, guest) = (host.unwrap(), guest.unwrap());
    let (theirs, ours) = if rogue_seat == Seat::Host { (host, guest) } else { (guest, host) };
    let (seating, mut player) =
        (Seating::new("honest".parse().unwrap(), TIMEOUT), Honest::default());
    let start = Instant::now();
    let honest = async {
        match ours.seat {
            Seat::Host => {
                crate::host(ours, Settings::default(), &seating, &mut player).await.unwrap()
            }
            Seat::Guest => crate::join(ours, &seating, &mut player).await,
        }
    };
    let rogue = async {
        let _connected = rogue(theirs).await;
        std::future::pending().await
    };
    let summary = tokio::select! { summary = honest => summary, never = rogue => never };
    Verdict { summary, events: player.events, took: start.elapsed() }
}

pub(super) async fn agree(connection: &mut Connection) -> (Start, Plan) {
    let (lane, name) = (&mut connection.play, "rogue".parse().unwrap());
    let agreed = match connection.seat {
        Seat::Host => agreement::offer(lane, &name, Settings::default()).await,
        Seat::Guest => agreement::accept(lane, &name).await,
    };
    agreed.unwrap()
}

/// An opponent that has agreed on the default terms, and deals honestly.
pub(super) struct Rogue {
    pub(super) game: Game,
    pub(super) lane: Lane,
    dealer: Dealer,
    _line: Line,
}

impl Rogue {
    pub(super) async fn sit_down(mut connection: Connection) -> Self {
        let (start, plan) = agree(&mut connection).await;
        let Connection { id, seat, deal, play: lane, line, .. } = connection;
        Self {
            game: Game::new(seat, start.settings),
            lane,
            dealer: Dealer::start(deal, seat, id, plan),
            _line: line,
        }
    }

    pub(super) async fn send(&mut self, message: Message) {
        self.lane.send(encode(&message)).await.ok();
    }

    /// The first deal of the next batch.
    pub(super) async fn next_deck(&mut self) -> Deck {
        Deck::new(self.dealer.next().await.unwrap().deals.remove(0), Card::COUNT, 20).unwrap()
    }

    /// Plays honestly until it has a decision to make.
    pub(super) async fn play_to_turn(&mut self) {
        loop {
            while let Some(output) = self.game.next_output() {
                if let Output::Send(ours) = output {
                    self.send(Message::Move(ours)).await;
                }
            }
            self.dealer.note_hands_started(self.game.hands_started());
            match self.game.awaiting() {
                Awaiting::OurDecision(_) => return,
                Awaiting::Deal => {
                    self.game.supply(self.dealer.next().await.unwrap().deals).unwrap()
                }
                _ => {
                    if let Message::Move(theirs) =
                        decode(&self.lane.receive(MAX_MESSAGE_BYTES).await.unwrap()).unwrap()
                    {
                        self.game.receive(theirs).unwrap();
                    }
                }
            }
        }
    }
}
