//! Whether two arrays with gaps touch the same scalars.

/// An array touches only the first `width` scalars of each `period`.
#[derive(Clone, Copy, Debug)]
pub struct Comb {
    pub period: usize,
    pub width: usize,
}

/// The scalars that a call touches in one array.
#[derive(Clone, Copy, Debug)]
pub struct Footprint {
    /// Those up to the last that it touches.
    pub extent: usize,
    combs: [Option<Comb>; 2],
}

impl Footprint {
    /// An array with no gaps.
    pub fn whole(len: usize) -> Self {
        Self { extent: len, combs: [None; 2] }
    }

    /// `count` items, `distance` apart, of which each has the given extent and perhaps gaps of its own.
    pub fn repeated(count: usize, distance: usize, extent: usize, within: Option<Comb>) -> Self {
        if count == 0 || extent == 0 {
            return Self::whole(0);
        }
        let within = within.filter(|comb| count == 1 || distance.is_multiple_of(comb.period));
        let across = Comb { period: distance, width: extent };
        Self { extent: (count - 1) * distance + extent, combs: [Some(across), within] }
    }

    /// Each scalar that it touches lies less than this after a multiple of the period.
    fn width(&self, period: usize) -> usize {
        let own = self.combs.iter().flatten().filter(|comb| comb.period == period);
        own.fold(self.extent, |least, comb| least.min(comb.width))
    }

    /// Whether it surely shares no scalar with an array that starts `offset` scalars later: that lies beyond it, or in
    /// its gaps.
    pub fn is_apart(&self, later: &Self, offset: usize) -> bool {
        let fits = |comb: &Comb| {
            let shift = offset % comb.period;
            self.width(comb.period) <= shift && later.width(comb.period) <= comb.period - shift
        };
        offset >= self.extent
            || later.extent == 0
            || self.combs.iter().chain(&later.combs).flatten().any(fits)
    }
}
