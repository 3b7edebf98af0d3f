// The calls of the CUDA driver for which the runtime has no counterpart, or none before toolkit 12.8.
// They are looked up on first use, so that the CPU back end runs where there is no driver.
#pragma once

#include <cuda.h>

namespace pathwarp {

/// Throws a DeviceError if the function is not there.
void* find_driver_function(const char* name);

#define PATHWARP_QUOTED(name) #name

/// Gives a pointer to the function, in the version that the header's macros choose.
#define PATHWARP_DRIVER(function)                                                   \
    [] {                                                                            \
        static void* const found = find_driver_function(PATHWARP_QUOTED(function)); \
        return reinterpret_cast<decltype(&(function))>(found);                      \
    }()

void check_driver(CUresult status, const char* doing);

}  // namespace pathwarp
