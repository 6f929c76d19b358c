/* Run with a BLAS or LAPACK of 64-bit integers preloaded. What needs it is refused, and the rest works. */
#include "host.h"

int main(void) {
    Case c = {GAUSS, 255, BFSHT_METHOD_BUTTERFLY, BFSHT_LAYOUT_PACKED, BFSHT_PRECISION_DOUBLE, BFSHT_KERNEL_AUTO};
    const double a[] = {1, 2, 3, 4};
    double interpolation[2];
    int64_t skeleton[1];
    bfsht_plan *plan;
    for (int64_t threads = 1; threads <= 2; threads++)
        REFUSED(try_plan(&c, threads, &plan), UNSUPPORTED, "64-bit integers");
    REFUSED(bfsht_interpolative_decomposition_with_rank(2, 2, a, 1, skeleton, interpolation), UNSUPPORTED,
            "64-bit integers");
    c.method = BFSHT_METHOD_DENSE, c.kernel = BFSHT_KERNEL_BLAS;
    REFUSED(try_plan(&c, 1, &plan), UNSUPPORTED, "64-bit integers");
    c.method = BFSHT_METHOD_RECURRENCE, c.kernel = BFSHT_KERNEL_AUTO;
#if defined __x86_64__
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) case_digest(&c, 1);
#elif defined __aarch64__
    case_digest(&c, 1);
#endif
    return 0;
}
