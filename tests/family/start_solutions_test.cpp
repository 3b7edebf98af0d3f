// The file in stored/ was written by the first release of its version, and must keep opening.
#include "algebra/checksum.hpp"
#include "api/system_access.hpp"
#include "io/start_solutions_file.hpp"
#include "io/text_file.hpp"
#include "tests/support/command.hpp"
#include "tests/support/testing.hpp"

namespace pathwarp::testing {
namespace {

constexpr const char* kStoredSystem = "x^3 + a*x*y = 1000*b; y^2 = x + 0.1*a";
constexpr const char* kStoredStart = PATHWARP_SOURCE_FOLDER "/tests/family/stored/start-solutions-1";

struct SavedSweep {
    ShellResult run(const std::string& system = kStoredSystem, const std::string& flags = "",
                    const std::string& launcher = "") const {
        return shell(fmt::format("{} pathwarp solve {} --parameters {} --json --start-solutions {} {}", launcher,
                                 folder.write("system", system), table, path, flags));
    }

    ScratchFolder folder;
    std::string table = folder.write("table", "a,b\n1,2\n-3,0.5\n");
    std::string path = folder.path("start");
};

TEST_CASE("start solutions are saved once, and then spare the set-up") {
    for (const char* start : {"auto", "monodromy"}) {
        const SavedSweep sweep;
        const nlohmann::json first = sweep.run(kStoredSystem, fmt::format("--start-system {}", start)).json();
        const std::string saved = sweep.folder.read("start");
        const nlohmann::json second = sweep.run().json();
        CHECK(first["paths"]["tracked"] > 2 * 6);
        CHECK(second["paths"]["tracked"] == 2 * 6);
        for (const char* field : {"instances", "completeness", "start_system", "generic_roots"})
            CHECK(first[field] == second[field]);
        CHECK(sweep.folder.read("start") == saved);
        CHECK(std::distance(std::filesystem::directory_iterator(sweep.folder.path()), {}) == 3);
    }
}

TEST_CASE("start solutions that doubles cannot tell apart are saved with more bits") {
    for (const char* system :
         {"(x - 10000)^2 - a; (y - x^4)^2 - b", "(x - a)*(x - a - 1e-16); y^2 - b", "(x - 1e60)^2 - a; y^2 - b"}) {
        const SavedSweep sweep;
        const nlohmann::json first = sweep.run(system).json();
        const ShellResult second = sweep.run(system);
        REQUIRE_MESSAGE(second.status == 0, second.err);
        CHECK(second.json()["instances"] == first["instances"]);
        CHECK(first["instances"][1]["solutions"].size() == 4);
    }
}

TEST_CASE("a curve is announced from saved start solutions too") {
    const SavedSweep sweep;
    for (int run = 0; run < 2; ++run)
        check_contains(sweep.run("(x - y)*(x^2 - a); (x - y)*(y - b)").err, "there is a curve or surface");
}

TEST_CASE("stored start solutions open, in any order of unknowns, parameters and equations") {
    const SavedSweep sweep;
    std::filesystem::copy(kStoredStart, sweep.path);
    const ShellResult reordered = sweep.run("y*y - a/10 - x; y*x*a + x^3 - 1000*b");
    CHECK(reordered.json()["paths"]["tracked"] == 2 * 6);
    CHECK(reordered.json()["instances"][1]["solutions"].size() == 6);
    const ParametricSolver solver(System::parse(kStoredSystem, {"b", "a"}), {.start_solutions = sweep.path});
    const Sweep solved = solver.solve(std::vector{0.028, -20.0});
    REQUIRE(solved.instances.at(0).solutions.size() == 6);
    for (const Solution& root : solved.instances[0].solutions) {
        const auto [x, y] = std::pair(root.point[0], root.point[1]);
        CHECK(std::abs(x * x * x - 20.0 * x * y - 28.0) + std::abs(y * y - x + 2.0) < 1e-11);
    }
}

TEST_CASE("a file of another system or of another kind is refused, and left as it is") {
    const SavedSweep sweep;
    const std::string stored = read_file(kStoredStart);
    const auto check_refused = [&](const std::string& content, const std::string& system, const std::string& cause) {
        sweep.folder.write("start", content);
        const ShellResult result = sweep.run(system);
        CHECK(result.status == 2);
        check_contains(result.err, sweep.path + cause);
        CHECK(sweep.folder.read("start") == content);
    };
    check_refused(stored, "x^3 + a*x*y = 1000*b; y^2 = x + 0.1000000000000000000001*a",
                  " has the start solutions of another system");
    check_refused(stored, "x^3 + b*x*y = 1000*a; y^2 = x + 0.1*b", " has the start solutions of another system");
    check_refused(stored.substr(0, stored.size() - 1), kStoredSystem, " is damaged");
    check_refused("a,b\n1,2\n", kStoredSystem, " is not a file of start solutions");
    check_refused("", kStoredSystem, " is empty");

    const auto resealed = [&](std::size_t place, const std::string& bytes) {
        ByteWriter out{stored.substr(0, stored.size() - 8).replace(place, bytes.size(), bytes)};
        return out.put(checksum(out.bytes)).bytes;
    };
    check_refused(resealed(stored.find('\n') + 1, "\x09"), kStoredSystem, " has version 9");
    const std::size_t last_root = stored.size() - 8 - 32;
    check_refused(resealed(last_root, stored.substr(last_root - 32, 32)), kStoredSystem,
                  " has points that are not distinct regular roots");
    check_refused(resealed(last_root, stored.substr(last_root + 8, 8)), kStoredSystem,
                  " has points that are not distinct regular roots");
}

TEST_CASE("the roots of a file that has only a numerical verdict are counted") {
    const SavedSweep sweep;
    CHECK(sweep.run(kStoredSystem, "--start-system monodromy --no-count").json()["completeness"] == "numerical");
    CHECK(sweep.run(kStoredSystem, "--verify").json()["completeness"] == "counted");
    const System system = System::parse(kStoredSystem, {"a", "b"});
    StartSolutions start = decode_start_solutions(sweep.folder.read("start"), SystemAccess::polynomials(system), "");
    start.generic.roots.pop_back();
    sweep.folder.write("start", encode_start_solutions(start, SystemAccess::polynomials(system)));
    const ShellResult doubted = sweep.run();
    CHECK(doubted.status == 3);
    check_contains(doubted.err, "only 5 regular roots of the generic instance were found, but it has at least 6");
}

TEST_CASE("every flipped bit and every cut of the file is noticed") {
    const System system = System::parse(kStoredSystem, {"a", "b"});
    const std::string stored = read_file(kStoredStart);
    const auto is_refused = [&](const std::string& bytes) {
        return message_of<InputError>(
                   [&] { decode_start_solutions(bytes, SystemAccess::polynomials(system), "title"); })
            .starts_with("title");
    };
    REQUIRE(!is_refused(stored));
    std::size_t refusals = 0;
    for (std::size_t place = 0; place < stored.size(); ++place) {
        std::string flipped = stored;
        flipped[place] = static_cast<char>(flipped[place] ^ (1 << (place % 8)));
        refusals += is_refused(flipped) && is_refused(stored.substr(0, place)) ? 1 : 0;
    }
    CHECK(refusals == stored.size());
}

TEST_CASE("a place where start solutions cannot be saved is an error, and leaves no part of a file") {
    SavedSweep sweep;
    const ShellResult full = sweep.run(kStoredSystem, "2>&1 | cat", "trap '' XFSZ; prlimit --fsize=100");
    check_contains(full.out, "cannot write " + sweep.path);
    CHECK(std::distance(std::filesystem::directory_iterator(sweep.folder.path()), {}) == 2);
    sweep.path = sweep.folder.path("missing/start");
    check_contains(sweep.run().err, "cannot write " + sweep.path);
}

TEST_CASE("a sweep by monodromy resumes from its checkpoint, and runs on ranks") {
    const SavedSweep sweep;
    const std::string flags = "--no-count --start-system monodromy --checkpoint " + sweep.folder.path("saved");
    const nlohmann::json first = sweep.run(kStoredSystem, flags).json();
    const std::string records = sweep.folder.read("saved");
    const auto check_resumes = [&](const std::string& launcher) {
        std::filesystem::remove(sweep.path);
        sweep.folder.write("saved", records.substr(0, records.size() / 2));
        const nlohmann::json resumed = sweep.run(kStoredSystem, flags, launcher).json();
        CHECK(resumed["resumed_paths"] > 0);
        CHECK(resumed["instances"] == first["instances"]);
        CHECK(sweep.run(kStoredSystem, flags, launcher).json()["instances"] == first["instances"]);
    };
    check_resumes("");
#ifdef PATHWARP_MPI_RUNNER
    check_resumes(with_ranks(2));
#endif
}

}  // namespace
}  // namespace pathwarp::testing
