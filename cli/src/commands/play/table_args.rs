//! The flags that set a table's terms.

use std::num::{NonZeroU32, NonZeroU64};
use std::str::FromStr;

use jiff::SignedDuration;
use nodealer_poker::{Betting, Chips, Game, MAX_STACK};
use nodealer_table::{ChipValue, Settings};
use rust_decimal::Decimal;

use crate::commands::seats::{check_circuit_flag, check_seats, parse_seats};
use crate::commands::shuffle_args::ShuffleChoice;
use crate::failure::Failure;

/// The default stack in big blinds, where the blinds are money.
const BIG_BLINDS_IN_A_STACK: Chips = 100;

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Table")]
pub(super) struct TableArgs {
    /// draw, holdem or omaha
    #[arg(long, default_value = "draw")]
    game: Game,
    /// 2 is a heads-up match. 3 to 9 is a ring table, of 5 at most for draw
    #[arg(long, default_value = "2", value_name = "N", value_parser = parse_seats)]
    seats: usize,
    /// no-limit, pot-limit or fixed-limit
    #[arg(long, default_value = "no-limit")]
    betting: Betting,
    /// Each player's chips [default: 200]
    #[arg(long, value_name = "CHIPS")]
    stack: Option<Amount>,
    /// The small and the big blind. With a decimal point, as in 0.25/0.50, all amounts are money
    #[arg(long, default_value = "1/2", value_name = "SMALL/BIG", value_parser = parse_blinds)]
    blinds: [Amount; 2],
    /// What each player pays into every pot
    #[arg(long, default_value = "0", value_name = "CHIPS")]
    ante: Amount,
    /// Let players buy chips between hands, and the host propose other stakes
    #[arg(long, conflicts_with = "reset_stacks")]
    cash: bool,
    /// At a cash table, what a stack may be after a purchase [default: from a quarter of --stack to
    /// twice it]
    #[arg(long, value_name = "MIN-MAX", value_parser = parse_range, conflicts_with = "reset_stacks")]
    buy_in: Option<[Amount; 2]>,
    /// What a chip counts for in the ledger [default: 1, or 0.01 if the blinds are money]
    #[arg(long, value_name = "VALUE")]
    chip_value: Option<ChipValue>,
    /// For two seats: fisher-yates, conditional-swap, strike-out, waksman, proved-deck, or auto for
    /// the fewest bytes
    #[arg(long, default_value = "auto", value_name = "NAME")]
    shuffle: ShuffleChoice,
    /// Stop after this many hands [default: when one player has all the chips]
    #[arg(long, value_name = "N")]
    hands: Option<NonZeroU64>,
    /// Start every hand with fresh stacks
    #[arg(long)]
    reset_stacks: bool,
    /// Double the blinds every N hands, or after a time such as 10m
    #[arg(long, value_name = "N|TIME")]
    blinds_up: Option<Level>,
    /// Seconds for each decision; 0 is no limit [default: 120]
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    clock: Option<u32>,
    /// Seconds that each player has beyond the clock, for the whole match [default: 0]
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    time_bank: Option<u32>,
}

/// Chips or money, as it was written.
#[derive(Clone, Copy)]
struct Amount(Decimal);

#[derive(Clone, Copy)]
enum Level {
    Hands(NonZeroU64),
    Seconds(NonZeroU32),
}

impl FromStr for Amount {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let amount = Decimal::from_str_exact(text.trim()).ok().filter(Decimal::is_sign_positive);
        amount.map(Self).ok_or("give a number, such as 200")
    }
}

impl FromStr for Level {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let seconds = || {
            let time: SignedDuration = text.trim().parse().ok()?;
            NonZeroU32::new(time.as_secs().try_into().ok()?).map(Self::Seconds)
        };
        let level = text.trim().parse().ok().map(Self::Hands).or_else(seconds);
        level.ok_or("give a number of hands, such as 20, or a time, such as 10m")
    }
}

fn parse_pair(text: &str, separator: char) -> Option<[Amount; 2]> {
    let (first, second) = text.split_once(separator)?;
    Some([first.parse().ok()?, second.parse().ok()?])
}

fn parse_blinds(text: &str) -> Result<[Amount; 2], &'static str> {
    parse_pair(text, '/').ok_or("give two numbers, such as 1/2 or 0.25/0.50")
}

fn parse_range(text: &str) -> Result<[Amount; 2], &'static str> {
    parse_pair(text, '-').ok_or("give two numbers, such as 100-400")
}

fn parse_seconds(text: &str) -> Result<u32, &'static str> {
    text.parse().map_err(|_| "give a number of seconds, such as 60")
}

impl TableArgs {
    /// The size of the table, unless this is a heads-up match.
    pub(super) fn ring_seats(&self) -> Option<usize> {
        Some(self.seats).filter(|&seats| seats > 2)
    }

    pub(super) fn settings(&self) -> Result<Settings, Failure> {
        let mut settings = Settings::default();
        settings.game = self.game;
        settings.betting = self.betting;
        settings.shuffle = self.shuffle.0;
        settings.hands = self.hands;
        settings.reset_stacks = self.reset_stacks;
        match self.blinds_up {
            Some(Level::Hands(hands)) => settings.blinds_up = Some(hands),
            Some(Level::Seconds(seconds)) => settings.level_seconds = Some(seconds),
            None => {}
        }
        settings.clock = self.clock.unwrap_or(settings.clock);
        settings.time_bank = self.time_bank.unwrap_or(settings.time_bank);
        self.set_amounts(&mut settings)?;
        check_seats(self.seats, self.game)?;
        check_circuit_flag(self.seats, "--shuffle", settings.shuffle.is_some())?;
        settings.validate().map_err(Failure::usage)?;
        Ok(settings)
    }

    /// The value of `--stack` that would change nothing.
    pub(super) fn stack_as_written(&self) -> Option<String> {
        let Settings { stack, chip_value, .. } = self.settings().ok()?;
        let unit = if self.is_money() { chip_value } else { ChipValue::default() };
        Some(unit.of(stack.cast_signed()).normalize().to_string())
    }

    fn is_money(&self) -> bool {
        self.blinds.iter().any(|blind| blind.0.scale() > 0)
    }

    fn set_amounts(&self, settings: &mut Settings) -> Result<(), Failure> {
        let is_money = self.is_money();
        let usual = if is_money { "0.01" } else { "1" }.parse().expect("both are values");
        settings.chip_value = self.chip_value.unwrap_or(usual);
        let unit = if is_money { settings.chip_value } else { ChipValue::default() };
        let chips = |Amount(amount)| {
            unit.chips_in(amount).ok_or_else(|| match is_money {
                _ if amount > unit.of(MAX_STACK.cast_signed()) => {
                    Failure::usage(format_args!("an amount can be {MAX_STACK} chips at most"))
                }
                true => Failure::usage(format_args!(
                    "{amount} is no whole number of chips worth {unit}; give another --chip-value"
                )),
                false => Failure::usage(format_args!(
                    "{amount} is no whole number of chips. To count in money, write the blinds with \
                     a decimal point, as in --blinds 1.00/2.00"
                )),
            })
        };
        let pair = |[first, second]: [Amount; 2]| Ok::<_, Failure>([chips(first)?, chips(second)?]);
        (settings.blinds, settings.ante) = (pair(self.blinds)?, chips(self.ante)?);
        let range = self.buy_in.map(pair).transpose()?;
        let usual_stack = match is_money {
            true => settings.blinds[1].saturating_mul(BIG_BLINDS_IN_A_STACK),
            false => settings.stack,
        };
        let within_range =
            range.map_or(usual_stack, |[least, most]| usual_stack.max(least).min(most));
        let stack = self.stack.map_or(Ok(within_range), chips)?;
        let usual_range = [stack.div_ceil(4), stack.saturating_mul(2).min(MAX_STACK)];
        (settings.stack, settings.buy_in) = (stack, range.or(self.cash.then_some(usual_range)));
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::commands::play::PlayCommand;

    fn settings(flags: &str) -> Result<Settings, String> {
        let words: Vec<_> = ["practice"].into_iter().chain(flags.split_whitespace()).collect();
        let PlayCommand::Practice(args) =
            PlayCommand::parse(&words).map_err(|refusal| refusal.why)?
        else {
            unreachable!()
        };
        Ok(args.table.settings().unwrap())
    }

    fn amounts(flags: &str) -> ([Chips; 2], Chips, Option<[Chips; 2]>, String) {
        let settings = settings(flags).unwrap();
        (settings.blinds, settings.stack, settings.buy_in, settings.chip_value.to_string())
    }

    #[test]
    fn blinds_with_a_decimal_point_make_every_amount_money() {
        assert_eq!(amounts("--blinds 0.25/0.50"), ([25, 50], 5000, None, "0.01".into()));
        assert_eq!(
            amounts("--blinds 0.5/1 --chip-value 0.25 --stack 50 --buy-in 20-100"),
            ([2, 4], 200, Some([80, 400]), "0.25".into())
        );
        assert_eq!(amounts("--blinds 5/10 --chip-value 0.01"), ([5, 10], 200, None, "0.01".into()));
        assert!(
            settings("--blinds 0.25/0.50 --chip-value 0.1").unwrap_err().contains("--chip-value")
        );
        assert!(settings("--stack 12.5").unwrap_err().contains("decimal point"));
    }

    #[test]
    fn a_cash_table_has_a_range_that_holds_its_stack() {
        assert_eq!(amounts("--cash").2, Some([50, 400]));
        assert_eq!(amounts("--buy-in 500-900").1, 500);
        assert!(settings("--buy-in 500-900 --stack 200").unwrap_err().contains("starting stack"));
        assert!(settings("--buy-in 400-100").unwrap_err().contains("range"));
    }

    #[test]
    fn blinds_rise_by_hands_or_by_time() {
        let level = |text| {
            let settings = settings(&format!("--blinds-up {text}"))?;
            Ok::<_, String>((
                settings.blinds_up.map(u64::from),
                settings.level_seconds.map(u32::from),
            ))
        };
        assert_eq!((level("20"), level("10m")), (Ok((Some(20), None)), Ok((None, Some(600)))));
        assert!(["0", "0s", "0.5s", "soon"].into_iter().all(|text| level(text).is_err()));
    }
}
