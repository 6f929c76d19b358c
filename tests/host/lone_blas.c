/* BLIS starts its threads in each call. A plan with one thread must start none, however the host has set BLIS's
 * counts, and must leave those as they were. */
#include "host.h"

#include <dlfcn.h>
#include <pthread.h>

static int started;

int pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*routine)(void *), void *argument) {
    int (*create)(pthread_t *, const pthread_attr_t *, void *(*)(void *), void *);
    CHECK((*(void **)&create = dlsym(RTLD_NEXT, "pthread_create")));
    __atomic_add_fetch(&started, 1, __ATOMIC_RELAXED);
    return create(thread, attributes, routine, argument);
}

/* The total and the count of each loop, as the digits of one number. */
static int blis_counts(void) {
    static const char *const NAMES[] = {"num_threads", "jc_nt", "pc_nt", "ic_nt", "jr_nt", "ir_nt"};
    int digits = 0, (*get)(void);
    for (int64_t i = 0; i < COUNT(NAMES); i++) {
        char name[40];
        snprintf(name, sizeof name, "bli_thread_get_%s", NAMES[i]);
        CHECK((*(void **)&get = dlsym(RTLD_DEFAULT, name)));
        digits = 10 * digits + get() + 1;
    }
    return digits;
}

int main(void) {
    const Case with_blas =
        {GAUSS, 63, BFSHT_METHOD_DENSE, BFSHT_LAYOUT_PACKED, BFSHT_PRECISION_DOUBLE, BFSHT_KERNEL_BLAS};
    int counts = blis_counts(), before = started;
    case_digest(&with_blas, 1);
    CHECK(started == before && blis_counts() == counts);
    return 0;
}
