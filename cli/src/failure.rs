//! The ways a command fails, and their exit codes.

use std::fmt::Display;
use std::io;
use std::path::Path;
use std::process::ExitCode;

use nodealer_link::HostError;

use crate::output;

#[derive(Debug, thiserror::Error)]
pub(crate) enum Failure {
    /// A file cannot be used, or a check on one failed.
    #[error("{0}")]
    File(String),
    #[error("{0}")]
    Usage(String),
    /// No connection, a wrong code, or a connection lost.
    #[error("{0}")]
    Connection(String),
    /// The peer failed a cryptographic check or broke a rule.
    #[error("{0}")]
    Cheating(String),
    /// The reader of our output has closed the pipe, as `head` does.
    #[error("The output was closed.")]
    ClosedPipe,
}

impl Failure {
    pub(crate) fn file(verb: &str, path: &Path, cause: impl Display) -> Self {
        nodealer_analysis::Error::file(verb, path, cause).into()
    }

    pub(crate) fn usage(cause: impl Display) -> Self {
        Self::Usage(output::sentence(cause))
    }

    pub(crate) fn connection(cause: impl Display) -> Self {
        Self::Connection(output::sentence(cause))
    }

    pub(crate) fn report(self) -> ExitCode {
        let code = match self {
            Self::ClosedPipe => return ExitCode::SUCCESS,
            Self::File(_) => 1,
            Self::Usage(_) => 2,
            Self::Connection(_) => 3,
            Self::Cheating(_) => 4,
        };
        output::note(self);
        ExitCode::from(code)
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::File(output::sentence(error)),
        }
    }
}

impl From<HostError> for Failure {
    fn from(error: HostError) -> Self {
        match error {
            HostError::Advertise(_) | HostError::TooManyAdvertised | HostError::RelayAddress(_) => {
                Self::usage(error)
            }
            _ => Self::connection(error),
        }
    }
}

impl From<nodealer_analysis::Error> for Failure {
    fn from(error: nodealer_analysis::Error) -> Self {
        match error {
            nodealer_analysis::Error::Usage(message) => Self::Usage(message),
            _ => Self::File(error.to_string()),
        }
    }
}
