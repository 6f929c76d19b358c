/* Failures and memory. */
#include "internal.h"

#include <stdarg.h>

enum { CACHE_LINE = 64 };

void bfshtns_fail(const char *format, ...) {
    char cause[2048];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    fprintf(stderr, "SHTns (bfsht) error: %s\n", cause);
    exit(1);
}

void *bfshtns_allocate(size_t count, size_t size) {
    void *memory = count <= SIZE_MAX / size ? shtns_malloc(count * size) : NULL;
    REQUIRE(memory, "out of memory: could not allocate %zu values of %zu bytes", count, size);
    return memory;
}

void *shtns_malloc(size_t bytes) {
    void *memory;
    return posix_memalign(&memory, CACHE_LINE, bytes ? bytes : 1) == 0 ? memory : NULL;
}

void shtns_free(void *p) { free(p); }
