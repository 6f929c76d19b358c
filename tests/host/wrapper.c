/* A stand-in for FlexiBLAS, to be loaded in place of OpenBLAS. Like that, it loads the library that BACK_END names
 * privately, and answers to other vendors' thread controls. It also watches how it is called. NEIGHBOUR names a
 * BLAS that is loaded before the back end and never called, as the copy inside SciPy would be. */
#define _GNU_SOURCE
#include "../c/check.h"

#include <dlfcn.h>
#include <unistd.h>

static void *back_end;
static int inside, most_inside;

__attribute__((constructor)) static void load(void) {
    CHECK(!getenv("NEIGHBOUR") || dlopen(getenv("NEIGHBOUR"), RTLD_NOW | RTLD_LOCAL));
    CHECK(getenv("BACK_END") && (back_end = dlopen(getenv("BACK_END"), RTLD_NOW | RTLD_LOCAL)));
}

static int ask(const char *name) {
    int (*get)(void);
    CHECK((*(void **)&get = dlsym(back_end, name)));
    return get();
}

int flexiblas_get_num_threads(void) { return ask("openblas_get_num_threads"); }
int openblas_get_num_threads(void) { return flexiblas_get_num_threads(); }
int bli_thread_get_num_threads(void) { return flexiblas_get_num_threads(); }

void flexiblas_set_num_threads(int count) {
    void (*set)(int);
    CHECK((*(void **)&set = dlsym(back_end, "openblas_set_num_threads")));
    set(count);
}
void openblas_set_num_threads(int count) { flexiblas_set_num_threads(count); }
void bli_thread_set_num_threads(int count) { flexiblas_set_num_threads(count); }

/* Every argument of the routines is a pointer, but for the lengths of strings, which OpenBLAS ignores. */
#define NINE void *a, void *b, void *c, void *d, void *e, void *f, void *g, void *h, void *i
#define FORWARD(name, parameters, arguments) \
    void(*routine) parameters; \
    CHECK((*(void **)&routine = dlsym(back_end, name))); \
    routine arguments

void dgemm_(NINE, void *j, void *k, void *l, void *m) {
    FORWARD("dgemm_", (NINE, void *, void *, void *, void *), (a, b, c, d, e, f, g, h, i, j, k, l, m));
}

void sgemm_(NINE, void *j, void *k, void *l, void *m) {
    FORWARD("sgemm_", (NINE, void *, void *, void *, void *), (a, b, c, d, e, f, g, h, i, j, k, l, m));
}

void dgeqp3_(NINE) { FORWARD("dgeqp3_", (NINE), (a, b, c, d, e, f, g, h, i)); }

enum { SERIAL, PTHREADS, OPENMP };

/* Only bfsht calls this one. Until two threads have met here, each lingers. */
void dtrtrs_(NINE, void *j) {
    int kind = ask("openblas_get_parallel"), rows = *(int *)d;
    int now_inside = __atomic_add_fetch(&inside, 1, __ATOMIC_SEQ_CST);
    if (now_inside > 1) __atomic_store_n(&most_inside, now_inside, __ATOMIC_SEQ_CST);
    if (kind != SERIAL && !__atomic_load_n(&most_inside, __ATOMIC_SEQ_CST)) usleep(200);
    if (rows > 0) CHECK(ask(kind == OPENMP ? "omp_get_max_threads" : "openblas_get_num_threads") == 1);
    FORWARD("dtrtrs_", (NINE, void *), (a, b, c, d, e, f, g, h, i, j));
    __atomic_sub_fetch(&inside, 1, __ATOMIC_SEQ_CST);
}

/* The threads of a plan need not take turns in a threaded OpenBLAS. Any output fails the test. */
__attribute__((destructor)) static void judge(void) {
    if (ask("openblas_get_parallel") != SERIAL && !most_inside)
        fputs("no two threads were in LAPACK at once\n", stderr);
}
