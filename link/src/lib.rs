//! An encrypted two-lane connection between two players who share an invite code.
