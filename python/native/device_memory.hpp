// Tensors on a device: the callers', which come by DLPack, and the results, which go by it.
#pragma once

#include <cuda_runtime_api.h>

#include "conversion.hpp"

namespace pathwarp::python {

/// Python holds a pointer or a stream as its value.
using Address = std::uintptr_t;

template <class Target>
Target* pointer_to(Address address) {
    return reinterpret_cast<Target*>(address);
}

void bind_device_memory(nb::module_& module);

}  // namespace pathwarp::python
