//! What the end of a match means for the exit code, and what to tell the player to do next.

mod ring;

use std::io;

use nodealer_table::{Ending, Report};

use crate::failure::Failure;
use crate::output::{count, sentence};

/// What we were at the table.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    HeadsUp,
    RingHost,
    RingGuest,
}

/// Whether the match stopped short, to go on later. One that is over may stay saved too.
pub(crate) fn is_adjourned(report: &Report) -> bool {
    match report.ending {
        Ending::Finished | Ending::Left(_) | Ending::Overdue => false,
        Ending::LeftTable | Ending::TurnedAway(_) => false,
        Ending::Outdated(seat) if Some(seat.into()) != report.you => false,
        _ => report.saved_as.is_some(),
    }
}

/// The warning that the receipts prove less than the score.
fn unsigned(report: &Report) -> Option<String> {
    (report.signed_hands < report.hands).then(|| {
        format!(
            "Your opponent signed only {} of {}, so your receipts do not prove the last.",
            report.signed_hands,
            count(report.hands, "hand")
        )
    })
}

fn way_back(report: &Report) -> String {
    let hands = count(report.hands, "hand");
    let standing = match &report.saved_as {
        Some(name) => format!(
            "The match is adjourned after {hands}. To go on, both run `nodealer resume` (yours is {name})."
        ),
        None => format!("The score stands after {hands}; an unfinished hand does not count."),
    };
    unsigned(report).into_iter().fold(standing, |text, warning| format!("{text}\n{warning}"))
}

/// What to do with the save of a match that is over on our word alone.
fn still_saved(name: &str) -> String {
    format!(
        "Your opponent has not signed that the match is over, so it stays saved as {name}. \
         To settle it, both run `nodealer resume`; `nodealer resume {name} --discard` erases it."
    )
}

pub(crate) fn result(report: &Report, role: Role) -> Result<(), Failure> {
    // Only a ring table turns away a guest who has yet to learn what kind it is.
    if (role != Role::HeadsUp || matches!(report.ending, Ending::TurnedAway(_)))
        && let Some(failure) = ring::failure(report, role == Role::RingHost)
    {
        return Err(failure);
    }
    let with_way_back = |cause: String| format!("{cause}\n{}", way_back(report));
    Err(match &report.ending {
        Ending::Disconnected(cause) => {
            Failure::Connection(with_way_back(format!("The connection was lost: {cause}.")))
        }
        Ending::Suspended => {
            Failure::Connection(with_way_back("The program was stopped.".to_owned()))
        }
        Ending::Refused(reason) => Failure::Connection(with_way_back(sentence(reason))),
        Ending::Storage(error) => Failure::File(with_way_back(sentence(error))),
        Ending::PlayerFailed(error) if error.kind() == io::ErrorKind::BrokenPipe => {
            Failure::ClosedPipe
        }
        Ending::PlayerFailed(error) => Failure::File(with_way_back(sentence(error))),
        Ending::Outdated(seat) if Some((*seat).into()) == report.you => Failure::File(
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
pub(crate) fn remark(report: &Report, role: Role) -> Option<String> {
    if role != Role::HeadsUp {
        return ring::remark(report, role == Role::RingHost);
    }
    let cause = match report.ending {
        Ending::Adjourned(_) => return Some(way_back(report)),
        Ending::Finished | Ending::Left(_) => None,
        Ending::Overdue => Some("Your opponent did not move in time, which counts as leaving."),
        Ending::Outdated(_) => Some(
            "Your opponent came back with an older saved match, which was refused. \
             That counts as leaving.",
        ),
        _ => return None,
    };
    let lines =
        [cause.map(str::to_owned), unsigned(report), report.saved_as.as_deref().map(still_saved)];
    lines.into_iter().flatten().reduce(|text, line| format!("{text}\n{line}"))
}
