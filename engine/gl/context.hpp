#pragma once

#include "compiler/backend_choice.hpp"

#include <string>
#include <vector>

namespace mote::gl {

using Function = void (*)();

// Finds the functions of the current context. Throws Unsupported if it is older than OpenGL 3.3.
void load_functions(Function (*find)(const char* name));

// These ask the current context.
GpuAbilities abilities();
std::string renderer_name();
void finish();

// A context that needs no display, current on this thread for as long as it lives.
class HeadlessContext {
public:
    // Throws Unsupported. A debug context collects the errors that the driver reports.
    explicit HeadlessContext(bool debug = false);
    ~HeadlessContext();
    HeadlessContext(const HeadlessContext&) = delete;
    HeadlessContext& operator=(const HeadlessContext&) = delete;

    std::vector<std::string> take_errors();

private:
    bool open(void* display, bool debug);

    void* display_ = nullptr;
    void* context_ = nullptr;
    std::vector<std::string> errors_;
};

} // namespace mote::gl
