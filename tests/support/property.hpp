// Seeded property tests.
#pragma once

#include <doctest/doctest.h>
#include <rapidcheck.h>

#include <sstream>

namespace pathwarp::testing {

/// Tries the same `cases` random cases in every run.
template <class Property>
void check_property(int cases, Property property) {
    rc::detail::TestParams parameters;
    parameters.seed = 20'26;
    parameters.maxSuccess = cases;
    const auto result = rc::detail::checkTestable(std::move(property), rc::detail::TestMetadata(), parameters);
    std::ostringstream message;
    rc::detail::printResultMessage(result, message);
    CHECK_MESSAGE(result.template is<rc::detail::SuccessResult>(), message.str());
}

/// From low to high, both included, whatever the size of the case.
inline int pick(int low, int high) { return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(low, high + 1)); }

}  // namespace pathwarp::testing
