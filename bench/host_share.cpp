// What a job on a device leaves to the host, which bounds what any GPU can gain. It runs only in the simulator.
#include <dlfcn.h>

#include <ctime>

#include "api/entry.hpp"
#include "api/operations.hpp"
#include "api/system_access.hpp"
#include "bench/families.hpp"
#include "bench/sections.hpp"
#include "bench/sheet.hpp"

namespace pathwarp::bench {
namespace {

using Clock = double (*)();
/// A job tells whether its result is right.
using Job = std::function<bool(const Options&)>;

const Platform kGenerated{.kernel = KernelChoice::generated};

Json share_row(const Bench& bench, Clock simulator_seconds, const std::string& name, const Job& job) {
    const auto own_seconds = [&] { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC - simulator_seconds(); };
    const auto time_on = [&](Backend backend) {
        const double start = own_seconds();
        bench.sheet.require(job({.backend = backend, .method = Method::homotopy, .threads = 1}), name);
        return own_seconds() - start;
    };
    // One chunk compiles the kernels, or shows that they are in the cache.
    std::atomic<bool> cancel = false;
    job({.backend = Backend::cuda,
         .threads = 1,
         .progress = [&](const Progress& /*progress*/) { cancel = true; },
         .cancel = &cancel});
    const double cpu = time_on(Backend::cpu);
    const double host = time_on(Backend::cuda);
    return {{"job", name}, {"cpu_ms", 1e3 * cpu}, {"host_ms", 1e3 * host}, {"share_%", 100 * host / cpu}};
}

}  // namespace

void measure_host_share(const Bench& bench) {
    const auto simulator_seconds = reinterpret_cast<Clock>(dlsym(RTLD_DEFAULT, "cudasim_seconds"));
    if (simulator_seconds == nullptr) return;
    const CoverageModel model = make_model(quadratic_problem(bench.is_quick ? 2 : 11));
    const Job cover = [&](const Options& options) {
        return study_coverage(model, {}, options, kGenerated).coverage.report.complete();
    };
    const std::vector<double> coefficients = random_quadratic_densities(bench.is_quick ? 20 : 10'000);
    const Job densities = [&](const Options& options) {
        const DensityFamily family = make_family({.degree = 2, .vehicles = 3},
                                                 {.backend = Backend::cpu, .threads = 1, .cancel = options.cancel});
        return run_job(options, kGenerated, [&](const JobContext& context) {
            return family.solve(coefficients, context).summary.doubts.empty();
        });
    };
    bench.sheet.add("host_share", "Processor time outside the simulator, against the same job on the CPU",
                    Json::array({share_row(bench, simulator_seconds, "CoverageSolver", densities),
                                 share_row(bench, simulator_seconds, "cover", cover)}));
}

}  // namespace pathwarp::bench
