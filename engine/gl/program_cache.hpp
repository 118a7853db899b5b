#pragma once

#include "gl/objects.hpp"

#include <memory>
#include <unordered_map>

namespace mote::gl {

// Shares programs by their source, so that equal emitters, and those that a reload leaves as they were,
// compile once. A program lives as long as someone holds it.
class ProgramCache {
public:
    std::shared_ptr<const ShaderProgram> get(const std::vector<ShaderProgram::Stage>& stages);

private:
    std::unordered_map<std::string, std::weak_ptr<const ShaderProgram>> programs_;
};

} // namespace mote::gl
