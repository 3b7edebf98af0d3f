// The files in checkpoints/ were written by the first release of each version, and must keep opening.
#include "algebra/checksum.hpp"
#include "jobs/job_context.hpp"
#include "tests/support/command.hpp"
#include "tests/support/testing.hpp"

namespace pathwarp::testing {
namespace {

struct StoredJob {
    std::string name;
    /// It takes a command to put before pathwarp.
    std::string command;
    int first_version = 1;
};

const std::vector<StoredJob> kStoredJobs{
    {"cover-all", "{} pathwarp cover --density 'x(1-x)' --interval 0 1 --vehicles 3 --all"},
    {"polyhedral", "echo 'x^3 - 2x*y + y^3; y - x^2 + x*y' | {} pathwarp solve - --start-system polyhedral"},
    {"pilot", "echo 'x*y*z*u - 1; x*y*z - u - 2; x*y - z*u*x - 3; x*y*u + z - 5' | {} pathwarp solve -"},
    {"regeneration",
     "echo 'x^2 = y; (y - 1)(x - 2); x*y + y = 2x^2' | {} pathwarp solve - --start-system regeneration"},
    {"sweep",
     "printf 'a,b\\n1,2\\n0,1\\n2,0.5\\n1,-0.25\\n' >table; echo 'a*x^2 + x = b; y = b*x' | {} pathwarp solve - "
     "--parameters table"},
    {"open-paths", "echo '(x - 1)^2 + y^3 = x*y; y^2 + x*(x - 1)^2 = y*(x - 1) + y^3' | {} pathwarp solve -", 2}};

class Resumer {
public:
    Resumer(StoredJob job, int version) : job_(std::move(job)) {
        const std::string path = fmt::format(PATHWARP_SOURCE_FOLDER "/tests/cli/checkpoints/{}-{}", job_.name, version);
        std::filesystem::copy(path, folder_.path("saved"));
    }

    std::string bytes() const { return folder_.read("saved"); }
    void keep_bytes(std::size_t count) const { folder_.write("saved", bytes().substr(0, count)); }

    /// Checks the result against that of a run without a checkpoint, and returns how many paths were resumed.
    int resume(const std::string& launcher = "") const {
        const nlohmann::json resumed = run(launcher, " --checkpoint saved");
        CHECK(roots_of(resumed) == roots_of(run("", "")));
        return resumed.value("resumed_paths", 0);
    }

private:
    nlohmann::json run(const std::string& launcher, const std::string& flags) const {
        const ShellResult result = shell("cd " + folder_.path() + "; " +
                                         fmt::format(fmt::runtime(job_.command), launcher) + " --json" + flags);
        REQUIRE_MESSAGE(result.status == 0, result.err);
        return result.json();
    }

    /// The roots are rounded, since other paths may end in other last bits.
    static std::multiset<std::string> roots_of(const nlohmann::json& result) {
        std::multiset<std::string> roots;
        for (const nlohmann::json& part : result.value("instances", nlohmann::json::array({result}))) {
            for (const nlohmann::json& root : part.at("solutions")) {
                std::string text = root.at("multiplicity").dump() + root.at("certified").dump();
                for (const nlohmann::json& x : root.at("point")) {
                    for (const nlohmann::json& number : x)
                        text += fmt::format(" {}", std::llround(1e9 * number.get<double>()));
                }
                roots.insert(text);
            }
        }
        REQUIRE(!roots.empty());
        return roots;
    }

    StoredJob job_;
    ScratchFolder folder_;
};

TEST_CASE("stored checkpoints of every version open whole, and go on where they are cut short") {
    for (const int version : {1, 2}) {
        for (const StoredJob& job : kStoredJobs) {
            if (version < job.first_version) continue;
            INFO(job.name, ", version ", version);
            const Resumer resumer(job, version);
            const std::string stored = resumer.bytes();
            REQUIRE(stored.at(20) == version);
            // A path that was not taken from the file would have been added to it.
            const int all_paths = resumer.resume();
            CHECK(all_paths > 0);
            CHECK((resumer.bytes() == stored));

            resumer.keep_bytes(stored.size() - 1);
            CHECK(resumer.resume() < all_paths);
            // What was computed again may have taken a further stage for its open paths.
            const int again = resumer.resume();
            CHECK((version == 1 ? again == all_paths : again >= all_paths));
            CHECK(resumer.bytes().at(20) == version);
        }
    }
}

#ifdef PATHWARP_MPI_RUNNER
TEST_CASE("all ranks follow the random stream of a checkpoint of version 1") {
    const Resumer resumer(kStoredJobs.front(), 1);
    resumer.keep_bytes(resumer.bytes().size() * 2 / 3);
    CHECK(resumer.resume(with_ranks(3)) > 0);
}
#endif

TEST_CASE("a new stage leaves the records of the others valid, in either version") {
    const ScratchFolder folder;
    const Options options{.checkpoint = folder.path("saved")};
    const auto open = [&] { return JobContext(options).with_checkpoint([](ByteWriter& job) { job.put_text("job"); }); };
    CHECK(open().stage("old").agree_on(1) == 1);
    {
        const JobContext job = open();
        CHECK(job.stage("new").agree_on(2) == 2);
        CHECK(job.stage("old").agree_on(9) == 1);
        check_contains(message_of<std::logic_error>([&] { job.stage("old").agree_on(9); }),
                       "two stages are named /old");
    }
    CHECK(open().stage("new").agree_on(9) == 2);

    ByteWriter header{folder.read("saved").substr(0, 32)};
    header.bytes[20] = 1;
    folder.write("saved", header.put(checksum(header.bytes)).bytes);
    for (const double offered : {1, 9}) {
        const JobContext job = open();
        CHECK(job.stage("any").random().uniform() == Random(1).uniform());
        CHECK(job.stage(fmt::format("numbered, so any name will do: {}", offered)).agree_on(offered) == 1);
        job.leave_version_1_order();
        CHECK(job.stage("new").random().uniform() == Context(options).stage("new").random().uniform());
        CHECK(job.stage("new").agree_on(offered + 1) == 2);
    }
}

}  // namespace
}  // namespace pathwarp::testing
