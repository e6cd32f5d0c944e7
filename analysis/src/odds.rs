//! The exact odds of being dealt each kind of hand.

use nodealer_poker::HandCategory;

/// How many of the C(52, 5) hands fall in each category, in the categories' order.
pub const FIVE_CARD_WAYS: [(HandCategory, u32); 9] = [
    (HandCategory::HighCard, 1_302_540),
    (HandCategory::Pair, 1_098_240),
    (HandCategory::TwoPair, 123_552),
    (HandCategory::ThreeOfAKind, 54_912),
    (HandCategory::Straight, 10_200),
    (HandCategory::Flush, 5_108),
    (HandCategory::FullHouse, 3_744),
    (HandCategory::FourOfAKind, 624),
    (HandCategory::StraightFlush, 40),
];

/// How many of the C(52, 2) hold'em hands are of each kind: 13 ranks make C(4, 2) pairs each, and
/// C(13, 2) pairs of ranks come in 4 like suits and 12 unlike.
pub const TWO_CARD_WAYS: [(&str, u32); 3] =
    [("pair", 13 * 6), ("suited", 78 * 4), ("offsuit", 78 * 12)];
