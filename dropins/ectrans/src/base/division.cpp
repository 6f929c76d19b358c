#include "base/division.hpp"

#include <algorithm>

namespace dropin {
namespace {

// What this rank's part shares with one part of the other division: as it goes from one to the other, into a message,
// and out of it.
struct Overlap {
    std::vector<Piece> direct, packing, unpacking;
    Index size = 0;
};

Overlap overlap_of(const Part &from, const Part &to) {
    Overlap overlap;
    for (const Run &source : from) {
        for (const Run &target : to) {
            Index first = std::max(source.global, target.global);
            Index count = std::min(source.global + source.count, target.global + target.count) - first;
            if (count <= 0) continue;
            Piece piece = {source.local + first - source.global, target.local + first - target.global, count};
            overlap.direct.push_back(piece);
            overlap.packing.push_back({piece.from, overlap.size, count});
            overlap.unpacking.push_back({overlap.size, piece.to, count});
            overlap.size += count;
        }
    }
    return overlap;
}

// The share of one transfer in a message.
struct Parcel {
    int peer;
    const Transfer *transfer;
    const Overlap *overlap;
    Fields contents;
};

// Gives the parcels their places in `buffer`, with one message for each peer.
std::vector<Message> lay_out(std::vector<Parcel> &parcels, Scratch &buffer, int bytes, bool field_fastest) {
    std::stable_sort(parcels.begin(), parcels.end(), [](const Parcel &a, const Parcel &b) { return a.peer < b.peer; });
    Index total = 0;
    for (const Parcel &parcel : parcels) total += parcel.transfer->count * parcel.overlap->size;
    char *next = buffer.hold(bytes, 1, total, false).data;

    std::vector<Message> messages;
    for (Parcel &parcel : parcels) {
        if (messages.empty() || messages.back().peer != parcel.peer) messages.push_back({parcel.peer, next, 0});
        parcel.contents = tight(next, bytes, parcel.transfer->count, parcel.overlap->size, field_fastest);
        Index size = parcel.transfer->count * parcel.overlap->size * bytes;
        messages.back().bytes += size;
        next += size;
    }
    return messages;
}

}  // namespace

void append(Part &part, const Run &run) {
    if (run.count == 0) return;
    bool continues =
        !part.empty() && part.back().global + part.back().count == run.global && size_of(part) == run.local;
    if (continues) part.back().count += run.count;
    else part.push_back(run);
}

void Mover::move(const Division &from, const Division &to, const std::vector<Transfer> &transfers, bool field_fastest,
                 Write write) {
    int source = from.part_of(ranks.mine), target = to.part_of(ranks.mine);
    std::vector<Overlap> given, taken;
    for (const Part &part : to.parts) given.push_back(overlap_of(from.parts[source], part));
    for (const Part &part : from.parts) taken.push_back(overlap_of(part, to.parts[target]));

    std::vector<Parcel> sends, receives;
    auto address = [&](std::vector<Parcel> &parcels, const Transfer &transfer, const std::vector<Overlap> &overlaps,
                       int peer, int rank_step) {
        for (const Overlap &overlap : overlaps) {
            if (peer != ranks.mine && transfer.count * overlap.size > 0)
                parcels.push_back({peer, &transfer, &overlap, {}});
            peer += rank_step;
        }
    };
    for (const Transfer &transfer : transfers) {
        bool gives = transfer.from_first + source * from.rank_step == ranks.mine;
        bool takes = transfer.to_first + target * to.rank_step == ranks.mine;
        if (gives) address(sends, transfer, given, transfer.to_first, to.rank_step);
        if (takes) address(receives, transfer, taken, transfer.from_first, from.rank_step);
        if (gives && takes) copy(transfer.from, transfer.to, given[target].direct, write);
    }

    std::vector<Message> out = lay_out(sends, outgoing, bytes, field_fastest);
    std::vector<Message> in = lay_out(receives, incoming, bytes, field_fastest);
    for (const Parcel &sent : sends) copy(sent.transfer->from, sent.contents, sent.overlap->packing, Write::replace);
    ranks.exchange(out, in);
    for (const Parcel &received : receives)
        copy(received.contents, received.transfer->to, received.overlap->unpacking, write);
}

}  // namespace dropin
