//! Paints the state. Everything is drawn in colour and Unicode, and [`Capabilities`] then takes
//! away what the terminal lacks.

mod browser;
mod buttons;
mod canvas;
mod capabilities;
mod cards;
mod colours;
mod controls;
mod felt;
mod form;
mod heads_up;
mod lobby;
mod log;
mod menu;
mod panels;
mod ring;
mod text;

use std::time::Instant;

use ratatui::Frame;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::style::Stylize;
use ratatui::text::Line;
use ratatui::widgets::Clear;

use super::app::{App, Screen, Targets};
use super::table::{Focus, Table};
use canvas::{Canvas, row};
pub(super) use capabilities::Capabilities;
use text::wrapped;

const MIN_SIZE: (u16, u16) = (80, 24);
/// A larger table would be hard to take in at a glance.
const MAX_SIZE: (u16, u16) = (132, 38);

/// Paints the whole screen, and returns what can be clicked.
pub(super) fn screen(
    frame: &mut Frame,
    app: &App,
    capabilities: Capabilities,
    now: Instant,
) -> Targets {
    let whole = frame.area();
    let area = whole.centered(Constraint::Max(MAX_SIZE.0), Constraint::Max(MAX_SIZE.1));
    let mut canvas = Canvas { buffer: frame.buffer_mut(), targets: Targets::new(), now };
    match &app.screen {
        _ if area.width < MIN_SIZE.0 || area.height < MIN_SIZE.1 => too_small(&mut canvas, whole),
        Screen::Menu => menu::draw(&mut canvas, area, app.entry),
        Screen::Form => form::draw(&mut canvas, area, &app.form),
        Screen::Lobby(lobby) => lobby::draw(&mut canvas, area, lobby, app.bell),
        Screen::Browser(state) => browser::draw(&mut canvas, area, state),
        Screen::Table(state) => table(&mut canvas, area, state, app),
    }
    if let Some(hint) = app.guard.hint() {
        let place = row(area, area.height.saturating_sub(1));
        canvas.put(place, Clear);
        canvas.put(place, Line::from(hint.fg(colours::AMBER).bold()).centered());
    }
    capabilities.apply(canvas.buffer);
    canvas.targets
}

fn too_small(canvas: &mut Canvas, area: Rect) {
    let ((columns, rows), Rect { width, height, .. }) = (MIN_SIZE, area);
    let text = format!("This window is {width}x{height}. Make it at least {columns}x{rows}.");
    let lines = wrapped(&text, width).map(|line| line.bold().centered());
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
    controls::header(canvas, header, table);
    table_body(canvas, body, table);
    controls::prompt(canvas, prompt, table, app.has_menu);
    controls::footer(canvas, footer, table, app.bell);
}

/// All that is between a table's header and its prompt.
fn table_body(canvas: &mut Canvas, area: Rect, table: &Table) {
    match table.focus {
        Focus::Help { page } => panels::help(canvas, area, page, table),
        _ if table.view.is_ring() => ring::body(canvas, area, table),
        _ => heads_up::body(canvas, area, table),
    }
}
