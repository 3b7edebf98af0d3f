// The certified roots of one system, which are proved distinct.
#pragma once

#include <deque>
#include <map>

#include "track/endpoint.hpp"

namespace pathwarp {

class RootSet {
public:
    /// Adds a regular end, unless it may be a root of the set already. Returns its place, or that root's.
    std::size_t insert(Endpoint end);

    std::size_t size() const { return roots_.size(); }
    /// The reference stays valid while roots are added.
    const Point& point(std::size_t place) const { return roots_[place].point; }
    std::vector<Endpoint> take() &&;

private:
    std::deque<Endpoint> roots_;
    std::multimap<double, std::size_t> places_by_key_;
    double widest_tolerance_ = 0;
};

}  // namespace pathwarp
