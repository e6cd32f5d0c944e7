//! One game's figures, as text for 80 columns.

use std::fmt;

use super::chart::chart;
use super::tally::{AllIns, Frequency, Tally};
use crate::output::{count, game_title};

pub(super) struct TallyText<'a>(pub(super) &'a Tally);

impl fmt::Display for TallyText<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let tally = self.0;
        writeln!(f, "{} of {}\n", count(tally.all.hands, "hand"), game_title(tally.game))?;
        self.winnings(f)?;
        let habits = [
            ("Played", tally.all.played, "called or raised in the first round (VPIP)".to_owned()),
            ("Raised", tally.all.raised, "in the first round (PFR)".to_owned()),
            ("Showdown", tally.showdowns, format!("won {}", tally.showdowns_won)),
        ];
        for (name, hands, detail) in habits {
            let share = percent(hands, tally.all.hands);
            writeln!(f, "  {name:<10}{share:.1}% ({}), {detail}", count(hands, "hand"))?;
        }
        frequency(f, "Three-bet", tally.three_bets, "to raise the first raise")?;
        frequency(f, "C-bet", tally.continuation_bets, "to bet again after raising last")?;
        self.all_ins(f)?;
        self.positions(f)?;
        writeln!(f, "\n  Big blinds won\n{}", chart(&tally.running))?;
        self.dealt(f)
    }
}

fn frequency(
    f: &mut fmt::Formatter<'_>,
    name: &str,
    frequency: Frequency,
    what: &str,
) -> fmt::Result {
    let Frequency { made, chances } = frequency;
    if chances == 0 {
        return Ok(());
    }
    let (share, chances) = (percent(made, chances), count(chances, "chance"));
    writeln!(f, "  {name:<10}{share:.1}% ({made} of {chances} {what})")
}

fn percent(part: u64, whole: u64) -> f64 {
    100.0 * part as f64 / whole as f64
}

impl TallyText<'_> {
    fn winnings(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let tally = self.0;
        if let Some(net) = tally.all.net.0 {
            writeln!(f, "  Net       {net:+}")?;
        }
        match tally.all.winnings.rate() {
            Some(rate) => writeln!(f, "  Rate      {rate}")?,
            None => writeln!(f, "  Rate      needs two hands")?,
        }
        if tally.all.unrated > 0 {
            let hands = count(tally.all.unrated, "hand");
            writeln!(f, "            leaves out {hands} with no known result, or no blinds")?;
        }
        Ok(())
    }

    fn all_ins(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let AllIns { hands, net, expected_net, luck_bb } = self.0.all_ins;
        let Some(net) = net.0.filter(|_| hands > 0) else { return Ok(()) };
        let hands = count(hands, "hand");
        writeln!(f, "  All in    {hands}: net {net:+}, expected {expected_net:+.2}")?;
        let side = if luck_bb < 0.0 { "below" } else { "above" };
        writeln!(f, "            {:.1} big blinds {side} expectation", luck_bb.abs())
    }

    fn positions(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "\n  Position        Hands  Played  Raised         Net  Big blinds per 100")?;
        for (position, row) in &self.0.positions {
            let net = row.net.0.map_or("-".to_owned(), |net| format!("{net:+}"));
            let rate = row.winnings.rate().map_or("-".to_owned(), |rate| {
                format!("{:+.1} +/- {:.1}", rate.mean, rate.high - rate.mean)
            });
            let [played, raised] = [row.played, row.raised].map(|hands| percent(hands, row.hands));
            let (name, hands) = (position.name(), row.hands);
            writeln!(f, "  {name:<12}{hands:>9}{played:>7.1}%{raised:>7.1}% {net:>11}  {rate}")?;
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
                    percent(row.count, seen),
                    100.0 * odds
                )?;
            }
        }
        match tally.all.hands - seen {
            0 => Ok(()),
            unseen => writeln!(f, "  The cards dealt are not given in {}.", count(unseen, "hand")),
        }
    }
}
