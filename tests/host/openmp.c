/* A plan on the threads of the host's OpenMP runtime. It runs with OMP_PROC_BIND set. */
#include "host.h"

#include <omp.h>
#include <pthread.h>
#include <time.h>

enum { LMAX = 199, NLAT = LMAX + 1, NLON = 2 * NLAT, LEN = (LMAX + 1) * (LMAX + 2), POINTS = NLAT * NLON, THREADS = 3 };
static double a[LEN], expected[POINTS], f[THREADS][POINTS];

static bfsht_plan *plan_on(int64_t threads) {
    bfsht_options *options = make_options(BFSHT_LAYOUT_PACKED, BFSHT_NORM_ORTHONORMAL, 1);
    OK(bfsht_options_set_threads(options, threads));
    OK(bfsht_options_set_openmp(options, 1));
    return gauss_plan(NLAT, NLON, LMAX, options);
}

static void synthesize(const bfsht_plan *plan, double *values) {
    fill(values, POINTS, GARBAGE);
    OK(bfsht_plan_apply(plan, BFSHT_SYNTHESIS, 1, a, LEN, values, POINTS));
    CHECK(!memcmp(values, expected, sizeof expected));
}

static int64_t nanoseconds(clockid_t clock) {
    struct timespec time;
    CHECK(!clock_gettime(clock, &time));
    return (int64_t)time.tv_sec * 1000000000 + time.tv_nsec;
}

int main(void) {
    alarm(600);
    fill_random(a, LEN);
    bfsht_plan *alone = plan_on(1);
    OK(bfsht_plan_apply(alone, BFSHT_SYNTHESIS, 1, a, LEN, expected, POINTS));

    clockid_t second_thread;
    omp_set_num_threads(THREADS);
#pragma omp parallel
    if (omp_get_thread_num() == 1) CHECK(!pthread_getcpuclockid(pthread_self(), &second_thread));
    int tasks = count_entries("/proc/self/task");

    /* The caller is bound to one core, and yet it gets all of OpenMP's threads, and starts no others. */
    int64_t threads;
    bfsht_plan *plan = plan_on(0);
    OK(bfsht_plan_threads(plan, &threads));
    CHECK(threads == THREADS && count_entries("/proc/self/task") == tasks);

    /* Threads that wait passively get no processor time unless they are woken. */
    usleep(50000);
    int64_t before = nanoseconds(second_thread);
    synthesize(plan, f[0]);
    CHECK(nanoseconds(second_thread) > before);

#pragma omp parallel
    for (int round = 0; round < 5; round++) synthesize(plan, f[omp_get_thread_num()]);
    CHECK(count_entries("/proc/self/task") == tasks);

    bfsht_plan_destroy(plan);
    bfsht_plan_destroy(alone);
    return 0;
}
