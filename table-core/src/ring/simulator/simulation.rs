//! One simulated table: who comes, who goes, and who hosts.
//!
//! At first there are disruptions. Then the *calm* begins: all who are not gone for good come back
//! under one host, and the table must play on to its end.

use std::time::Duration;

use rand_chacha::ChaCha20Rng;
use rand_chacha::rand_core::SeedableRng;

use super::cards::Cards;
use super::disk::Disk;
use super::driver::Process;
use super::ideal::Ideal;
use super::network::Network;
use super::results::Results;
use super::scenario::Scenario;
use super::world::World;
use crate::ring::participant::RingMachine;
use crate::ring::{ResumeAs, RingSave};
use crate::{DriverData, FirstConnection, ReceiptsFile};

/// Far more than any schedule takes.
const MAX_STEPS: u32 = 100_000;
const MAX_CALM: Duration = Duration::from_hours(1);

pub(super) struct Simulation<'a> {
    pub(super) world: &'a mut World,
    pub(super) scenario: Scenario,
    pub(super) network: Network,
    pub(super) people: Vec<Person>,
    pub(super) cards: Cards,
    pub(super) results: Results,
    /// Who gave out the latest invite.
    pub(super) inviter: usize,
    pub(super) has_changed_hosts: bool,
    /// Whether a host has ended the table, so that nobody comes back.
    pub(super) is_closed: bool,
    pub(super) is_calm: bool,
    pub(super) calm_at: Duration,
    /// When the last delay that a disruption has caused is over.
    pub(super) troubled_until: Duration,
    pub(super) disruptions_left: usize,
    /// How many outputs pass before the first disruption, so that late hands get their share.
    pub(super) quiet_outputs: usize,
}

#[derive(Default)]
pub(super) struct Person {
    pub(super) disk: Disk,
    pub(super) process: Option<Box<Process>>,
    pub(super) comes_at: Option<Duration>,
    /// The hands that they have seen to the end, since they last joined afresh.
    pub(super) ended_hands: Vec<u64>,
    pub(super) has_quit: bool,
    pub(super) is_gone: bool,
}

/// Runs one schedule, and panics if anything is amiss.
pub(super) fn simulate(world: &mut World) {
    let mut simulation = Simulation::new(world);
    simulation.open_table();
    for _ in 0..MAX_STEPS {
        let Simulation { world, people, network, is_calm, calm_at, .. } = &mut simulation;
        let due = |(index, person): (usize, &Person)| match &person.process {
            Some(process) => (process.due(network.due(index)), Some(index)),
            None => (person.comes_at, Some(index)),
        };
        let calm = [((!*is_calm).then_some(*calm_at), None)];
        match world.advance(people.iter().enumerate().map(due).chain(calm)) {
            Some(Some(person)) if people[person].process.is_some() => simulation.step(person),
            Some(Some(person)) => simulation.start_program(person),
            Some(None) => simulation.begin_calm(),
            None => return simulation.check_nothing_is_left_to_play(),
        }
        assert!(simulation.world.now < simulation.calm_at + MAX_CALM, "the table does not end");
    }
    panic!("the table is busy for ever");
}

impl<'a> Simulation<'a> {
    fn new(world: &'a mut World) -> Self {
        let scenario = Scenario::new(world);
        world.trace(format_args!("{scenario:?}"));
        let delays = scenario.configs.iter().map(|_| world.pick(&[0, 20, 20, 200, 900])).collect();
        let person = |_| {
            let lateness = if world.one_in(8) { 60 } else { 1 };
            Person { comes_at: Some(world.span(lateness)), ..Person::default() }
        };
        Self {
            network: Network::new(delays),
            people: scenario.configs.iter().map(person).collect(),
            cards: Cards::default(),
            results: Results::default(),
            inviter: 0,
            has_changed_hosts: false,
            is_closed: false,
            is_calm: false,
            calm_at: scenario.timeout * world.pick(&[4, 8, 16, 32]),
            troubled_until: Duration::ZERO,
            disruptions_left: 1 + world.up_to(11),
            quiet_outputs: world.pick(&[0, 10, 10, 20, 40]) * scenario.seats * scenario.seats,
            scenario,
            world,
        }
    }

    pub(super) fn process(&mut self, person: usize) -> &mut Process {
        self.people[person].process.as_mut().expect("the process is running")
    }

    pub(super) fn is_hosting(&self, person: usize) -> bool {
        self.people[person].process.as_ref().is_some_and(|process| process.is_listening)
    }

    fn rng(&mut self) -> ChaCha20Rng {
        ChaCha20Rng::seed_from_u64(self.world.within(0..=u64::MAX))
    }

    fn open_table(&mut self) {
        let rng = self.rng();
        let Scenario { configs, settings, seats, is_saved, .. } = &self.scenario;
        let (config, save) = (configs[0].clone(), is_saved.then(DriverData::default));
        let machine =
            RingMachine::host(config, settings.clone(), *seats, save, rng, Duration::ZERO);
        self.start(0, machine.unwrap(), 0);
    }

    /// Starts a person's program, as its host or as a guest of the latest invite.
    fn start_program(&mut self, person: usize) {
        let Person { disk, comes_at, .. } = &mut self.people[person];
        *comes_at = None;
        let save = match RingSave::read(disk.save()) {
            _ if self.is_closed => return,
            Ok(save) => save,
            Err(_) if disk.is_deleted() || !disk.has_held_a_save() => return self.join(person),
            Err(error) => panic!("p{person}'s save cannot be read: {error}"),
        };
        let receipts = Some(ReceiptsFile::new("receipts".into(), disk.receipts().to_vec()));
        let hosts = match (self.is_hosting(self.inviter), self.is_calm) {
            (has_host, true) => !has_host,
            (true, false) => self.scenario.has_rival_hosts && self.world.one_in(3),
            (false, false) => {
                person == self.inviter || self.scenario.has_takeovers && self.world.one_in(2)
            }
        };
        let is_takeover = hosts && person != self.inviter;
        self.world.count_if(is_takeover, "a player took over");
        self.world.count_if(is_takeover && self.has_changed_hosts, "a table was taken over twice");
        self.world.count_if(hosts && self.is_hosting(self.inviter), "a table had two live hosts");
        self.world.count_if(hosts && !is_takeover, "a host resumed");
        self.world.count_if(!hosts && save.was_host(), "a host came back as a guest");
        self.has_changed_hosts |= is_takeover;
        let patience = self.scenario.timeout * self.world.pick(&[1, 4]);
        let resume_as = if hosts { ResumeAs::Host } else { ResumeAs::Guest { patience } };
        self.world.trace(format_args!("p{person} resumes as {resume_as:?}"));
        let (config, rng) = (self.scenario.configs[person].clone(), self.rng());
        let machine = RingMachine::resume(config, save, receipts, resume_as, rng, Duration::ZERO)
            .unwrap_or_else(|error| panic!("p{person} cannot resume: {error}"));
        self.start(person, machine, if hosts { person } else { self.inviter });
    }

    fn join(&mut self, person: usize) {
        let host = self.inviter;
        if !self.is_hosting(host) {
            return;
        }
        self.world.trace(format_args!("p{person} joins p{host}"));
        self.world.count_if(self.people[person].disk.is_deleted(), "a player who left came back");
        (self.people[person].disk, self.people[person].ended_hands) = Default::default();
        let mut first = FirstConnection::new([0; 32], self.scenario.configs[host].key.public_key());
        first.can_reconnect = self.scenario.is_saved;
        first.save = self.scenario.is_saved.then(DriverData::default);
        let machine = RingMachine::join(
            self.scenario.configs[person].clone(),
            first,
            self.rng(),
            Duration::ZERO,
        );
        self.start(person, machine, host);
        self.process(person).port = Some(self.network.connect(person, host, self.world));
    }

    fn start(&mut self, person: usize, machine: RingMachine<Ideal>, host: usize) {
        let process = Process::new(machine, person, host, self.is_calm, self.world.now);
        (self.people[person].process, self.people[person].comes_at) = (Some(process.into()), None);
        if host == person {
            self.inviter = person;
            self.announce_invite();
        }
    }

    /// Tells of the latest invite. In the calm, everyone takes it up at once.
    fn announce_invite(&mut self) {
        for person in 0..self.people.len() {
            let at = self.world.now + self.world.span(if self.is_calm { 1 } else { 3 });
            match &mut self.people[person] {
                Person { is_gone: true, .. } => {}
                Person { process: Some(process), .. } if process.host == self.inviter => {
                    process.dial_at = process.is_searching.then_some(at);
                }
                Person { process: Some(process), .. } => {
                    if self.is_calm || process.is_searching && self.world.one_in(2) {
                        self.stop(person);
                    }
                }
                Person { comes_at, .. } if self.is_calm || comes_at.is_none() => {
                    *comes_at = Some(at)
                }
                Person { .. } => {}
            }
        }
    }

    fn begin_calm(&mut self) {
        self.world.trace(format_args!("from here on, all is well"));
        self.is_calm = true;
        for process in self.people.iter_mut().filter_map(|person| person.process.as_mut()) {
            process.player.begin_calm(self.world.now);
        }
        self.announce_invite();
    }

    /// Ends a process. Its person comes back, unless they are gone for good.
    pub(super) fn stop(&mut self, person: usize) {
        self.world.trace(format_args!("p{person} has stopped"));
        for port in self.network.ports_of(person) {
            self.network.close(port, self.world.now);
        }
        let is_lost = !self.is_calm && self.scenario.has_lost_players && self.world.one_in(4);
        self.world.count_if(is_lost, "a player never came back");
        let absence = match self.is_calm {
            true => Duration::from_millis(self.world.within(100..=1000)),
            false if self.world.one_in(4) => self.outage() * 4,
            false => self.outage(),
        };
        let person = &mut self.people[person];
        person.is_gone |= is_lost || !self.scenario.is_saved;
        person.process = None;
        person.comes_at = (!person.is_gone).then_some(self.world.now + absence);
    }
}
