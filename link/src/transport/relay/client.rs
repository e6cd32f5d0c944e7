//! A player's side of a relay: keeping a room open and answering its calls, or calling one.

use std::convert::Infallible;
use std::io::{self, ErrorKind};
use std::time::Duration;

use tokio::io::AsyncWriteExt;
use tokio::net::TcpStream;
use tokio::sync::mpsc;
use tokio::time::{sleep, timeout};

use super::wire::{self, CallId, PING, Reply, Request, SLOWEST_PING};
use crate::JoinError;
use crate::invite::address::Address;
use crate::invite::route::Route;
use crate::task::Task;
use crate::timing::Backoff;
use crate::transport::origin::Origin;
use crate::transport::relay::room_key::{RoomKey, RoomName};
use crate::transport::tcp::connect::connect;

/// How long a host gives the relay for one request.
const TIME_TO_REPLY: Duration = Duration::from_secs(5);
const UNANSWERED_CALLS: usize = 16;

/// A room at a relay, as its host knows it.
#[derive(Clone)]
pub(crate) struct Room {
    pub(crate) relay: Address,
    pub(crate) key: RoomKey,
}

/// Keeps a room open until it is dropped, dialling again whenever the relay is lost.
pub(crate) struct OpenRoom {
    calls: mpsc::Receiver<(Call, Origin)>,
    _task: Task,
}

/// Someone waiting at the relay for the host to answer.
pub(crate) struct Call {
    relay: Address,
    id: CallId,
}

impl Room {
    /// How a guest gets here.
    pub(crate) fn route(&self) -> Route {
        Route { address: self.relay.clone(), room: Some(self.key.name()) }
    }

    /// Fails unless the relay grants the room at the first try.
    pub(crate) async fn open(&self) -> Result<OpenRoom, JoinError> {
        Ok(self.keep_open(Some(self.claim().await?)))
    }

    /// Tries for as long as it takes.
    pub(crate) fn reopen(&self) -> OpenRoom {
        self.keep_open(None)
    }

    async fn claim(&self) -> Result<TcpStream, JoinError> {
        ask(&self.relay, &Request::Open(self.key.clone()), TIME_TO_REPLY).await
    }

    fn keep_open(&self, mut stream: Option<TcpStream>) -> OpenRoom {
        let (room, (sender, calls)) = (self.clone(), mpsc::channel(UNANSWERED_CALLS));
        let task = Task::spawn(async move {
            let mut backoff = Backoff::default();
            loop {
                if let Some(stream) = stream {
                    let Err(_lost) = room.receive_calls(stream, &sender).await;
                }
                sleep(backoff.next()).await;
                stream = room.claim().await.ok();
            }
        });
        OpenRoom { calls, _task: task }
    }

    async fn receive_calls(
        &self,
        mut stream: TcpStream,
        calls: &mpsc::Sender<(Call, Origin)>,
    ) -> io::Result<Infallible> {
        loop {
            match timeout(2 * SLOWEST_PING, wire::read_notice(&mut stream)).await?? {
                Some((id, origin)) => {
                    let _ = calls.send((Call { relay: self.relay.clone(), id }, origin)).await;
                }
                None => timeout(TIME_TO_REPLY, stream.write_all(&[PING])).await??,
            }
        }
    }
}

impl OpenRoom {
    pub(crate) async fn next_call(&mut self) -> (Call, Origin) {
        self.calls.recv().await.expect("the room's task runs until the room is dropped")
    }
}

impl Call {
    /// A burst of calls can take the host over its allowance for a moment, so this tries again.
    pub(crate) async fn answer(self) -> Result<TcpStream, JoinError> {
        let mut backoff = Backoff::default();
        loop {
            match ask(&self.relay, &Request::Answer(self.id), TIME_TO_REPLY).await {
                Err(JoinError::RelayFull(_)) => sleep(backoff.next()).await,
                outcome => return outcome,
            }
        }
    }
}

/// A stream to the host of a room.
pub(crate) async fn call(
    relay: &Address,
    name: RoomName,
    patience: Duration,
) -> Result<TcpStream, JoinError> {
    ask(relay, &Request::Call(name), patience).await
}

async fn ask(
    relay: &Address,
    request: &Request,
    patience: Duration,
) -> Result<TcpStream, JoinError> {
    let unreachable = |error| JoinError::NoRelay(relay.to_string(), error);
    let mut stream = connect(relay, patience).await.map_err(|error| match error {
        JoinError::Refused(_) => unreachable(ErrorKind::ConnectionRefused.into()),
        JoinError::Unreachable(_, error) => unreachable(error),
        other => other,
    })?;
    // A full relay replies and hangs up without reading.
    let _ = request.write(&mut stream).await;
    let refusal = match timeout(patience, Reply::read(&mut stream)).await {
        Ok(Ok(Reply::Granted)) => return Ok(stream),
        Ok(Ok(Reply::Nobody)) => JoinError::EmptyRoom,
        Ok(Ok(Reply::Full)) => JoinError::RelayFull,
        Ok(Ok(Reply::NotUnderstood) | Err(_)) => JoinError::NotRelay,
        Err(elapsed) => return Err(unreachable(elapsed.into())),
    };
    Err(refusal(relay.to_string()))
}
