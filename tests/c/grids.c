/* Every kind of grid, against closed forms. */
#include "check.h"

static int64_t points(const bfsht_grid *grid) {
    int64_t count = -1;
    OK(bfsht_grid_points(grid, &count));
    return count;
}

static void three_gauss_rings(void) {
    const int64_t nlon[] = {4, 8, 4};
    bfsht_grid *grid;
    OK(bfsht_grid_reduced_gauss(3, nlon, &grid));
    int64_t rings, lengths[3], offsets[3];
    double colatitudes[3], latitudes[3], weights[3];
    OK(bfsht_grid_ring_count(grid, &rings));
    OK(bfsht_grid_ring_lengths(grid, lengths, 3));
    OK(bfsht_grid_ring_offsets(grid, offsets, 3));
    OK(bfsht_grid_colatitudes(grid, colatitudes, 3));
    OK(bfsht_grid_latitudes(grid, latitudes, 3));
    OK(bfsht_grid_weights(grid, weights, 3));
    CHECK(rings == 3 && points(grid) == 16 && memcmp(lengths, nlon, sizeof nlon) == 0);
    CHECK(offsets[0] == 0 && offsets[1] == 4 && offsets[2] == 12);
    NEAR(cos(colatitudes[0]), sqrt(0.6), 1e-15);
    NEAR(sin(latitudes[2]), -sqrt(0.6), 1e-15);
    NEAR(weights[0], 5.0 / 9 * 2 * PI / 4, 1e-15);
    NEAR(weights[1], 8.0 / 9 * 2 * PI / 8, 1e-15);

    OK(bfsht_grid_set_south_first(grid, 1));
    OK(bfsht_grid_latitudes(grid, latitudes, 3));
    NEAR(sin(latitudes[0]), -sqrt(0.6), 1e-15);
    REFUSED(bfsht_grid_latitudes(grid, latitudes, 2), INVALID_ARGUMENT, "out_len is 2; it must be 3");
    bfsht_grid_destroy(grid);
}

static void equiangular_rings(void) {
    const int32_t kinds[] = {BFSHT_EQUIANGULAR_POLES, BFSHT_EQUIANGULAR_MIDPOINTS, BFSHT_EQUIANGULAR_DRISCOLL_HEALY};
    const double second_ring[] = {PI / 3, 1.5 * PI / 4, PI / 4};
    for (int i = 0; i < 3; i++) {
        bfsht_grid *grid;
        double colatitudes[4];
        OK(bfsht_grid_equiangular(kinds[i], 4, 7, &grid));
        OK(bfsht_grid_colatitudes(grid, colatitudes, 4));
        CHECK(points(grid) == 28);
        NEAR(colatitudes[1], second_ring[i], 1e-15);
        bfsht_grid_destroy(grid);
    }
}

static void named_grids(void) {
    bfsht_grid *grid;
    OK(bfsht_grid_octahedral(640, &grid));
    CHECK(points(grid) == 4 * 640 * (640 + 9));
    bfsht_grid_destroy(grid);

    double first[7];
    OK(bfsht_grid_healpix(2, &grid));
    OK(bfsht_grid_set_first_longitude(grid, 0.5));
    OK(bfsht_grid_first_longitudes(grid, first, 7));
    CHECK(points(grid) == 48);
    NEAR(first[0], PI / 4 + 0.5, 1e-15);
    bfsht_grid_destroy(grid);
}

static void listed_rings(void) {
    const double colatitude[] = {0.3, 2.0}, first[] = {0.1, 0.2}, given[] = {0.5, 0.25}, degrees[] = {30, 120};
    const int64_t nlon[] = {1, 5}, negative[] = {1, -5};
    bfsht_grid *grid;
    double values[2];
    OK(bfsht_grid_rings(2, colatitude, nlon, first, given, &grid));
    OK(bfsht_grid_weights(grid, values, 2));
    CHECK(points(grid) == 6 && values[0] == 0.5 && values[1] == 0.25);
    OK(bfsht_grid_first_longitudes(grid, values, 2));
    CHECK(values[0] == 0.1 && values[1] == 0.2);
    bfsht_grid_destroy(grid);

    OK(bfsht_grid_rings(2, colatitude, nlon, first, NULL, &grid));
    REFUSED(bfsht_grid_weights(grid, values, 2), UNSUPPORTED, "no weights");
    bfsht_grid_destroy(grid);
    REFUSED(bfsht_grid_rings(2, degrees, nlon, first, NULL, &grid), INVALID_ARGUMENT, "colatitude");
    REFUSED(bfsht_grid_rings(2, colatitude, negative, first, NULL, &grid), INVALID_ARGUMENT, "nlon[1] is -5");
    REFUSED(bfsht_grid_rings(2, colatitude, nlon, NULL, NULL, &grid), INVALID_ARGUMENT, "first_longitude is null");
}

/* The pixel centres of HEALPix with nside 1, as a GRIB reader prints them. */
static void coordinates_of_points(void) {
    double latitude[12], longitude[12], found[3];
    const char *text;
    bfsht_grid *grid;
    for (int p = 0; p < 12; p++) {
        latitude[p] = 41.810 * (1 - p / 4);
        longitude[p] = 90 * (p % 4) + (p / 4 == 1 ? 0 : 45);
    }
    OK(bfsht_grid_from_coordinates(12, latitude, 12, longitude, &grid));
    OK(bfsht_grid_latitudes(grid, found, 3));
    NEAR(sin(found[0]), 2.0 / 3, 1e-15);
    bfsht_grid_destroy(grid);

    OK(bfsht_grid_from_coordinates(11, latitude, 11, longitude, &grid));
    OK(bfsht_grid_description(grid, &text));
    CHECK(strcmp(text, "a scattered grid: 11 points") == 0);
    bfsht_grid_destroy(grid);
}

int main(void) {
    three_gauss_rings();
    equiangular_rings();
    named_grids();
    listed_rings();
    coordinates_of_points();
    return 0;
}
