// A job is cancelled at each of its stages in turn. Whatever it then claims must hold in the whole result too.
#include <random>
#include <thread>

#include "bench/families.hpp"
#include "pathwarp/pathwarp.hpp"
#include "tests/support/command.hpp"
#include "tests/support/testing.hpp"

namespace pathwarp::testing {
namespace {

/// Cancels a job from one of its progress callbacks.
class Canceller {
public:
    Options options(Options base = backend().options) {
        base.progress = [this](const Progress& /*progress*/) { flag_ = flag_ || ++calls_ == last_call_; };
        base.cancel = &flag_;
        return base;
    }

    /// With 0, the job is cancelled before it begins, and with -1 never.
    void cancel_at(int call) {
        calls_ = 0;
        last_call_ = call;
        flag_ = call == 0;
    }

    /// Runs the job whole, and then once for each point at which it can be cancelled.
    template <class Job, class Check>
    void try_each_stage(const Job& job, const Check& check) {
        cancel_at(-1);
        const auto whole = job();
        REQUIRE(whole.report.complete());
        REQUIRE(calls_ > 0);
        for (int call = calls_; call >= 0; --call) {
            INFO("cancelled at call ", call);
            cancel_at(call);
            const auto part = job();
            CHECK(part.report.cancelled);
            CHECK(part.report.doubts == std::vector<std::string>{"the job was interrupted"});
            CHECK((part.report.paths.non_isolated == 0 || whole.report.paths.non_isolated > 0));
            check(part, whole);
        }
    }

private:
    std::atomic<bool> flag_ = false;
    int calls_ = 0;
    int last_call_ = -1;
};

/// Returns whether each solution is another one of the whole list, with the same properties.
bool is_part_of(const std::vector<Solution>& part, std::vector<Solution> whole) {
    return std::all_of(part.begin(), part.end(), [&](const Solution& found) {
        return 1 == std::erase_if(whole, [&](const Solution& known) {
                   return distance(found.point, known.point) < 1e-12 && found.multiplicity == known.multiplicity &&
                          found.certified == known.certified && found.real == known.real;
               });
    });
}

std::vector<double> uniform_values(std::size_t count, double low, double high) {
    std::mt19937_64 engine(5);
    std::vector<double> values(count);
    for (double& value : values) value = low + (high - low) * static_cast<double>(engine() >> 11U) * 0x1p-53;
    return values;
}

void check_instances(const Sweep& part, const Sweep& whole) {
    REQUIRE(part.instances.size() == whole.instances.size());
    int false_claims = 0;
    for (std::size_t k = 0; k < part.instances.size(); ++k) {
        const Instance& found = part.instances[k];
        const Instance& known = whole.instances[k];
        const bool is_true = is_part_of(found.solutions, known.solutions) &&
                             (!found.complete || found.solutions.size() == known.solutions.size()) &&
                             (!found.has_non_isolated || known.has_non_isolated);
        false_claims += is_true ? 0 : 1;
    }
    CHECK(false_claims == 0);
}

TEST_SUITE("backend") {
    TEST_CASE("a cancelled solve does not take the subsystems that it has not tracked for curves") {
        Canceller canceller;
        Options options = canceller.options();
        options.start_system = StartSystem::multihomogeneous;
        canceller.try_each_stage([&] { return solve("(x - 1)(y - x^2); (y - 1)(x + y - 2)", options); },
                                 [](const Solutions& part, const Solutions& whole) {
                                     CHECK(whole.solutions.size() == 3);
                                     CHECK(is_part_of(part.solutions, whole.solutions));
                                 });
    }
}

TEST_CASE("a cancelled solve lists only true roots, with every start system") {
    for (const std::string& text :
         {std::string("x^2 (y - x^2); y (x + y - 2)^3"), std::string("(x - y)(x - 1); (x - y)(y - 2)"),
          std::string("x^3 - 2x*y + y^3; y - x^2"), std::string("x^2 (x - 1); x*y; y (y - 2)"),
          bench::cyclic(5).text()}) {
        for (const StartSystem start :
             {StartSystem::automatic, StartSystem::total_degree, StartSystem::multihomogeneous, StartSystem::polyhedral,
              StartSystem::regeneration}) {
            INFO(text, ", start system ", static_cast<int>(start));
            Canceller canceller;
            const Options options = canceller.options({.backend = Backend::cpu, .start_system = start});
            canceller.try_each_stage([&] { return solve(text, options); },
                                     [](const Solutions& part, const Solutions& whole) {
                                         REQUIRE(!whole.solutions.empty());
                                         CHECK(is_part_of(part.solutions, whole.solutions));
                                     });
        }
    }
}

TEST_CASE("a cancelled sweep lists no root twice, and calls no short instance complete") {
    Canceller canceller;
    const ParametricSolver solver(System::parse("(x - a)^2 = 1e-6; y^2 = b*x + 1", {"a", "b"}), canceller.options());
    const std::vector<double> values = uniform_values(2000, -30, 30);
    canceller.try_each_stage([&] { return solver.solve(values); },
                             [](const Sweep& part, const Sweep& whole) {
                                 // Paths did collide, or this would show nothing.
                                 REQUIRE(whole.report.paths.rescued > 0);
                                 check_instances(part, whole);
                             });
}

TEST_CASE("a sweep that is cancelled while it solves special instances afresh claims nothing about them") {
    Canceller canceller;
    const ParametricSolver solver(System::parse("a*x^2 + b*x + c; y^2 - x*y", {"a", "b", "c"}), canceller.options());
    const std::vector<double> values{1, 0, -4, /**/ 0, 2, -1, /**/ 1, -2, 1, /**/ 1, 1, 0, /**/ 0, 0, 0};
    canceller.try_each_stage([&] { return solver.solve(values); }, check_instances);
}

TEST_CASE("a solver whose construction was cancelled claims no count, and works afterwards") {
    const System system = System::parse("(x - 1)(x^2 - b); y^2 = x + a", {"a", "b"});
    for (int call = 0; call <= 2; ++call) {
        Canceller canceller;
        canceller.cancel_at(call);
        const Options options = canceller.options({.start_system = StartSystem::multihomogeneous});
        const ParametricSolver solver(system, options);
        CHECK(solver.generic_root_count() == 0);
        canceller.cancel_at(call / 2);
        const CoverageSolver placer({.degree = 1, .vehicles = 2}, options);
        canceller.cancel_at(-1);
        const Instance instance = solver.solve(std::vector{1.0, 2.0}).instances.at(0);
        CHECK((instance.complete && instance.solutions.size() == 6 && instance.missing == 0));
        CHECK(distance(placer.solve(std::vector{1.0, 0.0}).positions, {0.25, 0.75}) < 1e-15);
    }
}

TEST_CASE("a cancelled batch marks only the true optima as optimal") {
    Canceller canceller;
    const CoverageSolver solver({.degree = 4, .interval = {-1, 1}, .vehicles = 3}, canceller.options());
    std::vector<double> densities{1, 0, 1, 0, 0};
    for (const double tilt : uniform_values(60, -1e-3, 1e-3)) densities.insert(densities.end(), {1e-3, tilt, 1, 0, -1});
    canceller.try_each_stage(
        [&] { return solver.solve(densities); },
        [](const Placements& part, const Placements& whole) {
            REQUIRE(part.statuses.size() == 61);
            for (std::size_t k = 0; k < part.statuses.size(); ++k) {
                CHECK(whole.statuses[k] == PlacementStatus::optimal);
                CHECK((part.statuses[k] == PlacementStatus::doubtful || part.costs[k] == whole.costs[k]));
            }
        });
}

TEST_CASE("a cancelled homotopy lists each critical point once") {
    Canceller canceller;
    const Options options = canceller.options({.method = Method::homotopy, .threads = 1});
    canceller.try_each_stage(
        [&] {
            return cover({"x^2 - x^4", {-1, 1}, 6}, options);
        },
        [](const Coverage& part, const Coverage& whole) {
            std::vector<CriticalPoint> unused = whole.critical_points;
            REQUIRE(unused.size() > 1);
            for (const CriticalPoint& point : part.critical_points) {
                CHECK(1 == std::erase_if(unused, [&](const CriticalPoint& known) {
                          return known.positions == point.positions && known.kind == point.kind;
                      }));
            }
        });
}

TEST_CASE("a chain that is cancelled at any moment keeps a true bound") {
    for (const int microseconds : {0, 100, 1000, 3000, 10'000, 30'000, 100'000}) {
        std::atomic<bool> cancel = microseconds == 0;
        const std::jthread timer([&] {
            std::this_thread::sleep_for(std::chrono::microseconds(microseconds));
            cancel = true;
        });
        const Coverage found = cover({"x^2 - x^4", {-1, 1}, 200}, {.cancel = &cancel});
        CHECK(found.lower_bound < 8.353914661710642e-07);
        CHECK(found.cost > 8.35391466e-07);
        CHECK(found.report.complete() != found.report.cancelled);
        CHECK((found.report.cancelled || found.lower_bound >= found.cost * (1 - 1e-6)));
    }
}

TEST_CASE("descents that are interrupted are no misses") {
    // Every descent on a flat density ends at the optimum.
    const ShellResult result = shell(
        "timeout --foreground --preserve-status -s INT 2 pathwarp cover --density 1 "
        "--interval 0 1 --vehicles 30 --method chain --lloyd --lloyd-starts 4000 --threads 1 --json");
    CHECK(result.status == 130);
    const nlohmann::json survey = result.json().at("lloyd");
    CHECK(survey.at("misses") == 0);
    CHECK(survey.at("starts") < 4000);
    CHECK(survey.at("outcomes").at(0).at("starts") == survey.at("starts"));
    CHECK(survey.at("symmetric").at("excess") == 0);
}

TEST_CASE("a cancelled decomposition lists only whole components") {
    Canceller canceller;
    Options options = canceller.options();
    options.components = true;
    const auto job = [&] { return solve("(x*y - z)*(x^2 - z^2)*(y - 1); (x*y - z)*(y - x^2)^2", options); };
    canceller.try_each_stage(job, [](const Solutions& part, const Solutions& whole) {
        for (const Component& component : part.components) {
            CHECK(component.confirmed);
            CHECK(std::ranges::count(whole.components, component.witness_points, &Component::witness_points) == 1);
        }
    });
}

}  // namespace
}  // namespace pathwarp::testing
