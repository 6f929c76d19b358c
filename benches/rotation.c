/* One rotation in a call of its own, against its share of a batch. Such a call is too short to time from Python. */
#define _POSIX_C_SOURCE 200809L
#include <bfsht.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { FIELDS = 200, ROUNDS = 200, HIGHEST = 20, LONGEST = (HIGHEST + 1) * (HIGHEST + 2) };

static double in[FIELDS * LONGEST], out[FIELDS * LONGEST], angles[3 * FIELDS];

static void require(int32_t status) {
    if (status == BFSHT_OK) return;
    fprintf(stderr, "%s\n", bfsht_last_error());
    exit(1);
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + 1e-9 * time.tv_nsec;
}

/* The microseconds for each field, if each call takes so many. */
static double measure(const bfsht_rotation *rotation, int64_t len, int64_t each) {
    double start = now();
    for (int64_t i = 0; i < FIELDS; i += each)
        require(bfsht_rotation_apply(rotation, each, angles + 3 * i, each, in + len * i, len * each, out + len * i, len * each));
    return 1e6 * (now() - start) / FIELDS;
}

int main(void) {
    for (int i = 0; i < FIELDS * LONGEST; i++) in[i] = sin(i);
    for (int i = 0; i < 3 * FIELDS; i++) angles[i] = 3 * sin(i);
    puts("| Degree | Share of a batch | Alone | Ratio |\n|---|---|---|---|");
    for (int lmax = 1; lmax <= HIGHEST; lmax += lmax < 4 ? 1 : 4) {
        bfsht_spectrum *spectrum;
        bfsht_rotation *rotation;
        int64_t len;
        double share = INFINITY, alone = INFINITY;
        require(bfsht_spectrum_create(lmax, NULL, &spectrum));
        require(bfsht_spectrum_len(spectrum, &len));
        require(bfsht_rotation_create(spectrum, NULL, &rotation));
        for (int round = 0; round < ROUNDS; round++) {
            share = fmin(share, measure(rotation, len, FIELDS));
            alone = fmin(alone, measure(rotation, len, 1));
        }
        printf("| %d | %.2f µs | %.2f µs | %.2f |\n", lmax, share, alone, alone / share);
        bfsht_rotation_destroy(rotation);
        bfsht_spectrum_destroy(spectrum);
    }
    return 0;
}
