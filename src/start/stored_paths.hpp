// Some paths of a continuation, with all that it takes to follow them once the continuation itself is gone.
#pragma once

#include <map>

#include "start/continuation.hpp"

namespace pathwarp {

class StoredPaths : public Continuation {
public:
    /// Path k is path paths[k] of the whole.
    StoredPaths(const Continuation& whole, std::span<const std::uint64_t> paths);

    PathLabel start(std::uint64_t path, Numbers point) const override;
    void parameters(std::uint64_t instance, Numbers values) const override;
    ExactPoint exact_parameters(std::uint64_t instance) const override { return instances_.at(instance).exact; }
    bool is_real(std::uint64_t instance) const override { return instances_.at(instance).is_real; }

private:
    struct Instance {
        Point parameters;
        ExactPoint exact;
        bool is_real;
    };

    std::vector<Point> starts_;
    std::vector<PathLabel> labels_;
    std::map<std::uint64_t, Instance> instances_;
};

}  // namespace pathwarp
