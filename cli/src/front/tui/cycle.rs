//! Stepping through a list that wraps around. `by` is 1 or -1.

pub(super) fn index(index: usize, by: isize, len: usize) -> usize {
    (index + len).saturating_add_signed(by) % len
}

pub(super) fn value<T: Copy + PartialEq>(all: &[T], current: T, by: isize) -> T {
    all[index(all.iter().position(|&it| it == current).unwrap_or(0), by, all.len())]
}
