//! The card-by-position table, drawn as a heat map and as a histogram.

use std::fs;
use std::path::Path;

use plotters::coord::Shift;
use plotters::prelude::*;
use statrs::distribution::DiscreteCDF;

use super::checks::{Positions, Shape};
use super::verdict::Verdict;
use crate::Error;

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), Box<dyn std::error::Error>>;
type Plot = fn(&Area, &Positions, u64) -> Drawn;

const FONT: &str = "sans-serif";
const SELDOM: RGBColor = RGBColor(33, 102, 172);
const OFTEN: RGBColor = RGBColor(178, 24, 43);

/// Both plots span this many standard deviations either side of the mean.
const REACH: f64 = 6.0;

/// Larger tables are drawn in blocks of cells.
const MAX_SQUARES: usize = 104;

pub(super) fn draw(folder: &Path, table: &Positions, verdict: &Verdict) -> Result<(), Error> {
    let plots: [(&str, &str, Plot); 2] = [
        ("heatmap.svg", "How often each card reached each position", heat_map),
        ("histogram.svg", "The card-by-position counts, against a fair shuffle", histogram),
    ];
    for (name, title, plot) in plots {
        let (path, mut svg) = (folder.join(name), String::new());
        let render = |svg: &mut String| -> Drawn {
            let page = SVGBackend::with_string(svg, (960, 560)).into_drawing_area();
            page.fill(&WHITE)?;
            let subtitle = format!("{}: {}", verdict.source, verdict.sample());
            let area = page.margin(10, 10, 10, 20).titled(title, (FONT, 24))?;
            plot(&area.titled(&subtitle, (FONT, 16))?, table, verdict.deals)?;
            Ok(page.present()?)
        };
        render(&mut svg).map_err(|error| Error::file("draw", &path, error))?;
        fs::write(&path, svg).map_err(|error| Error::file("write", &path, error))?;
    }
    Ok(())
}

/// The mean and standard deviation of one cell's count.
fn spread(deck: usize, deals: u64) -> (f64, f64) {
    let mean = deals as f64 / deck as f64;
    (mean, (mean * (1.0 - 1.0 / deck as f64)).sqrt())
}

fn shade(deviations: f64) -> ShapeStyle {
    let RGBColor(red, green, blue) = if deviations < 0.0 { SELDOM } else { OFTEN };
    let depth = (deviations.abs() / REACH).min(1.0);
    let blend = |full: u8| (255.0 - depth * f64::from(255 - full)) as u8;
    RGBColor(blend(red), blend(green), blend(blue)).filled()
}

fn heat_map(area: &Area, table: &Positions, deals: u64) -> Drawn {
    let Shape { deck, cards } = table.shape;
    let (map, key) = area.split_horizontally(835);
    let mut chart = ChartBuilder::on(&map)
        .margin(10)
        .x_label_area_size(45)
        .y_label_area_size(50)
        .build_cartesian_2d(-0.5..deck as f64 - 0.5, 0.5..cards as f64 + 0.5)?;
    let whole = |at: f64| (at.fract() == 0.0).then_some(at as usize);
    chart
        .configure_mesh()
        .disable_mesh()
        .x_labels(deck.min(if deck > 52 { 13 } else { 27 }))
        .y_labels(cards.min(20))
        .x_label_formatter(&|&x| whole(x).map(|x| table.shape.card_name(x)).unwrap_or_default())
        .y_label_formatter(&|&y| whole(y).map(|y| y.to_string()).unwrap_or_default())
        .x_desc("Card, in the order of the unshuffled deck")
        .y_desc("Position in the deal")
        .label_style((FONT, 15))
        .draw()?;
    let (mean, deviation) = spread(deck, deals);
    let blocks = |size: usize| {
        let step = size.div_ceil(MAX_SQUARES);
        (0..size).step_by(step).map(move |start| start..size.min(start + step))
    };
    for rows in blocks(cards) {
        chart.draw_series(blocks(deck).map(|columns| {
            let row = |row: usize| &table.counts[row * deck..][columns.clone()];
            let seen = rows.clone().flat_map(row).sum::<u64>() as f64;
            let cells = (rows.len() * columns.len()) as f64;
            let corners = [(columns.start, rows.start), (columns.end, rows.end)];
            Rectangle::new(
                corners.map(|(card, row)| (card as f64 - 0.5, row as f64 + 0.5)),
                shade((seen - cells * mean) / (deviation * cells.sqrt())),
            )
        }))?;
    }
    colour_key(&key)
}

fn colour_key(area: &Area) -> Drawn {
    let mut key = ChartBuilder::on(area)
        .margin(10)
        .margin_bottom(55)
        .right_y_label_area_size(55)
        .build_cartesian_2d(0.0..1.0, -REACH..REACH)?;
    key.configure_mesh()
        .disable_mesh()
        .y_labels(7)
        .y_label_formatter(&|deviations| format!("{deviations:+.0}"))
        .y_desc("Standard deviations from fair (red: too often)")
        .label_style((FONT, 15))
        .draw()?;
    let step = REACH / 24.0;
    key.draw_series(
        (-24..24)
            .map(|band| f64::from(band) * step)
            .map(|low| Rectangle::new([(0.0, low), (1.0, low + step)], shade(low + step / 2.0))),
    )?;
    Ok(())
}

fn histogram(area: &Area, table: &Positions, deals: u64) -> Drawn {
    let (mean, deviation) = spread(table.shape.deck, deals);
    // Bins of whole counts, so that none holds more possible values than its neighbours.
    let width = (deviation / 3.0).ceil() as u64;
    let low = (mean - REACH * deviation).max(0.0) as u64;
    let bins = ((mean + REACH * deviation) as u64 - low) / width + 1;
    let mut seen = vec![0.0; bins as usize];
    for count in &table.counts {
        seen[(count.saturating_sub(low) / width).min(bins - 1) as usize] += 1.0;
    }
    let fair = table.fair_count(deals);
    let below = |bin: u64| (low + bin * width).checked_sub(1).map_or(0.0, |count| fair.cdf(count));
    let cells = table.counts.len() as f64;
    let expected: Vec<f64> = (0..bins).map(|bin| cells * (below(bin + 1) - below(bin))).collect();

    let edge = |bin: f64| low as f64 - 0.5 + bin * width as f64;
    let top = 1.2 * seen.iter().chain(&expected).copied().fold(0.0, f64::max);
    let mut chart = ChartBuilder::on(area)
        .margin(10)
        .x_label_area_size(45)
        .y_label_area_size(60)
        .build_cartesian_2d(edge(0.0)..edge(bins as f64), 0.0..top)?;
    chart
        .configure_mesh()
        .disable_x_mesh()
        .max_light_lines(0)
        .x_label_formatter(&f64::to_string)
        .y_label_formatter(&|cells| format!("{}", (cells * 100.0).round() / 100.0))
        .x_desc("Times that a card reached a position (the end bars hold all beyond them)")
        .y_desc("Card-and-position cells")
        .label_style((FONT, 15))
        .draw()?;
    let (bar, curve) = (SELDOM.mix(0.6).filled(), OFTEN.stroke_width(2));
    chart
        .draw_series((0..).map(f64::from).zip(seen).map(|(bin, cells)| {
            Rectangle::new([(edge(bin + 0.05), 0.0), (edge(bin + 0.95), cells)], bar)
        }))?
        .label("Seen")
        .legend(move |(x, y)| Rectangle::new([(x, y - 5), (x + 18, y + 5)], bar));
    let middles = (0..).map(|bin| edge(f64::from(bin) + 0.5));
    chart
        .draw_series(LineSeries::new(middles.zip(expected), curve))?
        .label("Expected of a fair shuffle")
        .legend(move |(x, y)| PathElement::new([(x, y), (x + 18, y)], curve));
    chart
        .configure_series_labels()
        .position(SeriesLabelPosition::UpperRight)
        .background_style(WHITE)
        .label_font((FONT, 15))
        .draw()?;
    Ok(())
}
