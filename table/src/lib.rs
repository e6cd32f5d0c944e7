//! A heads-up poker match over a connection, with no dealer.
