#include "family/root_set.hpp"

#include "track/fingerprint.hpp"

namespace pathwarp {

std::size_t RootSet::insert(Endpoint end) {
    // Keys are salted by the target, and the ends may come from different stages.
    end.target = 0;
    const Fingerprint print = fingerprint_of_root(end);
    const double reach = print.tolerance + widest_tolerance_;
    for (auto near = places_by_key_.lower_bound(print.key - reach);
         near != places_by_key_.end() && near->first <= print.key + reach; ++near) {
        if (may_coincide(roots_[near->second], end)) return near->second;
    }
    widest_tolerance_ = std::max<double>(widest_tolerance_, print.tolerance);
    places_by_key_.emplace(print.key, roots_.size());
    roots_.push_back(std::move(end));
    return roots_.size() - 1;
}

std::vector<Endpoint> RootSet::take() && {
    return {std::make_move_iterator(roots_.begin()), std::make_move_iterator(roots_.end())};
}

}  // namespace pathwarp
