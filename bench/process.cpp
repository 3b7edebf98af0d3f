#include "bench/process.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <sstream>

#include "pathwarp/errors.hpp"
#include "runtime/stopwatch.hpp"

namespace pathwarp::bench {
namespace {

namespace fs = std::filesystem;

std::string content_of(const std::string& path) {
    std::ostringstream content;
    content << std::ifstream(path).rdbuf();
    return content.str();
}

bool spawn_and_wait(Command command, const fs::path& folder) {
    std::vector<char*> arguments;
    for (std::string& argument : command) arguments.push_back(argument.data());
    arguments.push_back(nullptr);
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addchdir_np(&actions, folder.c_str());
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, "output", O_WRONLY | O_CREAT, 0600);
    posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
    pid_t child = 0;
    int status = posix_spawnp(&child, arguments.front(), &actions, nullptr, arguments.data(), environ);
    posix_spawn_file_actions_destroy(&actions);
    return status == 0 && waitpid(child, &status, 0) == child && status == 0;
}

}  // namespace

Json Timing::json() const {
    const Json parsed = Json::parse(output, nullptr, false);
    return succeeded && parsed.is_object() ? parsed : Json();
}

Runner::Runner() {
    std::string pattern = fs::temp_directory_path() / "pathwarp-bench-XXXXXX";
    if (mkdtemp(pattern.data()) == nullptr) throw Error("cannot make a temporary folder");
    folder_ = pattern;
}

Runner::~Runner() {
    std::error_code ignored;
    fs::remove_all(folder_, ignored);
}

Command Runner::pathwarp(Command arguments) {
    arguments.insert(arguments.begin(), fs::read_symlink("/proc/self/exe").replace_filename("pathwarp"));
    return arguments;
}

bool Runner::is_installed(const std::string& program) {
    const char* variable = std::getenv("PATH");
    std::istringstream folders(variable == nullptr ? "" : variable);
    for (std::string folder; std::getline(folders, folder, ':');) {
        if (access((fs::path(folder) / program).c_str(), X_OK) == 0) return true;
    }
    return false;
}

Timing Runner::time(const Command& command, int runs) const {
    std::vector<double> seconds(runs);
    bool succeeded = true;
    for (double& total : seconds) {
        fs::remove(path("output"));
        const Stopwatch stopwatch(total);
        succeeded = spawn_and_wait(command, folder_) && succeeded;
    }
    std::sort(seconds.begin(), seconds.end());
    return {seconds[runs / 2], succeeded, content_of(path("output"))};
}

Json Runner::peak_megabytes(const Command& command) const {
    Command measured{"time", "--format=%M", "--output=memory"};
    measured.insert(measured.end(), command.begin(), command.end());
    if (!spawn_and_wait(measured, folder_)) return {};
    return std::stod(content_of(path("memory"))) * 1024 / 1e6;
}

}  // namespace pathwarp::bench
