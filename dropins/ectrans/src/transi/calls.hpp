// What the functions of transi share.
#pragma once

#include <cstdio>

#include "ectrans/transi.h"
#include "engine/library.hpp"

namespace dropin::transi {

// Does the work, and turns a failure into a message and a status.
template <class Work> int guard(const char *function, const Work &work) {
    try {
        work();
        return TRANS_SUCCESS;
    } catch (const std::exception &error) {
        std::fprintf(stderr, "bfsht: %s: %s\n", function, error.what());
        const auto *own = dynamic_cast<const Error *>(&error);
        return static_cast<int>(own ? own->status : Status::error);
    }
}

template <class T> T *present(T *pointer, const std::string &name) {
    if (!pointer) throw Error(Status::missing, name + " is null");
    return pointer;
}

inline Resolution &resolution_of(const Trans_t *trans) { return library().select(present(trans, "trans")->handle); }

// What trans_init does. Calls that need it start transi themselves.
void start();

}  // namespace dropin::transi
