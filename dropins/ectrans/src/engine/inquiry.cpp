#include "engine/inquiry.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>

namespace dropin {
namespace {

using List = std::vector<Index>;

// These are 0 for a resolution without a grid.
constexpr std::string_view GRID_NUMBERS =
    " KGPTOT KGPTOTG KGPTOTMX KFRSTLOFF KPTRFLOFF KLEI3 KMY_REGION_NS KMY_REGION_EW ";

Answer answer(const List &list, Index columns = 1) { return {{list.begin(), list.end()}, columns}; }
Answer number(Index value) { return answer({value}); }

// Where each of these lengths begins if they follow one another, and with `to_end` where the next would.
List places_of(const List &lengths, bool to_end = false) {
    List places = row_starts(lengths);
    for (Index &place : places) place++;
    if (!to_end) places.pop_back();
    return places;
}

Index greatest(const List &list) { return *std::max_element(list.begin(), list.end()); }

std::optional<Answer> find(const std::map<std::string, Answer> &answers, const std::string &name) {
    auto found = answers.find(name);
    return found == answers.end() ? std::nullopt : std::optional(found->second);
}

std::optional<Answer> about_orders(Index lmax, Index top, const OrderLists &orders, int mine, const std::string &name) {
    if (name == "KNVALUE") {
        List degrees;
        each_coefficient(orders[mine], lmax, [&](Index, Index l, Index) { degrees.insert(degrees.end(), 2, l); });
        return answer(degrees);
    }
    // -99 marks the orders of other sets.
    List own_places(lmax + 1, -99), polynomial_places(lmax + 1, -99), dealt_places(lmax + 1), sets(lmax + 1);
    List all, counts, sizes;
    Index dealt = 0, polynomials = 0;
    for (int set = 0; set < length(orders); set++) {
        Index size = 0;
        for (Index m : orders[set]) {
            all.push_back(m);
            sets[m] = set + 1;
            dealt_places[m] = dealt + size + 1;
            if (set == mine) {
                own_places[m] = size + 1;
                polynomial_places[m] = polynomials;
                polynomials += top + 2 - m;
            }
            size += 2 * (lmax + 1 - m);
        }
        counts.push_back(length(orders[set]));
        sizes.push_back(size);
        dealt += size;
    }
    return find({{"KSMAX", number(lmax)},
                 {"KSPEC", number(sizes[mine] / 2)},
                 {"KSPEC2", number(sizes[mine])},
                 {"KSPEC2G", number(dealt)},
                 {"KSPEC2MX", number(greatest(sizes))},
                 {"KNUMP", number(counts[mine])},
                 {"KMYMS", answer(orders[mine])},
                 {"KASM0", answer(own_places)},
                 {"KUMPP", answer(counts)},
                 {"KPOSSP", answer(places_of(sizes, true))},
                 {"KPTRMS", answer(places_of(counts))},
                 {"KALLMS", answer(all)},
                 {"KDIM0G", answer(dealt_places)},
                 {"KPROCM", answer(sets)},
                 {"KSPOLEGL", number(polynomials)},
                 {"KPMS", answer(polynomial_places)}},
                name);
}

// The tables KSTA and KONL have a line for each row of each band, so a split row has two.
std::optional<Answer> about_points(const Resolution &resolution, const std::string &name) {
    const std::vector<int> &in_band = resolution.regions.in_band;
    Index rows = length(resolution.lengths), bands = length(in_band), lines = rows + bands - 1;
    Index columns = *std::max_element(in_band.begin(), in_band.end()), own_band = 0, own_column = 0;
    List first_rows, last_rows, first_lines, last_lines, row_lines(rows), is_split(rows);
    List sizes(bands * columns), firsts(lines * columns), counts(lines * columns);
    for (Index band = 0, rank = 0, line = 0; band < bands; band++) {
        const std::vector<Stretch> &western = resolution.stretches[rank];
        for (Index column = 0; column < in_band[band]; column++, rank++) {
            if (rank == resolution.ranks->mine) own_band = band, own_column = column;
            Index place = column * lines + line;
            for (const Stretch &stretch : resolution.stretches[rank]) {
                firsts[place] = stretch.count > 0 ? stretch.first + 1 : 0;
                counts[place++] = stretch.count;
                sizes[column * bands + band] += stretch.count;
            }
        }
        first_rows.push_back(western.front().row + 1);
        last_rows.push_back(western.back().row + 1);
        first_lines.push_back(line + 1);
        for (const Stretch &stretch : western) {
            line++;
            if (row_lines[stretch.row] == 0) row_lines[stretch.row] = line;
            else is_split[stretch.row] = 1;
        }
        last_lines.push_back(line);
    }
    // These describe ecTrans's own Fourier stage, which callers never see.
    List fourier_ends = bands_of_rows(resolution.lengths, resolution.ranks->order_sets), fourier_rows;
    for (Index set = 0; set < length(fourier_ends); set++) {
        fourier_rows.push_back(fourier_ends[set] - (set == 0 ? 0 : fourier_ends[set - 1]));
    }
    return find({{"KGPTOT", number(resolution.point_count())},
                 {"KGPTOTG", number(row_starts(resolution.lengths).back())},
                 {"KGPTOTMX", number(greatest(sizes))},
                 {"KGPTOTL", answer(sizes, columns)},
                 {"KFRSTLAT", answer(first_rows)},
                 {"KLSTLAT", answer(last_rows)},
                 {"KFRSTLOFF", number(first_rows[own_band] - 1)},
                 {"KPTRLAT", answer(row_lines)},
                 {"KPTRFRSTLAT", answer(first_lines)},
                 {"KPTRLSTLAT", answer(last_lines)},
                 {"KPTRFLOFF", number(first_lines[own_band] - 1)},
                 {"KSTA", answer(firsts, columns)},
                 {"KONL", answer(counts, columns)},
                 {"LDSPLITLAT", answer(is_split)},
                 {"KULTPP", answer(fourier_rows)},
                 {"KPTRLS", answer(places_of(fourier_rows))},
                 {"KMY_REGION_NS", number(own_band + 1)},
                 {"KMY_REGION_EW", number(own_column + 1)},
                 {"KLEI3", number(rows / 2 + rows / 2 % 2)}},
                name);
}

std::optional<Answer> about_rows(const Resolution &resolution, const std::string &name) {
    if (name == "PGW") return Answer{resolution.gauss_weights()};
    if (name == "KNMENG") return answer(resolution.row_orders());
    if (name == "PMU") {
        std::vector<double> sines = resolution.gauss_latitudes();
        for (double &value : sines) value = std::sin(value);
        return Answer{sines};
    }
    if (name != "KDGLU") return std::nullopt;
    List tops = resolution.row_orders(), northern_rows(resolution.lmax + 1);
    for (Index row = 0; row < length(tops) / 2; row++) {
        for (Index m = 0; m <= tops[row]; m++) northern_rows[m]++;
    }
    return answer(northern_rows);
}

// For the degrees from -1 to lmax + 2.
Answer inverse_laplacian(Index lmax, double radius) {
    std::vector<double> factors = {0, 0};
    for (Index l = 1; l <= lmax + 2; l++) factors.push_back(-radius * radius / static_cast<double>(l * (l + 1)));
    return {factors};
}

}  // namespace

Answer inquire_orders(Index lmax, Index top, const OrderLists &orders, int set, const std::string &name) {
    std::optional<Answer> found = about_orders(lmax, top, orders, set, name);
    if (!found) lack("the inquiry " + name);
    return *found;
}

Answer inquire(const Library &library, const Resolution &resolution, const std::string &name) {
    const Ranks &ranks = *resolution.ranks;
    if (name == "PRPNM") lack("the table of Legendre polynomials");
    if (name == "PLAPIN") return inverse_laplacian(resolution.lmax, resolution.radius);
    std::optional<Answer> found = find({{"KPRTRW", number(ranks.order_sets)},
                                        {"KMYSETW", number(ranks.order_set() + 1)},
                                        {"KMYSETV", number(ranks.field_set() + 1)},
                                        {"KDEF_RESOL", number(library.resolution_count())},
                                        {"LDLAM", number(0)}},
                                       name);
    if (!found) found = about_orders(resolution.lmax, resolution.lmax, resolution.orders, ranks.order_set(), name);
    if (!found && !resolution.has_grid() && GRID_NUMBERS.find(" " + name + " ") != GRID_NUMBERS.npos) return number(0);
    if (!found) resolution.need_grid();
    if (!found) found = about_rows(resolution, name);
    if (!found) found = about_points(resolution, name);
    if (!found) lack("the inquiry " + name);
    return *found;
}

}  // namespace dropin
