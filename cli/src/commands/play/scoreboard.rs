//! The running result of a match, and a long one's progress.

use std::io::{self, IsTerminal};

use indicatif::{ProgressBar, ProgressStyle};
use nodealer_link::PublicKey;
use nodealer_poker::{Chips, HandEvent, HandResult, Seats};
use nodealer_table::{Settings, TableEvent};

use crate::output;
use crate::win_rate::{WinRate, Winnings};

/// Whether a match has too many hands to read.
pub(crate) fn is_long(settings: &Settings) -> bool {
    settings.hands.map_or(settings.reset_stacks, |hands| hands.get() >= 100)
}

#[derive(Default)]
pub(crate) struct Scoreboard {
    /// That of the hand in play.
    big_blind: Chips,
    winnings: Seats<Winnings>,
    /// The number of the last hand to start, and the winnings before it, in case it starts again.
    before: (u64, Seats<Winnings>),
    /// The key in each seat. A seat's winnings start afresh when it changes.
    keys: Box<Seats<PublicKey>>,
    progress: Option<ProgressBar>,
}

impl Scoreboard {
    pub(super) fn observe(&mut self, event: &TableEvent, show_progress: bool) {
        match event {
            TableEvent::Start(start) => {
                let progress = (show_progress && is_long(&start.settings))
                    .then(|| progress_bar(&start.settings));
                *self = Self { progress, ..Self::default() };
            }
            TableEvent::Hand(HandEvent::Start(terms)) => {
                self.big_blind = terms.stakes().blinds[1];
                match self.before {
                    (number, before) if number == terms.number() => self.winnings = before,
                    _ => self.before = (terms.number(), self.winnings),
                }
            }
            TableEvent::Lineup(lineup) => {
                for (seat, key) in lineup.keys.iter() {
                    if self.keys.insert(seat, *key).is_some_and(|last| last != *key) {
                        self.winnings.remove(seat);
                    }
                }
            }
            TableEvent::Hand(HandEvent::End(HandResult { number, net, .. })) => {
                for (seat, &won) in net.iter() {
                    let mut winnings = self.winnings.of(seat);
                    winnings.add(won as f64 / self.big_blind as f64);
                    self.winnings.insert(seat, winnings);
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

    /// Those of the seats that have played two hands, if any has.
    pub(crate) fn rates(&self) -> Option<Seats<WinRate>> {
        let rates = self.winnings.iter().filter_map(|(seat, won)| Some((seat, won.rate()?)));
        Some(rates.collect::<Seats<_>>()).filter(|rates| !rates.seats().is_empty())
    }
}

fn progress_bar(settings: &Settings) -> ProgressBar {
    let (bar, template) = match settings.hands {
        Some(hands) => (ProgressBar::new(hands.get()), "{wide_bar} {pos}/{len} hands, {eta} left"),
        None => (ProgressBar::no_length(), "{pos} hands in {elapsed} (Ctrl-C ends the match)"),
    };
    bar.with_style(ProgressStyle::with_template(template).expect("the template is valid"))
}

#[cfg(test)]
mod tests {
    use nodealer_table::MatchView;

    use super::*;
    use crate::front::scripted_hands::{lineup, seat, three_way_all_in};

    #[test]
    fn a_hand_that_is_told_again_counts_once() {
        let events = three_way_all_in(Some(seat(1)));
        let mut counted = lineup(3);
        (counted.hands, counted.net[seat(1)]) = (1, 100);
        let (start, hand, counted) =
            (&events[..1], &events[1..], [TableEvent::Lineup(counted.into())]);
        for told in
            [[start, hand, hand, &[]], [start, hand, &counted, hand], [start, &counted, hand, &[]]]
        {
            let (mut scoreboard, mut view) = (Scoreboard::default(), None);
            for event in told.concat() {
                scoreboard.observe(&event, false);
                MatchView::follow(&mut view, &event);
            }
            assert!(scoreboard.rates().is_none(), "one hand gives no rate");
            assert_eq!(view.unwrap().total_net(seat(1)), Some(100));
        }
    }
}
