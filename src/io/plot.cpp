#include "io/plot.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "chain/density.hpp"
#include "io/names.hpp"
#include "io/report_output.hpp"
#include "io/text_file.hpp"

namespace pathwarp {
namespace {

constexpr double kWidth = 800;
constexpr double kLeft = 40;
constexpr double kRight = kWidth - 40;
constexpr double kTop = 64;
constexpr double kAxis = 290;
constexpr double kRowHeight = 46;
constexpr std::size_t kMostLloydRows = 4;
constexpr std::size_t kLongestCaption = 84;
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
    /// Shows the whole interval, or of an infinite one the bulk of the mass and the vehicles.
    Plot(const CoverageModel& model, const std::vector<double>& positions)
        : scaling_(model.scaling), density_(model.rounded_density()) {
        const auto [first, last] = bulk_of(*density_);
        const double margin = (positions.back() - positions.front()) / 20;
        low_ = model.domain.low ? nearest_double(*model.domain.low)
                                : std::min(scaling_.position(first), positions.front() - margin);
        high_ = model.domain.high ? nearest_double(*model.domain.high)
                                  : std::max(scaling_.position(last), positions.back() + margin);
        for (int pixel = 0; pixel <= kRight - kLeft; ++pixel) peak_ = std::max(peak_, density_at(kLeft + pixel));
    }

    void draw_cells(const std::vector<double>& positions) {
        for (std::size_t i = 0; i < positions.size(); ++i) {
            const double left = i == 0 ? kLeft : column(positions[i - 1] / 2 + positions[i] / 2);
            const double right = i + 1 == positions.size() ? kRight : column(positions[i] / 2 + positions[i + 1] / 2);
            add(R"(<polygon fill="{}" points="{:.2f},{} {} {:.2f},{}"/>)", i % 2 == 0 ? "#dbe7f8" : "#b4ccf0", left,
                kAxis, curve(left, right), right, kAxis);
            if (i > 0 && positions.size() <= 64) {
                add(R"(<path stroke="#889" stroke-dasharray="2 4" d="M{:.2f} {}V{}"/>)", left, kTop, kAxis);
            }
        }
        add(R"(<polyline fill="none" stroke="#c62828" stroke-width="2" stroke-dasharray="8 4" points="{}"/>)",
            curve(kLeft, kRight));
    }

    void draw_axis() {
        add(R"(<path stroke="#222" d="M{} {}H{}"/>)", kLeft, kAxis, kRight);
        const double rough = (high_ / 2 - low_ / 2) / 4;
        const double decade = std::pow(10.0, std::floor(std::log10(rough)));
        const double step = decade * (rough > 5 * decade ? 10 : rough > 2 * decade ? 5 : 2);
        for (int k = 0; k <= 10; ++k) {
            const double tick = (std::ceil(low_ / step - 1e-9) + k) * step;
            if (column(tick) > kRight + 0.01) break;
            add(R"(<path stroke="#222" d="M{0:.2f} {1}v5"/><text x="{0:.2f}" y="{2}" text-anchor="middle">{3:.12g}</text>)",
                column(tick), kAxis, kAxis + 20, tick + 0.0);
        }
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
        return kLeft + (kRight - kLeft) * ((position / 2 - low_ / 2) / (high_ / 2 - low_ / 2));
    }
    double density_at(double x) const {
        const Rational position = Rational(low_) + (Rational(high_) - low_) * ((x - kLeft) / (kRight - kLeft));
        const double scaled = nearest_double(scaling_.scaled_position(position));
        return std::abs(scaled) > 1 + 1e-9 ? 0 : density_->value(std::clamp(scaled, -1.0, 1.0));
    }

    std::string curve(double left, double right) const {
        std::string points;
        const int steps = static_cast<int>((right - left) / 2) + 1;
        for (int k = 0; k <= steps; ++k) {
            const double x = left + (right - left) * k / steps;
            points += fmt::format("{:.2f},{:.1f} ", x, kAxis - (kAxis - kTop) * std::min(1.0, density_at(x) / peak_));
        }
        return points;
    }

    const Scaling& scaling_;
    std::shared_ptr<const Density> density_;
    double low_ = 0;
    double high_ = 0;
    double peak_ = 1e-300;
    double bottom_ = kAxis + 18;
    std::string body_;
};

}  // namespace

std::string plot_svg(const CoverageModel& model, const Coverage& coverage, const LloydSurvey* survey,
                     const std::string& caption) {
    Plot plot(model, coverage.positions);
    plot.draw_cells(coverage.positions);
    plot.draw_axis();
    const std::string ties =
        coverage.minimizers.size() > 1 ? fmt::format(", one of {} that tie", coverage.minimizers.size()) : "";
    const char* title = coverage.report.complete() ? "Global optimum" : "Best placement of an incomplete run";
    plot.draw_row(coverage.positions, fmt::format("{}: cost {:.6g}{}", title, coverage.cost, ties), true);
    if (survey != nullptr) {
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
