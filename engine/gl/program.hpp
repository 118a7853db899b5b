#pragma once

#include "gl/resources.hpp"

#include <deque>
#include <string>
#include <unordered_map>

namespace mote::gl {

// The expanded sources of a program's stages: see shader_source.hpp. Either the first two or the last is set.
struct ProgramSource {
    std::string vertex = {}, fragment = {}, compute = {};
};

// A linked program, and the slots that it reads. All names are resolved here, once.
class Program {
public:
    // Throws Unsupported with the driver's log.
    Program(Device& device, const ProgramSource& source);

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

    Object object_;
    std::vector<UniformBlock> uniform_blocks_;
    std::vector<StorageBlock> storage_blocks_;
    std::vector<uint32_t> textures_;
};

// Shares programs by their source, so that equal emitters, and those that a reload leaves unchanged, compile
// once. It also keeps the most recent programs that nobody holds, since an edit is often undone.
class ProgramCache {
public:
    std::shared_ptr<const Program> get(Device& device, const ProgramSource& source);

private:
    std::unordered_map<std::string, std::weak_ptr<const Program>> programs_;
    std::deque<std::shared_ptr<const Program>> recent_;
};

} // namespace mote::gl
