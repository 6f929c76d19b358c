/* A plan's threads take no asynchronous signal. Run it with a BLAS that starts no threads of its own. */
#include "host.h"

#include <signal.h>

/* The signals that a thread blocks, with signal n in bit n - 1. */
static uint64_t blocked_by(const char *thread) {
    char path[300], line[200];
    unsigned long long mask;
    snprintf(path, sizeof path, "/proc/self/task/%s/status", thread);
    FILE *status = fopen(path, "r");
    CHECK(status);
    do CHECK(fgets(line, sizeof line, status));
    while (sscanf(line, "SigBlk: %llx", &mask) != 1);
    fclose(status);
    return mask;
}

static int has(uint64_t mask, int signal) { return mask >> (signal - 1) & 1; }

static void check_masks(void) {
    const int asynchronous[] = {SIGHUP,  SIGINT,  SIGQUIT, SIGUSR1, SIGUSR2,  SIGALRM,
                                SIGTERM, SIGCHLD, SIGXCPU, SIGPROF, SIGRTMIN, SIGRTMAX};
    DIR *threads = opendir("/proc/self/task");
    int workers = 0;
    CHECK(threads);
    for (struct dirent *thread; (thread = readdir(threads));) {
        if (thread->d_name[0] == '.') continue;
        uint64_t mask = blocked_by(thread->d_name);
        if (atoi(thread->d_name) == getpid()) {
            CHECK(mask == (uint64_t)1 << (SIGUSR2 - 1));
            continue;
        }
        workers++;
        for (int64_t i = 0; i < COUNT(asynchronous); i++) CHECK(has(mask, asynchronous[i]));
        CHECK(!has(mask, SIGSEGV) && !has(mask, SIGBUS) && !has(mask, SIGFPE) && !has(mask, SIGILL));
    }
    closedir(threads);
    CHECK(workers == 2);
}

static sigset_t only(int signal) {
    sigset_t set;
    CHECK(!sigemptyset(&set) && !sigaddset(&set, signal));
    return set;
}

/* As a model does that waits for the batch system's warning. A worker that took the signal would end the process. */
static void block_and_wait(const bfsht_plan *plan) {
    sigset_t set = only(SIGUSR1);
    int received;
    CHECK(!pthread_sigmask(SIG_BLOCK, &set, NULL) && !kill(getpid(), SIGUSR1));
    plan_digest(plan);
    CHECK(!sigwait(&set, &received) && received == SIGUSR1);
    CHECK(!pthread_sigmask(SIG_UNBLOCK, &set, NULL));
}

static void use(const bfsht_plan *plan) {
    plan_digest(plan);
    block_and_wait(plan);
    check_masks();
}

int main(void) {
    sigset_t hosts = only(SIGUSR2);
    alarm(120);
    CHECK(!pthread_sigmask(SIG_SETMASK, &hosts, NULL));
    bfsht_plan *plan = make_plan(&CASES[1], 3);
    use(plan);
    /* The child's workers are new. */
    pid_t child = start_child();
    if (!child) use(plan), _exit(0);
    CHECK(child_status(child) == 0);
    bfsht_plan_destroy(plan);
    return 0;
}
