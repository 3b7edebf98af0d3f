// FLINT and Arb keep caches for each thread, which would leak when a caller's thread ends.
#pragma once

#include <flint/flint.h>

namespace pathwarp {

inline void free_flint_caches_at_thread_exit() {
    struct Guard {
        ~Guard() { flint_cleanup(); }
    };
    thread_local const Guard guard;
}

}  // namespace pathwarp
