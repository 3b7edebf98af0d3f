#include "track/fingerprint.hpp"

namespace pathwarp {
namespace {

Fingerprint fingerprint(const Endpoint& end, std::span<const std::complex<double>> point, std::uint64_t salt,
                        double tolerance) {
    const auto* cells = reinterpret_cast<const Complex<double>*>(point.data());
    const int size = static_cast<int>(point.size());
    return {print_of(cells, size, salt, tolerance, end.path), end.kind, end.rescued};
}

}  // namespace

Fingerprint fingerprint_of_root(const Endpoint& root) {
    return fingerprint(root, root.point, root.target,
                       tolerance_of_root(root.proof.radius, static_cast<int>(root.point.size())));
}

Fingerprint fingerprint_of_milestone(const Endpoint& end, std::span<const std::complex<double>> point, double depth) {
    // A point that the tracker accepts may be this far from its path.
    constexpr double kTolerance = 2e-5;
    return fingerprint(end, point, end.target * 1024 + static_cast<std::uint64_t>(depth), kTolerance);
}

}  // namespace pathwarp
