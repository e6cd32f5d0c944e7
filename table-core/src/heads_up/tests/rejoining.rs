//! An opponent who lies on a new connection, or keeps dropping it.

use nodealer_mpc::LinkError;
use nodealer_mpc::Seat::{self, Guest, Host};

use super::rogue::{greeted, in_hand, ready, seated, terms};
use crate::codec::encode;
use crate::heads_up::harness::{Setup, Side, key};
use crate::heads_up::wire::{Message, Progress, Ready, Rejoin, Step};
use crate::{Ending, Fault, Input, Settings};

fn rejoined(mut honest: Side, alter: impl FnOnce(&mut Progress)) -> Side {
    let mut progress = honest.peer_progress();
    alter(&mut progress);
    honest.connect(1);
    honest.peer_rejoins(progress);
    honest
}

fn both_readies(hand: u64) -> Option<[Ready; 2]> {
    Some(Seat::BOTH.map(|seat| ready(seat, hand, 0)))
}

fn has_opened_cards(side: &Side) -> bool {
    side.sent().any(|message| matches!(message, Message::Step(Step::Open(_))))
}

const INFLATIONS: [fn(&mut Progress); 4] = [
    |progress| progress.heard += 1,
    |progress| progress.heard = u64::MAX,
    |progress| progress.oldest = u64::MAX,
    |progress| progress.readies = both_readies(2),
];

#[test]
fn a_program_that_never_stopped_is_not_outdated() {
    for inflate in INFLATIONS {
        let honest = rejoined(in_hand(Host, &Setup::default()), inflate);
        assert_fault!(honest, Fault::FalseProgress);
        assert!(honest.end().net[Guest.into()] > 0);
    }
}

#[test]
fn a_resumed_match_that_is_called_outdated_keeps_its_chips_and_its_save() {
    for inflate in INFLATIONS {
        let mut honest = in_hand(Host, &Setup::default());
        honest.resume(honest.disk.clone()).unwrap();
        let honest = rejoined(honest, inflate);
        assert_ending!(honest, Ending::Outdated(Guest));
        assert!(honest.end().hands == 0 && honest.has_save());
    }
}

#[test]
fn a_peer_who_forgets_a_step_or_the_deal_forfeits_the_hand() {
    let lies: [fn(&mut Progress); 3] = [
        |progress| progress.sent -= 1,
        |progress| (progress.dealt, progress.readies) = (0, None),
        |progress| *progress = Progress { heard: 0, oldest: 0, sent: 0, dealt: 0, readies: None },
    ];
    for lie in lies {
        let honest = rejoined(in_hand(Host, &Setup::default()), lie);
        assert_ending!(honest, Ending::Outdated(Host));
        assert!(honest.end().net[Guest.into()] > 0);
    }
}

#[test]
fn a_forged_ready_in_a_peers_progress_is_refused() {
    let genuine = rejoined(seated(Host, &Setup::default()), |it| it.readies = both_readies(1));
    assert!(genuine.outcome.is_none() && has_opened_cards(&genuine));
    for forged in Seat::BOTH {
        // Unchecked, it would make a resumed match believe that it had lost a hand.
        let mut honest = seated(Host, &Setup::default());
        honest.resume(honest.disk.clone()).unwrap();
        let mut readies = both_readies(2).unwrap();
        readies[forged.index()].signature = key(Host).sign("other", b"");
        let honest = rejoined(honest, |progress| progress.readies = Some(readies));
        assert_fault!(honest, Fault::BadSignature);
    }
}

#[test]
fn a_ready_that_was_given_up_cannot_be_shown_again() {
    let undealt = Setup { deals_at_once: false, ..Setup::default() };
    let mut honest = seated(Host, &undealt);
    honest.finish_batch();
    let mut honest = rejoined(honest, |_| ());
    honest.finish_batch();
    let honest = rejoined(honest, |progress| progress.readies = both_readies(1));
    assert_fault!(honest, Fault::FalseProgress);
    assert!(!has_opened_cards(&honest));
}

#[test]
fn a_peer_who_has_left_cannot_show_a_ready() {
    let mut honest = greeted(Host, &Setup::default());
    honest.hear(Message::Step(Step::Leave));
    assert_fault!(rejoined(honest, |it| it.readies = both_readies(1)), Fault::ReadyNotDue);
}

/// With blinds that put a seat all in, the peer could read such a hand, and finish it only if it won.
#[test]
fn no_hand_starts_once_the_match_has_been_left() {
    let honest = greeted(Host, &Setup::default());
    let mut honest = rejoined(honest, |progress| progress.readies = both_readies(1));
    honest.hear(Message::Step(Step::Leave));
    honest.hear(honest.terms_signed_by_peer());
    assert!(!has_opened_cards(&honest));
    assert!(matches!(honest.sent().last(), Some(Message::Step(Step::Close(_)))));
}

#[test]
fn a_rejoin_must_be_whole_and_on_the_same_terms() {
    let rejoin_with = |bytes: fn(&Side) -> Vec<u8>| {
        let mut honest = in_hand(Host, &Setup::default());
        honest.connect(1);
        honest.give(Input::Message(bytes(&honest)));
        honest
    };
    assert_fault!(rejoin_with(|honest| encode(&honest.peer_progress())), Fault::Malformed);
    let updated = rejoin_with(|honest| {
        let mut terms = terms(&Settings::default());
        terms.circuit[0] ^= 1;
        encode(&Rejoin { progress: honest.peer_progress(), terms })
    });
    assert_ending!(updated, Ending::Refused(_));
    assert!(updated.end().hands == 0 && updated.has_save());
}

#[test]
fn twenty_drops_without_a_step_adjourn_the_match() {
    let drop_twenty = |honest| (0..20).fold(honest, |honest, _| rejoined(honest, |_| ()));
    let mut honest = drop_twenty(in_hand(Host, &Setup::default()));
    honest.peer_limps();
    let mut honest = drop_twenty(honest);
    assert!(honest.is_up());
    honest.give(Input::Disconnected(LinkError::Closed));
    assert_ending!(honest, Ending::Disconnected(LinkError::Closed));
    assert!(honest.end().hands == 0 && honest.has_save());
}

#[test]
fn connections_that_come_to_nothing_do_not_prolong_the_search() {
    let mut honest = in_hand(Host, &Setup::default());
    for number in 1..10 {
        honest.connect(number);
        honest.wait_in_silence(Setup::TIMEOUT / 3);
    }
    assert_ending!(honest, Ending::Disconnected(LinkError::Closed));
    assert_eq!(honest.now, Setup::TIMEOUT);
}
