/* OpenBLAS is held to one thread when it is linked statically, so that its symbols are in no dynamic table.
 * The linker sends the library's calls of dtrtrs through here. */
#include "host.h"

int openblas_get_num_threads(void);
void openblas_set_num_threads(int);

#define PARAMETERS \
    char *uplo, char *trans, char *diag, int *n, int *nrhs, void *a, int *lda, void *b, int *ldb, int *info
void __real_dtrtrs_(PARAMETERS);

static int solves;

void __wrap_dtrtrs_(PARAMETERS) {
    if (*n > 0) {
        CHECK(openblas_get_num_threads() == 1);
        solves++;
    }
    __real_dtrtrs_(uplo, trans, diag, n, nrhs, a, lda, b, ldb, info);
}

int main(void) {
    openblas_set_num_threads(3);
    matrix_digest(1);
    CHECK(solves > 0 && openblas_get_num_threads() == 3);
    return 0;
}
