#include "records.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

static FILE *file;
static uint64_t state;

void start_records(int rank) {
    char path[4096];
    snprintf(path, sizeof path, "%s.%d", getenv("RECORDS"), rank);
    file = fopen(path, "wb");
    if (!file) abort();
    state = (uint64_t)rank;
}

void record(const char *name, const double *values, int count, int size, int field_step, int step) {
    fprintf(file, "%d %d %s\n", count, size, name);
    for (int field = 0; field < count; field++) {
        for (int i = 0; i < size; i++) fwrite(&values[field * field_step + i * step], sizeof(double), 1, file);
    }
    fflush(file);
}

double random_value(void) {
    state = state * 6364136223846793005U + 1442695040888963407U;
    return (double)(state >> 11) / 4503599627370496.0 - 1;
}
