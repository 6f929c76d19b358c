/* How many threads one call uses. */
#include "internal.h"

#include <dlfcn.h>
#include <unistd.h>

/* SHTns's limit. */
enum { THREADS_PER_PROCESSOR = 4 };

static int threads = 1;

/* A program without OpenMP is likely to have an MPI rank on every core, so it gets more threads only on request. */
static int threads_of_the_program(void) {
    int (*max_threads)(void);
    void *address = dlsym(RTLD_DEFAULT, "omp_get_max_threads");
    memcpy(&max_threads, &address, sizeof max_threads);
    if (max_threads) return max_threads();
    const char *setting = getenv("OMP_NUM_THREADS");
    return setting && atoi(setting) > 0 ? atoi(setting) : 1;
}

int shtns_use_threads(int num_threads) {
    int most = THREADS_PER_PROCESSOR * (int)sysconf(_SC_NPROCESSORS_CONF);
    int count = num_threads > 0 ? num_threads : threads_of_the_program();
    if (count > most) count = most;
    __atomic_store_n(&threads, count, __ATOMIC_RELAXED);
    return count;
}

int bfshtns_threads(void) { return __atomic_load_n(&threads, __ATOMIC_RELAXED); }
