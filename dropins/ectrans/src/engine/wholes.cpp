#include "engine/wholes.hpp"

#include "layout/orders.hpp"

namespace dropin {

void move_wholes(const Ranks &ranks, int bytes, Direction direction, const Division &division, Index size,
                 const Wholes &fields) {
    std::vector<Transfer> transfers;
    Index next_whole = 0, next_part = 0;
    for (Index first = 0, count = 0; first < length(fields.roots); first += count) {
        int root = static_cast<int>(fields.roots[first]), owner = static_cast<int>(fields.owners[first]);
        // Fields that go the same way are copied together. The messages are the same however they are grouped.
        auto goes_along = [&](Index field) { return fields.roots[field] == root && fields.owners[field] == owner; };
        count = 1;
        while (fields.places.empty() && first + count < length(fields.roots) && goes_along(first + count)) count++;

        Fields whole, parts;
        if (root == ranks.mine) {
            whole = fields.whole.slice(next_whole, count);
            next_whole += count;
        }
        if (ranks.mine % division.rank_step == owner) {
            parts = fields.parts.slice(fields.places.empty() ? next_part : fields.places[next_part], count);
            next_part += count;
        }
        if (direction == Direction::scatter) transfers.push_back({count, whole, root, parts, owner});
        else transfers.push_back({count, parts, owner, whole, root});
    }
    Mover mover(ranks, bytes);
    if (direction == Direction::scatter) mover.move(Division::whole(size), division, transfers, false);
    else mover.move(division, Division::whole(size), transfers, false);
}

void clean_order_0(const Ranks &ranks, const Fields &whole, Index lmax) {
    if (ranks.count > 1 || ECTRANS_VERSION >= 10600) clear(every_second(whole, 1), lmax + 1);
}

}  // namespace dropin
