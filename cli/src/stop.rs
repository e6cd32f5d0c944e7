//! Stopping without leaving the match: on a signal, or because the terminal has gone.
//!
//! A terminal that closes shows itself in several ways and in no fixed order: a signal, the end of
//! the input, a failed write, or the death of a neighbour in a pipeline. Some of those also mean
//! that the player has left, so each is checked here first.

use std::io::{self, IsTerminal, Read};
use std::pin::pin;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{LazyLock, Once, OnceLock};
use std::time::Duration;
use std::{process, thread};

use tokio::sync::watch;

use crate::{output, process_group};

/// How far a signal may lag behind another sign of the same hangup. Windows tells the programs of
/// a closing console one after another.
const SIGNAL_LAG: Duration = Duration::from_millis(if cfg!(windows) { 500 } else { 100 });
/// Enough for a match that is not saved to say goodbye, and for a bot to exit. Windows kills us
/// five seconds after the console closes, and a mapped port must be given back in the rest of them.
const TIME_TO_CONCLUDE: Duration = Duration::from_secs(if cfg!(windows) { 2 } else { 5 });
/// The same after an announced wait. A ring seat takes no command for half a second after it quits.
const TIME_TO_CONCLUDE_IN_HASTE: Duration = Duration::from_secs(1);
/// A shorter wait is not announced. A Ctrl-C within it is ignored, since a wrapper may pass on a
/// signal that we have already had.
const SILENT_WAIT: Duration = Duration::from_secs(1);
/// After this the program is taken to be stuck, as in a write that nobody reads.
const TIME_TO_EXIT: Duration = Duration::from_secs(12);

pub(crate) const WAIT_FOR_PLAYERS: &str = "Waiting for the other players to finish the hand and sign the result.\n\
    Ctrl-C now stops at once. Except in practice, your seat stays saved for `nodealer resume`.";

#[derive(Clone, Copy)]
pub(crate) enum Cause {
    /// Ctrl-C, with no match to leave.
    Interrupt,
    /// Any other signal, Ctrl-C during an announced wait, or the loss of the terminal.
    Termination,
}

static REQUEST: LazyLock<watch::Sender<Option<Cause>>> = LazyLock::new(watch::Sender::default);
static INTERRUPTS: LazyLock<watch::Sender<()>> = LazyLock::new(watch::Sender::default);
static WAIT_IS_ANNOUNCED: AtomicBool = AtomicBool::new(false);
/// Which standard streams were terminals at the start.
static TERMINALS: OnceLock<[bool; 3]> = OnceLock::new();

fn terminals() -> [bool; 3] {
    [io::stdin().is_terminal(), io::stdout().is_terminal(), io::stderr().is_terminal()]
}

/// As it was at the start, which takes no system call.
pub(crate) fn stdout_was_terminal() -> bool {
    TERMINALS.get_or_init(terminals)[1]
}

/// A terminal that has hung up no longer answers as one.
pub(crate) fn terminal_is_gone() -> bool {
    TERMINALS.get().is_some_and(|at_start| *at_start != terminals())
}

/// From now on a signal asks the program to stop, and no longer kills it.
pub(crate) fn catch_signals() -> io::Result<()> {
    TERMINALS.get_or_init(terminals);
    forward_signals()
}

#[cfg(unix)]
fn forward_signals() -> io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};

    let hangup = (!hangups_are_ignored()).then_some(SIGHUP);
    let caught = [SIGINT, SIGQUIT, SIGTERM].into_iter().chain(hangup);
    let mut signals = signal_hook::iterator::Signals::new(caught)?;
    thread::spawn(move || {
        for signal in signals.forever() {
            if signal == SIGINT { interrupt() } else { request(Cause::Termination) }
        }
    });
    Ok(())
}

/// Windows ends a program as soon as its handler of a closed console returns. tokio's never does.
#[cfg(windows)]
fn forward_signals() -> io::Result<()> {
    use tokio::signal::windows::{ctrl_break, ctrl_c, ctrl_close};

    let (mut interrupts, mut breaks, mut closes) = (ctrl_c()?, ctrl_break()?, ctrl_close()?);
    thread::spawn(move || {
        crate::runtime::block_on(async {
            loop {
                tokio::select! {
                    Some(()) = interrupts.recv() => interrupt(),
                    Some(()) = breaks.recv() => request(Cause::Termination),
                    Some(()) = closes.recv() => request(Cause::Termination),
                    else => return,
                }
            }
        });
    });
    Ok(())
}

/// Whether we run under `nohup`. Reading a signal's action takes `unsafe`, but a child inherits it.
#[cfg(unix)]
fn hangups_are_ignored() -> bool {
    let probe = process::Command::new("/bin/sh").args(["-c", "kill -HUP $$"]).output();
    probe.is_ok_and(|probe| probe.status.success())
}

fn interrupt() {
    if WAIT_IS_ANNOUNCED.load(Ordering::SeqCst) {
        request(Cause::Termination);
    } else if INTERRUPTS.send(()).is_ok() {
        announce_wait(WAIT_FOR_PLAYERS);
    } else {
        request(Cause::Interrupt);
    }
}

/// For a program on its way out. If it is still running after a moment, it prints `message`, and
/// from then on Ctrl-C stops it.
pub(crate) fn announce_wait(message: &'static str) {
    thread::spawn(move || {
        thread::sleep(SILENT_WAIT);
        if REQUEST.borrow().is_none() && !WAIT_IS_ANNOUNCED.swap(true, Ordering::SeqCst) {
            output::note(message);
        }
    });
}

/// Takes over Ctrl-C, which otherwise stops the program. The holder must also heed [`requested`].
pub(crate) fn interrupts() -> watch::Receiver<()> {
    INTERRUPTS.subscribe()
}

fn request(cause: Cause) {
    static FIRST: Once = Once::new();
    FIRST.call_once(|| {
        REQUEST.send_replace(Some(cause));
        thread::spawn(|| {
            thread::sleep(TIME_TO_EXIT);
            process_group::kill_all();
            process::exit(3);
        });
    });
}

/// Returns once the program has been asked to stop.
pub(crate) async fn requested() -> Cause {
    let mut request = REQUEST.subscribe();
    let cause = request.wait_for(Option::is_some).await.ok().and_then(|cause| *cause);
    cause.expect("the sender is static")
}

/// Whether a stop explains why an input has ended or an output has failed. The first call may
/// block for a moment, which keeps the match from moving on before the answer is known.
pub(crate) fn is_under_way() -> bool {
    static WAIT: Once = Once::new();
    let is_requested = || {
        if terminal_is_gone() {
            request(Cause::Termination);
        }
        REQUEST.borrow().is_some()
    };
    is_requested() || {
        WAIT.call_once(|| thread::sleep(SIGNAL_LAG));
        is_requested()
    }
}

/// Drops `work` when the program is asked to stop. A holder of [`interrupts`] first gets time to
/// end it in good order.
pub(crate) async fn unless_requested<T>(work: impl Future<Output = T>) -> Result<T, Cause> {
    let mut work = pin!(work);
    let cause = tokio::select! {
        biased;
        cause = requested() => cause,
        done = &mut work => return Ok(done),
    };
    if INTERRUPTS.is_closed() {
        return Err(cause);
    }
    let is_in_haste = WAIT_IS_ANNOUNCED.load(Ordering::SeqCst);
    let time = if is_in_haste { TIME_TO_CONCLUDE_IN_HASTE } else { TIME_TO_CONCLUDE };
    tokio::time::timeout(time, work).await.map_err(|_| cause)
}

/// Dies as if Ctrl-C had not been caught, so that a script which ran us stops too.
pub(crate) fn exit_as_interrupted() -> ! {
    process_group::kill_all();
    #[cfg(unix)]
    signal_hook::low_level::emulate_default_handler(signal_hook::consts::SIGINT).ok();
    process::exit(130)
}

/// The standard input. If that is a terminal, a failed read asks the program to stop.
pub(crate) struct Stdin;

impl Read for Stdin {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        io::stdin().read(buffer).inspect_err(|error| {
            let is_terminal = matches!(TERMINALS.get(), Some([true, ..]));
            if is_terminal && error.kind() != io::ErrorKind::Interrupted {
                request(Cause::Termination);
            }
        })
    }
}
