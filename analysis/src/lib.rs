//! Evidence about shuffles: an [`Audit`] of their deals, and a [`Report`] on their circuits.

mod audit;
mod error;
mod gate_counts;
mod odds;
mod report;
mod secure;
mod subject;
#[doc(hidden)]
pub mod words;

pub use audit::{Audit, DealOptions};
pub use error::Error;
pub use gate_counts::GateCounts;
pub use odds::FIVE_CARD_WAYS;
pub use report::{Cost, Report};
pub use secure::evaluate_securely;
pub use subject::{Subject, read_circuit};
