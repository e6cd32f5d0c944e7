//! The time after a finished match, in which its players chat and may agree on a rematch.
//!
//! Each guest connects to the host again and names its seat. The host tells all who is there and
//! who has asked, so a rematch is on offer to a player exactly while another can accept it. Chat is
//! signed, since a ring table's host passes it on.

mod interface;
#[cfg(test)]
mod tests;
mod wire;

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;
use std::time::Duration;

use nodealer_poker::{SeatId, SeatSet, Seats};

use crate::chat::ChatLimit;
use crate::{Config, Guest, MatchView, PublicKey, SigningKey, codec};
use wire::{ChatLine, Message};

pub use interface::{Company, PostMatchCommand, PostMatchEvent, PostMatchOutput};

/// The longest wait for a player to come. One who has gone, or is a program, never does.
const TIME_TO_COME: Duration = Duration::from_secs(15);
/// Room for every player, and for a few connections that have yet to name a seat.
const MAX_CONNECTIONS: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Talking,
    /// The host of two waits for the guest's `Ready`, so that no chat strays into the next match.
    Starting,
    Over,
}

struct Connection {
    key: PublicKey,
    seat: Option<SeatId>,
}

/// One player's side of the time after a match. A guest's only connection is to the host.
pub struct PostMatch {
    you: SeatId,
    host: SeatId,
    is_ring: bool,
    match_id: String,
    keys: Box<Seats<PublicKey>>,
    signing_key: Arc<SigningKey>,
    phase: Phase,
    company: Company,
    deadline: Duration,
    connections: BTreeMap<Guest, Connection>,
    /// How many lines each seat has said, which stops the host from repeating one.
    lines: Seats<u64>,
    chat_limits: Seats<ChatLimit>,
    company_limit: ChatLimit,
    outputs: VecDeque<PostMatchOutput>,
}

impl PostMatch {
    /// The longest message.
    pub const MAX_MESSAGE_BYTES: usize = 2048;

    /// For the players of `view`, whose match has just finished. Its time is zero now. A watcher
    /// gets `None`.
    pub fn new(config: Config, view: &MatchView) -> Option<Self> {
        let (start, you) = (view.start(), view.you()?);
        let host = view.lineup().map_or(Some(SeatId::FIRST), |lineup| lineup.host)?;
        let awaited = start.keys.seats() - you;
        let company = Company { present: you.into(), awaited, asked: SeatSet::EMPTY };
        let limit = |seat| if seat == you { ChatLimit::for_us() } else { ChatLimit::for_peer() };
        Some(Self {
            you,
            host,
            is_ring: view.is_ring(),
            match_id: start.id.clone(),
            keys: start.keys.clone(),
            signing_key: config.key,
            phase: Phase::Talking,
            company,
            deadline: TIME_TO_COME.min(config.timeout),
            connections: BTreeMap::new(),
            lines: Seats::default(),
            chat_limits: (start.keys.seats() | you).map(limit),
            company_limit: ChatLimit::for_peer(),
            outputs: [PostMatchOutput::Event(PostMatchEvent::Company(company))].into(),
        })
    }

    /// The next thing to do.
    pub fn poll_output(&mut self) -> Option<PostMatchOutput> {
        self.outputs.pop_front()
    }

    /// While connections are wanted, when [`PostMatch::on_timeout`] is due.
    pub fn poll_timeout(&self) -> Option<Duration> {
        let is_waiting = match self.is_host() {
            true => !self.company.awaited.is_empty(),
            false => self.company.awaited.contains(self.host),
        };
        (is_waiting && self.phase == Phase::Talking).then_some(self.deadline)
    }

    /// Gives up on those who have not come in time.
    pub fn on_timeout(&mut self, now: Duration) {
        if self.poll_timeout().is_some_and(|deadline| deadline <= now) {
            let nameless = self.connections.iter().filter(|(_, it)| it.seat.is_none());
            let nameless: Vec<_> = nameless.map(|(&id, _)| id).collect();
            nameless.into_iter().for_each(|id| self.dismiss(id));
            self.change(Company { awaited: SeatSet::EMPTY, ..self.company });
        }
    }

    /// Takes a new connection with the holder of `key`.
    pub fn on_connected(&mut self, id: Guest, key: PublicKey) {
        if self.poll_timeout().is_none() || self.connections.len() >= MAX_CONNECTIONS {
            return self.outputs.push_back(PostMatchOutput::Dismiss(id));
        }
        self.connections.insert(id, Connection { key, seat: None });
        if !self.is_host() {
            self.send(id, &Message::Here { match_id: self.match_id.clone(), seat: self.you });
        }
    }

    /// Takes the end of a connection.
    pub fn on_closed(&mut self, id: Guest) {
        let Some(seat) = self.connections.remove(&id).and_then(|it| it.seat) else { return };
        let mut company = Company { present: self.you.into(), ..Company::default() };
        if self.is_host() {
            let Company { present, awaited, asked } = self.company;
            company = Company { present: present - seat, awaited, asked: asked - seat };
        }
        if self.phase == Phase::Starting {
            self.phase = Phase::Talking;
        }
        self.change(company);
    }

    /// Takes a message. One that breaks the order costs its sender the connection.
    pub fn on_message(&mut self, id: Guest, bytes: &[u8], now: Duration) {
        let Some(&Connection { key, seat }) = self.connections.get(&id) else { return };
        match (codec::decode(bytes), seat, self.is_host()) {
            _ if self.phase == Phase::Over => {}
            (Some(Message::Here { match_id, seat }), None, true)
                if match_id == self.match_id
                    && self.company.awaited.contains(seat)
                    && self.keys.get(seat) == Some(&key) =>
            {
                self.connections.insert(id, Connection { key, seat: Some(seat) });
                let Company { present, awaited, asked } = self.company;
                self.change(Company { present: present | seat, awaited: awaited - seat, asked });
            }
            (Some(Message::Ask), Some(seat), true) => self.note_request(seat),
            (Some(Message::Ready), Some(_), true) if self.phase == Phase::Starting => {
                self.finish(self.company.asked);
            }
            (Some(Message::Chat(line)), Some(seat), is_host) if !is_host || line.seat == seat => {
                self.hear(line, now);
            }
            (Some(Message::Company(company)), _, false)
                if self.is_possible(company) && self.company_limit.allows(now) =>
            {
                self.connections.insert(id, Connection { key, seat: Some(self.host) });
                // The host cannot ask in our name.
                let ours = self.company.asked & self.you;
                self.change(Company { asked: (company.asked - self.you) | ours, ..company });
            }
            (Some(Message::Start(seats)), Some(_), false)
                if self.company.asked.includes(seats)
                    && seats.contains(self.host)
                    && seats.len() > 1 =>
            {
                if !self.is_ring {
                    self.send(id, &Message::Ready);
                }
                self.finish(seats);
            }
            _ => self.dismiss(id),
        }
    }

    /// Takes a command of our player's.
    pub fn on_command(&mut self, command: PostMatchCommand, now: Duration) {
        let asked = self.company.asked;
        let done = match command {
            _ if self.phase != Phase::Talking => Ok(()),
            _ if self.company.present.len() < 2 => Err("nobody else is here".to_owned()),
            PostMatchCommand::Chat(text) => self.say(&text, now),
            PostMatchCommand::Rematch => {
                if !self.is_host() && !asked.contains(self.you) {
                    self.broadcast(&Message::Ask, self.you);
                }
                self.note_request(self.you);
                Ok(())
            }
            PostMatchCommand::Start if !self.is_host() => Err("only the host can start".to_owned()),
            PostMatchCommand::Start if !asked.contains(self.you) || asked.len() < 2 => {
                Err("you and another player must ask for a rematch first".to_owned())
            }
            PostMatchCommand::Start => {
                self.start();
                Ok(())
            }
        };
        if let Err(reason) = done {
            self.tell(PostMatchEvent::Rejected(reason));
        }
    }

    fn is_host(&self) -> bool {
        self.you == self.host
    }

    fn is_possible(&self, Company { present, awaited, asked }: Company) -> bool {
        self.keys.seats().includes(present | awaited)
            && present.includes(asked | self.you | self.host)
            && (present & awaited).is_empty()
    }

    fn note_request(&mut self, seat: SeatId) {
        self.change(Company { asked: self.company.asked | seat, ..self.company });
    }

    fn change(&mut self, company: Company) {
        if self.phase != Phase::Talking || std::mem::replace(&mut self.company, company) == company
        {
            return;
        }
        self.tell(PostMatchEvent::Company(company));
        if self.is_host() {
            self.broadcast(&Message::Company(company), self.you);
            if company.asked.len() > 1 && company.asked == company.present | company.awaited {
                self.start();
            }
        }
    }

    fn start(&mut self) {
        self.broadcast(&Message::Start(self.company.asked), self.you);
        match self.is_ring {
            true => self.finish(self.company.asked),
            false => self.phase = Phase::Starting,
        }
    }

    fn finish(&mut self, seats: SeatSet) {
        self.phase = Phase::Over;
        self.tell(PostMatchEvent::Rematch(seats));
    }

    fn say(&mut self, text: &str, now: Duration) -> Result<(), String> {
        let text =
            self.chat_limits[self.you].admit(text, now).map_err(|error| error.to_string())?;
        let number = self.lines.of(self.you) + 1;
        self.lines.insert(self.you, number);
        let line = ChatLine::sign(&self.signing_key, &self.match_id, self.you, number, &text);
        self.broadcast(&Message::Chat(line), self.you);
        self.tell(PostMatchEvent::Chat(self.you, text));
        Ok(())
    }

    fn hear(&mut self, line: ChatLine, now: Duration) {
        let seat = line.seat;
        if seat != self.you
            && line.number > self.lines.of(seat)
            && let Some(limit) = self.chat_limits.get_mut(seat)
            && let Ok(text) = limit.admit(&line.text, now)
            && line.is_signed_by(&self.keys[seat], &self.match_id)
        {
            self.lines.insert(seat, line.number);
            self.tell(PostMatchEvent::Chat(seat, text));
            if self.is_host() {
                self.broadcast(&Message::Chat(line), seat);
            }
        }
    }

    fn broadcast(&mut self, message: &Message, except: SeatId) {
        let seated = self.connections.iter().filter(|(_, it)| it.seat.is_some_and(|s| s != except));
        let bytes = codec::encode(message);
        self.outputs.extend(seated.map(|(&id, _)| PostMatchOutput::Send(id, bytes.clone())));
    }

    fn send(&mut self, id: Guest, message: &Message) {
        self.outputs.push_back(PostMatchOutput::Send(id, codec::encode(message)));
    }

    fn dismiss(&mut self, id: Guest) {
        self.outputs.push_back(PostMatchOutput::Dismiss(id));
        self.on_closed(id);
    }

    fn tell(&mut self, event: PostMatchEvent) {
        self.outputs.push_back(PostMatchOutput::Event(event));
    }
}
