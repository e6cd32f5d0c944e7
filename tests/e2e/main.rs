//! End to end: real `nodealer` processes, over loopback TCP.

mod audit;
mod bench;
mod cash;
mod circuit_files;
mod commands;
mod docs;
#[cfg(unix)]
mod exec;
mod export;
mod failures;
#[cfg(target_os = "linux")]
mod floods;
mod formats;
#[cfg(target_os = "linux")]
mod hangups;
mod help;
mod histories;
mod history_choices;
mod history_notes;
mod history_repair;
mod json_seat;
mod latecomers;
mod ledger;
mod matches;
#[cfg(target_os = "linux")]
mod orphans;
mod plain_seat;
mod process;
mod proxy;
#[cfg(target_os = "linux")]
mod pty;
mod receipts;
mod relay;
#[cfg(target_os = "linux")]
mod rematch;
mod report;
mod resume;
mod ring;
mod ring_seats;
mod saves;
mod stalls;
mod words;
