#pragma once

#include "draw/shader_source.hpp"
#include "gl/resources.hpp"

#include <deque>
#include <string>
#include <unordered_map>

namespace mote::gl {

// A linked program, and the slots that it reads. All names are resolved here, once.
class Program {
public:
    // Starts to compile, which a driver may do on its own threads.
    Program(Device& device, const ProgramSource& source);
    bool can_finish_at_once() const;
    // Waits for the driver, and must come before any other use. Throws Unsupported with the driver's log.
    void finish();

    const Object& object() const { return object_; }

    struct UniformBlock {
        uint32_t slot;
        size_t bytes;
    };
    struct StorageBlock {
        uint32_t slot;
        bool is_read_only;
    };
    const std::vector<UniformBlock>& uniform_blocks() const { return uniform_blocks_; }
    const std::vector<StorageBlock>& storage_blocks() const { return storage_blocks_; }
    const std::vector<uint32_t>& textures() const { return textures_; }

private:
    void assign_slots(std::string_view source);

    Device* device_;
    Object object_;
    std::string unfinished_source_; // Empty once it has finished.
    std::vector<UniformBlock> uniform_blocks_;
    std::vector<StorageBlock> storage_blocks_;
    std::vector<uint32_t> textures_;
};

// Shares programs by their source, so that equal emitters, and those that a reload leaves unchanged, compile
// once. It also keeps the most recent programs that nobody holds, since an edit is often undone.
class ProgramCache {
public:
    std::shared_ptr<Program> get(Device& device, const ProgramSource& source); // It may be unfinished.

private:
    std::unordered_map<std::string, std::weak_ptr<Program>> programs_;
    std::deque<std::shared_ptr<Program>> recent_;
};

} // namespace mote::gl
