//! What a seed chooses before its match begins.
//!
//! Each schedule has only some kinds of disruption, so that a rare mix is not drowned by a common one.

use std::num::{NonZeroU32, NonZeroU64};
use std::sync::Arc;
use std::time::Duration;

use nodealer_circuit_gen::ShuffleKind;
use nodealer_mpc::Seat;
use nodealer_poker::{Betting, Game, PerSeat, Stakes};
use nodealer_table_core::{Command, Config, Settings, SigningKey};

use super::disruptions::Disruption;
use crate::connection::Quality;
use crate::world::World;

#[derive(Debug)]
pub(super) struct Scenario {
    pub(super) settings: Settings,
    pub(super) configs: PerSeat<Config>,
    pub(super) is_saved: bool,
    pub(super) quality: Quality,
    pub(super) disruptions: Vec<Disruption>,
    /// One output in this many brings a disruption.
    pub(super) odds: u64,
    /// Whether the connection is often cut just as a clock starts.
    pub(super) cuts_on_turns: bool,
    /// What the players may ask for, apart from their turns.
    pub(super) extra_commands: Vec<Command>,
    /// The seat that acknowledges probes while it holds back its moves, as no honest program does.
    pub(super) staller: Option<Seat>,
}

impl Scenario {
    pub(super) fn new(world: &mut World) -> Self {
        let chat = Command::Chat("gg".to_owned());
        let extra_commands = [
            chat,
            Command::Break,
            Command::Next,
            Command::Adjourn,
            Command::Suspend,
            Command::Quit,
        ];
        let mut disruptions: Vec<_> =
            Disruption::ALL.into_iter().filter(|_| world.one_in(3)).collect();
        let staller = world.one_in(6).then(|| world.pick(&Seat::BOTH));
        disruptions.push(if staller.is_some() {
            Disruption::HoldPlay
        } else {
            world.pick(&Disruption::ALL)
        });
        let (settings, stakes) =
            (settings(world), Stakes::new(Game::Holdem, Betting::PotLimit, [2, 3], 0));
        let mut extra_commands: Vec<_> =
            extra_commands.into_iter().filter(|_| world.one_in(3)).collect();
        if settings.is_cash() {
            extra_commands.extend([
                Command::Buy(1),
                Command::Propose(stakes),
                Command::Propose(stakes),
                Command::Decline,
            ]);
        }
        Self {
            settings,
            configs: PerSeat::from_fn(|seat| config(seat, world)),
            is_saved: !world.one_in(12),
            quality: quality(world),
            disruptions,
            odds: world.pick(&[15, 40, 100]),
            cuts_on_turns: world.one_in(6),
            extra_commands,
            staller,
        }
    }
}

fn settings(world: &mut World) -> Settings {
    let mut settings = Settings::default();
    // A named shuffle is quicker to build than the cheapest is to find.
    (settings.game, settings.shuffle) = world.pick(&[
        (Game::Draw, Some(ShuffleKind::Waksman)),
        (Game::Holdem, Some(ShuffleKind::StrikeOut)),
    ]);
    settings.betting =
        world.pick(&[Betting::NoLimit, Betting::NoLimit, Betting::PotLimit, Betting::FixedLimit]);
    settings.stack = world.pick(&[1, 2, 3, 8, 8, 30, 30, 200]);
    settings.ante = u64::from(settings.stack > 1 && world.one_in(4));
    settings.hands = NonZeroU64::new(world.within(1..=3));
    settings.reset_stacks = world.one_in(3);
    settings.clock = world.pick(&[0, 2, 2, 10, 10, 60]);
    settings.time_bank = world.pick(&[0, 0, 0, 20]);
    settings.level_seconds = NonZeroU32::new(world.pick(&[0, 0, 0, 0, 3]));
    if settings.game == Game::Draw && !settings.reset_stacks && !world.one_in(3) {
        (settings.buy_in, settings.hands) =
            (Some([settings.stack, 2 * settings.stack]), NonZeroU64::new(3));
    }
    settings
}

fn config(seat: Seat, world: &mut World) -> Config {
    let key = Arc::new(SigningKey::from_secret(&[seat.index() as u8; 32]));
    let timeout = Duration::from_secs(world.pick(&[5, 10, 30]));
    let mut config = Config::new(seat.to_string().parse().unwrap(), key, timeout);
    config.pause = Duration::from_secs(world.pick(&[0, 0, 2, 8]));
    config.start_on_break = world.one_in(8);
    (config.preferences.rebuy, config.preferences.break_when_idle) =
        (world.one_in(3), world.one_in(2));
    config
}

fn quality(world: &mut World) -> Quality {
    Quality {
        delays: [world.span(1), world.span(1)],
        flight_time: if world.one_in(4) { world.span(60) } else { world.span(1) },
        buffer: Duration::from_secs(world.pick(&[0, 5, 60])),
    }
}
