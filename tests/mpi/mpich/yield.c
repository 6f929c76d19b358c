/* Preloaded by `make test-mpich`. MPICH on UCX waits without ever giving up its core, so with more ranks than cores each
 * exchange would take a time slice of the scheduler. This yields whenever a poll finds nothing. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <sched.h>

unsigned ucp_worker_progress(void *worker) {
    static unsigned (*poll)(void *);
    unsigned events;
    if (!poll) *(void **)&poll = dlsym(RTLD_NEXT, "ucp_worker_progress");
    events = poll(worker);
    if (events == 0) sched_yield();
    return events;
}
