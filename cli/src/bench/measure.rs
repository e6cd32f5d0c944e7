//! Runs both players, one thread each, over encrypted loopback TCP.

use std::net::{Ipv4Addr, SocketAddr};
use std::thread;
use std::time::{Duration, Instant};

use nodealer_link::{Connection, Identity, Listener};
use nodealer_mpc::{Deal, Error, Link, Opening, Program, Seat, Session};
use nodealer_table::os_rng;

use crate::circuit::Subject;
use crate::failure::Failure;
use crate::runtime::block_on;

const TIMEOUT: Duration = Duration::from_secs(600);

pub(super) struct Workload<'a> {
    pub(super) subject: &'a Subject,
    pub(super) program: &'a Program,
    pub(super) deals: usize,
    pub(super) batch: usize,
}

pub(super) struct Cost {
    /// From dialling to the end of the seed trees.
    pub(super) setup: Duration,
    pub(super) dealing: Duration,
    /// Both directions, after setup.
    pub(super) bytes: u64,
}

/// One player's clock and counter, read when setup ends and when the last card is opened.
struct Marks {
    times: [Instant; 2],
    bytes_sent: u64,
}

pub(super) fn measure(work: &Workload) -> Result<Cost, Failure> {
    let identities = [Identity::generate(), Identity::generate()];
    thread::scope(|scope| {
        let (start, guest, host) = block_on(async {
            let loopback = SocketAddr::from((Ipv4Addr::LOCALHOST, 0));
            let mut listener =
                Listener::bind(Some(loopback), None).await.map_err(Failure::connection)?;
            let (invite, identity) = (listener.invite().clone(), &identities[1]);
            let start = Instant::now();
            let guest = scope.spawn(move || {
                block_on(async {
                    let joined = nodealer_link::join(&invite, identity, TIMEOUT).await;
                    play(joined.map_err(Failure::connection)?, work).await
                })
            });
            let accepted = listener.accept(&identities[0], TIMEOUT, |_| {}).await;
            let host = play(accepted.map_err(Failure::connection)?, work).await?;
            Ok::<_, Failure>((start, guest, host))
        })?;
        let guest = guest.join().expect("the guest does not panic")?;
        let set_up = host.times[0].max(guest.times[0]);
        Ok(Cost {
            setup: set_up - start,
            dealing: host.times[1].max(guest.times[1]) - host.times[0].min(guest.times[0]),
            bytes: host.bytes_sent + guest.bytes_sent,
        })
    })
}

async fn play(connection: Connection, work: &Workload<'_>) -> Result<Marks, Failure> {
    let Connection { id, seat, deal: mut lane, line, .. } = connection;
    // Both players are ours.
    lane.set_backlog_limit(usize::MAX);
    let mut rng = os_rng();
    let mut session =
        Session::setup(&mut lane, seat, id, &mut rng).await.map_err(Failure::connection)?;
    // Neither clock starts until both players are set up, and all that setup sent is counted.
    lane.exchange(Vec::new(), 0).await.map_err(Failure::connection)?;
    let (set_up, setup_bytes) = (Instant::now(), line.bytes_sent());
    for first in (0..work.deals).step_by(work.batch) {
        let batch = work.batch.min(work.deals - first);
        let inputs: Vec<_> =
            (0..batch).map(|_| work.subject.sample_input(seat, &mut rng)).collect();
        let deals = session.run(&mut lane, work.program, &inputs, &mut rng).await;
        open(&mut lane, deals.map_err(Failure::connection)?, seat)
            .await
            .map_err(Failure::connection)?;
    }
    let done = Instant::now();
    Ok(Marks { times: [set_up, done], bytes_sent: line.close().await.sent - setup_bytes })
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
