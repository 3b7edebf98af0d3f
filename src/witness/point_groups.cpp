#include "witness/point_groups.hpp"

#include <algorithm>

namespace pathwarp {
namespace {

bool passes(const std::optional<Trace>& trace) { return trace && trace->may_be_zero(); }

}  // namespace

std::optional<Trace> PointGroups::trace_of(const Places& members) const {
    Trace sum;
    for (const std::size_t point : members) {
        const std::optional<Trace>& trace = traces_[point];
        if (!trace) return std::nullopt;
        sum += *trace;
    }
    return sum;
}

void PointGroups::make_group(Places members) {
    for (const std::size_t point : members) group_of_[point] = groups_.size();
    std::optional<Trace> trace = trace_of(members);
    groups_.push_back({std::move(members), std::move(trace)});
}

void PointGroups::set_traces(std::vector<std::optional<Trace>> traces) {
    const std::size_t known = std::exchange(traces_, std::move(traces)).size();
    for (Group& group : groups_) group.trace = trace_of(group.members);
    group_of_.resize(traces_.size());
    for (std::size_t point = known; point < traces_.size(); ++point) make_group({point});
}

bool PointGroups::join(std::size_t first_point, std::size_t second_point) {
    Group* large = &groups_[group_of_[first_point]];
    Group* small = &groups_[group_of_[second_point]];
    if (large == small || passes(large->trace) || passes(small->trace)) return false;
    if (large->members.size() < small->members.size()) std::swap(large, small);
    for (const std::size_t point : std::exchange(small->members, {})) {
        group_of_[point] = large - groups_.data();
        large->members.push_back(point);
    }
    large->is_least = false;
    large->trace = large->trace && small->trace ? std::optional(*large->trace += *small->trace) : std::nullopt;
    return true;
}

void PointGroups::join_zero_sums() {
    std::vector<Trace> traces;
    Places representatives;
    for (const Group& group : groups_) {
        if (group.members.empty() || !group.trace || passes(group.trace)) continue;
        traces.push_back(*group.trace);
        representatives.push_back(group.members.front());
    }
    if (traces.size() < 2) return;
    for (const Places& places : inseparable_classes(traces)) {
        if (!sum_of(traces, places).may_be_zero()) continue;
        for (const std::size_t place : places) join(representatives[places.front()], representatives[place]);
    }
}

void PointGroups::regroup_by_zero_sums(const Places& points) {
    std::vector<Trace> traces;
    Places measured;
    for (const std::size_t point : points) {
        if (const std::optional<Trace>& trace = traces_[point]) {
            traces.push_back(*trace);
            measured.push_back(point);
        }
    }
    if (traces.size() < 2) return;
    for (Places& part : inseparable_classes(traces)) {
        if (!sum_of(traces, part).may_be_zero()) continue;
        for (std::size_t& place : part) place = measured[place];
        for (const std::size_t point : part) {
            Group& former = groups_[group_of_[point]];
            std::erase(former.members, point);
            former.trace = trace_of(former.members);
            former.is_least = false;
        }
        make_group(std::move(part));
        groups_.back().is_least = true;
    }
}

bool PointGroups::is_closed(const Places& group) const { return passes(trace_of(group)); }

Places PointGroups::open_points() const {
    Places points;
    for (const Places& members : open()) points.insert(points.end(), members.begin(), members.end());
    return points;
}

std::vector<Places> PointGroups::all() const {
    std::vector<Places> lists;
    for (const Group& group : groups_) {
        if (!group.members.empty()) std::ranges::sort(lists.emplace_back(group.members));
    }
    std::ranges::sort(lists, {},
                      [](const Places& members) { return std::pair(-std::ssize(members), members.front()); });
    return lists;
}

std::vector<Places> PointGroups::open() const {
    std::vector<Places> lists = all();
    std::erase_if(lists, [&](const Places& members) { return passes(groups_[group_of_[members.front()]].trace); });
    return lists;
}

}  // namespace pathwarp
