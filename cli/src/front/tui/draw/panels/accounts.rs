//! Each player's result in the match and over the evening, and the payments that settle up.

use ratatui::style::Stylize;
use ratatui::text::{Line, Span};

use crate::commands::play::series::{Account, Payment};
use crate::front::narrate::{Standing, ordinal};
use crate::front::screen_channel::Ended;
use crate::front::tui::draw::colours::{GREEN, GREY, RED};
use crate::front::tui::draw::text::{padded, truncated};
use crate::output::signed;

const NAME_WIDTH: usize = 14;
const GAP: &str = "    ";
/// With less room than this beside the players, the payments go below them.
const PAYMENT_WIDTH: usize = 26;

/// One who played this match at a ring table, or any match of the evening, or both.
type Player<'a> = (Option<&'a Standing>, Option<&'a Account>);

fn players(ended: &Ended) -> Vec<Player<'_>> {
    let mut accounts: Vec<_> = ended.evening.players.iter().collect();
    let mut account_of = |standing: &Standing| {
        // Players at one computer share a key, and the seat of one who has left has none.
        let is_theirs =
            |it: &Account| standing.key.map_or(it.who() == standing.who, |key| key == it.key);
        let holders = accounts.iter().enumerate().filter(|(_, it)| is_theirs(it));
        let (index, _) = holders.min_by_key(|(_, it)| it.who() != standing.who)?;
        Some(accounts.remove(index))
    };
    let mut players: Vec<_> = ended.standings.iter().map(|it| (Some(it), account_of(it))).collect();
    players.extend(accounts.into_iter().map(|account| (None, Some(account))));
    players
}

/// In at most `height` rows.
pub(super) fn lines(ended: &Ended, width: u16, height: usize) -> Vec<Line<'static>> {
    let (mut lines, payments) = (results(&players(ended)), &ended.evening.payments);
    let (width, used) = (usize::from(width), lines.first().map_or(0, Line::width) + GAP.len());
    let settling = |width| {
        let heading = (!payments.is_empty()).then(|| "To settle up".fg(GREY));
        heading.into_iter().chain(payments.iter().map(move |it| payment(it, width)))
    };
    match width.checked_sub(used).filter(|&left| left >= PAYMENT_WIDTH) {
        // There are always fewer payments than players.
        Some(left) => {
            for (line, payment) in lines.iter_mut().zip(settling(left)) {
                line.extend([GAP.into(), payment]);
            }
        }
        None => lines.extend(settling(width).skip(1).map(Line::from)),
    }
    if lines.len() > height {
        lines.truncate(height.saturating_sub(1));
        lines.push("More: `nodealer ledger`".fg(GREY).into());
    }
    lines
}

fn results(players: &[Player]) -> Vec<Line<'static>> {
    let column =
        |cell: fn(&Player) -> Option<String>| -> Vec<_> { players.iter().map(cell).collect() };
    let places = column(|(it, _)| it.and_then(|it| it.place).map(ordinal));
    let (nets, evening) = (
        column(|(it, _)| it.map(|it| signed(it.net.into()))),
        column(|(_, it)| it.map(|it| signed(it.net))),
    );
    let nets = if nets == evening { Vec::new() } else { nets };
    let figures = [
        ("Chips", column(|(it, _)| it.map(|it| it.stack.to_string()))),
        ("Match", nets),
        ("Evening", evening),
    ];

    let lead = if places.iter().any(Option::is_some) { 5 } else { 0 };
    let mut lines = vec![Line::from(format!("{:lead$}{:NAME_WIDTH$}", "", "Player").fg(GREY))];
    for ((standing, account), place) in players.iter().zip(places) {
        let who =
            standing.map(|it| it.who.as_str()).or(account.map(Account::who)).unwrap_or_default();
        let name =
            Span::raw(format!("{:lead$}{}", place.unwrap_or_default(), padded(who, NAME_WIDTH)));
        lines.push(if account.is_some_and(|it| it.is_you) { name.bold() } else { name }.into());
    }
    for (title, cells) in figures {
        let Some(widest) = cells.iter().flatten().map(String::len).max() else { continue };
        let width = widest.max(title.len()) + 2;
        lines[0].push_span(format!("{title:>width$}").fg(GREY));
        for (line, cell) in
            lines[1..].iter_mut().zip(cells.into_iter().map(Option::unwrap_or_default))
        {
            let span = Span::raw(format!("{cell:>width$}"));
            line.push_span(match cell.chars().next() {
                Some('+') => span.fg(GREEN),
                Some('-') => span.fg(RED),
                _ => span,
            });
        }
    }
    if players.is_empty() { Vec::new() } else { lines }
}

/// Shortens the names, so that the amount always fits.
fn payment(payment: &Payment, width: usize) -> Span<'static> {
    let shortened = |room| Span::raw(payment.tell(|name| truncated(name, room)));
    let told = (4..=width).rev().map(shortened).find(|told| told.width() <= width);
    let told = told.unwrap_or_else(|| shortened(3));
    if payment.from.is_none() || payment.to.is_none() { told.bold() } else { told }
}
