/* A C program written for bfsht 0.1.1, on a distributed plan with field groups, stretches and blocks; with -DSINGLE in
 * single precision. It needs at least two ranks. Never edit it. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "bfsht_mpi.h"

#ifdef SINGLE
typedef float real;
#define REAL(name) name##_f32
#define PRECISION BFSHT_PRECISION_SINGLE
#define LIMIT 2e-5
#else
typedef double real;
#define REAL(name) name
#define PRECISION BFSHT_PRECISION_DOUBLE
#define LIMIT 1e-13
#endif

#define CHECK(condition) \
    if (!(condition)) return fprintf(stderr, "line %d: %s\n", __LINE__, bfsht_last_error()), MPI_Abort(MPI_COMM_WORLD, 1)
#define OK(call) CHECK((call) == BFSHT_OK)

enum { NLAT = 16, NLON = 32, LMAX = 15, FIELDS = 3, LEN = (LMAX + 1) * (LMAX + 2), BLOCK = 7, ROOM = 2 * NLAT * NLON };

static real whole[FIELDS * LEN], own[FIELDS * LEN], grid_values[3][FIELDS * ROOM], power[FIELDS * (LMAX + 1)];

int main(int argc, char **argv) {
    bfsht_grid *grid;
    bfsht_options *options;
    bfsht_mpi_plan *plans[6], *plan;
    int64_t ring[NLAT], first[NLAT], count[NLAT], owner[FIELDS] = {1, 0, 1}, fields[FIELDS], number, len, points;
    real norms[FIELDS], statistics[3 * FIELDS], *out[3] = {grid_values[0], grid_values[1], grid_values[2]};
    const real *in[1] = {own};
    int rank, size, i, f;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    OK(bfsht_grid_gauss(NLAT, NLON, &grid));
    OK(bfsht_options_create(&options));
    OK(bfsht_options_set_precision(options, PRECISION));
    OK(bfsht_options_set_normalization(options, BFSHT_NORM_FOUR_PI));
    OK(bfsht_mpi_propose_field_groups(grid, LMAX, options, size, FIELDS, &number));
    CHECK(number >= 1 && number <= size);

    /* Each rank has a range of longitudes. */
    for (i = 0; i < NLAT; i++) {
        ring[i] = i;
        first[i] = rank * NLON / size;
        count[i] = (rank + 1) * NLON / size - first[i];
    }
    OK(bfsht_mpi_plan_create_divided(MPI_COMM_WORLD, grid, LMAX, options, 2, 1, &plans[0]));
    OK(bfsht_mpi_plan_with_stretches(plans[0], NLAT, ring, first, count, &plans[1]));
    OK(bfsht_mpi_plan_with_field_owners(plans[1], FIELDS, owner, &plans[2]));
    OK(bfsht_mpi_plan_with_strides(plans[2], 0, 0, 1, &plans[3]));
    OK(bfsht_mpi_plan_with_point_blocks(plans[3], BLOCK, 0, &plans[4]));
    OK(bfsht_mpi_plan_with_cos_latitude(plans[4], 1, &plans[5]));
    for (i = 0; i < 5; i++) bfsht_mpi_plan_destroy(plans[i]);
    plan = plans[5];
    OK(bfsht_mpi_plan_field_count(plan, FIELDS, &number));
    OK(bfsht_mpi_plan_fields(plan, FIELDS, fields, number));
    CHECK(rank % 2 ? number == 2 && fields[1] == 2 : number == 1 && fields[0] == 1);
    OK(bfsht_mpi_plan_coefficient_len(plan, FIELDS, &len));
    OK(bfsht_mpi_plan_grid_len(plan, FIELDS, &points));

    /* Field f is f + sqrt(3) x, with x = sin(latitude). Its northward derivative times cos(latitude) is sqrt(3) (1 - x^2) / 2. */
    for (f = 0; f < FIELDS; f++) whole[f * LEN] = f, whole[f * LEN + 2] = 1;
    OK(REAL(bfsht_mpi_plan_scatter)(plan, BFSHT_MPI_SPECTRAL, 0, FIELDS, whole, FIELDS * LEN, own, len));
    OK(REAL(bfsht_mpi_plan_apply_to)(plan, BFSHT_SYNTHESIS, BFSHT_MPI_DERIVATIVES, 2, 0, FIELDS, in, len, out, points));
    for (i = 0; i < NLAT * count[0] * FIELDS; i++) {
        int64_t p = i / FIELDS, at = (p / BLOCK * FIELDS + i % FIELDS) * BLOCK + p % BLOCK;
        double x = (out[0][at] - i % FIELDS) / sqrt(3);
        CHECK(fabs(out[1][at]) < LIMIT && fabs(out[2][at] - sqrt(3) * (1 - x * x) / 2) < LIMIT);
    }
    OK(REAL(bfsht_mpi_plan_power)(plan, FIELDS, own, len, power, FIELDS * (LMAX + 1)));
    OK(REAL(bfsht_mpi_plan_norms)(plan, FIELDS, own, len, norms, FIELDS));
    OK(REAL(bfsht_mpi_plan_statistics)(plan, FIELDS, out[0], points, statistics, 3 * FIELDS));
    for (f = 0; f < FIELDS; f++) {
        CHECK(fabs(power[f * (LMAX + 1)] - f * f) < LIMIT && fabs(norms[f] - sqrt(f * f + 1)) < LIMIT);
        CHECK(fabs(statistics[3 * f] - f) < LIMIT);
        CHECK(statistics[3 * f + 1] < f - 1.7 && statistics[3 * f + 2] > f + 1.7);
    }
    bfsht_mpi_plan_destroy(plan);
    bfsht_options_destroy(options);
    bfsht_grid_destroy(grid);
    MPI_Finalize();
    return 0;
}
