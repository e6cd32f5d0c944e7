//! The real driver on a real connection, against an opponent who spoils the second batch.

use std::sync::Arc;
use std::time::Duration;
use std::{future, io};

use nodealer_link::{Connection, Identity, local_pair};
use nodealer_mpc::{Error, Link, Seat, Session};
use nodealer_table::{
    Command, Ending, Event, Fault, Player, Seating, Settings, host, join, os_rng, shuffle_input,
};
use nodealer_table_core::{
    Config, FirstConnection, HeadsUp, Input, MAX_MESSAGE_BYTES, Machine, Output,
};
use tokio::time::{Instant, sleep};

const TIMEOUT: Duration = Duration::from_secs(30);
const MOMENT: Duration = Duration::from_secs(1);

struct Idle;

impl Player for Idle {
    fn observe(&mut self, _: &Event) -> io::Result<()> {
        Ok(())
    }

    async fn command(&mut self) -> Command {
        future::pending().await
    }
}

/// Greets, deals the first hand and is ready for it. Then it sends rubbish.
async fn rogue(mut connection: Connection, identity: &Identity, hangs_up: bool) {
    let (seat, id, now) = (connection.seat, connection.id, Duration::ZERO);
    let config = Config::new("rogue".parse().unwrap(), identity.signing_key(), TIMEOUT);
    let first = FirstConnection::new(id, connection.peer_key);
    let mut machine = match seat {
        Seat::Host => HeadsUp::host(config, Settings::default(), first, now).unwrap(),
        Seat::Guest => HeadsUp::join(config, first, now),
    };
    let mut has_dealt = false;
    loop {
        match machine.poll_output() {
            Some(Output::Send(message)) => connection.play.send(message).await.unwrap(),
            Some(Output::Deal(..)) if has_dealt => break,
            Some(Output::Deal(circuit, _)) => {
                let (lane, rng) = (&mut connection.deal, &mut os_rng());
                lane.set_backlog_limit(usize::MAX);
                let mut session = Session::setup(lane, seat, id, rng).await.unwrap();
                let input = shuffle_input(circuit.shuffle(), seat, rng);
                let deals = session.run(lane, circuit.program(), &[input], rng).await.unwrap();
                machine.handle(Input::Dealt { deals, bytes: 0, time: now }, now);
                has_dealt = true;
            }
            Some(_) => {}
            None => {
                let message = connection.play.receive(MAX_MESSAGE_BYTES).await.unwrap();
                machine.handle(Input::Message(message), now);
            }
        }
    }
    sleep(MOMENT).await;
    connection.deal.send(vec![0; 100]).await.unwrap();
    if hangs_up {
        connection.line.close().await;
    }
    future::pending().await
}

#[tokio::test(start_paused = true)]
async fn a_failed_check_in_a_background_deal_ends_the_match_at_once() {
    spoil_a_batch(false).await;
}

#[tokio::test(start_paused = true)]
async fn hanging_up_does_not_hide_a_failed_check() {
    spoil_a_batch(true).await;
}

async fn spoil_a_batch(hangs_up: bool) {
    for seat in Seat::BOTH {
        let keys = Seat::BOTH.map(|_| Arc::new(Identity::generate()));
        let (first, second) = local_pair();
        let (first, second) =
            tokio::try_join!(first.connect(&keys[0], TIMEOUT), second.connect(&keys[1], TIMEOUT))
                .unwrap();
        let (theirs, ours) = if seat == Seat::Host { (first, second) } else { (second, first) };
        let key = keys[seat.peer().index()].clone();
        let (seating, start) =
            (Seating::new("honest".parse().unwrap(), key, TIMEOUT), Instant::now());
        let honest = async {
            match ours.seat {
                Seat::Host => host(ours, Settings::default(), &seating, &mut Idle).await.unwrap(),
                Seat::Guest => join(ours, &seating, &mut Idle).await,
            }
        };
        let summary = tokio::select! {
            summary = honest => summary,
            () = rogue(theirs, &keys[seat.index()], hangs_up) => unreachable!("it never returns"),
        };
        let ending = &summary.ending;
        assert!(matches!(ending, Ending::Cheating(Fault::Deal(Error::Malformed(_)))), "{ending:?}");
        assert!(start.elapsed() < 5 * MOMENT && summary.net[seat] < 0, "{summary:?}");
    }
}
