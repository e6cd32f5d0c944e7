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
        let quantile = students_quantile(hands - 1.0)?;
        let margin = quantile * (self.squared_deviations / (hands - 1.0) / hands).sqrt();
        let [mean, low, high] =
            [0.0, -margin, margin].map(|offset| ((self.mean + offset) * 1e4).round() / 100.0);
        Some(WinRate { mean, low, high })
    }
}

/// The 97.5th percentile of Student's t.
fn students_quantile(freedom: f64) -> Option<f64> {
    /// The same percentile of the normal distribution.
    const Z: f64 = 1.959_963_984_540_054;
    if freedom < 1000.0 {
        return Some(StudentsT::new(0.0, 1.0, freedom).ok()?.inverse_cdf(0.975));
    }
    // The search in statrs goes astray in the millions. Fisher's expansion is within 3e-9 here.
    let first = (Z.powi(3) + Z) / 4.0;
    let second = (5.0 * Z.powi(5) + 16.0 * Z.powi(3) + 3.0 * Z) / 96.0;
    Some(Z + (first + second / freedom) / freedom)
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
    fn the_expansion_agrees_with_the_distribution() {
        for freedom in [999.0, 1000.0, 5000.0] {
            let students = StudentsT::new(0.0, 1.0, freedom).unwrap();
            assert!((students.cdf(students_quantile(freedom).unwrap()) - 0.975).abs() < 1e-8);
        }
    }

    #[test]
    fn the_interval_is_normal_over_millions_of_hands() {
        for hands in [10_000_000, 20_000_000, 1 << 40, u64::MAX] {
            // A standard error of one big blind.
            let squared_deviations = hands as f64 * (hands - 1) as f64;
            let rate = Winnings { hands, mean: 0.0, squared_deviations }.rate().unwrap();
            assert_eq!((rate.low, rate.high), (-196.0, 196.0));
        }
    }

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
