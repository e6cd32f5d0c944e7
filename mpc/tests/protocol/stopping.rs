//! A failed check stops everything under its Δ. Any other failure stops only the session.

use std::sync::Mutex;

use futures_lite::future;
use nodealer_circuit_gen::{Circuit, Gate};
use nodealer_mpc::{Deal, Error, LinkError, Program, Seat, memory};

use crate::openings::edit;
use crate::support::{HONEST, Players, Tap, rng, small_circuit};

fn forge_an_opening(reader: &mut Deal, sender: &Deal) {
    let forged = edit(&sender.reveal(&[0]).unwrap(), "bits", |bits| bits[0] ^= 1);
    assert_eq!(reader.read(&[0], &forged), Err(Error::BadOpening));
}

fn assert_stopped(deal: &mut Deal, peer: &Deal, cause: &Error) {
    assert_eq!(deal.reveal(&[0]).as_ref(), Err(cause));
    assert_eq!(deal.read(&[0], &peer.reveal(&[0]).unwrap()).as_ref(), Err(cause));
}

#[test]
fn a_false_opening_stops_every_deal_and_the_session() {
    let mut players = Players::new(1, &small_circuit());
    let [mut first, mut second] = [players.deal(), players.deal()];
    let [host, guest] = &mut second;
    forge_an_opening(host, guest);
    for [host, guest] in [&mut first, &mut second] {
        assert_stopped(host, guest, &Error::BadOpening);
    }
    let silent: Tap<'_> = &|seat, _, _| assert_eq!(seat, Seat::Guest);
    assert_eq!(players.run(1, silent).1[0].as_ref().err(), Some(&Error::BadOpening));
    assert_eq!(players.run(1, silent).1[0].as_ref().err(), Some(&Error::Stopped));
}

#[test]
fn a_false_opening_stops_a_batch_under_way() {
    for last in 0..7 {
        let mut players = Players::new(1, &small_circuit());
        let deals = Mutex::new(players.deal());
        let tap: Tap<'_> = &|seat, index, _| {
            assert!(seat == Seat::Guest || index <= last, "the host sent another flight");
            if seat == Seat::Host && index == last {
                let [host, guest] = &mut *deals.lock().unwrap();
                forge_an_opening(host, guest);
            }
        };
        assert_eq!(players.run(1, tap).1[0].as_ref().err(), Some(&Error::BadOpening));
    }
}

#[test]
fn a_failed_check_in_a_later_batch_stops_earlier_deals() {
    let mut players = Players::new(1, &small_circuit());
    let [mut host, guest] = players.deal();
    let tap: Tap<'_> = &|seat, _, message| message[0] ^= u8::from(seat == Seat::Guest);
    assert_eq!(players.run(1, tap).1[0].as_ref().err(), Some(&Error::InconsistentBits));
    assert_stopped(&mut host, &guest, &Error::InconsistentBits);
    assert_eq!(players.run(1, HONEST).1.map(Result::err), [const { Some(Error::Stopped) }; 2]);
}

#[test]
fn other_failures_stop_the_session_and_spare_its_deals() {
    let program = Program::new(&small_circuit());
    let input = vec![true; 5];
    let cases = [
        (vec![input.clone()], Some(Error::Link(LinkError::Closed))),
        (vec![input.clone(), vec![true]], Some(Error::InputLength { expected: 5, found: 1 })),
        (vec![], Some(Error::BatchSize { most: 65_536, found: 0 })),
        (vec![input.clone(); 65_537], Some(Error::BatchSize { most: 65_536, found: 65_537 })),
        // The future is dropped while it waits for the peer.
        (vec![input], None),
    ];
    for (inputs, expected) in cases {
        let mut players = Players::new(1, &small_circuit());
        let [mut host, mut guest] = players.deal();
        let ((mut link, peer), rng) = (memory::pair(), &mut rng(1));
        let _peer = expected.is_none().then_some(peer);
        let run = players.sessions[0].run(&mut link, &program, &inputs, rng);
        let error = future::block_on(future::poll_once(run)).map(Result::unwrap_err);
        assert_eq!(error, expected);
        assert!(!error.is_some_and(|error| error.is_cheating()));
        assert_eq!(players.run(1, HONEST).1[0].as_ref().err(), Some(&Error::Stopped));

        drop(players);
        let to_host = host.read(&[0], &guest.reveal(&[0]).unwrap()).unwrap();
        assert_eq!(guest.read(&[0], &host.reveal(&[0]).unwrap()), Ok(to_host));
    }
}

#[test]
fn of_the_links_failures_only_a_violation_is_cheating() {
    use LinkError::{Closed, Damaged, Silent, Stalled, Violation};
    let failures = [Closed, Silent, Stalled, Damaged, Violation];
    let verdicts = failures.map(|failure| Error::Link(failure).is_cheating());
    assert_eq!(verdicts, [false, false, false, false, true]);
}

#[test]
fn a_large_circuit_has_a_small_largest_batch() {
    // 1,024 gates, inputs and outputs in all, of which a batch holds 2^25.
    let circuit = Circuit::new([20, 4], vec![Gate::And(0, 20); 900], vec![0; 100]).unwrap();
    let (_, outcome) = Players::new(1, &circuit).run(0, HONEST);
    assert_eq!(outcome[0].as_ref().err(), Some(&Error::BatchSize { most: 1 << 15, found: 0 }));
}
