#include "bench/sections.hpp"
#include "kernels/cpu/pack.hpp"

namespace pathwarp::PATHWARP_ISA {

/// Twelve independent chains of multiply-adds fill the pipelines and still fit the registers.
double spend_flops(long rounds) {
    constexpr int kChains = 12;
    const volatile double opaque = 0.5;
    const Register factor = opaque - Register();
    Register chains[kChains];
    for (int k = 0; k < kChains; ++k) chains[k] = factor * (k + 1.0);
    for (long round = 0; round < rounds; ++round) {
#pragma GCC unroll 12
        for (Register& chain : chains) chain = chain * factor + factor;
    }
    Register sum = Register();
    for (const Register& chain : chains) sum += chain;
    // Each chain has converged to 1.
    return 2.0 * kRegisterLanes * static_cast<double>(rounds) * sum[0];
}

}  // namespace pathwarp::PATHWARP_ISA
