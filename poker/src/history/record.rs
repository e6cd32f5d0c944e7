//! The fields of one hand, checked and scaled to whole chips. Fields we do not use are ignored.

use nodealer_mpc::Seat;
use toml::de::{DeTable, DeValue};

use super::{
    FORMAT, PLAYERS, Player, ReplayError,
    error::{Cause, quoted},
    notation::Notation,
    scale::{BOTTOMLESS, Scale, Written},
    variant_code,
};
use crate::{Betting, Game, PerSeat, old::rules::Terms, printable};

pub(super) struct Record<'a> {
    pub(super) terms: Terms,
    pub(super) scale: Scale,
    /// Whether a forced bet or a raise is written as a decimal.
    pub(super) divisible_bets: bool,
    /// The starting stacks as written, with `None` for `inf`.
    pub(super) stacks: [Option<Written>; 2],
    pub(super) names: [String; 2],
    pub(super) writer: Option<Seat>,
    pub(super) forfeit: Option<Seat>,
    /// Each action, with its text.
    pub(super) actions: Vec<(&'a str, Notation)>,
}

impl<'a> Record<'a> {
    pub(super) fn read(table: &'a DeTable<'a>) -> Result<Record<'a>, ReplayError> {
        let fields = Fields(table);
        fields.check_format()?;
        let (game, betting) = fields.variant()?;
        let stacks = fields.stacks()?;
        let antes = fields.pair("antes", "two amounts, neither negative", amount)?;
        let blinds = fields.pair("blinds_or_straddles", "two amounts, neither negative", amount)?;
        let bets = match betting {
            Betting::FixedLimit => [fields.bet("small_bet")?, fields.bet("big_bet")?],
            Betting::NoLimit | Betting::PotLimit => [fields.bet("min_bet")?; 2],
        };
        let actions = fields.actions()?;

        let raises = actions.iter().filter_map(|(_, action)| action.amount());
        let wagers = raises.chain(antes).chain(blinds);
        let divisible_bets = wagers.clone().any(|amount| amount.divisible);
        let scale = Scale::fitting(wagers.chain(bets).chain(stacks.into_iter().flatten()))?;
        let both = |[a, b]: [Written; 2]| Ok::<_, Cause>([scale.chips(a)?, scale.chips(b)?]);
        let [p1, p2] = stacks.map(|stack| stack.map_or(Ok(BOTTOMLESS), |stack| scale.chips(stack)));
        let chips = [p1?, p2?];
        // Heads-up, forced bets are listed from the button, and stacks from the other player.
        let mut antes = both(antes)?;
        antes.reverse();
        if fields.optional("ante_trimming_status", "true or false", DeValue::as_bool)? == Some(true)
        {
            antes = [antes[0].min(antes[1]).min(chips[0]).min(chips[1]); 2];
        }
        let [small_bet, big_bet] = both(bets)?;
        let terms = Terms {
            game,
            betting,
            button: PLAYERS[1],
            stacks: PerSeat::from_fn(|seat| chips[seat.index()]),
            antes: PerSeat::from_fn(|seat| antes[seat.index()]),
            blinds: both(blinds)?,
            small_bet,
            big_bet,
        };
        let (names, writer) = (fields.names()?, fields.player("_seat")?);
        let forfeit = fields.player("_forfeit")?;
        Ok(Record { terms, scale, divisible_bets, stacks, names, writer, forfeit, actions })
    }
}

struct Fields<'a>(&'a DeTable<'a>);

impl<'a> Fields<'a> {
    fn optional<T>(
        &self,
        field: &'static str,
        expected: &'static str,
        read: impl FnOnce(&'a DeValue<'a>) -> Option<T>,
    ) -> Result<Option<T>, Cause> {
        let value = self.0.get(field);
        value.map(|value| read(value.get_ref()).ok_or(Cause::Field { field, expected })).transpose()
    }

    fn required<T>(
        &self,
        field: &'static str,
        expected: &'static str,
        read: impl FnOnce(&'a DeValue<'a>) -> Option<T>,
    ) -> Result<T, Cause> {
        self.optional(field, expected, read)?.ok_or(Cause::Missing(field))
    }

    fn pair<T>(
        &self,
        field: &'static str,
        expected: &'static str,
        read: impl Fn(&'a DeValue<'a>) -> Option<T>,
    ) -> Result<[T; 2], Cause> {
        self.required(field, expected, |value| list(value, read)?.try_into().ok())
    }

    fn check_format(&self) -> Result<(), Cause> {
        match self.optional("_nodealer_format", "a version number", whole_number)? {
            Some(format) if format > FORMAT.into() => Err(Cause::NewerFormat(format)),
            _ => Ok(()),
        }
    }

    fn variant(&self) -> Result<(Game, Betting), Cause> {
        let code = self.required("variant", "a string", DeValue::as_str)?;
        Game::ALL
            .iter()
            .flat_map(|&game| Betting::ALL.iter().map(move |&betting| (game, betting)))
            .find(|&(game, betting)| game != Game::Omaha && variant_code(game, betting) == code)
            .ok_or_else(|| Cause::Variant(quoted(code)))
    }

    fn stacks(&self) -> Result<[Option<Written>; 2], Cause> {
        let (field, expected) = ("starting_stacks", "two amounts above zero");
        match self.required(field, expected, DeValue::as_array)?.len() {
            players @ 3.. => Err(Cause::TableSize(players)),
            _ => self.pair(field, expected, |value| match value.as_float().map(|f| f.as_str()) {
                Some("inf" | "+inf") => Some(None),
                _ => positive_amount(value).map(Some),
            }),
        }
    }

    fn bet(&self, field: &'static str) -> Result<Written, Cause> {
        self.required(field, "an amount above zero", positive_amount)
    }

    fn names(&self) -> Result<[String; 2], Cause> {
        let name = |value: &DeValue| value.as_str().map(printable);
        let names = self.optional("players", "two names", |v| list(v, name)?.try_into().ok())?;
        Ok(names.unwrap_or_else(|| PLAYERS.map(|seat| Player(seat).to_string())))
    }

    fn player(&self, field: &'static str) -> Result<Option<Seat>, Cause> {
        self.optional(field, "'p1' or 'p2'", |value| Player::parse(value.as_str()?).ok())
    }

    fn actions(&self) -> Result<Vec<(&'a str, Notation)>, ReplayError> {
        let texts = self.required("actions", "a list of strings", |v| list(v, DeValue::as_str))?;
        let parse = |(index, text)| match Notation::parse(text) {
            Ok(action) => Ok((text, action)),
            Err(cause) => Err(cause.at(index, text)),
        };
        texts.into_iter().enumerate().map(parse).collect()
    }
}

fn list<'a, T>(
    value: &'a DeValue<'a>,
    read: impl Fn(&'a DeValue<'a>) -> Option<T>,
) -> Option<Vec<T>> {
    value.as_array()?.iter().map(|item| read(item.get_ref())).collect()
}

fn whole_number(value: &DeValue) -> Option<u64> {
    let integer = value.as_integer()?;
    u64::from_str_radix(integer.as_str(), integer.radix()).ok()
}

/// Reads a float from its digits, since an `f64` cannot hold 0.1.
fn amount(value: &DeValue) -> Option<Written> {
    match value.as_float() {
        Some(float) => Written::parse(float.as_str()).ok(),
        None => whole_number(value).map(Written::from),
    }
}

fn positive_amount(value: &DeValue) -> Option<Written> {
    amount(value).filter(|amount| !amount.is_zero())
}
