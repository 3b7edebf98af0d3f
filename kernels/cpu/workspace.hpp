// Memory for one thread's lanes.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

namespace pathwarp {

class Workspace {
public:
    explicit Workspace(std::size_t doubles) : lines_(doubles / kLineDoubles + 1) {}
    void* data() { return lines_.data(); }

private:
    static constexpr std::size_t kLineDoubles = 8;
    struct alignas(kLineDoubles * sizeof(double)) Line {
        std::array<double, kLineDoubles> doubles;
    };
    std::vector<Line> lines_;
};

}  // namespace pathwarp
