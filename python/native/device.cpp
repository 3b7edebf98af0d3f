#include "device_memory.hpp"
#include "jobs.hpp"
#include "pathwarp/cuda.hpp"

namespace pathwarp::python {
namespace {

using cuda::BatchCoverage;
using cuda::BatchSolver;

/// The input comes first, and then the outputs.
cuda::SolveBatch batch_for(const BatchSolver& /*solver*/, std::size_t count, const std::vector<Address>& tensors) {
    return {count, pointer_to<double2>(tensors.at(0)), pointer_to<double2>(tensors.at(1)),
            pointer_to<cuda::PathStatus>(tensors.at(2))};
}

cuda::CoverageBatch batch_for(const BatchCoverage& /*solver*/, std::size_t count, const std::vector<Address>& tensors) {
    return {count, pointer_to<double>(tensors.at(0)), pointer_to<double>(tensors.at(1)),
            pointer_to<double>(tensors.at(2)), pointer_to<PlacementStatus>(tensors.at(3))};
}

/// The solver's constructor takes the problem, the set-up and the rest.
template <class Solver, class Problem, class... Rest>
nb::class_<Solver> bind_solver(nb::module_& module, const char* name) {
    const nb::call_guard<ReleasedGil> releases_gil;
    const auto construct = [](Solver* self, const Problem& problem, const Control& control, int device,
                              std::size_t workspace_bytes, bool compile, bool certify, const Rest&... rest) {
        new (self) Solver(problem, {device, workspace_bytes, compile, control.options(), certify}, rest...);
    };
    const auto enqueue = [](Solver& solver, std::size_t count, const std::vector<Address>& tensors, Address stream) {
        solver.enqueue(batch_for(solver, count, tensors), pointer_to<CUstream_st>(stream));
    };
    const auto rescue = [](Solver& solver, std::size_t count, const std::vector<Address>& tensors, Address stream) {
        const auto [instances, unresolved] =
            solver.rescue(batch_for(solver, count, tensors), pointer_to<CUstream_st>(stream));
        return std::pair(instances, unresolved);
    };
    return nb::class_<Solver>(module, name)
        .def("__init__", construct, nb::keep_alive<1, 3>(), releases_gil)
        .def("enqueue", enqueue, releases_gil)
        .def("rescue", rescue, releases_gil);
}

}  // namespace

void bind_device(nb::module_& module) {
    bind_device_memory(module);
    bind_solver<BatchSolver, System, std::vector<double>>(module, "BatchSolver")
        .def("roots", &BatchSolver::roots)
        .def("regular_only", &BatchSolver::regular_only);
    bind_solver<BatchCoverage, CoverageFamily>(module, "BatchCoverage");
}

}  // namespace pathwarp::python
