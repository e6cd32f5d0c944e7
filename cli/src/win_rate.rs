//! Big blinds won per 100 hands, with a confidence interval.

use std::fmt;

use serde::Serialize;
use statrs::distribution::{ContinuousCDF, StudentsT};

/// The running mean and variance of what one player wins in a hand (Welford's method).
#[derive(Clone, Copy, Default)]
pub(crate) struct Winnings {
    hands: u64,
    mean: f64,
    squared_deviations: f64,
}

/// Big blinds per 100 hands, and its 95% interval.
#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct WinRate {
    pub(crate) mean: f64,
    pub(crate) low: f64,
    pub(crate) high: f64,
}

impl Winnings {
    pub(crate) fn add(&mut self, big_blinds: f64) {
        self.hands += 1;
        let surprise = big_blinds - self.mean;
        self.mean += surprise / self.hands as f64;
        self.squared_deviations += surprise * (big_blinds - self.mean);
    }

    /// `None` before the second hand.
    pub(crate) fn rate(&self) -> Option<WinRate> {
        let hands = self.hands as f64;
        let quantile = StudentsT::new(0.0, 1.0, hands - 1.0).ok()?.inverse_cdf(0.975);
        let margin = quantile * (self.squared_deviations / (hands - 1.0) / hands).sqrt();
        let [mean, low, high] =
            [0.0, -margin, margin].map(|offset| ((self.mean + offset) * 1e4).round() / 100.0);
        Some(WinRate { mean, low, high })
    }
}

impl fmt::Display for WinRate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { mean, low, high } = self;
        write!(f, "{mean:+.1} big blinds per 100 hands (95% interval {low:+.1} to {high:+.1})")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_interval_is_students() {
        let mut winnings = Winnings::default();
        winnings.add(1.0);
        assert!(winnings.rate().is_none());
        [-1.0, 3.0, 5.0].into_iter().for_each(|won| winnings.add(won));
        // The standard error is √(20/3)/2, and t is 3.1824 at three degrees of freedom.
        let WinRate { mean, low, high } = winnings.rate().unwrap();
        assert_eq!((mean, low.round(), high.round()), (200.0, -211.0, 611.0));
    }
}
