//! The reduction that starts every collective call.

use std::ffi::CStr;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};

use super::communicator::Communicator;
use crate::base::error::{Error, ErrorKind, Result, fail};

/// The most arguments of a call. All calls reduce as many, so that ranks in different calls find that out too.
const ARGUMENTS: usize = 16;
const MESSAGE_BYTES: usize = 1024;

/// An argument that must be the same on all ranks, with its name.
#[derive(Clone, Copy)]
pub enum Argument {
    Count(&'static str, usize),
    Number(&'static str, f64),
    /// A choice or a hash, whose value would tell the reader nothing.
    Code(&'static str, u64),
}

/// The collective calls.
#[derive(Clone, Copy)]
pub enum Collective {
    Create,
    Handle,
    Stretches,
    Transform,
    Power,
    Norms,
    Statistics,
    Scatter,
    Gather,
}

/// A hash that is the same on every rank.
pub fn fingerprint(value: impl Hash) -> u64 {
    BuildHasherDefault::<DefaultHasher>::new().hash_one(value)
}

impl Argument {
    fn word(self) -> i64 {
        match self {
            Self::Count(_, count) => count as i64,
            Self::Number(_, number) => number.to_bits() as i64,
            Self::Code(_, code) => code as i64,
        }
    }

    fn check(self, least: i64, most: i64) -> Result<()> {
        let what = match self {
            _ if least == most => return Ok(()),
            Self::Count(name, _) => format!("{name} is {least} on one rank and {most} on another"),
            Self::Number(name, _) => {
                let [least, most] = [least, most].map(|word| f64::from_bits(word as u64));
                format!("{name} is {least:e} on one rank and {most:e} on another")
            }
            Self::Code(name, _) => format!("{name} differs between the ranks"),
        };
        fail!(InvalidArgument, "{what}; it must be the same on all")
    }
}

impl Communicator {
    /// Succeeds if every rank makes this call with these arguments. Otherwise it fails on all of them.
    pub fn agree(&self, call: Collective, arguments: &[Argument]) -> Result<()> {
        let mut all = [Argument::Code("the function called", call as u64); ARGUMENTS];
        all[1..][..arguments.len()].copy_from_slice(arguments);
        // The least complement gives the greatest value. The last word is the first rank that failed.
        let mut words = [i64::MAX; 2 * ARGUMENTS + 1];
        for (pair, argument) in words.as_chunks_mut().0.iter_mut().zip(all) {
            *pair = [argument.word(), !argument.word()];
        }
        let least = self.minimum(words)?;
        let rank = least[2 * ARGUMENTS];
        if rank != i64::MAX {
            let mut text = [0; MESSAGE_BYTES];
            self.broadcast(rank as usize, &mut text)?;
            fail!(
                Mpi,
                "rank {rank} failed: {}",
                CStr::from_bytes_until_nul(&text).unwrap_or_default().to_string_lossy()
            );
        }
        all.iter()
            .zip(least.as_chunks().0)
            .try_for_each(|(argument, &[least, most])| argument.check(least, !most))
    }

    /// Takes the place of [`Self::agree`] on a rank that has failed, and returns its error.
    pub fn refuse(&self, error: Error) -> Error {
        let (mut words, mut text) = ([i64::MAX; 2 * ARGUMENTS + 1], [0; MESSAGE_BYTES]);
        words[2 * ARGUMENTS] = self.rank as i64;
        text[..MESSAGE_BYTES - 1]
            .iter_mut()
            .zip(error.message().bytes())
            .for_each(|(place, byte)| *place = byte);
        match self.minimum(words).and_then(|least| self.broadcast(least[2 * ARGUMENTS] as usize, &mut text)) {
            Ok(()) => error,
            Err(failure) => Error::new(ErrorKind::Mpi, format!("{failure} (after: {error})")),
        }
    }

    /// The result of a step in a call, if it succeeded on every rank and their arguments agree.
    pub fn all_succeed<R>(&self, call: Collective, arguments: &[Argument], result: Result<R>) -> Result<R> {
        let value = result.map_err(|error| self.refuse(error))?;
        self.agree(call, arguments).map(|()| value)
    }
}
