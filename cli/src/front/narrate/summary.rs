//! How a match ended, and how each player did.

use nodealer_link::PublicKey;
use nodealer_poker::Seats;
use nodealer_table::{Ending, Report};

use super::{Narrator, ordinal, places};
use crate::commands::play::ending::is_adjourned;
use crate::output::count;

/// How one player did in the whole match.
#[derive(Clone)]
pub(crate) struct Standing {
    pub(crate) place: Option<usize>,
    pub(crate) who: String,
    pub(crate) key: Option<PublicKey>,
    pub(crate) stack: u64,
    pub(crate) net: i64,
}

impl Narrator<'_> {
    pub(crate) fn summary(self, report: &Report) -> String {
        let why = match report.ending {
            Ending::Left(seat) => format!("{} left", self.who(seat.into())),
            Ending::LeftTable => "You left the table".to_owned(),
            Ending::SteppedAway => "You stepped away".to_owned(),
            Ending::HostLeft if self.0.is_hosting() => "You stopped the table".to_owned(),
            Ending::HostLeft => "The host stopped the table".to_owned(),
            Ending::TurnedAway(_) => "You were turned away".to_owned(),
            Ending::Finished => "The match is over".to_owned(),
            _ if self.0.you().is_none() => "You stopped watching".to_owned(),
            _ if is_adjourned(report) => "The match stands adjourned".to_owned(),
            _ => "The match is over".to_owned(),
        };
        if self.0.is_ring() && report.hands == 0 {
            return format!("{why}.");
        }
        let net = report.you.map(|you| report.net.of(you));
        let result = match net.map(|net| (net, count(net.unsigned_abs(), "chip"))) {
            Some((1.., chips)) if is_adjourned(report) => format!(" You are {chips} ahead so far."),
            Some((0, _)) if is_adjourned(report) => " You are even so far.".to_owned(),
            Some((_, chips)) if is_adjourned(report) => format!(" You are {chips} behind so far."),
            Some((1.., chips)) => format!(" You won {chips}."),
            Some((0, _)) => " You broke even.".to_owned(),
            Some((_, chips)) => format!(" You lost {chips}."),
            None => String::new(),
        };
        let place = report.you.and_then(|you| self.places(report).get(you).copied());
        let place = place.map(|place| format!(" You came {}.", ordinal(place))).unwrap_or_default();
        format!("{why} after {}.{result}{place}", count(report.hands, "hand"))
    }

    /// Of a table that plays on, only those who are broke have a place.
    fn places(self, report: &Report) -> Seats<usize> {
        let (mut places, is_cash) = (places(self.0), self.0.start().settings.is_cash());
        places
            .extend(report.places.iter().filter(|_| !is_cash).map(|(seat, &place)| (seat, place)));
        places
    }

    /// Everyone at a ring table, the best first.
    pub(crate) fn standings(self, report: &Report) -> Vec<Standing> {
        let places = self.places(report);
        let standing = |(seat, &stack)| Standing {
            place: places.get(seat).copied(),
            who: self.who(seat),
            key: self.0.start().keys.get(seat).copied(),
            stack,
            net: report.net.of(seat),
        };
        let played = self.0.is_ring() && report.hands > 0;
        let mut standings: Vec<_> = report.stacks.iter().filter(|_| played).map(standing).collect();
        standings.sort_by_key(|standing| (standing.place, std::cmp::Reverse(standing.net)));
        standings
    }
}
