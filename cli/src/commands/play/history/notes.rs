//! The fields of a hand that its events do not give: when, where and for what it was played.

use jiff::Timestamp;
use jiff::tz::Offset;
use nodealer_poker::HandTerms;
use nodealer_table::TableStart;

/// In the order written. They may differ between two records of one hand.
pub(super) const KEYS: [&str; 9] = [
    "year",
    "month",
    "day",
    "time",
    "time_zone",
    "seats",
    "seat_count",
    "_chip_value",
    "_practice",
];

/// The lines for a hand that starts `now`. They are in UTC, where no hour comes twice.
pub(super) fn lines(
    table: &TableStart,
    terms: &HandTerms,
    now: Timestamp,
    is_practice: bool,
) -> String {
    let now = Offset::UTC.to_datetime(now);
    let seats: Vec<_> = terms.seats().after(terms.button()).map(|seat| seat.index() + 1).collect();
    let chip_value = table.settings.chip_value;
    let values = [
        Some(now.year().to_string()),
        Some(now.month().to_string()),
        Some(now.day().to_string()),
        Some(now.strftime("%H:%M:%S").to_string()),
        Some("'UTC'".to_owned()),
        Some(format!("{seats:?}")),
        Some(table.seats.to_string()),
        (!chip_value.is_one()).then(|| chip_value.to_string()),
        is_practice.then(|| "true".to_owned()),
    ];
    KEYS.iter()
        .zip(values)
        .filter_map(|(key, value)| Some(format!("{key} = {}\n", value?)))
        .collect()
}

/// Puts the notes before the actions, so that a hand which is cut short after those has them.
pub(super) fn add_to(record: &str, notes: &str) -> String {
    record.replacen("\nactions = ", &format!("\n{notes}actions = "), 1)
}

pub(super) fn is_note(line: &str) -> bool {
    line.split_once(" = ").is_some_and(|(key, _)| KEYS.contains(&key))
}
