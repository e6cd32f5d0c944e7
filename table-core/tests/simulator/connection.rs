//! One connection between sides 0 and 1, with a play lane, a deal lane and keepalives.

use std::collections::VecDeque;
use std::time::Duration;

use nodealer_mpc::LinkError;

use crate::world::World;

/// The longest that one frame of a deal takes to send.
const FRAME_TIME: Duration = Duration::from_millis(500);

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Quality {
    /// How long a frame from each side is on its way.
    pub(crate) delays: [Duration; 2],
    /// How long each flight of a deal takes to send.
    pub(crate) flight_time: Duration,
    /// How much of a deal the socket takes in ahead. A play message cannot overtake that.
    pub(crate) buffer: Duration,
}

enum Frame {
    Play(Vec<u8>),
    Deal { ends_flight: bool },
    Keepalive,
    Close,
}

/// One side, and the frames on their way from it.
#[derive(Default)]
struct End {
    timeout: Duration,
    is_closed: bool,
    /// The play lane's messages that this side is holding back, and until when.
    held: VecDeque<Vec<u8>>,
    held_until: Duration,
    /// The frames of a deal that the socket has not taken, each with the time that it takes.
    unsent: VecDeque<(Duration, Frame)>,
    unsent_until: Duration,
    /// When all that the socket has taken will have left.
    free_at: Duration,
    in_flight: VecDeque<(Duration, Frame)>,
    stalled_until: Duration,
    is_cut: bool,
    heard_at: Duration,
    messages: VecDeque<Vec<u8>>,
    flights: usize,
    failure: Option<LinkError>,
}

pub(crate) struct Connection {
    ends: [End; 2],
    quality: Quality,
    keepalive: Duration,
}

impl Connection {
    pub(crate) fn new(quality: Quality, timeouts: [Duration; 2], now: Duration) -> Self {
        let end = |timeout| End { timeout, heard_at: now, free_at: now, ..End::default() };
        Self { ends: timeouts.map(end), quality, keepalive: timeouts[0].min(timeouts[1]) / 4 }
    }

    pub(crate) fn send(&mut self, side: usize, message: Vec<u8>, world: &mut World) {
        self.ends[side].held.push_back(message);
        self.write(side, world);
    }

    /// Sends a message ahead of any that are held back, and says whether there are any.
    pub(crate) fn send_out_of_order(
        &mut self,
        side: usize,
        message: Vec<u8>,
        world: &World,
    ) -> bool {
        self.put(side, Frame::Play(message), Duration::ZERO, world.now);
        !self.ends[side].held.is_empty()
    }

    pub(crate) fn send_flight(&mut self, side: usize, world: &mut World) {
        let frames = self.quality.flight_time.div_duration_f64(FRAME_TIME) as u32 + 1;
        let time = self.quality.flight_time / frames;
        let frame = |number| (time, Frame::Deal { ends_flight: number == frames });
        self.ends[side].unsent.extend((1..=frames).map(frame));
        self.write(side, world);
    }

    pub(crate) fn has_input(&self, side: usize) -> bool {
        !self.ends[side].messages.is_empty() || self.ends[side].failure.is_some()
    }

    pub(crate) fn receive(&mut self, side: usize) -> Option<Result<Vec<u8>, LinkError>> {
        let end = &mut self.ends[side];
        end.messages.pop_front().map(Ok).or(end.failure.map(Err))
    }

    pub(crate) fn receive_flight(&mut self, side: usize) -> bool {
        let flights = &mut self.ends[side].flights;
        flights.checked_sub(1).map(|left| *flights = left).is_some()
    }

    /// When this side next has something to read or write.
    pub(crate) fn due(&self, side: usize) -> Duration {
        let end = &self.ends[side];
        let times = [
            self.has_input(side).then_some(Duration::ZERO),
            self.next_arrival(side),
            end.held.front().map(|_| end.held_until),
            self.next_deal_frame(side),
            Some(end.free_at + self.keepalive),
        ];
        times.into_iter().flatten().fold(end.heard_at + end.timeout, Duration::min)
    }

    /// Does the work of the link's two tasks. A frozen process does not get here.
    pub(crate) fn run(&mut self, side: usize, world: &mut World) {
        self.write(side, world);
        let now = world.now;
        while self.ends[side].failure.is_none()
            && self.next_arrival(side).is_some_and(|at| at <= now)
        {
            let (_, frame) = self.ends[1 - side].in_flight.pop_front().unwrap();
            let end = &mut self.ends[side];
            end.heard_at = now;
            match frame {
                Frame::Play(message) => end.messages.push_back(message),
                Frame::Deal { ends_flight } => end.flights += usize::from(ends_flight),
                Frame::Keepalive => {}
                Frame::Close => end.failure = Some(LinkError::Closed),
            }
        }
        let end = &mut self.ends[side];
        if end.failure.is_none() && now >= end.heard_at + end.timeout {
            end.failure = Some(LinkError::Silent);
            world.count("a connection fell silent");
        }
    }

    /// Nothing from this side arrives until then.
    pub(crate) fn stall(&mut self, side: usize, until: Duration) {
        self.ends[side].stalled_until = until.max(self.ends[side].stalled_until);
    }

    /// This side sends keepalives and deals, but no play message until then.
    pub(crate) fn hold_play(&mut self, side: usize, until: Duration) {
        self.ends[side].held_until = until;
    }

    pub(crate) fn hold_deal(&mut self, side: usize, until: Duration) {
        self.ends[side].unsent_until = until;
    }

    /// Loses some of what is on its way from this side, and all that follows. The other side is
    /// told at `noticed`, or else left to find the silence.
    pub(crate) fn cut(&mut self, side: usize, noticed: Option<Duration>, world: &mut World) {
        let end = &mut self.ends[side];
        if !std::mem::replace(&mut end.is_cut, true) {
            end.in_flight.truncate(world.up_to(end.in_flight.len()));
            end.in_flight.extend(noticed.map(|at| (at, Frame::Close)));
        }
    }

    /// Closes this side, after all that the socket has taken.
    pub(crate) fn close(&mut self, side: usize, now: Duration) {
        if !std::mem::replace(&mut self.ends[side].is_closed, true) {
            self.put(side, Frame::Close, Duration::ZERO, now);
        }
    }

    fn write(&mut self, side: usize, world: &mut World) {
        let now = world.now;
        while self.ends[side].held_until <= now
            && let Some(message) = self.ends[side].held.pop_front()
        {
            let wait = self.ends[side].free_at.saturating_sub(now);
            world.count_if(wait > 4 * FRAME_TIME, "a message queued behind a deal");
            self.put(side, Frame::Play(message), Duration::ZERO, now);
        }
        while self.next_deal_frame(side).is_some_and(|at| at <= now) {
            let (time, frame) = self.ends[side].unsent.pop_front().unwrap();
            self.put(side, frame, time, now);
        }
        if now >= self.ends[side].free_at + self.keepalive {
            self.put(side, Frame::Keepalive, Duration::ZERO, now);
        }
    }

    fn put(&mut self, side: usize, frame: Frame, time: Duration, now: Duration) {
        let end = &mut self.ends[side];
        end.free_at = end.free_at.max(now) + time;
        if !end.is_cut {
            end.in_flight.push_back((end.free_at + self.quality.delays[side], frame));
        }
    }

    fn next_arrival(&self, side: usize) -> Option<Duration> {
        let other = &self.ends[1 - side];
        other.in_flight.front().map(|(at, _)| other.stalled_until.max(*at))
    }

    fn next_deal_frame(&self, side: usize) -> Option<Duration> {
        let end = &self.ends[side];
        let has_room = end.free_at.saturating_sub(self.quality.buffer);
        end.unsent.front().map(|_| has_room.max(end.unsent_until))
    }
}
