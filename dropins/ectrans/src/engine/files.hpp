// Plan files, in the place of ecTrans's files of Legendre polynomials.
#pragma once

#include <string_view>

#include "engine/handles.hpp"

namespace dropin {

// Where a plan comes from, and where it goes. All may be empty.
struct Files {
    std::string read, write;
    // The contents of a file.
    std::string_view cache;

    bool any() const { return !read.empty() || !write.empty() || !cache.empty(); }
};

// Reads the plan of this shape or builds it, and writes it if asked to.
Handle<bfsht_plan> obtain_plan(const Shape &shape, const Files &files);

}  // namespace dropin
