//! Programs that we start, which must not outlive us. Each has a process group of its own, so that
//! Ctrl-C does not reach it, and so that whatever it starts can be killed with it.

use std::io;
use std::process::{Child, ChildStdin, ChildStdout, Command, ExitStatus, Stdio};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

/// The leaders of the groups that may have members. `None` once we are exiting.
static LEADERS: Mutex<Option<Vec<Child>>> = Mutex::new(Some(Vec::new()));

fn leaders() -> MutexGuard<'static, Option<Vec<Child>>> {
    LEADERS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A program and its descendants. Dropping this kills them.
pub(crate) struct ProcessGroup {
    leader: u32,
}

impl ProcessGroup {
    pub(crate) fn spawn(command: &mut Command) -> io::Result<(Self, ChildStdin, ChildStdout)> {
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(command, 0);
        let mut leaders = leaders();
        let leaders = leaders.as_mut().ok_or_else(|| io::Error::other("nodealer is exiting"))?;
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let (input, output) = child.stdin.take().zip(child.stdout.take()).expect("both are piped");
        let group = Self { leader: child.id() };
        leaders.push(child);
        Ok((group, input, output))
    }

    /// Gives the program `patience` to exit, and its status if it did. The group is then killed.
    pub(crate) fn finish(&mut self, patience: Duration) -> Option<ExitStatus> {
        let deadline = Instant::now() + patience;
        loop {
            let mut guard = leaders();
            let leaders = guard.as_mut()?;
            let index = leaders.iter().position(|child| child.id() == self.leader)?;
            let status = leaders[index].try_wait().ok().flatten();
            // Once a group is empty its id can be used again, so the kill must not come later.
            if status.is_some() || Instant::now() >= deadline {
                kill(leaders.swap_remove(index));
                return status;
            }
            drop(guard);
            thread::sleep(Duration::from_millis(5));
        }
    }
}

impl Drop for ProcessGroup {
    fn drop(&mut self) {
        self.finish(Duration::ZERO);
    }
}

fn kill(mut leader: Child) {
    #[cfg(unix)]
    {
        use rustix::process::{Pid, Signal, kill_process_group};
        kill_process_group(Pid::from_child(&leader), Signal::KILL).ok();
    }
    if leader.kill().is_ok() {
        leader.wait().ok();
    }
}

/// Kills every group, on whichever thread it is owned, and lets no other start.
pub(crate) fn kill_all() {
    leaders().take().into_iter().flatten().for_each(kill);
}

/// Calls [`kill_all`] when dropped, as by a return or a panic.
pub(crate) struct KillAllOnDrop;

impl Drop for KillAllOnDrop {
    fn drop(&mut self) {
        kill_all();
    }
}
