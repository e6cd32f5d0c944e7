//! Ways to run portable code faster, which change no result.

/// Whether the vector kernels may run. `--cfg portable` lets any CPU check the other paths.
#[cfg(target_arch = "x86_64")]
#[inline]
pub(crate) fn has_avx2() -> bool {
    !cfg!(portable) && std::arch::is_x86_feature_detected!("avx2")
}

/// Runs `work`, compiled for AVX2 if the CPU has it. That reaches only what is inlined into it.
#[inline]
pub(crate) fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    if has_avx2() {
        #[target_feature(enable = "avx2")]
        fn with_avx2<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        #[allow(unsafe_code)]
        // SAFETY: the CPU has AVX2, which is all that the function requires.
        return unsafe { with_avx2(work) };
    }
    work()
}

/// Starts to fetch the cache line in which `value` begins. Its address must not be secret.
#[inline(always)]
#[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
pub(crate) fn prefetch<T>(value: &T) {
    #[cfg(target_arch = "x86_64")]
    #[allow(unsafe_code)]
    // SAFETY: every x86-64 CPU has SSE, which is all that the instruction requires.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(value).cast());
    }
}
