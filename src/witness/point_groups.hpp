// Groups of witness points, each of which is known to lie on one component.
#pragma once

#include <optional>

#include "witness/zero_sums.hpp"

namespace pathwarp {

/// A group is closed once its traces add up to zero. It is then a whole component, and is never joined to another.
class PointGroups {
public:
    using Members = Places;

    /// Takes a trace for each point. Those that are new are alone in their groups.
    void set_traces(std::vector<std::optional<Trace>> traces);

    /// Tells whether that made one group of two.
    bool join(std::size_t first_point, std::size_t second_point);
    /// Joins the open groups whose traces add up to zero only together.
    void join_zero_sums();
    /// Splits each closed group of up to so many points that is the union of smaller closed ones. Only paths that have
    /// jumped make such a group.
    void split_zero_sums(std::size_t most_points);

    bool is_closed(const Members& group) const;
    /// Whether the open groups together pass the trace test, so that none lacks a point that is still unknown.
    bool are_open_groups_whole() const;
    /// Each gives the largest group first.
    std::vector<Members> all() const;
    std::vector<Members> open() const;

private:
    struct Group {
        Members members;
        /// It is missing if that of a member is.
        std::optional<Trace> trace;
    };

    std::optional<Trace> trace_of(const Members& members) const;
    void make_group(Members members);

    std::vector<std::optional<Trace>> traces_;
    /// A group that has been joined to another or split stays here, without members.
    std::vector<Group> groups_;
    std::vector<std::size_t> group_of_;
};

}  // namespace pathwarp
