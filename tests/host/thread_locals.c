/* A host with BYTES of thread-local data, which glibc takes out of the stack of every thread. */
#include "host.h"

static __thread volatile char work[BYTES];

int main(void) {
    alarm(120);
    work[0] = 1;
    CHECK(case_digest(&CASES[0], 3) == case_digest(&CASES[0], 1));
    CHECK(work[0] == 1);
    return 0;
}
