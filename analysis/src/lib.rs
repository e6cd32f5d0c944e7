//! Evidence about shuffles: an [`Audit`] of their deals, and a [`Report`] on their circuits.

mod audit;
mod error;
mod gate_counts;
pub mod odds;
mod report;
mod secure;
mod subject;
mod words;

pub use audit::{Audit, Dealing};
pub use error::Error;
pub use gate_counts::GateCounts;
pub use report::{Cost, Report};
pub use secure::evaluate_securely;
pub use subject::{Subject, read_circuit};
