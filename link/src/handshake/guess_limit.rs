//! The host's limit on guesses at the code, shared by all its connections.

use std::sync::Mutex;

use crate::JoinError;
use crate::invite::limits::MAX_WRONG_CODES;

/// The host's answer to a guess, and its byte on the wire.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub(crate) enum Verdict {
    Admitted = b'A',
    Wrong = b'W',
    LastWrong = b'L',
    Withdrawn = b'X',
    Used = b'U',
}

impl Verdict {
    pub(crate) fn from_byte(byte: u8) -> Option<Verdict> {
        use Verdict::*;
        [Admitted, Wrong, LastWrong, Withdrawn, Used].into_iter().find(|&v| v as u8 == byte)
    }

    pub(crate) fn into_result(self) -> Result<(), JoinError> {
        match self {
            Verdict::Admitted => Ok(()),
            Verdict::Wrong => Err(JoinError::WrongCode),
            Verdict::LastWrong => Err(JoinError::LastWrongCode),
            Verdict::Withdrawn => Err(JoinError::Withdrawn),
            Verdict::Used => Err(JoinError::Used),
        }
    }
}

enum State {
    Open { tries_left: u32 },
    Withdrawn,
    Used,
    Unlimited,
}

/// Admits one guest, or any number at a ring table, until there have been too many wrong guesses.
pub(crate) struct GuessLimit {
    state: Mutex<State>,
    admits_many: bool,
    on_wrong: Box<dyn Fn(u32) + Send + Sync>,
}

impl GuessLimit {
    /// `on_wrong` is told the tries left after each wrong guess, in order.
    pub(crate) fn new(on_wrong: impl Fn(u32) + Send + Sync + 'static) -> GuessLimit {
        let state = Mutex::new(State::Open { tries_left: MAX_WRONG_CODES });
        GuessLimit { state, admits_many: false, on_wrong: Box::new(on_wrong) }
    }

    /// Like [`GuessLimit::new`], but a right guess changes nothing.
    pub(crate) fn for_many(on_wrong: impl Fn(u32) + Send + Sync + 'static) -> GuessLimit {
        GuessLimit { admits_many: true, ..GuessLimit::new(on_wrong) }
    }

    /// A limit that earlier guesses have used up.
    pub(crate) fn withdrawn() -> GuessLimit {
        GuessLimit { state: Mutex::new(State::Withdrawn), ..GuessLimit::new(|_| ()) }
    }

    /// A limit for a secret too long to guess. It counts nothing and never closes.
    pub(crate) fn unlimited() -> GuessLimit {
        GuessLimit { state: Mutex::new(State::Unlimited), ..GuessLimit::new(|_| ()) }
    }

    /// Runs `verify` if a guess is still allowed.
    ///
    /// One lock covers the test, the verification and the count, and all come before any answer:
    /// otherwise parallel connections, or hanging up early, would gain extra guesses.
    pub(crate) fn judge(&self, verify: impl FnOnce() -> bool) -> Verdict {
        let mut state = self.state.lock().expect("judging a guess does not panic");
        let tries_left = match *state {
            State::Open { tries_left } => tries_left - 1,
            State::Withdrawn => return Verdict::Withdrawn,
            State::Used => return Verdict::Used,
            State::Unlimited => return if verify() { Verdict::Admitted } else { Verdict::Wrong },
        };
        if verify() {
            if !self.admits_many {
                *state = State::Used;
            }
            return Verdict::Admitted;
        }
        (self.on_wrong)(tries_left);
        if tries_left == 0 {
            *state = State::Withdrawn;
            return Verdict::LastWrong;
        }
        *state = State::Open { tries_left };
        Verdict::Wrong
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Barrier;
    use std::sync::atomic::{AtomicU32, Ordering};
    use std::thread;
    use std::time::Duration;

    use super::*;

    /// How many of 16 simultaneous guesses get verified.
    fn verified_in_parallel(right: bool) -> u32 {
        let (limit, start, verified) =
            (GuessLimit::new(|_| ()), Barrier::new(16), AtomicU32::new(0));
        let verify = || {
            verified.fetch_add(1, Ordering::Relaxed);
            thread::sleep(Duration::from_millis(2));
            right
        };
        thread::scope(|scope| {
            for _ in 0..16 {
                scope.spawn(|| {
                    start.wait();
                    limit.judge(verify)
                });
            }
        });
        verified.into_inner()
    }

    #[test]
    fn parallel_threads_get_five_wrong_guesses_or_one_right_one() {
        assert_eq!(verified_in_parallel(false), 5);
        assert_eq!(verified_in_parallel(true), 1);
    }
}
