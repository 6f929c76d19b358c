//! Every call into MPI. They go through the `mpi` crate's raw bindings, since its wrappers drop error codes.
#![allow(unsafe_code)]

use std::ffi::{CStr, c_int};
use std::marker::PhantomData;
use std::ops::Range;
use std::sync::{Mutex, MutexGuard};
use std::{iter, ptr};

use bytemuck::Pod;
use mpi::ffi::{self, MPI_Comm, MPI_Request};

use crate::base::error::{Result, fail, require};
use crate::base::memory;
use crate::base::reuse::lock;

/// The most bytes in one MPI message. MPI counts in 32 bits, and pieces of this size cost no bandwidth.
const PIECE: usize = 1 << 22;

/// The exchanges that can be under way at once. Each has its own tag.
const CHANNELS: usize = 4;

/// For each channel and each [`Way`], the messages that are under way.
type Requests = [[Vec<MPI_Request>; 2]; CHANNELS];

/// A stretch of an array, and the rank that it goes to or comes from. Messages between two ranks are matched
/// in order, and empty ones are not sent.
pub type Message = (usize, Range<usize>);

/// The ranks that the root of a scatter or a gather serves at once. MPICH aborts above 2¹⁸ live requests.
const PEERS_AT_ONCE: usize = 1 << 10;

/// The values of one reduction, which are copied to the stack.
const REDUCED_AT_ONCE: usize = 1 << 11;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reduction {
    Least,
    Sum,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Way {
    Send,
    Receive,
}

/// A private duplicate of the caller's communicator, on which errors are returned.
pub struct Communicator {
    raw: MPI_Comm,
    pub rank: usize,
    pub size: usize,
    requests: Mutex<Requests>,
    /// Handles are pointers in Open MPI and integers in MPICH. With either, they must stay on their thread.
    thread_bound: PhantomData<*const ()>,
}

fn check(name: &str, code: c_int) -> Result<()> {
    if code == ffi::MPI_SUCCESS as c_int {
        return Ok(());
    }
    let (mut text, mut len) = ([0_u8; ffi::MPI_MAX_ERROR_STRING as usize + 1], 0);
    // SAFETY: the buffer has the size that MPI asks for.
    unsafe { ffi::MPI_Error_string(code, text.as_mut_ptr().cast(), &mut len) };
    fail!(Mpi, "{name} failed: {}", CStr::from_bytes_until_nul(&text).unwrap_or_default().to_string_lossy())
}

/// Calls an MPI function, and turns its code into a result.
macro_rules! call {
    ($name:ident($($argument:expr),*)) => {
        check(stringify!($name), ffi::$name($($argument),*))
    };
}

/// Fails unless MPI may be called now.
pub fn check_running() -> Result<()> {
    let (mut initialized, mut finalized) = (0, 0);
    // SAFETY: these two may be called at any time.
    unsafe {
        call!(MPI_Initialized(&mut initialized))?;
        call!(MPI_Finalized(&mut finalized))?;
    }
    if initialized == 0 || finalized != 0 {
        let state = if finalized != 0 { "already finalized" } else { "not initialized" };
        fail!(Mpi, "MPI is {state}; a distributed plan must be used between MPI_Init and MPI_Finalize");
    }
    Ok(())
}

/// The pieces in which a message of scalars of `size` bytes is sent, in bytes.
fn pieces((peer, range): Message, size: usize) -> impl Iterator<Item = Message> {
    let end = range.end * size;
    (range.start * size..end).step_by(PIECE).map(move |start| (peer, start..end.min(start + PIECE)))
}

impl Communicator {
    /// Duplicates a communicator, collectively.
    ///
    /// # Safety
    /// If MPI is running, `comm` must be a live communicator or `MPI_COMM_NULL`.
    pub unsafe fn duplicate(comm: MPI_Comm) -> Result<Self> {
        check_running()?;
        let (mut raw, mut inter, mut rank, mut size) = (comm, 0, 0, 0);
        // SAFETY: MPI is running, the handles are live, and the other arguments are places for results.
        unsafe {
            require!(comm != ffi::RSMPI_COMM_NULL, "comm is MPI_COMM_NULL; it must be a communicator");
            call!(MPI_Comm_test_inter(comm, &mut inter))?;
            require!(inter == 0, "comm is an intercommunicator; it must be an intracommunicator");
            call!(MPI_Comm_rank(comm, &mut rank))?;
            call!(MPI_Comm_size(comm, &mut size))?;
            call!(MPI_Comm_dup(comm, &mut raw))?;
            let own = Self {
                raw,
                rank: rank as usize,
                size: size as usize,
                requests: Mutex::default(),
                thread_bound: PhantomData,
            };
            call!(MPI_Comm_set_errhandler(raw, ffi::RSMPI_ERRORS_RETURN))?;
            Ok(own)
        }
    }

    /// The ranks that share this one's memory, itself included. It is collective.
    pub fn ranks_on_node(&self) -> Result<usize> {
        let (mut node, mut size) = (self.raw, 0);
        // SAFETY: the handles are live, and the other arguments are places for results.
        unsafe {
            call!(MPI_Comm_split_type(
                self.raw,
                ffi::RSMPI_COMM_TYPE_SHARED,
                0,
                ffi::RSMPI_INFO_NULL,
                &mut node
            ))?;
            call!(MPI_Comm_size(node, &mut size)).and(call!(MPI_Comm_free(&mut node)))?;
        }
        Ok(size as usize)
    }

    /// Replaces each value by the least, or the sum, over the ranks.
    pub fn reduce(&self, reduction: Reduction, values: &mut [i64]) -> Result<()> {
        check_running()?;
        let mut own = [0; REDUCED_AT_ONCE];
        values.chunks_mut(REDUCED_AT_ONCE).try_for_each(|piece| {
            own[..piece.len()].copy_from_slice(piece);
            let (from, to, len) = (own.as_ptr().cast(), piece.as_mut_ptr().cast(), piece.len() as c_int);
            // SAFETY: MPI is running, and both arrays have that many values.
            unsafe {
                let op = if reduction == Reduction::Sum { ffi::RSMPI_SUM } else { ffi::RSMPI_MIN };
                call!(MPI_Allreduce(from, to, len, ffi::RSMPI_INT64_T, op, self.raw))
            }
        })
    }

    /// The least of each value over the ranks.
    pub fn minimum<const N: usize>(&self, mut values: [i64; N]) -> Result<[i64; N]> {
        self.reduce(Reduction::Least, &mut values).map(|()| values)
    }

    /// Gives every rank the root's values.
    pub fn broadcast<T: Pod>(&self, root: usize, values: &mut [T]) -> Result<()> {
        bytemuck::cast_slice_mut::<T, u8>(values).chunks_mut(PIECE).try_for_each(|piece| {
            let (start, len) = (piece.as_mut_ptr().cast(), piece.len() as c_int);
            // SAFETY: the piece is that long, and any bytes are a value of T.
            unsafe { call!(MPI_Bcast(start, len, ffi::RSMPI_UINT8_T, root as c_int, self.raw)) }
        })
    }

    /// Sees to it that so many messages on a channel, and bytes in all, need no memory.
    pub fn reserve(&self, messages: usize, bytes: usize) -> Result<()> {
        lock(&self.requests)
            .iter_mut()
            .flatten()
            .try_for_each(|list| memory::reserve(list, messages + bytes / PIECE))
    }

    pub fn traffic(&self) -> Traffic<'_> {
        Traffic { comm: self, requests: lock(&self.requests) }
    }

    /// Gives each rank its `part` of the array `whole` on the root. Only the root has `shares`, which say where each
    /// rank's part is. It is collective.
    pub fn scatter<T: Pod>(
        &self,
        root: usize,
        whole: &[T],
        shares: &[Message],
        part: &mut [T],
    ) -> Result<()> {
        // SAFETY: both arrays are borrowed, and what is sent is only read.
        unsafe {
            self.share(root, shares, [(Way::Send, ptr::from_ref(whole).cast_mut()), (Way::Receive, part)])
        }
    }

    /// The reverse of [`Communicator::scatter`].
    pub fn gather<T: Pod>(&self, root: usize, part: &[T], shares: &[Message], whole: &mut [T]) -> Result<()> {
        // SAFETY: both arrays are borrowed, and what is sent is only read.
        unsafe {
            self.share(root, shares, [(Way::Receive, whole), (Way::Send, ptr::from_ref(part).cast_mut())])
        }
    }

    /// # Safety
    /// Both arrays must live throughout the call. Nothing else may write them, or read the one that is received.
    unsafe fn share<T: Pod>(
        &self,
        root: usize,
        shares: &[Message],
        [(of_whole, whole), (of_part, part)]: [(Way, *mut [T]); 2],
    ) -> Result<()> {
        let mut traffic = self.traffic();
        // SAFETY: the caller vouches for the arrays, and the traffic is dropped before this returns.
        unsafe {
            traffic.start(0, of_part, part, &mut iter::once((root, 0..part.len())))?;
            for some in shares.chunks(PEERS_AT_ONCE) {
                traffic.start(0, of_whole, whole, &mut some.iter().cloned())?;
                traffic.finish(0, of_whole)?;
            }
        }
        traffic.finish_all()?;
        // Short sends finish before they are received. Without this barrier a rank could run ahead by a whole batch,
        // and MPI would have to hold a request for each of its messages.
        self.minimum([0]).map(drop)
    }
}

/// The messages that are under way. Dropping it cancels them.
pub struct Traffic<'a> {
    comm: &'a Communicator,
    requests: MutexGuard<'a, Requests>,
}

impl Traffic<'_> {
    /// Starts to send or to receive stretches of an array.
    ///
    /// # Safety
    /// Until that way of the channel is finished or the traffic is dropped, the array must live, nothing may write those stretches,
    /// and nothing may read those that are received.
    pub unsafe fn start<T: Pod>(
        &mut self,
        channel: usize,
        way: Way,
        array: *mut [T],
        messages: &mut dyn Iterator<Item = Message>,
    ) -> Result<()> {
        let (requests, comm, tag) =
            (&mut self.requests[channel][way as usize], self.comm.raw, channel as c_int);
        for (peer, bytes) in messages.flat_map(|message| pieces(message, size_of::<T>())) {
            if bytes.end > array.len() * size_of::<T>() {
                fail!(Internal, "a message for rank {peer} lies outside its array");
            }
            let start = array.cast::<u8>().wrapping_add(bytes.start).cast();
            let (len, peer) = (bytes.len() as c_int, peer as c_int);
            memory::reserve(requests, 1)?;
            // SAFETY: the piece is within its array, and the caller vouches for the rest.
            unsafe {
                let (mut request, byte) = (ffi::RSMPI_REQUEST_NULL, ffi::RSMPI_UINT8_T);
                match way {
                    Way::Send => call!(MPI_Isend(start, len, byte, peer, tag, comm, &mut request))?,
                    Way::Receive => call!(MPI_Irecv(start, len, byte, peer, tag, comm, &mut request))?,
                }
                requests.push(request);
            }
        }
        Ok(())
    }

    /// Waits for the messages of a channel that go one way.
    pub fn finish(&mut self, channel: usize, way: Way) -> Result<()> {
        let requests = &mut self.requests[channel][way as usize];
        if requests.is_empty() {
            return Ok(());
        }
        let (count, list) = (requests.len() as c_int, requests.as_mut_ptr());
        // SAFETY: the requests are live.
        unsafe { call!(MPI_Waitall(count, list, ffi::RSMPI_STATUSES_IGNORE))? };
        requests.clear();
        Ok(())
    }

    pub fn finish_all(&mut self) -> Result<()> {
        (0..CHANNELS).try_for_each(|channel| {
            self.finish(channel, Way::Receive)?;
            self.finish(channel, Way::Send)
        })
    }
}

impl Drop for Traffic<'_> {
    fn drop(&mut self) {
        for mut request in self.requests.iter_mut().flatten().flat_map(|list| list.drain(..)) {
            // SAFETY: the request is live or null. After a failure, none may stay active beyond its array.
            unsafe {
                if request != ffi::RSMPI_REQUEST_NULL {
                    ffi::MPI_Cancel(&mut request);
                    ffi::MPI_Wait(&mut request, ffi::RSMPI_STATUS_IGNORE);
                }
            }
        }
    }
}

impl Drop for Communicator {
    fn drop(&mut self) {
        if check_running().is_ok() {
            // SAFETY: MPI is running, and the duplicate is ours.
            unsafe { ffi::MPI_Comm_free(&mut self.raw) };
        }
    }
}
