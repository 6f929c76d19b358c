#include "fortran/arguments.hpp"

#include <algorithm>

namespace dropin {

const Array &Arguments::array(const std::string &name) const {
    if (!has(name)) fail(name, " is missing");
    return arrays.at(name);
}

void Arguments::need_extent(const std::string &name, int dimension, Index least) const {
    Index extent = array(name).extent[dimension];
    if (extent < least)
        fail("dimension ", dimension + 1, " of ", name, " has ", extent, " elements, and needs ", least);
}

std::string Arguments::text(const std::string &name) const {
    std::string padded(array(name).data, array(name).bytes);
    return padded.substr(0, padded.find_last_not_of(' ') + 1);
}

std::vector<Index> Arguments::integers(const std::string &name, Index count) const {
    need_extent(name, 0, count);
    const Array &list = array(name);
    std::vector<Index> values;
    for (Index i = 0; i < count; i++) values.push_back(reinterpret_cast<const int *>(list.data)[i * list.step[0]]);
    return values;
}

std::vector<double> Arguments::reals(const std::string &name, Index count) const {
    need_extent(name, 0, count);
    const Array &list = array(name);
    std::vector<double> values;
    in_precision(list.bytes, [&](auto real) {
        for (Index i = 0; i < count; i++)
            values.push_back(reinterpret_cast<decltype(real) *>(list.data)[i * list.step[0]]);
    });
    return values;
}

std::vector<Index> Arguments::numbers(const std::string &name, Index count, Index most) const {
    std::vector<Index> values = integers(name, count);
    for (Index i = 0; i < count; i++) {
        if (values[i] < 1 || values[i] > most)
            fail(name, "(", i + 1, ") is ", values[i], "; it must be from 1 to ", most);
        values[i]--;
    }
    return values;
}

std::vector<Index> Arguments::owners(const std::string &name, Index count, const Ranks &ranks) const {
    if (has(name)) return numbers(name, array(name).extent[0], ranks.field_sets);
    if (count > 0 && ranks.field_sets > 1)
        fail(name, " is missing, and there are ", ranks.field_sets, " sets of fields");
    return std::vector<Index>(count);
}

Fields Arguments::fields(const std::string &name, int bytes, int field_dimension, Index count, int value_dimension,
                         Index size) const {
    if (count == 0) return {nullptr, bytes};
    need_extent(name, field_dimension, count);
    need_extent(name, value_dimension, size);
    const Array &given = array(name);
    if (given.bytes != bytes) fail(name, " is not in the precision that the resolution was set up for");
    return {given.data, bytes, count, given.step[field_dimension], given.step[value_dimension]};
}

Fields Arguments::blocks(const std::string &name, int bytes, Index count, int block_dimension, Index size) const {
    if (integer("KPROMA", 1) < 1) fail("KPROMA is ", integer("KPROMA"), "; it must be at least 1");
    Index block = has("KPROMA") ? integer("KPROMA") : std::max<Index>(size, 1);
    Fields grids = fields(name, bytes, 1, count, 0, std::min(block, size));
    if (count == 0) return grids;
    need_extent(name, block_dimension, (size + block - 1) / block);
    grids.block = block;
    grids.block_step = array(name).step[block_dimension];
    return grids;
}

void Arguments::set(const std::string &name, const Answer &answer) const {
    if (!has(name)) return;
    Index rows = length(answer.values) / answer.columns;
    need_extent(name, 0, rows);
    need_extent(name, 1, answer.columns);
    const Array &target = array(name);
    auto store = [&](auto element) {
        using Element = decltype(element);
        for (Index i = 0; i < length(answer.values); i++) {
            Index place = i % rows * target.step[0] + i / rows * target.step[1];
            reinterpret_cast<Element *>(target.data)[place] = static_cast<Element>(answer.values[i]);
        }
    };
    if (name[0] == 'P') in_precision(target.bytes, store);
    else store(0);
}

}  // namespace dropin
