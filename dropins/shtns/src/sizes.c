/* The sizes of a grid that SHTns chooses in a build for AVX2. A model's saved fields depend on them. */
#include "internal.h"

enum { RING_MULTIPLE = 4, FEWEST_RINGS = 16, SHORTEST_EVEN_RING = 8, LONGEST_SIDE = 1 << 24 };
/* A power of two is preferred if it is longer by less than this fraction. */
enum { POWER_OF_TWO_SLACK = 33 };
/* Columns that are a multiple of 64 values apart compete for the caches, unless the field is tiny. */
enum { CONFLICTING_DISTANCE = 64, TINY_FIELD = 512, SPACER = 8 };

static bool is_smooth(int n) {
    for (int factor = 2; factor <= 7; factor++)
        while (n % factor == 0) n /= factor;
    return n == 1;
}

static bool has_conflicts(int flags, int nlat, int nphi) {
    return !(flags & SHT_PHI_CONTIGUOUS) && nlat % CONFLICTING_DISTANCE == 0 && (long)nlat * nphi > TINY_FIELD;
}

/* The highest wave in the product of a harmonic with so many fields. */
static int highest_wave(int wave, int product_order) {
    REQUIRE(product_order < LONGEST_SIDE / (wave + 1), "nl_order is %d; the grid would be too large", product_order);
    return (product_order < 1 ? 2 : product_order + 1) * wave;
}

int bfshtns_choose_nphi(int mmax, int product_order) {
    int nphi = highest_wave(mmax, product_order) + 1;
    if (nphi < SHORTEST_EVEN_RING) return nphi;
    while (nphi % 2 != 0 || !is_smooth(nphi)) nphi++;
    int power = SHORTEST_EVEN_RING;
    while (power < nphi) power *= 2;
    return (power - nphi) * POWER_OF_TWO_SLACK < nphi ? power : nphi;
}

int bfshtns_choose_nlat(int lmax, int product_order, int flags, int nphi, int threads) {
    int needed = is_equally_spaced(flags) ? highest_wave(lmax + 1, product_order)
                                          : highest_wave(lmax, product_order) / 2 + 1;
    int nlat = (needed + RING_MULTIPLE - 1) / RING_MULTIPLE * RING_MULTIPLE;
    if (nlat < FEWEST_RINGS) return FEWEST_RINGS;
    /* On one thread, rings take the place of padding that is not allowed. */
    return threads == 1 && !(flags & SHT_ALLOW_PADDING) && has_conflicts(flags, nlat, nphi) ? nlat + SPACER : nlat;
}

int bfshtns_padded_nlat(int flags, int nlat, int nphi) {
    return flags & SHT_ALLOW_PADDING && nphi > 1 && has_conflicts(flags, nlat, nphi) ? nlat + SPACER : nlat;
}
