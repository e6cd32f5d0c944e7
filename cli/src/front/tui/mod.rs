//! The full-screen table.
//!
//! [`App`] turns keys and notices into [`Effect`]s, and `draw` paints it. Neither does I/O or reads
//! a clock: only the loop here does.

mod app;
mod browser;
mod cycle;
mod draw;
mod editor;
mod effect;
mod form;
mod guard;
mod lobby;
mod menu;
mod paste;
mod remembered;
mod table;
mod terminal;
#[cfg(test)]
mod tests;
mod update;

use std::io;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::JoinHandle;
use std::time::Instant;

use nodealer_table::TableEvent;

use crate::commands::play::match_thread::{self, MatchThread};
use crate::commands::play::{PlayCommand, saved};
use crate::failure::Failure;
use crate::front::screen_channel::Notice;
use crate::home::Home;
use crate::{output, stop};
use app::App;
use draw::Capabilities;
use effect::Effect;
use remembered::Remembered;
use terminal::Terminal;

/// Whatever wakes the screen.
#[allow(clippy::large_enum_variant, reason = "most are events, and few are queued")]
enum Input {
    /// With the time that it was read, so that a queued key is not taken for a new one.
    Terminal(crossterm::event::Event, Instant),
    /// With the number of its launch, since a match that was closed may still have notices queued.
    Notice(u64, Notice),
    /// SIGINT, which leaves as Ctrl-C does.
    Interrupt,
    /// The screen cannot go on. Any match stays saved.
    Stop,
}

/// The match in progress, if any.
#[derive(Default)]
struct Launched {
    thread: Option<MatchThread>,
    number: u64,
    /// Whether it has started and not ended, so that leaving may wait minutes for other players.
    is_playing: bool,
    /// Matches that the player has closed, and that still wait for other players.
    leaving: Vec<JoinHandle<Result<(), Failure>>>,
}

impl Launched {
    fn start(&mut self, command: PlayCommand, inputs: &Sender<Input>) {
        let (number, inputs) = (self.number, inputs.clone());
        let notify = move |notice| drop(inputs.send(Input::Notice(number, notice)));
        self.thread = Some(match_thread::launch(command, notify));
    }

    fn leave(&self) {
        self.thread.iter().for_each(MatchThread::leave);
    }

    fn observe(&mut self, notice: &Notice) {
        match notice {
            Notice::Event(TableEvent::Start(_)) => self.is_playing = true,
            Notice::Ended(_) | Notice::Failed(_) => self.is_playing = false,
            _ => {}
        }
    }

    /// Leaves the match, while the screen stays up.
    fn close(&mut self) {
        self.leave();
        self.number += 1;
        let Some(thread) = self.thread.take().map(MatchThread::close) else { return };
        if std::mem::take(&mut self.is_playing) {
            self.leaving.push(thread);
        } else {
            // The next launch may need its port or its save. Any failure has been on the screen.
            join(thread).ok();
        }
    }

    /// Waits for every match to end, once the terminal is back to normal.
    fn finish(mut self) -> Result<(), Failure> {
        self.leaving.retain(|thread| !thread.is_finished());
        stop::announce_wait(match self.is_playing || !self.leaving.is_empty() {
            true => stop::WAIT_FOR_PLAYERS,
            false => "Waiting for the connections to close. Ctrl-C now stops at once.",
        });
        let last = self.thread.map(MatchThread::close);
        let results: Vec<_> = last.into_iter().chain(self.leaving).map(join).collect();
        results.into_iter().collect()
    }
}

fn join<T>(thread: JoinHandle<T>) -> T {
    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

/// Plays `command` on the whole screen, or opens the menu if there is none.
pub(crate) fn run(command: Option<PlayCommand>) -> Result<(), Failure> {
    let capabilities = Capabilities::detect(command.as_ref().is_some_and(PlayCommand::ascii));
    let home = Home::find()?;
    let mut remembered = Remembered::load(home.remembered());
    let mut app = match command {
        Some(command) if command.needs_saved_match() => App::resuming(command, saved::choices()?),
        command => App::with_remembered(command, &remembered),
    };
    let mut launched = Launched::default();
    let shown = show(&mut app, capabilities, &mut launched, &home, &mut remembered);
    launched.finish()?;
    shown?;
    Ok(app.exit_lines().into_iter().try_for_each(output::line)?)
}

fn show(
    app: &mut App,
    capabilities: Capabilities,
    launched: &mut Launched,
    home: &Home,
    remembered: &mut Remembered,
) -> io::Result<()> {
    let (sender, inputs) = mpsc::channel();
    let mut terminal = Terminal::take_over(&sender)?;
    loop {
        app.advance(Instant::now());
        for effect in app.take_effects() {
            match (effect, &mut launched.thread) {
                (Effect::Launch(command), _) => {
                    remembered.keep(app.choices(&command));
                    launched.start(*command, &sender);
                }
                (Effect::Send(command), Some(thread)) => thread.send(command),
                (Effect::PostMatch(command), Some(thread)) => thread.send_post_match(command),
                (Effect::Send(_) | Effect::PostMatch(_), None) => {}
                (Effect::Close, _) => launched.close(),
                (Effect::ListSaved, _) => match saved::choices() {
                    Ok(saved) => app.form.offer(saved),
                    Err(failure) => app.form.error = Some(failure.to_string()),
                },
                (Effect::ReadHistories, _) => app.read_histories(&home.histories()),
                (Effect::Bell, _) => terminal.bell()?,
                (Effect::Copy(text), _) => terminal.copy(&text),
                (Effect::Exit, _) => {
                    launched.leave();
                    return Ok(());
                }
            }
        }
        terminal.capture_mouse(app.wants_mouse())?;
        let now = Instant::now();
        terminal.draw(|frame| app.targets = draw::screen(frame, app, capabilities, now))?;
        match wait(&inputs, app.next_change(now)) {
            Some(Input::Terminal(event, at)) => app.input(event, at),
            Some(Input::Notice(number, notice)) if number == launched.number => {
                launched.observe(&notice);
                app.notice(notice, Instant::now());
            }
            Some(Input::Interrupt) => {
                launched.leave();
                return Ok(());
            }
            Some(Input::Stop) => return Ok(()),
            Some(Input::Notice(..)) => {}
            // A held key may act only once the queue is empty, since the next key could cancel it.
            None => app.release_held_key(Instant::now()),
        }
    }
}

fn wait(inputs: &Receiver<Input>, until: Option<Instant>) -> Option<Input> {
    match until {
        Some(until) => inputs.recv_timeout(until.saturating_duration_since(Instant::now())).ok(),
        None => inputs.recv().ok(),
    }
}
