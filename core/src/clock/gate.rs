//! Skips reading the clock while the cycle counter shows that the tick can't have ended.
//!
//! Only an ID's date rests on the gate, never its uniqueness. It needs no thread and no
//! calibration: a low bound on the counter's frequency makes it close early, and each reading of
//! the real clock opens it again for part of what is left of the tick.

#![allow(unsafe_code)]

use std::sync::atomic::Ordering::{Acquire, Release};
use std::time::Duration;

use crate::fork;
use crate::sync::AtomicU64;

/// The longest that a clock step goes unseen.
const LONGEST_OPENING: Duration = Duration::from_millis(1);
/// Covers the counter being read out of order, and its differing a little between cores.
const MARGIN: Duration = Duration::from_micros(1);
/// A fork moves the count this many bits ahead, so that a child finds every gate closed.
pub(crate) const GENERATION_SHIFT: u32 = 44;

pub(crate) struct Gate {
    closes_at: AtomicU64,
    /// At most the counter's true rate, or 0 where it has no fixed one.
    cycles_per_us: u64,
    /// A deadline further away than this is from before a suspend or a migration reset the counter.
    longest_opening_cycles: u64,
}

/// The counter's value just before the clock was read.
#[derive(Clone, Copy)]
pub(crate) struct Mark(u64);

impl Gate {
    pub fn where_supported() -> Self {
        fork::watch();
        Self::new(counter::slowest_cycles_per_us())
    }

    pub fn never_open() -> Self {
        Self::new(0)
    }

    fn new(cycles_per_us: u64) -> Self {
        let longest_opening_cycles = LONGEST_OPENING.as_micros() as u64 * cycles_per_us;
        Self { closes_at: AtomicU64::new(0), cycles_per_us, longest_opening_cycles }
    }

    #[inline]
    fn cycles() -> u64 {
        counter::read().wrapping_add(fork::generation() << GENERATION_SHIFT)
    }

    #[inline]
    pub fn is_open(&self) -> bool {
        counter::EXISTS
            && self.closes_at.load(Acquire).wrapping_sub(Self::cycles())
                < self.longest_opening_cycles
    }

    /// What [`is_open`](Self::is_open) compares, unless the gate never opens.
    pub fn deadline(&self) -> Option<(&AtomicU64, u64)> {
        (self.cycles_per_us > 0).then_some((&self.closes_at, self.longest_opening_cycles))
    }

    #[inline]
    pub fn mark(&self) -> Option<Mark> {
        (counter::EXISTS && self.cycles_per_us > 0).then(|| Mark(Self::cycles()))
    }

    /// Opens the gate for no more than `left`, counted from `mark`.
    pub fn open(&self, mark: Mark, left: Duration) {
        let nanos = left.min(LONGEST_OPENING).saturating_sub(MARGIN).subsec_nanos();
        let cycles = u64::from(nanos) * self.cycles_per_us / 1000;
        self.closes_at.store(mark.0.wrapping_add(cycles), Release);
    }
}

#[cfg(all(target_arch = "x86_64", not(loom)))]
mod counter {
    use std::arch::x86_64::{__cpuid, _rdtsc};
    use std::sync::atomic::AtomicU64;
    use std::sync::atomic::Ordering::Relaxed;

    pub const EXISTS: bool = true;

    #[inline]
    pub fn read() -> u64 {
        // SAFETY: every x86-64 processor has the instruction, and it touches no memory.
        unsafe { _rdtsc() }
    }

    pub fn slowest_cycles_per_us() -> u64 {
        /// Below the base frequency of any processor whose counter is invariant.
        const SLOWEST_MHZ: u64 = 500;
        const UNKNOWN: u64 = u64::MAX;
        // A hypervisor traps `cpuid`, so ask once.
        static ANSWER: AtomicU64 = AtomicU64::new(UNKNOWN);
        if ANSWER.load(Relaxed) == UNKNOWN {
            ANSWER.store(if is_invariant() { SLOWEST_MHZ } else { 0 }, Relaxed);
        }
        ANSWER.load(Relaxed)
    }

    #[allow(unused_unsafe, reason = "`__cpuid` is safe only in newer compilers")]
    fn is_invariant() -> bool {
        const HIGHEST_LEAF: u32 = 0x8000_0000;
        const POWER_LEAF: u32 = 0x8000_0007;
        const INVARIANT: u32 = 1 << 8;
        // SAFETY: every x86-64 processor has the instruction, and it touches no memory.
        unsafe {
            __cpuid(HIGHEST_LEAF).eax >= POWER_LEAF && __cpuid(POWER_LEAF).edx & INVARIANT != 0
        }
    }
}

#[cfg(all(target_arch = "aarch64", unix, not(loom)))]
mod counter {
    use std::arch::asm;

    pub const EXISTS: bool = true;

    #[inline]
    pub fn read() -> u64 {
        let count;
        // SAFETY: Linux and macOS let user code read the virtual counter. It touches no memory.
        unsafe { asm!("mrs {}, cntvct_el0", out(reg) count, options(nomem, nostack)) };
        count
    }

    /// Half the stated frequency, which leaves room for the clock being slewed.
    pub fn slowest_cycles_per_us() -> u64 {
        let hertz: u64;
        // SAFETY: the frequency is readable wherever the counter is. It touches no memory.
        unsafe { asm!("mrs {}, cntfrq_el0", out(reg) hertz, options(nomem, nostack)) };
        hertz / 2_000_000
    }
}

/// WebAssembly has no counter, so the wall clock stands in, and the gate is open while that shows
/// the same millisecond. It saves no reading, but it does save the slow path.
#[cfg(target_family = "wasm")]
mod counter {
    pub const EXISTS: bool = true;

    /// Never 0, which a gate that has not been opened would take for its own time.
    #[inline]
    pub fn read() -> u64 {
        crate::clock::system::read().unix_ms.wrapping_mul(1000) | 1
    }

    pub fn slowest_cycles_per_us() -> u64 {
        1
    }
}

/// It stands still, so a gate that has been opened stays open. That is the worst that a gate can do.
#[cfg(loom)]
mod counter {
    pub const EXISTS: bool = true;

    pub fn read() -> u64 {
        1
    }

    pub fn slowest_cycles_per_us() -> u64 {
        1
    }
}

#[cfg(not(any(
    loom,
    target_arch = "x86_64",
    all(target_arch = "aarch64", unix),
    target_family = "wasm"
)))]
mod counter {
    pub const EXISTS: bool = false;

    pub fn read() -> u64 {
        0
    }

    pub fn slowest_cycles_per_us() -> u64 {
        0
    }
}
