//! The allocator of the unit tests. It counts each thread's bytes, and can put every allocation against a page that
//! faults when it is touched. That checks the kernels of instruction sets which Valgrind lacks, such as AVX-512.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

/// The address space for guarded allocations. None of it is used twice.
const ARENA_BYTES: usize = 1 << 40;
/// A multiple of any system's page.
const PAGE: usize = 1 << 16;
/// Smaller allocations hold no vector, and would only slow the tests.
const LEAST_GUARDED: usize = 16;
/// The system allows a process only so many mappings, so allocations beyond this many at a time are not guarded.
const MOST_GUARDED: usize = 10_000;

/// The side of an allocation that touches its guard page.
#[derive(Clone, Copy, Debug)]
pub enum Edge {
    Start,
    End,
}

thread_local! {
    static ALLOCATED: Cell<usize> = const { Cell::new(0) };
    static GUARDED: Cell<Option<Edge>> = const { Cell::new(None) };
}
static ARENA: OnceLock<usize> = OnceLock::new();
static LIVE: AtomicUsize = AtomicUsize::new(0);
static USED: AtomicUsize = AtomicUsize::new(0);

/// The bytes that this thread has allocated so far.
pub fn allocated() -> usize {
    ALLOCATED.get()
}

/// Guards what this thread allocates from now on.
pub fn guard(edge: Edge) {
    ARENA
        .get_or_init(|| map(std::ptr::null_mut(), ARENA_BYTES, 0).expose_provenance().next_multiple_of(PAGE));
    GUARDED.set(Some(edge));
}

/// Maps pages that cannot be touched.
fn map(start: *mut u8, bytes: usize, flags: i32) -> *mut u8 {
    let flags = flags | libc::MAP_PRIVATE | libc::MAP_ANON | libc::MAP_NORESERVE;
    // SAFETY: the pages are new, or those of an allocation that has ended.
    let mapped = unsafe { libc::mmap(start.cast(), bytes, libc::PROT_NONE, flags, -1, 0) };
    assert_ne!(mapped, libc::MAP_FAILED);
    mapped.cast()
}

struct TestAllocator;

// SAFETY: a guarded allocation has pages of its own, and the others go to the system's allocator as they are.
unsafe impl GlobalAlloc for TestAllocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATED.set(ALLOCATED.get() + layout.size());
        let is_guarded = layout.size() >= LEAST_GUARDED && LIVE.load(Ordering::Relaxed) < MOST_GUARDED;
        let (Some(edge), Some(arena), true) = (GUARDED.get(), ARENA.get(), is_guarded) else {
            // SAFETY: the caller's.
            return unsafe { System.alloc(layout) };
        };
        let bytes = layout.size().next_multiple_of(PAGE);
        let offset = USED.fetch_add(PAGE + bytes, Ordering::Relaxed) + PAGE;
        let pages = std::ptr::with_exposed_provenance_mut::<u8>(arena + offset);
        let access = libc::PROT_READ | libc::PROT_WRITE;
        // SAFETY: the pages lie in the arena, and were never handed out.
        if offset + bytes + PAGE > ARENA_BYTES || unsafe { libc::mprotect(pages.cast(), bytes, access) } != 0
        {
            return std::ptr::null_mut();
        }
        LIVE.fetch_add(1, Ordering::Relaxed);
        match edge {
            Edge::Start => pages,
            Edge::End => pages.wrapping_add((bytes - layout.size()) / layout.align() * layout.align()),
        }
    }

    unsafe fn dealloc(&self, start: *mut u8, layout: Layout) {
        if ARENA.get().is_some_and(|&arena| (arena..arena + ARENA_BYTES).contains(&start.addr())) {
            LIVE.fetch_sub(1, Ordering::Relaxed);
            map(
                start.wrapping_sub(start.addr() % PAGE),
                layout.size().next_multiple_of(PAGE),
                libc::MAP_FIXED,
            );
        } else {
            // SAFETY: the caller's.
            unsafe { System.dealloc(start, layout) }
        }
    }
}

#[global_allocator]
static ALLOCATOR: TestAllocator = TestAllocator;
