#include "start/variable_groups.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <optional>
#include <set>

#include "pathwarp/errors.hpp"
#include "start/tuning.hpp"

namespace pathwarp {
namespace {

double state_count(const VariableGroups& groups) {
    double states = 1;
    for (const std::vector<int>& group : groups) states *= static_cast<double>(group.size() + 1);
    return states;
}

int degree_in_group(const Polynomial& equation, const std::vector<int>& group) {
    int highest = 0;
    for (const auto& term : equation.terms()) {
        int sum = 0;
        for (const int variable : group) sum += exponent_of(term.first, variable);
        highest = std::max(highest, sum);
    }
    return highest;
}

VariableGroups groups_of(const std::vector<int>& labels) {
    std::map<int, std::vector<int>> by_label;
    for (int variable = 0; variable < std::ssize(labels); ++variable) by_label[labels[variable]].push_back(variable);
    VariableGroups groups;
    for (auto& entry : by_label) groups.push_back(std::move(entry.second));
    std::sort(groups.begin(), groups.end());
    return groups;
}

/// Puts each variable with the first group none of whose members it multiplies.
std::vector<int> colouring(const std::vector<const Polynomial*>& equations) {
    const int size = static_cast<int>(equations.size());
    std::vector<int> labels(size);
    for (int variable = 0; variable < size; ++variable) {
        std::vector<bool> is_taken(size);
        for (const Polynomial* equation : equations) {
            for (const auto& term : equation->terms()) {
                for (int other = 0; other < variable && exponent_of(term.first, variable) > 0; ++other) {
                    if (term.first[other] > 0) is_taken[labels[other]] = true;
                }
            }
        }
        labels[variable] = static_cast<int>(std::find(is_taken.begin(), is_taken.end(), false) - is_taken.begin());
    }
    return labels;
}

/// Puts variables together that are multiplied by the same ones, as the coordinates of a vector mostly are.
std::vector<int> twin_classes(const std::vector<const Polynomial*>& equations) {
    std::vector<std::set<int>> partners(equations.size());
    for (const Polynomial* equation : equations) {
        for (const auto& term : equation->terms()) {
            const Monomial& exponents = term.first;
            for (int i = 0; i < std::ssize(exponents); ++i) {
                for (int j = 0; j < std::ssize(exponents) && exponents[i] > 0; ++j) {
                    if (exponents[j] > (i == j ? 1 : 0)) partners[i].insert(j);
                }
            }
        }
    }
    std::vector<int> labels(equations.size());
    std::ranges::transform(partners, labels.begin(), [&](const std::set<int>& own) {
        return static_cast<int>(std::ranges::find(partners, own) - partners.begin());
    });
    return labels;
}

class GroupSearch {
public:
    explicit GroupSearch(const std::vector<const Polynomial*>& equations)
        : equations_(equations), size_(static_cast<int>(equations.size())) {
        for (const Polynomial* equation : equations) terms_ += static_cast<double>(equation->terms().size());
    }

    /// Moves one variable at a time while that lowers the count.
    void descend(std::vector<int> labels) {
        std::optional<mpz_class> current = count(labels);
        for (bool has_moved = current.has_value(); has_moved;) {
            has_moved = false;
            for (int variable = 0; variable < size_; ++variable) {
                std::vector<int> moved = labels;
                const int unused = *std::max_element(labels.begin(), labels.end()) + 1;
                for (moved[variable] = 0; moved[variable] <= unused; ++moved[variable]) {
                    if (const auto next = count(moved); next && *next < *current) {
                        current = next;
                        labels = moved;
                        has_moved = true;
                    }
                }
            }
        }
    }

    /// Joins two groups at a time while that does not raise the count.
    void join(std::vector<int> labels) {
        for (std::optional<mpz_class> current = count(labels); current;) {
            const std::vector<int> before = labels;
            const std::set<int> names(before.begin(), before.end());
            for (auto kept = names.begin(); kept != names.end(); ++kept) {
                for (auto dropped = std::next(kept); dropped != names.end(); ++dropped) {
                    std::vector<int> joined = before;
                    std::ranges::replace(joined, *dropped, *kept);
                    if (const auto next = count(joined); next && *next <= *current) {
                        current = next;
                        labels = joined;
                    }
                }
            }
            if (labels == before) return;
        }
    }

    const VariableGroups& best() const { return best_; }

private:
    std::optional<mpz_class> count(const std::vector<int>& labels) {
        const VariableGroups groups = groups_of(labels);
        if (const auto found = known_.find(groups); found != known_.end()) return found->second;
        const double work =
            GroupSearchTuning::kWorkPerState * state_count(groups) * static_cast<double>(groups.size()) +
            terms_ * size_;
        if (!best_.empty() && work_ + work > GroupSearchTuning::kMostWork) return std::nullopt;
        work_ += work;
        const mpz_class& result = known_[groups] = GroupAssignments(equations_, groups).count();
        if (best_.empty() || result < known_[best_]) best_ = groups;
        return result;
    }

    const std::vector<const Polynomial*>& equations_;
    int size_;
    double terms_ = 0;
    double work_ = 0;
    std::map<VariableGroups, mpz_class> known_;
    VariableGroups best_;
};

}  // namespace

bool GroupAssignments::is_in_reach(const VariableGroups& groups) {
    return state_count(groups) <= GroupSearchTuning::kMostStates;
}

GroupAssignments::GroupAssignments(const std::vector<const Polynomial*>& equations, VariableGroups groups)
    : groups_(std::move(groups)), degrees_(equations.size()) {
    if (!is_in_reach(groups_)) throw InputError("there are too many variable groups for a multihomogeneous start");
    std::size_t states = 1;
    for (const std::vector<int>& group : groups_) {
        strides_.push_back(std::exchange(states, states * (group.size() + 1)));
        for (std::size_t i = 0; i < equations.size(); ++i) degrees_[i].push_back(degree_in_group(*equations[i], group));
    }
    ways_.resize(states);
    ways_.front() = 1;
    std::vector<std::size_t> room(groups_.size());
    for (std::size_t state = 1; state < states; ++state) {
        for (std::size_t g = 0; ++room[g] > groups_[g].size(); ++g) room[g] = 0;
        const std::size_t equation = equations.size() - std::accumulate(room.begin(), room.end(), std::size_t{0});
        for (std::size_t g = 0; g < groups_.size(); ++g) {
            if (room[g] > 0)
                mpz_addmul_ui(ways_[state].get_mpz_t(), ways_[state - strides_[g]].get_mpz_t(), degrees_[equation][g]);
        }
    }
}

std::vector<GroupAssignments::Choice> GroupAssignments::operator[](std::uint64_t index) const {
    std::vector<Choice> choices;
    std::size_t state = ways_.size() - 1;
    for (const std::vector<int>& degrees : degrees_) {
        for (std::size_t g = 0; g < groups_.size(); ++g) {
            if (state / strides_[g] % (groups_[g].size() + 1) == 0) continue;
            const std::uint64_t each = ways_[state - strides_[g]].get_ui();
            if (index >= each * degrees[g]) {
                index -= each * degrees[g];
                continue;
            }
            choices.push_back({static_cast<int>(g), static_cast<int>(index / each)});
            index %= each;
            state -= strides_[g];
            break;
        }
    }
    return choices;
}

VariableGroups find_groups(const std::vector<const Polynomial*>& equations) {
    GroupSearch search(equations);
    std::vector<int> labels(equations.size());
    search.descend(labels);
    search.descend(colouring(equations));
    std::iota(labels.begin(), labels.end(), 0);
    search.descend(labels);
    return search.best();
}

VariableGroups find_groups_by_joining(const std::vector<const Polynomial*>& equations) {
    GroupSearch search(equations);
    search.join(std::vector<int>(equations.size()));
    search.join(twin_classes(equations));
    return search.best();
}

}  // namespace pathwarp
