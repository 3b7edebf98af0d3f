// Compiled kernels on disk. The cache only saves time: a damaged or unwritable one counts as empty.
#pragma once

#include <filesystem>
#include <optional>
#include <string>

namespace pathwarp {

class KernelCache {
public:
    /// The entry for `key`, which must hold everything that the compiled code depends on.
    explicit KernelCache(std::string key, const std::filesystem::path& folder = default_folder());

    /// $PATHWARP_CACHE, or pathwarp under $XDG_CACHE_HOME or ~/.cache; empty if none of them is set.
    static std::filesystem::path default_folder();

    std::optional<std::string> load() const;
    /// Another process sees either the whole entry or none.
    void store(const std::string& image) const;

private:
    std::string header_for(std::string_view image) const;

    std::string key_;
    std::filesystem::path path_;
};

}  // namespace pathwarp
