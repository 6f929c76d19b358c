"""A PyTorch program written for bfsht 0.1.2. Never edit it."""

import math

import torch

import bfsht
import bfsht.torch


def main() -> None:
    plan = bfsht.torch.Plan(plan=bfsht.Plan(bfsht.Grid.octahedral(2), 2))
    heights = torch.tensor(plan.grid.colatitudes.repeat(plan.grid.ring_lengths)).cos()
    widths, still = (1 - heights**2).sqrt(), torch.zeros_like(heights)
    z = torch.zeros(plan.plan.spectrum.count, dtype=torch.complex128)
    z[plan.spectrum.index(1, 0)] = math.sqrt(4 * math.pi / 3)
    same = torch.testing.assert_close

    # Point 5 is at 90° east, where the imaginary part of a(1,1) adds to the field.
    a = z.clone().requires_grad_()
    (slopes,) = torch.autograd.grad(plan.synthesize(coefficients=a)[5], a)
    same(slopes[plan.spectrum.index(1, 1)], 1j * math.sqrt(3 / (2 * math.pi)) * widths[5])
    same(torch.func.vmap(plan.analyze)(heights[None])[0], z)
    same(torch.func.jvp(lambda a: plan.gradient(a, radius=1.0), (0 * z,), (z,))[1], (still, widths))
    out = torch.empty_like(heights)
    assert plan.apply("synthesis", z, out=out) is out
    same(out, heights)

    # A flow towards the north pole.
    same(plan.analyze_winds(u=still, v=widths, radius=1.0), (0 * z, -2 * z))
    same(plan.synthesize_winds(vorticity=0 * z, divergence=-2 * z, radius=1.0), (still, widths))
    same(plan.apply_winds("synthesis", 0 * z, -2 * z, radius=1.0), (still, widths))
    same(plan.apply_potentials("synthesis", 0 * z, z, radius=1.0), (still, widths))
    same(torch.vdot(z, plan.adjoint_gradient(east=still, north=widths, radius=1.0)).real, widths @ widths)
    same(plan.least_squares_winds(u=still, v=widths, radius=1.0)[1], -2 * z)
    same(plan.least_squares_potentials(u=still, v=widths, radius=1.0)[1], z)
    same(plan.least_squares_spin(*plan.apply_spin("synthesis", z, z, spin=1), spin=1)[:2], (z, z))

    found, outcome = plan.with_point_weights(weights=widths).least_squares(values=heights, tolerance=1e-12)
    assert outcome.converged and outcome.iterations > 0 and outcome.residual < 1e-11
    same(found, z)
    same(plan.with_damping(damping=[1, 0, 1]).least_squares(heights)[0], z)
    print("the PyTorch client of 0.1.2 passes")


if __name__ == "__main__":
    main()
