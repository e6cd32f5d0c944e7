//! The fields that say when and where a hand was played. None of them changes its result.

use toml::de::DeValue;

use super::{
    Amount,
    error::Cause,
    fields::{Fields, list, positive_amount, whole_number},
};
use crate::{SeatId, SeatSet, printable};

/// What a history says about a hand besides its play. Programs fill PHH's optional fields in many
/// ways, so one that makes no sense counts as missing.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct HandNotes {
    /// Which hand of its match it was.
    pub number: Option<u64>,
    /// The start of the match's id, if nodealer wrote the hand.
    pub match_id: Option<String>,
    /// The year, month and day as written, which need not be a day of the calendar.
    pub date: Option<(i16, i8, i8)>,
    /// The hour, minute and second.
    pub time: Option<(i8, i8, i8)>,
    /// The name of the zone of that time, such as `UTC` or `Europe/Oslo`.
    pub time_zone: Option<String>,
    /// Where each player sat, clockwise and ending with the button. If the file does not say, `p1`
    /// sat in `s1`, and so on.
    pub seats: Vec<SeatId>,
    /// How many seats the table had, which is enough for those.
    pub seat_count: usize,
    /// What an amount of 1 counts for, if the file says.
    pub chip_value: Option<Amount>,
    /// Whether the hand is marked as played against nodealer's own bots.
    pub is_practice: bool,
}

impl HandNotes {
    pub(super) fn read(fields: &Fields, players: SeatSet) -> Result<HandNotes, Cause> {
        let field = |name: &str| fields.0.get(name).map(|value| value.get_ref());
        let text = |name| field(name)?.as_str().map(printable);
        let date =
            || Some((whole(field("year")?)?, whole(field("month")?)?, whole(field("day")?)?));
        let seats = field("seats").and_then(|seats| clockwise(seats, players.len()));
        let seats = seats.unwrap_or_else(|| players.iter().collect());
        let needed = seats.iter().map(|seat| seat.index() + 1).max().unwrap_or(0);
        let seat_count = field("seat_count").and_then(whole);
        let chip_value = fields.optional("_chip_value", "an amount above zero", positive_amount)?;
        Ok(HandNotes {
            number: field("hand").and_then(whole_number),
            match_id: text("_match"),
            date: date(),
            time: field("time").and_then(time_of_day),
            time_zone: text("time_zone"),
            seats,
            seat_count: seat_count
                .filter(|n| (needed..=SeatId::COUNT).contains(n))
                .unwrap_or(needed),
            chip_value: chip_value.map(Amount::from),
            is_practice: fields.flag("_practice")?,
        })
    }
}

fn whole<T: TryFrom<u64>>(value: &DeValue) -> Option<T> {
    whole_number(value)?.try_into().ok()
}

fn time_of_day(value: &DeValue) -> Option<(i8, i8, i8)> {
    let time = value.as_datetime()?.time?;
    let second = time.second.unwrap_or(0);
    Some((time.hour.cast_signed(), time.minute.cast_signed(), second.cast_signed()))
}

/// A seat for each of `players`, if they go once round the table.
fn clockwise(value: &DeValue, players: usize) -> Option<Vec<SeatId>> {
    let seats = list(value, |seat| SeatId::new(whole::<usize>(seat)?.checked_sub(1)?))?;
    let order = SeatSet::from(seats.clone()).after(*seats.last()?);
    (seats.len() == players && order.eq(seats.iter().copied())).then_some(seats)
}
