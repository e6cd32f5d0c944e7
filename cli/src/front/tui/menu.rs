//! The entries of the menu.

use super::form::Mode;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Entry {
    Play(Mode),
    History,
    Stats,
}

impl Entry {
    pub(super) const ALL: [Self; 6] = [
        Self::Play(Mode::Practice),
        Self::Play(Mode::Host),
        Self::Play(Mode::Join),
        Self::Play(Mode::Resume),
        Self::History,
        Self::Stats,
    ];

    pub(super) fn key(self) -> char {
        match self {
            Self::Play(mode) => mode.command().as_bytes()[0].into(),
            Self::History => 'i',
            Self::Stats => 's',
        }
    }
}
