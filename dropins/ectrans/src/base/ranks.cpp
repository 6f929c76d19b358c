#include "base/ranks.hpp"

#include <climits>
#include <cstdlib>

#if WITH_MPI
#include <mpi.h>

// These are in mpl.f90.
extern "C" {
int bfsht_ectrans_mpl_start();
void bfsht_ectrans_mpl_create_groups(int order_sets, int field_sets);
void bfsht_ectrans_mpl_end();
}
#endif

namespace dropin {

#if WITH_MPI

namespace {

bool mpi_is_running() {
    int started = 0, ended = 0;
    MPI_Initialized(&started);
    MPI_Finalized(&ended);
    return started && !ended;
}

MPI_Comm mpl_communicator() { return MPI_Comm_f2c(bfsht_ectrans_mpl_start()); }

int words_of(const Message &message) {
    if (message.bytes / 4 > INT_MAX)
        fail("a message of ", message.bytes, " bytes is too long; pass fewer fields at once");
    return static_cast<int>(message.bytes / 4);
}

}  // namespace

int mpl::start() {
    int count = 0;
    MPI_Comm_size(mpl_communicator(), &count);
    return count;
}

void mpl::create_groups(int order_sets, int field_sets) { bfsht_ectrans_mpl_create_groups(order_sets, field_sets); }

void mpl::end() { bfsht_ectrans_mpl_end(); }

void mpl::abort() {
    if (mpi_is_running()) MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
    std::exit(EXIT_FAILURE);
}

Ranks::~Ranks() {
    if (count == 1 || !mpi_is_running()) return;
    MPI_Comm own = MPI_Comm_f2c(communicator);
    MPI_Comm_free(&own);
}

void Ranks::exchange(const std::vector<Message> &sends, const std::vector<Message> &receives) const {
    if (sends.empty() && receives.empty()) return;
    MPI_Comm own = MPI_Comm_f2c(communicator);
    std::vector<MPI_Request> requests(sends.size() + receives.size());
    MPI_Request *request = requests.data();
    for (const Message &in : receives) MPI_Irecv(in.data, words_of(in), MPI_INT32_T, in.peer, 0, own, request++);
    for (const Message &out : sends) MPI_Isend(out.data, words_of(out), MPI_INT32_T, out.peer, 0, own, request++);
    MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
}

void Ranks::reduce(std::vector<double> &values, Reduction how) const {
    if (count == 1) return;
    MPI_Op op = how == Reduction::sum ? MPI_SUM : how == Reduction::least ? MPI_MIN : MPI_MAX;
    MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_DOUBLE, op,
                  MPI_Comm_f2c(communicator));
}

#else

int mpl::start() { return 1; }
void mpl::create_groups(int, int) {}
void mpl::end() {}
void mpl::abort() { std::exit(EXIT_FAILURE); }
Ranks::~Ranks() = default;
void Ranks::exchange(const std::vector<Message> &, const std::vector<Message> &) const {}
void Ranks::reduce(std::vector<double> &, Reduction) const {}

#endif

Ranks::Ranks(int all, int sets_of_orders) : count(all), order_sets(sets_of_orders), field_sets(1) {
    if (count < 1 || order_sets < 1 || count % order_sets != 0) {
        fail("there are ", count, " ranks and ", order_sets, " sets of orders (NPRTRW), which must divide them");
    }
    field_sets = count / order_sets;
    if (count == 1) return;
    int running = mpl::start();
    if (running != count) fail("the set-up is for ", count, " ranks, but there are ", running);
#if WITH_MPI
    MPI_Comm own;
    MPI_Comm_dup(mpl_communicator(), &own);
    MPI_Comm_rank(own, &mine);
    communicator = MPI_Comm_c2f(own);
#endif
}

}  // namespace dropin
