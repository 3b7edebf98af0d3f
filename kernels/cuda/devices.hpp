// The CUDA back end, as plain C++ sees it. A build without the CUDA Toolkit has no devices.
#pragma once

#include <string>
#include <vector>

#include "kernels/engine.hpp"
#include "kernels/engine_tuning.hpp"
#include "kernels/proof/proof_program.hpp"
#include "pathwarp/errors.hpp"
#include "slp/program.hpp"

namespace pathwarp {

struct Device {
    int index = 0;
    std::string name;
    /// This is the compute capability, such as 80 for sm_80.
    int architecture = 0;
    int multiprocessors = 0;
    std::size_t memory_bytes = 0;
    double ticks_per_second = 0;
    /// It does this many operations in floats in the time of one in doubles.
    int floats_per_double = 1;
};

struct DeviceList {
    const Device& with_index(int index) const {
        for (const Device& device : usable) {
            if (device.index == index) return device;
        }
        throw DeviceError("there is no usable CUDA device " + std::to_string(index));
    }

    std::vector<Device> usable;
    std::string why_none;
    /// Whether there is a driver or a device that does not serve.
    bool has_unusable = false;
};

DeviceList find_devices();

enum class KernelChoice {
    automatic,  ///< generated if it is in the cache, or if the job repays compiling it
    interpreted,
    generated,
};

/// Whether a job of this many operations gains more by a kernel of its own than compiling takes.
inline bool repays_compiling(double flops, const Device& device) {
    return flops > CudaTuning::kFlopsThatRepayCompiling * device.multiprocessors;
}

struct CudaJob {
    const Homotopy& homotopy;
    const Program& program;
    Device device;
    KernelChoice kernel = KernelChoice::automatic;
    double expected_flops = 0;
    /// This is null if the job cannot be cancelled.
    const std::atomic<bool>* cancel = nullptr;
    /// Without this, the engine only tracks.
    const ProofProgram* proofs = nullptr;
    /// This chooses among the kernels. An engine has both.
    bool in_floats = false;
};

/// What the job refers to must outlive the engine.
std::unique_ptr<Engine> make_cuda_engine(const CudaJob& job);

}  // namespace pathwarp
