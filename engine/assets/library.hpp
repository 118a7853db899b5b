#pragma once

#include "assets/storage.hpp"

namespace mote {

// Loads the files that an effect names, each once. A fault is reported at the place that names the file.
class AssetLibrary {
public:
    explicit AssetLibrary(Diagnostics& diagnostics, Storage storage = {nullptr, nullptr})
        : diagnostics_(&diagnostics), storage_(std::move(storage)) {}

    // These give null after a fault.
    std::shared_ptr<const Image> texture(const std::string& written, const SourceLocation& location,
                                         bool is_premultiplied);
    std::shared_ptr<const Mesh> mesh(const std::string& written, const SourceLocation& location);

    // For the rules that span several assets.
    Diagnostics& diagnostics() const { return *diagnostics_; }
    Storage& storage() { return storage_; }

    const std::set<std::string>& paths() const { return storage_.paths(); }
    uint64_t bytes() const { return bytes_; } // Of what it has loaded from files, decoded.

private:
    enum class Reading { texture, premultiplied_texture, mesh };

    const Decoded& load(const std::string& written, const SourceLocation& location, Reading reading);
    Decoded fetch(StoredFile file, Reading reading);
    Decoded decode(StoredFile file, Reading reading);

    Diagnostics* diagnostics_;
    Storage storage_;
    std::map<std::pair<std::string, Reading>, Decoded> loaded_; // By path.
    std::set<const void*> counted_;
    uint64_t bytes_ = 0;
};

} // namespace mote
