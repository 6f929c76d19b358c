//! What a handle holds when its precision is chosen as the program runs.

use std::any::Any;

use crate::base::error::{Result, fail};

/// An object in double or in single precision.
pub(super) enum Either<D, S> {
    Double(D),
    Single(S),
}

impl<D: Any, S: Any> Either<D, S> {
    /// The object, if it has the type that the caller's precision needs.
    pub fn get<Wanted: Any>(&self, name: &str) -> Result<&Wanted> {
        let (object, precision, function): (&dyn Any, _, _) = match self {
            Self::Double(object) => (object, "double", "without"),
            Self::Single(object) => (object, "single", "that ends in"),
        };
        match object.downcast_ref() {
            Some(object) => Ok(object),
            None => fail!(
                InvalidArgument,
                "the handle {name} is for {precision} precision; call the function {function} _f32"
            ),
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

pub(super) use in_precision;
