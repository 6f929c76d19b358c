// The answers of TRANS_INQ, by the names of its arguments. As there, places and rows count from 1.
#pragma once

#include "engine/library.hpp"

namespace dropin {

// A number, a list, or a table that runs down its columns.
struct Answer {
    std::vector<double> values;
    Index columns = 1;
};

Answer inquire(const Library &library, const Resolution &resolution, const std::string &name);

// Those that depend only on the division of the orders, which INI_SPEC_DIST has too. `top` is its KTMAX.
Answer inquire_orders(Index lmax, Index top, const OrderLists &orders, int set, const std::string &name);

}  // namespace dropin
