//! Why an audit or a report could not be made.

use std::fmt::Display;
use std::io;
use std::path::Path;

use nodealer_poker::printable;

use crate::words::sentence;

/// A failure, in whole sentences that are safe to print.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file or a circuit cannot be used.
    #[error("{0}")]
    File(String),
    /// What was asked for makes no sense.
    #[error("{0}")]
    Usage(String),
}

impl Error {
    /// "Cannot `verb` `path`: `cause`.", made printable. The cause may quote the file, and may have
    /// several lines.
    pub fn file(verb: &str, path: &Path, cause: impl Display) -> Self {
        let path = printable(&path.to_string_lossy());
        let cause: Vec<_> = cause.to_string().lines().map(printable).collect();
        Self::File(format!("Cannot {verb} {path}: {}.", cause.join("\n")))
    }

    pub(crate) fn secure_run(cause: impl Display) -> Self {
        Self::File(format!("The secure run failed: {cause}."))
    }

    pub(crate) fn usage(cause: impl Display) -> Self {
        Self::Usage(sentence(cause))
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self::File(sentence(error))
    }
}
