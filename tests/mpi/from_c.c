/* A distributed plan from C, against a whole one. It needs at least two ranks. */
#include <bfsht_mpi.h>

#include "../c/check.h"

enum { N = 24, LMAX = 47, FIELDS = 2, LEN = FIELDS * (LMAX + 1) * (LMAX + 2), POINTS = FIELDS * 4 * N * (N + 9) };

static real a[LEN], back[LEN], own[LEN], f[POINTS], v[POINTS], gathered[POINTS], part[2][POINTS];

/* The last rank's call is refused with these words, and the others quote them. */
#define LAST_REFUSED(call, words) (last ? REFUSED(call, INVALID_ARGUMENT, words) : REFUSED(call, MPI, words))

int main(int argc, char **argv) {
    bfsht_options *options = make_options(BFSHT_LAYOUT_PACKED, BFSHT_NORM_FOUR_PI, 0);
    bfsht_grid *grid;
    bfsht_plan *whole;
    bfsht_mpi_plan *plan, *second;
    const real *in[2] = {own, own};
    real *out[2] = {f, v};
    bfsht_partition *partition;
    int64_t len, points, number, norders, nrings;
    int rank, size, last, sent = 42, received = 0;
    MPI_Request request;
    OK(bfsht_grid_octahedral(N, &grid));
    OK(bfsht_plan_create(grid, LMAX, options, &whole));
    REFUSED(bfsht_mpi_plan_create(MPI_COMM_WORLD, grid, LMAX, options, &plan), MPI, "not initialized");
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    last = rank == size - 1;

    REFUSED(bfsht_mpi_plan_create(MPI_COMM_NULL, grid, LMAX, options, &plan), INVALID_ARGUMENT, "MPI_COMM_NULL");
    LAST_REFUSED(bfsht_mpi_plan_create(MPI_COMM_WORLD, last ? NULL : grid, LMAX, options, &plan), "grid is null");
    CHECK(plan == NULL);
    LAST_REFUSED(bfsht_mpi_plan_create(MPI_COMM_WORLD, grid, LMAX, options, last ? NULL : &plan), "out is null");
    OK(bfsht_mpi_plan_create(MPI_COMM_WORLD, grid, LMAX, options, &plan));
    OK(bfsht_mpi_plan_coefficient_len(plan, FIELDS, &len));
    OK(bfsht_mpi_plan_grid_len(plan, FIELDS, &points));
    OK(bfsht_mpi_plan_rank(plan, &number));
    CHECK(number == rank);
    OK(bfsht_mpi_plan_bytes(plan, &number));
    OK(bfsht_mpi_plan_partition(plan, &partition));
    OK(bfsht_partition_counts(partition, rank, &norders, &nrings));
    CHECK(number > 0 && (norders > 0) == (len > 0) && nrings > 0);
    bfsht_partition_destroy(partition);

    /* The library's messages must not reach a receive of ours that would take any. */
    MPI_Irecv(&received, 1, MPI_INT, MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &request);
    fill_random(a, LEN);
    OK(bfsht_mpi_plan_scatter(plan, BFSHT_MPI_SPECTRAL, 0, FIELDS, rank ? NULL : a, LEN, own, len));
    OK(bfsht_mpi_plan_apply_winds(plan, BFSHT_SYNTHESIS, 2, FIELDS, own, own, len, part[0], part[1], points));
    OK(bfsht_mpi_plan_gather(plan, BFSHT_MPI_GRID, 1, FIELDS, part[1], points, gathered, POINTS));
    OK(bfsht_plan_apply_winds(whole, BFSHT_SYNTHESIS, 2, FIELDS, a, a, LEN, f, v, POINTS));
    CHECK(rank == 1 ? max_error(gathered, v, POINTS) <= 50 * ROUNDING : all_are(gathered, POINTS, 0));
    OK(bfsht_mpi_plan_apply(plan, BFSHT_ANALYSIS, FIELDS, part[0], points, own, len));
    OK(bfsht_mpi_plan_gather(plan, BFSHT_MPI_SPECTRAL, 0, FIELDS, own, len, back, LEN));
    OK(bfsht_plan_apply(whole, BFSHT_ANALYSIS, FIELDS, f, POINTS, a, LEN));
    CHECK(rank > 0 || max_error(back, a, LEN) <= 5 * ROUNDING);
    MPI_Send(&sent, 1, MPI_INT, rank, 0, MPI_COMM_WORLD);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
    CHECK(received == sent);

    fill(f, POINTS, GARBAGE);
    LAST_REFUSED(bfsht_mpi_plan_apply(plan, last ? 9 : BFSHT_SYNTHESIS, FIELDS, own, len, f, points), "op is 9");
    LAST_REFUSED(bfsht_mpi_plan_apply(plan, BFSHT_SYNTHESIS, FIELDS, own, len, last ? NULL : f, points), "out is null");
    LAST_REFUSED(bfsht_mpi_plan_apply(plan, BFSHT_SYNTHESIS, FIELDS, own, len + last, f, points), "in_len");
    LAST_REFUSED(bfsht_mpi_plan_scatter(plan, last ? 2 : BFSHT_MPI_GRID, 0, FIELDS, v, POINTS, f, points), "space is 2");
    LAST_REFUSED(last ? bfsht_mpi_plan_refuse(plan, "my own check")
                      : bfsht_mpi_plan_apply(plan, BFSHT_SYNTHESIS, FIELDS, own, len, f, points),
                 "my own check");
    LAST_REFUSED(last ? bfsht_mpi_plan_apply_f32(plan, BFSHT_SYNTHESIS, 0, NULL, 0, NULL, 0)
                      : bfsht_mpi_plan_apply(plan, BFSHT_SYNTHESIS, 0, NULL, 0, NULL, 0),
                 "must be double");
    LAST_REFUSED(bfsht_mpi_plan_apply_to(plan, BFSHT_SYNTHESIS, last ? 9 : BFSHT_MPI_SPIN, 0, 2, FIELDS, in, len, out, points),
                 "quantity is 9");
    LAST_REFUSED(bfsht_mpi_plan_apply_to(plan, BFSHT_SYNTHESIS, BFSHT_MPI_SPIN, 0, 2, FIELDS, last ? NULL : in, len, out, points),
                 "in is null");
    LAST_REFUSED(bfsht_mpi_plan_norms(plan, FIELDS, own, len, f, FIELDS + last), "out_len");
    CHECK(all_are(f, POINTS, GARBAGE));
    number = last ? -1 : 0;
    LAST_REFUSED(bfsht_mpi_plan_with_field_owners(plan, 1, &number, &second), "owner[0] is -1");
    LAST_REFUSED(bfsht_mpi_plan_with_stretches(plan, last, NULL, NULL, NULL, &second), "ring is null");
    LAST_REFUSED(bfsht_mpi_plan_with_cos_latitude(plan, 1, last ? NULL : &second), "out is null");
    REFUSED(bfsht_mpi_plan_with_stretches(plan, 0, NULL, NULL, NULL, &second), INVALID_ARGUMENT, "leave a gap");
    CHECK(second == NULL);

    bfsht_mpi_plan_destroy(plan);
    bfsht_plan_destroy(whole);
    bfsht_grid_destroy(grid);
    bfsht_options_destroy(options);
    MPI_Finalize();
    return 0;
}
