//! A heads-up match between two processes.
//!
//! A schedule has a faulty part, in which things go wrong and the players come and go. Whoever then
//! has a save resumes it on a good network, and the two must end with one score.

mod checks;
mod dealer;
mod disruptions;
mod driver;
mod message_kind;
mod player;
mod record;
mod scenario;

use std::collections::BTreeMap;
use std::time::Duration;

use nodealer_mpc::Seat;
use nodealer_poker::PerSeat;
use nodealer_table_core::{DriverData, FirstConnection, HeadsUp, ReceiptsFile, Save, Verified};

use crate::deals::{Batch, Deals};
use crate::disk::Disk;
use crate::network::Network;
use crate::world::World;
use disruptions::Disruption;
use driver::Process;
use player::Player;
use record::SeatRecord;
use scenario::Scenario;

/// What a few hundred schedules must reach, or they prove little.
pub(crate) const CASES: &[&str] = &[
    "a break was taken",
    "a clock started again",
    "a connection was half made",
    "a deal was held back",
    "a hand was forfeited",
    "a connection fell silent",
    "a connection stalled both ways",
    "a connection stalled one way",
    "a connection was cut",
    "a match never began",
    "a message queued behind a deal",
    "a message was held back",
    "a player ran out of time",
    "a player went all in",
    "a power cut found unsynced bytes",
    "a process crashed",
    "a process froze",
    "a ready came before its deal",
    "a save was torn",
    "a seat was willing",
    "a settled hand was not signed",
    "a timeout was taken before an answer in time",
    "a turn was answered with no connection",
    "both resumed, and agreed",
    "cards were revealed",
    "cards were told again",
    "chat arrived",
    "chips were bought",
    "the blinds rose by time",
    "the stakes changed",
    "ended: a staller was late",
    "ended: a write failed",
    "ended: adjourned",
    "ended: disconnected",
    "ended: finished",
    "ended: left",
    "ended: the player failed",
    "progress was held back",
    "receipts were torn",
];

/// Far more than any schedule takes. Most of its steps are keepalives.
const MAX_STEPS: u32 = 2_000_000;

struct Simulation<'a> {
    world: &'a mut World,
    scenario: Scenario,
    network: Network,
    deals: Deals,
    /// By connection, and by how many batches came before on it.
    batches: BTreeMap<(usize, usize), Batch>,
    disks: PerSeat<Disk>,
    processes: PerSeat<Option<Process>>,
    records: PerSeat<SeatRecord>,
    restarts: PerSeat<Option<Duration>>,
    restarts_left: usize,
    coming: Vec<(Duration, Seat, Disruption)>,
    disruptions_left: usize,
    /// How many outputs pass before the first disruption, so that late hands get their share.
    quiet_outputs: usize,
    /// Spares checking the same signatures again.
    last_verified: Option<(Vec<u8>, Verified)>,
}

enum Due {
    Step(Seat),
    Restart(Seat),
    Meeting,
    Disruption(usize),
}

/// Runs one schedule, and panics if anything is amiss.
pub(crate) fn simulate(world: &mut World) {
    let mut simulation = Simulation::new(world);
    Seat::BOTH.into_iter().for_each(|seat| simulation.begin(seat));
    simulation.run();
    if simulation.scenario.is_saved {
        simulation.world.trace(format_args!("from here on, all is well"));
        simulation.network.end_faults();
        simulation.restarts_left = 0;
        let resumed = Seat::BOTH.map(|seat| simulation.resume(seat, Duration::from_mins(1), false));
        simulation.run();
        simulation.check_agreement(resumed == [true; 2]);
    }
}

impl<'a> Simulation<'a> {
    fn new(world: &'a mut World) -> Self {
        let scenario = Scenario::new(world);
        world.trace(format_args!("{scenario:?}"));
        let timeouts = Seat::BOTH.map(|seat| scenario.configs[seat].timeout);
        Self {
            network: Network::new(scenario.quality, timeouts, world.now),
            deals: Deals::new(world),
            batches: BTreeMap::new(),
            disks: PerSeat::default(),
            processes: PerSeat::default(),
            records: PerSeat::default(),
            restarts: PerSeat::default(),
            restarts_left: world.up_to(6),
            coming: Vec::new(),
            disruptions_left: 1 + world.up_to(9),
            quiet_outputs: if world.one_in(3) { 0 } else { world.up_to(200) },
            last_verified: None,
            scenario,
            world,
        }
    }

    /// Runs until both processes have stopped for good.
    fn run(&mut self) {
        for _ in 0..MAX_STEPS {
            let seats = Seat::BOTH.map(|seat| match self.processes[seat] {
                Some(_) => (self.due(seat), Due::Step(seat)),
                None => (self.restarts[seat], Due::Restart(seat)),
            });
            let coming = self.coming.iter().enumerate();
            let disruptions = coming.map(|(index, (at, ..))| (Some(*at), Due::Disruption(index)));
            let meeting = [(self.network.meeting(), Due::Meeting)];
            match self.world.advance(seats.into_iter().chain(meeting).chain(disruptions)) {
                Some(Due::Step(seat)) => self.step(seat),
                Some(Due::Restart(seat)) => {
                    let patience = Duration::from_secs(self.world.pick(&[5, 60, 600]));
                    self.restarts[seat] = None;
                    self.resume(seat, patience, true);
                }
                Some(Due::Meeting) => self.network.meet(self.world),
                Some(Due::Disruption(index)) => {
                    let (_, seat, disruption) = self.coming.swap_remove(index);
                    self.strike(seat, disruption);
                }
                None if Seat::BOTH.iter().all(|&seat| self.processes[seat].is_none()) => return,
                None => panic!("a process waits for ever"),
            }
        }
        panic!("the match does not end");
    }

    fn begin(&mut self, seat: Seat) {
        let Scenario { configs, settings, is_saved, .. } = &self.scenario;
        let mut first = FirstConnection::new([0; 32], configs[seat.peer()].key.public_key());
        first.can_reconnect = *is_saved || self.world.one_in(2);
        first.save = is_saved.then(DriverData::default);
        let (config, now) = (configs[seat].clone(), Duration::ZERO);
        let machine = match seat {
            Seat::Host => HeadsUp::host(config, settings.clone(), first, now).unwrap(),
            Seat::Guest => HeadsUp::join(config, first, now),
        };
        self.start(seat, machine, true);
    }

    /// Says whether there was a save to resume.
    fn resume(&mut self, seat: Seat, patience: Duration, has_extra_commands: bool) -> bool {
        let disk = &self.disks[seat];
        let save = match Save::read(disk.save()) {
            Ok(save) => save,
            Err(_) if disk.is_deleted() || !disk.has_held_a_save() => return false,
            Err(error) => panic!("the {seat}'s save cannot be read: {error}"),
        };
        self.world.trace(format_args!("{seat:<5} resumes"));
        let receipts = Some(ReceiptsFile::new("receipts".into(), disk.receipts().to_vec()));
        let config = self.scenario.configs[seat].clone();
        let machine = HeadsUp::resume(config, save, receipts, patience, Duration::ZERO)
            .unwrap_or_else(|error| panic!("the {seat} cannot resume: {error}"));
        self.start(seat, machine, has_extra_commands);
        true
    }

    fn start(&mut self, seat: Seat, machine: HeadsUp, has_extra_commands: bool) {
        let player =
            Player::new(seat, has_extra_commands.then(|| self.scenario.extra_commands.clone()));
        self.processes[seat] = Some(Process::new(machine, player, self.world.now));
        self.records[seat].has_ended = false;
    }

    /// Ends a process. Its player may come back.
    fn stop(&mut self, seat: Seat) {
        self.processes[seat] = None;
        self.network.hang_up(seat.index(), false, self.world);
        if self.restarts_left > 0 && !self.disks[seat].is_deleted() {
            self.restarts_left -= 1;
            self.restarts[seat] = Some(self.world.now + self.world.span(30));
        }
    }
}
