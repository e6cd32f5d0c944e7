//! A match that someone has asked for, on the command line or in the menu.

use clap::error::ContextKind;
use clap::{Parser, Subcommand};
use nodealer_table::Name;

use super::args::{HostArgs, JoinArgs, PracticeArgs, ReachArgs, ResumeArgs, SeatArgs};
use crate::commands::at_terminal;
use crate::failure::Failure;
use crate::output::sentence;

#[derive(Clone, Subcommand)]
pub(crate) enum PlayCommand {
    /// Play a bot, through the same protocol as a real game
    #[command(after_help = "Example:\n  nodealer practice --game holdem --stack 100")]
    Practice(PracticeArgs),
    /// Print an invite, and wait for friends to join
    #[command(
        after_help = "Examples:\n  nodealer host --name Ada --blinds 5/10 --stack 1000\n  nodealer host --game holdem --seats 6"
    )]
    Host(HostArgs),
    /// Join a friend's game
    #[command(
        after_help = "Examples:\n  nodealer join walrus tulip canyon pretzel dolphin magnet violin cactus\n  nodealer join acorn-otter-lamp-river-toast@192.168.1.20:7452"
    )]
    Join(JoinArgs),
    /// Go on with a match that was adjourned or interrupted
    #[command(
        after_help = "Examples:\n  nodealer resume --address 192.168.1.31:7452\n  nodealer resume --take-over"
    )]
    Resume(ResumeArgs),
}

#[derive(Parser)]
#[command(no_binary_name = true)]
struct CommandLine {
    #[command(subcommand)]
    command: PlayCommand,
}

/// Why some words are no command.
#[derive(Debug)]
pub(crate) struct Refusal {
    /// For a player to read.
    pub(crate) why: String,
    /// The flag whose value cannot be read, if that is the cause, without its dashes.
    pub(crate) flag: Option<String>,
}

impl From<clap::Error> for Refusal {
    fn from(error: clap::Error) -> Self {
        let why = std::error::Error::source(&error).map_or(error.kind().to_string(), sentence);
        // clap gives it as `--clock <SECONDS>`.
        let usage = error.get(ContextKind::InvalidArg).map(ToString::to_string);
        let flag = usage.as_deref().and_then(|usage| usage.strip_prefix("--")?.split(' ').next());
        Self { why, flag: flag.map(str::to_owned) }
    }
}

impl PlayCommand {
    /// Reads and validates command-line words.
    pub(crate) fn parse(words: &[&str]) -> Result<Self, Refusal> {
        let CommandLine { command } = CommandLine::try_parse_from(words)?;
        command.validate().map_err(|failure| Refusal { why: failure.to_string(), flag: None })?;
        Ok(command)
    }

    /// Finds bad usage before anything is started.
    pub(super) fn validate(&self) -> Result<(), Failure> {
        match self {
            Self::Practice(args) => args.table.settings().map(drop),
            Self::Host(args) => args.validate(),
            Self::Resume(args) => args.validate(),
            Self::Join(_) if self.needs_invite() => Ok(()),
            Self::Join(args) => args.invite().map(drop),
        }
    }

    pub(crate) fn needs_invite(&self) -> bool {
        matches!(self, Self::Join(args) if args.invite.is_empty())
    }

    pub(crate) fn set_invite(&mut self, text: &str) -> Result<(), String> {
        if let Self::Join(args) = self {
            args.invite = vec![text.to_owned()];
            args.invite()
                .map_err(|failure| failure.to_string())
                .inspect_err(|_| args.invite.clear())?;
        }
        Ok(())
    }

    /// The match to erase, if this is a `resume --discard`.
    pub(super) fn to_discard(&self) -> Option<&str> {
        let Self::Resume(args) = self else { return None };
        args.saved.as_deref().filter(|_| args.discard)
    }

    /// Whether this is a `resume` that names no match, and leaves open how to go on with one.
    pub(crate) fn needs_saved_match(&self) -> bool {
        matches!(self, Self::Resume(args) if args.saved.is_none() && !args.take_over && args.invite.is_none())
    }

    /// The host's new address, if this is a `resume` that was given one.
    pub(crate) fn new_address(&self) -> Option<&str> {
        if let Self::Resume(args) = self { args.address.as_deref() } else { None }
    }

    /// Goes on with the saved match `name`, with the same choices for our seat and our router.
    pub(crate) fn resuming(&self, name: &str, address: Option<&str>) -> Self {
        Self::Resume(ResumeArgs { address: address.map(str::to_owned), ..self.resume_args(name) })
    }

    /// Like [`PlayCommand::resuming`], as the new host of a ring table.
    pub(crate) fn taking_over(&self, name: &str) -> Self {
        let reach = match self {
            Self::Host(HostArgs { reach, .. }) | Self::Resume(ResumeArgs { reach, .. }) => {
                reach.clone()
            }
            Self::Practice(_) | Self::Join(_) => ReachArgs::default(),
        };
        Self::Resume(ResumeArgs { take_over: true, reach, ..self.resume_args(name) })
    }

    /// Like [`PlayCommand::resuming`], at the invite of a ring table's new host.
    pub(crate) fn rejoining(&self, name: &str, invite: &str) -> Self {
        let invite = Some(invite.to_owned());
        Self::Resume(ResumeArgs { invite, map_port: false, ..self.resume_args(name) })
    }

    fn resume_args(&self, name: &str) -> ResumeArgs {
        let mut seat = self.seat().clone();
        seat.receipts = None;
        ResumeArgs {
            saved: Some(name.to_owned()),
            address: None,
            discard: false,
            map_port: self.maps_port(),
            take_over: false,
            invite: None,
            reach: ReachArgs::default(),
            seat,
        }
    }

    pub(super) fn maps_port(&self) -> bool {
        match self {
            Self::Host(args) => args.map_port,
            Self::Resume(args) => args.map_port,
            Self::Practice(_) | Self::Join(_) => false,
        }
    }

    /// The same `host` with `--map-port`, unless it has that already or goes through a relay.
    pub(crate) fn mapping_port(&self) -> Option<Self> {
        match self {
            Self::Host(args) if !args.map_port && args.reach.relay.is_none() => {
                let mut args = args.clone();
                (args.reach.internet, args.map_port) = (args.offers_words(), true);
                Some(Self::Host(args))
            }
            _ => None,
        }
    }

    /// Whether this is a new host that asks a relay for eight words.
    pub(crate) fn offers_words(&self) -> bool {
        match self {
            Self::Host(args) => args.offers_words(),
            Self::Resume(args) => args.take_over && args.hosting().is_ok_and(|it| it.internet),
            Self::Practice(_) | Self::Join(_) => false,
        }
    }

    /// Whether the match is saved, so that it can be adjourned.
    pub(crate) fn is_saved(&self) -> bool {
        !matches!(self, Self::Practice(_))
    }

    pub(super) fn seat(&self) -> &SeatArgs {
        match self {
            Self::Practice(args) => &args.seat,
            Self::Host(args) => &args.seat,
            Self::Join(args) => &args.seat,
            Self::Resume(args) => &args.seat,
        }
    }

    /// The name that was asked for, if any.
    pub(crate) fn name(&self) -> Option<&Name> {
        self.seat().name.as_ref()
    }

    /// The same, under `name` unless it has one. A resumed match keeps its own.
    pub(crate) fn or_named(mut self, name: Option<Name>) -> Self {
        if let Self::Practice(PracticeArgs { seat, .. })
        | Self::Host(HostArgs { seat, .. })
        | Self::Join(JoinArgs { seat, .. }) = &mut self
        {
            seat.name = seat.name.take().or(name);
        }
        self
    }

    /// The starting stack in the unit of the blinds, if this sets a table's terms.
    pub(crate) fn stack_as_written(&self) -> Option<String> {
        match self {
            Self::Practice(PracticeArgs { table, .. }) | Self::Host(HostArgs { table, .. }) => {
                table.stack_as_written()
            }
            Self::Join(_) | Self::Resume(_) => None,
        }
    }

    /// Whether a person at a terminal is to play, and has asked for nothing plainer.
    pub(super) fn wants_full_screen(&self) -> bool {
        let seat = self.seat();
        !seat.json && !seat.plain && !seat.is_automatic() && at_terminal()
    }

    pub(crate) fn bell(&self) -> bool {
        !self.seat().no_bell
    }

    pub(crate) fn ascii(&self) -> bool {
        self.seat().ascii
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_are_the_default_only_for_a_person_who_chose_no_other_way() {
        let offers = |line: String| {
            PlayCommand::parse(&line.split_whitespace().collect::<Vec<_>>()).unwrap().offers_words()
        };
        let ways = ["--listen 127.0.0.1:0", "--advertise a", "--relay a", "--map-port"];
        for flag in ways.into_iter().chain(["--json", "--bot call", "--exec a", "--no-internet"]) {
            assert!(!offers(format!("host {flag}")), "{flag}");
            assert!(offers(format!("host {flag} --internet")), "{flag}");
        }
        assert!(offers("host".into()) && offers("host --plain".into()));
        assert!(!offers("host --internet --no-internet".into()));
    }
}
