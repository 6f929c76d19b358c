// How the values of a field are divided among ranks, and moving fields from one division to another.
#pragma once

#include "base/fields.hpp"
#include "base/ranks.hpp"

namespace dropin {

// Consecutive values, with their places in the whole field and in a part.
struct Run {
    Index global, local, count;

    bool operator==(const Run &other) const {
        return global == other.global && local == other.local && count == other.count;
    }
};

using Part = std::vector<Run>;

// Adds a run to the end of a part.
void append(Part &part, const Run &run);

// The length of an array that holds a part.
inline Index size_of(const Part &part) { return part.empty() ? 0 : part.back().local + part.back().count; }

// Part p of a field is on the rank first + p rank_step, where each field has its own first. The parts may leave out
// values, or hold some twice.
struct Division {
    std::vector<Part> parts;
    int rank_step = 1;

    static Division whole(Index size) { return {{{{0, 0, size}}}}; }

    // The part that a rank has of any field that it holds.
    int part_of(int rank) const { return parts.size() == 1 ? 0 : rank / rank_step; }
    Index size_on(int rank) const { return size_of(parts[part_of(rank)]); }

    bool operator==(const Division &other) const {
        return parts == other.parts && (parts.size() == 1 || rank_step == other.rank_step);
    }
};

// Fields that move together. Each view counts only on the ranks that hold a part on its side.
struct Transfer {
    Index count;
    Fields from;
    int from_first;
    Fields to;
    int to_first;
};

class Mover {
  public:
    Mover(const Ranks &among, int precision) : ranks(among), bytes(precision) {}

    // All ranks that hold a part of the fields on either side call this, with the transfers in one order. The messages
    // have the field index fastest or slowest, which should be as in the arrays.
    void move(const Division &from, const Division &to, const std::vector<Transfer> &transfers, bool field_fastest,
              Write write = Write::replace);

  private:
    const Ranks &ranks;
    int bytes;
    Scratch outgoing, incoming;
};

}  // namespace dropin
