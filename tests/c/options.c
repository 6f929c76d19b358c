/* Each option reaches the plan, and a bad value is refused at once. */
#include "check.h"

enum { LMAX = 63, NLAT = 64, NLON = 128 };

static bfsht_options *with_method(int32_t method) {
    bfsht_options *options;
    OK(bfsht_options_create(&options));
    OK(bfsht_options_set_method(options, method));
    return options;
}

/* The size of the plan for these options, which it frees. */
static int64_t plan_bytes(bfsht_options *options) {
    bfsht_plan *plan = gauss_plan(4 * NLAT, 4 * NLON, 4 * NLAT - 1, options);
    int64_t bytes;
    OK(bfsht_plan_bytes(plan, &bytes));
    bfsht_plan_destroy(plan);
    return bytes;
}

/* With more orders, a plan might spend what the tolerance saves on narrower groups. */
static int64_t one_block_bytes(double tolerance) {
    bfsht_options *options = with_method(BFSHT_METHOD_BUTTERFLY);
    OK(bfsht_options_set_mmax(options, 7));
    OK(bfsht_options_set_tolerance(options, tolerance));
    return plan_bytes(options);
}

static void sizes(void) {
    int64_t tables = plan_bytes(with_method(BFSHT_METHOD_BUTTERFLY));
    CHECK(one_block_bytes(1e-3) < one_block_bytes(1e-14));
    bfsht_options *options = with_method(BFSHT_METHOD_AUTO);
    OK(bfsht_options_set_expected_transforms(options, 1));
    CHECK(plan_bytes(options) == plan_bytes(with_method(BFSHT_METHOD_RECURRENCE)));

    bfsht_grid *grid;
    bfsht_plan *plan;
    int64_t estimate;
    options = with_method(BFSHT_METHOD_BUTTERFLY);
    OK(bfsht_grid_gauss(4 * NLAT, 4 * NLON, &grid));
    OK(bfsht_plan_estimate_bytes(grid, 4 * NLAT - 1, options, &estimate));
    CHECK(estimate > 0.9 * tables && estimate < 1.1 * tables);
    OK(bfsht_options_set_memory_limit(options, 1000));
    REFUSED(bfsht_plan_create(grid, 4 * NLAT - 1, options, &plan), MEMORY_LIMIT, "bytes");
    bfsht_grid_destroy(grid);
    bfsht_options_destroy(options);
}

static void queries(void) {
    bfsht_options *options = with_method(BFSHT_METHOD_RECURRENCE);
    OK(bfsht_options_set_threads(options, 3));
    OK(bfsht_options_set_kernel(options, BFSHT_KERNEL_BLAS));
    OK(bfsht_options_set_mmax(options, 5));
    REFUSED(bfsht_options_set_threads(options, -1), INVALID_ARGUMENT, "threads is -1");
    REFUSED(bfsht_options_set_threads(options, INT64_MAX), TOO_LARGE, "threads");
    REFUSED(bfsht_options_set_mmax(options, INT64_MAX), TOO_LARGE, "mmax");
    REFUSED(bfsht_options_set_tolerance(options, NAN), INVALID_ARGUMENT, "tolerance is NaN");
    REFUSED(bfsht_options_set_memory_limit(options, 0), INVALID_ARGUMENT, "memory limit");
    REFUSED(bfsht_options_set_expected_transforms(options, 0), INVALID_ARGUMENT, "expected transforms");
    REFUSED(bfsht_options_set_kernel(options, 99), INVALID_ARGUMENT, "kernel is 99; it must be one of BFSHT_KERNEL_AUTO");
    REFUSED(bfsht_options_set_precision(options, -1), INVALID_ARGUMENT, "precision is -1");
    REFUSED(bfsht_options_set_condon_shortley(options, 2), INVALID_ARGUMENT, "yes is 2");

    bfsht_plan *plan = gauss_plan(NLAT, NLON, LMAX, options);
    bfsht_spectrum *spectrum;
    int64_t threads, mmax;
    int32_t kernel;
    const char *description;
    OK(bfsht_plan_threads(plan, &threads));
    OK(bfsht_plan_kernel(plan, &kernel));
    OK(bfsht_plan_description(plan, &description));
    OK(bfsht_plan_spectrum(plan, &spectrum));
    OK(bfsht_spectrum_mmax(spectrum, &mmax));
    CHECK(threads == 3 && kernel == BFSHT_KERNEL_BLAS && mmax == 5 && strstr(description, "recurrence"));
    bfsht_spectrum_destroy(spectrum);
    bfsht_plan_destroy(plan);
}

/* NEON is the automatic choice on 64-bit ARM, and is refused elsewhere. */
static void neon(void) {
    bfsht_options *options = with_method(BFSHT_METHOD_DENSE);
    bfsht_grid *grid;
    bfsht_plan *plan;
    OK(bfsht_grid_gauss(NLAT, NLON, &grid));
    OK(bfsht_options_set_kernel(options, BFSHT_KERNEL_NEON));
#ifdef __aarch64__
    for (int forced = 0; forced < 2; forced++) {
        int32_t kernel;
        OK(bfsht_plan_create(grid, LMAX, forced ? options : NULL, &plan));
        OK(bfsht_plan_kernel(plan, &kernel));
        CHECK(kernel == BFSHT_KERNEL_NEON);
        bfsht_plan_destroy(plan);
    }
#else
    REFUSED(bfsht_plan_create(grid, LMAX, options, &plan), UNSUPPORTED, "Neon, which this processor does not have");
#endif
    bfsht_grid_destroy(grid);
    bfsht_options_destroy(options);
}

/* Order 2 on rings of 4 points is folded, or by the rule of IFS dropped. */
static void ring_truncation(void) {
    for (int ifs = 0; ifs < 2; ifs++) {
        bfsht_options *options = make_options(BFSHT_LAYOUT_REAL, BFSHT_NORM_SCHMIDT, 0);
        OK(bfsht_options_set_ring_truncation(options, ifs ? BFSHT_RING_TRUNCATION_IFS : BFSHT_RING_TRUNCATION_NONE));
        bfsht_plan *plan = gauss_plan(3, 4, 2, options);
        double a[9] = {[8] = 1}, f[12];
        OK(bfsht_plan_apply(plan, BFSHT_SYNTHESIS, 1, a, 9, f, 12));
        NEAR(f[4], ifs ? 0 : sqrt(0.75), 1e-15);
        bfsht_plan_destroy(plan);
    }
}

struct watch {
    double last;
    int cancel;
};

static int32_t report(void *user, double fraction) {
    struct watch *watch = user;
    CHECK(fraction >= watch->last && fraction <= 1);
    watch->last = fraction;
    return watch->cancel;
}

static void progress(void) {
    struct watch watch = {0, 1};
    bfsht_options *options = with_method(BFSHT_METHOD_BUTTERFLY);
    bfsht_grid *grid;
    bfsht_plan *plan;
    OK(bfsht_grid_gauss(NLAT, NLON, &grid));
    OK(bfsht_options_set_progress(options, report, &watch));
    REFUSED(bfsht_plan_create(grid, LMAX, options, &plan), CANCELLED, "cancel");
    CHECK(plan == NULL);
    watch = (struct watch){0, 0};
    OK(bfsht_plan_create(grid, LMAX, options, &plan));
    CHECK(watch.last == 1);
    bfsht_plan_destroy(plan);

    watch = (struct watch){0, 1};
    OK(bfsht_options_set_progress(options, NULL, NULL));
    bfsht_plan_destroy(gauss_plan(NLAT, NLON, LMAX, options));
    bfsht_grid_destroy(grid);
}

int main(void) {
    sizes();
    queries();
    neon();
    ring_truncation();
    progress();
    return 0;
}
