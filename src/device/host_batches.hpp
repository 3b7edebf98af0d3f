// Moves chosen rows of a batch between the device and the host. Each function waits for the stream.
#pragma once

#include <algorithm>

#include "kernels/cuda/runtime.hpp"

namespace pathwarp {

/// The rows in which some entry is `wanted`.
template <class T>
std::vector<std::size_t> find_rows(const T* device, std::size_t rows, std::size_t width, T wanted,
                                   cudaStream_t stream) {
    std::vector<T> host(rows * width);
    copy_bytes(host.data(), device, host.size() * sizeof(T), stream);
    wait_for(stream);
    std::vector<std::size_t> found;
    for (std::size_t row = 0; row < rows; ++row) {
        if (std::count(host.data() + row * width, host.data() + (row + 1) * width, wanted) > 0) found.push_back(row);
    }
    return found;
}

template <class Host, class T>
std::vector<Host> gather_rows(const T* device, std::size_t width, const std::vector<std::size_t>& rows,
                              cudaStream_t stream) {
    static_assert(sizeof(Host) == sizeof(T));
    std::vector<Host> host(rows.size() * width);
    for (std::size_t k = 0; k < rows.size(); ++k)
        copy_bytes(&host[k * width], device + rows[k] * width, width * sizeof(T), stream);
    wait_for(stream);
    return host;
}

template <class Host, class T>
void scatter_rows(const std::vector<Host>& host, T* device, std::size_t width, const std::vector<std::size_t>& rows,
                  cudaStream_t stream) {
    static_assert(sizeof(Host) == sizeof(T));
    for (std::size_t k = 0; k < rows.size(); ++k)
        copy_bytes(device + rows[k] * width, &host[k * width], width * sizeof(T), stream);
    wait_for(stream);
}

}  // namespace pathwarp
