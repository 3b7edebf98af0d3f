#include "io/plot.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/names.hpp"
#include "io/report_output.hpp"
#include "io/skyline.hpp"
#include "io/text_file.hpp"

namespace pathwarp {
namespace {

constexpr double kWidth = 800;
constexpr double kLeft = 40;
constexpr double kRight = kWidth - 40;
constexpr int kPixels = static_cast<int>(kRight - kLeft);
constexpr double kTop = 64;
constexpr double kAxis = 290;
constexpr double kRowHeight = 46;
constexpr std::size_t kMostLloydRows = 4;
constexpr std::size_t kLongestCaption = 84;
constexpr std::ptrdiff_t kMostMarkedCells = 64;
constexpr std::array<std::string_view, 3> kCellColours{"#dbe7f8", "#b4ccf0", "#cfe8d5"};
constexpr std::array<std::string_view, 3> kSampleColours{"#1f5fbf", "#d9822b", "#2e8b57"};
constexpr const char* kOptimumColour = "#1f5fbf";

std::string escaped(const std::string& caption) {
    std::string text;
    std::size_t characters = 0;
    for (const unsigned char c : decode_text(caption, "the caption")) {
        if ((c & 0xC0U) != 0x80U && ++characters > kLongestCaption) return text + "…";
        if (c == '<' || c == '>' || c == '&') {
            text += fmt::format("&#{};", static_cast<int>(c));
        } else {
            text += static_cast<char>(std::max<unsigned char>(c, ' '));
        }
    }
    return text;
}

class Plot {
public:
    Plot(const CoverageModel& model, const std::vector<double>& positions)
        : is_ring_(model.is_ring), skyline_(skyline_of(model, positions, kPixels)) {}

    /// Each pixel is filled up to its largest value, so that nothing narrow vanishes. On a ring, a cell that crosses
    /// the ends shows at both in a colour of its own.
    void draw_cells(const Coverage& coverage) {
        const std::vector<double>& ends = coverage.boundaries;
        const auto count = std::ssize(coverage.positions);
        const auto colour_at = [&](int pixel) {
            const double place = skyline_.low + (skyline_.high - skyline_.low) * ((pixel + 0.5) / kPixels);
            auto cell = std::upper_bound(ends.begin() + 1, ends.end() - 1, place) - ends.begin() - 1;
            if (is_ring_ && (place < ends.front() || place >= ends.back())) cell = place < ends.front() ? count - 1 : 0;
            const bool crosses = is_ring_ && cell == (ends.front() < skyline_.low ? 0 : count - 1);
            return (skyline_.has_samples ? kSampleColours : kCellColours).at(crosses ? 2 : cell % 2);
        };
        for (int first = 0, end = 0; first < kPixels; first = end) {
            std::string points;
            for (; end < kPixels && colour_at(end) == colour_at(first); ++end)
                points += fmt::format("{0},{2:.1f} {1},{2:.1f} ", kLeft + end, kLeft + end + 1,
                                      row(skyline_.heights[end].second));
            add(R"(<polygon fill="{}" points="{},{} {}{},{}"/>)", colour_at(first), kLeft + first, kAxis, points,
                kLeft + end, kAxis);
        }
        for (const double end : count <= kMostMarkedCells ? ends : std::vector<double>()) {
            if (column(end) > kLeft && column(end) < kRight &&
                (is_ring_ || (end != ends.front() && end != ends.back())))
                add(R"(<path stroke="#889" stroke-dasharray="2 4" d="M{:.2f} {}V{}"/>)", column(end), kTop, kAxis);
        }
        if (!skyline_.has_samples)
            add(R"(<polyline fill="none" stroke="#c62828" stroke-width="1.5" points="{}"/>)", outline());
    }

    void draw_axis() {
        add(R"(<path stroke="#222" d="M{} {}H{}"/>)", kLeft, kAxis, kRight);
        const double half = skyline_.high / 2 - skyline_.low / 2;
        const double extra_digits = std::log10(std::max(std::abs(skyline_.low), std::abs(skyline_.high)) / half);
        const double rough = half / (extra_digits > 4 ? 2 : 4);
        const double decade = std::pow(10.0, std::floor(std::log10(rough)));
        const double step = decade * (rough > 5 * decade ? 10 : rough > 2 * decade ? 5 : 2);
        for (int k = 0; k <= 10; ++k) {
            const double tick = (std::ceil(skyline_.low / step - 1e-9) + k) * step;
            if (column(tick) > kRight + 0.01) break;
            const bool is_cut = extra_digits > 4 && (column(tick) < 2 * kLeft || column(tick) > kRight - kLeft);
            add(R"(<path stroke="#222" d="M{0:.2f} {1}v5"/><text x="{0:.2f}" y="{2}" text-anchor="{3}">{4}</text>)",
                column(tick), kAxis, kAxis + 20,
                !is_cut                    ? "middle"
                : column(tick) < 2 * kLeft ? "start"
                                           : "end",
                with_digits(tick + 0.0, extra_digits > 4 ? std::max(15, static_cast<int>(extra_digits) + 3) : 12));
        }
        if (!is_ring_) return;
        add(R"(<path fill="none" stroke="#222" d="M{0} {1}H{2}a12 12 0 0 1 -12 -12V{3}a12 12 0 0 1 12 -12H{4}a12 12 0 0 1 12 12V{5}a12 12 0 0 1 -12 12H{6}"/>)",
            kLeft, kAxis, kLeft - 8, kTop, kRight + 8, kAxis - 12, kRight);
    }

    /// Optimal placements are squares, and where Lloyd descent missed them, circles.
    void draw_row(const std::vector<double>& positions, const std::string& label, bool is_optimal) {
        const double y = (bottom_ += kRowHeight);
        const double radius = std::clamp(160.0 / static_cast<double>(positions.size()), 0.3, 6.0);
        add(R"(<text x="{}" y="{}">{}</text><path stroke="#ccc" d="M{} {}H{}"/>)", kLeft, y - 13, label, kLeft, y,
            kRight);
        for (const double position : positions) {
            if (is_optimal) {
                add(R"(<rect x="{0:.2f}" y="{1}" width="{2:.2f}" height="12" fill="{3}"/>)", column(position) - radius,
                    y - 6, 2 * radius, kOptimumColour);
            } else {
                add(R"(<circle cx="{:.2f}" cy="{}" r="{:.2f}" fill="white" stroke="#222" stroke-width="{:.2f}"/>)",
                    column(position), y, radius, radius / 3);
            }
        }
    }

    void draw_outcome(const LloydOutcome& outcome, const std::string& from) {
        const std::string end =
            outcome.excess == 0
                ? "optimal"
                : fmt::format("{}, cost {:+.3g}%", name_of(outcome.descent.end.kind), 100 * outcome.excess);
        draw_row(outcome.descent.end.positions, fmt::format("Lloyd descent from {}: {}", from, end),
                 outcome.excess == 0);
    }

    std::string finish(const std::string& caption) const {
        return fmt::format(
            R"(<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {0} {1}" width="{0}" height="{1}" font-family="sans-serif" font-size="14">
<rect width="100%" height="100%" fill="white"/>
<text x="{2}" y="36" font-size="17">{3}</text>
{4}</svg>
)",
            kWidth, bottom_ + 24, kLeft, escaped(caption), body_);
    }

private:
    template <class... Values>
    void add(fmt::format_string<Values...> pattern, Values&&... values) {
        body_ += fmt::format(pattern, std::forward<Values>(values)...) + "\n";
    }

    double column(double position) const {
        return kLeft + kPixels * ((position / 2 - skyline_.low / 2) / (skyline_.high / 2 - skyline_.low / 2));
    }
    /// Whatever has mass is at least one pixel high.
    static double row(double height) { return kAxis - (height > 0 ? std::max(1.0, (kAxis - kTop) * height) : 0); }

    /// It passes through both ends of each pixel's range, the nearer one first.
    std::string outline() const {
        std::string points;
        double last = skyline_.heights.front().first;
        for (int pixel = 0; pixel < kPixels; ++pixel) {
            auto [from, to] = skyline_.heights[pixel];
            if (std::abs(to - last) < std::abs(from - last)) std::swap(from, to);
            points += fmt::format("{},{:.1f} {},{:.1f} ", kLeft + pixel, row(from), kLeft + pixel + 1, row(last = to));
        }
        return points;
    }

    bool is_ring_;
    Skyline skyline_;
    double bottom_ = kAxis + 18;
    std::string body_;
};

}  // namespace

std::string plot_svg(const CoverageModel& model, const Coverage& coverage, const std::string& caption) {
    Plot plot(model, coverage.positions);
    plot.draw_cells(coverage);
    plot.draw_axis();
    const std::string ties =
        coverage.minimizers.size() > 1 ? fmt::format(", one of {} that tie", coverage.minimizers.size()) : "";
    const char* title = coverage.report.complete() ? "Global optimum" : "Best placement of an incomplete run";
    plot.draw_row(coverage.positions, fmt::format("{}: cost {:.6g}{}", title, coverage.cost, ties), true);
    if (const std::optional<LloydSurvey>& survey = coverage.lloyd) {
        std::vector<LloydOutcome> commonest = survey->outcomes;
        std::stable_sort(commonest.begin(), commonest.end(),
                         [](const auto& a, const auto& b) { return a.starts > b.starts; });
        commonest.resize(std::min(commonest.size(), kMostLloydRows));
        for (const LloydOutcome& outcome : commonest) {
            plot.draw_outcome(outcome,
                              fmt::format("{} of {}", outcome.starts, counted(survey->starts, "random start")));
        }
        plot.draw_outcome(survey->symmetric, "a symmetric start");
    }
    return plot.finish(caption);
}

}  // namespace pathwarp
