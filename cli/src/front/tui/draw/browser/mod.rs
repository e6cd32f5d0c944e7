//! The screens of History and Stats.

mod hand;
mod lists;
mod stats;

use ratatui::layout::Rect;

use super::canvas::Canvas;
use crate::front::tui::browser::Browser;

pub(super) fn draw(canvas: &mut Canvas, area: Rect, browser: &Browser) {
    match browser {
        Browser::Stats(state) => stats::draw(canvas, area, state),
        Browser::History(history) => match (&history.matches, &history.hands, &history.stepper) {
            (_, Some(hands), Some(stepper)) => hand::draw(canvas, area, hands, stepper),
            (_, Some(hands), None) => lists::hands(canvas, area, hands),
            (Some(matches), ..) => lists::matches(canvas, area, matches),
            (None, ..) => {}
        },
    }
}
