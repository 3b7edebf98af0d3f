// Counts the solutions of a system exactly, modulo a random prime. The count is that over the complex numbers unless
// the prime divides one of a few numbers that the system determines.
#pragma once

#include "count/modular_image.hpp"

namespace pathwarp {

/// Each question has a budget, and gets no answer once that is spent. What is known is kept.
class ExactCount {
public:
    /// The equations must outlive the count.
    ExactCount(const ExactSystem& system, Random random, const std::atomic<bool>* cancel = nullptr)
        : system_(system), random_(std::move(random)), cancel_(cancel) {}
    ExactCount(const ExactCount&) = delete;
    ExactCount& operator=(const ExactCount&) = delete;

    /// Of the whole solution set, or -1 if that is empty.
    std::optional<int> dimension(double operations);
    /// The isolated roots, each as often as its multiplicity.
    std::optional<std::size_t> roots(double operations);
    std::optional<std::size_t> distinct_roots(double operations);
    /// The isolated roots of multiplicity 1.
    std::optional<std::size_t> simple_roots(double operations);

private:
    template <class Work>
    void within(double operations, Work work);
    const RootAlgebra& algebra();

    ExactSystem system_;
    Random random_;
    const std::atomic<bool>* cancel_;
    Budget budget_;
    std::unique_ptr<ModularImage> image_;
    std::optional<RootAlgebra> algebra_;
    std::optional<std::size_t> roots_;
    std::optional<std::size_t> distinct_roots_;
};

}  // namespace pathwarp
