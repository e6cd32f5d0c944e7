//! The body of the `frame` fuzz target, which needs items that the crate keeps private.

use std::collections::VecDeque;

use crate::mux::Mux;
use crate::mux::frame::{Frame, LaneId, split_sealed};

/// Small, so that short inputs reach it.
const BACKLOG_LIMIT: usize = 1024;

/// What one lane must hand over, worked out from the frames that were accepted.
#[derive(Default)]
struct Expected {
    lengths: VecDeque<usize>,
    content: VecDeque<u8>,
}

/// Takes `input` as length-prefixed frames that are already decrypted, and checks that the lanes
/// hand over exactly what was sent, hold no more than their limit, and stay shut after an error.
///
/// No frame begins with 5 or 6, so `[5 or 6, limit]` stands for a read of the play or deal lane.
pub fn frames(mut input: &[u8]) {
    let mux = Mux::default();
    let mut lanes: [Expected; 2] = Default::default();
    for lane in [LaneId::Play, LaneId::Deal] {
        mux.set_backlog_limit(lane, BACKLOG_LIMIT);
    }
    let mut failed = false;
    while let Some((plain, rest)) = split_sealed(input) {
        input = rest;
        if let [kind @ (5 | 6), limit] = *plain {
            let (lane, limit) = (if kind == 5 { LaneId::Play } else { LaneId::Deal }, limit.into());
            let expected = &mut lanes[lane as usize];
            let whole = expected.lengths.front().copied().filter(|&n| n <= expected.content.len());
            match mux.take_message(lane, limit) {
                Ok(Some(message)) => {
                    assert!(whole == Some(message.len()) && message.len() <= limit);
                    expected.lengths.pop_front();
                    assert!(expected.content.drain(..message.len()).eq(message));
                }
                Ok(None) => assert!(whole.is_none() && !failed),
                Err(_) => {
                    assert!(whole.map_or(failed, |length| length > limit));
                    failed = true;
                }
            }
            continue;
        }
        match Frame::decode(plain).and_then(|frame| mux.deliver(frame).map(|()| frame)) {
            Ok(frame) => {
                assert!(!failed, "a frame was accepted after an error");
                let mut encoded = Vec::new();
                frame.encode(&mut encoded);
                assert_eq!(encoded, plain);
                expect(frame, &mut lanes);
            }
            Err(cause) => {
                mux.fail(cause);
                failed = true;
            }
        }
    }
}

fn expect(frame: Frame<'_>, lanes: &mut [Expected; 2]) {
    let (lane, length, content) = match frame {
        Frame::Keepalive => return,
        Frame::Begin { lane, length, content } => (lane, Some(length as usize), content),
        Frame::More { lane, content } => (lane, None, content),
    };
    let expected = &mut lanes[lane as usize];
    expected.lengths.extend(length);
    expected.content.extend(content);
    let announced: usize = expected.lengths.iter().sum();
    assert!(expected.content.len() <= announced && announced <= BACKLOG_LIMIT);
}
