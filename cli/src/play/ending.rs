//! What the end of a match means for the exit code, and what to tell the player to do next.

use std::io;

use nodealer_poker::Seat;
use nodealer_table::{Ending, Summary};

use crate::failure::Failure;
use crate::output::{count, sentence};

fn way_back(summary: &Summary) -> String {
    let hands = count(summary.hands, "hand");
    match &summary.saved_as {
        Some(name) => format!(
            "The match is adjourned after {hands}. To go on, both run `nodealer resume` (yours is {name})."
        ),
        None => format!("The score stands after {hands}; an unfinished hand does not count."),
    }
}

pub(super) fn result(summary: &Summary, you: Seat) -> Result<(), Failure> {
    let with_way_back = |cause: String| format!("{cause}\n{}", way_back(summary));
    Err(match &summary.ending {
        Ending::Disconnected(cause) => {
            Failure::Connection(with_way_back(format!("The connection was lost: {cause}.")))
        }
        Ending::Refused(reason) => Failure::Connection(with_way_back(sentence(reason))),
        Ending::Storage(error) => Failure::File(with_way_back(sentence(error))),
        Ending::PlayerFailed(error) if error.kind() == io::ErrorKind::BrokenPipe => {
            Failure::ClosedPipe
        }
        Ending::PlayerFailed(error) => Failure::File(with_way_back(sentence(error))),
        Ending::Outdated(seat) if *seat == you => Failure::File(
            "Your opponent refused your saved match, as older than what they have seen of it.\n\
             Unless it was restored from a backup or lost a write, that claim is false."
                .to_owned(),
        ),
        Ending::Cheating(fault) => Failure::Cheating(format!(
            "The match was stopped, because your opponent's program broke the protocol: {fault}.\n\
             It is faulty or it tried to cheat. No more cards were opened."
        )),
        _ => return Ok(()),
    })
}

/// What there is to add to an ending that is no failure of ours.
pub(super) fn remark(summary: &Summary) -> Option<String> {
    match summary.ending {
        Ending::Overdue => {
            Some("Your opponent did not move in time, which counts as leaving.".to_owned())
        }
        Ending::Outdated(_) => Some(
            "Your opponent came back with an older saved match, which was refused. \
                 That counts as leaving."
                .to_owned(),
        ),
        Ending::Adjourned(_) => Some(way_back(summary)),
        _ => None,
    }
}
