//! The full-screen table.
//!
//! [`App`] turns keys and notices into [`Effect`]s, and `draw` paints it. Neither does I/O or reads
//! a clock: only the loop here does.

mod app;
mod burst;
mod draw;
mod editor;
mod effect;
mod form;
mod guard;
mod lobby;
mod menu;
mod news;
mod remembered;
mod study;
mod table;
mod terminal;
#[cfg(test)]
mod tests;

use std::io;
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::Instant;

use crate::commands::play::match_thread::{self, MatchThread};
use crate::commands::play::{PlayCommand, saved};
use crate::failure::Failure;
use crate::front::screen_channel::Notice;
use crate::front::tui::remembered::Remembered;
use crate::home::Home;
use crate::output;
use app::{App, Screen};
use draw::Look;
use effect::Effect;
use news::News;
use terminal::Terminal;

/// Whatever wakes the screen.
#[allow(clippy::large_enum_variant, reason = "most are events, and few are queued")]
enum Input {
    /// With the time that it was read, so that a key which waited cannot pass for a fresh one.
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
    remote: Option<MatchThread>,
    number: u64,
}

impl Launched {
    fn start(&mut self, plan: PlayCommand, inputs: &Sender<Input>) {
        let (number, inputs) = (self.number, inputs.clone());
        let notify = move |notice| drop(inputs.send(Input::Notice(number, notice)));
        self.remote = Some(match_thread::launch(plan, notify));
    }

    fn leave(&self) {
        self.remote.iter().for_each(MatchThread::leave);
    }

    fn finish(&mut self) -> Result<(), Failure> {
        self.number += 1;
        self.remote.take().map_or(Ok(()), MatchThread::finish)
    }
}

/// Plays `plan` on the whole screen, or opens the menu if there is none.
pub(crate) fn run(plan: Option<PlayCommand>) -> Result<(), Failure> {
    let look = Look::detect(plan.as_ref().is_some_and(PlayCommand::ascii));
    let home = Home::find()?;
    let mut remembered = Remembered::load(home.remembered());
    let mut app = match plan {
        Some(plan) if plan.needs_saved_match() => App::resuming(plan, saved::choices()?),
        plan => App::recalling(plan, &remembered),
    };
    let mut launched = Launched::default();
    let shown = show(&mut app, look, &mut launched, &home, &mut remembered);
    // The terminal is back to normal by now, in case leaving has to wait for the peer.
    launched.finish()?;
    shown?;
    Ok(parting_lines(&app).into_iter().try_for_each(output::line)?)
}

/// Who owes whom stays on the terminal too.
fn parting_lines(app: &App) -> Vec<String> {
    let summary = if let Screen::Table(table) = &app.screen { table.ended.as_ref() } else { None };
    app.parting_words()
        .into_iter()
        .chain(summary.into_iter().flat_map(|it| it.evening.lines()))
        .collect()
}

fn show(
    app: &mut App,
    look: Look,
    launched: &mut Launched,
    home: &Home,
    remembered: &mut Remembered,
) -> io::Result<()> {
    let (sender, inputs) = mpsc::channel();
    let mut terminal = Terminal::take_over(&sender)?;
    loop {
        app.advance(Instant::now());
        for effect in app.take_effects() {
            match (effect, &mut launched.remote) {
                (Effect::Launch(plan), _) => {
                    remembered.keep(app.choices(&plan));
                    launched.start(*plan, &sender);
                }
                (Effect::Send(command), Some(remote)) => remote.send(command),
                (Effect::PostMatch(command), Some(remote)) => remote.send_post_match(command),
                (Effect::Send(_) | Effect::PostMatch(_), None) => {}
                // Whatever went wrong has been on the screen, and the player has moved on.
                (Effect::Close, _) => {
                    launched.leave();
                    launched.finish().ok();
                }
                (Effect::ListSaved, _) => match saved::choices() {
                    Ok(saved) => app.form.offer(saved),
                    Err(failure) => app.form.error = Some(failure.to_string()),
                },
                (Effect::ReadHistories, _) => app.read_histories(&home.histories()),
                (Effect::Bell, _) => terminal.ring()?,
                (Effect::Copy(text), _) => terminal.copy(&text),
                (Effect::Exit, _) => {
                    launched.leave();
                    return Ok(());
                }
            }
        }
        terminal.capture_mouse(app.wants_mouse())?;
        let now = Instant::now();
        terminal.draw(|frame| app.targets = draw::screen(frame, app, look, now))?;
        match wait(&inputs, app.next_change(now)) {
            Some(Input::Terminal(event, at)) => app.input(event, at),
            Some(Input::Notice(number, notice)) if number == launched.number => {
                deliver(app, notice, Instant::now());
            }
            Some(Input::Interrupt) => {
                launched.leave();
                return Ok(());
            }
            Some(Input::Stop) => return Ok(()),
            Some(Input::Notice(..)) => {}
            // Only now is it sure that no key is queued behind one that is held.
            None => app.settle(Instant::now()),
        }
    }
}

fn deliver(app: &mut App, notice: Notice, now: Instant) {
    match (notice, &mut app.screen) {
        (Notice::PostMatch(event), Screen::Table(table)) => table.receive(News::PostMatch(event)),
        (notice, _) => app.notice(notice, now),
    }
}

fn wait(inputs: &Receiver<Input>, until: Option<Instant>) -> Option<Input> {
    match until {
        Some(until) => inputs.recv_timeout(until.saturating_duration_since(Instant::now())).ok(),
        None => inputs.recv().ok(),
    }
}
