#include "device/instance_tracker.hpp"

#include <fmt/format.h>

#include "track/sift.hpp"

namespace pathwarp {
namespace {

Device choose_device(int wanted) {
    const DeviceList devices = find_devices();
    if (devices.usable.empty()) throw DeviceError("the CUDA back end is not available: " + devices.why_none);
    return devices.with_index(wanted < 0 ? current_device() : wanted);
}

const ParameterFamily& checked(const ParameterFamily& family) {
    if (family.was_cancelled()) throw InputError("the set-up was cancelled before the generic instance was solved");
    if (family.generic().doubt) {
        throw Error(
            fmt::format("the generic instance may have more regular roots than the {} that were found; Options::budget "
                        "or Options::verify gives the search more time",
                        family.roots().size()));
    }
    if (family.roots().empty())
        throw InputError("a batch on the device needs a square system whose generic instance has a regular root");
    return family;
}

/// These paths start so deep that s is negligible, and get a few cycles of Newton's method.
TrackSettings at_the_target(TrackSettings settings) {
    settings.first_depth = 200;
    settings.first_step = kFirstMilestone;
    settings.greatest_depth = HUGE_VAL;
    settings.most_cycles = 8;
    // Near an ill-conditioned root the first correction overshoots. Near a singular one, each is at least half the
    // last.
    settings.has_rough_start = true;
    settings.contraction = 0.25 / StepTuning::kTolerance;
    return settings;
}

}  // namespace

InstanceTracker::InstanceTracker(const ParameterFamily& family, ParameterKind kind, const cuda::SetUp& set_up)
    : device_(choose_device(set_up.device).index),
      roots_(checked(family).roots().size()),
      nudges_ends_(!family.generic().is_all_regular && !set_up.certify),
      homotopy_(family.scaled().homotopy_from(family.generic().values, kind, family.constants())),
      program_(compile(homotopy_)) {
    const DeviceScope scope(device_);
    const KernelChoice choice = set_up.compile ? KernelChoice::generated : KernelChoice::interpreted;
    CudaJob job{homotopy_, program_, choose_device(device_), choice};
    load_sifting_kernels();
    load_batch_kernels();
    kernel_ = make_tracking_kernel(job);
    job.in_floats = do_floats_pay(family.float_yield(set_up.host.cancel), job.device.floats_per_double);
    if (job.in_floats) float_kernel_ = make_tracking_kernel(job);
    if (set_up.certify) {
        const Program target = compile_target(homotopy_);
        prover_.emplace(ProofProgram(target, program_.elimination.get()), job.device,
                        std::min(set_up.workspace_bytes, free_device_bytes() / CudaTuning::kCellMemoryDivisor));
    }

    const Layout& layout = program_.layout;
    const std::size_t path_bytes = (nudges_ends_ ? 2 : 1) * sizeof(Complex<double>) * layout.size + sizeof(unsigned) +
                                   sizeof(PathReport) + 2 * sizeof(KeyedPath) + 2 + (prover_ ? sizeof(Proof) : 0);
    const std::size_t instance_bytes = roots_ * path_bytes + layout.parameter_count * sizeof(Complex<double>);
    if (set_up.workspace_bytes < instance_bytes) {
        throw InputError(fmt::format("one instance needs a workspace of {} bytes", instance_bytes));
    }
    const std::size_t useful_paths = std::size_t{64} * kernel_->resident_paths();
    capacity_ =
        std::min(std::min(set_up.workspace_bytes, free_device_bytes() / 2) / instance_bytes, useful_paths / roots_ + 1);
    capacity_ = std::max<std::size_t>(capacity_, 1);

    const std::size_t paths = capacity_ * roots_;
    parameters_.reserve(capacity_ * layout.parameter_count);
    points_.reserve(paths * layout.size);
    if (nudges_ends_) nudged_points_.reserve(paths * layout.size);
    instances_.reserve(paths);
    reports_.reserve(paths);
    sorter_.reserve(paths);
    is_converged_.reserve(paths);
    chosen_.reserve(paths);
    if (prover_) proofs_.reserve(paths);
    Point starts;
    for (const Point& root : family.roots()) starts.insert(starts.end(), root.begin(), root.end());
    starts_.upload(starts, cudaStreamPerThread);
    units_.upload(family.scaled().units(), cudaStreamPerThread);
    order_.emplace();
    check_cuda(cudaStreamSynchronize(cudaStreamPerThread), "copying the generic roots");
}

/// The nudged paths' reports take the place of the chunk's own.
void InstanceTracker::nudge(const DeviceChunk& chunk, cudaStream_t stream) const {
    PathQueue nudged = chunk.queue;
    nudged.points = nudged_points_.data();
    enqueue_choice(chunk, Choice::arrived, stream);
    enqueue_nudges(nudged, chunk.queue.points, chunk.size, stream);
    kernel_->enqueue(nudged, at_the_target(settings_), stream);
    enqueue_returns(nudged, chunk.queue.points, chunk.size, stream);
}

TrackedChunk InstanceTracker::enqueue(const Complex<double>* parameters, unsigned instances, cudaStream_t stream) {
    const PathQueue queue{instances * roots_, nullptr,         points_.data(), instances_.data(),
                          parameters,         reports_.data(), chosen_.data()};
    const int size = program_.layout.size;
    const StartRule rule{0, starts_.data(), nullptr, nullptr, roots_, nullptr, nullptr};
    const DeviceChunk chunk{queue, size, rule, instances_.data(), chosen_.data(), proofs_.data()};
    const auto judge = [&] {
        if (prover_) prover_->enqueue(queue, {nullptr, nullptr, chunk.proofs}, stream);
        if (nudges_ends_) nudge(chunk, stream);
        enqueue_verdicts(chunk, units_.data(), sorter_, is_converged_.data(), stream);
    };
    enqueue_choice(chunk, Choice::all, stream);
    if (float_kernel_) {
        enqueue_starts(chunk, nullptr, stream);
        float_kernel_->enqueue(queue, for_floats(settings_), stream);
        enqueue_choice(chunk, Choice::arrived, stream);
        kernel_->enqueue(queue, for_finishing(settings_), stream);
        judge();
    }
    enqueue_starts(chunk, nullptr, stream);
    kernel_->enqueue(queue, settings_, stream);
    judge();
    return {instances, roots_, size, points_.data(), is_converged_.data()};
}

void InstanceTracker::check_pointer(const void* pointer, std::size_t alignment, const char* name) const {
    const DeviceScope scope(device_);
    cudaPointerAttributes attributes{};
    if (pointer != nullptr) check_cuda(cudaPointerGetAttributes(&attributes, pointer), "checking a pointer");
    if (attributes.type == cudaMemoryTypeUnregistered ||
        (attributes.type == cudaMemoryTypeDevice && attributes.device != device_)) {
        throw InputError(fmt::format("the {} are not in the memory of device {}", name, device_));
    }
    if (reinterpret_cast<std::uintptr_t>(pointer) % alignment != 0) {
        throw InputError(fmt::format("the {} are not aligned to {} bytes", name, alignment));
    }
}

}  // namespace pathwarp
