// All of the C++ API. CUDA applications add pathwarp/cuda.hpp.
#pragma once

#include "pathwarp/batch.hpp"
#include "pathwarp/coverage.hpp"
#include "pathwarp/solve.hpp"
