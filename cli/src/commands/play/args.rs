//! The flags of `practice`, `host`, `join` and `resume`.

use std::net::SocketAddr;
use std::path::PathBuf;
use std::time::Duration;

use nodealer_link::{Hosting, Identity, Invite, InviteError};
use nodealer_poker::{BotKind, Seat};
use nodealer_table::{Name, Seating};

use super::table_args::TableArgs;
use crate::failure::Failure;

#[derive(Clone, clap::Args)]
pub(crate) struct PracticeArgs {
    /// The bot to play against: strong, call or random
    #[arg(long, default_value = "strong", value_name = "BOT")]
    pub(super) opponent: BotKind,
    /// Play against a program, which reads and writes lines of JSON
    #[arg(long, value_name = "CMD", conflicts_with = "opponent")]
    pub(super) opponent_exec: Option<String>,
    #[command(flatten)]
    pub(super) table: TableArgs,
    #[command(flatten)]
    pub(super) seat: SeatArgs,
}

#[derive(Clone, clap::Args)]
pub(crate) struct HostArgs {
    #[command(flatten)]
    pub(super) reach: ReachArgs,
    /// Ask your router to forward a port until the program ends
    #[arg(long)]
    pub(super) map_port: bool,
    /// At a ring table, deal once N players are seated [default: when you say, or for a program when
    /// the table is full]
    #[arg(long, value_name = "N")]
    pub(super) start_at: Option<usize>,
    #[command(flatten)]
    pub(super) table: TableArgs,
    #[command(flatten)]
    pub(super) seat: SeatArgs,
}

/// How guests reach a host.
#[derive(Clone, Default, PartialEq, clap::Args)]
pub(super) struct ReachArgs {
    /// Also offer eight words that reach you from anywhere, by way of the relays in NODEALER_RELAYS
    /// or public ones [default: when a person hosts without --listen, --advertise, --relay or --map-port]
    #[arg(long, overrides_with = "no_internet")]
    pub(super) internet: bool,
    /// Offer only an invite with addresses
    #[arg(long)]
    no_internet: bool,
    /// Where to listen, such as 127.0.0.1:0 for any free port [default: every interface, port 7452]
    #[arg(long, value_name = "ADDR")]
    listen: Option<SocketAddr>,
    /// The host name or address, and port if it differs, to put in the invite. May be repeated
    #[arg(long, value_name = "ADDR")]
    advertise: Vec<String>,
    /// Wait at this relay, and open no port unless another flag asks for one
    #[arg(long, value_name = "ADDR")]
    pub(super) relay: Option<String>,
}

#[derive(Clone, clap::Args)]
pub(crate) struct JoinArgs {
    /// The host's eight words, or an invite with addresses. Without one, you are asked for it
    #[arg(env = "NODEALER_INVITE", hide_env_values = true)]
    pub(super) invite: Vec<String>,
    /// At a ring table, see and check what everyone sees, without taking a seat
    #[arg(long)]
    pub(super) watch: bool,
    #[command(flatten)]
    pub(super) seat: SeatArgs,
}

#[derive(Clone, clap::Args)]
pub(crate) struct ResumeArgs {
    /// The saved match, or the start of its name. Not needed if there is only one
    #[arg(value_name = "MATCH")]
    pub(super) saved: Option<String>,
    /// The host's new address: where a guest dials, or where a host listens. For a relay, HOST:PORT/
    #[arg(long, value_name = "ADDR")]
    pub(super) address: Option<String>,
    /// Erase the saved match for good, in place of playing it. Its history and receipts stay
    #[arg(long, conflicts_with_all = ["address", "map_port", "take_over", "invite"], requires = "saved")]
    pub(super) discard: bool,
    /// As the host, ask your router for the port again
    #[arg(long)]
    pub(super) map_port: bool,
    /// Host an adjourned ring table yourself, with a new invite
    #[arg(long)]
    pub(super) take_over: bool,
    /// Rejoin a ring table at the invite of a player who has taken it over
    #[arg(long, value_name = "INVITE", conflicts_with_all = ["take_over", "address", "map_port"])]
    pub(super) invite: Option<String>,
    #[command(flatten, next_help_heading = "With --take-over")]
    pub(super) reach: ReachArgs,
    #[command(flatten)]
    pub(super) seat: SeatArgs,
}

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Seat")]
pub(crate) struct SeatArgs {
    /// The name that other players see
    #[arg(long, value_name = "TEXT")]
    pub(super) name: Option<Name>,
    /// Let a bot play this seat: strong, call or random
    #[arg(long)]
    pub(super) bot: Option<BotKind>,
    /// Let a program play this seat, through lines of JSON on its stdin and stdout
    #[arg(long, value_name = "CMD", conflicts_with = "bot")]
    pub(super) exec: Option<String>,
    /// At a ring table, agree unasked to go on without a seat whose time has run out
    #[arg(long)]
    auto_vote: bool,
    /// At a cash table, buy the starting stack again whenever you are broke
    #[arg(long)]
    rebuy: bool,
    /// Print events and read actions as lines of JSON
    #[arg(long, conflicts_with = "plain")]
    pub(crate) json: bool,
    /// Play with lines and prompts [default when not on a terminal]
    #[arg(long)]
    pub(crate) plain: bool,
    /// Draw the table in ASCII only
    #[arg(long)]
    pub(super) ascii: bool,
    /// Do not ring the bell on your turn
    #[arg(long)]
    pub(super) no_bell: bool,
    /// Append each hand to this PHH file [default: a new file in the data folder]
    #[arg(long, value_name = "FILE")]
    pub(super) history: Option<PathBuf>,
    /// Write the signed receipts to this new file [default: one in the data folder]
    #[arg(long, value_name = "FILE")]
    pub(super) receipts: Option<PathBuf>,
    /// Seconds of network silence before a connection is lost, and of retries after that
    #[arg(long, default_value_t = 30, value_name = "SECONDS", value_parser = clap::value_parser!(u64).range(1..=86_400))]
    timeout: u64,
}

impl ReachArgs {
    fn hosting(&self, map_port: bool, seat: &SeatArgs) -> Hosting {
        let wants_port = self.listen.is_some() || !self.advertise.is_empty() || map_port;
        let is_person = !seat.json && !seat.is_automatic();
        let chose_a_way = wants_port || self.relay.is_some();
        let mut hosting = Hosting::default();
        hosting.internet = self.internet || !self.no_internet && is_person && !chose_a_way;
        hosting.listen = self.listen;
        hosting.advertise.clone_from(&self.advertise);
        hosting.relay.clone_from(&self.relay);
        hosting.relay_only = !wants_port;
        hosting
    }
}

impl HostArgs {
    pub(super) fn offers_words(&self) -> bool {
        self.hosting().internet
    }

    pub(super) fn hosting(&self) -> Hosting {
        self.reach.hosting(self.map_port, &self.seat)
    }

    pub(super) fn validate(&self) -> Result<(), Failure> {
        self.table.settings()?;
        match (self.start_at, self.table.ring_seats()) {
            (Some(_), None) => {
                Err(Failure::usage("--start-at is for a ring table: add --seats 3 or more"))
            }
            (Some(count), Some(seats)) if !(2..=seats).contains(&count) => {
                Err(Failure::usage(format_args!("--start-at must be from 2 to the {seats} seats")))
            }
            _ => Ok(()),
        }
    }
}

impl ResumeArgs {
    /// Where to host a table that we take over. `--address` stands for `--listen` or `--relay`.
    pub(super) fn hosting(&self) -> Result<Hosting, Failure> {
        let mut reach = self.reach.clone();
        for part in self.address.iter().flat_map(|address| address.split(',')).map(str::trim) {
            match part.strip_suffix('/') {
                Some(relay) => reach.relay = Some(relay.to_owned()),
                None => {
                    let listen = part.parse().map_err(|_| InviteError::NotListenable);
                    reach.listen = Some(listen.map_err(Failure::usage)?);
                }
            }
        }
        Ok(reach.hosting(self.map_port, &self.seat))
    }

    pub(super) fn invite(&self) -> Result<Option<Invite>, Failure> {
        self.invite.as_deref().map(Invite::find).transpose().map_err(Failure::usage)
    }

    pub(super) fn validate(&self) -> Result<(), Failure> {
        match self.take_over {
            true => self.hosting().map(drop),
            false if self.reach == ReachArgs::default() => self.invite().map(drop),
            false => Err(Failure::usage(
                "a new invite is made only with --take-over. To move a saved match, give --address",
            )),
        }
    }
}

impl JoinArgs {
    pub(super) fn invite(&self) -> Result<Invite, Failure> {
        Invite::find(&self.invite.join(" ")).map_err(Failure::usage)
    }
}

impl SeatArgs {
    /// Whether a bot or a program decides.
    pub(crate) fn is_automatic(&self) -> bool {
        self.bot.is_some() || self.exec.is_some()
    }

    pub(super) fn seating(&self, seat: Seat, identity: Identity) -> Seating {
        let name = self.name.clone().unwrap_or_else(|| default_name(seat, self.bot));
        let mut seating = Seating::new(name, identity.into(), Duration::from_secs(self.timeout));
        let preferences = &mut seating.preferences;
        (preferences.auto_vote, preferences.rebuy) = (self.auto_vote, self.rebuy);
        // A built-in bot cannot be asked.
        (preferences.leave_when_broke, preferences.auto_agree) =
            (self.bot.is_some(), self.bot.is_some());
        preferences.break_when_idle = !self.json && !self.is_automatic();
        seating
    }
}

pub(super) fn default_name(seat: Seat, bot: Option<BotKind>) -> Name {
    generated_name(bot.map_or_else(|| seat.to_string(), |bot| format!("{bot} bot")))
}

/// A name that the program chose, and so knows to be valid.
pub(super) fn generated_name(name: String) -> Name {
    name.parse().expect("seats and bots have short names")
}
