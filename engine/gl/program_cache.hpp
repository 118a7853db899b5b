#pragma once

#include "gl/objects.hpp"

#include <deque>
#include <memory>
#include <unordered_map>

namespace mote::gl {

// Shares programs by their source, so that equal emitters, and those that a reload leaves as they were,
// compile once. A program lives as long as someone holds it, or it is among the last few to be made: an edit
// is often undone.
class ProgramCache {
public:
    std::shared_ptr<const ShaderProgram> get(const std::vector<ShaderProgram::Stage>& stages);

private:
    std::unordered_map<std::string, std::weak_ptr<const ShaderProgram>> programs_;
    std::deque<std::shared_ptr<const ShaderProgram>> recent_;
};

} // namespace mote::gl
