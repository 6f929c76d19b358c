// Records what a program of Atlas computes. Atlas divides the grid by asking transi.
#include "atlas/array.h"
#include "atlas/field.h"
#include "atlas/functionspace/Spectral.h"
#include "atlas/functionspace/StructuredColumns.h"
#include "atlas/grid.h"
#include "atlas/library/Library.h"
#include "atlas/option.h"
#include "atlas/parallel/mpi/mpi.h"
#include "atlas/trans/LegendreCacheCreator.h"
#include "atlas/trans/Trans.h"
#include "records.h"

using namespace atlas;

namespace {

constexpr int TRUNCATION = 23, LEVELS = 3;

void randomize(Field &field) {
    for (size_t i = 0; i < field.size(); i++) field.array().data<double>()[i] = random_value();
}

// Each level and component is a field of its own.
void keep(const char *name, const Field &field) {
    record(name, field.array().data<double>(), field.stride(0), field.shape(0), 1, field.stride(0));
}

void transform(const trans::Trans &trans, const functionspace::StructuredColumns &points) {
    functionspace::Spectral spectral(trans);
    auto coefficients = [&] { return spectral.createField<double>(option::levels(LEVELS)); };
    Field scalar = coefficients(), vorticity = coefficients(), divergence = coefficients();
    Field values = points.createField<double>(option::levels(LEVELS));
    randomize(scalar);
    trans.invtrans(scalar, values);
    keep("invtrans", values);
    randomize(values);
    trans.dirtrans(values, scalar);
    keep("dirtrans", scalar);

    Field whole = spectral.createField<double>(option::levels(LEVELS) | option::global());
    spectral.gather(scalar, whole);
    keep("gather", whole);
    std::vector<double> norms(LEVELS);
    spectral.norm(scalar, norms);
    record("norm", norms.data(), LEVELS, 1, 1, 1);

    randomize(vorticity);
    randomize(divergence);
    int size = points.sizeOwned();
    std::vector<double> winds(2 * LEVELS * size);
    trans.invtrans(LEVELS, vorticity.array().data<double>(), divergence.array().data<double>(), winds.data());
    record("winds", winds.data(), 2 * LEVELS, size, size, 1);
    trans.dirtrans(LEVELS, winds.data(), vorticity.array().data<double>(), divergence.array().data<double>());
    keep("vorticity", vorticity);
    keep("divergence", divergence);
}

}  // namespace

int main(int argc, char **argv) {
    initialize(argc, argv);
    start_records(static_cast<int>(mpi::rank()) + 1);
    for (const char *name : {"O24", "N16", "F12"}) {
        Grid grid(name);
        functionspace::StructuredColumns points(grid, grid::Partitioner("ectrans"));
        keep("exactly the points", points.xy());
        transform(trans::Trans(grid, TRUNCATION, option::type("ectrans")), points);
        if (mpi::size() > 1) continue;
        trans::LegendreCacheCreator(grid, TRUNCATION, option::type("ectrans")).create("cache");
        transform(trans::Trans(trans::LegendreCache("cache"), grid, TRUNCATION, option::type("ectrans")), points);
        eckit::PathName("cache").unlink();
    }
    finalize();
}
