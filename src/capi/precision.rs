//! What a handle holds when its precision is chosen as the program runs.

use std::any::Any;

use crate::base::error::{Result, fail};

/// An object in double or in single precision.
pub(super) enum Either<D, S> {
    Double(D),
    Single(S),
}

impl<D: Any, S: Any> Either<D, S> {
    /// The object, if it has the type that the caller's precision needs. The message calls it by the `noun`.
    pub fn get<Wanted: Any>(&self, noun: &str) -> Result<&Wanted> {
        let (object, own, other): (&dyn Any, _, _) = match self {
            Self::Double(object) => (object, "double", "single"),
            Self::Single(object) => (object, "single", "double"),
        };
        match object.downcast_ref() {
            Some(object) => Ok(object),
            None => {
                fail!(InvalidArgument, "the arrays are {other} precision; for this {noun} they must be {own}")
            }
        }
    }
}

/// An [`Either`] from an expression that can have both types.
macro_rules! in_precision {
    ($precision:expr, $object:expr) => {
        match $precision {
            $crate::capi::constants::Precision::Double => Either::Double($object),
            $crate::capi::constants::Precision::Single => Either::Single($object),
        }
    };
}

/// Evaluates an expression on the object behind a handle, whichever its precision.
macro_rules! either {
    ($object:ident => $value:expr) => {
        match &$crate::capi::pointers::handle(stringify!($object), $object)?.0 {
            Either::Double($object) => $value,
            Either::Single($object) => $value,
        }
    };
}

pub(super) use {either, in_precision};
