//! The value of `--since`: a day, a time or a while ago, on the player's own clock.

use std::str::FromStr;

use jiff::civil::{DateTime, Weekday};
use jiff::{Span, Timestamp, Zoned};
use unicode_normalization::UnicodeNormalization;

const FORMS: &str = "give a date such as 2026-12-01, a time such as \"2026-12-01 19:30\", today, \
                     yesterday, a weekday, or a while such as 7d or 12h";
const WEEKDAYS: [&str; 7] =
    ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

/// The first moment that counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Since(Timestamp);

impl Since {
    pub(super) fn includes(self, time: Timestamp) -> bool {
        time >= self.0
    }

    fn read(text: &str, now: &Zoned) -> Option<Self> {
        let text = text.nfkc().collect::<String>().trim().to_lowercase();
        let midnight = |days_ago| now.checked_sub(Span::new().days(days_ago))?.start_of_day();
        let start = match text.as_str() {
            "today" => midnight(0),
            "yesterday" => midnight(1),
            _ if let Some(day) = weekday(&text) => midnight(now.weekday().since(day)),
            _ if let Ok(exact) = text.parse() => return Some(Self(exact)),
            _ if let Some(local) = date_and_time(&text) => local.to_zoned(now.time_zone().clone()),
            _ => now.checked_sub(text.parse::<Span>().ok()?.abs()),
        };
        start.ok().map(|start| Self(start.timestamp()))
    }
}

impl FromStr for Since {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        Self::read(text, &Zoned::now()).ok_or(FORMS)
    }
}

fn weekday(text: &str) -> Option<Weekday> {
    let place = WEEKDAYS.iter().position(|name| text.len() >= 3 && name.starts_with(text))?;
    Weekday::from_monday_zero_offset(place.try_into().ok()?).ok()
}

/// The year comes first, since 01/02/2026 is two days to different people.
fn date_and_time(text: &str) -> Option<DateTime> {
    let text = text.replace(['/', '.'], "-").replace('t', " ");
    text.split_once('-').filter(|(year, _)| year.len() == 4)?;
    let read = |form, text: &str| DateTime::strptime(form, text).ok();
    let day = || ["%Y-%m-%d %H:%M:%S", "%Y-%m-%d %H:%M", "%Y-%m-%d"].map(|form| read(form, &text));
    day().into_iter().flatten().next().or_else(|| read("%Y-%m-%d", &format!("{text}-01")))
}

#[cfg(test)]
mod tests {
    use jiff::tz::{self, TimeZone};

    use super::*;

    /// On Friday 25 December 2026 at 01:30, five hours behind UTC.
    fn since(text: &str) -> Option<String> {
        let now = jiff::civil::datetime(2026, 12, 25, 1, 30, 0, 0);
        let now = now.to_zoned(TimeZone::fixed(tz::offset(-5))).unwrap();
        Since::read(text, &now).map(|since| since.0.to_string())
    }

    #[test]
    fn each_form_is_read_in_local_time() {
        for (texts, start) in [
            ("2026-12-01|2026/12/1|2026.12.01| 2026-12 |２０２６-12-01", "2026-12-01T05:00:00Z"),
            ("2026-12-01 19:30|2026-12-01T19:30:00|2026-12-02T00:30Z", "2026-12-02T00:30:00Z"),
            ("today|Today|friday", "2026-12-25T05:00:00Z"),
            ("yesterday|thu", "2026-12-24T05:00:00Z"),
            ("Saturday", "2026-12-19T05:00:00Z"),
            ("7d|1w|7 days|1 week ago|168h", "2026-12-18T06:30:00Z"),
        ] {
            for text in texts.split('|') {
                assert_eq!(since(text).as_deref(), Some(start), "{text}");
            }
        }
    }

    #[test]
    fn what_is_unclear_or_impossible_is_refused() {
        for text in ["", "7", "s", "01/02/2026", "01-02-03", "2026-02-30", "19998y", "soon"] {
            assert_eq!(since(text), None, "{text}");
        }
    }

    #[test]
    fn the_first_moment_is_included() {
        let since: Since = "1970-01-01T00:00:10Z".parse().unwrap();
        let at = |seconds| Timestamp::from_second(seconds).unwrap();
        assert_eq!([9, 10, 11].map(|seconds| since.includes(at(seconds))), [false, true, true]);
    }
}
