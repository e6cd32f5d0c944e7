//! Paints the state. Everything is drawn in colour and Unicode, and [`Look`] then takes away what
//! the terminal lacks.

mod cards;
mod controls;
mod felt;
mod front;
mod lobby;
mod log;
mod look;
mod panels;
mod parts;
mod ring;
mod study;

use std::time::Instant;

use ratatui::Frame;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::style::Stylize;
use ratatui::text::Line;
use ratatui::widgets::Clear;

use super::app::{App, Screen, Targets};
use super::table::{Focus, Table};
pub(super) use look::Look;
use parts::Canvas;

const MIN_SIZE: (u16, u16) = (80, 24);
/// Beyond this the eye has too far to travel.
const MAX_SIZE: (u16, u16) = (132, 38);

/// Paints the whole screen, and returns what can be clicked.
pub(super) fn screen(frame: &mut Frame, app: &App, look: Look, now: Instant) -> Targets {
    let whole = frame.area();
    let area = whole.centered(Constraint::Max(MAX_SIZE.0), Constraint::Max(MAX_SIZE.1));
    let mut canvas = Canvas { buffer: frame.buffer_mut(), targets: Targets::new(), now };
    match &app.screen {
        _ if area.width < MIN_SIZE.0 || area.height < MIN_SIZE.1 => too_small(&mut canvas, whole),
        Screen::Menu => front::menu(&mut canvas, area, app.entry),
        Screen::Form => front::form(&mut canvas, area, &app.form),
        Screen::Lobby(lobby) => lobby::draw(&mut canvas, area, lobby, app.bell),
        Screen::Study(state) => study::draw(&mut canvas, area, state),
        Screen::Table(state) => table(&mut canvas, area, state, app),
    }
    if let Some(hint) = app.guard.hint() {
        let place = parts::row(area, area.height.saturating_sub(1));
        canvas.put(place, Clear);
        canvas.put(place, Line::from(hint.fg(look::AMBER).bold()).centered());
    }
    look.apply(canvas.buffer);
    canvas.targets
}

fn too_small(canvas: &mut Canvas, area: Rect) {
    let ((columns, rows), Rect { width, height, .. }) = (MIN_SIZE, area);
    let text = format!("This window is {width}x{height}. Make it at least {columns}x{rows}.");
    let lines = parts::wrapped(&text, width).map(|line| line.bold().centered());
    canvas.middle(area, lines.collect::<Vec<Line>>());
}

fn table(canvas: &mut Canvas, area: Rect, table: &Table, app: &App) {
    let [header, body, prompt, footer] = Layout::vertical([
        Constraint::Length(1),
        Constraint::Fill(1),
        Constraint::Length(3),
        Constraint::Length(1),
    ])
    .areas(area);
    let [left, right] = Layout::horizontal([Constraint::Fill(5), Constraint::Fill(3)]).areas(body);
    controls::header(canvas, header, table);
    match (&table.focus, &table.ended) {
        _ if table.view.is_ring() => ring::body(canvas, body, table),
        (Focus::Help { page }, _) => panels::help(canvas, body, *page, table),
        (Focus::Fairness { .. }, _) => panels::fairness(canvas, body, table),
        // A long explanation needs the room more than the last hand does.
        (_, Some(ended)) if ended.detail.is_some() || ended.remark.is_some() => {
            panels::summary(canvas, body, ended)
        }
        (_, Some(ended)) => {
            felt::draw(canvas, left, table);
            panels::summary(canvas, right, ended);
        }
        (_, None) => {
            felt::draw(canvas, left, table);
            log::draw(canvas, right, table);
        }
    }
    controls::prompt(canvas, prompt, table, app.has_menu);
    controls::footer(canvas, footer, table, app.bell);
}
