// A family has one scale for each unknown, whatever the instance. A root that is far smaller than that needs more bits.
#pragma once

#include "family/generic_instance.hpp"

namespace pathwarp {

class Sharpener {
public:
    /// The arguments must outlive this.
    Sharpener(const LineTracker& tracker, const GenericInstance& generic);

    /// Proves a root again with more bits if its radius hides digits of a coordinate, unless the equations or the
    /// generic roots show that to be zero. The roots are all those that were found for these values.
    void sharpen(const ExactPoint& values, std::span<Endpoint> roots) const;

private:
    std::vector<bool> columns_of_generic_zeros(std::span<const Endpoint> roots) const;
    std::vector<Endpoint*> roots_that_may_hide_digits(const ExactPoint& values, std::span<Endpoint> roots) const;

    const LineTracker& tracker_;
    std::size_t generic_root_count_;
    /// Tells for each coordinate in how many generic roots it is believed to be zero.
    std::vector<std::ptrdiff_t> generic_zero_counts_;
};

}  // namespace pathwarp
