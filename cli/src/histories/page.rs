//! One game's figures, as text for 80 columns.

use std::fmt;

use super::chart::chart;
use super::tally::Tally;
use crate::output::{count, game_title};

pub(super) struct Page<'a>(pub(super) &'a Tally);

impl fmt::Display for Page<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let tally = self.0;
        writeln!(f, "{} of {}\n", count(tally.hands, "hand"), game_title(tally.game))?;
        self.winnings(f)?;
        let habits = [
            ("Played", tally.played, "called or raised in the first round (VPIP)".to_owned()),
            ("Raised", tally.raised, "in the first round (PFR)".to_owned()),
            ("Showdown", tally.showdowns, format!("won {}", tally.showdowns_won)),
        ];
        for (name, hands, detail) in habits {
            let share = 100.0 * hands as f64 / tally.hands as f64;
            writeln!(f, "  {name:<10}{share:.1}% ({}), {detail}", count(hands, "hand"))?;
        }
        writeln!(f, "\n  Big blinds won\n{}", chart(&tally.running))?;
        self.dealt(f)
    }
}

impl Page<'_> {
    fn winnings(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let tally = self.0;
        if let Some(net) = tally.net {
            writeln!(f, "  Net       {net:+}")?;
        }
        match tally.winnings.rate() {
            Some(rate) => writeln!(f, "  Rate      {rate}")?,
            None => writeln!(f, "  Rate      needs two hands")?,
        }
        if tally.unrated > 0 {
            let hands = count(tally.unrated, "hand");
            writeln!(f, "            leaves out {hands} with no known result, or no blinds")?;
        }
        Ok(())
    }

    fn dealt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let tally = self.0;
        let seen: u64 = tally.dealt.iter().map(|row| row.count).sum();
        if seen > 0 {
            writeln!(f, "  Dealt               Hands    Expected       Share   Exact odds")?;
            for row in &tally.dealt {
                let odds = f64::from(row.ways) / f64::from(row.out_of);
                writeln!(
                    f,
                    "  {:<16}{:>9}{:>12.1}{:>11.4}%{:>12.4}%",
                    row.hand,
                    row.count,
                    odds * seen as f64,
                    100.0 * row.count as f64 / seen as f64,
                    100.0 * odds
                )?;
            }
        }
        match tally.hands - seen {
            0 => Ok(()),
            unseen => writeln!(f, "  The cards dealt are not given in {}.", count(unseen, "hand")),
        }
    }
}
