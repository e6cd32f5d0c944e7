//! Who is at a ring table, with their keys and the invite. Before the start it is the lobby.

use nodealer_poker::{SeatId, SeatSet};
use nodealer_table::Lineup;
use ratatui::layout::Rect;
use ratatui::style::Stylize;
use ratatui::text::{Line, Span, Text};

use crate::commands::play::opponents::Acquaintance;
use crate::front::narrate::{labels, short_key, watchers};
use crate::front::tui::draw::canvas::Canvas;
use crate::front::tui::draw::colours::{AMBER, BLACK, GOLD, GREEN, GREY, RED};
use crate::front::tui::draw::lobby::{ASKING, COPIED, selectable};
use crate::front::tui::draw::text::{padded, truncated, unbroken, wrapped};
use crate::front::tui::lobby::Words;
use crate::front::tui::table::Table;
use crate::output::count;

const NAME_WIDTH: usize = 16;

/// Returns the room that is left below.
pub(super) fn draw(canvas: &mut Canvas, area: Rect, table: &Table) -> Rect {
    let Some(lineup) = table.view.lineup() else { return area };
    let (seats, width) = (table.view.start().seats, area.width - 4);
    let invite = table.ring.lobby.first_invite();
    let mut lines = match invite {
        Some(invite) => invitation(table, invite, area),
        None => wrapped(&table.narrator().terms().join(" "), width).collect(),
    };
    lines.extend(table.narrator().chip_value().map(|value| value.fg(BLACK).bg(GOLD).bold().into()));
    lines.push(Line::default());
    lines.extend(SeatSet::first(seats).iter().map(|seat| player(table, lineup, seat)));
    lines.push(Line::default());
    let advice = "  Read it aloud: all should see the same.";
    lines
        .push(Span::raw("Line-up code  ") + lineup.code.clone().fg(AMBER).bold() + advice.fg(GREY));

    let name = if lineup.is_gathering { "Lobby" } else { "Players" };
    let mut title = format!(" {name} · {} of {seats} seats taken ", lineup.names.seats().len());
    if lineup.watchers > 0 {
        title += &format!("· {} ", watchers(lineup.watchers));
    }
    let frame = Rect { height: area.height.min(lines.len() as u16 + 2), ..area };
    let inner = canvas.panel(frame, title);
    canvas.put(inner, Text::from(lines));
    if let Some(invite) = invite {
        selectable(
            canvas,
            area,
            Rect { y: inner.y + 1, height: inner.height - 1, ..inner },
            invite,
        );
    }
    Rect { y: frame.bottom(), height: area.height - frame.height, ..area }
}

/// The text around the invite, with blank rows where the invite goes.
fn invitation(table: &Table, invite: &str, area: Rect) -> Vec<Line<'static>> {
    let lobby = &table.ring.lobby;
    let whom = match table.view.start().resumed {
        true => "the others, for `nodealer resume --invite`",
        false => "all your friends, for `nodealer join`",
    };
    let what = if let Words::Ready(_) = lobby.words { "these eight words" } else { "this invite" };
    let mut lines = vec![Line::raw(format!("Send {what} to {whom}."))];
    lines.extend(unbroken(invite, area.width).iter().map(|_| Line::default()));
    let remark = match &lobby.words {
        _ if lobby.copied => COPIED,
        Words::Awaited => ASKING,
        Words::Missing(why) => why,
        Words::NotOffered | Words::Ready(_) => return lines,
    };
    lines.extend(wrapped(remark, area.width - 4).take(2).map(|line| line.fg(AMBER)));
    lines
}

fn player(table: &Table, lineup: &Lineup, seat: SeatId) -> Line<'static> {
    let number = format!("{}  ", seat.index() + 1);
    let Some((name, key)) = lineup.names.get(seat).zip(lineup.keys.get(seat)) else {
        return Line::from(format!("{number}·").fg(GREY));
    };
    let mut line = number.fg(AMBER).bold() + padded(&name.to_string(), NAME_WIDTH).bold();
    line.extend(["  key ".fg(GREY), format!("{}  ", short_key(key)).into()]);
    let known = match table.acquaintance(seat) {
        _ if table.view.you() == Some(seat) => Some("you".bold()),
        Some(Acquaintance::New) => Some("new to you".fg(AMBER)),
        Some(Acquaintance::Namesake) => Some("a new key under a name you know".fg(RED).bold()),
        Some(Acquaintance::Known { times, last_as }) => {
            let last =
                last_as.as_ref().map(|last| format!(", last as {}", truncated(last, NAME_WIDTH)));
            Some(format!("played {}{}", count(*times, "time"), last.unwrap_or_default()).fg(GREEN))
        }
        None => None,
    };
    let marks = known.into_iter().chain(labels(lineup, seat).into_iter().map(Span::raw));
    line.extend(marks.flat_map(|mark| [" · ".fg(GREY), mark]).skip(1));
    line
}
