// The supports replace unit simplices one at a time. Stage i joins support i to a simplex that is large enough to hold
// it, and raises that simplex's lifts from minus to plus infinity. Each cell is followed through the flips of the
// subdivision, where it may split or merge, and those that end without a point of the simplex go on to stage i + 1.
#include "start/mixed_cells.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <cmath>

#include "pathwarp/errors.hpp"
#include "start/tuning.hpp"

namespace pathwarp {
namespace {

/// Doubles hold every whole number below this.
constexpr double kFirstInexact = 0x1p53;

[[noreturn]] void refuse_inexact_volume() {
    throw InputError(
        "the degrees are too high for the mixed volume to be computed exactly, in whole numbers below 2^53");
}

/// Checks a sum of whole numbers whose magnitudes add up to `terms`. If they are too large to be exact, the sum must
/// be too: its sign is then still right, and replace_edge refuses it if it would become part of a cell.
void check_whole_sum(double sum, double terms) {
    if (terms >= kFirstInexact && std::abs(sum) < kFirstInexact) refuse_inexact_volume();
}

struct LiftedPoint {
    double dot(const double* vector) const {
        double sum = 0;
        for (const auto& [variable, exponent] : entries) sum += exponent * vector[variable];
        return sum;
    }

    double dot_of_magnitudes(const double* vector) const {
        double sum = 0;
        for (const auto& [variable, exponent] : entries) sum += exponent * std::abs(vector[variable]);
        return sum;
    }

    /// Only the exponents that are not zero are kept, each with its variable.
    std::vector<std::pair<int, double>> entries;
    double lift = 0;
};

/// The simplex's size + 1 points come first, then the support's.
struct Configuration {
    std::vector<LiftedPoint> unit_simplex;
    std::vector<LiftedPoint> points;
    int degree = 1;
};

/// The determinant and the adjugate are whole numbers. Only begin_stage can take them past 2^53, and each later use
/// is checked.
struct Cell {
    int stage = 0;
    std::vector<std::pair<int, int>> edges;
    /// This is the determinant of the matrix whose rows are the edges.
    double determinant = 1;
    /// That matrix's adjugate is stored by columns.
    std::vector<double> adjugate;
};

struct Entering {
    int configuration = -1;
    int point = -1;
};

/// The simplex's lifts make its points 0 and e_i the first cell's edge.
Configuration configure(Subdivision& subdivision, int index, Random& random) {
    const int size = static_cast<int>(subdivision.supports.size());
    Configuration made;
    for (const Monomial& monomial : subdivision.supports[index]) made.degree = std::max(made.degree, degree(monomial));
    for (int k = 0; k <= size; ++k) {
        const double lift = k == 0 || k == index + 1 ? random.uniform() / 8 : 1 + random.uniform();
        made.unit_simplex.push_back({{}, lift});
        made.points.push_back({{}, lift * made.degree});
        if (k == 0) continue;
        made.unit_simplex.back().entries = {{k - 1, 1}};
        made.points.back().entries = {{k - 1, made.degree}};
    }
    std::vector<double>& lifts = subdivision.lifts.emplace_back();
    for (const Monomial& monomial : subdivision.supports[index]) {
        LiftedPoint& point = made.points.emplace_back(LiftedPoint{{}, lifts.emplace_back(random.uniform())});
        for (int variable = 0; variable < size; ++variable) {
            if (monomial[variable] > 0) point.entries.emplace_back(variable, monomial[variable]);
        }
    }
    return made;
}

/// The cell of the unit simplices.
Cell first_cell(int size) {
    Cell first{.edges = {}, .adjugate = std::vector<double>(static_cast<std::size_t>(size) * size)};
    for (int i = 0; i < size; ++i) {
        first.edges.emplace_back(0, i + 1);
        first.adjugate[i * (size + 1L)] = 1;
    }
    return first;
}

/// Following one cell for a while leaves these cells, some still open and some finished.
struct Descendants {
    std::vector<Cell> open;
    std::vector<MixedCell> finished;
    double operations = 0;
};

class CellTracker {
public:
    explicit CellTracker(const std::vector<Configuration>& configurations)
        : size_(static_cast<int>(configurations.size())),
          configurations_(configurations),
          normal_(size_),
          circuit_(size_) {}

    Descendants follow(Cell cell, double operations) && {
        for (open_.push_back(std::move(cell)); !open_.empty() && operations_ < operations;) advance();
        return {std::move(open_), std::move(finished_), operations_};
    }

    /// Enlarges the stage's simplex, which leaves the normal as it is.
    void begin_stage(Cell& cell) const {
        const int factor = configurations_[cell.stage].degree;
        cell.determinant *= factor;
        for (int k = 0; k < size_; ++k) {
            for (int i = 0; i < size_ && k != cell.stage; ++i) column(cell, k)[i] *= factor;
        }
    }

private:
    void advance() {
        Cell& cell = open_.back();
        const auto [a, b] = cell.edges[cell.stage];
        if (a <= size_ || b <= size_) {
            const Entering entering = first_violation(cell);
            entering.point < 0 ? open_.pop_back() : flip(entering);
        } else if (++cell.stage < size_) {
            begin_stage(cell);
        } else {
            record(cell);
            open_.pop_back();
        }
    }

    double* column(Cell& cell, long k) const { return &cell.adjugate[k * size_]; }

    const std::vector<LiftedPoint>& points(const Cell& cell, int k) const {
        return k > cell.stage ? configurations_[k].unit_simplex : configurations_[k].points;
    }

    void find_normal(Cell& cell) {
        std::fill(normal_.begin(), normal_.end(), 0);
        for (int k = 0; k < size_; ++k) {
            const std::vector<LiftedPoint>& all = points(cell, k);
            const double drop = (all[cell.edges[k].first].lift - all[cell.edges[k].second].lift) / cell.determinant;
            const double* direction = column(cell, k);
            for (int i = 0; i < size_; ++i) normal_[i] += drop * direction[i];
        }
    }

    /// A point's height above its edge is linear in the simplex's rise. Finds the one that reaches zero first.
    Entering first_violation(Cell& cell) {
        find_normal(cell);
        const auto rise = [&](int k, int point) { return k == cell.stage && point <= size_ ? 1.0 : 0.0; };
        const double tilt =
            rise(cell.stage, cell.edges[cell.stage].first) - rise(cell.stage, cell.edges[cell.stage].second);
        const double* direction = column(cell, cell.stage);
        double steepest = 0;
        for (int i = 0; i < size_; ++i) steepest = std::max(steepest, std::abs(direction[i]));
        Entering first;
        double earliest = HUGE_VAL;
        for (int k = 0; k < size_; ++k) {
            const std::vector<LiftedPoint>& all = points(cell, k);
            const int base = cell.edges[k].first;
            const double base_height = all[base].lift + all[base].dot(normal_.data());
            const double base_rate = rise(k, base) * cell.determinant + tilt * all[base].dot(direction);
            const bool may_round = 2 * (cell.determinant + configurations_[k].degree * steepest) >= kFirstInexact;
            for (int point = k < cell.stage ? size_ + 1 : 0; point < std::ssize(all); ++point) {
                const double fall = base_rate - rise(k, point) * cell.determinant - tilt * all[point].dot(direction);
                if (may_round) {
                    if (point == base || point == cell.edges[k].second) continue;  // The edge's own points do not fall.
                    check_whole_sum(fall, (rise(k, base) + rise(k, point)) * cell.determinant +
                                              all[base].dot_of_magnitudes(direction) +
                                              all[point].dot_of_magnitudes(direction));
                }
                if (fall <= 0) continue;
                const double height = all[point].lift + all[point].dot(normal_.data()) - base_height;
                if (height >= earliest * fall) continue;
                earliest = height / fall;
                first = {k, point};
            }
            operations_ += 8.0 * static_cast<double>(all.size()) + 4 * size_;
        }
        return first;
    }

    /// Modulo the other edges, the entering point is a + (share / determinant) (b - a).
    void flip(Entering entering) {
        Cell& cell = open_.back();
        const auto [k, point] = entering;
        const auto [a, b] = cell.edges[k];
        const std::vector<LiftedPoint>& all = points(cell, k);
        for (int j = 0; j < size_; ++j) {
            const double* entries = column(cell, j);
            circuit_[j] = all[point].dot(entries) - all[a].dot(entries);
            check_whole_sum(circuit_[j], all[point].dot_of_magnitudes(entries) + all[a].dot_of_magnitudes(entries));
        }
        const double share = circuit_[k];
        check_whole_sum(cell.determinant - share, std::max(cell.determinant, std::abs(share)));
        // Past either end of the edge two cells merge, and the order of their points picks the one that goes on.
        const bool keeps_a = share > 0 && (share <= cell.determinant || a < point);
        const bool keeps_b = share < cell.determinant && (share >= 0 || b < point);
        if (!keeps_a && !keeps_b) return open_.pop_back();
        if (keeps_a && keeps_b) open_.push_back(Cell(cell));
        if (keeps_a) replace_edge(open_[open_.size() - (keeps_b ? 2 : 1)], k, {a, point});
        if (!keeps_b) return;
        for (double& coefficient : circuit_) coefficient = -coefficient;
        circuit_[k] += open_.back().determinant;
        replace_edge(open_.back(), k, {point, b});
    }

    /// The circuit holds the new edge in terms of the old ones, times the determinant.
    /// The division leaves no remainder, as in Bareiss, "Sylvester's identity and multistep integer-preserving Gaussian
    /// elimination", 1968.
    void replace_edge(Cell& cell, int k, std::pair<int, int> edge) const {
        const double* pivot = column(cell, k);
        double largest = 0;
        for (int j = 0; j < size_; ++j) {
            double* entries = column(cell, j);
            for (int i = 0; i < size_ && j != k; ++i) {
                const double kept = entries[i] * circuit_[k];
                const double taken = pivot[i] * circuit_[j];
                largest = std::max(largest, std::abs(kept) + std::abs(taken));
                entries[i] = (kept - taken) / cell.determinant;
            }
        }
        if (largest >= kFirstInexact) refuse_inexact_volume();
        cell.determinant = circuit_[k];
        cell.edges[k] = edge;
    }

    void record(Cell& cell) {
        find_normal(cell);
        for (auto& [a, b] : cell.edges) {
            a -= size_ + 1;
            b -= size_ + 1;
        }
        finished_.push_back({std::move(cell.edges), normal_, static_cast<std::uint64_t>(cell.determinant)});
    }

    int size_;
    const std::vector<Configuration>& configurations_;
    std::vector<Cell> open_;
    std::vector<MixedCell> finished_;
    std::vector<double> normal_;
    std::vector<double> circuit_;
    double operations_ = 0;
};

}  // namespace

Support support_of(const Polynomial& polynomial, int variables, bool with_origin) {
    Support support;
    if (with_origin && polynomial.coefficient({}).is_zero()) support.emplace_back(variables);
    for (const auto& term : polynomial.terms()) support.emplace_back(term.first).resize(variables);
    return support;
}

mpz_class Subdivision::mixed_volume() const {
    mpz_class sum = 0;
    for (const MixedCell& cell : cells) sum += cell.volume;
    return sum;
}

std::optional<Subdivision> subdivide(std::vector<Support> supports, Random& random,
                                     const std::function<bool(double)>& gives_up) {
    Subdivision subdivision{std::move(supports), {}, {}};
    const int size = static_cast<int>(subdivision.supports.size());
    std::vector<Configuration> configurations;
    configurations.reserve(size);
    for (int i = 0; i < size; ++i) configurations.push_back(configure(subdivision, i, random));
    std::vector<Cell> open{first_cell(size)};
    CellTracker(configurations).begin_stage(open.front());

    // Rounds of a fixed size keep the order of the cells the same for any number of threads.
    for (double operations = 0; !open.empty();) {
        std::vector<Descendants> round(std::min(open.size(), CellSearchTuning::kCellsPerRound));
        const std::size_t waiting = open.size() - round.size();
        tbb::parallel_for(std::size_t{0}, round.size(), [&](std::size_t k) {
            round[k] =
                CellTracker(configurations).follow(std::move(open[waiting + k]), CellSearchTuning::kOperationsPerCell);
        });
        open.resize(waiting);
        for (Descendants& next : round) {
            std::move(next.open.begin(), next.open.end(), std::back_inserter(open));
            std::move(next.finished.begin(), next.finished.end(), std::back_inserter(subdivision.cells));
            operations += next.operations;
        }
        if (gives_up && gives_up(operations)) return std::nullopt;
    }
    return subdivision;
}

}  // namespace pathwarp
