//! Runs both players, one thread each, over encrypted loopback TCP.

use std::thread;
use std::time::{Duration, Instant};

use nodealer_analysis::Subject;
use nodealer_link::{Connection, Identity, Listener};
use nodealer_mpc::{Deal, Error, Link, Opening, Program, Seat, Session};
use nodealer_table::os_rng;

use super::phases::{Phases, WatchedLink};
use super::proxy::Network;
use super::{LOOPBACK, TIMEOUT, invite_through};
use crate::failure::Failure;
use crate::runtime::block_on;

#[derive(Clone, Copy)]
pub(super) struct Workload<'a> {
    pub(super) subject: &'a Subject,
    pub(super) program: &'a Program,
    pub(super) deals: usize,
    pub(super) batch: usize,
    /// Without one, the players connect directly.
    pub(super) network: Option<Network>,
    /// Whether the players wait for each other after setup, which keeps all of it out of the
    /// deals' time and bytes, but costs a flight that a match does not have.
    pub(super) start_together: bool,
}

pub(super) struct Measurement {
    /// From dialling to the end of the seed trees.
    pub(super) setup: Duration,
    pub(super) dealing: Duration,
    /// From dialling to the last card.
    pub(super) total: Duration,
    /// The mean of the two players'.
    pub(super) phases: Phases,
    /// Both directions, after setup.
    pub(super) bytes: u64,
}

struct PlayerMeasurement {
    set_up: Instant,
    done: Instant,
    phases: Phases,
    bytes_sent: u64,
}

pub(super) fn measure(work: &Workload) -> Result<Measurement, Failure> {
    let identities = [Identity::generate(), Identity::generate()];
    thread::scope(|scope| {
        let (start, guest, host) = block_on(async {
            let mut listener =
                Listener::bind(Some(LOOPBACK), None).await.map_err(Failure::connection)?;
            let (invite, identity) =
                (invite_through(work.network, listener.invite())?, &identities[1]);
            let start = Instant::now();
            let guest = scope.spawn(move || {
                block_on(async {
                    let joined = nodealer_link::join(&invite, identity, TIMEOUT).await;
                    let connection = joined.map_err(Failure::connection)?;
                    play(connection, work).await.map_err(Failure::connection)
                })
            });
            let accepted = listener.accept(&identities[0], TIMEOUT, |_| {}).await;
            let connection = accepted.map_err(Failure::connection)?;
            let host = play(connection, work).await.map_err(Failure::connection)?;
            Ok::<_, Failure>((start, guest, host))
        })?;
        let guest = guest.join().expect("the guest does not panic")?;
        let done = host.done.max(guest.done);
        Ok(Measurement {
            setup: host.set_up.max(guest.set_up) - start,
            dealing: done - host.set_up.min(guest.set_up),
            total: done - start,
            phases: Phases {
                triples: (host.phases.triples + guest.phases.triples) / 2,
                garbling: (host.phases.garbling + guest.phases.garbling) / 2,
                opening: (host.phases.opening + guest.phases.opening) / 2,
            },
            bytes: host.bytes_sent + guest.bytes_sent,
        })
    })
}

async fn play(connection: Connection, work: &Workload<'_>) -> Result<PlayerMeasurement, Error> {
    let Connection { id, seat, deal: mut lane, line, .. } = connection;
    // Both players are ours.
    lane.set_backlog_limit(usize::MAX);
    let mut rng = os_rng();
    let mut session = Session::setup(&mut lane, seat, id, &mut rng).await?;
    if work.start_together {
        lane.exchange(Vec::new(), 0).await?;
    }
    let (set_up, setup_bytes) = (Instant::now(), line.bytes_sent());
    let (mut phases, mut done) = (Phases::default(), set_up);
    for first in (0..work.deals).step_by(work.batch) {
        let (began, batch) = (done, work.batch.min(work.deals - first));
        let inputs: Vec<_> =
            (0..batch).map(|_| work.subject.sample_input(seat, &mut rng)).collect();
        let mut link = WatchedLink::new(&mut lane);
        let deals = session.run(&mut link, work.program, &inputs, &mut rng).await?;
        let (triples_done, garbled) = (link.triples_done(), Instant::now());
        open(&mut lane, deals, seat).await?;
        done = Instant::now();
        phases.triples += triples_done - began;
        phases.garbling += garbled - triples_done;
        phases.opening += done - garbled;
    }
    Ok(PlayerMeasurement {
        set_up,
        done,
        phases,
        bytes_sent: line.close().await.sent - setup_bytes,
    })
}

/// Opens the first half of each deal's outputs to the host, and the rest to the guest.
async fn open(link: &mut impl Link, mut deals: Vec<Deal>, seat: Seat) -> Result<(), Error> {
    let outputs: Vec<usize> = (0..deals[0].outputs()).collect();
    let halves: [_; 2] = outputs.split_at(outputs.len() / 2).into();
    let (ours, theirs) = (halves[seat.index()], halves[seat.peer().index()]);
    for deal in &deals {
        let opening = serde_json::to_vec(&deal.reveal(theirs)?);
        link.send(opening.expect("an opening is plain data")).await?;
    }
    for deal in &mut deals {
        let bytes = link.receive(outputs.len() + 256).await?;
        let opening: Opening = serde_json::from_slice(&bytes).expect("both players are ours");
        deal.read(ours, &opening)?;
    }
    Ok(())
}
