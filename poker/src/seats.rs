//! The seats of a table, sets of them, and a value for each.

use std::fmt;
use std::marker::PhantomData;
use std::ops::{BitAnd, BitOr, Index, IndexMut, Sub};
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

/// A place at a table, written `s1` to `s10`. Play passes to the next higher, and round again.
///
/// A live table has nine seats at most. The tenth is for hand histories.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SeatId(u8);

impl SeatId {
    /// How many seats there are.
    pub const COUNT: usize = 10;
    /// Seat `s1`, where the player who opens a table sits.
    pub const FIRST: SeatId = SeatId(0);

    /// The seat with this index, counted from 0.
    pub fn new(index: usize) -> Option<SeatId> {
        (index < SeatId::COUNT).then_some(SeatId(index as u8))
    }

    /// 0 for `s1`.
    pub fn index(self) -> usize {
        self.0.into()
    }
}

impl fmt::Display for SeatId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("s{}", self.0 + 1))
    }
}

impl fmt::Debug for SeatId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Text or a number that names no seat.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("that is not a seat: write s1, s2 and so on")]
#[non_exhaustive]
pub struct ParseSeatError;

impl FromStr for SeatId {
    type Err = ParseSeatError;

    fn from_str(text: &str) -> Result<SeatId, ParseSeatError> {
        let mut seats = SeatSet::first(SeatId::COUNT).iter();
        seats.find(|seat| seat.to_string() == text).ok_or(ParseSeatError)
    }
}

impl Serialize for SeatId {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        if to.is_human_readable() { to.collect_str(self) } else { to.serialize_u8(self.0) }
    }
}

impl<'de> Deserialize<'de> for SeatId {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<SeatId, D::Error> {
        match from.is_human_readable() {
            true => String::deserialize(from)?.parse(),
            false => SeatId::new(u8::deserialize(from)?.into()).ok_or(ParseSeatError),
        }
        .map_err(de::Error::custom)
    }
}

/// Some seats. It is written as a list, in seat order.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(from = "Vec<SeatId>", into = "Vec<SeatId>")]
pub struct SeatSet(u16);

impl SeatSet {
    /// No seat.
    pub const EMPTY: SeatSet = SeatSet(0);

    /// The seats from `s1` on: `count` of them, or all that there are.
    pub fn first(count: usize) -> SeatSet {
        SeatSet((1 << count.min(SeatId::COUNT)) - 1)
    }

    /// Whether `seat` is one of these.
    pub fn contains(self, seat: SeatId) -> bool {
        self.0 >> seat.0 & 1 == 1
    }

    /// Whether each of `others` is one of these.
    pub fn includes(self, others: SeatSet) -> bool {
        (others - self).is_empty()
    }

    /// Adds a seat.
    pub fn insert(&mut self, seat: SeatId) {
        *self = *self | seat;
    }

    /// Takes a seat away.
    pub fn remove(&mut self, seat: SeatId) {
        *self = *self - seat;
    }

    /// How many seats.
    pub fn len(self) -> usize {
        self.0.count_ones() as usize
    }

    /// Whether there is none.
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// The only seat, if there is exactly one.
    pub fn sole(self) -> Option<SeatId> {
        self.iter().next().filter(|_| self.len() == 1)
    }

    /// How many of these seats have a lower number than `seat`.
    pub fn rank_of(self, seat: SeatId) -> usize {
        (self & SeatSet::first(seat.index())).len()
    }

    /// The seats from the lowest number up.
    pub fn iter(self) -> impl DoubleEndedIterator<Item = SeatId> + Clone + use<> {
        self.starting_at(SeatId::FIRST)
    }

    /// The seats once round the table, from `first` or else the next after it.
    pub fn starting_at(
        self,
        first: SeatId,
    ) -> impl DoubleEndedIterator<Item = SeatId> + Clone + use<> {
        let round = (first.0..SeatId::COUNT as u8).chain(0..first.0);
        round.map(SeatId).filter(move |&seat| self.contains(seat))
    }

    /// The seats once round the table, with `last` at the end if it is one of them.
    pub fn after(self, last: SeatId) -> impl DoubleEndedIterator<Item = SeatId> + Clone + use<> {
        self.starting_at(SeatId((last.0 + 1) % SeatId::COUNT as u8))
    }

    /// Those of these seats that pass `test`.
    #[must_use]
    pub fn filter(self, mut test: impl FnMut(SeatId) -> bool) -> SeatSet {
        self.iter().filter(|&seat| test(seat)).collect()
    }

    /// Calls `value` for each seat, in order.
    pub fn map<T>(self, mut value: impl FnMut(SeatId) -> T) -> Seats<T> {
        self.iter().map(|seat| (seat, value(seat))).collect()
    }
}

impl From<SeatId> for SeatSet {
    fn from(seat: SeatId) -> SeatSet {
        SeatSet(1 << seat.0)
    }
}

impl From<Vec<SeatId>> for SeatSet {
    fn from(seats: Vec<SeatId>) -> SeatSet {
        seats.into_iter().collect()
    }
}

impl From<SeatSet> for Vec<SeatId> {
    fn from(seats: SeatSet) -> Vec<SeatId> {
        seats.iter().collect()
    }
}

impl FromIterator<SeatId> for SeatSet {
    fn from_iter<I: IntoIterator<Item = SeatId>>(seats: I) -> SeatSet {
        seats.into_iter().fold(SeatSet::EMPTY, BitOr::bitor)
    }
}

impl<S: Into<SeatSet>> BitOr<S> for SeatSet {
    type Output = SeatSet;

    fn bitor(self, others: S) -> SeatSet {
        SeatSet(self.0 | others.into().0)
    }
}

impl<S: Into<SeatSet>> BitAnd<S> for SeatSet {
    type Output = SeatSet;

    fn bitand(self, others: S) -> SeatSet {
        SeatSet(self.0 & others.into().0)
    }
}

impl<S: Into<SeatSet>> Sub<S> for SeatSet {
    type Output = SeatSet;

    fn sub(self, others: S) -> SeatSet {
        SeatSet(self.0 & !others.into().0)
    }
}

impl fmt::Debug for SeatSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.iter()).finish()
    }
}

/// A value for each of some seats. It is written as a map, such as `{"s1":200,"s3":180}`.
///
/// Indexing panics for a seat that has no value.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Seats<T>([Option<T>; SeatId::COUNT]);

impl<T> Seats<T> {
    /// The seats that have a value.
    pub fn seats(&self) -> SeatSet {
        self.iter().map(|(seat, _)| seat).collect()
    }

    /// The value of `seat`, if it has one.
    pub fn get(&self, seat: SeatId) -> Option<&T> {
        self.0[seat.index()].as_ref()
    }

    /// The same, to change.
    pub fn get_mut(&mut self, seat: SeatId) -> Option<&mut T> {
        self.0[seat.index()].as_mut()
    }

    /// Gives `seat` a value, and returns the one that it had.
    pub fn insert(&mut self, seat: SeatId, value: T) -> Option<T> {
        self.0[seat.index()].replace(value)
    }

    /// Takes the value of `seat` away.
    pub fn remove(&mut self, seat: SeatId) -> Option<T> {
        self.0[seat.index()].take()
    }

    /// Each seat with its value, in seat order.
    pub fn iter(&self) -> impl Iterator<Item = (SeatId, &T)> + Clone {
        (0..).zip(&self.0).filter_map(|(index, value)| Some((SeatId(index), value.as_ref()?)))
    }

    /// The values in seat order.
    pub fn values(&self) -> impl Iterator<Item = &T> + Clone {
        self.0.iter().flatten()
    }

    /// A new value for each of the same seats.
    pub fn map<U>(&self, mut value: impl FnMut(SeatId, &T) -> U) -> Seats<U> {
        self.iter().map(|(seat, old)| (seat, value(seat, old))).collect()
    }
}

impl<T: Copy + Default> Seats<T> {
    /// The value of `seat`, or the default if it has none.
    pub fn of(&self, seat: SeatId) -> T {
        self.0[seat.index()].unwrap_or_default()
    }
}

impl<T> Default for Seats<T> {
    fn default() -> Seats<T> {
        Seats([const { None }; SeatId::COUNT])
    }
}

impl<T> Index<SeatId> for Seats<T> {
    type Output = T;

    fn index(&self, seat: SeatId) -> &T {
        self.get(seat).expect("the seat has a value")
    }
}

impl<T> IndexMut<SeatId> for Seats<T> {
    fn index_mut(&mut self, seat: SeatId) -> &mut T {
        self.get_mut(seat).expect("the seat has a value")
    }
}

impl<T> Extend<(SeatId, T)> for Seats<T> {
    fn extend<I: IntoIterator<Item = (SeatId, T)>>(&mut self, values: I) {
        values.into_iter().for_each(|(seat, value)| self.0[seat.index()] = Some(value));
    }
}

impl<T> FromIterator<(SeatId, T)> for Seats<T> {
    fn from_iter<I: IntoIterator<Item = (SeatId, T)>>(values: I) -> Seats<T> {
        let mut seats = Seats::default();
        seats.extend(values);
        seats
    }
}

impl<T: fmt::Debug> fmt::Debug for Seats<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter()).finish()
    }
}

impl<T: Serialize> Serialize for Seats<T> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        // A binary format needs the length first.
        to.collect_map(self.iter().collect::<Vec<_>>())
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Seats<T> {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Seats<T>, D::Error> {
        from.deserialize_map(SeatsVisitor(PhantomData))
    }
}

struct SeatsVisitor<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> de::Visitor<'de> for SeatsVisitor<T> {
    type Value = Seats<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a map from seats")
    }

    fn visit_map<A: de::MapAccess<'de>>(self, mut map: A) -> Result<Seats<T>, A::Error> {
        let mut seats = Seats::default();
        while let Some((seat, value)) = map.next_entry()? {
            if seats.insert(seat, value).is_some() {
                return Err(de::Error::custom("a seat is listed twice"));
            }
        }
        Ok(seats)
    }
}
