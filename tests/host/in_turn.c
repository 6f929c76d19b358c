/* Runs several test programs in one process, so that Valgrind starts and translates the library only once.
 *
 * Usage: in_turn PROGRAM...
 *
 * Each program's object file is linked into this one, with its main renamed to the program's path. Each runs on a
 * new thread, where the library has no last error yet. */
#include <dlfcn.h>
#include <pthread.h>

#include "../c/check.h"

static int finished;

/* A program that ended the process, even with success, would leave the others out. */
static void check_finished(void) {
    if (!finished) fputs("the process ended before its last program\n", stderr), _Exit(1);
}

static void *run(void *path) {
    int (*program)(int, char **);
    char *arguments[] = {path, NULL};
    void *address = dlsym(dlopen(NULL, RTLD_NOW), path);
    if (!address) FAIL("%s is not linked in", arguments[0]);
    memcpy(&program, &address, sizeof program);
    if (program(1, arguments) != 0) FAIL("%s failed", arguments[0]);
    return NULL;
}

int main(int argc, char **argv) {
    CHECK(argc > 1 && atexit(check_finished) == 0);
    for (int i = 1; i < argc; i++) {
        pthread_t thread;
        printf("valgrind %s\n", argv[i]);
        fflush(stdout);
        CHECK(pthread_create(&thread, NULL, run, argv[i]) == 0 && pthread_join(thread, NULL) == 0);
    }
    finished = 1;
    return 0;
}
