//! Heads-up poker rules, played with a deck that nobody can stack or peek at.
