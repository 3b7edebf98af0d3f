// Groups of witness points, each of which is known to lie on one component.
#pragma once

#include <optional>

#include "witness/zero_sums.hpp"

namespace pathwarp {

/// A group is closed once its traces add up to zero. It is then a whole component, and is never joined to another.
class PointGroups {
public:
    /// Takes a trace for each point. Those that are new are alone in their groups.
    void set_traces(std::vector<std::optional<Trace>> traces);

    /// Tells whether that made one group of two.
    bool join(std::size_t first_point, std::size_t second_point);
    /// Joins the open groups whose traces add up to zero only together.
    void join_zero_sums();
    /// Makes a group of each least subset of these points whose traces add up to zero, whatever joined them before.
    void regroup_by_zero_sums(const Places& points);

    bool is_closed(const Places& group) const;
    /// Whether the traces alone have shown that no part of the group is closed.
    bool is_least(const Places& group) const { return group.size() == 1 || groups_[group_of_[group.front()]].is_least; }
    Places open_points() const;
    /// Each gives the largest group first.
    std::vector<Places> all() const;
    std::vector<Places> open() const;

private:
    struct Group {
        Places members;
        /// It is missing if that of a member is.
        std::optional<Trace> trace;
        bool is_least = false;
    };

    std::optional<Trace> trace_of(const Places& members) const;
    void make_group(Places members);

    std::vector<std::optional<Trace>> traces_;
    /// A group that has been joined to another or split stays here, without members.
    std::vector<Group> groups_;
    std::vector<std::size_t> group_of_;
};

}  // namespace pathwarp
