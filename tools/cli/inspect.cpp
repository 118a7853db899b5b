#include "cli/commands.hpp"
#include "compiler/appearance.hpp"
#include "format/text.hpp"
#include "gpu/compute_sources.hpp"
#include "ir/expression.hpp"

#include <fmt/core.h>

namespace mote::cli {
namespace {

std::string byte_count(size_t bytes) {
    const auto size = static_cast<double>(bytes);
    return bytes < 1U << 20U ? fmt::format("{:.1f} KiB", size / (1U << 10U))
                             : fmt::format("{:.1f} MiB", size / (1U << 20U));
}

std::string describe(const Capacity& capacity) {
    if (capacity.origin == Capacity::Origin::open_ended)
        return fmt::format("grows as needed, up to {}: the file sets no bound on its births or lifetime",
                           capacity.particles);
    return fmt::format("{} ({})", capacity.particles,
                       capacity.origin == Capacity::Origin::stated ? "stated" : "derived");
}

void print_summary(const EmitterProgram& emitter, const BackendChoice& choice) {
    std::vector<std::string> attributes, kernels;
    for (const Attribute& attribute : emitter.attributes)
        attributes.push_back(attribute.name);
    for (const auto& [name, kernel] : named_kernels(emitter))
        kernels.push_back(fmt::format("{} {}", name, kernel->code.size() - kernel->first_varying));

    fmt::print("\nemitter {}\n", in_quotes(emitter.name));
    fmt::print("  back end    {}: {}\n", name_of(choice.backend), printable(choice.reason));
    fmt::print("  capacity    {}\n", describe(emitter.capacity));
    fmt::print("  attributes  {}\n", join(attributes));
    fmt::print("  memory      {} bytes per particle, {} of state\n", emitter.bytes_per_particle(),
               byte_count(emitter.bytes_per_particle() * emitter.capacity.initial_slots));
    fmt::print("  kernels     {} (instructions per particle)\n", join(kernels));
    for (const Draw& draw : emitter.draws) {
        const Renderer& renderer = *draw.appearance->renderer;
        fmt::print(
            "  draw        {}, {}{}, {}, {} bytes per particle\n", draw.appearance->style.shader,
            renderer.texture.empty() ? "" : in_quotes(renderer.texture) + ", ", name_of(renderer.blend),
            draw.sorted ? "sorted by " + name_of(renderer.sort_by) : "unsorted", draw.instance_words * 4);
    }
}

} // namespace

int inspect(const Arguments& arguments) {
    Playback playback(arguments.file, arguments.play);
    const Program& program = playback.program();
    if (arguments.emit.empty()) {
        fmt::print("{}: {} steps per second, seed {}\n", printable(program.path), program.steps_per_second,
                   arguments.play.seed.value_or(program.seed));
        for (const ParameterSlot& parameter : program.parameters)
            fmt::print("parameter {}: {} {}\n", parameter.name, ir::type_name(parameter.initial.size()),
                       describe(parameter.range));
    }
    for (size_t i = 0; i < program.emitters.size(); ++i) {
        const EmitterProgram& emitter = program.emitters[i];
        if (arguments.emit == "ir") {
            for (const auto& [name, kernel] : named_kernels(emitter))
                fmt::print("emitter {}, {}:\n{}\n", in_quotes(emitter.name), name,
                           to_text(*kernel,
                                   [&](ir::Input input) { return name_of_input(program, emitter, input); }));
        } else if (arguments.emit == "glsl") {
            for (const auto& [name, source] : gpu::compute_sources(emitter))
                fmt::print("// ---- emitter {}, {}\n{}\n", i, name, source);
        } else {
            print_summary(emitter, playback.backends().choose(emitter));
        }
    }
    return success;
}

} // namespace mote::cli
