// Failures. They travel as exceptions to the interfaces, where Fortran stops and transi returns a status.
#pragma once

#include <algorithm>
#include <cstdint>
#include <stdexcept>
#include <string>
#include <vector>

#include "bfsht.h"

namespace dropin {

using Index = std::int64_t;

// The values are transi's.
enum class Status { error = -1, not_implemented = -2, missing = -3, unrecognized = -4, stale = -5 };

struct Error : std::runtime_error {
    Error(Status kind, const std::string &message) : std::runtime_error(message), status(kind) {}
    Status status;
};

inline std::string word(const std::string &text) { return text; }
inline std::string word(Index number) { return std::to_string(number); }

template <class... Words> [[noreturn]] void fail(const Words &...words) {
    throw Error(Status::error, (word(words) + ...));
}

[[noreturn]] inline void lack(const std::string &feature) {
    throw Error(Status::not_implemented, "this library does not have " + feature);
}

// For the status of a call of bfsht.
inline void must(std::int32_t status) {
    if (status != BFSHT_OK) fail(bfsht_last_error());
}

template <class List> Index length(const List &list) { return static_cast<Index>(list.size()); }

inline Index count_of(const std::vector<Index> &list, Index value) {
    return std::count(list.begin(), list.end(), value);
}

}  // namespace dropin
