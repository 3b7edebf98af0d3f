// The engine of one device. It sifts a chunk there from its starts to its fingerprints.
#include <algorithm>
#include <mutex>
#include <numeric>

#include "kernels/cuda/prover.hpp"
#include "kernels/cuda/sifting_kernels.hpp"
#include "kernels/cuda/tracking_kernel.hpp"
#include "kernels/engine_tuning.hpp"

namespace pathwarp {
namespace {

/// Adds the device's time for what `enqueue` puts on the stream, and waits for that.
template <class Enqueue>
void time_on(cudaStream_t stream, double& seconds, Enqueue enqueue) {
    const OwnedEvent start = record_event(stream);
    enqueue();
    const OwnedEvent stop = record_event(stream);
    wait_for(stream);
    float milliseconds = 0;
    check_cuda(cudaEventElapsedTime(&milliseconds, start.get(), stop.get()), "timing a kernel");
    seconds += milliseconds / 1000.0;
}

/// The device gathers the paths in any order.
void put_in_order(SiftedPaths& sifted, std::size_t size) {
    std::vector<std::pair<unsigned, unsigned>> order;
    order.reserve(sifted.places.size());
    for (const unsigned place : sifted.places) order.emplace_back(place, order.size());
    std::ranges::sort(order);
    const Point points = sifted.points;
    const std::vector<PathReport> reports = sifted.reports;
    const std::vector<Proof> proofs = sifted.proofs;
    for (std::size_t to = 0; to < order.size(); ++to) {
        const std::size_t from = order[to].second;
        sifted.places[to] = order[to].first;
        std::copy_n(&points[from * size], size, &sifted.points[to * size]);
        sifted.reports[to] = reports[from];
        sifted.proofs[to] = proofs[from];
    }
}

class CudaEngine : public Engine {
public:
    explicit CudaEngine(const CudaJob& job) : job_(job), size_(job.program.layout.size) {
        const DeviceScope scope(job.device.index);
        stream_ = make_stream();
        load_sifting_kernels();
        kernel_ = make_tracking_kernel(job);
        if (job.proofs != nullptr) {
            const Majorant majorant(job.proofs->target);
            prover_.emplace(*job.proofs, job.device, free_device_bytes() / CudaTuning::kCellMemoryDivisor, &majorant);
        }
        constexpr std::size_t kOtherBytes = 256;
        const std::size_t path_bytes =
            sizeof(Complex<double>) * (3 * size_ + 2 * job.program.layout.parameter_count) + kOtherBytes;
        const std::size_t wanted = std::clamp<std::size_t>(CudaTuning::kPathsPerLane * kernel_->resident_paths(),
                                                           CudaTuning::kSmallestChunk, CudaTuning::kLargestChunk);
        chunk_size_ =
            std::clamp<std::size_t>(free_device_bytes() / CudaTuning::kChunkMemoryDivisor / path_bytes, 1, wanted);
    }

    double track(PathChunk& chunk, const TrackSettings& settings) override {
        if (chunk.count() == 0) return 0;
        const std::lock_guard lock(mutex_);
        const DeviceScope scope(job_.device.index);
        chunk.reports.resize(chunk.count());
        inputs_.rewind();
        const PathQueue queue{chunk.count(),
                              nullptr,
                              points_.upload(chunk.points, stream()),
                              inputs_.upload(chunk.instances, stream()),
                              upload(chunk.parameters),
                              reports_.upload(chunk.reports, stream()),
                              inputs_.upload(chunk.chosen, stream())};
        double seconds = 0;
        run(queue, settings, seconds);
        reports_.download(chunk.reports, stream());
        points_.download(chunk.points, stream());
        wait_for(stream());
        return seconds;
    }

    std::optional<SiftedPaths> sift(const SiftingTask& task) override {
        if (!prover_) return std::nullopt;
        const std::lock_guard lock(mutex_);
        const DeviceScope scope(job_.device.index);
        const DeviceChunk chunk = load(task);
        const ProofArrays arrays{upload(task.starts.parameter_tails), inputs_.upload(task.starts.is_real, stream()),
                                 chunk.proofs};
        DeviceCounts* const counts = counts_.upload(std::vector<DeviceCounts>(1), stream());
        SiftedPaths sifted;
        const auto track = [&](const TrackSettings& settings) {
            run(chunk.queue, settings, sifted.tracking_seconds);
            enqueue_cycle_count(chunk, settings.in_floats ? &counts->float_cycles : &counts->double_cycles, stream());
        };
        const DroppingRule dropping{inputs_.upload(task.ascending_units, stream()), task.has_whole_targets};
        const auto screen = [&](bool of_floats) {
            time_on(stream(), sifted.proving_seconds,
                    [&] { prover_->enqueue_screening(chunk.queue, arrays, dropping, of_floats, stream()); });
            enqueue_choice(chunk, Choice::unproved, stream());
        };
        const auto prove = [&] {
            if (task.screens_doubles()) screen(false);
            time_on(stream(), sifted.proving_seconds, [&] { prover_->enqueue(chunk.queue, arrays, stream()); });
        };
        enqueue_choice(chunk, Choice::all, stream());
        if (task.in_floats_first) {
            enqueue_starts(chunk, nullptr, stream());
            track(for_floats(task.settings));
            if (task.screens_floats()) screen(true);
            enqueue_choice(chunk, Choice::arrived, stream());
            track(for_finishing(task.settings));
            prove();
            enqueue_choice(chunk, Choice::unproved, stream());
        }
        enqueue_starts(chunk, &counts->restarts, stream());
        track(task.settings);
        prove();
        if (!is_set(job_.cancel)) fetch(task, chunk, dropping, sifted);
        return sifted;
    }

    unsigned preferred_chunk_size() const override { return chunk_size_; }
    int floats_per_double() const override { return job_.device.floats_per_double; }
    std::string fallback() const override {
        // This takes no lock, or a thread would wait for the other's chunk before it finished its own.
        const TrackingKernel* in_floats = made_float_kernel_;
        return kernel_->fallback.empty() && in_floats != nullptr ? in_floats->fallback : kernel_->fallback;
    }

private:
    cudaStream_t stream() const { return stream_.get(); }

    const Complex<double>* upload(const Point& numbers) {
        return reinterpret_cast<const Complex<double>*>(inputs_.upload(numbers, stream()));
    }

    void run(const PathQueue& queue, const TrackSettings& settings, double& seconds) {
        if (settings.in_floats && !float_kernel_) {
            CudaJob job = job_;
            job.in_floats = true;
            float_kernel_ = make_tracking_kernel(job);
            made_float_kernel_ = float_kernel_.get();
        }
        const TrackingKernel& kernel = settings.in_floats ? *float_kernel_ : *kernel_;
        time_on(stream(), seconds, [&] { kernel.run(queue, settings, stream(), job_.cancel); });
    }

    DeviceChunk load(const SiftingTask& task) {
        inputs_.rewind();
        const std::size_t count = task.count;
        const PathQueue queue{task.count,
                              nullptr,
                              points_.reserve(count * size_),
                              instances_.reserve(count),
                              upload(task.starts.parameters),
                              reports_.reserve(count),
                              chosen_.reserve(count)};
        const StartRule rule =
            task.starts.rule(task.first_path, [&](const auto& values) { return inputs_.upload(values, stream()); });
        return {queue, size_, rule, instances_.data(), chosen_.data(), proofs_.reserve(count)};
    }

    void fetch(const SiftingTask& task, const DeviceChunk& chunk, const DroppingRule& dropping, SiftedPaths& sifted) {
        const std::size_t count = task.count;
        const bool drops = !task.ascending_units.empty();
        KeptPaths kept{nullptr, chunk.queue.points, chunk.queue.reports, chunk.proofs};
        if (drops) {
            sorter_.reserve(count);
            enqueue_dropping(chunk, dropping, sorter_, prints_.reserve(2 * count), counts_.data(), stream());
            kept = {kept_places_.reserve(count), kept_points_.reserve(count * size_), kept_reports_.reserve(count),
                    kept_proofs_.reserve(count)};
            enqueue_gathering(chunk, kept, counts_.data(), stream());
        }
        DeviceCounts counts{};
        copy_bytes(&counts, counts_.data(), sizeof counts, stream());
        wait_for(stream());
        sifted.counts = {counts.float_cycles + counts.double_cycles, counts.float_cycles, count - counts.restarts};

        const auto download = [&](auto& values, const void* from, std::size_t length) {
            values.resize(length);
            copy_bytes(values.data(), from, length * sizeof values[0], stream());
        };
        const std::size_t kept_count = drops ? counts.kept : count;
        download(sifted.places, kept.places, counts.kept);
        download(sifted.points, kept.points, kept_count * size_);
        download(sifted.reports, kept.reports, kept_count);
        download(sifted.proofs, kept.proofs, kept_count);
        download(sifted.dropped, prints_.data(), task.has_whole_targets ? 0 : counts.prints);
        wait_for(stream());
        if (drops) return put_in_order(sifted, size_);
        sifted.places.resize(count);
        std::iota(sifted.places.begin(), sifted.places.end(), 0U);
    }

    CudaJob job_;
    int size_;
    unsigned chunk_size_ = 0;
    /// One thread has the device, while another finishes its own chunk on the host.
    std::mutex mutex_;
    OwnedStream stream_;
    std::unique_ptr<TrackingKernel> kernel_;
    std::unique_ptr<TrackingKernel> float_kernel_;
    std::atomic<const TrackingKernel*> made_float_kernel_ = nullptr;
    std::optional<DeviceProver> prover_;
    KeySorter sorter_;
    DeviceCopies inputs_;
    DeviceBuffer<DeviceCounts> counts_;
    DeviceBuffer<Complex<double>> points_;
    DeviceBuffer<unsigned> instances_;
    DeviceBuffer<unsigned char> chosen_;
    DeviceBuffer<PathReport> reports_;
    DeviceBuffer<Proof> proofs_;
    DeviceBuffer<PointPrint> prints_;
    DeviceBuffer<unsigned> kept_places_;
    DeviceBuffer<Complex<double>> kept_points_;
    DeviceBuffer<PathReport> kept_reports_;
    DeviceBuffer<Proof> kept_proofs_;
};

}  // namespace

std::unique_ptr<Engine> make_cuda_engine(const CudaJob& job) { return std::make_unique<CudaEngine>(job); }

}  // namespace pathwarp
