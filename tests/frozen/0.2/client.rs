//! A Rust program written for bfsht 0.2: callbacks with a context. Never edit it.

use bfsht::{Butterfly, Options, Result};

const ROWS: usize = 30;
const COLS: usize = 20;

fn main() -> Result<()> {
    // The matrix with the entries scale · i · j, counted from 1.
    let (scale, mut asked) = (0.5, 0);
    let butterfly = Butterfly::from_columns(ROWS, COLS, &Options::new(), |first, count, values| {
        for (at, value) in values.iter_mut().enumerate() {
            *value = scale * ((at % ROWS + 1) * (first + at / ROWS + 1)) as f64;
        }
        asked += count;
        Ok(())
    })?;
    assert_eq!(asked, COLS);
    let mut y = [f64::NAN; ROWS];
    butterfly.apply(1, &[1.0; COLS], &mut y)?;
    for (i, y) in y.iter().enumerate() {
        assert!((y - 105.0 * (i + 1) as f64).abs() < 1e-9, "row {i} is {y}");
    }
    Ok(())
}
