/* What the library allocates, counted by standing in for glibc's allocator. */
#include "host.h"

#include <errno.h>
#include <malloc.h>

void *__libc_malloc(size_t), *__libc_calloc(size_t, size_t), *__libc_realloc(void *, size_t);
void *__libc_memalign(size_t, size_t), __libc_free(void *);

/* The requests and their bytes, and the blocks that are not yet freed. */
static int64_t requests, requested_bytes, live_blocks;

static int64_t add(int64_t *counter, int64_t change) { return __atomic_add_fetch(counter, change, __ATOMIC_RELAXED); }

static void *counted(void *block, size_t bytes) {
    add(&requests, 1);
    add(&requested_bytes, (int64_t)bytes);
    add(&live_blocks, block != NULL);
    return block;
}

void *malloc(size_t bytes) { return counted(__libc_malloc(bytes), bytes); }
void *calloc(size_t count, size_t each) { return counted(__libc_calloc(count, each), count * each); }
void *memalign(size_t alignment, size_t bytes) { return counted(__libc_memalign(alignment, bytes), bytes); }
void *aligned_alloc(size_t alignment, size_t bytes) { return memalign(alignment, bytes); }

int posix_memalign(void **block, size_t alignment, size_t bytes) {
    return (*block = memalign(alignment, bytes)) ? 0 : ENOMEM;
}

void *realloc(void *block, size_t bytes) {
    add(&live_blocks, -(block != NULL));
    return counted(__libc_realloc(block, bytes), bytes);
}

void free(void *block) {
    add(&live_blocks, -(block != NULL));
    __libc_free(block);
}

static int64_t bytes_for(const bfsht_plan *plan, int quantity, int32_t op, int64_t nfields) {
    Call call = make_call(plan, quantity, op, nfields);
    int64_t before = add(&requested_bytes, 0);
    OK(run(&call));
    int64_t bytes = add(&requested_bytes, 0) - before;
    free_call(&call);
    return bytes;
}

/* One call on one field warms a plan for all operations on that quantity, and for any number of fields. */
static void a_warm_plan_allocates_nothing(const bfsht_plan *plan) {
    for (int quantity = 0; quantity < QUANTITIES; quantity++) {
        bytes_for(plan, quantity, BFSHT_ANALYSIS, 1);
        for (int32_t op = BFSHT_SYNTHESIS; op <= BFSHT_ADJOINT_ANALYSIS; op++)
            CHECK(bytes_for(plan, quantity, op, 2) == 0);
    }
    CHECK(bytes_for(plan, SCALAR, BFSHT_SYNTHESIS, 9) == 0);
}

static void warm_plans(void) {
    for (int64_t i = 0; i < 2 * COUNT(CASES); i++) {
        bfsht_plan *plan = make_plan(&CASES[i / 2], i % 2 ? 3 : 1), *strided;
        /* The threads have all started once they have been given work. */
        CHECK(bytes_for(plan, SCALAR, BFSHT_SYNTHESIS, 1) > 0);
        a_warm_plan_allocates_nothing(plan);
        OK(bfsht_plan_with_strides(plan, 0, 1000, 0, 1, &strided));
        bytes_for(strided, SCALAR, BFSHT_SYNTHESIS, 2);
        a_warm_plan_allocates_nothing(strided);
        bfsht_plan_destroy(strided);
        bfsht_plan_destroy(plan);
    }
}

/* On this grid analysis takes the blocks, and synthesis the lanes. */
static void a_low_truncation_and_least_squares_allocate_once(void) {
    enum { NLAT = 61, NLON = 120, POINTS = NLAT * NLON, LMAX = 21, LEN = (LMAX + 1) * (LMAX + 2) };
    static double u[2 * POINTS], weight[POINTS], a[2 * LEN], b[2 * LEN];
    bfsht_grid *grid;
    bfsht_plan *whole, *plan;
    int64_t iterations, before = 0;
    double residual;
    int32_t converged;
    for (int p = 0; p < POINTS; p++) u[p] = u[POINTS + p] = weight[p] = p % 7;
    OK(bfsht_grid_equiangular(BFSHT_EQUIANGULAR_POLES, NLAT, NLON, &grid));
    OK(bfsht_plan_create(grid, LMAX, NULL, &whole));
    a_warm_plan_allocates_nothing(whole);
    OK(bfsht_plan_with_point_weights(whole, weight, POINTS, &plan));
    for (int64_t n = 1; n <= 2; n++) {
        before = add(&requests, 0);
        OK(bfsht_plan_least_squares_winds(plan, 1, n, u, u, n * POINTS, a, b, n * LEN, 1e-9, 3, &iterations, &residual,
                                          &converged));
        OK(bfsht_plan_least_squares(plan, n, u, n * POINTS, a, n * LEN, 1e-9, 3, &iterations, &residual, &converged));
    }
    CHECK(add(&requests, 0) == before && iterations == 3);
    bfsht_plan_destroy(plan);
    bfsht_plan_destroy(whole);
    bfsht_grid_destroy(grid);
}

static void a_warm_butterfly_allocates_nothing(void) {
    enum { N = 200, VECTORS = 70 };
    static double in[N * VECTORS], out[N * VECTORS];
    bfsht_options *options;
    bfsht_butterfly *butterfly;
    OK(bfsht_options_create(&options));
    OK(bfsht_options_set_threads(options, 2));
    OK(bfsht_butterfly_create_legendre(0, BFSHT_PARITY_EVEN, N, options, &butterfly));
    OK(bfsht_butterfly_apply(butterfly, 0, VECTORS, in, N * VECTORS, out, N * VECTORS));
    int64_t before = add(&requests, 0);
    for (int64_t n = 1; n <= VECTORS; n += 23) OK(bfsht_butterfly_apply(butterfly, n % 2, n, in, N * n, out, N * n));
    CHECK(add(&requests, 0) == before);
    bfsht_butterfly_destroy(butterfly);
    bfsht_options_destroy(options);
}

static void warm_scattered_plans(void) {
    enum { POINTS = 500 };
    static double theta[POINTS], phi[POINTS];
    const int32_t methods[] = {BFSHT_METHOD_DENSE, BFSHT_METHOD_BUTTERFLY};
    bfsht_grid *grid;
    bfsht_options *options;
    bfsht_plan *plan;
    for (int i = 0; i < POINTS; i++) theta[i] = PI * i / POINTS, phi[i] = 2.4 * i;
    OK(bfsht_grid_scattered(POINTS, theta, phi, theta, &grid));
    OK(bfsht_options_create(&options));
    for (int i = 0; i < 2; i++) {
        OK(bfsht_options_set_method(options, methods[i]));
        OK(bfsht_options_set_threads(options, 1 + i));
        OK(bfsht_plan_create(grid, 40, options, &plan));
        CHECK(bytes_for(plan, SCALAR, BFSHT_SYNTHESIS, 1) > 0);
        a_warm_plan_allocates_nothing(plan);
        bfsht_plan_destroy(plan);
    }
    bfsht_options_destroy(options);
    bfsht_grid_destroy(grid);
}

/* On both sides of the degree at which the method changes. The plan takes a dense matrix at the lower one. */
static void warm_small_degrees(void) {
    enum { FIELDS = 9, MOST = 2 * 17 * 34 * 3 * FIELDS };
    static double in[MOST], out[MOST];
    bfsht_options *options;
    OK(bfsht_options_create(&options));
    OK(bfsht_options_set_threads(options, 2));
    for (int64_t lmax = 4; lmax <= 16; lmax += 12) {
        bfsht_so3 *so3;
        bfsht_grid *grid;
        bfsht_plan *plan;
        int64_t count, points = (lmax + 1) * (2 * lmax + 2) * 3;
        OK(bfsht_so3_create(lmax, 1, 2 * lmax + 2, lmax + 1, 3, options, &so3));
        OK(bfsht_so3_count(so3, &count));
        OK(bfsht_so3_apply(so3, BFSHT_SYNTHESIS, 1, in, 2 * count, out, 2 * points));
        int64_t before = add(&requests, 0);
        OK(bfsht_so3_apply(so3, BFSHT_ANALYSIS, FIELDS, in, 2 * points * FIELDS, out, 2 * count * FIELDS));
        CHECK(add(&requests, 0) == before);
        OK(bfsht_grid_gauss(lmax + 1, 2 * lmax + 2, &grid));
        OK(bfsht_plan_create(grid, lmax, options, &plan));
        a_warm_plan_allocates_nothing(plan);
        bfsht_plan_destroy(plan);
        bfsht_grid_destroy(grid);
        bfsht_so3_destroy(so3);
    }
    bfsht_options_destroy(options);
}

static void a_warm_rotation_allocates_nothing(void) {
    enum { LMAX = 90, LEN = (LMAX + 1) * (LMAX + 2), FIELDS = 9 };
    static double in[LEN * FIELDS], out[LEN * FIELDS], angles[3 * FIELDS];
    bfsht_options *options;
    bfsht_spectrum *spectrum;
    bfsht_rotation *rotation;
    OK(bfsht_options_create(&options));
    OK(bfsht_options_set_threads(options, 2));
    OK(bfsht_spectrum_create(LMAX, options, &spectrum));
    OK(bfsht_rotation_create(spectrum, options, &rotation));
    OK(bfsht_rotation_apply(rotation, 1, angles, 1, in, LEN, out, LEN));
    int64_t before = add(&requests, 0);
    for (int64_t n = 1; n <= FIELDS; n += 4) OK(bfsht_rotation_apply(rotation, n, angles, n, in, LEN * n, out, LEN * n));
    CHECK(add(&requests, 0) == before);
    bfsht_rotation_destroy(rotation);
    bfsht_spectrum_destroy(spectrum);
    bfsht_options_destroy(options);
}

static void warm_harmonics_and_products_allocate_nothing(int64_t lmax) {
    enum { POINTS = 600, FIELDS = 9, MOST = 31 * 31 };
    static double in[MOST * FIELDS], out[MOST * POINTS], gradients[3 * POINTS];
    bfsht_options *options = make_options(BFSHT_LAYOUT_REAL, BFSHT_NORM_SCHMIDT, 0);
    bfsht_spectrum *spectrum;
    bfsht_harmonics *harmonics;
    bfsht_product *product;
    int64_t count = (lmax + 1) * (lmax + 1), before = 0, len = count * FIELDS;
    OK(bfsht_options_set_threads(options, 2));
    OK(bfsht_spectrum_create(lmax, options, &spectrum));
    OK(bfsht_harmonics_create(spectrum, BFSHT_RADIAL_REGULAR, options, &harmonics));
    OK(bfsht_product_create(spectrum, spectrum, spectrum, options, &product));
    for (int round = 0; round < 2; round++) {
        before = add(&requests, 0);
        OK(bfsht_harmonics_values(harmonics, POINTS, in, out, NULL, count * POINTS));
        OK(bfsht_harmonics_sum(harmonics, POINTS, in, in, count, out, gradients));
        OK(bfsht_harmonics_moments(harmonics, POINTS, in, in, in, out, count));
        OK(bfsht_product_apply(product, FIELDS, in, len, in, len, out, len));
        OK(bfsht_spectrum_evaluate(spectrum, 32, in, in, 1, in, count, out, 32));
    }
    CHECK(add(&requests, 0) == before);
    bfsht_product_destroy(product);
    bfsht_harmonics_destroy(harmonics);
    bfsht_spectrum_destroy(spectrum);
    bfsht_options_destroy(options);
}

static void scratch_does_not_grow_with_the_fields(void) {
    for (int64_t i = 0; i < COUNT(CASES); i++) {
        bfsht_plan *one = make_plan(&CASES[i], 1), *many = make_plan(&CASES[i], 1);
        int quantity = (int)(i % QUANTITIES);
        CHECK(bytes_for(many, quantity, BFSHT_ANALYSIS, 40) == bytes_for(one, quantity, BFSHT_ANALYSIS, 1));
        bfsht_plan_destroy(one);
        bfsht_plan_destroy(many);
    }
}

/* Fields that share the recurrence take scratch for each, unless the memory limit has no room for that. */
static void scratch_is_about_one_field(void) {
    enum { FIELD_BYTES = 1536 * 3072 * 8 };
    bfsht_grid *grid;
    bfsht_options *options;
    bfsht_plan *roomy, *tight;
    OK(bfsht_grid_gauss(1536, 3072, &grid));
    OK(bfsht_options_create(&options));
    OK(bfsht_options_set_method(options, BFSHT_METHOD_RECURRENCE));
    OK(bfsht_plan_create(grid, 1535, options, &roomy));
    OK(bfsht_options_set_memory_limit(options, FIELD_BYTES));
    OK(bfsht_plan_create(grid, 1535, options, &tight));
    NEAR((double)bytes_for(tight, SCALAR, BFSHT_SYNTHESIS, 1) / FIELD_BYTES, 0, 1.25);
    CHECK(bytes_for(roomy, SCALAR, BFSHT_SYNTHESIS, 1) / FIELD_BYTES == 4);
    bfsht_plan_destroy(roomy);
    bfsht_plan_destroy(tight);
    bfsht_options_destroy(options);
    bfsht_grid_destroy(grid);
}

/* A plan that outgrows the caches takes up to eight fields through its tables together. */
static void a_large_plan_has_room_for_eight_fields(void) {
    Case c = CASES[0];
    c.lmax = 1023;
    bfsht_plan *plan = make_plan(&c, 1);
    /* The workspace and the rounding to huge pages take less than a ninth field. */
    CHECK(bytes_for(plan, SCALAR, BFSHT_SYNTHESIS, 1) / (1024 * 2048 * 8) == 8);
    CHECK(bytes_for(plan, SCALAR, BFSHT_SYNTHESIS, 9) == 0);
    bfsht_plan_destroy(plan);
}

static void sizes_past_the_limits_cost_nothing(void) {
    const int64_t degree = 1 << 18, rings = 1 << 20, side = 1 << 24;
    bfsht_grid *grid, *small;
    bfsht_options *options;
    bfsht_plan *plan;
    bfsht_spectrum *spectrum;
    bfsht_butterfly *butterfly;
    bfsht_node_change *change;
    double x[1] = {0}, y[1];
    int64_t rank, skeleton[1], lengths[1] = {side + 1};
    OK(bfsht_grid_gauss(4, 8, &small));
    OK(bfsht_options_create(&options));
    int64_t before = add(&requested_bytes, 0);
    REFUSED(bfsht_grid_gauss(rings + 1, 1, &grid), TOO_LARGE, "nlat");
    REFUSED(bfsht_grid_gauss(1, side + 1, &grid), TOO_LARGE, "nlon");
    REFUSED(bfsht_grid_gauss(rings, degree + 1, &grid), TOO_LARGE, "points");
    REFUSED(bfsht_grid_gauss(INT64_MAX, INT64_MAX, &grid), TOO_LARGE, "nlat");
    REFUSED(bfsht_grid_reduced_gauss(1, lengths, &grid), TOO_LARGE, "nlon");
    REFUSED(bfsht_grid_octahedral(degree, &grid), TOO_LARGE, "points");
    REFUSED(bfsht_grid_equiangular(BFSHT_EQUIANGULAR_POLES, rings, side, &grid), TOO_LARGE, "points");
    REFUSED(bfsht_grid_healpix(degree, &grid), TOO_LARGE, "");
    REFUSED(bfsht_options_set_threads(options, 4097), TOO_LARGE, "threads");
    REFUSED(bfsht_spectrum_create(degree + 1, NULL, &spectrum), TOO_LARGE, "lmax");
    REFUSED(bfsht_plan_create(small, degree + 1, NULL, &plan), TOO_LARGE, "lmax");
    REFUSED(bfsht_legendre_quadrature(degree + 1, 0, 1, x, y, NULL), TOO_LARGE, "m is");
    REFUSED(bfsht_butterfly_create_legendre(0, 0, rings + 1, NULL, &butterfly), TOO_LARGE, "n is");
    REFUSED(bfsht_node_change_create(0, 0, rings, 0, 0, rings + 1, NULL, &change), TOO_LARGE, "to_n");
    REFUSED(bfsht_butterfly_create_from_matrix(side + 1, 1, x, NULL, &butterfly), TOO_LARGE, "rows");
    REFUSED(bfsht_interpolative_decomposition(1, side + 1, x, 1e-9, &rank, skeleton, y), TOO_LARGE, "cols");
    CHECK(add(&requested_bytes, 0) - before < 20000);
    bfsht_options_destroy(options);
    bfsht_grid_destroy(small);
}

static int32_t must_not_start(void *user, double fraction) {
    (void)user;
    FAIL("planning started, and has reached %g", fraction);
}

/* The grid has more than 2^31 points. It can be planned for, but tables beyond any memory are refused first. */
static void huge_sizes_within_the_limits(void) {
    bfsht_grid *grid;
    bfsht_options *options;
    bfsht_plan *plan;
    int64_t len;
    OK(bfsht_grid_gauss(1 << 16, 1 << 17, &grid));
    OK(bfsht_options_create(&options));
    OK(bfsht_options_set_method(options, BFSHT_METHOD_RECURRENCE));
    OK(bfsht_plan_create(grid, (1 << 16) - 1, options, &plan));
    OK(bfsht_plan_grid_len(plan, 1, &len));
    CHECK(len == (int64_t)1 << 33);
    bfsht_plan_destroy(plan);

    int64_t before = add(&requested_bytes, 0);
    OK(bfsht_options_set_method(options, BFSHT_METHOD_DENSE));
    OK(bfsht_options_set_progress(options, must_not_start, NULL));
    REFUSED(bfsht_plan_create(grid, 1 << 18, options, &plan), MEMORY_LIMIT, "bytes");
    OK(bfsht_options_set_memory_limit(options, INT64_MAX));
    REFUSED(bfsht_plan_create(grid, 1 << 18, options, &plan), OUT_OF_MEMORY, "bytes");
    CHECK(add(&requested_bytes, 0) - before < 100 << 20);
    bfsht_options_destroy(options);
    bfsht_grid_destroy(grid);
}

static void cycles(int count) {
    for (int i = 0; i < count; i++) {
        Case c = CASES[i % COUNT(CASES)];
        c.lmax = i % 500 < COUNT(CASES) ? 70 : 5 + i % 7;
        bfsht_plan *plan = make_plan(&c, i % 25 ? 1 : 2);
        bytes_for(plan, i % QUANTITIES, i % 4, 1);
        bfsht_plan_destroy(plan);
    }
}

static void memory_is_flat(void) {
    cycles(1000);
    int64_t blocks = add(&live_blocks, 0), mapped = process_bytes(0), resident = process_bytes(1);
    int files = count_entries("/proc/self/fd");
    cycles(10000);
    CHECK(add(&live_blocks, 0) == blocks && count_entries("/proc/self/fd") == files);
    CHECK(process_bytes(1) - resident < 2 << 20);
    /* OpenBLAS maps 128 MB once, when two threads first meet in it. The stacks of these threads would be 800 MB. */
    CHECK(process_bytes(0) - mapped < 130 << 20);
}

int main(void) {
    /* These come first, so that memory which later tests free cannot hide a growth. */
    matrix_digest(2);
    memory_is_flat();
    warm_plans();
    a_low_truncation_and_least_squares_allocate_once();
    a_warm_butterfly_allocates_nothing();
    warm_scattered_plans();
    a_warm_rotation_allocates_nothing();
    warm_harmonics_and_products_allocate_nothing(6);
    warm_harmonics_and_products_allocate_nothing(30);
    warm_small_degrees();
    scratch_does_not_grow_with_the_fields();
    scratch_is_about_one_field();
    a_large_plan_has_room_for_eight_fields();
    sizes_past_the_limits_cost_nothing();
    huge_sizes_within_the_limits();
    return 0;
}
