/* Memory that runs out is a status, wherever that happens. Each attempt is a child with its own `ulimit -v`. */
#include "host.h"

#include <sys/resource.h>

enum { SUCCEEDED = 10, RAN_OUT };

static double in[1 << 21], out[1 << 21];
static int64_t skeleton[1 << 10];

static int32_t plan_and_apply(const Case *c, int64_t threads) {
    Call call = {NULL, WINDS, c->precision == BFSHT_PRECISION_SINGLE, BFSHT_ANALYSIS, 1, 0, 0, in, out};
    bfsht_plan *plan;
    int32_t status = try_plan(c, threads, &plan);
    if (status) return status;
    call.plan = plan;
    OK(bfsht_plan_grid_len(plan, 1, &call.in_len));
    OK(bfsht_plan_coefficient_len(plan, 1, &call.out_len));
    status = run(&call);
    bfsht_plan_destroy(plan);
    return status;
}

static int32_t tables(void) { return plan_and_apply(&CASES[0], 1); }
static int32_t threaded_tables(void) { return plan_and_apply(&CASES[2], 3); }
static int32_t resampling(void) { return plan_and_apply(&CASES[3], 1); }
static int32_t threaded_blas(void) { return plan_and_apply(&CASES[4], 3); }

/* The length is prime, which makes its FFT's tables largest. */
static int32_t long_rings(void) {
    bfsht_grid *grid;
    bfsht_plan *plan = NULL;
    int32_t status = bfsht_grid_gauss(2, 262147, &grid);
    if (!status) status = bfsht_plan_create(grid, 1, NULL, &plan);
    if (!status) status = bfsht_plan_apply(plan, BFSHT_SYNTHESIS, 1, in, 6, out, 2 * 262147);
    bfsht_plan_destroy(plan);
    bfsht_grid_destroy(grid);
    return status;
}

static int32_t many_rings(void) {
    enum { RINGS = 131101 };
    bfsht_grid *grid, *copy = NULL;
    bfsht_plan *plan = NULL;
    bfsht_options *options = NULL;
    int32_t status = bfsht_grid_equiangular(BFSHT_EQUIANGULAR_MIDPOINTS, RINGS, 3, &grid);
    if (!status) status = bfsht_grid_set_south_first(grid, 1);
    if (!status) status = bfsht_options_create(&options);
    if (!status) status = bfsht_options_set_ring_truncation(options, BFSHT_RING_TRUNCATION_IFS);
    if (!status) status = bfsht_plan_create(grid, 1, options, &plan);
    if (!status) status = bfsht_plan_grid(plan, &copy);
    if (!status) status = bfsht_grid_weights(copy, out, RINGS);
    bfsht_grid_destroy(copy);
    bfsht_plan_destroy(plan);
    bfsht_options_destroy(options);
    bfsht_grid_destroy(grid);
    return status;
}

static int32_t points_and_rotation(void) {
    enum { POINTS = 100000, LMAX = 99, LEN = (LMAX + 1) * (LMAX + 2) };
    static double theta[POINTS];
    bfsht_grid *grid;
    bfsht_plan *plan = NULL;
    bfsht_spectrum *spectrum = NULL;
    bfsht_rotation *rotation = NULL;
    int32_t status = bfsht_grid_scattered(POINTS, theta, in, NULL, &grid);
    if (!status) status = bfsht_plan_create(grid, LMAX, NULL, &plan);
    if (!status) status = bfsht_plan_apply(plan, BFSHT_SYNTHESIS, 1, in, LEN, out, POINTS);
    if (!status) status = bfsht_plan_spectrum(plan, &spectrum);
    if (!status) status = bfsht_rotation_create(spectrum, NULL, &rotation);
    if (!status) status = bfsht_rotation_apply(rotation, 1, in, 1, in, LEN, out, LEN);
    bfsht_rotation_destroy(rotation);
    bfsht_spectrum_destroy(spectrum);
    bfsht_plan_destroy(plan);
    bfsht_grid_destroy(grid);
    return status;
}

static int32_t decomposition(void) {
    int64_t rank;
    return bfsht_interpolative_decomposition(20, 60000, in, 1e-9, &rank, skeleton, out);
}

static int32_t butterfly(void) {
    bfsht_butterfly *made;
    int32_t status = bfsht_butterfly_create_legendre(0, BFSHT_PARITY_EVEN, 900, NULL, &made);
    if (!status) status = bfsht_butterfly_apply(made, 0, 40, in, 36000, out, 36000);
    bfsht_butterfly_destroy(made);
    return status;
}

static void limit_to(int64_t spare) {
    struct rlimit limit;
    CHECK(!getrlimit(RLIMIT_AS, &limit));
    limit.rlim_cur = (rlim_t)(process_bytes(0) + spare);
    CHECK(!setrlimit(RLIMIT_AS, &limit));
}

static int ran_out(int32_t status) {
    if (status && status != BFSHT_ERROR_OUT_OF_MEMORY && status != BFSHT_ERROR_MEMORY_LIMIT)
        FAIL("status %d: %s", (int)status, bfsht_last_error());
    return status != BFSHT_OK;
}

/* Allows more and more memory, by `step` bytes and 1/`growth` at a time, until the work has succeeded twice. */
static void sweep(const char *name, int32_t (*work)(void), int64_t step, int64_t growth) {
    int successes = 0, failures = 0;
    for (int64_t spare = 0; successes < 2; spare += step + spare / growth) {
        pid_t child = start_child();
        if (!child) {
            limit_to(spare);
            _exit(ran_out(work()) ? RAN_OUT : SUCCEEDED);
        }
        int status;
        CHECK(waitpid(child, &status, 0) == child && spare < (int64_t)4 << 30);
        if (!WIFEXITED(status) || WEXITSTATUS(status) < SUCCEEDED)
            FAIL("%s with %lld bytes to spare ended with wait status %d", name, (long long)spare, status);
        successes += WEXITSTATUS(status) == SUCCEEDED;
        failures += WEXITSTATUS(status) == RAN_OUT;
    }
    CHECK(failures >= 3);
}

/* Takes every byte that malloc can give, as a list. */
static void **hoard(void) {
    void **list = NULL, **block;
    limit_to(0);
    for (size_t size = 1 << 20; size >= sizeof list; size -= size > 2048 ? size / 2 : 8)
        for (; (block = malloc(size)); list = block) *block = list;
    return list;
}

static void recover(void **list) {
    struct rlimit limit;
    for (void **next; list; list = next) next = *list, free(list);
    CHECK(!getrlimit(RLIMIT_AS, &limit));
    limit.rlim_cur = limit.rlim_max;
    CHECK(!setrlimit(RLIMIT_AS, &limit));
}

static void first_call_with_no_memory(void) {
    bfsht_options *options;
    void **list = hoard();
    REFUSED(bfsht_options_create(&options), OUT_OF_MEMORY, "out of memory");
    recover(list);
}

static int32_t progress(void *user, double fraction) { return user || fraction < 0; }

static void objects_with_no_memory(void) {
    bfsht_plan *warm = make_plan(&CASES[0], 2), *cold = make_plan(&CASES[0], 2), *strided;
    Call call = make_call(warm, SCALAR, BFSHT_SYNTHESIS, 1), first = make_call(cold, SCALAR, BFSHT_SYNTHESIS, 1);
    bfsht_grid *grid, *other;
    bfsht_options *options;
    bfsht_spectrum *spectrum;
    const char *text;
    double residual;
    int32_t converged;
    OK(bfsht_plan_grid(warm, &grid));
    OK(bfsht_plan_spectrum(warm, &spectrum));
    OK(bfsht_options_create(&options));
    OK(run(&call));
    /* The default memory limit reads this. */
    CHECK(!setenv("MPI_LOCALNRANKS", "1", 1));

    void **list = hoard();
    OK(run(&call));
    REFUSED(run(&first), OUT_OF_MEMORY, "out of memory");
    CHECK(all_are(first.out, first.out_len, GARBAGE));
    CHECK(ran_out(bfsht_plan_description(warm, &text)) && ran_out(bfsht_plan_grid(warm, &other)));
    CHECK(ran_out(bfsht_plan_with_strides(warm, 0, 0, 0, 1, &strided)));
    CHECK(ran_out(bfsht_plan_estimate_bytes(grid, 10, NULL, skeleton)));
    CHECK(ran_out(bfsht_grid_set_south_first(grid, 1)) && ran_out(bfsht_grid_set_first_longitude(grid, 1)));
    CHECK(ran_out(bfsht_grid_latitudes(grid, out, 200)));
    CHECK(ran_out(bfsht_options_set_progress(options, progress, NULL)));
    CHECK(ran_out(bfsht_spectrum_power(spectrum, 1, in, call.in_len, out, 200)));
    CHECK(ran_out(bfsht_spectrum_evaluate(spectrum, 1, out, out, 1, in, call.in_len, out + 1, 1)));
    CHECK(ran_out(bfsht_legendre_quadrature(0, 0, 10, out, out + 10, NULL)) && ran_out(decomposition()));
    CHECK(ran_out(bfsht_plan_least_squares(warm, 1, in, call.out_len, out, call.in_len, 1e-9, 5, skeleton,
                                           &residual, &converged)));
    CHECK(ran_out(bfsht_plan_save(warm, "never-written")) && ran_out(bfsht_plan_load("never-written", NULL, &strided)));
    CHECK(bfsht_options_set_threads(options, -1) == BFSHT_ERROR_INVALID_ARGUMENT);
    bfsht_plan_destroy(warm);
    recover(list);

    OK(run(&first));
    CHECK(!memcmp(first.out, call.out, written_bytes(&call)));
}

static void in_child(void (*test)(void)) {
    pid_t child = start_child();
    if (!child) test(), _exit(0);
    CHECK(child_status(child) == 0);
}

int main(void) {
    for (int64_t i = 0; i < COUNT(in); i++) in[i] = noise(i);
    in_child(first_call_with_no_memory);
    in_child(objects_with_no_memory);
    /* OpenBLAS has no buffer yet, and would wait for ever for one. */
    sweep("the first use of BLAS", butterfly, 1 << 20, 4);
    OK(bfsht_interpolative_decomposition_with_rank(2, 2, in, 1, skeleton, out));
    sweep("tables", tables, 150 << 10, 30);
    sweep("threaded tables", threaded_tables, 150 << 10, 30);
    sweep("resampling", resampling, 150 << 10, 30);
    sweep("threads in BLAS", threaded_blas, 150 << 10, 30);
    sweep("scattered points and a rotation", points_and_rotation, 400 << 10, 30);
    sweep("a butterfly", butterfly, 200 << 10, 30);
    sweep("a decomposition", decomposition, 1 << 20, 10);
    sweep("long rings", long_rings, 1 << 20, 8);
    sweep("many rings", many_rings, 1 << 20, 8);
    return 0;
}
