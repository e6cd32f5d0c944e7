//! The fields of one hand, checked and scaled to whole chips. Fields we do not use are ignored.

use toml::de::{DeTable, DeValue};

use super::{
    FORMAT, HandNotes, Player, ReplayError,
    error::{Cause, quoted},
    fields::{Fields, amount, list, positive_amount, signed_amount, whole_number},
    notation::Notation,
    scale::{Scale, Written},
    variant_code,
};
use crate::{Betting, Chips, Game, SeatId, SeatSet, Seats, printable, rules::Terms};

pub(super) struct Record<'a> {
    pub(super) terms: Terms,
    pub(super) scale: Scale,
    /// Whether a forced bet or a raise is written as a decimal.
    pub(super) divisible_bets: bool,
    /// The starting stacks as written, with `None` for `inf`.
    pub(super) stacks: Seats<Option<Written>>,
    pub(super) names: Seats<String>,
    /// Whether nodealer wrote the hand.
    pub(super) is_ours: bool,
    pub(super) writer: Option<SeatId>,
    pub(super) forfeit: Option<SeatId>,
    pub(super) put_out: Vec<SeatId>,
    pub(super) has_fresh_stub: bool,
    pub(super) void: Option<Void>,
    pub(super) notes: HandNotes,
    /// Each action, with its text.
    pub(super) actions: Vec<(&'a str, Notation)>,
}

/// A hand that was never played.
pub(super) struct Void {
    pub(super) payers: SeatSet,
    pub(super) stacks: Seats<Chips>,
}

impl<'a> Record<'a> {
    /// Reads a hand of `most` players at most.
    pub(super) fn read(table: &'a DeTable<'a>, most: usize) -> Result<Record<'a>, ReplayError> {
        let fields = Fields(table);
        let is_ours = check_format(&fields)?;
        let (game, betting) = variant(&fields)?;
        let table = SeatFields::new(fields, game, most)?;
        let (fields, seats) = (&table.fields, table.seats);
        let (stacks, antes, blinds) = (table.stacks()?, table.antes()?, table.blinds()?);
        let bet = |field| fields.required(field, "an amount above zero", positive_amount);
        let bets = match betting {
            Betting::FixedLimit => [bet("small_bet")?, bet("big_bet")?],
            Betting::NoLimit | Betting::PotLimit => [bet("min_bet")?; 2],
        };
        let actions = table.actions()?;

        let raises = actions.iter().filter_map(|(_, action)| action.amount());
        let wagers = raises.chain(antes.values().copied()).chain(blinds.values().map(|b| b.0));
        let divisible_bets = wagers.clone().any(|amount| amount.divisible);
        let amounts = wagers.chain(bets).chain(stacks.values().flatten().copied());
        let scale = Scale::fitting(amounts, seats.len())?;
        let chips = |written: &dyn Fn(SeatId) -> Option<Written>| {
            let chips = |seat| written(seat).map_or(Ok(scale.bottomless()), |w| scale.chips(w));
            seats.iter().map(|seat| Ok((seat, chips(seat)?))).collect::<Result<Seats<_>, Cause>>()
        };
        let terms = Terms {
            game,
            betting,
            button: seats.iter().next_back().unwrap_or(SeatId::FIRST),
            stacks: chips(&|seat| stacks[seat])?,
            antes: chips(&|seat| Some(antes[seat]))?,
            antes_are_matched: fields.flag("ante_trimming_status")?,
            blinds: chips(&|seat| Some(blinds[seat].0))?,
            posts: seats.filter(|seat| blinds[seat].1),
            bet_sizes: [scale.chips(bets[0])?, scale.chips(bets[1])?],
        };
        Ok(Record {
            names: table.names()?,
            notes: HandNotes::read(fields, seats)?,
            writer: table.player("_seat")?,
            forfeit: table.forfeit()?,
            put_out: table.players("_put_out")?,
            has_fresh_stub: fields.flag("_fresh_stub")?,
            void: table.void(&terms, scale, actions.iter().map(|(_, action)| action))?,
            terms,
            scale,
            divisible_bets,
            stacks,
            is_ours,
            actions,
        })
    }
}

/// Whether the hand names a format, which must be one that we read.
fn check_format(fields: &Fields) -> Result<bool, Cause> {
    match fields.optional("_nodealer_format", "a version number", whole_number)? {
        Some(format) if format > FORMAT.into() => Err(Cause::NewerFormat(format)),
        format => Ok(format.is_some()),
    }
}

fn variant(fields: &Fields) -> Result<(Game, Betting), Cause> {
    let code = fields.required("variant", "a string", DeValue::as_str)?;
    Game::ALL
        .iter()
        .flat_map(|&game| Betting::ALL.iter().map(move |&betting| (game, betting)))
        .find(|&(game, betting)| variant_code(game, betting) == code)
        .ok_or_else(|| Cause::Variant(quoted(code)))
}

/// The fields whose meaning depends on how many play. `p1` sits in `s1`, and so on.
struct SeatFields<'a> {
    fields: Fields<'a>,
    seats: SeatSet,
}

impl<'a> SeatFields<'a> {
    fn new(fields: Fields<'a>, game: Game, most: usize) -> Result<SeatFields<'a>, Cause> {
        let stacks = fields.0.get("starting_stacks").and_then(|value| value.get_ref().as_array());
        let players = stacks.map_or(0, |stacks| stacks.len()).max(2);
        match most.min(game.spec().max_players()) {
            2 if players > 2 => Err(Cause::NotHeadsUp(players)),
            most if players > most => Err(Cause::TableSize { players, game, most }),
            _ => Ok(SeatFields { fields, seats: SeatSet::first(players) }),
        }
    }

    fn is_heads_up(&self) -> bool {
        self.seats.len() == 2
    }

    fn expect(&self, of_two: &'static str, of_more: &'static str) -> &'static str {
        if self.is_heads_up() { of_two } else { of_more }
    }

    fn seated<T>(&self, values: Vec<T>) -> Option<Seats<T>> {
        (values.len() == self.seats.len()).then(|| self.seats.iter().zip(values).collect())
    }

    fn stacks(&self) -> Result<Seats<Option<Written>>, Cause> {
        let expected = self.expect("two amounts above zero", "amounts above zero");
        let stack = |value: &DeValue| match value.as_float().map(|float| float.as_str()) {
            Some("inf" | "+inf") => Some(None),
            _ => positive_amount(value).map(Some),
        };
        self.fields.required("starting_stacks", expected, |value| self.seated(list(value, stack)?))
    }

    /// Heads-up, forced bets are listed from the button. With more players the list may stop short.
    fn forced<T: Clone>(
        &self,
        field: &'static str,
        expected: &'static str,
        none: T,
        read: impl Fn(&'a DeValue<'a>) -> Option<T>,
    ) -> Result<Seats<T>, Cause> {
        let expected = self.expect("two amounts, neither negative", expected);
        self.fields.required(field, expected, |value| {
            let mut bets = list(value, read)?;
            match self.is_heads_up() {
                true => bets.reverse(),
                false => bets.resize(bets.len().max(self.seats.len()), none),
            }
            self.seated(bets)
        })
    }

    fn antes(&self) -> Result<Seats<Written>, Cause> {
        self.forced("antes", "an amount for each player, none negative", 0.into(), amount)
    }

    /// Each blind, and whether it is a newcomer's post. Of two players, neither is a newcomer.
    fn blinds(&self) -> Result<Seats<(Written, bool)>, Cause> {
        let read = |value| signed_amount(value).filter(|blind| !(blind.1 && self.is_heads_up()));
        self.forced("blinds_or_straddles", "an amount for each player", (0.into(), false), read)
    }

    fn names(&self) -> Result<Seats<String>, Cause> {
        let expected = self.expect("two names", "a name for each player");
        let name = |value: &DeValue| value.as_str().map(printable);
        let names = self.fields.optional("players", expected, |v| self.seated(list(v, name)?))?;
        Ok(names.unwrap_or_else(|| self.seats.map(|seat| Player(seat).to_string())))
    }

    fn seat(&self, value: &DeValue) -> Option<SeatId> {
        Player::parse(value.as_str()?, self.seats.len()).ok()
    }

    fn player(&self, field: &'static str) -> Result<Option<SeatId>, Cause> {
        let expected = self.expect("'p1' or 'p2'", "one of the players, such as 'p1'");
        self.fields.optional(field, expected, |value| self.seat(value))
    }

    fn players(&self, field: &'static str) -> Result<Vec<SeatId>, Cause> {
        let read = |value| list(value, |item| self.seat(item));
        Ok(self
            .fields
            .optional(field, "a list of players, such as ['p1']", read)?
            .unwrap_or_default())
    }

    fn forfeit(&self) -> Result<Option<SeatId>, Cause> {
        match self.player("_forfeit")? {
            Some(_) if !self.is_heads_up() => Err(Cause::ForfeitAtRing),
            leaver => Ok(leaver),
        }
    }

    fn void<'n>(
        &self,
        terms: &Terms,
        scale: Scale,
        mut actions: impl Iterator<Item = &'n Notation>,
    ) -> Result<Option<Void>, Cause> {
        let payers = SeatSet::from(self.players("_void")?);
        if self.fields.optional("_void", "a list of players", DeValue::as_array)?.is_none() {
            return Ok(None);
        }
        if actions.any(|action| !matches!(action, Notation::Blank | Notation::PutOut(_))) {
            return Err(Cause::Field { field: "actions", expected: "empty in a void hand" });
        }
        let total = |stacks: &Seats<Chips>| stacks.values().copied().map(u128::from).sum::<u128>();
        let is_fair = |stacks: &Seats<Chips>| {
            let losers = self.seats.filter(|seat| stacks[seat] < terms.stacks[seat]);
            payers.includes(losers) && total(stacks) == total(&terms.stacks)
        };
        let chips = |value| scale.chips(amount(value)?).ok();
        let read = |value| self.seated(list(value, chips)?).filter(is_fair);
        let expected = "the same chips as at the start, with only the players in `_void` paying";
        Ok(Some(Void { payers, stacks: self.fields.required("finishing_stacks", expected, read)? }))
    }

    fn actions(&self) -> Result<Vec<(&'a str, Notation)>, ReplayError> {
        let read = |value| list(value, DeValue::as_str);
        let texts = self.fields.required("actions", "a list of strings", read)?;
        let parse = |(index, text)| match Notation::parse(text, self.seats.len()) {
            Ok(action) => Ok((text, action)),
            Err(cause) => Err(cause.at(index, text)),
        };
        texts.into_iter().enumerate().map(parse).collect()
    }
}
