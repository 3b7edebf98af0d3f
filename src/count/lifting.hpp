// Finds the eliminants over the rationals from their images modulo many primes, by Chinese remaindering and rational
// reconstruction. This takes no path, so neither the size of a root nor its conditioning can hide it.
#pragma once

#include "count/eliminant.hpp"
#include "count/modular_image.hpp"

namespace pathwarp {

class Lifting {
public:
    /// The equations must outlive the lifting.
    Lifting(const ExactSystem& system, Random random, const std::atomic<bool>* cancel = nullptr);
    Lifting(const Lifting&) = delete;
    Lifting& operator=(const Lifting&) = delete;
    ~Lifting();

    /// Gives null if the operations do not suffice, and goes on from there when it is called again.
    const std::vector<Eliminant<Gaussian>>* advance(double operations);

private:
    class Lifter;

    ExactSystem system_;
    Random random_;
    const std::atomic<bool>* cancel_;
    Budget budget_;
    std::unique_ptr<Lifter> lifter_;
    std::optional<std::vector<Eliminant<Gaussian>>> eliminants_;
};

}  // namespace pathwarp
