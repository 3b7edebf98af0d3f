// What the one grammar needs to know about a text: its program, its names, and how to take each ambiguous spelling.
#pragma once

#include <bitset>
#include <cstddef>
#include <map>
#include <set>
#include <string>
#include <string_view>
#include <vector>

namespace pathwarp {

enum class Language {
    formula,  ///< one formula, as for a density; the caller gives every name its meaning
    phcpack,  ///< formulas that end in a separator, as in msolve too
    plain,
    python,
    wolfram,
    julia,
    matlab,
    maple,
};

/// Spellings with two readings. Each is named for the one that a plain list does not take unless it has to.
enum class Ambiguity {
    label,              ///< f = x - 1
    round_index,        ///< x(1)
    function_name,      ///< sec(1)
    imaginary_j,        ///< 2j
    imaginary_im,       ///< 2im
    foreign_unit,       ///< i or I as an unknown, in a program that spells the unit otherwise
    fraction,           ///< 9//4
    digit_separator,    ///< 1_000
    lettered_exponent,  ///< 1d-3
    pi,
    euler,              ///< E
    spaced_entries,     ///< [x y]
    continued_line,     ///< a line that begins with a sign
    bound_coefficient,  ///< 1/2x as 1/(2x)
    conjunction,        ///< the word and
    factor_e,           ///< 2e-1 as a difference, in Mathematica
    unit_as_unknown,    ///< the program's own i or I
    pi_as_unknown,
    count,
};

using Choices = std::bitset<static_cast<std::size_t>(Ambiguity::count)>;

inline Choices choices_of(std::initializer_list<Ambiguity> ambiguities) {
    Choices choices;
    for (const Ambiguity ambiguity : ambiguities) choices.set(static_cast<std::size_t>(ambiguity));
    return choices;
}

using NameSet = std::set<std::string, std::less<>>;

/// What a first look at all the tokens has shown.
struct Vocabulary {
    /// A column that numbers the rows must not take the place of the imaginary unit.
    void add_parameters(const std::vector<std::string>& names) {
        for (const std::string& name : names) {
            if (name != "i" && name != "I") declared.insert(name);
        }
    }

    Language language = Language::formula;
    /// These are variables whatever else they could mean: the parameters, and what the text declares.
    NameSet declared = {};
    /// These stand somewhere without a bracket after them, so they are no functions or arrays.
    NameSet bare = {};
    /// These do so more than once.
    NameSet repeated = {};
    /// These stand somewhere other than at the end of a number.
    NameSet detached = {};
    /// The brackets at these offsets have a comma of their own.
    std::set<std::size_t> comma_brackets = {};
    /// Whether some line ends in ';' or ','.
    bool has_terminators = false;
    /// Whether a power is written **, which Julia does not allow.
    bool has_double_stars = false;
    /// Whether curves are asked for, so that a square system is no reason to take a name for a label, and any other
    /// gets no warning.
    bool expects_curves = false;
    bool has_solver = false;
    /// Whether a heading shows that DynamicPolynomials.jl has printed the text, in which 1//2xy is a product of three.
    bool has_printed_monomials = false;
};

/// One reading of a text. It records the ambiguous spellings that it meets.
class Notation {
public:
    struct Encounter {
        std::size_t offset;
        std::string text;
        /// Whether nobody would write this and mean it as it was taken.
        bool is_implausible;
    };

    /// The vocabulary must outlive this.
    explicit Notation(const Vocabulary& words, Choices choices = {}) : vocabulary(words), choices_(choices) {}

    bool is(Language language) const { return vocabulary.language == language; }
    bool is_program() const { return vocabulary.language > Language::plain; }
    bool is_declared(std::string_view name) const {
        return vocabulary.declared.contains(name) || labels.contains(name);
    }
    bool has_chosen(Ambiguity ambiguity) const { return choices_[static_cast<std::size_t>(ambiguity)]; }

    /// Tells whether the spelling is taken as the ambiguity's name says. `is_evident` means that it is hardly ever
    /// meant otherwise.
    bool takes(Ambiguity ambiguity, std::size_t offset, std::string_view text, bool is_evident = false) {
        if (is(Language::formula)) return false;
        const bool is_taken = has_chosen(ambiguity);
        const Encounter encounter{offset, std::string(text), is_evident && !is_taken};
        const auto [first, is_new] = encounters_.try_emplace(ambiguity, encounter);
        if (encounter.is_implausible && !first->second.is_implausible) first->second = encounter;
        return is_taken;
    }

    Choices choices() const { return choices_; }
    const std::map<Ambiguity, Encounter>& encounters() const { return encounters_; }

    const Vocabulary& vocabulary;
    /// A bracket after one of these is a call.
    NameSet functions;
    /// The text has defined these so far, so they are no constants.
    NameSet labels;

private:
    Choices choices_;
    std::map<Ambiguity, Encounter> encounters_;
};

}  // namespace pathwarp
