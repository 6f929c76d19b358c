// The processes that share the transforms, and all that this library asks of MPI.
#pragma once

#include <vector>

#include "base/error.hpp"

namespace dropin {

// The ranks of ecTrans are those of MPL, its own layer over MPI. Without MPI there is one.
namespace mpl {
// Starts MPL unless the program has, and returns the number of ranks.
int start();
// Makes MPL's communicators for the two kinds of set, if it is running. Models use them too.
void create_groups(int order_sets, int field_sets);
void end();
// Ends the program on all ranks.
[[noreturn]] void abort();
}  // namespace mpl

struct Message {
    int peer;
    char *data;
    Index bytes;
};

enum class Reduction { sum, least, greatest };

// Ranks and sets count from 0. ecTrans's W-sets divide the orders, and its V-sets the fields.
class Ranks {
  public:
    // One rank needs no MPI. More must be all of MPL's.
    Ranks(int all, int sets_of_orders);
    ~Ranks();
    Ranks(const Ranks &) = delete;
    Ranks &operator=(const Ranks &) = delete;

    int order_set() const { return mine / field_sets; }
    int field_set() const { return mine % field_sets; }

    // At most one message goes to and comes from each peer. Only those peers take part.
    void exchange(const std::vector<Message> &sends, const std::vector<Message> &receives) const;
    // Collective. All ranks get the result.
    void reduce(std::vector<double> &values, Reduction how) const;

    int count, order_sets, field_sets;
    int mine = 0;
    // The Fortran handle of a communicator of our own, if there are several ranks.
    int communicator = 0;
};

}  // namespace dropin
