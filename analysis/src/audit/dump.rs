//! Writes deals to a file, one a line.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use crate::Error;

pub(super) struct Dump<'a> {
    path: &'a Path,
    file: BufWriter<File>,
}

impl<'a> Dump<'a> {
    pub(super) fn create(path: &'a Path) -> Result<Self, Error> {
        let file = File::create(path).map_err(|error| Error::file("write", path, error))?;
        Ok(Self { path, file: BufWriter::new(file) })
    }

    pub(super) fn write(&mut self, deal: &[u64]) -> Result<(), Error> {
        let end = |position| if position == deal.len() { '\n' } else { ' ' };
        (1..)
            .zip(deal)
            .try_for_each(|(position, card)| write!(self.file, "{card}{}", end(position)))
            .map_err(|error| Error::file("write", self.path, error))
    }

    pub(super) fn finish(mut self) -> Result<(), Error> {
        self.file.flush().map_err(|error| Error::file("write", self.path, error))
    }
}
