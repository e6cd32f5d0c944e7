//! The time between two hands: a pause to read the result, and breaks.

use std::time::Duration;

use nodealer_mpc::Seat;
use tokio::time::Instant;

use crate::player::{Event, Seating};

/// The longest that a seat may hold up the next hand without calling a break.
pub(crate) const MAX_PAUSE: Duration = Duration::from_secs(8);
/// The longest break. Without a limit, a peer could keep an unattended bot waiting for ever.
const MAX_BREAK: Duration = Duration::from_mins(30);

pub(crate) struct Intermission {
    pause: Duration,
    /// Whether our pause is over. There is none before the first hand.
    released: bool,
    break_wanted: bool,
    /// Whether to adjourn as soon as both have signed for the last hand.
    pub(crate) adjourning: bool,
    /// When our pause or break ends, once it has begun.
    ours: Option<Rest>,
    /// Whether this connection has carried the news of our break.
    peer_knows: bool,
    peer_break_ends: Option<Instant>,
}

#[derive(Clone, Copy)]
enum Rest {
    Pause(Instant),
    Break(Instant),
}

impl Intermission {
    pub(crate) fn new(seating: &Seating) -> Self {
        Self {
            pause: seating.pause.min(MAX_PAUSE),
            released: true,
            break_wanted: seating.start_on_break,
            adjourning: false,
            ours: None,
            peer_knows: false,
            peer_break_ends: None,
        }
    }

    pub(crate) fn hand_started(&mut self) {
        (self.ours, self.released) = (None, self.pause.is_zero());
        self.reconnected();
    }

    /// Each seat tells the other of its break again.
    pub(crate) fn reconnected(&mut self) {
        (self.peer_knows, self.peer_break_ends) = (false, None);
    }

    /// Whether the next hand waits for us.
    pub(crate) fn is_holding(&self) -> bool {
        self.break_wanted || !self.released
    }

    pub(crate) fn release(&mut self) {
        self.released = true;
    }

    pub(crate) fn want_break(&mut self, wanted: bool) {
        self.break_wanted = wanted;
    }

    pub(crate) fn on_break(&self) -> bool {
        matches!(self.ours, Some(Rest::Break(_)))
    }

    /// Whether the peer has yet to be told of our break. The caller then tells it.
    pub(crate) fn take_break_notice(&mut self) -> bool {
        self.on_break() && !std::mem::replace(&mut self.peer_knows, true)
    }

    /// When our rest ends, and the event that announces it if it begins now.
    pub(crate) fn rest(&mut self, seat: Seat) -> (Instant, Option<Event>) {
        let now = Instant::now();
        match self.ours {
            Some(Rest::Break(ends)) => (ends, None),
            _ if self.break_wanted => {
                self.ours = Some(Rest::Break(now + MAX_BREAK));
                (now + MAX_BREAK, Some(Event::Break { seat, time_left: MAX_BREAK }))
            }
            Some(Rest::Pause(ends)) => (ends, None),
            None => {
                self.ours = Some(Rest::Pause(now + self.pause));
                (now + self.pause, Some(Event::Pause { time_left: self.pause }))
            }
        }
    }

    /// Starts the peer's break. It gets one between any two hands, so `None` if it has had it.
    pub(crate) fn peer_breaks(&mut self, seat: Seat) -> Option<Event> {
        let earlier = self.peer_break_ends.replace(Instant::now() + MAX_BREAK);
        earlier.is_none().then_some(Event::Break { seat, time_left: MAX_BREAK })
    }

    /// How long an honest peer may yet take to be ready.
    pub(crate) fn peer_allowance(&self) -> Duration {
        self.peer_break_ends.map_or(MAX_PAUSE, |ends| ends - Instant::now())
    }
}
