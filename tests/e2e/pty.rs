//! Runs `nodealer` on a pseudo-terminal.

use std::fs::File;
use std::io::{Read, Write};
use std::process::{Child, Command};

use rustix::fs::{Mode, OFlags};
use rustix::process::{Pid, Signal, kill_process_group};
use rustix::pty::{self, OpenptFlags};
use rustix::termios::{Winsize, tcsetwinsize};
use tempfile::TempDir;

use crate::process::eventually;

pub(crate) struct Window {
    child: Child,
    /// `None` once the window is closed.
    master: Option<File>,
    shown: Vec<u8>,
    /// How much of that [`Window::until`] has passed.
    passed: usize,
}

impl Window {
    /// Runs a shell's `script`, in which `$0` is the program. Closing the window sends SIGHUP only
    /// if it `controls` the session.
    pub(crate) fn open(home: &TempDir, script: &str, controls: bool) -> Self {
        let flags = OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC;
        let master = pty::openpt(flags).unwrap();
        pty::grantpt(&master).and_then(|()| pty::unlockpt(&master)).unwrap();
        rustix::fs::fcntl_setfl(&master, OFlags::NONBLOCK).unwrap();
        let size = Winsize { ws_row: 24, ws_col: 80, ws_xpixel: 0, ws_ypixel: 0 };
        tcsetwinsize(&master, size).unwrap();
        let name = pty::ptsname(&master, Vec::new()).unwrap();
        let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
        let slave = || rustix::fs::open(&name, flags, Mode::empty()).unwrap();
        let child = Command::new("setsid")
            .args(controls.then_some("--ctty"))
            .args(["sh", "-c", script, env!("CARGO_BIN_EXE_nodealer")])
            .env("NODEALER_HOME", home.path())
            .envs([("NODEALER_RELAYS", ""), ("TERM", "xterm")])
            .current_dir(home)
            .stdin(slave())
            .stdout(slave())
            .stderr(slave())
            .spawn()
            .unwrap();
        Self { child, master: Some(master.into()), shown: Vec::new(), passed: 0 }
    }

    fn read(&mut self) {
        if let Some(master) = &mut self.master {
            // It ends in an error when there is no more for now.
            master.read_to_end(&mut self.shown).ok();
        }
    }

    /// On the full screen, which skips over spaces, this can wait for only one word.
    pub(crate) fn until(&mut self, word: &str) {
        eventually(&format!("{word:?} is shown"), || {
            self.read();
            String::from_utf8_lossy(&self.shown[self.passed..]).contains(word).then_some(())
        });
        self.passed = self.shown.len();
    }

    /// Waits until the full screen has `text` in one of its rows.
    #[track_caller]
    pub(crate) fn shows(&mut self, text: &str) {
        eventually(&format!("the screen shows {text:?}"), || {
            self.read();
            self.screen().iter().any(|row| row.contains(text)).then_some(())
        });
    }

    pub(crate) fn screen(&self) -> [String; 24] {
        rows(&self.output())
    }

    /// All that has been written so far.
    pub(crate) fn output(&self) -> String {
        String::from_utf8_lossy(&self.shown).into_owned()
    }

    pub(crate) fn press(&mut self, keys: &str) {
        self.master.as_mut().unwrap().write_all(keys.as_bytes()).unwrap();
    }

    pub(crate) fn close(&mut self) {
        self.master = None;
    }

    /// Signals the whole job, as a shell does.
    pub(crate) fn signal(&self, signal: Signal) {
        kill_process_group(Pid::from_child(&self.child), signal).unwrap();
    }

    pub(crate) fn wait(&mut self) -> Option<i32> {
        let exited = eventually("the program exits", || {
            self.read();
            self.child.try_wait().unwrap()
        });
        exited.code()
    }
}

/// The screen after `output`, which places all its text by moving the cursor.
fn rows(output: &str) -> [String; 24] {
    let (mut cells, mut row, mut column) = ([[' '; 80]; 24], 0, 0);
    for piece in output.split("\x1b[").skip(1) {
        let Some(end) = piece.find(|c: char| c.is_ascii_alphabetic()) else { continue };
        match (&piece[end..=end], piece[..end].split_once(';')) {
            ("H", Some((y, x))) => [row, column] = [y, x].map(|n| n.parse::<usize>().unwrap() - 1),
            ("J", _) => cells = [[' '; 80]; 24],
            _ => {}
        }
        for symbol in piece[end + 1..].chars().filter(|symbol| !symbol.is_control()) {
            if let Some(cell) = cells[row].get_mut(column) {
                *cell = symbol;
            }
            column += 1;
        }
    }
    cells.map(String::from_iter)
}

impl Drop for Window {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("{}", self.screen().join("\n"));
        }
        if let Ok(None) = self.child.try_wait() {
            self.signal(Signal::KILL);
            self.child.wait().ok();
        }
    }
}
