#include "tests/support/command.hpp"

#include <fmt/format.h>
#include <sys/wait.h>

#include <fstream>
#include <sstream>

namespace pathwarp::testing {

ScratchFolder::ScratchFolder() {
    std::string pattern = std::filesystem::temp_directory_path() / "pathwarp-test-XXXXXX";
    if (mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("cannot make a scratch folder");
    path_ = pattern;
}

ScratchFolder::~ScratchFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
}

std::string ScratchFolder::write(const std::string& name, const std::string& content) const {
    std::ofstream(path(name), std::ios::binary) << content;
    return path(name);
}

std::string ScratchFolder::read(const std::string& name) const {
    std::ostringstream content;
    content << std::ifstream(path(name), std::ios::binary).rdbuf();
    return content.str();
}

ShellResult shell(const std::string& command) {
    const ScratchFolder folder;
    const std::string script =
        folder.write("script", fmt::format("PATH=\"{}:$PATH\"\n{}\n", PATHWARP_BUILD_FOLDER, command));
    const int status = std::system(fmt::format("bash '{0}' >'{0}.out' 2>'{0}.err' </dev/null", script).c_str());
    return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, folder.read("script.out"), folder.read("script.err")};
}

#ifdef PATHWARP_MPI_RUNNER
std::string with_ranks(int count) {
    // Open MPI leaks, which is not for the sanitizer to report here.
    return fmt::format("LSAN_OPTIONS=detect_leaks=0 " PATHWARP_MPI_RUNNER
                       " --allow-run-as-root --oversubscribe --host localhost:{0} --mca btl self,vader "
                       "--mca btl_vader_single_copy_mechanism none --mca oob_tcp_if_include lo -n {0} ",
                       count);
}
#endif

std::size_t occurrences(const std::string& text, const std::string& part) {
    std::size_t found = 0;
    for (std::size_t at = 0; (at = text.find(part, at)) != std::string::npos; ++at) ++found;
    return found;
}

}  // namespace pathwarp::testing
