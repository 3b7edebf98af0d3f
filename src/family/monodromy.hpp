// Finds the regular roots of a generic instance from a few of them. A loop in the space of parameters permutes the
// roots, so it leads from known ones to others of their orbit.
#pragma once

#include "family/first_roots.hpp"
#include "family/line_tracker.hpp"
#include "family/root_set.hpp"

namespace pathwarp {

/// Random instances are the nodes of a graph, and straight lines its edges. Each root goes along each edge once, in
/// either direction, so a loop costs one path for each root. All edges are tracked at once.
class Monodromy {
public:
    /// The tracker and the context must outlive the search.
    Monodromy(LineTracker& tracker, ExactPoint generic, const JobContext& context);

    /// Adds certified roots of the generic instance, and tells whether any is new.
    bool add_roots(std::vector<Endpoint> roots);
    /// The same for those of a start system, which need no starts of Newton's method beside them.
    void add_surveyed_roots(std::vector<Endpoint> roots);
    /// Goes on until it has this many roots, or until loops and new starts have long been fruitless. A larger patience
    /// waits that many times as long.
    void search(std::size_t enough, int patience = 1);

    /// The instance with the most roots is the generic one, unless doubles cannot reach one of its roots.
    const ExactPoint& values() const { return best().values; }
    std::size_t root_count() const { return best().roots.size(); }
    std::vector<Point> roots() const;
    std::vector<Endpoint> ends() const { return RootSet(best().roots).take(); }
    const Summary& summary() const { return summary_; }

private:
    struct Node {
        ExactPoint values;
        RootSet roots = {};
    };
    struct Edge {
        std::array<std::size_t, 2> nodes;
        /// For each end, tells which of its roots have been tracked from there, or reached from the other.
        std::array<std::vector<bool>, 2> is_done = {};
    };

    const Node& best() const;
    void add_edge();
    bool track_edges();
    void sow(std::size_t count);
    std::vector<Endpoint> track(const Lines& lines, std::string_view kind, const ByteWriter& choice);

    LineTracker& tracker_;
    const JobContext& context_;
    Random random_;
    FirstRootFinder finder_;
    std::deque<Node> nodes_;
    std::vector<Edge> edges_;
    std::size_t stages_ = 0;
    std::size_t starts_ = 0;
    /// So many starts had been made when the last of them brought a new root.
    std::size_t fruitful_starts_ = 0;
    bool is_surveyed_ = false;
    std::size_t fruitless_loops_ = 0;
    Summary summary_;
};

}  // namespace pathwarp
