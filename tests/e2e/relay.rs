//! Matches through `nodealer relay`.

use crate::process::{Process, run};

pub(crate) fn relay(args: &str) -> (Process, String) {
    let mut relay = Process::start(&format!("relay {args}"));
    let address = relay.next_line().unwrap().to_owned();
    (relay, address)
}

pub(crate) fn host_at(relay: &str, args: &str) -> (Process, String) {
    let mut host = Process::start(&format!("host --relay {relay} --json {args}"));
    let invite = host.until("listening")["invite"].as_str().unwrap().to_owned();
    (host, invite)
}

#[test]
fn bots_play_through_a_relay_after_a_wrong_code() {
    let (_relay, address) = relay("--listen 127.0.0.1:0");
    let (host, invite) = host_at(&address, "--bot random --hands 5 --reset-stacks");
    let route = invite.split_once('@').unwrap().1;
    assert!(route.starts_with(&format!("{address}/")), "{invite}");
    run(&format!("join acorn-acorn-acorn-acorn-acorn@{route} --bot call"), "")
        .expect(3, "Wrong code");
    let guest = run(&format!("join {invite} --json --bot random"), "").ok().end();
    let host = host.wait().expect(0, "Tries left: 4").end();
    assert_eq!((&host["hands"], &host["net"]), (&5.into(), &guest["net"]));
    run(&format!("join {invite} --bot call"), "").expect(3, "Nobody is hosting in that room");
}

#[test]
fn a_match_outlasts_its_relay_and_then_its_host() {
    let (mut first, address) = relay("--listen 127.0.0.1:0");
    let (mut host, invite) = host_at(&address, "--hands 3");
    let guest = Process::start(&format!("join {invite} --json --bot call"));
    host.play_until("result");
    first.kill();
    first.wait();
    let _second = relay(&format!("--listen {address}"));
    host.play_until("result");
    host.kill();
    let host = Process::start_in(host.wait().home, "resume --json --bot call").wait().ok().end();
    assert_eq!((&host["hands"], &host["net"]), (&3.into(), &guest.wait().ok().end()["net"]));
}

#[test]
fn a_relay_that_cannot_be_used_is_named() {
    let (mut relay, address) = relay("--listen 127.0.0.1:0 --max-per-address 1");
    let _waiting = host_at(&address, "--bot call");
    run(&format!("relay --listen {address}"), "").expect(3, "Another program is using");
    run(&format!("host --relay {address}"), "").expect(3, "too many connections from your address");
    run("host --relay a@b", "").expect(2, "--relay");
    relay.kill();
    relay.wait();
    run(&format!("host --relay {address}"), "").expect(3, "Cannot reach the relay");
}

#[test]
fn advertise_may_be_repeated() {
    let mut host = Process::start("host --listen 127.0.0.1:0 --advertise a:1 --advertise [::1]:2");
    let command = std::iter::from_fn(|| host.next_line().map(str::to_owned)).nth(2).unwrap();
    assert!(command.ends_with("@a:1,[::1]:2\""), "{command}");
}

/// Run with `cargo test --release --test e2e a_busy_relay -- --ignored --nocapture`.
#[cfg(target_os = "linux")]
mod load {
    use std::sync::mpsc;
    use std::thread;
    use std::time::{Duration, Instant};

    use nodealer_link::{Connection, Hosting, Identity, Listener, join};
    use nodealer_mpc::Link;
    use tokio::runtime::{Builder, Runtime};
    use tokio::task::JoinSet;

    const TIMEOUT: Duration = Duration::from_secs(100);
    const MESSAGE: usize = 64 * 1024;
    const ROUNDS: usize = 20;

    type Game = (Connection, Connection);

    fn runtime() -> Runtime {
        Builder::new_current_thread().enable_all().build().unwrap()
    }

    async fn game(hosting: &Hosting) -> Game {
        let (mut room, me) = (Listener::open(hosting).await.unwrap(), Identity::generate());
        let invite = room.invite().clone();
        let both = tokio::join!(room.accept(&me, TIMEOUT, |_| ()), join(&invite, &me, TIMEOUT));
        (both.0.unwrap(), both.1.unwrap())
    }

    /// A host who sends far more than any buffer holds, to a guest whose thread has stopped.
    async fn stalled_game(hosting: &Hosting) -> (Connection, mpsc::Sender<()>) {
        let mut room = Listener::open(hosting).await.unwrap();
        let (invite, (wake, woken)) = (room.invite().clone(), mpsc::channel());
        thread::spawn(move || {
            let runtime = runtime();
            let _guest = runtime.block_on(join(&invite, &Identity::generate(), TIMEOUT)).unwrap();
            woken.recv().ok();
        });
        let mut host = room.accept(&Identity::generate(), TIMEOUT, |_| ()).await.unwrap();
        host.deal.send(vec![0; 64 << 20]).await.unwrap();
        (host, wake)
    }

    /// Has all the games send messages to and fro at once.
    async fn exercise(games: &mut Vec<Game>) -> Duration {
        let start = Instant::now();
        let play = |(mut host, mut guest): Game| async move {
            for _ in 0..ROUNDS {
                host.play.send(vec![1; MESSAGE]).await.unwrap();
                let message = guest.play.receive(MESSAGE).await.unwrap();
                guest.play.send(message).await.unwrap();
                assert_eq!(host.play.receive(MESSAGE).await.unwrap().len(), MESSAGE);
            }
            (host, guest)
        };
        *games = games.drain(..).map(play).collect::<JoinSet<_>>().join_all().await;
        start.elapsed()
    }

    #[test]
    #[ignore = "a measurement"]
    fn a_busy_relay_stays_small() {
        assert!(rlimit::increase_nofile_limit(2048).unwrap() >= 2048);
        let (relay, address) = super::relay("--listen 127.0.0.1:0");
        let mut hosting = Hosting::default();
        (hosting.relay, hosting.relay_only) = (Some(address), true);
        runtime().block_on(async {
            let (mut rooms, mut games) = (Vec::new(), Vec::new());
            for _ in 0..1000 {
                rooms.push(Listener::open(&hosting).await.unwrap());
            }
            for _ in 0..100 {
                games.push(game(&hosting).await);
            }
            let (mut alone, mut beside) = (Vec::new(), Vec::new());
            for _ in 0..7 {
                alone.push(exercise(&mut games).await);
                let (stalled, _guest) = stalled_game(&hosting).await;
                beside.push(exercise(&mut games).await);
                assert!(stalled.line.bytes_sent() < 8 << 20);
            }
            let [alone, beside] = [alone, beside].map(|mut times| *times.select_nth_unstable(3).1);
            println!("Median of 7: {alone:.2?} alone, {beside:.2?} beside a stalled game.");
        });
        let status = std::fs::read_to_string(format!("/proc/{}/status", relay.id())).unwrap();
        let peak = status.split_once("VmHWM:").unwrap().1.split_whitespace().next().unwrap();
        println!("The relay's peak memory was {peak} KiB.");
        assert!(peak.parse::<u64>().unwrap() * 1024 < 200_000_000);
    }
}
