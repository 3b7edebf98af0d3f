#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "api/device_check.hpp"
#include "api/entry.hpp"
#include "api/operations.hpp"
#include "api/system_access.hpp"
#include "io/system_reader.hpp"
#include "kernels/cuda/runtime.hpp"
#include "pathwarp/cuda.hpp"
#include "runtime/stopwatch.hpp"

namespace pathwarp {
namespace {

/// A sample runs on the CPU if its options name no device.
struct Processor {
    bool is_device() const { return !options.devices.empty(); }
    cuda::SetUp set_up(bool certify) const {
        return {.device = options.devices.front(),
                .compile = platform.kernel == KernelChoice::generated,
                .certify = certify};
    }

    Options options;
    Platform platform;
};

/// A sample gives numbers that must be the same on every processor.
using Numbers = std::vector<double>;

/// A kernel that loses paths would otherwise go unnoticed, since the host makes up for it.
void require_unaided(const Report& report) {
    if (!report.complete()) throw Error(report.doubts.front());
    if (report.paths.rescued > report.paths.tracked / 50)
        throw Error(
            fmt::format("the host had to take over {} of {} paths", report.paths.rescued, report.paths.tracked));
}

Numbers roots_of(const std::string& text, Processor processor) {
    processor.options.start_system = StartSystem::total_degree;
    processor.platform.counts_roots = false;
    const Solutions found = solve(read_system(text, "sample"), processor.options, processor.platform);
    require_unaided(found.report);
    Numbers numbers;
    for (const Solution& root : found.solutions) {
        for (const std::complex<double> x : root.point) numbers.insert(numbers.end(), {x.real(), x.imag()});
    }
    return numbers;
}

/// A thread for each path, and the filter.
Numbers chain_sample(const Processor& processor) {
    const CoverageModel model = make_model({.density = "3 + x + 2*x^2", .interval = {0, 1}, .vehicles = 7});
    Options options = processor.options;
    options.method = Method::homotopy;
    Coverage best = study_coverage(model, {}, options, processor.platform).coverage;
    require_unaided(best.report);
    best.positions.push_back(static_cast<double>(best.report.paths.diverged));
    return best.positions;
}

/// A team for each path.
Numbers dense_sample(const Processor& processor) {
    std::string text;
    for (int i = 0; i < 6; ++i)
        text += fmt::format("x{0}^2 + (x0 + 2*x1 - x2 + 3*x3 - x4 + x5)*x{1}/10 = {0} + 1.5;", i, (i + 1) % 6);
    return roots_of(text, processor);
}

/// A thread for each path, with its numbers in global memory.
Numbers long_sample(const Processor& processor) {
    std::string text = "x00^48 + x01 = 3; x41 = 1;";
    for (int i = 1; i < 41; ++i) text += fmt::format("x{:02} + 4*x{:02} + x{:02} = {};", i - 1, i, i + 1, i % 3);
    return roots_of(text, processor);
}

constexpr std::size_t kSampleInstances = 16;
const CoverageFamily kSampleFamily{.degree = 2, .interval = {0, 1}, .vehicles = 2};

Numbers sample_values() {
    Numbers values;
    for (double k = 1; values.size() < 3 * kSampleInstances; ++k)
        values.insert(values.end(), {3 + k / 8, 1, 2 - k / 16});
    return values;
}

Numbers densities_sample(const Processor& processor) {
    const DensityFamily family = make_family(kSampleFamily, {.backend = Backend::cpu});
    return run_job(processor.options, processor.platform, [&](const JobContext& context) {
        const auto [placements, summary] = family.solve(sample_values(), context);
        require_unaided(make_report(summary, context));
        return placements.positions;
    });
}

Numbers coverage_batch_sample(const Processor& processor) {
    if (!processor.is_device()) return densities_sample(processor);
    cuda::BatchCoverage solver(kSampleFamily, processor.set_up(false));
    const DeviceScope scope(processor.options.devices.front());
    DeviceBuffer<double> coefficients;
    DeviceBuffer<double> positions;
    DeviceBuffer<double> costs;
    DeviceBuffer<PlacementStatus> statuses;
    Numbers found(kSampleInstances * kSampleFamily.vehicles);
    solver.enqueue(
        {kSampleInstances, coefficients.upload(sample_values(), cudaStreamPerThread), positions.reserve(found.size()),
         costs.reserve(kSampleInstances), statuses.reserve(kSampleInstances)},
        cudaStreamPerThread);
    positions.download(found, cudaStreamPerThread);
    wait_for(cudaStreamPerThread);
    return found;
}

/// The family has a curve beside two roots. Their order is free, so this gives the sums of their squared coordinates.
template <bool kCertifies>
Numbers solver_batch_sample(const Processor& processor) {
    const System system = System::parse("(x - y)*(x^2 - a); (x - y)*(y - b - c)", {"a", "b", "c"});
    const Numbers real_values = sample_values();
    const Point values(real_values.begin(), real_values.end());
    Point points;
    if (processor.is_device()) {
        cuda::BatchSolver solver(system, processor.set_up(kCertifies));
        const DeviceScope scope(processor.options.devices.front());
        DeviceBuffer<double2> parameters;
        DeviceBuffer<double2> solutions;
        DeviceBuffer<cuda::PathStatus> statuses;
        points.resize(4 * kSampleInstances);
        solver.enqueue({kSampleInstances, parameters.upload(values, cudaStreamPerThread),
                        solutions.reserve(points.size()), statuses.reserve(2 * kSampleInstances)},
                       cudaStreamPerThread);
        solutions.download(points, cudaStreamPerThread);
        wait_for(cudaStreamPerThread);
    } else {
        for (const Instance& instance : ParametricSolver(system, processor.options).solve(values).instances) {
            for (const Solution& root : instance.solutions)
                points.insert(points.end(), root.point.begin(), root.point.end());
        }
    }
    Numbers sums(kSampleInstances);
    for (std::size_t k = 0; k < points.size(); ++k) sums.at(k / 4) += std::norm(points[k]);
    return sums;
}

struct CheckSample {
    const char* name;
    Numbers (*run)(const Processor&);
};

constexpr std::array kSamples{CheckSample{"chain", chain_sample},
                              CheckSample{"dense", dense_sample},
                              CheckSample{"long chain", long_sample},
                              CheckSample{"densities", densities_sample},
                              CheckSample{"coverage batch", coverage_batch_sample},
                              CheckSample{"solver batch", solver_batch_sample<false>},
                              CheckSample{"certified batch", solver_batch_sample<true>}};

std::string difference(const Numbers& found, const Numbers& expected) {
    if (found.size() != expected.size())
        return fmt::format("it gives {} numbers, and the CPU {}", found.size(), expected.size());
    const auto [own, other] = std::ranges::mismatch(
        found, expected, [](double a, double b) { return std::abs(a - b) <= 1e-10 * (1 + std::abs(b)); });
    if (own == found.end()) return {};
    return fmt::format("number {} is {}, and on the CPU {}", own - found.begin() + 1, *own, *other);
}

}  // namespace

CudaVersions cuda_versions() {
    const auto version_by = [](cudaError_t (*get)(int*)) {
        int version = 0;
        return get(&version) != cudaSuccess || version == 0 ? "none"
                                                            : fmt::format("{}.{}", version / 1000, version % 1000 / 10);
    };
    return {version_by(cudaDriverGetVersion), version_by(cudaRuntimeGetVersion)};
}

void check_device(const Device& device, const std::function<void(const DeviceCheck&)>& report) {
    for (const CheckSample& sample : kSamples) {
        const auto timed = [&](const Processor& processor, double& seconds) {
            const Stopwatch stopwatch(seconds);
            return sample.run(processor);
        };
        double cpu_seconds = 0;
        const Numbers expected = timed({{.backend = Backend::cpu}, {}}, cpu_seconds);
        for (const KernelChoice kernel : {KernelChoice::interpreted, KernelChoice::generated}) {
            DeviceCheck check{.name = sample.name, .kernel = kernel, .cpu_seconds = cpu_seconds};
            try {
                check.fault = difference(timed({{.devices = {device.index}}, {.kernel = kernel}}, check.device_seconds),
                                         expected);
            } catch (const Error& error) {
                check.fault = error.what();
            }
            report(check);
        }
    }
}

}  // namespace pathwarp
