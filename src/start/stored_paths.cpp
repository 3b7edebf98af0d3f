#include "start/stored_paths.hpp"

#include <algorithm>

namespace pathwarp {

StoredPaths::StoredPaths(const Continuation& whole, std::span<const std::uint64_t> paths)
    : Continuation(whole.homotopy.size()) {
    homotopy = whole.homotopy;
    path_count = paths.size();
    for (const std::uint64_t path : paths) {
        const std::uint64_t instance =
            labels_.emplace_back(whole.start(path, starts_.emplace_back(homotopy.size()))).instance;
        if (instances_.contains(instance)) continue;
        Point values(homotopy.parameters.size());
        whole.parameters(instance, values);
        instances_[instance] = {std::move(values), whole.exact_parameters(instance), whole.is_real(instance)};
    }
}

PathLabel StoredPaths::start(std::uint64_t path, Numbers point) const {
    std::ranges::copy(starts_[path], point.begin());
    return labels_[path];
}

void StoredPaths::parameters(std::uint64_t instance, Numbers values) const {
    std::ranges::copy(instances_.at(instance).parameters, values.begin());
}

}  // namespace pathwarp
