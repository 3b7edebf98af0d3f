// The benchmark's results, as tables for a person and as one JSON object.
#pragma once

#include "io/report_output.hpp"

namespace pathwarp::bench {

class Sheet {
public:
    /// Prints rows, which are objects with the same fields, and keeps them under `name`.
    void add(const std::string& name, const std::string& title, const Json& rows);
    /// A run that is wrong does not count, and fails the benchmark.
    void require(bool is_right, const std::string& what);

    const Json& document() const { return document_; }
    bool is_right() const { return !document_.contains("wrong"); }

private:
    Json document_ = new_document();
};

}  // namespace pathwarp::bench
