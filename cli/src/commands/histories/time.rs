//! When a hand was played.

use std::fs;
use std::path::Path;

use jiff::civil::DateTime;
use jiff::tz::TimeZone;
use jiff::{Timestamp, Zoned};
use nodealer_poker::HandNotes;

use crate::home;

/// The time that the hand itself gives. A zone that is missing or unknown is taken to be ours.
pub(super) fn of_hand(notes: &HandNotes) -> Option<Timestamp> {
    let ((year, month, day), (hour, minute, second)) =
        (notes.date?, notes.time.unwrap_or_default());
    let zone = match notes.time_zone.as_deref() {
        Some("UTC") => Some(TimeZone::UTC),
        name => name.and_then(|name| TimeZone::get(name).ok()),
    };
    let time = DateTime::new(year, month, day, hour, minute, second, 0).ok()?;
    zone.unwrap_or_else(TimeZone::system).to_timestamp(time).ok()
}

/// The time of hands that give none: the start of the match if the file is named for that, and
/// otherwise the file's last change.
pub(crate) fn of_file(path: &Path) -> Timestamp {
    let changed = || fs::metadata(path).ok()?.modified().ok()?.try_into().ok();
    home::time_in_name(path).or_else(changed).unwrap_or_else(Timestamp::now)
}

/// To the minute, on the player's clock.
pub(crate) fn local(time: Timestamp) -> String {
    Zoned::new(time, TimeZone::system()).strftime("%Y-%m-%d %H:%M").to_string()
}
