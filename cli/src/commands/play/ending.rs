//! What the end of a match means for the exit code, and what to tell the player to do next.

use std::io;

use nodealer_poker::printable;
use nodealer_table::{Ending, Fault, Report};

use crate::failure::Failure;
use crate::output::{count, sentence};

/// What we were at the table.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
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

/// The program's result after this ending.
pub(super) fn result(report: &Report, role: Role) -> Result<(), Failure> {
    let with_advice = |cause: String| format!("{cause}\n{}", how_to_resume(report, role));
    Err(match &report.ending {
        Ending::Disconnected(cause) => {
            Failure::Connection(with_advice(format!("The connection was lost: {cause}.")))
        }
        Ending::Stalled if role != Role::HeadsUp => Failure::Connection(with_advice(
            "The table waited too long for players who did not answer.".to_owned(),
        )),
        Ending::Suspended => {
            Failure::Connection(with_advice("The program was stopped.".to_owned()))
        }
        Ending::Refused(reason) => Failure::Connection(with_advice(sentence(reason))),
        Ending::TurnedAway(reason) => Failure::connection(printable(reason)),
        Ending::Storage(error) => Failure::File(with_advice(sentence(error))),
        Ending::PlayerFailed(error) if error.kind() == io::ErrorKind::BrokenPipe => {
            Failure::ClosedPipe
        }
        Ending::PlayerFailed(error) => Failure::File(with_advice(sentence(error))),
        Ending::Outdated(seat) if Some((*seat).into()) == report.you => Failure::File(
            "Your opponent refused your saved match, as older than what they have seen of it.\n\
             Unless it was restored from a backup or lost a write, that claim is false."
                .to_owned(),
        ),
        Ending::Cheating(fault) if role == Role::HeadsUp => Failure::Cheating(format!(
            "The match was stopped, because your opponent's program broke the protocol: {fault}.\n\
             It is faulty or it tried to cheat. No more cards were opened."
        )),
        Ending::Cheating(fault) => Failure::Cheating(with_advice(blame_host(fault))),
        _ => return Ok(()),
    })
}

fn blame_host(fault: &Fault) -> String {
    let (finding, cause) = match fault.may_be_a_missed_hand() {
        true => {
            ("disagrees with yours", "It took over without one of the hands, or it tried to cheat")
        }
        false => ("broke the protocol", "It is faulty or it tried to cheat"),
    };
    format!("You stopped playing, because the host's program {finding}: {fault}.\n{cause}.")
}

/// What to tell the player after an ending that is not a failure.
pub(super) fn remark(report: &Report, role: Role) -> Option<String> {
    if role == Role::HeadsUp { heads_up_remark(report) } else { ring_remark(report, role) }
}

fn heads_up_remark(report: &Report) -> Option<String> {
    let cause = match report.ending {
        Ending::Adjourned(_) => return Some(how_to_resume(report, Role::HeadsUp)),
        Ending::Finished | Ending::Left(_) => None,
        Ending::Overdue => Some("Your opponent did not move in time, which counts as leaving."),
        Ending::Outdated(_) => Some(
            "Your opponent came back with an older saved match, which was refused. \
             That counts as leaving.",
        ),
        _ => return None,
    };
    let still_saved = report.saved_as.as_ref().map(|name| {
        format!(
            "Your opponent has not signed that the match is over, so it stays saved as {name}. \
             To settle it, both run `nodealer resume`; `nodealer resume {name} --discard` erases it."
        )
    });
    let lines = [cause.map(str::to_owned), opponent_has_not_signed(report), still_saved];
    lines.into_iter().flatten().reduce(|text, line| format!("{text}\n{line}"))
}

fn ring_remark(report: &Report, role: Role) -> Option<String> {
    match report.ending {
        Ending::LeftTable if role == Role::RingHost && report.hands > 0 => Some(
            "The others can go on if one of them runs `nodealer resume --take-over`.".to_owned(),
        ),
        Ending::Finished if report.signed_hands < report.hands && report.you.is_some() => {
            Some(format!(
                "Not everyone has signed all {}. `nodealer verify` shows who has signed which.",
                count(report.hands, "hand")
            ))
        }
        Ending::HostLeft | Ending::SteppedAway | Ending::Adjourned(_) => {
            report.saved_as.is_some().then(|| how_to_resume(report, role))
        }
        _ => None,
    }
}

/// How to go on with the match or, if it is not saved, what its score counts.
fn how_to_resume(report: &Report, role: Role) -> String {
    let hands = count(report.hands, "hand");
    let text = match &report.saved_as {
        None => format!("The score stands after {hands}; an unfinished hand does not count."),
        Some(name) if role == Role::HeadsUp => format!(
            "The match is adjourned after {hands}. To go on, both run `nodealer resume` (yours is {name})."
        ),
        Some(name) => {
            format!("Your seat is saved after {hands}.{}", ring_commands(name, report, role))
        }
    };
    match opponent_has_not_signed(report) {
        Some(warning) if role == Role::HeadsUp => format!("{text}\n{warning}"),
        _ => text,
    }
}

/// The commands that resume the ring table `name`, one to a line.
fn ring_commands(name: &str, report: &Report, role: Role) -> String {
    let line = |when: &str, flags: &str| format!("\n  {when:26}nodealer resume {name}{flags}");
    let take_over = line("To host it yourself:", " --take-over");
    let rejoin = line("To join a new host:", " --invite INVITE");
    match report.ending {
        _ if role == Role::RingHost => line("To host it again:", "") + &rejoin,
        Ending::SteppedAway | Ending::Suspended => line("To return:", ""),
        Ending::Cheating(_) => take_over + &rejoin,
        _ => line("If the host is back:", "") + &take_over + &rejoin,
    }
}

/// The warning that a heads-up match's receipts prove less than its score.
fn opponent_has_not_signed(report: &Report) -> Option<String> {
    (report.signed_hands < report.hands).then(|| {
        format!(
            "Your opponent signed only {} of {}, so your receipts do not prove the last.",
            report.signed_hands,
            count(report.hands, "hand")
        )
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_host_that_may_have_missed_a_hand_is_not_said_to_have_broken_the_protocol() {
        for fault in [Fault::LossNotShown, Fault::OlderRecord] {
            assert!(blame_host(&fault).contains("took over without one of the hands"));
            assert!(!blame_host(&fault).contains("broke"));
        }
        assert!(blame_host(&Fault::InventedStack).contains("broke the protocol"));
    }
}
