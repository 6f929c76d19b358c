/* One thread of the host multiplies matrices with a threaded BLAS while others plan and transform. Neither
 * side's results may change. Run it with each BLAS, and with that one's thread count at 2. */
#include "host.h"

#include <dlfcn.h>
#include <pthread.h>

enum { N = 400, ROUNDS = 2 };

typedef void Dgemm(const char *, const char *, const int *, const int *, const int *, const double *, const double *,
                   const int *, const double *, const int *, const double *, double *, const int *, size_t, size_t);

/* With vector kernels planning calls dtrtrs. With the BLAS kernel it calls dgeqp3 too, and transforms call dgemm. */
static const Case BUSY_CASES[] = {
    {GAUSS, 255, BFSHT_METHOD_BUTTERFLY, BFSHT_LAYOUT_PACKED, BFSHT_PRECISION_DOUBLE, BFSHT_KERNEL_AUTO},
    {GAUSS, 127, BFSHT_METHOD_BUTTERFLY, BFSHT_LAYOUT_PACKED, BFSHT_PRECISION_DOUBLE, BFSHT_KERNEL_BLAS},
};

static Dgemm *dgemm;
static double a[N * N], b[N * N], exact[N * N], product[N * N];
static int products, stop;

static int products_done(void) { return __atomic_load_n(&products, __ATOMIC_RELAXED); }

/* Small integers, so that the product is exact in any order of summation. */
static void make_matrices(void) {
    for (int i = 0; i < N * N; i++) a[i] = floor(8 * noise(i)), b[i] = floor(8 * noise(N * N + i));
    for (int j = 0; j < N; j++)
        for (int k = 0; k < N; k++)
            for (int i = 0; i < N; i++) exact[j * N + i] += a[k * N + i] * b[j * N + k];
}

static void *keep_multiplying(void *unused) {
    const int n = N;
    const double one = 1, zero = 0;
    while (!__atomic_load_n(&stop, __ATOMIC_RELAXED)) {
        dgemm("N", "N", &n, &n, &n, &one, a, &n, b, &n, &zero, product, &n, 1, 1);
        NEAR(max_error(product, exact, N * N), 0, 0);
        __atomic_add_fetch(&products, 1, __ATOMIC_RELAXED);
    }
    return unused;
}

/* A vendor's thread count for the process, or 0 if it is absent. */
static int setting(const char *getter) {
    int (*get_count)(void);
    *(void **)&get_count = dlsym(RTLD_DEFAULT, getter);
    return get_count ? get_count() : 0;
}

int main(void) {
    static const char *const GETTERS[] = {"openblas_get_num_threads", "bli_thread_get_num_threads",
                                          "MKL_Get_Max_Threads", "omp_get_max_threads"};
    uint64_t quiet[COUNT(BUSY_CASES)];
    int settings[COUNT(GETTERS)];
    pthread_t host;
    alarm(120);
    *(void **)&dgemm = dlsym(RTLD_DEFAULT, "dgemm_");
    CHECK(dgemm);
    make_matrices();
    for (int64_t i = 0; i < COUNT(GETTERS); i++) settings[i] = setting(GETTERS[i]);
    for (int64_t i = 0; i < COUNT(BUSY_CASES); i++) quiet[i] = case_digest(&BUSY_CASES[i], 1);

    CHECK(!pthread_create(&host, NULL, keep_multiplying, NULL));
    while (!products_done()) usleep(1000);
    for (int round = 0; round < ROUNDS || products_done() < 10; round++)
        for (int64_t i = 0; i < COUNT(BUSY_CASES); i++) CHECK(case_digest(&BUSY_CASES[i], 1 + round % 2) == quiet[i]);
    __atomic_store_n(&stop, 1, __ATOMIC_RELAXED);
    CHECK(!pthread_join(host, NULL));

    for (int64_t i = 0; i < COUNT(GETTERS); i++) CHECK(setting(GETTERS[i]) == settings[i]);
    return 0;
}
