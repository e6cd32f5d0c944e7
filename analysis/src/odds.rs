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
