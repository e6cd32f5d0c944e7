//! Colours from the fixed part of the 256, which no theme changes. Those that are used on the
//! terminal's own background are mid-tones, legible on dark and on light.

use ratatui::style::Color;

pub(super) const FELT: Color = Color::Indexed(22);
pub(super) const FELT_MARKING: Color = Color::Indexed(71);
pub(super) const WHITE: Color = Color::Indexed(231);
pub(super) const BLACK: Color = Color::Indexed(16);
pub(super) const GOLD: Color = Color::Indexed(220);
pub(super) const GREY: Color = Color::Indexed(244);
pub(super) const PALE: Color = Color::Indexed(250);
pub(super) const SLATE: Color = Color::Indexed(238);
pub(super) const SHADE: Color = Color::Indexed(235);
pub(super) const RED: Color = Color::Indexed(160);
pub(super) const BLUE: Color = Color::Indexed(27);
pub(super) const GREEN: Color = Color::Indexed(28);
pub(super) const AMBER: Color = Color::Indexed(172);
pub(super) const TEAL: Color = Color::Indexed(31);
pub(super) const CARD_BACK: Color = Color::Indexed(88);
