//! One picture: each program's deal, above the three sweeps.

use std::ops::Range;
use std::path::Path;

use anyhow::Result;
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use crate::figures::time;
use crate::sweep::Sweep;

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;

const OURS: RGBColor = RGBColor(0, 114, 178);
const OTHERS: RGBColor = RGBColor(130, 130, 130);
const GRID: RGBColor = RGBColor(228, 228, 228);
const TITLE: (&str, u32) = ("sans-serif", 20);
const LABEL: (&str, u32) = ("sans-serif", 16);

pub(crate) fn draw(file: &Path, deals: &[(&str, f64)], sweeps: &[Sweep]) -> Result<()> {
    let canvas = SVGBackend::new(file, (900, 580)).into_drawing_area();
    canvas.fill(&WHITE)?;
    let (top, bottom) = canvas.split_vertically(300);
    draw_programs(&top, deals)?;
    let bottom = bottom.titled("nodealer's milliseconds a deal", TITLE)?;
    for (area, sweep) in bottom.split_evenly((1, sweeps.len())).iter().zip(sweeps) {
        draw_sweep(area, sweep)?;
    }
    Ok(canvas.present()?)
}

/// The powers of ten that enclose `values`.
fn decades(values: impl Iterator<Item = f64> + Clone) -> Range<f64> {
    let least = values.clone().fold(f64::MAX, f64::min).log10().floor();
    let most = values.fold(f64::MIN, f64::max).log10().ceil();
    10_f64.powf(least)..10_f64.powf(most.max(least + 1.0))
}

/// Dots, because a bar's length means nothing on a logarithmic axis.
fn draw_programs(area: &Area, deals: &[(&str, f64)]) -> Result<()> {
    let times = decades(deals.iter().flat_map(|deal| [deal.1, 1.5 * deal.1]));
    let mut chart = ChartBuilder::on(area)
        .caption("Milliseconds to deal 20 cards from 52", TITLE)
        .margin(12)
        .margin_left(170)
        .margin_right(30)
        .x_label_area_size(28)
        .build_cartesian_2d(times.clone().log_scale(), 0.0..deals.len() as f64)?;
    chart
        .configure_mesh()
        .disable_y_mesh()
        .light_line_style(TRANSPARENT)
        .bold_line_style(GRID)
        .label_style(LABEL)
        .x_label_formatter(&f64::to_string)
        .draw()?;
    let text = |side| TextStyle::from(LABEL).pos(Pos::new(side, VPos::Center));
    for (row, &(name, deal_ms)) in deals.iter().rev().enumerate() {
        let height = row as f64 + 0.5;
        let colour = if name.starts_with("nodealer") { OURS } else { OTHERS };
        chart.draw_series(LineSeries::new([(times.start, height), (deal_ms, height)], GRID))?;
        let name = Text::new(name.to_owned(), (-10, 0), text(HPos::Right));
        chart.draw_series([EmptyElement::at((times.start, height)) + name])?;
        let dot = EmptyElement::at((deal_ms, height)) + Circle::new((0, 0), 6, colour.filled());
        chart.draw_series([dot + Text::new(time(deal_ms), (12, 0), text(HPos::Left))])?;
    }
    Ok(())
}

fn draw_sweep(area: &Area, sweep: &Sweep) -> Result<()> {
    let points = sweep.points.iter().map(|(value, figures)| (*value as f64, figures["deal_ms"]));
    let mut chart = ChartBuilder::on(area)
        .margin(12)
        .margin_right(24)
        .x_label_area_size(44)
        .y_label_area_size(44)
        .build_cartesian_2d(
            decades(points.clone().map(|point| point.0)).log_scale(),
            decades(points.clone().map(|point| point.1)).log_scale(),
        )?;
    chart
        .configure_mesh()
        .light_line_style(TRANSPARENT)
        .bold_line_style(GRID)
        .label_style(LABEL)
        .x_desc(sweep.axis)
        .x_labels(5)
        .x_label_formatter(&f64::to_string)
        .y_label_formatter(&f64::to_string)
        .draw()?;
    chart.draw_series(LineSeries::new(points, OURS.filled().stroke_width(2)).point_size(4))?;
    Ok(())
}
