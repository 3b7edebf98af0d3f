#include "track/fingerprint.hpp"

#include "kernels/point_key.hpp"

namespace pathwarp {
namespace {

Fingerprint fingerprint(const Endpoint& end, std::span<const std::complex<double>> point, std::uint64_t salt,
                        double tolerance) {
    const auto* cells = reinterpret_cast<const Complex<double>*>(point.data());
    const int size = static_cast<int>(point.size());
    return {.key = point_key(cells, size, salt, 0),
            .second_key = static_cast<float>(point_key(cells, size, salt, 1)),
            .tolerance = static_cast<float>(tolerance),
            .path = static_cast<std::uint32_t>(end.path),
            .kind = end.kind,
            .rescued = end.rescued};
}

}  // namespace

Fingerprint fingerprint_of_root(const Endpoint& root) {
    const auto size = static_cast<double>(root.point.size());
    // Both the point and the sum that makes its key are rounded.
    const double rounding = 0x1p-52 * (size + 8);
    return fingerprint(root, root.point, root.target, size * (kKeySlope * root.proof.radius + 2 * rounding));
}

Fingerprint fingerprint_of_milestone(const Endpoint& end, std::span<const std::complex<double>> point, double depth) {
    // A point that the tracker accepts may be this far from its path.
    constexpr double kTolerance = 2e-5;
    return fingerprint(end, point, end.target * 1024 + static_cast<std::uint64_t>(depth), kTolerance);
}

}  // namespace pathwarp
