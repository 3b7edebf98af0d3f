// Reads the command line, and turns exceptions into messages and exit statuses.
#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <charconv>

#include "cli/commands.hpp"
#include "cli/terminal.hpp"
#include "io/names.hpp"

namespace pathwarp {

template <>
struct Names<InstructionSet> {
    static constexpr std::array kAll{"portable", "scalar", "avx2", "avx512"};
};
template <>
struct Names<SolutionFormat> {
    static constexpr std::array kAll{"text", "phcpack", "bertini"};
};

namespace {

constexpr const char* kExitStatuses =
    "Exit status: 0 complete, 2 bad input, 3 possibly incomplete, 130 interrupted, 1 anything else.";
constexpr const char* kCoverExamples = R"text(Examples:
  pathwarp cover --density "x^2 - x^4" --interval -1 1 --vehicles 3 --lloyd
  pathwarp cover --density "1 + x" --interval 0 2 --vehicles 4 --cost "s^2" --json
  pathwarp cover --density "normal(0, 1)" --interval -inf inf --vehicles 8 --csv levels.csv
  pathwarp cover --density-file demand.csv --vehicles 100 --plot demand.svg
  pathwarp cover --samples stops.csv --columns km,visitors --vehicles 5 --cost d --fixed 0 --labels cells.csv
  pathwarp cover --density "2 + sin(x)" --interval 0 2*pi --ring --vehicles 4)text";
constexpr const char* kSolveExamples = R"text(Examples:
  pathwarp solve system.txt --json
  echo "x^2 + y^2 = 5; x*y = 2" | pathwarp solve -
  echo "x/(1 + x) = y; x*y = sqrt(2)" | pathwarp solve - --positive --digits 30
  echo "x*y = 0; x*(z - 1) = 0" | pathwarp solve - --components
  pathwarp solve family.txt --parameters table.csv --start-solutions family.start --json)text";
constexpr const char* kLloydExamples = R"(Example:
  pathwarp lloyd --density "x^2 - x^4" --interval -1 1 --start -0.5 0 0.5)";

template <class Enum>
CLI::Option* add_choice(CLI::App& command, const std::string& flag, Enum& target, const std::string& help) {
    const std::vector<std::string> names(Names<Enum>::kAll.begin(), Names<Enum>::kAll.end());
    const auto choose = [&target, names](const std::string& name) {
        target = static_cast<Enum>(std::find(names.begin(), names.end(), name) - names.begin());
    };
    return command.add_option_function<std::string>(flag, choose, help)->check(CLI::IsMember(names))->type_name("");
}

/// Unlike CLI11's own conversion, this takes "010" as ten and refuses what overflows.
template <class Integer>
CLI::Option* add_count(CLI::App& command, const std::string& flag, Integer& target, const std::string& help) {
    const auto read = [&target, flag](const std::string& text) {
        const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), target);
        if (error == std::errc::result_out_of_range) throw InputError(fmt::format("{} {} is too large", flag, text));
        if (error != std::errc() || end != text.data() + text.size() || text.starts_with('-')) {
            throw InputError(fmt::format("{} needs a whole number that is not negative, not '{}'", flag, text));
        }
    };
    return command.add_option_function<std::string>(flag, read, help)->type_name("N");
}

CLI::App& add_command(CLI::App& app, const std::string& name, const std::string& help, OutputArguments& output) {
    CLI::App& command = *app.add_subcommand(name, help);
    command.add_flag("--json", output.json, "Print one JSON object");
    command.add_flag("--quiet", output.quiet, "Print no progress and no warnings");
    return command;
}

void add_run_options(CLI::App& command, RunArguments& how) {
    add_choice(command, "--start-system", how.options.start_system, "Where paths start; auto takes the quickest");
    add_choice(command, "--backend", how.options.backend, "Where paths are tracked; auto takes a GPU for a large job");
    add_count(command, "--threads", how.options.threads, "CPU threads; all cores by default");
    add_count(command, "--seed", how.options.seed, "Seed of the random choices; 1 by default");
    command
        .add_option_function<std::string>(
            "--devices", [&how](const std::string& list) { how.options.devices = parse_devices(list); },
            "The CUDA devices that share the paths, such as 0,1 or all")
        ->type_name("LIST");
    command.add_option("--checkpoint", how.options.checkpoint, "Save finished paths there, and resume from them")
        ->type_name("FILE");
    CLI::Option* verifies =
        command.add_flag("--verify", how.options.verify, "Count the roots exactly, however long that takes");
    command
        .add_flag_callback(
            "--no-count", [&how] { how.platform.counts_roots = false; }, "Go by the paths alone")
        ->excludes(verifies);
    command.add_flag_callback(
        "--no-floats", [&how] { how.platform.tries_floats = false; },
        "Track in doubles alone, and not in floats first");
    add_choice(command, "--kernel", how.platform.kernel, "CUDA kernel; auto compiles one for a job that repays it");
    add_choice(command, "--instruction-set", how.platform.instruction_set, "CPU code; the widest available by default");
}

void add_problem_options(CLI::App& command, ProblemArguments& problem) {
    command.add_option("--density", problem.density,
                       "A formula in x, with functions such as exp and named densities such as normal(mean, sd)");
    command
        .add_option("--density-file", problem.density_file, "A table of position and weight, joined by straight lines")
        ->excludes("--density")
        ->type_name("TABLE.csv");
    command.add_flag("--histogram", problem.is_histogram, "Read the table's weights as the masses of bins")
        ->needs("--density-file");
    command
        .add_option("--samples", problem.samples_file,
                    "Point masses: a column of positions, and perhaps one of weights")
        ->excludes("--density")
        ->excludes("--density-file")
        ->type_name("TABLE.csv");
    command
        .add_option("--columns", problem.columns,
                    "The table's columns of position and weight, by name or by number from 1")
        ->delimiter(',')
        ->excludes("--density")
        ->type_name("LIST");
    command
        .add_option("--interval", problem.interval,
                    "The ends A and B, such as 0 4*pi or -inf inf; a table's by default")
        ->expected(2)
        ->type_name("END");
    command.add_option("--cost", problem.cost,
                       "A non-decreasing polynomial in the distance d and in s = d^2; s by default");
    command.add_flag("--ring", problem.is_ring, "Make the interval's ends one place, as for hours or angles");
    command.add_option("--fixed", problem.fixed, "Vehicles that are already placed; they count among the others")
        ->type_name("X");
}

/// Reverses the arguments, as CLI11 wants them. It would read "-.5" or "-pi" as a flag, so a number in a list gets a
/// zero or a typographic minus.
std::vector<std::string> collect_arguments(int count, char** arguments) {
    std::vector<std::string> collected;
    bool is_in_list = false;
    for (int k = 1; k < count; ++k) {
        std::string& argument = collected.emplace_back(arguments[k]);
        if (argument.starts_with("-.")) argument.insert(1, "0");
        if (argument.starts_with("--") || argument == "-h") {
            const std::string flag = argument.substr(0, argument.find('='));
            is_in_list = flag == "--fixed" || flag == "--start" || flag == "--interval";
        } else if (is_in_list && argument.size() > 1 && argument[0] == '-' &&
                   (argument[1] < '0' || argument[1] > '9')) {
            argument.replace(0, 1, "−");
        }
    }
    std::ranges::reverse(collected);
    return collected;
}

int run(int count, char** arguments, Ranks* ranks) {
    CLI::App app("Finds every isolated solution of a polynomial system, and globally optimal placements on a line.",
                 "pathwarp");
    app.set_version_flag("--version", "pathwarp " PATHWARP_VERSION);
    app.require_subcommand(0, 1);
    app.footer(fmt::format("{}\n\n{}", kCoverExamples, kExitStatuses));
    OutputArguments output;
    RunArguments how;

    CoverArguments cover;
    CLI::App& cover_command = add_command(app, "cover", "Find the globally optimal placement of vehicles", output);
    add_problem_options(cover_command, cover.problem);
    add_count(cover_command, "--vehicles", cover.vehicles, "How many to place")->required();
    add_choice(cover_command, "--method", how.options.method,
               "auto takes homotopy for a short job with a polynomial density");
    cover_command.add_option("--gap", how.options.gap,
                             "The relative distance that the chain method is to prove; 1e-6 by default");
    cover_command.add_option("--csv", cover.csv, "Write each cell's position, ends and mass")->type_name("FILE.csv");
    cover_command.add_option("--labels", cover.labels, "Write each sample's cell")
        ->needs("--samples")
        ->type_name("FILE.csv");
    cover_command.add_flag("--all", cover.all, "List every complex solution, also with the end vehicles pinned");
    cover_command.add_option("--plot", cover.plot, "Draw the placement")->type_name("FILE.svg");
    CLI::Option* compares = cover_command.add_flag("--lloyd", cover.lloyd, "Compare with Lloyd descent");
    add_count(cover_command, "--lloyd-starts", cover.lloyd_starts, "Random starts; 100 by default")->needs(compares);
    add_run_options(cover_command, how);
    cover_command.footer(kCoverExamples);

    LloydArguments lloyd;
    CLI::App& lloyd_command = add_command(app, "lloyd", "Run Lloyd descent from given positions", output);
    add_problem_options(lloyd_command, lloyd.problem);
    lloyd_command.add_option("--start", lloyd.start, "One position for each vehicle that is not fixed")
        ->required()
        ->type_name("X");
    lloyd_command.footer(kLloydExamples);

    SolveArguments solve;
    CLI::App& solve_command = add_command(app, "solve", "Find every isolated solution of a polynomial system", output);
    solve_command
        .add_option("file", solve.file,
                    "Equations as people or algebra systems write them, or a file of PHCpack, Bertini or msolve; - is "
                    "standard input")
        ->required();
    add_choice(solve_command, "--format", solve.format, "How solutions are printed")->excludes("--json");
    solve_command.add_flag("--root-counts", solve.root_counts, "Only print bounds on the number of roots")
        ->excludes("--format");
    const auto list_only = [&how](RootFilter wanted) { how.options.roots = std::max(how.options.roots, wanted); };
    solve_command
        .add_flag_callback(
            "--real", [&] { list_only(RootFilter::real); }, "List only the real roots")
        ->excludes("--root-counts");
    solve_command
        .add_flag_callback(
            "--positive", [&] { list_only(RootFilter::positive); },
            "List only the roots that are positive in every coordinate")
        ->excludes("--root-counts");
    const CLI::Option* refines =
        add_count(solve_command, "--digits", how.options.digits, "Refine each listed root to so many correct digits")
            ->excludes("--root-counts");
    CLI::Option* sweeps =
        solve_command
            .add_option("--parameters", solve.parameters, "Solve once for each row; the header names the parameters")
            ->type_name("TABLE.csv")
            ->excludes("--format")
            ->excludes("--root-counts");
    solve_command
        .add_flag("--components", how.options.components,
                  "Also list each curve and surface of solutions, with its dimension, degree and multiplicity")
        ->excludes("--format")
        ->excludes("--root-counts")
        ->excludes("--parameters");
    solve_command
        .add_option("--start-solutions", how.options.start_solutions,
                    "Read the generic instance's roots from there, or find and save them")
        ->type_name("FILE")
        ->needs(sweeps);
    solve_command
        .add_option("--budget", how.options.budget, "Multiplies the work that a short instance may take; 1 by default")
        ->type_name("FACTOR")
        ->needs(sweeps);
    add_run_options(solve_command, how);
    solve_command.footer(kSolveExamples);

    CLI::App& devices_command = add_command(app, "devices", "List the processors that can track paths", output);
    bool checks = false;
    devices_command.add_flag("--check", checks, "Run every kernel on each GPU, and compare with the CPU");
    devices_command.footer("");

    try {
        app.parse(collect_arguments(count, arguments));
    } catch (const CLI::Success& request) {
        return app.exit(request);
    } catch (const CLI::ParseError& error) {
        throw InputError(fmt::format("{} (see --help)", error.what()));
    }
    if (refines->count() > 0 && how.options.digits == 0) throw InputError("--digits needs a number above 0");
    how.platform.ranks = ranks;
    output.quiet = output.quiet || !how.platform.is_leader();
    if (cover_command.parsed() || solve_command.parsed()) {
        if (const std::optional<std::string> warning = binding_warning(how.options, how.platform))
            warn(*warning, output);
    }
    if (cover_command.parsed()) return run_cover(cover, how, output);
    if (solve_command.parsed()) return (solve.parameters.empty() ? run_solve : run_sweep)(solve, how, output);
    if (!how.platform.is_leader()) return kComplete;
    if (lloyd_command.parsed()) return run_lloyd(lloyd, output);
    if (devices_command.parsed()) return run_devices(checks, output);
    fmt::print(stderr, "{}", app.help());
    return kBadInput;
}

}  // namespace
}  // namespace pathwarp

int main(int count, char** arguments) {
    return pathwarp::launch([&](pathwarp::Ranks* ranks) { return pathwarp::run(count, arguments, ranks); });
}
