//! The two-player deal, from the shuffle's inputs to the cards.

use std::hint::black_box;

use nodealer_circuit_gen::{Player, Shuffle, ShuffleKind};
use nodealer_declassify::{classify_bytes, declassify};
use nodealer_mpc::{Deal, Error, Program, Seat, Session, lightest_shuffle, memory};
use nodealer_poker::{Deck, DeckError};

use crate::secrets::{self, PublicLink, send};

const DECK: u16 = 52;

pub(crate) fn sample_inputs() {
    let rng = &mut secrets::rng(0);
    // Even and odd sizes take different routes through a switching network.
    let games = [(52, 20), (52, 9)].map(|(deck, cards)| Shuffle::cheapest(deck, cards));
    let kinds = ShuffleKind::ALL.iter().map(|&kind| Shuffle::new(kind, 7, 5));
    for shuffle in games.into_iter().chain(kinds).map(Result::unwrap) {
        for player in [Player::Host, Player::Guest] {
            black_box(shuffle.sample_input(player, rng));
        }
    }
}

/// Sets up a session, and returns both halves of each deal of these batches.
pub(crate) fn deal(cards: usize, batches: &[usize]) -> Vec<[Deck; 2]> {
    let shuffle = lightest_shuffle(DECK.into(), cards).unwrap();
    let program = Program::new(shuffle.circuit());
    let play = async |link, seat: Seat, player| {
        let (link, rng) = (&mut PublicLink(link), &mut secrets::rng(seat.index() as u8));
        let mut session = Session::start(link, seat, [0; 32], rng).await.unwrap();
        let mut deals = Vec::new();
        for &size in batches {
            let inputs: Vec<_> = (0..size).map(|_| shuffle.sample_input(player, rng)).collect();
            deals.extend(session.run(link, &program, &inputs, rng).await.unwrap());
        }
        deals
    };
    let (a, b) = memory::pair();
    let (host, guest) =
        memory::run_both(play(a, Seat::Host, Player::Host), play(b, Seat::Guest, Player::Guest));
    let restored = |deal: Deal| {
        let deal = Deal::from_bytes(&deal.to_bytes().unwrap()).unwrap();
        Deck::new(deal, DECK, cards).unwrap()
    };
    host.into_iter().zip(guest).map(|halves| <[Deal; 2]>::from(halves).map(restored)).collect()
}

/// Five-card draw proves its deck, and four deals in one batch have smaller buckets than one.
pub(crate) fn deal_and_open() {
    for [mut host, mut guest] in deal(20, &[1, 4]) {
        for positions in [&[0, 1, 2, 3, 4][..], &[19], &[5, 0]] {
            let ours = host.read(positions, &send(&guest.reveal(positions).unwrap())).unwrap();
            let theirs = guest.read(positions, &send(&host.reveal(positions).unwrap())).unwrap();
            assert!(ours.iter().zip(theirs.iter()).all(|(a, b)| declassify(a == b)));
        }
        let refusal = host.read(&[6], &send(&guest.reveal(&[7]).unwrap()));
        assert!(matches!(refusal, Err(DeckError::Opening(Error::BadOpening))));
    }
}

pub(crate) fn open_version_1() {
    const PUBLIC_HEADER_BYTES: usize = 42;
    let stored = [
        include_bytes!("../../mpc/tests/version-1/host.deal"),
        include_bytes!("../../mpc/tests/version-1/guest.deal"),
    ];
    let [host, mut guest] = stored.map(|&(mut bytes)| {
        classify_bytes(&mut bytes[PUBLIC_HEADER_BYTES..]);
        Deal::from_bytes(&bytes).unwrap()
    });
    black_box(guest.read(&[4, 0, 9], &send(&host.reveal(&[4, 0, 9]).unwrap())).unwrap());
    black_box(host.to_bytes().unwrap());
}
