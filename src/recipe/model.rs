//! The fitted numbers of the cost model. [`super::estimate`] has the formulas, and `make bench-fit` fits the
//! numbers again on the machine at hand.
//!
//! The times lie between the fits for AVX-512 and for AVX2 on Zen 5, from degree 63 to 2047. The sizes were fitted to
//! plans from degree 31 to 4095, with tolerances from 1e-14 to 1e-3. The path of lanes was fitted on batches,
//! with AVX-512. Its wait for the table is set so that it ends where one field stops gaining on Zen 3.

use crate::kernel::isa::tuning::Tuning;

/// Declares each number once, with its meaning and its value.
macro_rules! fitted {
    (|$tuning:ident| $($(#[$doc:meta])* $name:ident = $value:expr,)*) => {
        /// The numbers for one instruction set. Times are in seconds, for double precision on one thread.
        #[derive(Clone, Copy, Debug)]
        pub struct CostModel {
            $($(#[$doc])* pub $name: f64,)*
        }

        impl CostModel {
            /// The numbers for the instruction set of a tuning record.
            pub fn new($tuning: &Tuning) -> Self {
                Self { $($name: $value,)* }
            }

            /// Each number with its name.
            #[cfg(feature = "timers")]
            pub fn numbers(&mut self) -> Vec<(&'static str, &mut f64)> {
                vec![$((stringify!($name), &mut self.$name),)*]
            }
        }
    };
}

fitted! { |tuning|
    /// Multiply-adds a second in products with the tables.
    product_rate = tuning.rates.product,
    /// Multiply-adds a second in the recurrence.
    recurrence_rate = tuning.rates.recurrence,
    /// How much longer lowering and building take than with AVX-512.
    slowness = tuning.rates.slowness(),
    /// How much longer a product takes on a panel that is narrower than a tile.
    narrow_panel_penalty = tuning.rates.narrow_factor,

    /// The multiply-adds that each step of the recurrence loses to whole tiles of rings.
    recurrence_step_waste = 100.0,
    /// The time of the recurrence for each step, apart from its rings.
    recurrence_step = 2.2e-9,
    /// The time to start one order on one ring pair.
    recurrence_start = 1.1e-9,
    /// The time to start one order, apart from its rings.
    recurrence_order = 9.3e-8,
    /// The time to start a block on one ring pair.
    recurrence_block = 8.7e-9,

    /// The words of a dense table for each entry that is not negligible.
    dense_padding = 1.04,
    /// A butterfly's ranks exceed the count of oscillations by this much,
    rank_excess = 12.3,
    /// and by this much more for each digit that is kept.
    rank_excess_per_digit = 4.09,
    /// The columns at which a butterfly gains its first level, over the excess rank.
    first_level_columns = 0.03,
    /// The words of a butterfly for each row, over the excess rank.
    words_per_row = 0.196,
    /// The exponent of the smooth minimum of a dense table's words and a butterfly's.
    crossover_sharpness = 1.453,
    /// The words of a shared table over those of a separate one.
    shared_growth = 0.99,
    /// The share of a patch's entries that are not negligible.
    patch_fill = 0.97,
    /// The bytes of indices for each word.
    index_bytes = 0.27,

    /// The time to move one scalar in or out of a panel.
    panel_copy = 0.2e-9,
    /// The time of one sweep of lowering, for each scalar.
    lowering_sweep = 0.04e-9,
    /// The time to merge or to divide one byte of a shared table's panel.
    merge_byte = 0.0075e-9,
    /// Lowering takes the size of a scalar to this power.
    lowering_precision_exponent = 0.8,
    /// Loading a weight costs as much as multiplying it with this many more bytes of a panel's row.
    weight_load_bytes = 35.0,
    /// The bytes a second at which tables come from main memory, beyond what the arithmetic hides.
    memory_rate = 40e9,
    /// The size of a plan that waits for half of its tables.
    half_cached_bytes = 5e8,
    /// The time to start a block with tables. It decides only up to degree 100 or so, and is set for those degrees.
    /// A fit over all degrees gives three times as much.
    table_block = 0.4e-6,

    /// The time to build a dense table, for each entry.
    build_dense_entry = 5e-9,
    /// The time to compress a table, for each entry and digit,
    build_butterfly_entry = 0.65e-9,
    /// with this many digits added.
    build_butterfly_digits = 17.0,
    /// How much longer a shared table takes than a separate one.
    shared_build = 1.4,
    /// The time to start building a table.
    build_table = 2e-6,
    /// The time to store one byte of a table.
    build_byte = 0.2e-9,

    /// The time of a ring pair, apart from its points.
    fft_pair = 4.2e-8,
    /// The time for each point of a ring pair, with the kernels' own FFT.
    fft_direct_point = 1.45e-9,
    /// What each operation in a pass of a prime radix adds to that.
    fft_prime_point = 0.014e-9,
    /// The time for each point with interpolation,
    fft_interpolated_point = 1.3e-9,
    /// and for each point of the finer ring besides.
    fft_fine_point = 1.8e-9,
    /// The same with any other FFT, for each point of the transform that it runs.
    fft_general_point = 3.3e-9,

    /// With ring pairs in the lanes: the multiply-adds a second in products with the table,
    lanes_product_rate = 1.3 * tuning.rates.product,
    /// the bytes of the table whose reading the caches and the arithmetic hide,
    lanes_cached_bytes = 1.1e7,
    /// the bytes a second at which the rest comes from main memory, beyond what the arithmetic hides,
    lanes_memory_rate = 8e9,
    /// the time of a row of the table apart from its rings,
    lanes_row = 6.3e-9,
    /// and the time of the Fourier stage for each point of a ring pair.
    lanes_point = 1.25e-9,
    /// The time to build that table, for each entry,
    lanes_build_entry = 4.7e-9 * tuning.rates.slowness(),
    /// and for each row.
    lanes_build_row = 1.5e-7,
}
