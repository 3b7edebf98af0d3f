// The ranks of an MPI job. This is a module of its own, so that only a process that mpirun starts loads MPI.
#include <mpi.h>

#include <algorithm>
#include <limits>
#include <list>

#include "jobs/ranks.hpp"
#include "pathwarp/errors.hpp"

namespace pathwarp {
namespace {

/// MPI ends the job if one of its calls fails.
class MpiRanks : public Ranks {
public:
    MpiRanks() {
        int provided = 0;
        MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &provided);
        MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
        MPI_Comm_size(MPI_COMM_WORLD, &count_);
        MPI_Comm machine = MPI_COMM_NULL;
        MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, rank_, MPI_INFO_NULL, &machine);
        MPI_Comm_rank(machine, &local_rank_);
        MPI_Comm_size(machine, &local_count_);
        MPI_Comm_free(&machine);
    }
    MpiRanks(const MpiRanks&) = delete;
    MpiRanks& operator=(const MpiRanks&) = delete;

    /// Takes in whatever still arrives, so that no rank is left waiting to send.
    ~MpiRanks() override {
        while (!outgoing_.empty()) discard_incoming();
        MPI_Request barrier = MPI_REQUEST_NULL;
        MPI_Ibarrier(MPI_COMM_WORLD, &barrier);
        while (!is_complete(barrier)) discard_incoming();
        MPI_Finalize();
    }

    int rank() const override { return rank_; }
    int count() const override { return count_; }
    int local_rank() const override { return local_rank_; }
    int local_count() const override { return local_count_; }

    /// A long message goes in parts, of which only the last has the subject as its tag.
    void send(int receiver, Subject subject, std::string bytes) override {
        Outgoing& message = outgoing_.emplace_back(Outgoing{std::move(bytes), {}});
        for (std::size_t first = 0; first <= message.bytes.size(); first += kLongestPart) {
            const std::size_t length = std::min(kLongestPart, message.bytes.size() - first);
            MPI_Isend(&message.bytes[first], static_cast<int>(length), MPI_BYTE, receiver,
                      length == kLongestPart ? kMoreFollows : static_cast<int>(subject), MPI_COMM_WORLD,
                      &message.parts.emplace_back());
        }
    }

    std::optional<Message> poll() final {
        outgoing_.remove_if(
            [](Outgoing& message) { return std::all_of(message.parts.begin(), message.parts.end(), is_complete); });
        int has_arrived = 0;
        MPI_Status status;
        MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &has_arrived, &status);
        if (has_arrived == 0) return std::nullopt;
        Message message{status.MPI_SOURCE, Subject::stop, {}};
        for (;; MPI_Probe(message.sender, MPI_ANY_TAG, MPI_COMM_WORLD, &status)) {
            int length = 0;
            MPI_Get_count(&status, MPI_BYTE, &length);
            message.bytes.resize(message.bytes.size() + length);
            MPI_Recv(message.bytes.data() + message.bytes.size() - length, length, MPI_BYTE, message.sender,
                     status.MPI_TAG, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
            if (status.MPI_TAG != kMoreFollows) break;
        }
        message.subject = static_cast<Subject>(status.MPI_TAG);
        return message;
    }

private:
    static constexpr std::size_t kLongestPart = std::size_t{1} << 17U;
    static constexpr int kMoreFollows = 100;

    struct Outgoing {
        std::string bytes;
        std::list<MPI_Request> parts;
    };

    static bool is_complete(MPI_Request& request) {
        int is_done = 0;
        MPI_Test(&request, &is_done, MPI_STATUS_IGNORE);
        return is_done != 0;
    }

    void discard_incoming() {
        if (!poll()) pause();
    }

    int rank_ = 0;
    int count_ = 1;
    int local_rank_ = 0;
    int local_count_ = 1;
    std::list<Outgoing> outgoing_;
};

}  // namespace
}  // namespace pathwarp

/// The caller owns the result.
extern "C" [[gnu::visibility("default")]] pathwarp::Ranks* pathwarp_join_ranks() { return new pathwarp::MpiRanks; }
