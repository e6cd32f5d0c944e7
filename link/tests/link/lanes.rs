use std::time::Duration;

use nodealer_link::{
    Connection, Identity, JoinError, Listener, LocalEnd, Traffic, join, local_pair,
};
use nodealer_mpc::{Link, LinkError};
use tokio::time::{Instant, sleep, timeout};

use crate::TIMEOUT;

const SECOND: Duration = Duration::from_secs(1);
const ANY: usize = usize::MAX;

async fn pair_with(host_timeout: Duration, guest_timeout: Duration) -> (Connection, Connection) {
    let ((host, guest), alice, bob) = (local_pair(), Identity::generate(), Identity::generate());
    let (host, guest) =
        tokio::try_join!(host.connect(&alice, host_timeout), guest.connect(&bob, guest_timeout))
            .unwrap();
    assert_eq!((host.peer_key, guest.peer_key), (bob.public_key(), alice.public_key()));
    (host, guest)
}

async fn pair() -> (Connection, Connection) {
    pair_with(TIMEOUT, TIMEOUT).await
}

fn pattern(length: usize) -> Vec<u8> {
    (0..length).map(|index| (index % 251) as u8).collect()
}

#[tokio::test(start_paused = true)]
async fn messages_of_any_length_keep_their_lane_and_order() {
    let (mut host, mut guest) = pair().await;
    let lengths = [0, 1, 15_999, 16_000, 16_001, 0, 32_000, 65_536, 70_001];
    for length in lengths {
        host.deal.send(pattern(length)).await.unwrap();
        host.play.send(pattern(length + 1)).await.unwrap();
    }
    for (lane, extra) in [(&mut guest.play, 1), (&mut guest.deal, 0)] {
        for length in lengths {
            assert_eq!(lane.receive(length + extra).await.unwrap(), pattern(length + extra));
        }
    }
}

#[tokio::test]
async fn both_sides_send_megabytes_at_once_over_tcp() {
    let mut listener = Listener::bind(Some("127.0.0.1:0".parse().unwrap()), None).await.unwrap();
    let (invite, me) = (listener.invite().clone(), Identity::generate());
    let swap = async |mut side: Connection| {
        side.deal.set_backlog_limit(9 << 20);
        assert!(side.deal.exchange(pattern(8 << 20), ANY).await.unwrap() == pattern(8 << 20));
        side.deal.exchange(vec![], 0).await.unwrap();
        assert!(side.line.close().await.sent > 8 << 20);
    };
    tokio::join!(
        async { swap(listener.accept(&me, TIMEOUT, |_| ()).await.unwrap()).await },
        async { swap(join(&invite, &me, TIMEOUT).await.unwrap()).await },
    );
}

#[tokio::test]
async fn a_dealer_hears_the_peer_only_once_its_own_flight_is_out() {
    let (mut host, mut guest) = pair().await;
    guest.deal.set_backlog_limit(9 << 20);
    guest.deal.send(b"early".to_vec()).await.unwrap();
    assert_eq!(host.deal.exchange(pattern(8 << 20), ANY).await.unwrap(), b"early");
    assert!(host.line.bytes_sent() > 8 << 20);
}

#[test]
fn local_ends_run_on_threads_of_their_own() {
    let run = |end: LocalEnd, ours: u8| {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_time().build().unwrap();
        runtime.block_on(async {
            let mut side = end.connect(&Identity::generate(), TIMEOUT).await.unwrap();
            let theirs = side.play.exchange(vec![ours], 1).await.unwrap();
            side.line.close().await;
            (side.id, theirs)
        })
    };
    let (host, guest) = local_pair();
    let guest = std::thread::spawn(move || run(guest, 2));
    let (id, from_guest) = run(host, 1);
    assert_eq!((guest.join().unwrap(), from_guest), ((id, vec![1]), vec![2]));
}

#[tokio::test(start_paused = true)]
async fn a_local_end_does_not_wait_for_ever() {
    let ((host, _idle), (_, guest), me) = (local_pair(), local_pair(), Identity::generate());
    assert!(matches!(host.connect(&me, TIMEOUT).await, Err(JoinError::Silent)));
    assert!(matches!(guest.connect(&me, TIMEOUT).await, Err(JoinError::HungUp)));
}

#[tokio::test(start_paused = true)]
async fn keepalives_do_not_extend_a_receive() {
    let (mut host, mut guest) = pair().await;
    for patience in [TIMEOUT, SECOND, 10 * TIMEOUT] {
        if patience != TIMEOUT {
            host.play.set_patience(Some(patience));
        }
        let start = Instant::now();
        assert_eq!(host.play.receive(ANY).await, Err(LinkError::Stalled));
        assert_eq!(start.elapsed(), patience);
    }
    guest.play.send(b"late".to_vec()).await.unwrap();
    assert_eq!(host.play.receive(ANY).await.unwrap(), b"late");
}

#[tokio::test(start_paused = true)]
async fn a_thinking_player_is_not_silent_whatever_the_two_timeouts() {
    for timeouts in [(SECOND, TIMEOUT), (TIMEOUT, SECOND), (Duration::MAX, Duration::MAX)] {
        let (mut host, mut guest) = pair_with(timeouts.0, timeouts.1).await;
        host.play.set_patience(None);
        let think = async {
            sleep(10 * TIMEOUT).await;
            guest.play.send(b"call".to_vec()).await.unwrap();
        };
        assert_eq!(tokio::join!(host.play.receive(ANY), think).0.unwrap(), b"call");
    }
}

#[tokio::test(start_paused = true)]
async fn a_cancelled_receive_loses_nothing() {
    let (mut host, mut guest) = pair().await;
    assert!(timeout(SECOND, host.play.receive(ANY)).await.is_err());
    {
        let mut woken_but_cancelled = std::pin::pin!(host.play.receive(ANY));
        assert!(timeout(SECOND, &mut woken_but_cancelled).await.is_err());
        guest.play.send(pattern(50_000)).await.unwrap();
        sleep(SECOND).await;
    }
    assert_eq!(host.play.receive(ANY).await.unwrap(), pattern(50_000));
}

#[tokio::test(start_paused = true)]
async fn a_message_over_the_limit_ends_the_connection() {
    let (mut host, mut guest) = pair().await;
    guest.play.send(vec![0; 11]).await.unwrap();
    assert_eq!(host.play.receive(10).await, Err(LinkError::Violation));
    guest.deal.send(vec![]).await.unwrap();
    sleep(SECOND).await;
    assert_eq!(host.deal.receive(ANY).await, Err(LinkError::Violation));
}

#[tokio::test(start_paused = true)]
async fn empty_messages_count_towards_the_backlog_until_read() {
    let (mut host, mut guest) = pair().await;
    host.play.set_backlog_limit(10 * 64);
    for sent in [10, 10, 11] {
        for _ in 0..sent {
            guest.play.send(vec![]).await.unwrap();
        }
        sleep(SECOND).await;
        for _ in 0..10 {
            assert_eq!(host.play.receive(0).await, Ok(vec![]));
        }
    }
    assert_eq!(host.play.receive(0).await, Err(LinkError::Violation));
}

#[tokio::test(start_paused = true)]
async fn closing_delivers_last_words_and_counts_every_byte() {
    let (mut host, mut guest) = pair().await;
    let start = Instant::now();
    host.play.send(b"bye".to_vec()).await.unwrap();
    let farewell = async {
        assert_eq!(guest.deal.receive(ANY).await, Err(LinkError::Closed));
        assert_eq!(guest.play.receive(ANY).await.unwrap(), b"bye");
        assert_eq!(guest.play.receive(ANY).await, Err(LinkError::Closed));
        assert_eq!((guest.line.bytes_sent(), guest.line.bytes_received()), (209, 210 + 26));
        guest.line.close().await
    };
    let (traffic, _) = tokio::join!(host.line.close(), farewell);
    assert_eq!(traffic, Traffic { sent: 210 + 26, received: 209 });
    assert_eq!(start.elapsed(), Duration::ZERO);
}

#[tokio::test(start_paused = true)]
async fn dropping_the_line_ends_both_sides() {
    let (mut host, mut guest) = pair().await;
    drop(host.line);
    assert_eq!(host.play.receive(ANY).await, Err(LinkError::Closed));
    assert_eq!(guest.play.receive(ANY).await, Err(LinkError::Closed));
}
