"""A JAX program written for bfsht 0.1.2. Never edit it."""

import jax
import numpy as np

import bfsht
import bfsht.jax


def main() -> None:
    inner = bfsht.Plan(bfsht.Grid.gauss(4, 8), 2)
    plan = bfsht.jax.Plan(plan=inner)
    assert plan.plan is inner and plan.grid == inner.grid and plan.spectrum == inner.spectrum
    sine = np.cos(plan.grid.colatitudes)[:, None] * np.ones(8, np.float32)
    cosine, zero = np.sqrt(1 - sine**2), 0 * sine

    def near(found: jax.Array, expected: object) -> None:
        assert np.allclose(found, np.asarray(expected), atol=1e-5)

    # Y(1,1) is -sqrt(3 / 8π) cos(latitude) exp(iφ), and the packed layout has it twice.
    coefficients = plan.analyze(values=sine, out=None)
    found = jax.jit(jax.grad(lambda a: plan.synthesize(coefficients=a)[0, 2]))(coefficients)
    near(found[plan.spectrum.index(1, 1)], -2j * np.sqrt(3 / (8 * np.pi)) * cosine[0, 0])
    near(jax.vmap(lambda a: plan.apply("synthesis", a))(coefficients[None])[0], sine)

    # A solid body.
    vorticity, divergence = plan.analyze_winds(u=cosine, v=zero, radius=2.0)
    near(vorticity, coefficients)
    near(plan.synthesize_winds(vorticity=vorticity, divergence=divergence, radius=2.0)[0], cosine)
    near(plan.apply_winds("analysis", cosine, zero, radius=2.0)[0], coefficients)
    near(plan.apply_potentials("analysis", cosine, zero, radius=2.0)[0], -2 * coefficients)
    near(jax.jvp(lambda a: plan.gradient(a, radius=1.0), [divergence], [coefficients])[1][1], cosine)
    near(plan.adjoint_gradient(east=zero, north=cosine, radius=1.0)[1], (cosine**2).sum() / coefficients[1])

    weighted = plan.with_point_weights(weights=cosine)
    fitted, convergence = weighted.least_squares(values=sine, tolerance=1e-6, max_iterations=20)
    assert convergence.converged and convergence.iterations <= 20 and convergence.residual < 1e-5
    near(fitted, coefficients)
    near(
        plan.with_point_weights(np.asarray(plan.grid.weights)).with_damping(damping=1).least_squares(sine)[0],
        fitted / 2,
    )
    near(plan.least_squares_winds(u=cosine, v=zero, radius=2.0)[0], coefficients)
    near(plan.least_squares_potentials(u=cosine, v=zero, radius=2.0)[0], -2 * coefficients)
    q, u = plan.apply_spin("synthesis", coefficients, divergence, spin=1)
    near(plan.least_squares_spin(q=q, u=u, spin=1)[0], coefficients)
    print("the JAX client of 0.1.2 passes")


if __name__ == "__main__":
    main()
