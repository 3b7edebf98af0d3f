// Writes a program as the CUDA source of a tracking kernel.
#pragma once

#include <span>
#include <string>

#include "slp/program.hpp"

namespace pathwarp {

/// The kernel is track_paths(PathQueue, BasicTrackSettings, TimeSlice, Constants). Its text depends on no constant's
/// value.
struct KernelSource {
    std::string text;
    bool in_floats = false;
    /// These are the bytes of the floats or doubles.
    std::vector<char> constants;
    int threads = 0;
    int paths_per_block = 0;
    std::size_t shared_bytes = 0;
    /// These are for each thread, as in KernelShape.
    std::size_t global_cells = 0;
    int saved_coordinates = 0;
    /// Whether Constants is the array itself, which the device reads fastest, or a pointer to it.
    bool has_constants_inline = true;
};

constexpr const char* kKernelName = "track_paths";

/// The device has this many bytes.
struct SharedMemory {
    std::size_t of_block;
    std::size_t of_multiprocessor;
};

/// A thread tracks a whole path if the Jacobian is small or narrow; otherwise a team of threads does.
KernelSource write_kernel_source(const Homotopy& homotopy, const Program& program, SharedMemory shared, bool in_floats);

struct EmbeddedHeader {
    const char* name;
    const char* text;
};

/// The headers that the source includes. The build copies them into the library.
std::span<const EmbeddedHeader> embedded_headers();

}  // namespace pathwarp
