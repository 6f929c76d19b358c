/* However finely the grid is divided, few requests are live at once: MPICH aborts above 262,144 of them. The program
 * counts them through MPI's profiling interface. */
#include <bfsht_mpi.h>

#include "../c/check.h"

enum { NLAT = 400, NLON = 720, LMAX = 15, FIELDS = 2, POINTS = NLAT * NLON, LEN = (LMAX + 1) * (LMAX + 2) };

static real whole[FIELDS * POINTS], back[FIELDS * POINTS], part[FIELDS * POINTS], a[FIELDS * LEN];
static int64_t ring[POINTS], first[POINTS], count[POINTS];
static int live, most;

static void note_request(void) {
    if (++live > most) most = live;
}

int MPI_Isend(const void *data, int len, MPI_Datatype type, int peer, int tag, MPI_Comm comm, MPI_Request *request) {
    note_request();
    return PMPI_Isend(data, len, type, peer, tag, comm, request);
}

int MPI_Irecv(void *data, int len, MPI_Datatype type, int peer, int tag, MPI_Comm comm, MPI_Request *request) {
    note_request();
    return PMPI_Irecv(data, len, type, peer, tag, comm, request);
}

int MPI_Waitall(int len, MPI_Request requests[], MPI_Status statuses[]) {
    live -= len;
    return PMPI_Waitall(len, requests, statuses);
}

/* The calls since the last check started some requests, never had more than so many, and left none. */
static void check_requests(int limit) {
    CHECK(most > 0 && most <= limit && live == 0);
    most = 0;
}

int main(int argc, char **argv) {
    bfsht_grid *grid;
    bfsht_mpi_plan *base, *plan;
    int64_t own = 0, len, point, field, i;
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    OK(bfsht_grid_gauss(NLAT, NLON, &grid));
    OK(bfsht_mpi_plan_create(MPI_COMM_WORLD, grid, LMAX, NULL, &base));
    /* The points are dealt out one by one, from the last. */
    for (point = POINTS - 1 - rank; point >= 0; point -= size, own++) {
        ring[own] = point / NLON;
        first[own] = point % NLON;
        count[own] = 1;
    }
    OK(bfsht_mpi_plan_with_stretches(base, own, ring, first, count, &plan));

    for (i = 0; i < FIELDS * POINTS; i++) whole[i] = (real)i;
    OK(bfsht_mpi_plan_scatter(plan, BFSHT_MPI_GRID, 0, FIELDS, whole, FIELDS * POINTS, part, FIELDS * own));
    check_requests(size + 1);
    for (field = 0; field < FIELDS; field++) {
        for (i = 0; i < own; i++) CHECK(part[field * own + i] == field * POINTS + ring[i] * NLON + first[i]);
    }
    OK(bfsht_mpi_plan_gather(plan, BFSHT_MPI_GRID, size - 1, FIELDS, part, FIELDS * own, back, FIELDS * POINTS));
    check_requests(size + 1);
    CHECK(rank < size - 1 || max_error(back, whole, FIELDS * POINTS) == 0);

    /* Two passes are under way, each with a message to and from each rank for the points and for each block. */
    OK(bfsht_mpi_plan_coefficient_len(plan, FIELDS, &len));
    OK(bfsht_mpi_plan_apply(plan, BFSHT_ANALYSIS, FIELDS, part, FIELDS * own, a, len));
    OK(bfsht_mpi_plan_apply(plan, BFSHT_SYNTHESIS, FIELDS, a, len, part, FIELDS * own));
    check_requests(2 * 2 * size * (1 + (LMAX + 1)));

    bfsht_mpi_plan_destroy(plan);
    bfsht_mpi_plan_destroy(base);
    bfsht_grid_destroy(grid);
    MPI_Finalize();
    return 0;
}
