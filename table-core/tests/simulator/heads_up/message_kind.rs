//! Tells messages apart by their tags, as anyone who has a connection's keys can.

/// The bytes of an enum's tag.
const TAG: usize = 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum MessageKind {
    /// The first message on a connection: a greeting, or the sender's progress.
    First,
    Decision,
    Open,
    Receipt,
    Leave,
    Goodbye,
    Close,
    Change,
    Chat,
    Break,
    Reveal,
    Ready,
    Adjourn,
    Willing,
    Probe,
    Ack,
    /// A timeout, an offer of other stakes, or an answer to one.
    Notice,
}

impl MessageKind {
    pub(super) fn of(message: &[u8], is_first: bool) -> Self {
        use MessageKind::*;
        match usize::from(message[0]) {
            _ if is_first => First,
            0 => {
                [Decision, Open, Receipt, Leave, Goodbye, Close, Change][usize::from(message[TAG])]
            }
            9.. => Notice,
            tag => [Chat, Break, Reveal, Ready, Adjourn, Willing, Probe, Ack][tag - 1],
        }
    }
}
