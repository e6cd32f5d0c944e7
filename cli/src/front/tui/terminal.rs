//! Takes over the terminal, and gives it back however the program ends.

use std::io::{self, Stdout};
use std::mem::ManuallyDrop;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::Sender;
use std::time::{Duration, Instant};
use std::{panic, thread};

use crossterm::clipboard::CopyToClipboard;
use crossterm::event::{
    self, DisableBracketedPaste, DisableMouseCapture, EnableBracketedPaste, EnableMouseCapture,
    Event, MouseEventKind,
};
use crossterm::terminal::{self, EnterAlternateScreen, LeaveAlternateScreen};
use crossterm::{cursor, execute};
use ratatui::Frame;
use ratatui::backend::CrosstermBackend;

use super::Input;
use super::paste::{self, PasteDetector};
use crate::{output, stop};

/// A terminal can close without a signal, and crossterm then neither reads nor fails.
const HANGUP_CHECK: Duration = Duration::from_millis(250);

/// Leaving the alternate screen twice would move the cursor back over a panic's message.
static TAKEN_OVER: AtomicBool = AtomicBool::new(false);

pub(super) struct Terminal {
    /// Dropping it would panic once the terminal is gone, and [`restore`] does all that it would.
    screen: ManuallyDrop<ratatui::Terminal<CrosstermBackend<Stdout>>>,
    mouse: bool,
}

impl Terminal {
    /// From now on, keys and requests to stop go to `inputs`.
    pub(super) fn take_over(inputs: &Sender<Input>) -> io::Result<Self> {
        let screen = ratatui::Terminal::new(CrosstermBackend::new(io::stdout()))?;
        let taken = Self { screen: ManuallyDrop::new(screen), mouse: false };
        let (report, stop) = (panic::take_hook(), inputs.clone());
        panic::set_hook(Box::new(move |info| {
            restore();
            report(info);
            stop.send(Input::Stop).ok();
        }));
        forward_stops(inputs.clone());
        stop::catch_signals()?;
        terminal::enable_raw_mode()?;
        TAKEN_OVER.store(true, Ordering::SeqCst);
        execute!(io::stdout(), EnterAlternateScreen)?;
        // An old Windows console lacks this, and types what is pasted.
        execute!(io::stdout(), EnableBracketedPaste).ok();
        forward_events(inputs.clone());
        Ok(taken)
    }

    pub(super) fn draw(&mut self, paint: impl FnOnce(&mut Frame)) -> io::Result<()> {
        if TAKEN_OVER.load(Ordering::SeqCst) {
            self.screen.draw(paint)?;
        }
        Ok(())
    }

    pub(super) fn capture_mouse(&mut self, wanted: bool) -> io::Result<()> {
        match (std::mem::replace(&mut self.mouse, wanted), wanted) {
            (false, true) => execute!(io::stdout(), EnableMouseCapture),
            (true, false) => execute!(io::stdout(), DisableMouseCapture),
            _ => Ok(()),
        }
    }

    pub(super) fn bell(&self) -> io::Result<()> {
        output::text('\x07')
    }

    /// An old Windows console refuses, and many terminals ignore it, so the screen promises nothing.
    pub(super) fn copy(&self, text: &str) {
        execute!(io::stdout(), CopyToClipboard::to_clipboard_from(text)).ok();
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        restore();
    }
}

/// Each step is tried even if another fails, as they all do once the terminal is gone.
fn restore() {
    if TAKEN_OVER.swap(false, Ordering::SeqCst) {
        execute!(io::stdout(), DisableMouseCapture).ok();
        execute!(io::stdout(), DisableBracketedPaste).ok();
        execute!(io::stdout(), LeaveAlternateScreen, cursor::Show).ok();
        terminal::disable_raw_mode().ok();
    }
}

fn forward_events(inputs: Sender<Input>) {
    thread::spawn(move || {
        let mut detector = PasteDetector::default();
        while let Ok(events) = read_events(&mut detector) {
            for (event, at) in events {
                let idle =
                    matches!(event, Event::Mouse(mouse) if mouse.kind == MouseEventKind::Moved);
                if !idle && inputs.send(Input::Terminal(event, at)).is_err() {
                    return;
                }
            }
        }
        inputs.send(Input::Stop).ok();
    });
}

/// The next event, or on Windows the next burst of them.
fn read_events(detector: &mut PasteDetector) -> io::Result<Vec<(Event, Instant)>> {
    let mut events = vec![(event::read()?, Instant::now())];
    if !cfg!(windows) || !events[0].0.is_key() {
        return Ok(events);
    }
    let mut last_key = events[0].1;
    while let Some(wait) = paste::GAP.checked_sub(last_key.elapsed())
        && event::poll(wait)?
    {
        let (event, at) = (event::read()?, Instant::now());
        if event.is_key() {
            last_key = at;
        }
        events.push((event, at));
    }
    Ok(detector.interpret(events))
}

fn forward_stops(inputs: Sender<Input>) {
    let mut interrupts = stop::interrupts();
    let hangup = async {
        while !stop::terminal_is_gone() {
            tokio::time::sleep(HANGUP_CHECK).await;
        }
    };
    thread::spawn(move || {
        crate::runtime::block_on(async {
            let input = tokio::select! {
                biased;
                _ = stop::requested() => Input::Stop,
                () = hangup => Input::Stop,
                _ = interrupts.changed() => Input::Interrupt,
            };
            inputs.send(input).ok();
            // Keeps listening, so that the match gets time to end in good order.
            std::future::pending::<()>().await;
        });
    });
}
