//! Programs that we start, which must not outlive us. Each has a process group of its own, or on
//! Windows a console and a job, so that Ctrl-C does not reach it, and so that whatever it starts
//! can be killed with it.

use std::io;
use std::process::{Child, ChildStdin, ChildStdout, Command, ExitStatus, Stdio};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

/// The leaders of the groups that may have members. `None` once we are exiting.
static LEADERS: Mutex<Option<Vec<Leader>>> = Mutex::new(Some(Vec::new()));

fn leaders() -> MutexGuard<'static, Option<Vec<Leader>>> {
    LEADERS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A program and its descendants. Dropping this kills them.
pub(crate) struct ProcessGroup {
    leader: u32,
}

impl ProcessGroup {
    /// What a program's stderr must be in order to reach ours. On Windows it cannot write to our
    /// console, so we copy its output.
    pub(crate) fn our_stderr() -> Stdio {
        if cfg!(windows) { Stdio::piped() } else { Stdio::inherit() }
    }

    pub(crate) fn spawn(command: &mut Command) -> io::Result<(Self, ChildStdin, ChildStdout)> {
        let mut leaders = leaders();
        let leaders = leaders.as_mut().ok_or_else(|| io::Error::other("nodealer is exiting"))?;
        let mut leader = Leader::spawn(command.stdin(Stdio::piped()).stdout(Stdio::piped()))?;
        let child = &mut leader.child;
        let (input, output) = child.stdin.take().zip(child.stdout.take()).expect("both are piped");
        if let Some(mut errors) = child.stderr.take() {
            thread::spawn(move || io::copy(&mut errors, &mut io::stderr()));
        }
        let group = Self { leader: child.id() };
        leaders.push(leader);
        Ok((group, input, output))
    }

    /// Gives the program `patience` to exit, and its status if it did. The group is then killed.
    pub(crate) fn finish(&mut self, patience: Duration) -> Option<ExitStatus> {
        let deadline = Instant::now() + patience;
        loop {
            let mut guard = leaders();
            let leaders = guard.as_mut()?;
            let index = leaders.iter().position(|leader| leader.child.id() == self.leader)?;
            let status = leaders[index].child.try_wait().ok().flatten();
            // Once a group is empty its id can be used again, so the kill must not come later.
            if status.is_some() || Instant::now() >= deadline {
                leaders.swap_remove(index).kill();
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

struct Leader {
    child: Child,
    /// `None` if Windows refused one, which leaves the child's descendants running.
    #[cfg(windows)]
    job: Option<win32job::Job>,
}

impl Leader {
    #[cfg(unix)]
    fn spawn(command: &mut Command) -> io::Result<Self> {
        use std::os::unix::process::CommandExt;

        Ok(Self { child: command.process_group(0).spawn()? })
    }

    #[cfg(windows)]
    fn spawn(command: &mut Command) -> io::Result<Self> {
        use std::os::windows::io::AsRawHandle;
        use std::os::windows::process::CommandExt;
        use std::sync::OnceLock;

        use win32job::{ExtendedLimitInfo, Job};

        /// Gives a hidden console. In ours the program would die before we heard that it had
        /// closed, and so would seem to have left the match.
        const CREATE_NO_WINDOW: u32 = 0x0800_0000;
        /// Every descendant is born into this, even one that is started before its parent has
        /// been put in a job. It closes when we end, however we do.
        static OUR_JOB: OnceLock<Option<Job>> = OnceLock::new();

        let new_job =
            || Job::create_with_limit_info(ExtendedLimitInfo::new().limit_kill_on_job_close()).ok();
        OUR_JOB.get_or_init(|| new_job().filter(|job| job.assign_current_process().is_ok()));
        let job = new_job();
        let child = command.creation_flags(CREATE_NO_WINDOW).spawn()?;
        let job = job.filter(|job| job.assign_process(child.as_raw_handle() as isize).is_ok());
        Ok(Self { child, job })
    }

    fn kill(mut self) {
        #[cfg(unix)]
        {
            use rustix::process::{Pid, Signal, kill_process_group};
            kill_process_group(Pid::from_child(&self.child), Signal::KILL).ok();
        }
        #[cfg(windows)]
        drop(self.job);
        if self.child.kill().is_ok() {
            self.child.wait().ok();
        }
    }
}

/// Kills every group, on whichever thread it is owned, and lets no other start.
pub(crate) fn kill_all() {
    leaders().take().into_iter().flatten().for_each(Leader::kill);
}

/// Calls [`kill_all`] when dropped, as by a return or a panic.
pub(crate) struct KillAllOnDrop;

impl Drop for KillAllOnDrop {
    fn drop(&mut self) {
        kill_all();
    }
}
