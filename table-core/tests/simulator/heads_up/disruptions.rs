//! What goes wrong, and when.

use std::time::Duration;

use nodealer_mpc::Seat;

use super::Simulation;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Disruption {
    OneWayStall,
    TwoWayStall,
    Cut,
    HoldPlay,
    HoldDeal,
    Freeze,
    Crash,
    PowerCut,
    /// A write, or an event for the player, fails.
    Failure,
}

impl Disruption {
    pub(super) const ALL: [Self; 9] = [
        Self::OneWayStall,
        Self::TwoWayStall,
        Self::Cut,
        Self::HoldPlay,
        Self::HoldDeal,
        Self::Freeze,
        Self::Crash,
        Self::PowerCut,
        Self::Failure,
    ];
}

impl Simulation<'_> {
    /// Rolls for a disruption before an output. Gives one that must stop the output itself.
    pub(super) fn roll(&mut self, seat: Seat, odds: u64) -> Option<Disruption> {
        self.quiet_outputs = self.quiet_outputs.saturating_sub(1);
        if self.quiet_outputs > 0
            || self.disruptions_left == 0
            || !self.network.is_faulty()
            || !self.world.one_in(odds)
        {
            return None;
        }
        self.disruptions_left -= 1;
        let disruption = self.world.pick(&self.scenario.disruptions);
        if disruption != Disruption::Failure && self.world.one_in(3) {
            self.coming.push((self.world.now + self.world.span(10), seat, disruption));
        } else if matches!(
            disruption,
            Disruption::Crash | Disruption::PowerCut | Disruption::Failure
        ) {
            return Some(disruption);
        } else {
            self.strike(seat, disruption);
        }
        None
    }

    pub(super) fn strike(&mut self, seat: Seat, disruption: Disruption) {
        let Some(process) = &mut self.processes[seat] else { return };
        let (world, side) = (&mut *self.world, seat.index());
        let longest = world.pick(&[40, 40, 40, 300, 300, 4000]);
        let (now, time) = (world.now, world.span(longest));
        world.trace(format_args!("{seat:<5} !! {disruption:?} ({time:?})"));
        match (disruption, self.network.connection(side)) {
            (Disruption::Crash | Disruption::PowerCut, _) => self.crash(seat, disruption),
            // No machine can read an answer if it is frozen again each time that it wakes.
            (Disruption::Freeze, _) if process.player.due().is_some_and(|due| due <= now) => {}
            (Disruption::Freeze, _) => {
                process.frozen_until = now + time;
                world.count("a process froze");
            }
            (Disruption::OneWayStall, Some(connection)) => {
                connection.stall(side, now + time);
                world.count("a connection stalled one way");
            }
            (Disruption::TwoWayStall, Some(connection)) => {
                (0..2).for_each(|side| connection.stall(side, now + time));
                world.count("a connection stalled both ways");
            }
            (Disruption::Cut, Some(connection)) => {
                for side in 0..2 {
                    let noticed = (!world.one_in(4)).then(|| now + world.span(5));
                    connection.cut(side, noticed, world);
                }
                world.count("a connection was cut");
            }
            (Disruption::HoldPlay, Some(connection)) => {
                let longer =
                    Duration::from_secs(if self.scenario.staller == Some(seat) { 60 } else { 0 });
                connection.hold_play(side, now + time + longer);
                world.count("a message was held back");
            }
            (Disruption::HoldDeal, Some(connection)) => {
                connection.hold_deal(side, now + time);
                world.count("a deal was held back");
            }
            (Disruption::Failure, _) | (_, None) => {}
        }
    }

    /// Sometimes cuts the connection just as a player's clock starts.
    pub(super) fn roll_for_turn(&mut self, seat: Seat) {
        if self.scenario.cuts_on_turns
            && self.network.is_faulty()
            && self.world.one_in(2)
            && let Some(connection) = self.network.connection(seat.index())
        {
            self.world.trace(format_args!("{seat:<5} !! its connection is cut on its turn"));
            (0..2).for_each(|side| connection.cut(side, Some(self.world.now), self.world));
        }
    }

    /// Sometimes holds back the first message on a new connection, which says how far its sender has got.
    pub(super) fn roll_for_progress(&mut self, seat: Seat) {
        if self.network.is_faulty() && self.world.one_in(3) {
            let patience = self.scenario.configs[seat.peer()].timeout;
            let time = patience * self.world.within(1..=120) as u32 / 100;
            self.world.trace(format_args!("{seat:<5} !! holds back its progress ({time:?})"));
            self.world.count("progress was held back");
            let connection = self.network.connection(seat.index()).expect("the connection is new");
            connection.hold_play(seat.index(), self.world.now + time);
        }
    }

    fn crash(&mut self, seat: Seat, disruption: Disruption) {
        self.world.count("a process crashed");
        if disruption == Disruption::PowerCut {
            self.disks[seat].lose_power(self.world);
        }
        self.stop(seat);
    }
}
