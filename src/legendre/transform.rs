//! The transforms of one order and parity, as in section 5 of Tygert's paper.

use super::columns::{Columns, Point};
use super::quadrature::{Node, Parity, check_size, gauss_jacobi};
use crate::base::error::{Result, require};
use crate::base::extended::Extended;
use crate::base::{float, limits, memory};
use crate::butterfly::Butterfly;
use crate::kernel::Kernels;
use crate::options::Options;

impl Butterfly {
    /// The orthogonal `n` x `n` matrix whose entry (i, j) is √weightᵢ · P(m + 2j + parity, m)(nodeᵢ), for the
    /// nodes and weights of [`legendre_quadrature`](crate::legendre_quadrature).
    ///
    /// It takes the coefficients of a series to its weighted values, and its transpose is the inverse.
    ///
    /// ```
    /// use bfsht::{Butterfly, Options, Parity};
    ///
    /// let transform = Butterfly::legendre(3, Parity::Odd, 200, &Options::new())?;
    /// let (mut values, mut coefficients) = (vec![0.0; 200], vec![1.0; 200]);
    /// transform.apply(1, &coefficients, &mut values)?;
    /// transform.apply_transposed(1, &values, &mut coefficients)?;
    /// assert!(coefficients.iter().all(|c| (c - 1.0).abs() < 1e-12));
    /// # Ok::<(), bfsht::Error>(())
    /// ```
    pub fn legendre(m: usize, parity: Parity, n: usize, options: &Options) -> Result<Self> {
        check_size(m, n)?;
        options.check()?;
        on_quadrature(m, parity, n, &gauss_jacobi(m, parity, n)?.0, options)
    }

    /// As [`Butterfly::legendre`], with a row for each of the caller's nodes in [−1, 1]. Without weights it
    /// gives the plain values of a series of `n` terms.
    ///
    /// The nodes may come in any order, but the matrix compresses only if they are sorted.
    pub fn legendre_at(
        m: usize,
        parity: Parity,
        n: usize,
        nodes: &[f64],
        weights: Option<&[f64]>,
        options: &Options,
    ) -> Result<Self> {
        check_size(m, n)?;
        let _float = float::Standard::enter();
        check_nodes(nodes, weights)?;
        options.check()?;
        let root = |i: usize| Extended::from(weights.map_or(1.0, |weights| weights[i])).sqrt();
        // The recurrence needs factors of moderate size, so a power of two is taken out and put back.
        let largest = (0..nodes.len()).fold(f64::MIN_POSITIVE, |largest, i| root(i).hi.max(largest));
        let unit = 2f64.powi(largest.log2() as i32);
        let points = memory::collect(nodes.iter().enumerate().map(|(i, &x)| Point {
            cos: x.into(),
            sin: (Extended::sum(1.0, -x) * Extended::sum(1.0, x)).sqrt(),
            scale: root(i).scaled(1.0 / unit),
        }))?;
        let kernels = Kernels::<f64>::select(options.kernel)?.double();
        let mut columns = Columns::new(kernels, m, parity, &points)?;
        Self::from_columns(nodes.len(), n, options, |_, _, out| {
            columns.fill(out);
            out.iter_mut().for_each(|entry| *entry *= unit);
            Ok(())
        })
    }
}

/// The first `n` functions at the nodes of a quadrature, whose weights give the columns a norm of about 1.
pub(super) fn on_quadrature(
    m: usize,
    parity: Parity,
    n: usize,
    nodes: &[Node],
    options: &Options,
) -> Result<Butterfly> {
    let _float = float::Standard::enter();
    let point = |node: &Node| Point { cos: node.cos, sin: node.sin, scale: node.weight.sqrt() };
    let kernels = Kernels::<f64>::select(options.kernel)?.double();
    let mut columns = Columns::new(kernels, m, parity, &memory::collect(nodes.iter().map(point))?)?;
    Butterfly::build(nodes.len(), n, options, Some(1.0), &mut |_, _, out| {
        columns.fill(out);
        Ok(())
    })
}

fn check_nodes(nodes: &[f64], weights: Option<&[f64]>) -> Result<()> {
    let count = nodes.len();
    require!(count > 0, "there are 0 nodes; there must be at least 1");
    limits::check("the number of nodes", count, limits::MATRIX_SIDE)?;
    for (i, x) in nodes.iter().enumerate() {
        require!(x.is_finite() && x.abs() <= 1.0, "nodes[{i}] is {x}; it must be from -1 to 1");
    }
    let Some(weights) = weights else { return Ok(()) };
    require!(
        weights.len() == count,
        "there are {} weights; there must be {count}, one for each node",
        weights.len()
    );
    for (i, weight) in weights.iter().enumerate() {
        require!(
            weight.is_finite() && *weight >= 0.0,
            "weights[{i}] is {weight}; it must be finite and at least 0"
        );
    }
    Ok(())
}
