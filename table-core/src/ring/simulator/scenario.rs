//! What a seed chooses before its table opens.
//!
//! Each scenario has only some kinds of disruption, so that rare combinations still come up.

use std::num::{NonZeroU32, NonZeroU64};
use std::sync::{Arc, LazyLock};
use std::time::Duration;

use nodealer_poker::{Betting, Game, SeatId, Stakes};

use super::disruptions::Disruption;
use super::world::World;
use crate::{Command, Config, Settings, SigningKey};

/// Nine seats, one player too many, and a watcher.
const MAX_PEOPLE: u8 = 11;

static KEYS: LazyLock<Vec<Arc<SigningKey>>> = LazyLock::new(|| {
    (0..MAX_PEOPLE).map(|person| Arc::new(SigningKey::from_secret(&[person; 32]))).collect()
});

#[derive(Debug)]
pub(super) struct Scenario {
    pub(super) settings: Settings,
    pub(super) seats: usize,
    /// Each person's config. The first person opens the table.
    pub(super) configs: Vec<Config>,
    /// The shortest of their timeouts. None is more than twice as long.
    pub(super) timeout: Duration,
    pub(super) is_saved: bool,
    pub(super) has_shared_keys: bool,
    pub(super) disruptions: Vec<Disruption>,
    /// One output in this many brings a disruption.
    pub(super) odds: u64,
    /// The same while a seat is being put out or a table resumed, which are the worst times.
    pub(super) odds_in_trouble: u64,
    /// Whether disruptions are aimed at critical events, for guests and for hosts.
    pub(super) aims_at_events: [bool; 2],
    /// Whether players take over from a host that has stopped.
    pub(super) has_takeovers: bool,
    /// Whether they do so even from one that has not.
    pub(super) has_rival_hosts: bool,
    /// Whether some who stop never come back.
    pub(super) has_lost_players: bool,
    /// What people may ask for, apart from their turns.
    pub(super) random_commands: Vec<Command>,
    /// Whether they would rather set a hand aside than vote.
    pub(super) likes_setting_aside: bool,
    /// Whether they only check and call, so that all stay in to the river.
    pub(super) is_passive: bool,
}

impl Scenario {
    pub(super) fn new(world: &mut World) -> Self {
        let settings = settings(world);
        let seats = world.pick(&[3, 3, 3, 3, 3, 4, 4, 4, 4, 4, 4, 5, 5, 5, 5, 6, 6, 7, 8, 9]);
        let seats = seats.min(settings.game.spec().max_players());
        let players = seats + world.pick(&[1, 1, 1, 1, 1, 1, 0, 2]) - 1;
        let timeout = Duration::from_secs(world.pick(&[5, 10, 30]));
        let (has_shared_keys, votes_unasked) = (world.one_in(10), world.one_in(2));
        let people = players + usize::from(world.one_in(6));
        let config = |person: usize| {
            let key = KEYS[if has_shared_keys { person / 2 } else { person }].clone();
            let timeout = timeout * world.pick(&[1, 1, 1, 2]);
            let mut config = Config::new(format!("p{person}").parse().unwrap(), key, timeout);
            config.pause = Duration::from_secs(world.pick(&[0, 0, 0, 2, 8]));
            config.preferences.auto_vote = votes_unasked && !world.one_in(5);
            (config.preferences.rebuy, config.preferences.auto_agree) =
                (world.one_in(3), world.one_in(3));
            config.preferences.watch = person == players;
            config.preferences.start_at =
                (!world.one_in(6)).then(|| players.min(seats) - world.up_to(2) / 2);
            config
        };
        let configs = (0..people).map(config).collect();
        let mut disruptions: Vec<_> =
            Disruption::ALL.into_iter().filter(|_| world.one_in(3)).collect();
        disruptions.push(world.pick(&Disruption::ALL));
        let random_commands = [
            Command::Chat("gg".to_owned()),
            Command::SitOut,
            Command::SitIn,
            Command::Adjourn,
            Command::Suspend,
            Command::Quit,
            Command::TurnAway(SeatId::new(world.up_to(seats - 1)).unwrap()),
        ];
        let mut scenario = Self {
            settings,
            seats,
            configs,
            timeout,
            is_saved: !world.one_in(20),
            has_shared_keys,
            disruptions,
            odds: world.pick(&[10, 30, 60]) * seats as u64,
            odds_in_trouble: world.pick(&[4, 10, 60]) * seats as u64,
            aims_at_events: [world.one_in(2), world.one_in(2)],
            has_takeovers: !world.one_in(3),
            has_rival_hosts: world.one_in(8),
            has_lost_players: world.one_in(3),
            random_commands: random_commands.into_iter().filter(|_| world.one_in(4)).collect(),
            likes_setting_aside: world.one_in(5),
            is_passive: false,
        };
        if world.one_in(4) {
            scenario.aim_at_rolls(world);
        } else if !scenario.settings.reset_stacks && world.one_in(3) {
            scenario.play_for_cash(world);
        }
        scenario
    }

    fn play_for_cash(&mut self, world: &mut World) {
        let stack = self.settings.stack;
        (self.settings.buy_in, self.settings.hands) =
            (Some([stack, 2 * stack]), NonZeroU64::new(4));
        let stakes = Stakes::new(Game::Omaha, Betting::PotLimit, [2, 3], 0);
        self.random_commands.extend([
            Command::Buy(1),
            Command::Propose(stakes),
            Command::Propose(stakes),
        ]);
        self.random_commands.extend(world.one_in(3).then_some(Command::Decline));
    }

    /// Makes long hands likely, in which seats are voted out while hosts come and go.
    fn aim_at_rolls(&mut self, world: &mut World) {
        (self.settings.stack, self.settings.hands) = (200, NonZeroU64::new(world.within(1..=2)));
        self.settings.clock = 2;
        self.configs
            .iter_mut()
            .for_each(|it| (it.preferences.auto_vote, it.timeout) = (true, self.timeout));
        (self.aims_at_events, self.has_takeovers, self.likes_setting_aside) =
            ([true; 2], true, false);
        self.random_commands.clear();
        if self.seats > 3 && self.settings.game != Game::Draw && world.one_in(2) {
            // A second stub takes a second guest who vanishes, under a host that stays.
            (self.is_passive, self.has_lost_players, self.aims_at_events) =
                (true, true, [true, false]);
            (self.settings.hands, self.disruptions) = (NonZeroU64::new(1), vec![Disruption::Crash]);
            (self.odds, self.odds_in_trouble) = (1000, 1000);
        }
    }
}

fn settings(world: &mut World) -> Settings {
    let stack = world.pick(&[1, 2, 3, 8, 8, 30, 30, 200, 200]);
    let blinds_up = NonZeroU64::new(world.pick(&[0, 0, 0, 1, 2]));
    Settings {
        game: world.pick(&[Game::Draw, Game::Holdem, Game::Omaha]),
        betting: world.pick(&[Betting::NoLimit, Betting::PotLimit, Betting::FixedLimit]),
        stack,
        ante: u64::from(stack > 1 && world.one_in(4)),
        hands: NonZeroU64::new(world.pick(&[1, 2, 2, 3, 3, 4])),
        reset_stacks: world.one_in(4),
        blinds_up,
        level_seconds: NonZeroU32::new(world.pick(&[0, 0, 0, 0, 5, 60]))
            .filter(|_| blinds_up.is_none()),
        time_bank: world.pick(&[0, 0, 0, 5]),
        clock: world.pick(&[0, 2, 10, 10, 60]),
        ..Settings::default()
    }
}
