use super::*;
use crate::{Settings, TableStart};

const NOW: Duration = Duration::ZERO;
const ID: &str = "0123456789abcdef";

fn seat(index: usize) -> SeatId {
    SeatId::new(index).unwrap()
}

fn key(index: usize) -> SigningKey {
    SigningKey::from_secret(&[index as u8; 32])
}

/// The host is first. The connection of guest `n` is `Guest(n)` at both ends.
struct Room {
    players: Vec<PostMatch>,
    told: Vec<Vec<PostMatchEvent>>,
}

impl Room {
    fn of(seats: usize, connected: usize) -> Self {
        let all = SeatSet::first(seats);
        let player = |index| {
            let start = TableStart {
                you: Some(seat(index)),
                id: ID.to_owned(),
                resumed: false,
                seats,
                keys: Box::new(all.map(|seat| key(seat.index()).public_key())),
                names: all.map(|seat| seat.to_string().parse().unwrap()),
                settings: Settings::default(),
                bought: Seats::default(),
                shuffle: None,
            };
            let name = start.names[seat(index)].clone();
            let config = Config::new(name, key(index).into(), Duration::from_secs(30));
            PostMatch::new(config, &MatchView::new(start)).unwrap()
        };
        let players = (0..seats).map(player).collect();
        let mut room = Self { players, told: vec![Vec::new(); seats] };
        for guest in 1..connected {
            room.players[0].on_connected(Guest(guest as u64), key(guest).public_key());
            room.players[guest].on_connected(Guest(guest as u64), key(0).public_key());
        }
        room.run();
        room
    }

    fn run(&mut self) {
        let next = |players: &mut [PostMatch]| {
            players.iter_mut().enumerate().find_map(|(from, it)| Some((from, it.poll_output()?)))
        };
        while let Some((from, output)) = next(&mut self.players) {
            let other = |id: Guest| if from == 0 { id.0 as usize } else { 0 };
            match output {
                PostMatchOutput::Send(id, bytes) => {
                    assert!(bytes.len() <= PostMatch::MAX_MESSAGE_BYTES);
                    self.players[other(id)].on_message(id, &bytes, NOW);
                }
                PostMatchOutput::Dismiss(id) => self.players[other(id)].on_closed(id),
                PostMatchOutput::Event(event) => self.told[from].push(event),
            }
        }
    }

    fn command(&mut self, player: usize, command: PostMatchCommand) {
        self.players[player].on_command(command, NOW);
        self.run();
    }

    fn forge(&mut self, to: usize, connection: u64, message: &Message) {
        self.players[to].on_message(Guest(connection), &codec::encode(message), NOW);
        self.run();
    }

    fn rematch(&self, player: usize) -> Option<SeatSet> {
        let last = self.told[player].last();
        if let Some(&PostMatchEvent::Rematch(seats)) = last { Some(seats) } else { None }
    }

    fn chat(&self, player: usize) -> Vec<&str> {
        let told = self.told[player].iter();
        told.filter_map(
            |it| if let PostMatchEvent::Chat(_, text) = it { Some(&**text) } else { None },
        )
        .collect()
    }
}

#[test]
fn a_request_is_seen_and_the_second_one_starts_the_rematch() {
    for first in 0..2 {
        let mut room = Room::of(2, 2);
        room.command(first, PostMatchCommand::Rematch);
        assert_eq!(room.players[1 - first].company.asked, seat(first).into());
        assert_eq!(room.rematch(0).or(room.rematch(1)), None);
        room.command(1 - first, PostMatchCommand::Rematch);
        assert_eq!([room.rematch(0), room.rematch(1)], [Some(SeatSet::first(2)); 2]);
    }
}

#[test]
fn chat_that_crosses_the_start_stays_out_of_the_next_match() {
    let mut room = Room::of(2, 2);
    room.command(1, PostMatchCommand::Rematch);
    room.players[1].on_command(PostMatchCommand::Chat("well?".into()), NOW);
    room.command(0, PostMatchCommand::Rematch);
    assert!(room.chat(0) == ["well?"] && room.rematch(0).is_some());
}

#[test]
fn one_who_never_comes_or_goes_cannot_be_asked() {
    let (mut alone, mut left) = (Room::of(2, 1), Room::of(2, 2));
    for player in 0..2 {
        assert_eq!(alone.players[player].poll_timeout(), Some(TIME_TO_COME));
        alone.players[player].on_timeout(TIME_TO_COME);
        left.players[player].on_closed(Guest(1));
        for room in [&mut alone, &mut left] {
            room.command(player, PostMatchCommand::Rematch);
            let only_us = Company { present: seat(player).into(), ..Company::default() };
            let refusal = PostMatchEvent::Rejected("nobody else is here".into());
            assert!(room.told[player].ends_with(&[PostMatchEvent::Company(only_us), refusal]));
            assert_eq!(room.players[player].poll_timeout(), None);
        }
    }
}

#[test]
fn a_ring_table_waits_for_all_unless_its_host_starts() {
    let mut room = Room::of(4, 3);
    (0..3).for_each(|player| room.command(player, PostMatchCommand::Rematch));
    assert_eq!(room.rematch(0), None, "the fourth may yet come");
    room.players[0].on_timeout(TIME_TO_COME);
    room.run();
    assert_eq!(room.rematch(2), Some(SeatSet::first(3)));

    let mut room = Room::of(3, 3);
    (0..2).for_each(|player| room.command(player, PostMatchCommand::Rematch));
    room.command(1, PostMatchCommand::Start);
    assert_eq!(room.rematch(0), None);
    room.command(0, PostMatchCommand::Start);
    assert_eq!([0, 1, 2].map(|player| room.rematch(player)), [Some(SeatSet::first(2)); 3]);
}

#[test]
fn chat_is_printable_bounded_and_cannot_be_forged_or_repeated() {
    let mut room = Room::of(3, 3);
    let longest = "🂡".repeat(280);
    room.command(1, PostMatchCommand::Chat(longest.clone()));
    let line = |signer, number, text: &str| {
        Message::Chat(ChatLine::sign(&key(signer), ID, seat(1), number, text))
    };
    for forged in [line(0, 2, "I owe you"), line(1, 1, &longest), line(1, 2, &"x".repeat(281))] {
        room.forge(2, 2, &forged);
    }
    room.forge(0, 1, &line(1, 2, "g\u{1b}g"));
    assert_eq!(room.chat(2), [&longest, "gg"]);
    (3..500).for_each(|number| room.forge(0, 1, &line(1, number, "spam")));
    assert!(room.chat(0).len() <= 40);
}

#[test]
fn a_host_cannot_start_a_guest_who_has_not_asked() {
    let (mut room, both) = (Room::of(2, 2), SeatSet::first(2));
    let company = Company { present: both, asked: both, ..Company::default() };
    room.forge(1, 1, &Message::Company(company));
    room.forge(1, 1, &Message::Start(both));
    assert_eq!((room.rematch(1), room.players[1].company.present), (None, seat(1).into()));
}

#[test]
fn a_guest_cannot_take_anothers_seat_and_nonsense_ends_a_connection() {
    let mut room = Room::of(3, 2);
    room.players[0].on_connected(Guest(2), key(1).public_key());
    room.forge(0, 2, &Message::Here { match_id: ID.to_owned(), seat: seat(2) });
    assert_eq!(room.players[0].company.awaited, seat(2).into());
    room.players[0].on_message(Guest(1), &[0xff; 40], NOW);
    assert_eq!(room.players[0].company.present, seat(0).into());
}

#[test]
fn a_caller_from_another_match_and_a_crowd_are_dismissed() {
    let mut room = Room::of(2, 1);
    room.players[0].on_connected(Guest(1), key(1).public_key());
    room.forge(0, 1, &Message::Here { match_id: "another".to_owned(), seat: seat(1) });
    assert_eq!(room.players[0].company.present, seat(0).into());
    (0..99).for_each(|id| room.players[0].on_connected(Guest(id), key(1).public_key()));
    assert_eq!(room.players[0].connections.len(), MAX_CONNECTIONS);
}

#[test]
fn a_host_cannot_invent_players_or_flood_a_guest_with_changes() {
    let company = |present, asked| {
        Message::Company(Company { present: SeatSet::first(present), asked, ..Company::default() })
    };
    let mut room = Room::of(2, 2);
    room.forge(1, 1, &company(3, SeatSet::EMPTY));
    assert_eq!(room.players[1].company.present, seat(1).into());
    let mut room = Room::of(2, 2);
    (0..500).for_each(|turn| room.forge(1, 1, &company(2, SeatSet::first(turn % 2))));
    assert!(room.told[1].len() < 100);
}

#[test]
fn the_messages_keep_their_bytes() {
    let company =
        Company { present: SeatSet::first(2), awaited: seat(2).into(), asked: seat(1).into() };
    let messages = [
        Message::Here { match_id: ID.to_owned(), seat: seat(1) },
        Message::Ask,
        Message::Ready,
        Message::Chat(ChatLine::sign(&key(1), ID, seat(1), 1, "gg")),
        Message::Company(company),
        Message::Start(SeatSet::first(2)),
    ];
    let hex = messages.map(|message| crate::hex::encode(&codec::encode(&message)).to_string());
    insta::assert_snapshot!(hex.join("\n"));
}
