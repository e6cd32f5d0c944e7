//! End to end: real `nodealer` processes, over loopback TCP.

mod audit;
mod bench;
mod circuit_files;
mod commands;
mod docs;
#[cfg(unix)]
mod exec;
mod failures;
#[cfg(target_os = "linux")]
mod floods;
mod formats;
mod help;
mod histories;
mod json_seat;
mod matches;
mod plain_seat;
mod process;
mod proxy;
mod receipts;
mod relay;
mod report;
mod resume;
mod saves;
