// INV_TRANS, DIR_TRANS, their adjoints and VORDIV_TO_UV: from the forms of their arrays to views of fields.
#include "engine/cos_winds.hpp"
#include "engine/transform.hpp"
#include "fortran/routines.hpp"

namespace dropin::fortran {
namespace {

// Variable `index` of an array that has those along its third dimension.
Fields variable(Fields first, const Arguments &arguments, const std::string &name, Index index) {
    if (first.count > 0) first.data += index * arguments.array(name).step[2] * first.bytes;
    return first;
}

class Reader {
  public:
    Reader(const Arguments &given, const Resolution &on, Transform &into)
        : arguments(given), resolution(on), transform(into), has_pgp(given.has("PGP")) {}

    void read_winds() {
        Winds &winds = transform.winds;
        winds.owners = owners("KVSETUV", "PSPVOR");
        winds.vorticity = spectra("PSPVOR", winds.owners);
        winds.divergence = spectra("PSPDIV", winds.owners);
        if (has_pgp || winds.owners.empty()) return;
        // There are no scalars yet, so these are the arrays of the winds.
        Index next = 0;
        transform.each_grid_array([&](Fields &array, Index count) {
            arguments.need_extent("PGPUV", 2, next + 1);
            array = variable(grids("PGPUV", count, 3), arguments, "PGPUV", next++);
        });
    }

    // PSPSCALAR or PSPSC2. On the grid, the derivatives follow as more fields.
    void read_fields(const std::string &name, const std::string &sets, const std::string &grid_name) {
        Scalars group;
        group.owners = owners(sets, name);
        if (group.owners.empty()) return;
        group.spectra = spectra(name, group.owners);
        Index count = length(group.owners);
        if (!has_pgp)
            place(group, [&, all = grids(grid_name, forms() * count, 2)](Index form) {
                return all.slice(form * count, count);
            });
        transform.scalars.push_back(group);
    }

    // PSPSC3A or PSPSC3B. On the grid, the derivatives follow as more variables.
    void read_variables(const std::string &name, const std::string &sets, const std::string &grid_name) {
        std::vector<Index> levels = owners(sets, name);
        Index variables = levels.empty() ? 0 : arguments.array(name).extent[2];
        if (variables > 0 && !has_pgp) arguments.need_extent(grid_name, 2, forms() * variables);
        // bfsht is faster on one batch than on its fields one by one.
        bool merges = length(levels) == 1;
        auto view = [&](const Fields &first, const std::string &of, Index index) {
            Fields fields = variable(first, arguments, of, index);
            if (merges && first.count > 0) fields.count = variables, fields.field_step = arguments.array(of).step[2];
            return fields;
        };
        for (Index index = 0; index < variables; index += merges ? variables : 1) {
            Scalars group;
            group.owners = merges ? std::vector<Index>(variables, levels[0]) : levels;
            group.spectra = view(spectra(name, levels), name, index);
            if (!has_pgp)
                place(group, [&](Index form) {
                    return view(grids(grid_name, length(levels), 3), grid_name, form * variables + index);
                });
            transform.scalars.push_back(group);
        }
    }

    void read_pgp() {
        if (!has_pgp) return;
        for (const char *other : {"PGPUV", "PGP2", "PGP3A", "PGP3B"}) {
            if (arguments.has(other)) fail("PGP and ", other, " cannot both be given");
        }
        transform.share(grids("PGP", transform.grid_field_count(), 2));
    }

  private:
    Index forms() const { return transform.extras.scalar_derivatives ? 3 : 1; }

    template <class Form> void place(Scalars &group, const Form &form) const {
        group.values = form(0);
        if (!transform.extras.scalar_derivatives) return;
        group.northward = form(1);
        group.eastward = form(2);
    }

    std::vector<Index> owners(const std::string &sets, const std::string &name) const {
        return arguments.owners(sets, field_count(arguments, name), *resolution.ranks);
    }

    Fields spectra(const std::string &name, const std::vector<Index> &sets) const {
        Index count = count_of(sets, resolution.ranks->field_set());
        return arguments.fields(name, resolution.bytes, 0, count, 1, resolution.coefficient_count());
    }

    Fields grids(const std::string &name, Index count, int block_dimension) const {
        return arguments.blocks(name, resolution.bytes, count, block_dimension, resolution.point_count());
    }

    const Arguments &arguments;
    const Resolution &resolution;
    Transform &transform;
    bool has_pgp;
};

}  // namespace

void transform(const Arguments &arguments, int op) {
    Resolution &resolution = resolution_of(arguments);
    Transform call;
    call.extras.vorticity = arguments.flag("LDVORGP");
    call.extras.divergence = arguments.flag("LDDIVGP") || call.extras.vorticity;
    call.extras.wind_derivatives = arguments.flag("LDUVDER");
    call.extras.scalar_derivatives = arguments.flag("LDSCDERS");
    // As in ecTrans, it counts only after a set-up with LDLL.
    call.latlon = arguments.flag("LDLATLON") && resolution.rings != Rings::gauss;
    call.callback.procedure = reinterpret_cast<decltype(Callback::procedure)>(arguments.procedure);
    call.callback.cosine_bytes = ECTRANS_VERSION < 10600 ? resolution.bytes : 8;
    for (const char *other : {"PSPSC2", "PSPSC3A", "PSPSC3B"}) {
        if (arguments.has("PSPSCALAR") && arguments.has(other)) fail("PSPSCALAR and ", other, " cannot both be given");
    }

    Reader reader(arguments, resolution, call);
    reader.read_winds();
    reader.read_fields("PSPSCALAR", "KVSETSC", "PGP");
    reader.read_fields("PSPSC2", "KVSETSC2", "PGP2");
    reader.read_variables("PSPSC3A", "KVSETSC3A", "PGP3A");
    reader.read_variables("PSPSC3B", "KVSETSC3B", "PGP3B");
    reader.read_pgp();
    run(resolution, op, call);
}

// It needs no set-up, and then has one rank.
void vordiv_to_uv(const Arguments &arguments) {
    std::shared_ptr<const Ranks> ranks = library().is_started() ? library().ranks : std::make_shared<Ranks>(1, 1);
    int lmax = arguments.integer("KSMAX");
    if (lmax < 0) fail("KSMAX is ", lmax, "; it must be 0 or more");
    OrderLists orders = deal_orders(lmax, ranks->order_sets);
    Index size = divide_coefficients(orders, lmax, lmax, *ranks).size_on(ranks->mine);
    Index count = count_of(arguments.owners("KVSETUV", field_count(arguments, "PSPVOR"), *ranks), ranks->field_set());
    auto spectra = [&](const char *name) { return arguments.fields(name, arguments.real_bytes, 0, count, 1, size); };
    cos_winds(orders[ranks->order_set()], lmax, library().settings.radius, spectra("PSPVOR"), spectra("PSPDIV"),
              spectra("PSPU"), spectra("PSPV"));
}

}  // namespace dropin::fortran
