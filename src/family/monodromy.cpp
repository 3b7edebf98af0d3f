#include "family/monodromy.hpp"

#include <fmt/format.h>
#include <tbb/parallel_for.h>

#include <algorithm>

#include "algebra/checksum.hpp"

namespace pathwarp {
namespace {

struct MonodromyTuning {
    /// The graph begins with this many edges, which close two loops among four nodes.
    static constexpr std::size_t kFirstEdges = 5;
    /// Each later node gets edges to this many earlier ones, all but the first of which close a loop.
    static constexpr std::size_t kEdgesOfNode = 4;
    /// The search ends after this many loops in a row without a new root, or after as many as take the second number
    /// of paths, up to the third. With few roots, a loop often permutes none.
    static constexpr std::size_t kFruitlessLoops = 5;
    static constexpr std::size_t kFruitlessPaths = 900;
    static constexpr std::size_t kMostFruitlessLoops = 60;
    /// After a start system, loops have only to bring the few roots that doubles have lost, and the first number is
    /// this.
    static constexpr std::size_t kFruitlessLoopsAfterSurvey = 2;
    /// Newton's method is started this many times at once.
    static constexpr std::size_t kStartsAtOnce = 32;
    /// It is started until this many starts in a row have brought no new root, and as many as it took to find the last
    /// one. More find orbits that few starts lead to.
    static constexpr std::size_t kFruitlessStarts = 256;
};

}  // namespace

Monodromy::Monodromy(LineTracker& tracker, ExactPoint generic, const JobContext& context)
    : tracker_(tracker), context_(context), random_(context.random()), finder_(tracker.family()) {
    nodes_.push_back({std::move(generic)});
    while (edges_.size() < MonodromyTuning::kFirstEdges) add_edge();
}

bool Monodromy::add_roots(std::vector<Endpoint> roots) {
    RootSet& generic = nodes_.front().roots;
    const std::size_t known = generic.size();
    for (Endpoint& root : roots) generic.insert(std::move(root));
    if (generic.size() == known) return false;
    // Loops that bring nothing to the roots of a start system are fruitless from the first.
    fruitless_loops_ = known == 0 ? edges_.size() + 1 - nodes_.size() : 0;
    return true;
}

void Monodromy::add_surveyed_roots(std::vector<Endpoint> roots) {
    is_surveyed_ = true;
    add_roots(std::move(roots));
}

const Monodromy::Node& Monodromy::best() const {
    return *std::ranges::max_element(nodes_, {}, [](const Node& node) { return node.roots.size(); });
}

std::vector<Point> Monodromy::roots() const {
    const RootSet& roots = best().roots;
    std::vector<Point> points(roots.size());
    for (std::size_t place = 0; place < points.size(); ++place) points[place] = roots.point(place);
    return points;
}

/// Closes one more loop. A node's first edge leads to the generic instance, and its others to the nodes before it.
void Monodromy::add_edge() {
    const std::size_t last = nodes_.size() - 1;
    const auto count =
        static_cast<std::size_t>(std::ranges::count(edges_, last, [](const Edge& edge) { return edge.nodes[1]; }));
    if (count < std::min(last, MonodromyTuning::kEdgesOfNode)) {
        edges_.push_back({{last - count, last}});
        return;
    }
    nodes_.push_back({generic_values(tracker_.family().magnitudes(), random_)});
    edges_.push_back({{0, last + 1}});
    if (last > 0) add_edge();
}

/// The stage's name tells its paths from those that another run, which lost other paths, would have chosen.
std::vector<Endpoint> Monodromy::track(const Lines& lines, std::string_view kind, const ByteWriter& choice) {
    const JobContext stage = context_.stage(fmt::format("{} {} {:016x}", kind, ++stages_, checksum(choice.bytes)));
    std::vector<Endpoint> ends = summary_.merge(tracker_.track(lines, tracker_.seeking_regular_roots(), stage));
    std::erase_if(ends, [](const Endpoint& end) { return end.kind != EndKind::regular; });
    return ends;
}

/// Tracks along each edge from the end that has more roots left. Returns false if no edge has any.
bool Monodromy::track_edges() {
    Lines lines = tracker_.no_lines();
    ByteWriter choice;
    std::vector<std::size_t> arrival_sides;
    for (Edge& edge : edges_) {
        std::array<std::ptrdiff_t, 2> left{};
        for (const std::size_t side : {0, 1}) {
            edge.is_done.at(side).resize(nodes_[edge.nodes.at(side)].roots.size());
            left.at(side) = std::count(edge.is_done.at(side).begin(), edge.is_done.at(side).end(), false);
        }
        const std::size_t side = left[1] > left[0] ? 1 : 0;
        const Node& from = nodes_[edge.nodes.at(side)];
        lines.add_line(from.values, nodes_[edge.nodes.at(arrival_sides.emplace_back(1 - side))].values);
        for (std::size_t place = 0; place < from.roots.size(); ++place) {
            if (edge.is_done.at(side)[place]) continue;
            edge.is_done.at(side)[place] = true;
            lines.add_path(from.roots.point(place));
            choice.put(arrival_sides.size(), side, place);
        }
    }
    if (lines.path_count == 0) return false;
    for (Endpoint& end : track(lines, "loops", choice)) {
        Edge& edge = edges_[end.target];
        const std::size_t side = arrival_sides[end.target];
        RootSet& roots = nodes_[edge.nodes.at(side)].roots;
        const std::size_t place = roots.insert(std::move(end));
        edge.is_done.at(side).resize(roots.size());
        edge.is_done.at(side)[place] = true;
    }
    return true;
}

/// Brings roots of other instances to the generic one.
void Monodromy::sow(std::size_t count) {
    std::vector<std::optional<RootOfInstance>> found(count);
    tbb::parallel_for(std::size_t{0}, count, [&](std::size_t k) {
        if (!context_.is_cancelled())
            found[k] = finder_.find(Random(context_.options().seed + 0x9E3779B97F4A7C15 * (starts_ + k + 1)));
    });
    starts_ += count;
    Lines lines = tracker_.no_lines();
    std::deque<ExactPoint> instances;
    ByteWriter choice;
    for (const std::optional<RootOfInstance>& next : found) {
        choice.put(next.has_value());
        if (!next) continue;
        lines.add_line(instances.emplace_back(exact_point(next->values)), nodes_.front().values);
        lines.add_path(next->root);
    }
    RootSet& roots = nodes_.front().roots;
    const std::size_t known = roots.size();
    for (Endpoint& end : track(lines, "first roots", choice)) roots.insert(std::move(end));
    if (roots.size() > known) fruitful_starts_ = starts_;
}

void Monodromy::search(std::size_t enough, int patience) {
    const auto goes_on = [&] { return root_count() < enough && !context_.is_cancelled(); };
    while (goes_on()) {
        const std::size_t known = root_count();
        if (track_edges()) {
            if (root_count() > known) fruitless_loops_ = 0;
            continue;
        }
        const std::size_t least_loops =
            is_surveyed_ ? MonodromyTuning::kFruitlessLoopsAfterSurvey : MonodromyTuning::kFruitlessLoops;
        const std::size_t loops =
            patience * std::clamp(MonodromyTuning::kFruitlessPaths / std::max<std::size_t>(known, 1), least_loops,
                                  MonodromyTuning::kMostFruitlessLoops);
        const std::size_t more_starts =
            is_surveyed_ && patience == 1 ? 0 : std::max(MonodromyTuning::kFruitlessStarts, fruitful_starts_);
        const std::size_t starts = fruitful_starts_ + patience * more_starts;
        if (known == 0 && starts_ < starts) {
            sow(MonodromyTuning::kStartsAtOnce);
        } else if (known > 0 && fruitless_loops_ < loops) {
            // Loops are added a few at a time, since each new root has to go along all of them.
            for (const std::size_t end = std::min(loops, 2 * fruitless_loops_ + 2); fruitless_loops_ < end;
                 ++fruitless_loops_)
                add_edge();
        } else if (starts_ < starts) {
            sow(starts - starts_);
        } else {
            return;
        }
    }
}

}  // namespace pathwarp
