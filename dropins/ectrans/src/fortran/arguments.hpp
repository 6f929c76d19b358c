// The arguments of a Fortran call, by ecTrans's names. A function without a default fails if its argument is absent.
#pragma once

#include <map>

#include "engine/inquiry.hpp"

namespace dropin {

// A scalar or an array. Steps count elements, and the dimensions beyond its rank have one element.
struct Array {
    char *data = nullptr;
    int bytes = 0;
    Index extent[4] = {1, 1, 1, 1}, step[4] = {};
};

class Arguments {
  public:
    bool has(const std::string &name) const { return arrays.count(name) > 0; }
    const Array &array(const std::string &name) const;

    int integer(const std::string &name) const { return *reinterpret_cast<const int *>(array(name).data); }
    int integer(const std::string &name, int otherwise) const { return has(name) ? integer(name) : otherwise; }
    bool flag(const std::string &name, bool otherwise = false) const { return integer(name, otherwise) != 0; }
    double real(const std::string &name, double otherwise) const { return has(name) ? reals(name, 1)[0] : otherwise; }
    // Without the blanks that pad it.
    std::string text(const std::string &name) const;

    // The first `count` elements of a list.
    std::vector<Index> integers(const std::string &name, Index count) const;
    std::vector<double> reals(const std::string &name, Index count) const;
    // The same for numbers from 1 to `most`, which it returns counted from 0.
    std::vector<Index> numbers(const std::string &name, Index count, Index most) const;

    // The set of each field, from a list such as KVSET. With one set the list may be absent, and `count` counts then.
    std::vector<Index> owners(const std::string &name, Index count, const Ranks &ranks) const;

    // An array with its fields and their values along the given dimensions. It may be absent if `count` is 0.
    Fields fields(const std::string &name, int bytes, int field_dimension, Index count, int value_dimension,
                  Index size) const;
    // An array (point of a block, field, ..., block), with its blocks along the given dimension.
    Fields blocks(const std::string &name, int bytes, Index count, int block_dimension, Index size) const;
    // Fails unless the array has so many elements along a dimension.
    void need_extent(const std::string &name, int dimension, Index least) const;

    // It does nothing if the argument is absent. As in all of ecTrans, names that begin with P are reals.
    void set(const std::string &name, const Answer &answer) const;

    std::map<std::string, Array> arrays;
    void (*procedure)() = nullptr;
    // The size of the reals of the library that was called.
    int real_bytes = 8;
};

}  // namespace dropin
