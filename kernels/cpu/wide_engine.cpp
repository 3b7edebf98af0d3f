#include "kernels/cpu/wide_engine.hpp"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <cmath>

#include "kernels/cpu/workspace.hpp"
#include "kernels/solo_machine.hpp"

namespace pathwarp {

template <class Real>
WideEngine<Real>::WideEngine(const Program& program, InstructionSet set, const std::atomic<bool>* cancel)
    : program_(program), set_(set), cancel_(cancel) {
    for (const Rational& constant : program.constants)
        rounded_constants_.push_back(to_double(constants_.emplace_back(from_rational<Real>(constant))));
    constants_.push_back(sqrt(Real(0.5)));
}

template <class Real>
WideJob WideEngine<Real>::job_for(WideJob::Task task, WideChunk<Real>& chunk, const TrackSettings& settings) const {
    const PathQueue queue{static_cast<unsigned>(chunk.legs.size()), nullptr, nullptr, nullptr, nullptr, nullptr};
    const LaneCode code{program_.code.data(), static_cast<int>(program_.code.size()), nullptr};
    return {.task = task,
            .limbs = sizeof(Real) / sizeof(double),
            .lanes = {program_.layout, code, code, program_.sparse_table(), rounded_constants_.data(), settings, queue,
                      cancel_},
            .constants = reinterpret_cast<const double*>(constants_.data()),
            .legs = chunk.legs.data(),
            .points = reinterpret_cast<double*>(chunk.points.data()),
            .parameters = reinterpret_cast<const double*>(chunk.parameters.data())};
}

template <class Real>
void WideEngine<Real>::run(WideJob job) const {
    alignas(64) unsigned next = 0;
    job.lanes.queue.next = &next;
    const std::size_t lanes = traits(set_).lanes;
    const std::size_t cells = cells_of_path(program_.layout);
    const std::size_t workers =
        std::min<std::size_t>(tbb::this_task_arena::max_concurrency(), (job.lanes.queue.count + lanes - 1) / lanes);
    tbb::parallel_for(std::size_t{0}, workers, [&](std::size_t /*worker*/) {
        Workspace workspace(2 * lanes * cells * job.limbs);
        PATHWARP_FOR_ISA(set_, run_wide_lanes)(job, workspace.data());
    });
}

template <class Real>
void WideEngine<Real>::descend(WideChunk<Real>& chunk, const TrackSettings& settings) const {
    run(job_for(WideJob::Task::descend, chunk, settings));
}

template <class Real>
TurnSamples<Real> WideEngine<Real>::turn(WideChunk<Real>& chunk, const TrackSettings& settings, double accuracy) const {
    const Complex<Real> unreached{Real(std::nan("")), Real(0.0)};
    TurnSamples<Real> samples{std::vector(chunk.points.size() * (kSamplesPerTurn + 1), unreached),
                              std::vector(chunk.legs.size() * (kSamplesPerTurn + 1), HUGE_VAL)};
    std::vector<double> radii;
    for (const WideLeg& leg : chunk.legs) radii.push_back(std::exp(-leg.depth));
    for (const WideJob::Task task : {WideJob::Task::turn, WideJob::Task::polish}) {
        WideJob job = job_for(task, chunk, settings);
        job.radii = radii.data();
        job.samples = reinterpret_cast<double*>(samples.points.data());
        job.accuracy = accuracy;
        job.errors = samples.errors.data();
        run(job);
    }
    return samples;
}

template class WideEngine<dd_real>;
template class WideEngine<qd_real>;

}  // namespace pathwarp
