//! An honest seat on a real connection, and an opponent whose every message the test chooses.

use std::io;
use std::sync::{Arc, LazyLock};
use std::time::Duration;

use nodealer_link::{Connection, Identity, Lane, Line, local_pair};
use nodealer_mpc::{Deal, Link, Seat};
use tokio::time::{Instant, sleep};

use crate::dealer::Dealer;
use crate::game::Awaiting;
use crate::ledger::{Ledger, Output, READY_CONTEXT};
use crate::receipts::Header;
use crate::table::Match;
use crate::wire::{Claim, MAX_MESSAGE_BYTES, Message, Ready, decode, encode};
use crate::{Command, Event, Player, Seating, Settings, Summary, run};

pub(super) static ROGUE_KEY: LazyLock<Arc<Identity>> =
    LazyLock::new(|| Arc::new(Identity::generate()));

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
    let honest_key = Arc::new(Identity::generate());
    let key = |seat| if seat == rogue_seat { &**ROGUE_KEY } else { &*honest_key };
    let (host, guest) = tokio::join!(
        host.connect(key(Seat::Host), TIMEOUT),
        guest.connect(key(Seat::Guest), TIMEOUT)
    );
    let (host, guest) = (host.unwrap(), guest.unwrap());
    let (theirs, ours) = if rogue_seat == Seat::Host { (host, guest) } else { (guest, host) };
    let (seating, mut player) =
        (Seating::new("honest".parse().unwrap(), honest_key.clone(), TIMEOUT), Honest::default());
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

pub(super) async fn agree(connection: &mut Connection) -> Match {
    let seating = Seating::new("rogue".parse().unwrap(), ROGUE_KEY.clone(), TIMEOUT);
    let offer = (connection.seat == Seat::Host).then(Settings::default);
    run::open(connection, offer, &seating).await.unwrap()
}

/// An opponent that has signed the default terms, and deals honestly.
pub(super) struct Rogue {
    pub(super) id: [u8; 32],
    pub(super) header: Header,
    pub(super) lane: Lane,
    ledger: Ledger,
    dealer: Dealer,
    _line: Line,
}

impl Rogue {
    pub(super) async fn sit_down(mut connection: Connection) -> Self {
        let Match { header, plan, ledger, .. } = agree(&mut connection).await;
        let Connection { id, seat, deal, play: lane, line, .. } = connection;
        let dealer = Dealer::start(deal, seat, id, Arc::new(plan), 0);
        let mut rogue = Self { id, header, lane, ledger, dealer, _line: line };
        rogue.flush().await;
        rogue
    }

    pub(super) async fn send(&mut self, message: Message) {
        self.lane.send(encode(&message)).await.ok();
    }

    async fn flush(&mut self) {
        while let Some(output) = self.ledger.next_output() {
            if let Output::Send(message) = output {
                self.send(message).await;
            }
        }
    }

    /// The first deal of the next batch.
    pub(super) async fn next_deal(&mut self) -> Deal {
        self.dealer.next().await.unwrap().deals.remove(0)
    }

    /// Plays honestly until it has a decision to make.
    pub(super) async fn play_to_turn(&mut self) {
        loop {
            self.flush().await;
            self.dealer.note_hands_started(self.ledger.game.hands_started());
            match self.ledger.awaiting() {
                Awaiting::OurDecision(_) => return,
                Awaiting::Deal => {
                    let deal = self.next_deal().await;
                    self.ledger.supply(self.id, deal).unwrap();
                }
                _ => match decode(&self.lane.receive(MAX_MESSAGE_BYTES).await.unwrap()).unwrap() {
                    Message::Step(step) => self.ledger.hear(step).unwrap(),
                    Message::Ready(ready) => self.ledger.hear_ready(ready).unwrap(),
                    _ => {}
                },
            }
        }
    }
}

/// The rogue's word that it holds the first deal of this connection, for this hand.
pub(super) fn ready(hand: u64, connection: [u8; 32]) -> Message {
    let claim = Claim { hand, connection, deal: 0 };
    Message::Ready(Ready { claim, signature: ROGUE_KEY.sign(READY_CONTEXT, &encode(&claim)) })
}
