#include "kernels/cuda/kernel_cache.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <fstream>
#include <sstream>

#include "algebra/checksum.hpp"

namespace pathwarp {

namespace fs = std::filesystem;

KernelCache::KernelCache(std::string key, const fs::path& folder) : key_(std::move(key)) {
    if (!folder.empty()) path_ = folder / fmt::format("{:016x}.kernel", checksum(key_));
}

fs::path KernelCache::default_folder() {
    for (const auto& [variable, below] : {std::pair("PATHWARP_CACHE", ""), std::pair("XDG_CACHE_HOME", "pathwarp"),
                                          std::pair("HOME", ".cache/pathwarp")}) {
        const char* value = std::getenv(variable);
        if (value != nullptr && *value != '\0') return fs::path(value) / below;
    }
    return {};
}

/// The whole key is stored, so that two keys with one checksum cannot be mistaken for each other.
std::string KernelCache::header_for(std::string_view image) const {
    return fmt::format("pathwarp kernel 1 {:016x}\n{}", checksum(image), key_);
}

std::optional<std::string> KernelCache::load() const {
    std::ostringstream read;
    read << std::ifstream(path_, std::ios::binary).rdbuf();
    const std::string content = read.str();
    const std::size_t header_size = header_for("").size();
    if (content.size() <= header_size) return std::nullopt;
    std::string image = content.substr(header_size);
    if (!content.starts_with(header_for(image))) return std::nullopt;
    return image;
}

void KernelCache::store(const std::string& image) const {
    if (path_.empty()) return;
    std::error_code ignored;
    fs::create_directories(path_.parent_path(), ignored);
    std::string partial = path_.string() + ".XXXXXX";
    const int descriptor = mkstemp(partial.data());
    if (descriptor < 0) return;
    const std::string content = header_for(image) + image;
    const bool is_whole = write(descriptor, content.data(), content.size()) == std::ssize(content);
    if (close(descriptor) == 0 && is_whole) fs::rename(partial, path_, ignored);
    fs::remove(partial, ignored);
}

}  // namespace pathwarp
