//! What only a ring table has to tell: who comes and goes, votes, cheats and places.

use nodealer_poker::{SeatId, SeatSet, Seats};
use nodealer_table::{Lineup, MatchView, TableEvent};

use super::{Narrator, ordinal, short_key};

/// The sentence for an event about a seat that is absent or has cheated.
pub(super) fn tell(narrator: Narrator, event: &TableEvent) -> Option<String> {
    match event {
        TableEvent::Absent { seat, .. } if narrator.is_you(*seat) => {
            Some("The table has not heard from you in time, and may vote to go on.".to_owned())
        }
        TableEvent::Absent { seat, .. } => {
            Some(format!("{} has not answered in time.", narrator.who(*seat)))
        }
        TableEvent::Back { seat, .. } => {
            Some(format!("The table no longer waits for {}.", narrator.name(*seat)))
        }
        TableEvent::Voted { voter, against, votes, needed, .. } => Some(format!(
            "{} to go on without {} ({votes} of the {needed} needed).",
            narrator.does(*voter, "vote"),
            narrator.name(*against)
        )),
        TableEvent::WouldSetAside { seat, .. } => {
            Some(format!("{} would set this hand aside.", narrator.who(*seat)))
        }
        TableEvent::Convicted { seat, cheat, .. } => Some(format!(
            "{}'s program cheated or is faulty: {cheat}. That seat is out for good.",
            narrator.title(*seat)
        )),
        _ => None,
    }
}

pub(super) fn changes(narrator: Narrator, before: &Lineup, now: &Lineup) -> Vec<String> {
    let stayed = now.keys.seats().filter(|seat| before.keys.get(seat) == now.keys.get(seat));
    let leaves = |seat| format!("{} leaves {seat}.", before.names[seat]);
    let mut told: Vec<_> = (before.names.seats() - stayed).iter().map(leaves).collect();
    told.extend((now.keys.seats() - stayed).iter().map(|seat| {
        let key = short_key(&now.keys[seat]);
        format!("{} down in {seat}, with key {key}.", narrator.does(seat, "sit"))
    }));
    let playing = if before.is_gathering || now.is_gathering {
        SeatSet::EMPTY
    } else {
        stayed - now.places.seats()
    };
    for (seats, verb, rest) in [
        ((offline(now) - offline(before)) & stayed, "lose", " the connection"),
        ((offline(before) - offline(now)) & stayed, "reconnect", ""),
        ((now.sitting_out - before.sitting_out) & playing, "sit", " out"),
        ((before.sitting_out - now.sitting_out) & playing, "sit", " in"),
    ] {
        told.extend(
            (!seats.is_empty()).then(|| format!("{}{rest}.", narrator.all_do(seats, verb))),
        );
    }
    let broke = places(narrator.0).seats() - before.places.seats();
    for place in (1..=broke.iter().map(|seat| now.places[seat]).max().unwrap_or(0)).rev() {
        let tied = broke.filter(|seat| now.places[seat] == place);
        let comes =
            || format!("{} {}, with no chips left.", narrator.all_do(tied, "come"), ordinal(place));
        told.extend((!tied.is_empty()).then(comes));
    }
    let new_host = now.host.filter(|&host| before.host.is_some_and(|last| last != host));
    told.extend(new_host.map(|seat| format!("{} the table now.", narrator.does(seat, "host"))));
    told.extend((now.watchers != before.watchers).then(|| watchers(now.watchers) + "."));
    told.extend((before.is_gathering && !now.is_gathering).then(|| "The table starts.".to_owned()));
    // A lobby shows the code by itself.
    if !now.is_gathering && (before.is_gathering || now.code != before.code) {
        told.push(format!("Everyone should see the line-up's code as {}.", now.code));
    }
    told
}

/// The places of the players who are out. A cash table has none.
pub(crate) fn places(view: &MatchView) -> Seats<usize> {
    let lineup = view.lineup().filter(|_| !view.start().settings.is_cash());
    lineup.map(|lineup| lineup.places).unwrap_or_default()
}

/// Who is not connected, which nobody knows before the host has been heard.
pub(crate) fn offline(lineup: &Lineup) -> SeatSet {
    if lineup.host.is_some() { lineup.disconnected } else { SeatSet::EMPTY }
}

pub(crate) fn watchers(count: usize) -> String {
    match count {
        0 => "Nobody is watching".to_owned(),
        1 => "1 person is watching".to_owned(),
        _ => format!("{count} people are watching"),
    }
}

/// Labels for a player in a list, such as "host" or "sitting out".
pub(crate) fn labels(lineup: &Lineup, seat: SeatId) -> Vec<String> {
    let key = lineup.keys.get(seat);
    let twin =
        lineup.keys.seats().iter().find(|&other| other < seat && lineup.keys.get(other) == key);
    let marks = [
        twin.map(|twin| format!("same key as {twin}")),
        (lineup.host == Some(seat)).then(|| "host".to_owned()),
        lineup.places.get(seat).map(|&place| format!("{} place", ordinal(place))),
        (lineup.sitting_out.contains(seat) && !lineup.is_gathering)
            .then(|| "sitting out".to_owned()),
        offline(lineup).contains(seat).then(|| "offline".to_owned()),
    ];
    marks.into_iter().flatten().collect()
}

#[cfg(test)]
mod tests {
    use nodealer_poker::{Betting, Game, HandEvent, HandTerms, Stakes};
    use nodealer_table::Cheat;

    use super::*;
    use crate::front::narrate::Commentator;
    use crate::front::scripted_hands::{lineup, ring_start, seat, terms};

    struct Listener(MatchView, Commentator);

    impl Listener {
        fn seated(players: usize) -> Self {
            let view = MatchView::new(ring_start(Some(seat(1)), players));
            let mut listener = Self(view, Commentator::default());
            listener.lineup(lineup(players));
            listener
        }

        fn hear(&mut self, event: TableEvent) -> String {
            self.0.apply(&event);
            self.1.tell(&self.0, &event).join(" ")
        }

        fn lineup(&mut self, lineup: Lineup) -> String {
            self.hear(TableEvent::Lineup(Box::new(lineup)))
        }
    }

    #[test]
    fn only_what_has_changed_is_told() {
        let (mut listener, mut next) = (Listener::seated(4), lineup(4));
        assert_eq!(listener.lineup(next.clone()), "");
        (next.sitting_out, next.disconnected) = (seat(1).into(), seat(2).into());
        next.places.insert(seat(3), 4);
        next.watchers = 2;
        assert_eq!(
            listener.lineup(next),
            "Bo loses the connection. You sit out. Cy comes 4th, with no chips left. \
             2 people are watching."
        );
    }

    #[test]
    fn a_new_key_under_an_old_name_is_a_new_player() {
        let (mut listener, mut next) = (Listener::seated(3), lineup(3));
        next.keys.insert(seat(3), lineup(4).keys[seat(4)]);
        let key = short_key(&next.keys[seat(3)]);
        assert_eq!(
            listener.lineup(next),
            format!("Cy leaves s3. Cy sits down in s3, with key {key}.")
        );
    }

    #[test]
    fn a_cheater_cannot_hide_behind_another_players_name() {
        for (name, title) in [("Bo", "Bo (s3)"), ("you", "you (s3)"), ("Cy", "Cy")] {
            let (mut listener, mut next) = (Listener::seated(3), lineup(3));
            next.names.insert(seat(3), name.parse().unwrap());
            listener.lineup(next);
            let told = listener.hear(TableEvent::convicted(seat(3), Cheat::FalseShare));
            assert!(told.starts_with(&format!("{title}'s program cheated")), "{told}");
        }
    }

    #[test]
    fn rising_blinds_and_a_hand_told_again_are_announced() {
        let (mut listener, first) = (Listener::seated(3), terms(1, Game::Holdem, &[200; 3]));
        let stakes = Stakes::new(Game::Holdem, Betting::NoLimit, [2, 4], 0);
        let second = HandTerms::new(2, stakes, seat(2), first.stacks()).unwrap();
        let told = [first, first, second]
            .map(|terms| listener.hear(TableEvent::Hand(HandEvent::Start(terms))));
        assert_eq!(
            told,
            ["", "Hand 1 is told again, as it now stands.", "The blinds rise to 2/4."]
        );
    }
}
