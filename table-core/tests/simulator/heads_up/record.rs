//! What one seat has done and been told, over all its processes.

use nodealer_poker::HandEvent;
use nodealer_table_core::{Command, Outcome};

use super::message_kind::MessageKind;
use crate::world::World;

#[derive(Default)]
pub(super) struct SeatRecord {
    pub(super) has_quit: bool,
    /// Whether it has acknowledged a probe while holding back a message.
    pub(super) has_stalled: bool,
    pub(super) has_heard_leave: bool,
    pub(super) has_heard_close: bool,
    pub(super) outcomes: Vec<Outcome>,
    /// Whether its last process gave the last of those.
    pub(super) has_ended: bool,
    /// The events of each hand.
    pub(super) hands: Vec<Vec<HandEvent>>,
    /// The hand that is being told, and how much of it has been.
    place: (usize, usize),
}

impl SeatRecord {
    pub(super) fn note_command(&mut self, command: &Command, is_saved: bool) {
        self.has_quit |= *command == Command::Quit || *command == Command::Suspend && !is_saved;
    }

    pub(super) fn note_message(&mut self, kind: MessageKind) {
        self.has_heard_leave |= kind == MessageKind::Leave;
        self.has_heard_close |= kind == MessageKind::Close;
    }

    /// Checks that a hand which is told again has the same cards and actions.
    pub(super) fn note_event(&mut self, event: &HandEvent, world: &mut World) {
        if let HandEvent::Start(terms) = event {
            let number = terms.number();
            self.place = (number as usize - 1, 0);
            assert!(self.place.0 <= self.hands.len(), "the hand before {number} was never told");
            self.hands.resize(self.hands.len().max(number as usize), Vec::new());
        }
        let (hand, told) = self.place;
        let events = &mut self.hands[hand];
        match (events.get(told), event) {
            (Some(earlier), _) => {
                assert_eq!(earlier, event, "hand {} was told otherwise before", hand + 1);
                world.count_if(matches!(event, HandEvent::Dealt { .. }), "cards were told again");
            }
            // A forfeit may rest on our word alone, and the hand then goes on if it is resumed.
            (None, HandEvent::End(result)) if result.left.is_some() => {}
            (None, _) => events.push(event.clone()),
        }
        self.place.1 += 1;
    }
}
