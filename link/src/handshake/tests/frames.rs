//! A guest that passed the handshake, and then sends what it likes.

use nodealer_mpc::{Link, LinkError};

use super::*;
use crate::mux::frame::LaneId::{self, Deal, Play};
use crate::mux::frame::{CHUNK, Frame, MAX_SEALED, PREFIX};

const SECOND: Duration = Duration::from_secs(1);
const ANY: usize = usize::MAX;

fn begin(lane: LaneId, length: usize, content: &[u8]) -> Vec<u8> {
    encode(Frame::Begin { lane, length: length as u32, content })
}

fn more(lane: LaneId, content: &[u8]) -> Vec<u8> {
    encode(Frame::More { lane, content })
}

fn whole(lane: LaneId, content: &[u8]) -> Vec<u8> {
    begin(lane, content.len(), content)
}

fn encode(frame: Frame<'_>) -> Vec<u8> {
    let mut plain = Vec::new();
    frame.encode(&mut plain);
    plain
}

async fn connected() -> (Rogue, Connection) {
    Rogue::connected(30_000).await
}

impl Rogue {
    fn seal(&mut self, plain: &[u8]) -> Vec<u8> {
        let mut wire = vec![0; PREFIX + plain.len() + TAG];
        self.session.sealer.seal_frame(plain, &mut wire);
        wire
    }

    async fn send_raw(&mut self, wire: &[u8]) {
        self.session.stream.write_all(wire).await.unwrap();
    }

    async fn send(&mut self, plain: &[u8]) {
        let wire = self.seal(plain);
        self.send_raw(&wire).await;
    }

    /// The host's next frame without its length, or `None` once the host has closed.
    async fn next_sealed(&mut self) -> Option<Vec<u8>> {
        let mut sealed = vec![0; self.session.stream.read_u16().await.ok()?.into()];
        self.session.stream.read_exact(&mut sealed).await.unwrap();
        Some(sealed)
    }

    async fn next_plain(&mut self) -> Option<Vec<u8>> {
        let sealed = self.next_sealed().await?;
        Some(self.session.opener.open(&sealed, &mut [0; MAX_SEALED]).unwrap().to_vec())
    }
}

#[test]
fn frames_have_these_bytes() {
    assert_eq!(encode(Frame::Keepalive), [0]);
    assert_eq!(begin(Play, 258, b"a"), [1, 0, 0, 1, 2, b'a']);
    assert_eq!(begin(Deal, 0, b""), [2, 0, 0, 0, 0]);
    assert_eq!([more(Play, b"a"), more(Deal, b"b")], [[3, b'a'], [4, b'b']]);
}

#[tokio::test(start_paused = true)]
async fn a_flip_in_any_byte_of_a_frame_is_never_delivered() {
    for offset in 0..PREFIX + 5 + 4 + TAG {
        let (mut rogue, mut host) = connected().await;
        let mut wire = rogue.seal(&whole(Play, b"fold"));
        wire[offset] ^= 2;
        rogue.send_raw(&wire).await;
        rogue.send(&whole(Play, &[0; 600])).await;
        assert_eq!(host.play.receive(ANY).await, Err(LinkError::Damaged), "byte {offset}");
        assert_eq!(host.deal.receive(ANY).await, Err(LinkError::Damaged));
        assert_eq!(host.play.send(vec![]).await, Err(LinkError::Damaged));
    }
}

#[tokio::test(start_paused = true)]
async fn replayed_reordered_and_runt_frames_are_damaged() {
    for case in 0..3 {
        let (mut rogue, mut host) = connected().await;
        let [first, second, third] = [b"1", b"2", b"3"].map(|it| rogue.seal(&whole(Play, it)));
        let bad = [&first[..], &third, &[0, 0]][case];
        rogue.send_raw(&[&first, bad, &second].concat()).await;
        assert_eq!(host.play.receive(ANY).await.unwrap(), b"1");
        assert_eq!(host.play.receive(ANY).await, Err(LinkError::Damaged));
    }
}

#[tokio::test(start_paused = true)]
async fn a_reflected_frame_is_damaged() {
    let (mut rogue, mut host) = connected().await;
    host.play.send(b"fold".to_vec()).await.unwrap();
    let sealed = rogue.next_sealed().await.unwrap();
    rogue.send_raw(&[&(sealed.len() as u16).to_be_bytes()[..], &sealed].concat()).await;
    assert_eq!(host.play.receive(ANY).await, Err(LinkError::Damaged));
}

#[tokio::test(start_paused = true)]
async fn a_truncated_message_is_never_delivered() {
    let (mut rogue, mut host) = connected().await;
    rogue.send(&begin(Play, 2, b"a")).await;
    drop(rogue);
    assert_eq!(host.play.receive(ANY).await, Err(LinkError::Closed));
}

#[tokio::test(start_paused = true)]
async fn malformed_frames_are_violations() {
    let cases = [
        vec![vec![]],
        vec![vec![0, 0]],
        vec![vec![5]],
        vec![vec![1, 0, 0, 0]],
        vec![more(Play, b"a")],
        vec![begin(Play, 1, b"ab")],
        vec![begin(Play, 2, b"a"), more(Play, b"bc")],
        vec![begin(Play, 2, b"a"), whole(Play, b"b")],
        vec![begin(Deal, u32::MAX as usize, b"")],
        vec![begin(Play, 256 * 1024 - 63, b"")],
    ];
    for frames in cases {
        let (mut rogue, mut host) = connected().await;
        for frame in &frames {
            rogue.send(frame).await;
        }
        assert_eq!(host.play.receive(ANY).await, Err(LinkError::Violation), "{frames:?}");
    }
}

#[tokio::test(start_paused = true)]
async fn the_longest_noise_frame_is_accepted() {
    let (mut rogue, mut host) = connected().await;
    let content = vec![7; MAX_SEALED - TAG - 5];
    for _ in 0..3 {
        rogue.send(&whole(Deal, &content)).await;
    }
    for _ in 0..3 {
        assert_eq!(host.deal.receive(ANY).await.unwrap(), content);
    }
}

#[tokio::test(start_paused = true)]
async fn dripped_bytes_are_silence() {
    let (mut rogue, mut host) = connected().await;
    let start = Instant::now();
    tokio::spawn(async move {
        for byte in rogue.seal(&whole(Play, &[0; 100])) {
            rogue.send_raw(&[byte]).await;
            sleep(SECOND).await;
        }
    });
    host.play.set_patience(None);
    assert_eq!(host.play.receive(ANY).await, Err(LinkError::Silent));
    assert_eq!(start.elapsed(), TIMEOUT);
}

#[tokio::test(start_paused = true)]
async fn a_peer_that_sends_nothing_is_silent_rather_than_stalled() {
    let (_rogue, mut host) = connected().await;
    assert_eq!(host.deal.receive(ANY).await, Err(LinkError::Silent));
}

#[tokio::test(start_paused = true)]
async fn dripped_frames_do_not_extend_a_receive() {
    let (mut rogue, mut host) = connected().await;
    let start = Instant::now();
    tokio::spawn(async move {
        rogue.send(&begin(Deal, 100, b"")).await;
        for _ in 0..100 {
            sleep(SECOND).await;
            rogue.send(&more(Deal, b"a")).await;
        }
    });
    assert_eq!(host.deal.receive(ANY).await, Err(LinkError::Stalled));
    assert_eq!(start.elapsed(), TIMEOUT);
}

#[tokio::test(start_paused = true)]
async fn a_claimed_timeout_is_clamped() {
    for (claimed, interval) in [(0, 50), (1000, 250), (u32::MAX, 7500)] {
        let (mut rogue, _host) = Rogue::connected(claimed).await;
        let start = Instant::now();
        for _ in 0..3 {
            assert_eq!(rogue.next_plain().await.unwrap(), encode(Frame::Keepalive));
        }
        assert_eq!(start.elapsed(), 3 * Duration::from_millis(interval));
    }
}

#[tokio::test(start_paused = true)]
async fn a_bet_overtakes_a_deal_that_is_on_its_way() {
    let (mut rogue, mut host) = connected().await;
    host.deal.send(vec![0; 64 * CHUNK]).await.unwrap();
    host.play.send(b"raise".to_vec()).await.unwrap();
    let mut frames_ahead = 0;
    while rogue.next_plain().await.unwrap() != whole(Play, b"raise") {
        frames_ahead += 1;
    }
    assert_eq!(frames_ahead, 4);
}

#[tokio::test(start_paused = true)]
async fn closing_skips_only_a_dropped_deal_lane() {
    for (drop_deal, expected) in [(false, 64 + 1), (true, 4 + 1)] {
        let (mut rogue, Connection { mut deal, mut play, line, .. }) = connected().await;
        deal.send(vec![0; 64 * CHUNK]).await.unwrap();
        play.send(b"bye".to_vec()).await.unwrap();
        let _kept = (!drop_deal).then_some(deal);
        drop(play);
        let counting = async move {
            let mut frames = 0;
            while rogue.next_plain().await.is_some() {
                frames += 1;
            }
            frames
        };
        assert_eq!(tokio::join!(line.close(), counting).1, expected);
    }
}

#[tokio::test(start_paused = true)]
async fn closing_gives_up_on_a_peer_that_never_reads() {
    let (_rogue, mut host) = connected().await;
    host.deal.send(vec![0; 64 * CHUNK]).await.unwrap();
    let start = Instant::now();
    host.line.close().await;
    assert_eq!(start.elapsed(), SECOND);
}

#[tokio::test(start_paused = true)]
async fn a_failed_write_hides_no_message() {
    let (mut rogue, mut host) = connected().await;
    host.deal.send(vec![0; 64 * CHUNK]).await.unwrap();
    rogue.send(&whole(Play, b"bye")).await;
    drop(rogue);
    sleep(SECOND).await;
    assert_eq!(host.play.exchange(b"call".to_vec(), ANY).await.unwrap(), b"bye");
    assert_eq!(host.play.receive(ANY).await, Err(LinkError::Closed));
}
