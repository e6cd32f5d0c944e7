//! An abstract model of a ring table's rules of order, and a search of all its states.
//!
//! `cargo test -p nodealer-order-model` checks the small tables, and shows that each [`Rule`]
//! matters by finding a counterexample without it. Add `-- --ignored --nocapture` for the large
//! tables and their counts of states. The model shares no code with the product.
//!
//! # The rules
//!
//! 1. Each statement signs the history before it, and one on another chain is ignored. A seat signs
//!    one step on a history. A result is signed as a step on the final history.
//! 2. A round closes with the steps of all who owe one, or with a roll. A roll drops the round's
//!    steps and puts out the seats that it names. The cards to come are dealt from a fresh stub.
//! 3. A bad step, or two on one history, convicts a seat from that round on.
//! 4. A round's *verdict* is the seats still in that are convicted, or that more than half of the
//!    voters have voted against there. The final history has none. A roll names part of the
//!    verdict. It is complete with the signatures of all whom it leaves in, who must be some, and
//!    of more than half of the voters unless all whom it names are convicted.
//! 5. A roll is *overtaken* once it cannot be completed without a seat that has signed on a later
//!    round. A complete roll that is not overtaken closes its round, even one that steps or a
//!    smaller roll had closed.
//! 6. A roll is *pending* at the earliest round whose verdict is neither overtaken nor already out.
//!    Meanwhile nobody signs a step. Every voter signs the roll, named or not, unless it has signed
//!    on a later round of its chain.
//! 7. On a new connection the guest and the host exchange logs, and the guest resends what it has
//!    signed. The host passes on every step.
//!
//! # What is checked
//!
//! Each [`Property`], in every state. With no cheat, a hand whose players all come back can be
//! finished unless a pending verdict names every seat still in. Silent cheats add two cases: they
//! have split the honest seats, or a majority is needed and there is none without them. Then the
//! hand can only be set aside. A [`Report`] counts these states.
//!
//! The product's hands end at their last step, whatever roll is pending: it does without
//! [`Rule::ResultIsAStep`]. That costs [`Property::OneResult`]: a seat's result can then be changed
//! by a roll that it has signed. A cheat can also split the honest seats by giving two last steps.
//!
//! # What is abstracted
//!
//! - There is no host. Whatever has been signed may reach any seat at any time, in any order, or
//!   never. That covers crashes, lost messages, takeovers and a host who cheats. Only the check of
//!   liveness has a host, an honest one, and follows rule 7.
//! - Cheats sign anything in their own names. Signatures and proofs cannot be forged, and histories
//!   do not collide. A decision is a call or a fold, and making a stub is one round.
//! - Votes come as a whole majority, against any seat that owes a step or a roll signature, or as
//!   the cheats' votes alone. Steps and roll signatures come together when they close a round, and
//!   singly when they help to overtake a roll.
//! - Left out: readies and all between hands, setting aside, and any limit on how far a roll
//!   rewinds.
//!
//! # Bounds
//!
//! A [`Table`] gives them, and `tests/tables.rs` lists those that are searched: three and four
//! seats, up to two cheats, up to five rounds before rolls add more, and one or two *charges*, which
//! are majorities or bad steps. Two charges are searched only on hands of one or two rounds, and
//! with four seats only if at least one is a cheat.
//!
//! With five seats, four cheats can break [`Property::OneChain`]: a rewind drops the step that
//! overtook an earlier roll, which they then complete. So the product has one more rule: a seat
//! that has had a step of its own rewound plays no further in that hand.

mod hand;
mod liveness;
mod properties;
mod replica;
mod rules;
mod search;
mod seat;
mod statement;
mod views;
mod world;

pub use hand::{Round, Table};
pub use properties::Property;
pub use rules::Rule;
pub use search::{Counterexample, Report, check};
