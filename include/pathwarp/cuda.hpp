// Batches whose input and output stay on the device, in the caller's memory and on the caller's stream.
//
// enqueue() neither allocates, nor waits, nor copies to the host. It works through a batch of any size in chunks that
// fit the workspace, so calls on one object run one after another even on different streams.
// rescue() waits for the stream, solves the instances in doubt on the host, and writes their results back.
#pragma once

#include <cuda_runtime_api.h>

#include "pathwarp/batch.hpp"

#ifdef __CUDACC__
#include <thrust/complex.h>
#include <thrust/device_vector.h>
#endif

#pragma GCC visibility push(default)
namespace pathwarp::cuda {

struct SetUp {
    /// The CUDA device; by default the current one.
    int device = -1;
    /// The most device memory to take for paths in flight.
    std::size_t workspace_bytes = std::size_t{256} << 20U;
    /// Compile a kernel for this system, or fetch it from the disk cache. Otherwise the slower interpreter runs.
    bool compile = true;
    /// The host solves the generic instance, and rescues, with these options.
    Options host = {.backend = Backend::cpu};
    /// Prove each root on the device. One that is not proved is `doubtful`, and one that is, `certified`.
    bool certify = false;
};

enum class PathStatus : int {
    converged,  ///< a regular root that differs from the instance's other roots
    doubtful,   ///< the device could not tell; rescue() can
    singular,   ///< from rescue(): a multiple root, which takes one slot
    no_root,    ///< from rescue(): the instance has fewer distinct roots than slots
    certified,  ///< in place of `converged` with SetUp::certify: the root is proved regular and distinct
};

struct Rescued {
    std::size_t instances = 0;
    /// This many of those instances are still in doubt.
    std::size_t unresolved = 0;
};

/// Device pointers. Complex numbers are pairs of doubles, as in cuDoubleComplex and thrust::complex<double>.
struct SolveBatch {
    std::size_t instances = 0;
    const double2* parameters = nullptr;  ///< [instance][parameter]
    double2* solutions = nullptr;         ///< [instance][root][unknown]; NaN where there is no root
    PathStatus* statuses = nullptr;       ///< [instance][root]
};

class BatchSolver {
public:
    /// The system must be square, with a regular root at generic parameters. `typical` is as for ParametricSolver.
    explicit BatchSolver(const System& system, const SetUp& set_up = {}, const std::vector<double>& typical = {});

    /// The regular roots of a generic instance. Each instance has as many slots.
    std::size_t roots() const;
    /// Whether a generic instance has, or may have, singular roots or curves. No slots are kept for those.
    bool regular_only() const;
    std::size_t unknowns() const;
    std::size_t parameters() const;

    void enqueue(const SolveBatch& batch, cudaStream_t stream);
    Rescued rescue(const SolveBatch& batch, cudaStream_t stream);

#ifdef __CUDACC__
    using Numbers = thrust::device_vector<thrust::complex<double>>;

    /// The vectors as a batch, once their sizes have been checked.
    SolveBatch batch(const Numbers& values, Numbers& solutions, thrust::device_vector<PathStatus>& statuses) const {
        const std::size_t count = values.size() / parameters();
        if (values.size() != count * parameters() || statuses.size() != count * roots() ||
            solutions.size() != statuses.size() * unknowns()) {
            throw InputError("the sizes of the parameters, solutions and statuses do not match");
        }
        return {count, reinterpret_cast<const double2*>(values.data().get()),
                reinterpret_cast<double2*>(solutions.data().get()), statuses.data().get()};
    }
#endif

private:
    struct State;
    std::shared_ptr<State> state_;
};

/// Device pointers.
struct CoverageBatch {
    std::size_t densities = 0;
    const double* coefficients = nullptr;  ///< [density][degree + 1], the constant first
    double* positions = nullptr;           ///< [density][vehicle]
    double* costs = nullptr;
    PlacementStatus* statuses = nullptr;
};

class BatchCoverage {
public:
    explicit BatchCoverage(const CoverageFamily& family, const SetUp& set_up = {});

    const CoverageFamily& family() const;

    void enqueue(const CoverageBatch& batch, cudaStream_t stream);
    Rescued rescue(const CoverageBatch& batch, cudaStream_t stream);

#ifdef __CUDACC__
    using Numbers = thrust::device_vector<double>;

    /// The vectors as a batch, once their sizes have been checked.
    CoverageBatch batch(const Numbers& coefficients, Numbers& positions, Numbers& costs,
                        thrust::device_vector<PlacementStatus>& statuses) const {
        const std::size_t count = costs.size();
        if (coefficients.size() != count * (family().degree + 1) || positions.size() != count * family().vehicles ||
            statuses.size() != count) {
            throw InputError("the sizes of the coefficients, positions, costs and statuses do not match");
        }
        return {count, coefficients.data().get(), positions.data().get(), costs.data().get(), statuses.data().get()};
    }
#endif

private:
    struct State;
    std::shared_ptr<State> state_;
};

}  // namespace pathwarp::cuda
#pragma GCC visibility pop
