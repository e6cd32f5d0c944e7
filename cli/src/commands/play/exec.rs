//! A program in a seat, which plays through the JSON lines on its stdin and stdout.

use std::io::{self, Write};
use std::process::{self, Stdio};
use std::sync::mpsc::{SyncSender, TrySendError, sync_channel};
use std::thread;
use std::time::{Duration, Instant};

use nodealer_poker::{HandEvent, SeatId, Seats, printable};
use nodealer_table::{Command, Participant, Report, TableEvent};
use tokio::sync::mpsc;
use tokio::time::timeout_at;

use crate::failure::Failure;
use crate::front::{Notes, json, lines};
use crate::process_group::ProcessGroup;
use crate::win_rate::WinRate;

const MAX_UNREAD_EVENTS: usize = 10_000;
/// Counted from the program's last good answer.
const MAX_REJECTED_LINES: u32 = 10;
const MAX_MISSED_TURNS: u32 = 2;
/// After this long with no answer, the program has probably not flushed its output.
const SUSPICIOUS_SILENCE: Duration = Duration::from_secs(5);
const TIME_TO_EXIT: Duration = Duration::from_secs(2);

pub(super) struct Exec {
    command: String,
    group: ProcessGroup,
    /// `None` once the program's input is closed.
    events: Option<SyncSender<String>>,
    answers: mpsc::Receiver<lines::InputLine>,
    notes: Notes,
    last_line: String,
    rejected_lines: u32,
    missed_turns: u32,
    /// Whether the last turn was answered by the clock.
    timed_out: bool,
    seat: Option<SeatId>,
    encoder: json::Encoder,
    /// When to remark on the silence, which is done at most once.
    remark_at: Option<Instant>,
    remarked: bool,
    output_ended: bool,
    failure_reason: Option<String>,
}

#[cfg(unix)]
fn shell(command: &str) -> process::Command {
    let mut shell = process::Command::new("sh");
    shell.args(["-c", command]);
    shell
}

/// `cmd` knows no escape for a quote. With `/S` it drops the outer pair and runs the rest as it is,
/// and `/D` skips the user's start-up commands, whose output would pass for the program's.
#[cfg(windows)]
fn shell(command: &str) -> process::Command {
    use std::os::windows::process::CommandExt;

    let mut shell = process::Command::new("cmd");
    shell.args(["/D", "/S", "/C"]).raw_arg(format!("\"{command}\""));
    shell
}

impl Exec {
    pub(super) fn start(command: &str, notes: Notes) -> Result<Self, Failure> {
        let errors = if notes.go_to_stderr() { ProcessGroup::our_stderr() } else { Stdio::null() };
        let (group, mut input, output) = ProcessGroup::spawn(shell(command).stderr(errors))
            .map_err(|error| Failure::File(format!("Cannot start `{command}`: {error}.")))?;
        // A thread does the writing, because a program that has hung would block it.
        let (events, unread) = sync_channel::<String>(MAX_UNREAD_EVENTS);
        thread::spawn(move || unread.iter().try_for_each(|line| input.write_all(line.as_bytes())));
        Ok(Self {
            command: printable(command),
            group,
            events: Some(events),
            answers: lines::read(output),
            notes,
            last_line: String::new(),
            rejected_lines: 0,
            missed_turns: 0,
            timed_out: false,
            seat: None,
            encoder: json::Encoder::default(),
            remark_at: None,
            remarked: false,
            output_ended: false,
            failure_reason: None,
        })
    }

    fn write(&mut self, line: &json::OutputLine) {
        let line = serde_json::to_string(line).expect("events are plain data") + "\n";
        // A program that has exited is noticed when its output ends.
        if let Some(Err(TrySendError::Full(_))) =
            self.events.as_ref().map(|events| events.try_send(line))
        {
            self.fail("is not reading its input".to_owned());
        }
    }

    fn fail(&mut self, failure_reason: String) {
        self.failure_reason.get_or_insert(failure_reason);
    }

    fn remark(&self, remark: &str) {
        self.notes.say(format!("The program `{}` {remark}.", self.command));
    }

    fn answer(&mut self, line: Option<lines::InputLine>) -> Command {
        (self.remark_at, self.output_ended) = (None, line.is_none());
        let text = line.as_ref().and_then(|line| line.text().ok()).unwrap_or_default();
        self.last_line = printable(text).chars().take(80).collect();
        json::command(line.as_ref())
    }

    pub(super) fn conclude(
        &mut self,
        report: &Report,
        rates: Option<Seats<WinRate>>,
    ) -> Result<(), Failure> {
        self.write(&self.encoder.end(report, rates));
        self.events = None;
        if self.failure_reason.is_none() {
            match self.group.finish(TIME_TO_EXIT) {
                Some(status) if self.output_ended && !status.success() => {
                    self.fail(format!("crashed ({status})"))
                }
                _ if self.output_ended => self.remark("closed its output, which counts as leaving"),
                _ => {}
            }
        }
        match self.failure_reason.take() {
            Some(failure_reason) => Err(Failure::File(format!(
                "The program `{}` {failure_reason}, so it left the match.",
                self.command
            ))),
            None => Ok(()),
        }
    }
}

impl Participant for Exec {
    fn observe(&mut self, event: &TableEvent) -> io::Result<()> {
        match event {
            TableEvent::Start(start) => self.seat = start.you,
            TableEvent::Turn { .. } => {
                self.remark_at = (!self.remarked).then(|| Instant::now() + SUSPICIOUS_SILENCE);
                self.timed_out = false;
            }
            TableEvent::Hand(HandEvent::Acted { seat, .. })
                if Some(*seat) == self.seat && !self.timed_out =>
            {
                (self.rejected_lines, self.missed_turns) = (0, 0);
            }
            TableEvent::Rejected(reason) => {
                self.rejected_lines += 1;
                if self.rejected_lines == 1 {
                    self.remark(&format!(
                        "printed {:?}, which was rejected: {reason}",
                        self.last_line
                    ));
                } else if self.rejected_lines >= MAX_REJECTED_LINES {
                    self.fail(format!("printed {MAX_REJECTED_LINES} bad lines in a row"));
                }
            }
            TableEvent::OutOfTime => {
                (self.missed_turns, self.timed_out) = (self.missed_turns + 1, true);
                self.remark("did not answer within the clock");
                if self.missed_turns >= MAX_MISSED_TURNS {
                    self.fail("has hung".to_owned());
                }
            }
            _ => {}
        }
        for line in self.encoder.lines(event) {
            self.write(&line);
        }
        Ok(())
    }

    async fn command(&mut self) -> Command {
        if self.failure_reason.is_some() {
            return Command::Quit;
        }
        if let Some(remark_at) = self.remark_at {
            match timeout_at(remark_at.into(), self.answers.recv()).await {
                Ok(line) => return self.answer(line),
                Err(_) => self.remark("has not answered its turn yet: check that it flushes its output after each line"),
            }
            (self.remark_at, self.remarked) = (None, true);
        }
        let line = self.answers.recv().await;
        self.answer(line)
    }
}
