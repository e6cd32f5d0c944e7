//! Opening TCP connections to a host, by several routes at once.

use std::io::{self, ErrorKind};
use std::net::SocketAddr;
use std::time::Duration;

use tokio::net::{TcpStream, lookup_host};
use tokio::task::JoinSet;
use tokio::time::sleep;

use crate::address::Address;
use crate::route::{Route, Routes};
use crate::{JoinError, relay, socket};

const MAX_ADDRESSES: usize = 8;
/// How long one route, or one address of a name, is tried before the next joins it (RFC 8305).
const HEAD_START: Duration = Duration::from_millis(250);
const FIRST_PAUSE: Duration = Duration::from_millis(20);
const LONGEST_PAUSE: Duration = Duration::from_millis(500);

/// Attempts on all routes, which are handed over one at a time. Dropping it ends the rest.
pub(crate) struct Race {
    attempts: JoinSet<(Runner, Result<TcpStream, JoinError>)>,
    timeout: Duration,
}

/// A route in a [`Race`].
pub(crate) struct Runner {
    pub(crate) route: Route,
    pauses: Pauses,
}

/// The growing pauses between attempts.
#[derive(Default)]
pub(crate) struct Pauses(Duration);

impl Pauses {
    pub(crate) fn next(&mut self) -> Duration {
        self.0 = (self.0 * 2).clamp(FIRST_PAUSE, LONGEST_PAUSE);
        self.0
    }
}

impl Race {
    /// `timeout` bounds each attempt.
    pub(crate) fn start(routes: &Routes, timeout: Duration) -> Race {
        let mut race = Race { attempts: JoinSet::new(), timeout };
        for (rank, route) in (0..).zip(&routes.0) {
            let runner = Runner { route: route.clone(), pauses: Pauses::default() };
            race.enter(runner, HEAD_START * rank);
        }
        race
    }

    /// The next attempt to end, unless all have.
    pub(crate) async fn next(&mut self) -> Option<(Runner, Result<TcpStream, JoinError>)> {
        Some(self.attempts.join_next().await?.expect("dialling does not panic"))
    }

    pub(crate) fn is_over(&self) -> bool {
        self.attempts.is_empty()
    }

    /// Tries a route again after a pause, without waiting for the others.
    pub(crate) fn retry(&mut self, mut runner: Runner) {
        let pause = runner.pauses.next();
        self.enter(runner, pause);
    }

    fn enter(&mut self, runner: Runner, delay: Duration) {
        let timeout = self.timeout;
        self.attempts.spawn(async move {
            if !delay.is_zero() {
                sleep(delay).await;
            }
            let Route { address, room } = &runner.route;
            let outcome = match *room {
                Some(room) => relay::call(address, room, timeout).await,
                None => connect(address, timeout).await,
            };
            (runner, outcome)
        });
    }
}

pub(crate) async fn connect(address: &Address, timeout: Duration) -> Result<TcpStream, JoinError> {
    let connecting = async {
        let found = lookup_host((address.host.as_str(), address.port)).await;
        let found = found.map_err(|_| JoinError::UnknownHost(address.host.clone()))?;
        let stream = first_to_answer(found.take(MAX_ADDRESSES).collect()).await;
        stream.map_err(|error| dial_error(address, error))
    };
    let stream = tokio::time::timeout(timeout, connecting)
        .await
        .unwrap_or_else(|_| Err(dial_error(address, ErrorKind::TimedOut.into())))?;
    socket::tune(&stream);
    Ok(stream)
}

/// The first address to answer, so that a dead one does not use up the whole timeout.
async fn first_to_answer(addresses: Vec<SocketAddr>) -> io::Result<TcpStream> {
    let mut waiting = addresses.into_iter();
    let mut attempts = JoinSet::new();
    let mut failure = io::Error::from(ErrorKind::AddrNotAvailable);
    loop {
        if let Some(address) = waiting.next() {
            attempts.spawn(TcpStream::connect(address));
        }
        match tokio::time::timeout(HEAD_START, attempts.join_next()).await {
            Ok(Some(attempt)) => match attempt? {
                Ok(stream) => return Ok(stream),
                // A refusal says the most: the machine is there, and the host is not.
                Err(error) if failure.kind() != ErrorKind::ConnectionRefused => failure = error,
                Err(_) => {}
            },
            Ok(None) => return Err(failure),
            Err(_head_start_over) => {}
        }
    }
}

fn dial_error(address: &Address, error: io::Error) -> JoinError {
    match error.kind() {
        ErrorKind::ConnectionRefused => JoinError::Refused(address.to_string()),
        _ => JoinError::Unreachable(address.to_string(), error),
    }
}
