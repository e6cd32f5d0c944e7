//! Runs the `nodealer` binary, in a data folder that is thrown away.

use std::path::{self, Path, PathBuf};
use std::process::{Child, Command, Stdio};

use anyhow::{Context, Result, ensure};
use serde_json::Value;
use tempfile::TempDir;

use crate::figures::{self, Figures};

pub(crate) struct Nodealer {
    binary: PathBuf,
    folder: TempDir,
}

impl Nodealer {
    pub(crate) fn new(binary: &Path) -> Result<Self> {
        Ok(Self { binary: path::absolute(binary)?, folder: tempfile::tempdir()? })
    }

    /// The working folder of every command.
    pub(crate) fn folder(&self) -> &Path {
        self.folder.path()
    }

    fn command(&self, home: &str, args: &str) -> Command {
        let mut command = Command::new(&self.binary);
        command.args(args.split_whitespace()).current_dir(self.folder());
        command.env("NODEALER_HOME", self.folder().join(home)).env("NODEALER_RELAYS", "");
        command
    }

    pub(crate) fn run(&self, args: &str) -> Result<String> {
        stdout_of(&mut self.command("tools", args))
    }

    pub(crate) fn bench(&self, args: &str) -> Result<Figures> {
        figures::parse(&self.run(&format!("bench --json {args}"))?)
    }

    pub(crate) fn host(&self, hands: usize, args: &str, events: Stdio) -> Result<Seat> {
        let table = format!("--listen 127.0.0.1:0 --reset-stacks --hands {hands}");
        Seat::start(self.command("host", &format!("host --json {table} {args}")), events)
    }

    pub(crate) fn join(&self, invite: &str, args: &str, events: Stdio) -> Result<Seat> {
        Seat::start(self.command("guest", &format!("join {invite} --json {args}")), events)
    }
}

/// A player's process, which ends when this is dropped.
pub(crate) struct Seat(pub(crate) Child);

impl Seat {
    fn start(mut command: Command, events: Stdio) -> Result<Self> {
        Ok(Self(command.stdin(Stdio::piped()).stdout(events).stderr(Stdio::null()).spawn()?))
    }
}

impl Drop for Seat {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}

/// Reads the invite from a host's first event.
pub(crate) fn invite(listening: &str) -> Result<String> {
    let event: Value = serde_json::from_str(listening)?;
    Ok(event["invite"].as_str().context("the host gave no invite")?.to_owned())
}

/// Checks a seat's last event.
pub(crate) fn check_finished(end: &Value, hands: usize) -> Result<()> {
    ensure!(end["reason"] == "finished" && end["hands"] == hands, "a match ended with {end}");
    Ok(())
}

pub(crate) fn stdout_of(command: &mut Command) -> Result<String> {
    let output = command.output().with_context(|| format!("cannot run {command:?}"))?;
    let errors = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "{command:?} failed: {errors}");
    Ok(String::from_utf8(output.stdout)?)
}
