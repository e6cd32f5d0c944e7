//! Starts and drives `nodealer` processes.

use std::io::{BufRead, BufReader, Read, Write};
use std::path::PathBuf;
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use serde_json::{Value, json};
use tempfile::TempDir;

/// Only keeps a broken test from hanging.
const PATIENCE: Duration = Duration::from_secs(90);

pub(crate) struct Process {
    child: Child,
    stdin: Option<ChildStdin>,
    stdout: Receiver<String>,
    stderr: Option<JoinHandle<String>>,
    seen: Vec<String>,
    home: Option<TempDir>,
    killed: bool,
}

/// All that a process left behind.
pub(crate) struct Exit {
    /// `None` if it was killed.
    pub(crate) code: Option<i32>,
    pub(crate) lines: Vec<String>,
    pub(crate) stderr: String,
    pub(crate) home: TempDir,
}

/// Polls until `check` gives a value.
#[track_caller]
pub(crate) fn eventually<T>(what: &str, mut check: impl FnMut() -> Option<T>) -> T {
    let deadline = std::time::Instant::now() + PATIENCE / 3;
    loop {
        if let Some(value) = check() {
            return value;
        }
        assert!(std::time::Instant::now() < deadline, "gave up waiting until {what}");
        thread::sleep(Duration::from_millis(5));
    }
}

/// Runs a command to its end, with `input` as its stdin.
pub(crate) fn run(args: &str, input: &str) -> Exit {
    let mut process = Process::start(args);
    process.write(input);
    process.close_stdin();
    process.wait()
}

/// Starts a JSON host on a free loopback port, and returns its invite.
pub(crate) fn host(args: &str) -> (Process, String) {
    let mut host = Process::start(&format!("host --listen 127.0.0.1:0 --json {args}"));
    let invite = host.until("listening")["invite"].as_str().unwrap().to_owned();
    (host, invite)
}

pub(crate) fn pair(host_args: &str, guest_args: &str) -> (Process, Process) {
    let (host, invite) = host(host_args);
    (host, Process::start(&format!("join {invite} --json {guest_args}")))
}

/// Checks, calls, stands pat or shows.
pub(crate) fn passive(turn: &Value) -> Value {
    let action = ["check", "call", "draw", "show"]
        .into_iter()
        .find(|action| !turn["options"][action].is_null());
    json!({"action": action.unwrap(), "discard": [], "id": turn["id"]})
}

impl Process {
    /// Starts in a home folder of its own, which is also its working folder. Spaces separate the
    /// arguments, and `␣` stands for a space within one.
    pub(crate) fn start(args: &str) -> Self {
        Self::start_in(tempfile::tempdir().unwrap(), args)
    }

    pub(crate) fn start_in(home: TempDir, args: &str) -> Self {
        Self::launch(Command::new(env!("CARGO_BIN_EXE_nodealer")), home, args)
    }

    /// Starts with these relays for eight-word invites, which must be on loopback.
    pub(crate) fn start_with_relays(relays: &str, args: &str) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_nodealer"));
        command.env("NODEALER_RELAYS", relays);
        Self::launch(command, tempfile::tempdir().unwrap(), args)
    }

    /// Starts under a shell's `ulimit`, such as `-v 1024`.
    #[cfg(target_os = "linux")]
    pub(crate) fn start_limited(limit: &str, args: &str) -> Self {
        let mut shell = Command::new("sh");
        shell.args([
            "-c",
            &format!("ulimit {limit}; trap '' XFSZ; exec \"$0\" \"$@\""),
            env!("CARGO_BIN_EXE_nodealer"),
        ]);
        Self::launch(shell, tempfile::tempdir().unwrap(), args)
    }

    pub(crate) fn launch(mut command: Command, home: TempDir, args: &str) -> Self {
        // Left unset, it would mean the public relays.
        if !command.get_envs().any(|(name, value)| name == "NODEALER_RELAYS" && value.is_some()) {
            command.env("NODEALER_RELAYS", "");
        }
        let mut child = command
            .args(args.split(' ').filter(|arg| !arg.is_empty()).map(|arg| arg.replace('␣', " ")))
            .env("NODEALER_HOME", home.path())
            .env_remove("NODEALER_INVITE")
            .current_dir(home.path())
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let (lines, stdout) = mpsc::channel();
        let source = BufReader::new(child.stdout.take().unwrap());
        thread::spawn(move || {
            source.lines().map_while(Result::ok).try_for_each(|line| lines.send(line))
        });
        let mut errors = child.stderr.take().unwrap();
        let stderr = thread::spawn(move || {
            let mut text = String::new();
            errors.read_to_string(&mut text).unwrap();
            text
        });
        Self {
            stdin: child.stdin.take(),
            child,
            stdout,
            stderr: Some(stderr),
            seen: Vec::new(),
            home: Some(home),
            killed: false,
        }
    }

    pub(crate) fn write(&mut self, text: &str) {
        // A process that has already exited is judged by its exit.
        self.stdin.as_mut().unwrap().write_all(text.as_bytes()).ok();
    }

    pub(crate) fn send(&mut self, answer: &Value) {
        self.write(&format!("{answer}\n"));
    }

    pub(crate) fn close_stdin(&mut self) {
        self.stdin = None;
    }

    pub(crate) fn next_line(&mut self) -> Option<&str> {
        match self.stdout.recv_timeout(PATIENCE) {
            Ok(line) => self.seen.push(line),
            Err(RecvTimeoutError::Disconnected) => return None,
            Err(RecvTimeoutError::Timeout) => panic!("no output after {:#?}", self.seen),
        }
        self.seen.last().map(String::as_str)
    }

    pub(crate) fn next_event(&mut self) -> Value {
        match self.next_line() {
            Some(line) => serde_json::from_str(line).unwrap(),
            None => {
                panic!("exited after {:#?}: {:?}", self.seen, self.stderr.take().unwrap().join())
            }
        }
    }

    /// Skips to the next event of this kind.
    pub(crate) fn until(&mut self, kind: &str) -> Value {
        std::iter::repeat_with(|| self.next_event()).find(|event| event["event"] == kind).unwrap()
    }

    /// Answers every turn passively up to the next event of this kind.
    pub(crate) fn play_until(&mut self, kind: &str) -> Value {
        loop {
            let event = self.next_event();
            if event["event"] == kind {
                return event;
            } else if event["event"] == "turn" {
                self.send(&passive(&event));
            }
        }
    }

    #[cfg(target_os = "linux")]
    pub(crate) fn id(&self) -> u32 {
        self.child.id()
    }

    pub(crate) fn kill(&mut self) {
        self.killed |= self.child.try_wait().unwrap().is_none();
        self.child.kill().unwrap();
    }

    #[cfg(unix)]
    pub(crate) fn signal(&self, name: &str) {
        let sent =
            Command::new("sh").args(["-c", &format!("kill -{name} {}", self.child.id())]).status();
        assert!(sent.unwrap().success());
    }

    pub(crate) fn wait(mut self) -> Exit {
        while self.next_line().is_some() {}
        // Windows gives a killed process the code 1.
        let is_from_kill = |code| cfg!(windows) && self.killed && code == 1;
        let exit = Exit {
            code: self.child.wait().unwrap().code().filter(|&code| !is_from_kill(code)),
            lines: std::mem::take(&mut self.seen),
            stderr: self.stderr.take().unwrap().join().unwrap(),
            home: self.home.take().unwrap(),
        };
        assert!(!exit.stderr.contains("panicked"), "{}", exit.stderr);
        exit
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.child.kill().ok();
        self.child.wait().ok();
    }
}

impl Exit {
    #[track_caller]
    pub(crate) fn expect(self, code: i32, message: &str) -> Self {
        assert_eq!(self.code, Some(code), "{}\n{:#?}", self.stderr, self.lines.last());
        assert!(self.stderr.contains(message), "{message:?} is not in {:?}", self.stderr);
        self
    }

    #[track_caller]
    pub(crate) fn ok(self) -> Self {
        self.expect(0, "")
    }

    pub(crate) fn text(&self) -> String {
        self.lines.join("\n")
    }

    pub(crate) fn json(&self) -> Vec<Value> {
        self.lines.iter().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    pub(crate) fn events(&self, kind: &str) -> Vec<Value> {
        self.json().into_iter().filter(|event| event["event"] == kind).collect()
    }

    pub(crate) fn end(&self) -> Value {
        let end = self.json().pop().unwrap();
        assert_eq!(end["event"], "end");
        end
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.home.path().join(name)
    }

    /// The hands in the one history file of the data folder.
    pub(crate) fn history(&self) -> Vec<toml::Value> {
        let files: Vec<_> = std::fs::read_dir(self.path("histories")).unwrap().collect();
        assert_eq!(files.len(), 1);
        hands(files[0].as_ref().unwrap().path())
    }
}

pub(crate) fn hands(file: PathBuf) -> Vec<toml::Value> {
    let hands: toml::Table = std::fs::read_to_string(file).unwrap().parse().unwrap();
    (1..=hands.len()).map(|number| hands[&number.to_string()].clone()).collect()
}
