#include "io/system_reader.hpp"

#include <fmt/ranges.h>

#include "io/bertini_reader.hpp"
#include "io/msolve_reader.hpp"
#include "io/phcpack_reader.hpp"
#include "io/readings.hpp"
#include "io/report_output.hpp"
#include "io/statements.hpp"
#include "io/system_builder.hpp"
#include "io/text_file.hpp"

namespace pathwarp {
namespace {

SystemDraft read_pasted(const std::string& text, const std::string& title, const std::vector<std::string>& parameters,
                        const std::vector<std::string>& variables, bool expects_curves) {
    PastedText pasted = prepare_pasted_text(text, title, parameters, variables);
    pasted.vocabulary.expects_curves = expects_curves;
    if (pasted.vocabulary.language == Language::plain)
        refuse_count_on_equation_line(blank_comments(pasted.text, {"//"}), title);
    Outline outline = best_reading(pasted.text, title, pasted.vocabulary, [&](Lexer& lexer, Notation& notation) {
        return outline_statements(pasted, parameters, lexer, notation);
    });
    outline.warnings.insert(outline.warnings.begin(), pasted.warnings.begin(), pasted.warnings.end());
    return build_system(outline, Lexer(pasted.text, title), title);
}

SystemDraft read_any_format(std::string_view bytes, const std::string& title,
                            const std::vector<std::string>& parameters, const std::vector<std::string>& variables,
                            bool expects_curves) {
    const std::string written = decode_text(bytes, title);
    const std::string with_slashes = blank_comments(written, {"%", "#"});
    const std::string text = blank_comments(with_slashes, {"//"});
    if (is_phcpack(text)) return read_phcpack(with_slashes, title, parameters);
    if (is_bertini(text)) return read_bertini(text, title, parameters);
    if (std::optional<SystemDraft> system = read_msolve(with_slashes, title, parameters)) return std::move(*system);
    return read_pasted(written, title, parameters, variables, expects_curves);
}

}  // namespace

SystemDraft read_draft(std::string_view bytes, const std::string& title, const std::vector<std::string>& parameters,
                       const std::vector<std::string>& variables, bool expects_curves) {
    SystemDraft system = read_any_format(bytes, title, parameters, variables, expects_curves);
    if (system.equations.size() != system.unknowns.size() && !expects_curves) {
        system.warnings.push_back(fmt::format(
            "the system has {} and {}: {}", counted(system.equations.size(), "equation"),
            counted(system.unknowns.size(), "unknown"), fmt::join(system.table.names(system.unknowns), " ")));
    }
    return system;
}

PolynomialSystem read_system(std::string_view bytes, const std::string& title,
                             const std::vector<std::string>& parameters, bool expects_curves) {
    return read_draft(bytes, title, parameters, {}, expects_curves).finish();
}

}  // namespace pathwarp
