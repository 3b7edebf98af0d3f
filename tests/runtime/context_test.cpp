#include "runtime/context.hpp"

#include <tbb/parallel_for.h>

#include <thread>

#include "tests/support/command.hpp"
#include "tests/support/hostile_environment.hpp"
#include "tests/support/testing.hpp"

namespace pathwarp::testing {
namespace {

TEST_CASE("a stage's stream depends on the seed and its name, and on nothing that was drawn elsewhere") {
    const Context context({.seed = 7});
    const double first = context.stage("a").stage("b").random().uniform();
    context.random().uniform();
    context.stage("a").random().uniform();
    CHECK(context.stage("a").stage("b").random().uniform() == first);
    const std::set<double> others{first, context.stage("b").stage("a").random().uniform(),
                                  context.stage("ab").random().uniform(),
                                  Context({.seed = 8}).stage("a").stage("b").random().uniform(),
                                  Context({.seed = 7 + (1ULL << 32U)}).stage("a").stage("b").random().uniform()};
    CHECK(others.size() == 5);
}

/// Runs `work` once on each of two threads, which wait for each other, and returns on how many it gave true.
int count_on_two_threads(const std::function<bool()>& work) {
    std::atomic<int> arrived = 0;
    std::atomic<int> count = 0;
    tbb::parallel_for(0, 2, [&](int /*index*/) {
        for (++arrived; arrived < 2;) std::this_thread::yield();
        count += work() ? 1 : 0;
    });
    return count;
}

bool computes_by_default_rules() {
    const volatile double tiny = 0x1p-1070;
    const volatile double one = 1;
    return one + 0x1p-60 == 1 && tiny / 2 > 0 && std::fegetround() == FE_TONEAREST;
}

TEST_CASE("workers compute in the default environment, and go back to the host's afterwards" *
          doctest::skip(usable_cores() < 2)) {
    std::array<int, 3> counts{};
    {
        const HostileEnvironment environment(false);
        tbb::task_arena hosts(2);
        counts[0] = hosts.execute([] { return count_on_two_threads(computes_by_default_rules); });
        // A host may also call the library from one of its own tasks.
        hosts.execute(
            [&] { counts[1] = ThreadPool(2).execute([] { return count_on_two_threads(computes_by_default_rules); }); });
        counts[2] = hosts.execute([] { return count_on_two_threads(computes_by_default_rules); });
    }
    CHECK(counts == std::array{0, 2, 0});
}

TEST_CASE("the check of the layers names an include that goes against the table") {
    const ScratchFolder folder;
    const std::string check = PATHWARP_SOURCE_FOLDER "/.ci/check-layers " + folder.path();
    REQUIRE(shell("cd " PATHWARP_SOURCE_FOLDER " && cp -r docs include kernels src " + folder.path()).status == 0);
    CHECK(shell(check).status == 0);
    folder.write("src/track/upward.hpp", "#include <vector>\n#include \"jobs/ranks.hpp\"\n");
    folder.write("src/chain/paths.hpp", "#include \"kernels/engine.hpp\"\n");
    folder.write("src/cli/shortcut.hpp", "#include <solve/strategy.hpp>\n");
    std::filesystem::create_directory(folder.path("src/stray"));
    const ShellResult result = shell(check);
    CHECK(result.status == 1);
    check_contains(result.out, "src/track/upward.hpp:2: src/track must not include src/jobs");
    check_contains(result.out, "src/chain must not include kernels");
    check_contains(result.out, "src/cli must not include src/solve");
    check_contains(result.out, "src/stray: the table");
}

}  // namespace
}  // namespace pathwarp::testing
