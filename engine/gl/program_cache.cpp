#include "gl/program_cache.hpp"

namespace mote::gl {

std::shared_ptr<const ShaderProgram> ProgramCache::get(const std::vector<ShaderProgram::Stage>& stages) {
    std::erase_if(programs_, [](const auto& entry) { return entry.second.expired(); });
    std::string key;
    for (const ShaderProgram::Stage& stage : stages)
        key += stage.source;
    auto program = programs_[key].lock();
    if (!program) {
        constexpr size_t most_recent = 48;
        programs_[key] = program = recent_.emplace_back(std::make_shared<const ShaderProgram>(stages));
        if (recent_.size() > most_recent)
            recent_.pop_front();
    }
    return program;
}

} // namespace mote::gl
