//! The wait for a match to start, and a host's invites.

use std::time::Instant;

use nodealer_table::Path;

use super::effect::Effect;

#[derive(Default)]
pub(super) struct Lobby {
    /// Set once we are listening for a guest.
    pub(super) invite: Option<String>,
    pub(super) words: Words,
    /// The connection's path, which can be measured before the match starts.
    pub(super) path: Option<Path>,
    /// When we stop looking for the opponent of a saved match.
    pub(super) until: Option<Instant>,
    pub(super) can_map_port: bool,
    pub(super) is_ring: bool,
    pub(super) copied: bool,
    /// Oldest first.
    pub(super) notes: Vec<String>,
}

/// The invite that works from anywhere.
#[derive(Default)]
pub(super) enum Words {
    #[default]
    NotOffered,
    Awaited,
    Ready(String),
    /// Why there are none.
    Missing(String),
}

impl Lobby {
    /// The invite that is best to send.
    pub(super) fn first_invite(&self) -> Option<&str> {
        if let Words::Ready(words) = &self.words { Some(words) } else { self.invite.as_deref() }
    }

    /// `c` copies the first invite, and `a` the other if there are two.
    pub(super) fn copy(&mut self, key: char) -> Option<Effect> {
        let invite = match (key, &self.words) {
            ('c', _) => self.first_invite(),
            (_, Words::Ready(_)) => self.invite.as_deref(),
            _ => None,
        };
        let effect = Effect::Copy(invite?.to_owned());
        self.copied = true;
        Some(effect)
    }

    pub(super) fn take_words(&mut self, words: Result<String, String>) {
        // What was copied before is no longer the first invite.
        self.copied &= words.is_err();
        self.words = words.map_or_else(Words::Missing, Words::Ready);
    }
}
