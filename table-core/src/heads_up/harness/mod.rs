//! Real machines in memory and in virtual time, for the tests and the fuzz targets.

#![cfg_attr(not(test), allow(dead_code, reason = "the fuzz targets use only a part"))]

mod deals;
mod disk;
mod pair;
mod side;

pub(super) use deals::deal;
pub(crate) use disk::{Disk, save_file};
pub(super) use pair::Pair;
pub(super) use side::{Setup, Side, key};
