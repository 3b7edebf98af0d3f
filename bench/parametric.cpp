// Families that are solved for many values of their parameters, on one thread.
#include <algorithm>

#include "bench/families.hpp"
#include "bench/parametric_families.hpp"
#include "bench/sections.hpp"
#include "bench/sheet.hpp"
#include "io/names.hpp"
#include "pathwarp/solve.hpp"
#include "runtime/stopwatch.hpp"

namespace pathwarp::bench {
namespace {

template <class Work>
auto timed(double& seconds, const Work& work) {
    const Stopwatch stopwatch(seconds);
    return work();
}

/// The time of a standard system tells this machine's speed.
double yardstick_seconds(const Bench& bench, const Options& options) {
    const Family family = katsura(bench.is_quick ? 4 : 12);
    const System system = System::parse(family.text());
    std::vector<double> runs(bench.is_quick ? 1 : 5);
    for (double& seconds : runs)
        bench.sheet.require(timed(seconds, [&] { return solve(system, options); }).solutions.size() == family.roots,
                            family.name);
    std::ranges::sort(runs);
    return runs[runs.size() / 2];
}

Json measure_family(const Bench& bench, const ParametricFamily& family, int count, const Options& options,
                    double yardstick) {
    Random random(1);
    std::vector<PlantedInstance> instances(count);
    std::vector<double> values;
    for (PlantedInstance& instance : instances) {
        instance = family.draw(random);
        values.insert(values.end(), instance.parameters.begin(), instance.parameters.end());
    }
    double set_up_seconds = 0;
    double seconds = 0;
    const auto solver = timed(set_up_seconds, [&] { return ParametricSolver(family.system, options, family.typical); });
    const Sweep sweep = timed(seconds, [&] { return solver.solve(values); });
    int lost = 0;
    int doubtful = 0;
    for (int k = 0; k < count; ++k) {
        const Instance& solved = sweep.instances[k];
        const bool is_found = instances[k].is_found_in(solved);
        const bool has_all =
            std::cmp_equal(std::ranges::count_if(solved.solutions, &Solution::certified), family.roots);
        bench.sheet.require((is_found && has_all) || !solved.complete, family.name);
        lost += is_found ? 0 : 1;
        doubtful += solved.complete ? 0 : 1;
    }
    return {{"family", family.name},
            {"roots", solver.generic_root_count()},
            {"start", name_of(sweep.report.start_system)},
            {"set_up_ms", 1e3 * set_up_seconds},
            {"instances", count},
            {"instance_ms", 1e3 * seconds / count},
            {"set_up_in_instances", set_up_seconds * count / seconds},
            {"of_katsura12", seconds / count / yardstick},
            {"planted_lost", lost},
            {"in_doubt", doubtful}};
}

}  // namespace

void measure_families(const Bench& bench) {
    const Options options{.backend = Backend::cpu, .threads = 1};
    const double yardstick = yardstick_seconds(bench, options);
    Json rows = Json::array({measure_family(bench, chicago14(), bench.is_quick ? 2 : 1000, options, yardstick)});
    if (!bench.is_quick) {
        rows.push_back(measure_family(bench, chicago30(), 200, options, yardstick));
        rows.push_back(measure_family(bench, steiner(), 20, options, yardstick));
    }
    bench.sheet.add("families", "Families with planted roots, on one thread", rows);
}

}  // namespace pathwarp::bench
