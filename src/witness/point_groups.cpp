#include "witness/point_groups.hpp"

#include <algorithm>

namespace pathwarp {
namespace {

bool passes(const std::optional<Trace>& trace) { return trace && trace->may_be_zero(); }

}  // namespace

std::optional<Trace> PointGroups::trace_of(const Members& members) const {
    Trace sum;
    for (const std::size_t point : members) {
        const std::optional<Trace>& trace = traces_[point];
        if (!trace) return std::nullopt;
        sum += *trace;
    }
    return sum;
}

void PointGroups::make_group(Members members) {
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
    large->trace = large->trace && small->trace ? std::optional(*large->trace += *small->trace) : std::nullopt;
    return true;
}

void PointGroups::join_zero_sums() {
    std::vector<Trace> traces;
    Members representatives;
    for (const Group& group : groups_) {
        if (group.members.empty() || !group.trace || passes(group.trace)) continue;
        traces.push_back(*group.trace);
        representatives.push_back(group.members.front());
    }
    if (traces.size() < 2) return;
    for (const Members& places : inseparable_classes(traces)) {
        if (!sum_of(traces, places).may_be_zero()) continue;
        for (const std::size_t place : places) join(representatives[places.front()], representatives[place]);
    }
}

void PointGroups::split_zero_sums(std::size_t most_points) {
    for (const Members& members : all()) {
        if (members.size() < 2 || members.size() > most_points || !is_closed(members)) continue;
        std::vector<Trace> traces;
        for (const std::size_t point : members) traces.push_back(traces_[point].value_or(Trace()));
        std::vector<Members> parts = inseparable_classes(traces);
        for (Members& part : parts) {
            for (std::size_t& place : part) place = members[place];
        }
        if (!std::ranges::all_of(parts, [&](const Members& part) { return is_closed(part); })) continue;
        groups_[group_of_[members.front()]].members.clear();
        for (Members& part : parts) make_group(std::move(part));
    }
}

bool PointGroups::is_closed(const Members& group) const { return passes(trace_of(group)); }

bool PointGroups::are_open_groups_whole() const {
    Members points;
    for (const Members& members : open()) points.insert(points.end(), members.begin(), members.end());
    return is_closed(points);
}

std::vector<PointGroups::Members> PointGroups::all() const {
    std::vector<Members> lists;
    for (const Group& group : groups_) {
        if (!group.members.empty()) std::ranges::sort(lists.emplace_back(group.members));
    }
    std::ranges::sort(lists, {},
                      [](const Members& members) { return std::pair(-std::ssize(members), members.front()); });
    return lists;
}

std::vector<PointGroups::Members> PointGroups::open() const {
    std::vector<Members> lists = all();
    std::erase_if(lists, [&](const Members& members) { return passes(groups_[group_of_[members.front()]].trace); });
    return lists;
}

}  // namespace pathwarp
