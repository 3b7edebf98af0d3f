#include "io/readings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "pathwarp/errors.hpp"

namespace pathwarp {
namespace {

struct ReadingTuning {
    /// At most this many readings are tried, and fewer if they would go through more than so many bytes. More settle
    /// texts with more kinds of ambiguity.
    static constexpr std::size_t kMostReadings = 64;
    static constexpr std::size_t kMostBytes = std::size_t{1} << 22U;
    static constexpr std::size_t kFewestReadings = 4;
};

struct Meanings {
    std::string_view untaken;
    std::string_view taken;
    /// Whether it is worth a warning if both give a square system.
    bool is_close_call;
};

/// They are in the order of Ambiguity.
constexpr std::array<Meanings, static_cast<std::size_t>(Ambiguity::count)> kMeanings{{
    {"an unknown", "the label of a formula", false},
    {"a product", "a name with an index", true},
    {"a factor", "a function", false},
    {"a multiple of an unknown", "an imaginary number", true},
    {"an unknown", "the imaginary unit", true},
    {"the imaginary unit", "an unknown", false},
    {"a number before a comment", "a fraction", true},
    {"a product", "digits of one number", true},
    {"a product", "a number with an exponent", false},
    {"an unknown", "the circle's constant", false},
    {"an unknown", "Euler's number", false},
    {"part of the entry before it", "a new entry of the list", false},
    {"the beginning of a new equation", "part of the equation in the line before", false},
    {"a number and then a further factor", "one divisor or exponent, as in Julia", true},
    {"an unknown", "a word between two equations", false},
    {"a number with an exponent", "a multiple of e and then a further term", true},
    {"the imaginary unit", "an unknown", false},
    {"the circle's constant", "an unknown", false},
}};

Choices own_choices(Language language) {
    using enum Ambiguity;
    switch (language) {
        case Language::python:
            return choices_of({label, round_index, foreign_unit, imaginary_j, digit_separator, euler, conjunction});
        case Language::wolfram: return choices_of({label, foreign_unit, euler});
        case Language::julia:
            return choices_of({label, round_index, foreign_unit, imaginary_im, fraction, digit_separator,
                               lettered_exponent, spaced_entries, bound_coefficient});
        case Language::matlab:
            return choices_of({label, round_index, foreign_unit, imaginary_j, lettered_exponent, spaced_entries});
        case Language::maple: return choices_of({round_index, foreign_unit, conjunction});
        default: return {};
    }
}

struct Reading {
    bool is_square() const {
        return outline && !outline->conditions.empty() &&
               outline->unknowns.size() == outline->announced_unknowns.value_or(outline->equation_count());
    }
    std::ptrdiff_t implausible() const {
        return std::ranges::count_if(encounters, [](const auto& next) { return next.second.is_implausible; });
    }
    std::ptrdiff_t faults() const { return implausible() + (is_square() ? 0 : 1); }
    bool is_flawless() const { return faults() == 0; }
    /// A reading that failed is worse than any other.
    std::pair<bool, std::ptrdiff_t> demerit() const { return {!outline, faults()}; }

    Choices choices;
    std::map<Ambiguity, Notation::Encounter> encounters = {};
    std::optional<Outline> outline = {};
    std::string error = {};
};

class ReadingSearch {
public:
    ReadingSearch(std::string_view text, const std::string& title, const Vocabulary& vocabulary,
                  const Outliner& outline)
        : lexer_(text, title), title_(title), vocabulary_(vocabulary), outliner_(outline) {}

    Outline run() {
        const Choices own = own_choices(vocabulary_.language);
        Reading best = search_from(own);
        if (!best.outline) throw InputError(best.error);
        std::vector<std::string> warnings;
        for (const auto& [ambiguity, encounter] : best.encounters) {
            const auto bit = static_cast<std::size_t>(ambiguity);
            const Meanings& meanings = kMeanings.at(bit);
            const auto other = [&] { return read(Choices(best.choices).flip(bit)); };
            // A name that looks like a label may be an unknown all the same.
            if (encounter.is_implausible && (ambiguity != Ambiguity::label || !best.is_square())) {
                if (const Reading failed = other(); !failed.outline) throw InputError(failed.error);
                lexer_.fail(encounter.offset,
                            fmt::format("'{}' may be {} or {}, and neither gives a sensible square system",
                                        encounter.text.substr(0, 40), meanings.taken, meanings.untaken));
            }
            const bool is_taken = best.choices[bit];
            const bool is_doubtful =
                encounter.is_implausible ||
                (!is_taken && meanings.is_close_call && (ambiguity == Ambiguity::imaginary_j || other().is_flawless()));
            if (is_taken == own[bit] && !is_doubtful) continue;
            warnings.push_back(fmt::format("{}: '{}' is read as {}, and not as {}", lexer_.place(encounter.offset),
                                           encounter.text.substr(0, 40), is_taken ? meanings.taken : meanings.untaken,
                                           is_taken ? meanings.untaken : meanings.taken));
        }
        best.outline->warnings.insert(best.outline->warnings.begin(), warnings.begin(), warnings.end());
        return std::move(*best.outline);
    }

private:
    Reading read(Choices choices) const {
        Notation notation(vocabulary_, choices);
        Lexer lexer(lexer_.text(), title_, 0, std::string_view::npos, &notation);
        Reading reading{choices};
        try {
            reading.outline = outliner_(lexer, notation);
        } catch (const InputError& error) {
            reading.error = error.what();
        }
        reading.encounters = notation.encounters();
        return reading;
    }

    /// Goes breadth first, so that fewer changes win.
    Reading search_from(Choices own) const {
        const std::size_t most = std::clamp(ReadingTuning::kMostBytes / (lexer_.text().size() + 1),
                                            ReadingTuning::kFewestReadings, ReadingTuning::kMostReadings);
        std::vector<Choices> queue{own};
        Reading best;
        for (std::size_t k = 0; k < std::min(queue.size(), most) && !best.is_flawless(); ++k) {
            Reading next = read(queue[k]);
            for (const auto& met : next.encounters) {
                if (met.first == Ambiguity::label && vocabulary_.expects_curves && !met.second.is_implausible) continue;
                const Choices changed = Choices(queue[k]).flip(static_cast<std::size_t>(met.first));
                if (std::ranges::count(queue, changed) == 0) queue.push_back(changed);
            }
            if (k == 0 || next.demerit() < best.demerit()) best = std::move(next);
        }
        return best;
    }

    Lexer lexer_;
    const std::string& title_;
    const Vocabulary& vocabulary_;
    const Outliner& outliner_;
};

}  // namespace

Outline best_reading(std::string_view text, const std::string& title, const Vocabulary& vocabulary,
                     const Outliner& outline) {
    return ReadingSearch(text, title, vocabulary, outline).run();
}

}  // namespace pathwarp
