#include "layout/orders.hpp"

#include <algorithm>

namespace dropin {

OrderLists deal_orders(Index lmax, int sets) {
    OrderLists orders(sets);
    for (Index m = 0; m <= lmax; m++) {
        Index turn = m % (2 * sets);
        orders[std::min(turn, 2 * sets - 1 - turn)].push_back(m);
    }
    return orders;
}

Division divide_coefficients(const OrderLists &orders, Index lmax, Index top, const Ranks &ranks) {
    Division division = {{}, ranks.field_sets};
    for (const std::vector<Index> &set : orders) {
        Part &part = division.parts.emplace_back();
        for (Index m : set) append(part, {m * (2 * lmax + 3 - m), size_of(part), 2 * (top + 1 - m)});
    }
    return division;
}

}  // namespace dropin
