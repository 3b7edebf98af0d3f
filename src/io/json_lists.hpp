// JSON documents that end in a long list. The list is written straight to text, a piece at a time, because a tree of
// it would take longer to build than the roots to find.
#pragma once

#include <functional>

#include "coverage/candidates.hpp"
#include "io/report_output.hpp"
#include "pathwarp/batch.hpp"

namespace pathwarp {

/// Takes the pieces in order, one at a time, on any thread.
using TextSink = std::function<void(const std::string&)>;

/// Each writes the document as one line, with the list as its last field.
void write_json(const Json& document, const std::vector<Solution>& solutions, int threads, const TextSink& sink);
void write_json(const Json& document, const std::vector<PlacementCandidate>& candidates, int threads,
                const TextSink& sink);
void write_json(const Json& document, const std::vector<Instance>& instances, int threads, const TextSink& sink);

}  // namespace pathwarp
