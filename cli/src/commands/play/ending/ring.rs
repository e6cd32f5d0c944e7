//! The endings of a ring table, and the ways back to it.

use nodealer_table::{Ending, Report, printable};

use crate::failure::Failure;
use crate::output::{count, sentence};

fn unsigned(report: &Report) -> Option<String> {
    (report.signed_hands < report.hands && report.you.is_some()).then(|| {
        format!(
            "Not everyone has signed all {}. `nodealer verify` shows who has signed which.",
            count(report.hands, "hand")
        )
    })
}

fn way_back(report: &Report, hosting: bool) -> String {
    let hands = count(report.hands, "hand");
    let Some(name) = &report.saved_as else {
        return format!("The score stands after {hands}; an unfinished hand does not count.");
    };
    let way = |when: &str, flags: &str| format!("\n  {when:26}nodealer resume {name}{flags}");
    let take_over = way("To host it yourself:", " --take-over");
    let rejoin = way("To join a new host:", " --invite INVITE");
    let ways = match report.ending {
        _ if hosting => way("To host it again:", "") + &rejoin,
        Ending::SteppedAway | Ending::Suspended => way("To return:", ""),
        Ending::Cheating(_) => take_over + &rejoin,
        _ => way("If the host is back:", "") + &take_over + &rejoin,
    };
    format!("Your seat is saved after {hands}.{ways}")
}

/// `None` for an ending that is the same at a table of two.
pub(super) fn failure(report: &Report, hosting: bool) -> Option<Failure> {
    let with_way_back = |cause: String| format!("{cause}\n{}", way_back(report, hosting));
    Some(match &report.ending {
        Ending::Disconnected(cause) => {
            Failure::Connection(with_way_back(format!("The connection was lost: {cause}.")))
        }
        Ending::Stalled => Failure::Connection(with_way_back(
            "The table waited too long for players who did not answer.".to_owned(),
        )),
        Ending::Suspended => {
            Failure::Connection(with_way_back("The program was stopped.".to_owned()))
        }
        Ending::Refused(reason) => Failure::Connection(with_way_back(sentence(reason))),
        Ending::TurnedAway(reason) => Failure::connection(printable(reason)),
        Ending::Cheating(fault) => Failure::Cheating(with_way_back(format!(
            "You stopped playing, because the host's program broke the protocol: {fault}.\n\
             It is faulty or it tried to cheat."
        ))),
        Ending::Storage(error) => Failure::File(with_way_back(sentence(error))),
        Ending::PlayerFailed(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            Failure::File(with_way_back(sentence(error)))
        }
        _ => return None,
    })
}

pub(super) fn remark(report: &Report, hosting: bool) -> Option<String> {
    match report.ending {
        Ending::LeftTable if hosting && report.hands > 0 => Some(
            "The others can go on if one of them runs `nodealer resume --take-over`.".to_owned(),
        ),
        Ending::Finished => unsigned(report),
        Ending::HostLeft | Ending::SteppedAway | Ending::Adjourned(_) => {
            report.saved_as.is_some().then(|| way_back(report, hosting))
        }
        _ => None,
    }
}
