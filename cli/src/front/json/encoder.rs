//! Turns one seat's events into lines, and leaves out a line-up that has not changed.

use nodealer_poker::{HandEvent, SeatId, SeatSet, Seats};
use nodealer_table::{Lineup, Report, TableEvent};

use super::ring::RingLine;
use super::{Naming, OutputLine};
use crate::win_rate::WinRate;

#[derive(Default)]
pub(crate) struct Encoder {
    naming: Naming,
    /// The number of the hand in play.
    hand: Option<u64>,
    lineup: Option<RingLine>,
    presence: Option<RingLine>,
}

impl Encoder {
    /// Names the seats as a ring table does, even if the table ends before it starts.
    pub(crate) fn expect_ring(&mut self) {
        self.naming = Naming::Ring;
    }

    pub(crate) fn lines<'a>(&mut self, event: &'a TableEvent) -> Vec<OutputLine<'a>> {
        match event {
            TableEvent::Start(start) => {
                let presence = RingLine::presence(Some(SeatId::FIRST), SeatSet::EMPTY, 0);
                *self =
                    Self { naming: Naming::of(start), presence: Some(presence), ..Self::default() };
            }
            TableEvent::Hand(HandEvent::Start(terms)) => self.hand = Some(terms.number()),
            TableEvent::Hand(HandEvent::End(_)) => self.hand = None,
            TableEvent::Lineup(lineup) => return self.changes(lineup),
            _ => {}
        }
        OutputLine::of_event(event, self.naming).into_iter().collect()
    }

    pub(crate) fn end(
        &self,
        report: &Report,
        rates: Option<Seats<WinRate>>,
    ) -> OutputLine<'static> {
        OutputLine::of_report(report, rates, self.naming)
    }

    fn changes(&mut self, lineup: &Lineup) -> Vec<OutputLine<'static>> {
        let if_new = |last: &mut Option<RingLine>, line: RingLine| {
            (last.replace(line.clone()).as_ref() != Some(&line)).then_some(OutputLine::Ring(line))
        };
        let between_hands = self.hand.is_none_or(|number| number <= lineup.hands);
        let seats = between_hands.then(|| if_new(&mut self.lineup, RingLine::lineup(lineup)));
        let presence = RingLine::presence(lineup.host, lineup.disconnected, lineup.watchers);
        // Nobody knows who is there before the host has been heard.
        let presence = lineup.host.and_then(|_| if_new(&mut self.presence, presence));
        seats.flatten().into_iter().chain(presence).collect()
    }
}

#[cfg(test)]
mod tests {
    use nodealer_poker::Game;
    use serde_json::{Value, json};

    use super::*;
    use crate::front::scripted_hands::{lineup, ring_start, seat, terms};

    #[test]
    fn a_lineup_comes_only_between_hands_and_only_when_it_has_changed() {
        let mut encoder = Encoder::default();
        let mut tell = |event| json!(encoder.lines(&event));
        let changed = |change: fn(&mut Lineup)| {
            let mut lineup = lineup(3);
            change(&mut lineup);
            TableEvent::Lineup(Box::new(lineup))
        };
        let events = |lines: Value| -> Vec<Value> {
            lines.as_array().unwrap().iter().map(|line| line["event"].clone()).collect()
        };
        tell(TableEvent::Start(ring_start(None, 3)));
        let first = tell(changed(|lineup| lineup.sitting_out = seat(2).into()));
        assert_eq!(first[0]["sitting_out"], json!(["s2"]));
        assert_eq!(first[0]["stacks"], json!({"s1": 200, "s2": 200, "s3": 200}));
        assert_eq!(events(first), ["lineup"]);
        assert_eq!(tell(changed(|lineup| lineup.sitting_out = seat(2).into())), json!([]));
        tell(TableEvent::Hand(HandEvent::Start(terms(1, Game::Holdem, &[200; 3]))));
        assert_eq!(events(tell(changed(|lineup| lineup.watchers = 1))), ["presence"]);
        assert_eq!(
            tell(TableEvent::absent(seat(3), true)),
            json!([{"event": "absent", "seat": "s3", "may_vote": true}])
        );
        assert_eq!(events(tell(changed(|lineup| lineup.hands = 1))), ["lineup", "presence"]);
    }
}
