//! ecTrans on two ranks, through its own benchmark program, which times itself.

use crate::{Outcome, Settings, on_two_ranks};

/// The number after the last of some markers, which come in this order.
fn number_after(text: &str, markers: &[&str]) -> Outcome<f64> {
    let rest = markers.iter().try_fold(text, |rest, marker| Some(rest.split_once(marker)?.1));
    let word = rest.and_then(|rest| rest.trim_start_matches([' ', '=']).split_whitespace().next());
    Ok(word.ok_or(format!("the output of ecTrans has no {markers:?}"))?.parse()?)
}

fn run(settings: &Settings, flags: &[&str]) -> Outcome<[f64; 2]> {
    let &Settings { octahedral: lmax, fields, block_points, .. } = settings;
    let mut command = on_two_ranks()?;
    // An OpenBLAS that is older than the processor falls back to AVX2 unless it is told.
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx512f") && std::env::var_os("OPENBLAS_CORETYPE").is_none() {
        command.env("OPENBLAS_CORETYPE", "SkylakeX");
    }
    // It transforms one surface field besides the levels, and its first iteration plans the FFTs.
    let sizes =
        format!("-t {lmax} -g O{} -n 4 -f 1 -l {} --nproma {block_points} --norms", lmax + 1, fields - 1);
    let output = command.arg("ectrans-benchmark-dp").args(sizes.split(' ')).args(flags).output()?;
    if !output.status.success() {
        return Err(format!("{command:?} failed: {}", String::from_utf8_lossy(&output.stderr)).into());
    }
    let text = String::from_utf8_lossy(&output.stdout);
    let (ranks, error) = (number_after(&text, &["nproc "])?, number_after(&text, &["max error combined"])?);
    if ranks != 2.0 || error.is_nan() || error > 1e-9 {
        return Err(format!("ecTrans ran on {ranks} ranks, and its norms changed by {error:e}").into());
    }
    let seconds = |kind| number_after(&text, &[kind, "min  (s):"]);
    Ok([seconds("Inverse transforms\n")?, seconds("Direct transforms\n")?])
}

/// The seconds of synthesis and of analysis, each with or without the fast Legendre transform as is faster.
pub fn fastest(settings: &Settings) -> Outcome<[f64; 2]> {
    let (plain, fast) = (run(settings, &[])?, run(settings, &["--flt"])?);
    println!("ecTrans takes {plain:?} s for synthesis and analysis, and {fast:?} s with --flt.\n");
    Ok([0, 1].map(|direction| plain[direction].min(fast[direction])))
}
