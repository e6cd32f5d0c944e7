//! The relay itself. Each connection has a task and waits only for its own partner, so a game
//! that stalls holds up no other.

use std::collections::HashMap;
use std::convert::Infallible;
use std::net::SocketAddr;
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;
use std::{fmt, io};

use socket2::SockRef;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::{mpsc, oneshot};
use tokio::task::{JoinSet, yield_now};
use tokio::time::{Instant, sleep, sleep_until, timeout};

use super::limits::{ConnectionCounter, Permit, RelayLimits};
use super::splice::splice;
use super::wire::{self, CallId, PING, Reply, Request, SLOWEST_PING};
use crate::HostError;
use crate::random::random;
use crate::timing::PAUSE_AFTER_ERROR;
use crate::transport::origin::{Origin, origin};
use crate::transport::relay::room_key::RoomName;
use crate::transport::tcp;

/// How long a client has to make its request, and a host to answer a call.
const TIME_TO_RESPOND: Duration = Duration::from_secs(10);
/// What the kernel is asked to hold for one socket, each way.
const SOCKET_BUFFER: usize = 256 * 1024;
/// Calls to one room that its host has yet to be told of.
const QUEUED_CALLS: usize = 64;

/// Pairs hosts with guests and copies their encrypted bytes. It dials nobody and stores nothing.
pub struct Relay {
    socket: TcpListener,
    address: SocketAddr,
    limits: RelayLimits,
}

struct Server {
    limits: RelayLimits,
    /// Hides callers' addresses from hosts, who need only tell them apart.
    origin_key: [u8; 32],
    directory: Mutex<Directory>,
}

#[derive(Default)]
struct Directory {
    rooms: HashMap<RoomName, mpsc::Sender<(CallId, Origin)>>,
    calls: HashMap<CallId, oneshot::Sender<Client>>,
}

struct Client {
    stream: TcpStream,
    permit: Permit,
}

impl Relay {
    /// Listens on `listen`, or else on port 7453 of all interfaces.
    ///
    /// # Errors
    ///
    /// If the address cannot be bound.
    pub async fn bind(listen: Option<SocketAddr>, limits: RelayLimits) -> Result<Relay, HostError> {
        let tcp::Bound { socket, address, .. } = tcp::listen_at(listen, super::DEFAULT_PORT)?;
        Ok(Relay { socket, address, limits })
    }

    /// The address that was bound.
    pub fn address(&self) -> SocketAddr {
        self.address
    }

    /// Serves until the future is dropped, which cuts every connection.
    pub async fn run(self) -> Infallible {
        let Relay { socket, limits, .. } = self;
        let server =
            Arc::new(Server { limits, origin_key: *random(), directory: Mutex::default() });
        let (counter, mut tasks) = (ConnectionCounter::default(), JoinSet::new());
        loop {
            let accepted = socket.accept().await;
            while tasks.try_join_next().is_some() {}
            let Ok((stream, from)) = accepted else {
                sleep(PAUSE_AFTER_ERROR).await;
                continue;
            };
            match counter.admit(from.ip(), &limits) {
                Some(permit) => {
                    tasks.spawn(server.clone().serve(Client::new(stream, permit), from));
                }
                // This does not wait, so a refused client holds no task or socket.
                None => drop(SockRef::from(&stream).send(&Reply::Full.encode())),
            }
            yield_now().await;
        }
    }
}

impl fmt::Debug for Relay {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Relay").field(&self.address).field(&self.limits).finish()
    }
}

impl Client {
    fn new(stream: TcpStream, permit: Permit) -> Client {
        tcp::tune(&stream);
        let _ = SockRef::from(&stream).set_recv_buffer_size(SOCKET_BUFFER);
        let _ = SockRef::from(&stream).set_send_buffer_size(SOCKET_BUFFER);
        Client { stream, permit }
    }

    /// These are the first bytes written to the socket, so they never wait for the client to read.
    async fn reply(&mut self, reply: Reply) -> io::Result<()> {
        self.stream.write_all(&reply.encode()).await
    }
}

impl Server {
    fn directory(&self) -> MutexGuard<'_, Directory> {
        self.directory.lock().expect("looking up a room does not panic")
    }

    async fn serve(self: Arc<Self>, mut client: Client, from: SocketAddr) -> io::Result<()> {
        match timeout(TIME_TO_RESPOND.min(self.limits.idle), Request::read(&mut client.stream))
            .await?
        {
            Ok(Request::Open(key)) => self.open(client, key.name()).await,
            Ok(Request::Call(name)) => self.call(client, name, origin(from.ip())).await,
            Ok(Request::Answer(id)) => self.answer(client, id).await,
            Err(_) => client.reply(Reply::NotUnderstood).await,
        }
    }

    /// A host who comes back replaces their old connection, which may not yet look dead.
    async fn open(&self, mut host: Client, name: RoomName) -> io::Result<()> {
        let (to_host, mut calls) = mpsc::channel(QUEUED_CALLS);
        let fits = {
            let rooms = &mut self.directory().rooms;
            let fits = rooms.len() < self.limits.rooms || rooms.contains_key(&name);
            if fits {
                rooms.insert(name, to_host);
            }
            fits
        };
        if !fits {
            return host.reply(Reply::Full).await;
        }
        let outcome = self.announce_calls(&mut host, &mut calls).await;
        drop(calls);
        let rooms = &mut self.directory().rooms;
        if rooms.get(&name).is_some_and(mpsc::Sender::is_closed) {
            rooms.remove(&name);
        }
        outcome
    }

    /// Tells a host of each call, until they leave, fall silent or are replaced.
    async fn announce_calls(
        &self,
        host: &mut Client,
        calls: &mut mpsc::Receiver<(CallId, Origin)>,
    ) -> io::Result<()> {
        host.reply(Reply::Granted).await?;
        let idle = self.limits.idle;
        let (mut last_heard, mut last_pinged) = (Instant::now(), Instant::now());
        while last_heard.elapsed() < idle {
            let notice = tokio::select! {
                call = calls.recv() => match call {
                    Some((id, origin)) => wire::call_notice(id, origin),
                    None => break,
                },
                byte = host.stream.read_u8() => match byte? {
                    PING => {
                        last_heard = Instant::now();
                        continue;
                    }
                    _ => break,
                },
                () = sleep_until(last_pinged + SLOWEST_PING.min(idle / 4)) => {
                    last_pinged = Instant::now();
                    vec![PING]
                }
            };
            timeout(idle, host.stream.write_all(&notice)).await??;
        }
        Ok(())
    }

    async fn call(&self, mut guest: Client, name: RoomName, origin: Origin) -> io::Result<()> {
        let Some(to_host) = self.directory().rooms.get(&name).cloned() else {
            return guest.reply(Reply::Nobody).await;
        };
        let (id, (sender, answer)) = (*random(), oneshot::channel());
        self.directory().calls.insert(id, sender);
        let hidden = blake3::keyed_hash(&self.origin_key, &[&name[..], &origin].concat());
        let hidden = *hidden.as_bytes().first_chunk().expect("an origin is shorter than a hash");
        let host = timeout(TIME_TO_RESPOND, async move {
            to_host.send((id, hidden)).await.ok()?;
            drop(to_host);
            answer.await.ok()
        });
        let host = host.await;
        self.directory().calls.remove(&id);
        let Ok(Some(mut host)) = host else { return guest.reply(Reply::Nobody).await };
        host.reply(Reply::Granted).await?;
        guest.reply(Reply::Granted).await?;
        splice(&mut host.stream, &mut guest.stream, self.limits.idle).await;
        Ok(())
    }

    async fn answer(&self, mut host: Client, id: CallId) -> io::Result<()> {
        let Some(caller) = self.directory().calls.remove(&id) else {
            return host.reply(Reply::Nobody).await;
        };
        // Otherwise strangers could use up the host's allowance by calling the room.
        host.permit.release_origin();
        drop(caller.send(host));
        Ok(())
    }
}
