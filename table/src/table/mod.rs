//! The match loop, which joins the ledger to the connection, the files, the clock and the player.

mod carrier;
mod commands;
mod messages;
mod reconnect;
mod waits;

use std::io;
use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use nodealer_link::{Connection, Line, Ticket, Traffic};
use nodealer_mpc::{Link, LinkError, Seat};
use nodealer_poker as poker;
use tokio::time::{Instant, sleep_until};

use crate::agreement::Plan;
use crate::chat::ChatGate;
use crate::game::Awaiting;
use crate::intermission::Intermission;
use crate::ledger::{Ledger, Output};
use crate::outcome::{Ending, Summary};
use crate::player::{Event, Player, Seating, Start};
use crate::receipts::Header;
use crate::score::Score;
use crate::store::Store;
use crate::wire::{Message, encode};
use carrier::Carrier;
use waits::Wait;

/// A match whose terms are agreed.
pub(crate) struct Match {
    pub(crate) header: Header,
    pub(crate) plan: Plan,
    pub(crate) ticket: Ticket,
    pub(crate) ledger: Ledger,
    pub(crate) store: Store,
}

pub(crate) struct Table<'a, P> {
    seat: Seat,
    seating: &'a Seating,
    player: &'a mut P,
    /// Held back until there is a connection: a saved match may turn out to be outdated.
    start: Option<Start>,
    clock: Option<Duration>,
    plan: Arc<Plan>,
    ticket: Ticket,
    ledger: Ledger,
    store: Store,
    carrier: Carrier,
    /// Of the connections that have ended.
    traffic: Traffic,
    /// How many connections were lost since the peer's last step, and how many steps that made.
    drops: (u32, u64),
    /// What the deal that we are ready for cost.
    cost: Option<Event>,
    intermission: Intermission,
    wait: Wait,
    turn_id: u64,
    our_chat: ChatGate,
    peer_chat: ChatGate,
    player_error: Option<io::Error>,
}

/// A peer that is late because its line went dead has not left: keepalives tell the two apart.
pub(crate) fn overdue_or_silent(ending: Ending, line: &Line, timeout: Duration) -> Ending {
    match ending {
        Ending::Overdue if line.quiet_for() > timeout * 2 / 3 => {
            Ending::Disconnected(LinkError::Silent)
        }
        _ => ending,
    }
}

impl<'a, P: Player> Table<'a, P> {
    pub(crate) fn new(opened: Match, seating: &'a Seating, player: &'a mut P) -> Self {
        let Match { header: Header { id, keys, names, settings }, plan, ticket, ledger, store } =
            opened;
        let (seat, clock) = (ticket.seat(), settings.decision_time());
        Self {
            seat,
            seating,
            player,
            start: Some(Start {
                you: seat,
                id,
                keys: Box::new(keys),
                names,
                settings,
                shuffle: plan.shuffle.kind(),
                resumed: false,
            }),
            clock,
            plan: Arc::new(plan),
            ticket,
            ledger,
            store,
            carrier: Carrier::Absent,
            traffic: Traffic::default(),
            drops: (0, 0),
            cost: None,
            intermission: Intermission::new(seating),
            wait: Wait::default(),
            turn_id: 0,
            our_chat: ChatGate::for_us(),
            peer_chat: ChatGate::for_peer(),
            player_error: None,
        }
    }

    pub(crate) async fn begin(mut self, connection: Connection) -> Summary {
        self.carrier = Carrier::up(connection, self.plan.clone(), 0);
        self.announce();
        self.run().await
    }

    pub(crate) async fn resume(mut self, patience: Duration) -> Summary {
        self.start.iter_mut().for_each(|start| start.resumed = true);
        match self.ledger.ending() {
            Some(_) => self.announce(),
            None => self.search(patience, LinkError::Silent),
        }
        self.run().await
    }

    fn announce(&mut self) {
        if let Some(start) = self.start.take() {
            self.tell(&Event::Start(start));
        }
    }

    async fn run(mut self) -> Summary {
        loop {
            let Err(ending) = self.play().await;
            if let Err(ending) = self.recover(ending).await {
                return self.finish(ending).await;
            }
        }
    }

    /// Plays until the match or the connection ends.
    async fn play(&mut self) -> Result<std::convert::Infallible, Ending> {
        let mut timer = pin!(sleep_until(self.wait.deadline.unwrap_or_else(Instant::now)));
        loop {
            if self.start.is_none() && self.catch_up().await? {
                if let Some(deadline) = self.wait.deadline {
                    timer.as_mut().reset(deadline);
                }
                continue;
            }
            let awaiting = self.awaiting();
            let timed = self.wait.deadline.is_some()
                && (self.carrier.wired().is_some() || awaiting.is_ours());
            let listening = self.start.is_some() || !matches!(awaiting, Awaiting::Farewell);
            tokio::select! {
                arrival = self.carrier.next() => self.on_arrival(arrival).await?,
                command = self.player.command(), if listening => self.on_command(command).await?,
                () = &mut timer, if timed => self.on_deadline(awaiting)?,
            }
        }
    }

    /// Does all that needs no waiting, and says whether there may be more.
    async fn catch_up(&mut self) -> Result<bool, Ending> {
        self.flush().await?;
        if let Some(ending) = self.ledger.ending() {
            return Err(ending);
        }
        let awaiting = self.awaiting();
        if let (Awaiting::Deal, Some(wired)) = (&awaiting, self.carrier.wired()) {
            if let Some((deal, cost)) = wired.stock.pop_front() {
                self.cost = Some(cost);
                self.ledger.supply(wired.id, deal)?;
                return Ok(true);
            } else if wired.dealer_stalled {
                return Err(Ending::Overdue);
            }
        }
        if self.intermission.adjourning
            && self.store.is_saved()
            && self.ledger.may_adjourn(self.seat)
            && matches!(awaiting, Awaiting::Release)
        {
            self.send(&Message::Adjourn).await;
            return Err(Ending::Adjourned(self.seat));
        }
        Ok(self.renew_wait(&awaiting).await)
    }

    fn awaiting(&self) -> Awaiting {
        match self.ledger.awaiting() {
            Awaiting::Deal if self.intermission.is_holding() => Awaiting::Release,
            awaiting => awaiting,
        }
    }

    /// Passes on the ledger's outputs. Each input reaches the disk before anything that it caused.
    async fn flush(&mut self) -> Result<(), Ending> {
        while let Some(output) = self.ledger.next_output() {
            if !matches!(output, Output::Log(_)) {
                self.store.commit()?;
            }
            match output {
                Output::Log(entry) => self.store.log(&entry),
                Output::Checkpoint(checkpoint, entries) => {
                    self.store.checkpoint(checkpoint, &entries)?
                }
                Output::Send(message) => self.send(&message).await,
                Output::Text(text) => self.store.write_receipts(&text)?,
                Output::Event(event) => self.report(event),
            }
            // The player has missed something, such as a hand for its history. A resumed match
            // tells it again, but only if we stop before the next checkpoint.
            if self.store.is_saved()
                && let Some(error) =
                    self.player_error.take_if(|error| error.kind() != io::ErrorKind::BrokenPipe)
            {
                return Err(Ending::PlayerFailed(error));
            }
        }
        if let Some(wired) = self.carrier.wired() {
            wired.dealer.note_hands_started(self.ledger.game.hands_started());
        }
        Ok(self.store.commit()?)
    }

    fn report(&mut self, event: poker::Event) {
        if let poker::Event::Hand { .. } = event {
            self.intermission.hand_started();
            if let Some(cost) = self.cost.take() {
                self.tell(&cost);
            }
        }
        let settled = matches!(event, poker::Event::Result { .. });
        self.tell(&Event::Hand(event));
        if settled && self.ledger.game.may_reveal() && self.ledger.game.ending().is_none() {
            self.tell(&Event::MayReveal);
        }
    }

    /// A dead line is reported by `receive`, after the messages that arrived before it died.
    async fn send(&mut self, message: &Message) {
        if let Some(wired) = self.carrier.wired() {
            wired.lane.send(encode(message)).await.ok();
        }
    }

    fn tell(&mut self, event: &Event) {
        if let Err(error) = self.player.observe(event)
            && self.player_error.is_none()
        {
            if error.kind() == io::ErrorKind::BrokenPipe || !self.store.is_saved() {
                self.ledger.leave();
            }
            self.player_error = Some(error);
        }
    }

    async fn finish(mut self, ending: Ending) -> Summary {
        // Our `Leave` may be lost, and the peer would then hold a match that we had thrown away.
        let must_keep = self.store.is_saved()
            && self.ledger.game.is_leaving_unheard()
            && !self.ledger.is_final();
        // A failed check outranks any other ending: a cheater could otherwise follow one with
        // `Adjourn`, and guess again later.
        let (line, cheating) = self.hang_up().await;
        let mut ending = match (cheating.map_or(ending, Ending::from), self.ledger.leaver()) {
            (Ending::Overdue, _) if must_keep => Ending::Disconnected(LinkError::Silent),
            (ending @ Ending::Disconnected(_), _) if must_keep => ending,
            // Only the last signature, or the word that it arrived, is missing.
            (Ending::Overdue, None) if self.ledger.is_final() => Ending::Finished,
            (Ending::Disconnected(_), None)
                if self.ledger.is_final()
                    && (self.ledger.is_signed() || !self.store.is_saved()) =>
            {
                Ending::Finished
            }
            (Ending::Overdue | Ending::Disconnected(_), Some(leaver)) => Ending::Left(leaver),
            (ending, _) => ending,
        };
        let loser = match &ending {
            Ending::Cheating(fault) => {
                self.store.bar(&fault.to_string());
                Some(self.seat.peer())
            }
            Ending::Finished | Ending::Overdue => Some(self.seat.peer()),
            Ending::Outdated(seat) if *seat != self.seat => Some(*seat),
            Ending::Left(seat) => Some(*seat),
            _ => None,
        };
        if let Some(loser) = loser {
            self.announce();
            self.ledger.abandon(loser);
            match self.flush().await {
                Err(failure) if !matches!(ending, Ending::Cheating(_)) => ending = failure,
                _ => self.store.delete(),
            }
        }
        if let Some(line) = line {
            self.count(line.close().await);
        }
        let ending = match (ending, self.player_error) {
            (ending @ Ending::Cheating(_), _) | (ending, None) => ending,
            (_, Some(error)) => Ending::PlayerFailed(error),
        };
        let Score { hands, stacks, net } = *self.ledger.game.score();
        Summary { ending, hands, stacks, net, traffic: self.traffic, saved_as: self.store.name() }
    }
}
