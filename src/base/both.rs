//! Applying a function to both members of a pair.
//!
//! The `map` of arrays goes through several generic functions that are not marked for inlining. They are slow to
//! compile, and stay calls unless the linker optimises across the crate's units.

pub trait Both<A> {
    fn both<B>(self, f: impl FnMut(A) -> B) -> [B; 2];
    fn both_ref<'a, B>(&'a self, f: impl FnMut(&'a A) -> B) -> [B; 2]
    where
        A: 'a;
    fn both_mut<'a, B>(&'a mut self, f: impl FnMut(&'a mut A) -> B) -> [B; 2]
    where
        A: 'a;
}

impl<A> Both<A> for [A; 2] {
    #[inline(always)]
    fn both<B>(self, mut f: impl FnMut(A) -> B) -> [B; 2] {
        let [first, second] = self;
        [f(first), f(second)]
    }

    #[inline(always)]
    fn both_ref<'a, B>(&'a self, mut f: impl FnMut(&'a A) -> B) -> [B; 2]
    where
        A: 'a,
    {
        let [first, second] = self;
        [f(first), f(second)]
    }

    #[inline(always)]
    fn both_mut<'a, B>(&'a mut self, mut f: impl FnMut(&'a mut A) -> B) -> [B; 2]
    where
        A: 'a,
    {
        let [first, second] = self;
        [f(first), f(second)]
    }
}
