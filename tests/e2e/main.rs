//! End to end: real `nodealer` processes, over loopback TCP.

mod audit;
mod circuit_files;
mod commands;
mod failures;
mod json_seat;
mod matches;
mod plain_seat;
mod process;
mod report;
