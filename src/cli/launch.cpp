#include "cli/launch.hpp"

#include <dlfcn.h>
#include <fmt/format.h>

#include <csignal>
#include <filesystem>
#include <memory>

#include "cli/commands.hpp"
#include "io/text_file.hpp"

namespace pathwarp {
namespace {

long number_in(const char* variable, long fallback) {
    const char* text = std::getenv(variable);
    return text == nullptr ? fallback : std::atol(text);
}

bool is_one_of_several() {
    if (number_in("PATHWARP_MPI", 1) == 0) return false;
    const bool has_pmix = std::getenv("PMIX_RANK") != nullptr;
    return number_in("OMPI_COMM_WORLD_SIZE",
                     number_in("PMI_SIZE", has_pmix ? number_in("SLURM_STEP_NUM_TASKS", 2) : 1)) > 1;
}

/// The module lies beside the program in a build folder, and with the libraries in an installation.
std::unique_ptr<Ranks> join_ranks() {
    const std::filesystem::path folder = std::filesystem::read_symlink("/proc/self/exe").parent_path();
    std::filesystem::path module = folder / "pathwarp-mpi.so";
    if (!exists(module)) module = folder / PATHWARP_MODULE_FOLDER / module.filename();
    if (!exists(module)) throw Error("pathwarp was built without MPI, so it cannot run as several ranks");
    void* loaded = dlopen(module.c_str(), RTLD_NOW | RTLD_GLOBAL);
    if (loaded == nullptr) throw Error(fmt::format("cannot load MPI: {}", dlerror()));
    return std::unique_ptr<Ranks>(reinterpret_cast<Ranks* (*)()>(dlsym(loaded, "pathwarp_join_ranks"))());
}

int report_errors(const std::function<int()>& action) {
    const auto complain = [](const char* message, int status) {
        std::fprintf(stderr, "pathwarp: %s\n", message);
        return status;
    };
    try {
        return action();
    } catch (const InputError& error) {
        return complain(error.what(), kBadInput);
    } catch (const std::bad_alloc&) {
        return complain("out of memory", kFailure);
    } catch (const std::exception& error) {
        return complain(error.what(), kFailure);
    }
}

/// Stays until rank 0 has finished, because the launcher ends the job as soon as one rank does.
int follow(const std::function<int(Ranks*)>& command, Ranks& ranks) {
    std::signal(SIGINT, SIG_IGN);
    std::signal(SIGTERM, SIG_IGN);
    if (std::freopen("/dev/null", "w", stdout) == nullptr) return kFailure;
    try {
        command(&ranks);
    } catch (const JobStopped&) {
        return kComplete;
    } catch (const std::exception& error) {
        ranks.send(0, Subject::failure, error.what());
    }
    for (std::optional<Message> message; !(message = ranks.poll()) || message->subject != Subject::stop;)
        Ranks::pause();
    return kComplete;
}

}  // namespace

int launch(const std::function<int(Ranks*)>& command) {
    std::signal(SIGXFSZ, SIG_IGN);  // so that a file which outgrows its limit is an error like a full disk
    return report_errors([&] {
        if (!is_one_of_several()) return command(nullptr);
        const std::unique_ptr<Ranks> ranks = join_ranks();
        if (ranks->rank() != 0) return follow(command, *ranks);
        const int status = report_errors([&] { return command(ranks.get()); });
        for (int other = 1; other < ranks->count(); ++other) ranks->send(other, Subject::stop, {});
        return status;
    });
}

std::string read_shared_file(const std::string& path, Ranks* ranks) {
    std::string bytes = is_leader(ranks) ? read_file(path) : "";
    return ranks == nullptr ? bytes : ranks->share(std::move(bytes));
}

}  // namespace pathwarp
