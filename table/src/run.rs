//! The match loop, which joins the game to the connection, the dealer, the clock and the player.

use std::collections::VecDeque;
use std::io;
use std::pin::pin;
use std::time::Duration;

use nodealer_link::{Connection, Lane, Line};
use nodealer_mpc::{Link, LinkError, Seat};
use nodealer_poker::{self as poker, Action};
use tokio::time::{Instant, sleep_until};

use crate::agreement;
use crate::chat::{ChatError, ChatGate};
use crate::dealer::{Batch, Dealer};
use crate::game::{Awaiting, Game, Output};
use crate::intermission::Intermission;
use crate::outcome::{Ending, Fault, Summary};
use crate::player::{Command, Event, Player, Seating};
use crate::score::Score;
use crate::settings::{Settings, SettingsError};
use crate::wire::{MAX_MESSAGE_BYTES, Message, decode, encode};

/// How long each last message of a match may take. A player who quits should not be kept waiting.
const FAREWELL: Duration = Duration::from_secs(2);

/// Plays the host's seat of a match on `settings`.
///
/// # Errors
///
/// If the settings fail [`Settings::validate`]. Whatever happens later is in the [`Summary`].
///
/// # Panics
///
/// If `connection` is a guest's.
pub async fn host(
    connection: Connection,
    settings: Settings,
    seating: &Seating,
    player: &mut impl Player,
) -> Result<Summary, SettingsError> {
    assert_eq!(connection.seat, Seat::Host, "only the host sets the terms");
    settings.validate()?;
    Ok(play(connection, Some(settings), seating, player).await)
}

/// Plays the guest's seat of a match, on the host's terms.
///
/// # Panics
///
/// If `connection` is a host's.
pub async fn join(connection: Connection, seating: &Seating, player: &mut impl Player) -> Summary {
    assert_eq!(connection.seat, Seat::Guest, "only the guest accepts the terms");
    play(connection, None, seating, player).await
}

async fn play(
    connection: Connection,
    offer: Option<Settings>,
    seating: &Seating,
    player: &mut impl Player,
) -> Summary {
    let Connection { id, seat, deal, play: mut lane, line, .. } = connection;
    let unplayed = Score::new(offer.as_ref().map_or(0, |settings| settings.stack));
    let agreed = match offer {
        Some(settings) => agreement::offer(&mut lane, &seating.name, settings).await,
        None => agreement::accept(&mut lane, &seating.name).await,
    };
    let (ending, score) = match agreed {
        Err(ending) => (overdue_or_silent(ending, &line, seating.timeout), unplayed),
        Ok((start, plan)) => {
            lane.set_patience(None);
            let mut table = Table {
                seat,
                game: Game::new(seat, start.settings.clone()),
                dealer: Dealer::start(deal, seat, id, plan),
                dealer_stalled: false,
                costs: VecDeque::new(),
                intermission: Intermission::new(seating),
                lane: &mut lane,
                line: &line,
                player,
                player_error: None,
                clock: start.settings.decision_time(),
                timeout: seating.timeout,
                wait: Wait { after_moves: 0, deadline: None },
                turn_id: 0,
                our_chat: ChatGate::for_us(),
                peer_chat: ChatGate::for_peer(),
            };
            table.tell(&Event::Start(start));
            table.game.hold(seating.start_on_break).expect("no hand starts without a deal");
            let ending = table.run().await;
            table.finish(ending).await
        }
    };
    let Score { hands, stacks, net } = score;
    Summary { ending, hands, stacks, net, traffic: line.close().await }
}

/// A peer that is late because its line went dead has not left: keepalives tell the two apart.
fn overdue_or_silent(ending: Ending, line: &Line, timeout: Duration) -> Ending {
    match ending {
        Ending::Overdue if line.quiet_for() > timeout * 2 / 3 => {
            Ending::Disconnected(LinkError::Silent)
        }
        _ => ending,
    }
}

/// The wait that began with the latest move. Chat and keepalives are no moves, and never extend it.
struct Wait {
    after_moves: u64,
    deadline: Option<Instant>,
}

struct Table<'a, P> {
    seat: Seat,
    game: Game,
    dealer: Dealer,
    dealer_stalled: bool,
    /// What each deal in stock cost.
    costs: VecDeque<Event>,
    intermission: Intermission,
    lane: &'a mut Lane,
    line: &'a Line,
    player: &'a mut P,
    player_error: Option<io::Error>,
    clock: Option<Duration>,
    timeout: Duration,
    wait: Wait,
    turn_id: u64,
    our_chat: ChatGate,
    peer_chat: ChatGate,
}

impl<P: Player> Table<'_, P> {
    async fn run(&mut self) -> Ending {
        let mut timer = pin!(sleep_until(Instant::now()));
        loop {
            self.flush().await;
            if let Some(ending) = self.game.ending() {
                return ending;
            }
            let awaiting = self.game.awaiting();
            if self.dealer_stalled && matches!(awaiting, Awaiting::Deal) {
                return Ending::Overdue;
            }
            if self.wait.after_moves != self.game.moves() {
                self.begin_wait(&awaiting).await;
                if let Some(deadline) = self.wait.deadline {
                    timer.as_mut().reset(deadline);
                }
                continue;
            }
            let step = tokio::select! {
                deals = self.dealer.next() => self.on_deals(deals),
                bytes = self.lane.receive(MAX_MESSAGE_BYTES) => self.on_message(bytes),
                command = self.player.command(), if !matches!(awaiting, Awaiting::Farewell) => self.on_command(command).await,
                () = &mut timer, if self.wait.deadline.is_some() => self.on_deadline(awaiting),
            };
            if let Err(ending) = step {
                return ending;
            }
        }
    }

    async fn finish(mut self, ending: Ending) -> (Ending, Score) {
        let ending = match (ending, self.game.leaver()) {
            (Ending::Overdue | Ending::Disconnected(_), Some(leaver)) => Ending::Left(leaver),
            (ending, _) => overdue_or_silent(ending, self.line, self.timeout),
        };
        match ending {
            Ending::Left(seat) => self.game.forfeit(seat),
            Ending::Overdue | Ending::Cheating(_) => self.game.forfeit(self.seat.peer()),
            _ => {}
        }
        self.flush().await;
        self.dealer.stop().await;
        let ending = match (ending, self.player_error) {
            (ending @ Ending::Cheating(_), _) | (ending, None) => ending,
            (_, Some(error)) => Ending::PlayerFailed(error),
        };
        (ending, self.game.score().clone())
    }

    async fn flush(&mut self) {
        while let Some(output) = self.game.next_output() {
            match output {
                Output::Send(ours) => self.send(&Message::Move(ours)).await,
                Output::Event(event) => self.report(event),
            }
        }
        self.dealer.note_hands_started(self.game.hands_started());
    }

    fn report(&mut self, event: poker::Event) {
        if let poker::Event::Hand { .. } = event {
            self.intermission.hand_started();
            self.game.hold(self.intermission.holds_next_hand()).expect("a hand is in play");
            if let Some(cost) = self.costs.pop_front() {
                self.tell(&cost);
            }
        }
        let settled = matches!(event, poker::Event::Result { .. });
        self.tell(&Event::Hand(event));
        if settled && self.game.may_reveal() && self.game.ending().is_none() {
            self.tell(&Event::MayReveal);
        }
    }

    /// A dead line is reported by `receive`, after the messages that arrived before it died.
    async fn send(&mut self, message: &Message) {
        self.lane.send(encode(message)).await.ok();
    }

    fn tell(&mut self, event: &Event) {
        if let Err(error) = self.player.observe(event) {
            self.player_error.get_or_insert(error);
            self.game.leave();
        }
    }

    async fn begin_wait(&mut self, awaiting: &Awaiting) {
        let allowed = match awaiting {
            // The deal lane times each of its own flights.
            Awaiting::Deal => None,
            Awaiting::Release => Some(self.rest().await - Instant::now()),
            Awaiting::PeerReady => Some(self.intermission.peer_allowance() + self.timeout),
            Awaiting::OurDecision(_) => self.clock,
            Awaiting::PeerDecision => self.clock.map(|clock| clock + self.timeout),
            Awaiting::PeerProgram => Some(self.timeout),
            Awaiting::Farewell => Some(self.timeout.min(FAREWELL)),
        };
        let deadline = allowed.map(|allowed| Instant::now() + allowed);
        self.wait = Wait { after_moves: self.game.moves(), deadline };
        match awaiting {
            Awaiting::OurDecision(_) => {
                self.turn_id += 1;
                self.prompt();
            }
            Awaiting::PeerDecision => self.tell(&Event::PeerTurn { time_left: self.clock }),
            _ => {}
        }
    }

    /// Begins our pause or break unless it has begun, and returns its end.
    async fn rest(&mut self) -> Instant {
        let (ends, news) = self.intermission.rest(self.seat);
        if let Some(news) = news {
            if self.intermission.on_break() {
                self.send(&Message::Break).await;
            }
            self.tell(&news);
        }
        ends
    }

    fn prompt(&mut self) {
        if let Awaiting::OurDecision(turn) = self.game.awaiting() {
            let time_left = self.wait.deadline.map(|deadline| deadline - Instant::now());
            self.tell(&Event::Turn { id: self.turn_id, time_left, turn });
        }
    }

    fn on_deals(&mut self, batch: Result<Batch, nodealer_mpc::Error>) -> Result<(), Ending> {
        match batch.map_err(Ending::from) {
            Ok(Batch { deals, cost }) => {
                self.costs.extend(std::iter::repeat_n(cost, deals.len()));
                self.game.supply(deals)?;
            }
            // The hands that are already dealt can still be played.
            Err(Ending::Overdue) => self.dealer_stalled = true,
            // The play lane reports this too, after any last moves.
            Err(Ending::Disconnected(_)) => {}
            Err(ending) => return Err(ending),
        }
        Ok(())
    }

    fn on_message(&mut self, bytes: Result<Vec<u8>, LinkError>) -> Result<(), Ending> {
        match decode(&bytes?)? {
            Message::Move(theirs) => self.game.receive(theirs)?,
            Message::Chat(text) => match self.peer_chat.admit(&text) {
                Ok(text) => self.tell(&Event::Chat { seat: self.seat.peer(), text }),
                Err(ChatError::TooLong) => return Err(Fault::Malformed.into()),
                Err(ChatError::Empty | ChatError::TooFast) => {}
            },
            Message::Break => {
                let news = self
                    .intermission
                    .peer_breaks(self.seat.peer())
                    .filter(|_| self.game.peer_may_break());
                self.tell(&news.ok_or(Fault::OutOfOrder)?);
                if let Awaiting::PeerReady = self.game.awaiting() {
                    self.wait.after_moves = u64::MAX;
                }
            }
            Message::Reveal { hand, opening } => {
                if let Some(cards) = self.game.read_revealed(hand, &opening)? {
                    self.tell(&Event::Revealed { number: hand, seat: self.seat.peer(), cards });
                }
            }
        }
        Ok(())
    }

    fn on_deadline(&mut self, awaiting: Awaiting) -> Result<(), Ending> {
        match awaiting {
            Awaiting::OurDecision(turn) => {
                self.game.act(turn.options.passive()).expect("the passive action is always legal");
                self.tell(&Event::OutOfTime);
            }
            // Playing on would only blind an absent player away.
            Awaiting::Release if self.intermission.on_break() => self.game.leave(),
            Awaiting::Release => self.game.hold(false)?,
            _ => return Err(Ending::Overdue),
        }
        Ok(())
    }

    async fn on_command(&mut self, command: Command) -> Result<(), Ending> {
        let done = match command {
            Command::Act { id, action } => self.act(id, action),
            Command::Chat(text) => self.say(&text).await.map_err(|error| error.to_string()),
            Command::Break | Command::Next => {
                let wanted = command == Command::Break;
                self.intermission.want_break(wanted);
                let resting = matches!(self.game.awaiting(), Awaiting::Release | Awaiting::Deal);
                self.game.hold(if resting {
                    wanted
                } else {
                    self.intermission.holds_next_hand()
                })?;
                Ok(())
            }
            Command::Reveal => self.reveal().await,
            Command::Unreadable(hint) => Err(hint),
            Command::Quit => {
                self.game.leave();
                Ok(())
            }
        };
        if let Err(reason) = done {
            self.tell(&Event::Rejected(reason));
            self.prompt();
        }
        Ok(())
    }

    async fn reveal(&mut self) -> Result<(), String> {
        let (cards, opening) = self
            .game
            .reveal()
            .ok_or("you can reveal only the last hand, if you won it by a fold")?;
        let hand = self.game.score().hands;
        self.send(&Message::Reveal { hand, opening }).await;
        self.tell(&Event::Revealed { number: hand, seat: self.seat, cards });
        Ok(())
    }

    fn act(&mut self, id: Option<u64>, action: Action) -> Result<(), String> {
        match (self.game.awaiting(), id) {
            (Awaiting::OurDecision(_), _) if id.is_none_or(|id| id == self.turn_id) => {
                self.game.act(action).map_err(|error| error.to_string())
            }
            (_, Some(id)) if (1..=self.turn_id).contains(&id) => Err(format!("turn {id} is over")),
            (_, Some(id)) => Err(format!("there has been no turn {id}")),
            (_, None) => Err("it is not your turn".to_owned()),
        }
    }

    async fn say(&mut self, text: &str) -> Result<(), ChatError> {
        let text = self.our_chat.admit(text)?;
        self.send(&Message::Chat(text.clone())).await;
        self.tell(&Event::Chat { seat: self.seat, text });
        Ok(())
    }
}
