//! The running result of a match, and a long one's progress.

use std::io::{self, IsTerminal};

use indicatif::{ProgressBar, ProgressStyle};
use nodealer_poker::{self as poker, Chips, PerSeat, Seat};
use nodealer_table::{Event, Settings};

use crate::output;
use crate::win_rate::{WinRate, Winnings};

/// Whether a match has too many hands to read.
pub(super) fn is_long(settings: &Settings) -> bool {
    settings.hands.map_or(settings.reset_stacks, |hands| hands.get() >= 100)
}

#[derive(Default)]
pub(super) struct Scoreboard {
    /// The stacks before the hand in play, and its big blind.
    before: (PerSeat<Chips>, Chips),
    winnings: PerSeat<Winnings>,
    progress: Option<ProgressBar>,
}

impl Scoreboard {
    pub(super) fn observe(&mut self, event: &Event, show_progress: bool) {
        match event {
            Event::Start(start) => {
                let progress = (show_progress && is_long(&start.settings))
                    .then(|| progress_bar(&start.settings));
                *self = Self { progress, ..Self::default() };
            }
            Event::Hand(poker::Event::Hand { stacks, blinds, .. }) => {
                self.before = (*stacks, blinds[1])
            }
            Event::Hand(poker::Event::Result { stacks, number, .. }) => {
                let (before, big_blind) = self.before;
                for seat in Seat::BOTH {
                    self.winnings[seat]
                        .add((stacks[seat] as f64 - before[seat] as f64) / big_blind as f64);
                }
                if let Some(bar) = &self.progress {
                    bar.set_position(*number);
                    if !io::stderr().is_terminal() && number.is_multiple_of(5000) {
                        output::note(format_args!("{number} hands played."));
                    }
                }
            }
            _ => {}
        }
    }

    pub(super) fn end_progress(&mut self) {
        self.progress.take().inspect(|bar| bar.finish_and_clear());
    }

    pub(super) fn rates(&self) -> Option<PerSeat<WinRate>> {
        Some(PerSeat { host: self.winnings.host.rate()?, guest: self.winnings.guest.rate()? })
    }
}

fn progress_bar(settings: &Settings) -> ProgressBar {
    let (bar, template) = match settings.hands {
        Some(hands) => (ProgressBar::new(hands.get()), "{wide_bar} {pos}/{len} hands, {eta} left"),
        None => (ProgressBar::no_length(), "{pos} hands in {elapsed} (Ctrl-C ends the match)"),
    };
    bar.with_style(ProgressStyle::with_template(template).expect("the template is valid"))
}
