//! SVG plots of AND gates, on a logarithmic scale.

use std::io;
use std::ops::Range;

use nodealer_circuit_gen::ShuffleKind;
use plotters::coord::Shift;
use plotters::coord::ranged1d::{AsRangedCoord, ValueFormatter};
use plotters::prelude::*;

use super::survey::{DECK, DECK_SIZES, DRAW_CARDS, Point, plotted_kinds};
use crate::words::grouped;

const SIZE: (u32, u32) = (880, 480);
const LEGEND_WIDTH: u32 = 190;
const FONT: &str = "sans-serif";

/// Okabe and Ito's colours, which colour-blind readers can tell apart, each with its own marker.
/// The first marker is large, as the second curve runs almost on top of the first.
const STYLES: [(RGBColor, &[(i32, i32)]); 6] = [
    (RGBColor(0, 114, 178), &[(-5, -5), (5, -5), (5, 5), (-5, 5)]),
    (RGBColor(230, 159, 0), &[(0, -5), (5, 4), (-5, 4)]),
    (RGBColor(0, 158, 115), &[(0, -5), (5, 0), (0, 5), (-5, 0)]),
    (RGBColor(0, 0, 0), &[(0, 5), (5, -4), (-5, -4)]),
    (RGBColor(204, 121, 167), &[(-4, -5), (4, -5), (-4, 5), (4, 5)]),
    (RGBColor(213, 94, 0), &[(-5, -5), (5, 0), (-5, 5)]),
];

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), DrawingAreaErrorKind<io::Error>>;

pub(super) struct Plot {
    pub(super) file: &'static str,
    pub(super) title: String,
    pub(super) svg: String,
}

/// One shuffle's AND gates along the horizontal axis.
struct Curve {
    kind: ShuffleKind,
    points: Vec<(f64, f64)>,
    /// Where the circuit is too large to build.
    refused: Vec<String>,
}

pub(super) fn by_cards(points: &[Point]) -> io::Result<Plot> {
    let axis = 0.0..DECK as f64 + 1.0;
    let title = format!("AND gates by cards dealt, from a deck of {DECK}");
    plot("gates-by-cards.svg", title, "Cards dealt", axis, &curves(points, |at| Some(at.cards)))
}

pub(super) fn by_deck(points: &[Point]) -> io::Result<Plot> {
    let curves = curves(points, |at| (at.cards == DRAW_CARDS).then_some(at.deck));
    let title = format!("AND gates by deck size, dealing {DRAW_CARDS} cards");
    against_deck_size("gates-by-deck.svg", title, &curves)
}

pub(super) fn by_whole_deck(points: &[Point]) -> io::Result<Plot> {
    let curves = curves(points, |at| (at.cards == at.deck).then_some(at.deck));
    let title = "AND gates by deck size, dealing the whole deck".to_owned();
    against_deck_size("gates-by-whole-deck.svg", title, &curves)
}

fn against_deck_size(file: &'static str, title: String, curves: &[Curve]) -> io::Result<Plot> {
    let ticks = DECK_SIZES.map(|deck| deck as f64);
    let [smallest, .., largest] = ticks;
    let axis = (smallest / 1.1..largest * 1.1).log_scale().with_key_points(ticks.into());
    plot(file, title, "Cards in the deck (log scale)", axis, curves)
}

/// A curve for each shuffle, through the points that `across` gives a place.
fn curves(points: &[Point], across: impl Fn(&Point) -> Option<usize>) -> Vec<Curve> {
    let curve = |kind| {
        let mut curve = Curve { kind, points: Vec::new(), refused: Vec::new() };
        for point in points.iter().filter(|point| point.shuffle == kind) {
            match (across(point), point.and) {
                (Some(x), Some(and)) => curve.points.push((x as f64, and as f64)),
                (Some(x), None) => curve.refused.push(x.to_string()),
                (None, _) => {}
            }
        }
        curve
    };
    plotted_kinds().map(curve).collect()
}

fn plot<X>(
    file: &'static str,
    title: String,
    label: &str,
    axis: X,
    curves: &[Curve],
) -> io::Result<Plot>
where
    X: AsRangedCoord<Value = f64, CoordDescType: ValueFormatter<f64>>,
{
    let mut svg = String::new();
    let draw = |root: Area| -> Drawn {
        root.fill(&WHITE)?;
        let (left, right) = root.split_horizontally(SIZE.0 - LEGEND_WIDTH);
        let mut chart = ChartBuilder::on(&left)
            .caption(&title, (FONT, 22))
            .margin(14)
            .x_label_area_size(48)
            .y_label_area_size(100)
            .build_cartesian_2d(axis, gate_range(curves).log_scale())?;
        chart
            .configure_mesh()
            .x_desc(label)
            .y_desc("AND gates (log scale)")
            .x_label_formatter(&|&x| grouped(x.round() as usize))
            .y_label_formatter(&|&y| grouped(y.round() as usize))
            .label_style((FONT, 16))
            .light_line_style(BLACK.mix(0.05))
            .draw()?;
        for (curve, &(colour, shape)) in curves.iter().zip(STYLES.iter().cycle()) {
            chart.draw_series(LineSeries::new(curve.points.clone(), colour.stroke_width(2)))?;
            // A marker on every point of a dense curve would hide its line.
            let marked = curve.points.iter().step_by(curve.points.len().div_ceil(18).max(1));
            let marker = |&at| EmptyElement::at(at) + Polygon::new(shape, colour);
            chart.draw_series(marked.map(marker))?;
        }
        legend(&right, curves)?;
        root.present()
    };
    draw(SVGBackend::with_string(&mut svg, SIZE).into_drawing_area()).map_err(io::Error::other)?;
    Ok(Plot { file, title, svg })
}

/// Wide enough for every point, and for two labelled powers of ten.
fn gate_range(curves: &[Curve]) -> Range<f64> {
    let gates = || curves.iter().flat_map(|curve| &curve.points).map(|point| point.1);
    let fewest = gates().fold(f64::MAX, f64::min).max(1.0);
    10_f64.powi(fewest.log10() as i32)..2.0 * gates().fold(10.0 * fewest, f64::max)
}

fn legend(area: &Area, curves: &[Curve]) -> Drawn {
    let mut y = 70;
    for (curve, &(colour, shape)) in curves.iter().zip(STYLES.iter().cycle()) {
        area.draw(&PathElement::new([(0, y), (32, y)], colour.stroke_width(2)))?;
        area.draw(&(EmptyElement::at((16, y)) + Polygon::new(shape, colour)))?;
        area.draw(&Text::new(curve.kind.to_string(), (40, y - 6), (FONT, 17)))?;
        if !curve.refused.is_empty() {
            for line in
                ["too large to build".to_owned(), format!("at {}", curve.refused.join(", "))]
            {
                y += 16;
                area.draw(&Text::new(line, (40, y - 4), (FONT, 14)))?;
            }
        }
        y += 28;
    }
    Ok(())
}
