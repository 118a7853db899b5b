#include "cli/commands.hpp"
#include "draw/particle_shaders.hpp"
#include "format/text.hpp"
#include "gpu/compute_sources.hpp"
#include "gpu/indexed_sources.hpp"
#include "ir/expression.hpp"
#include "modules/renderers/draw_state.hpp"

#include <fmt/core.h>

namespace mote::cli {
namespace {

std::string format_bytes(size_t bytes) {
    const auto size = static_cast<double>(bytes);
    return bytes < 1U << 20U ? fmt::format("{:.1f} KiB", size / (1U << 10U))
                             : fmt::format("{:.1f} MiB", size / (1U << 20U));
}

std::string describe(const Capacity& capacity) {
    if (capacity.origin == Capacity::Origin::open_ended)
        return fmt::format("grows as needed, up to {}: the spawn count or lifetime is unbounded",
                           capacity.particles);
    return fmt::format("{} ({})", capacity.particles,
                       capacity.origin == Capacity::Origin::stated ? "explicit" : "derived");
}

// Returns the bytes of state per particle. `compute` and `pingpong` are double-buffered, and a `pingpong`
// texture layer holds four 32-bit values.
size_t state_bytes(const EmitterProgram& emitter, Backend backend) {
    if (backend == Backend::pingpong)
        return gpu::layers_for(emitter.attributes.size() - 1) * 16 * 2;
    return emitter.bytes_per_particle() * (backend == Backend::cpu ? 1 : backend == Backend::compute ? 2 : 0);
}

// Returns the compute shaders. If another GPU back end is named, returns its shaders, including those that
// draw.
std::vector<std::pair<std::string, std::string>> shaders_of(const EmitterProgram& emitter,
                                                            Backend requested) {
    const Backend backend = requested == Backend::automatic ? emitter.backend : requested;
    if (backend != Backend::pingpong && backend != Backend::stateless)
        return gpu::compute_sources(emitter);
    choose_backend(emitter, backend,
                   [] { return GpuCapabilities{.max_texture_size = 1U << 15U}; }); // Throws if it declines.
    const gpu::IndexedSources sources(emitter, backend);
    auto shaders = sources.all();
    for (size_t i = 0; i < emitter.draws.size(); ++i) {
        const Draw& draw = emitter.draws[i];
        const ProgramSource pair = particle_shaders(*draw.state, sources.vertex_source(draw),
                                                    {draw.state->solid_from ? Pass::solid : Pass::blended});
        shaders.emplace_back(fmt::format("draw {}.vert", i), pair.vertex);
        shaders.emplace_back(fmt::format("draw {}.frag", i), pair.fragment);
    }
    return shaders;
}

void print_material(const char* stage, const std::optional<ir::Kernel>& kernel) {
    if (!kernel)
        return;
    const auto inputs = [&](ir::Bank bank) {
        return static_cast<uint64_t>(std::ranges::count_if(kernel->code, [&](const ir::Instruction& i) {
            return i.op == ir::Op::input && i.input.bank == bank;
        }));
    };
    fmt::print("              per {}: {}, {}, {} from the particle, {}\n", stage,
               format_count(kernel->varying_instructions(), "instruction"),
               format_count(static_cast<uint64_t>(
                                std::ranges::count(kernel->code, ir::Op::sample, &ir::Instruction::op)),
                            "texture read"),
               format_count(inputs(ir::Bank::particle), "value"),
               format_count(inputs(ir::Bank::material), "uniform"));
}

void print_summary(const EmitterProgram& emitter, const BackendChoice& choice) {
    std::vector<std::string> attributes, kernels;
    for (const Attribute& attribute : emitter.attributes)
        attributes.push_back(attribute.name);
    for (const auto& [name, kernel] : named_kernels(emitter))
        if (name != (choice.backend == Backend::stateless ? "step" : "flight") && name != "vertex" &&
            name != "pixel")
            kernels.push_back(fmt::format("{} {}", name, kernel->varying_instructions()));

    const size_t bytes = state_bytes(emitter, choice.backend);
    fmt::print("\nemitter {}\n", in_quotes(emitter.name));
    fmt::print("  back end    {}: {}\n", name_of(choice.backend), printable(choice.reason));
    for (const auto& [backend, reason] : choice.rejected)
        fmt::print("              not {}: {}\n", name_of(backend), printable(reason));
    if (emitter.parent)
        fmt::print("  parent      {}\n", in_quotes(emitter.parent->name));
    fmt::print("  capacity    {}\n", describe(emitter.capacity));
    fmt::print("  attributes  {}\n", join(attributes));
    fmt::print("  memory      {} bytes per particle, {} of state\n", bytes,
               format_bytes(bytes * emitter.capacity.initial_slots));
    fmt::print("  kernels     {} (instructions per particle)\n", join(kernels));
    for (const Draw& draw : emitter.draws) {
        const Renderer& renderer = *draw.renderer;
        if (draw.is_light()) {
            fmt::print("  draw        light, the {} brightest\n", draw.state->max_lights);
            continue;
        }
        fmt::print("  draw        {}, {}{}, {}, {} bytes per particle\n", draw.state->name,
                   renderer.texture.file.empty() ? "" : in_quotes(renderer.texture.file) + ", ",
                   name_of(renderer.blend),
                   draw.is_sorted() ? "sorted by " + name_of(renderer.sort_by) : "unsorted",
                   draw.vertex_streams * 4);
        print_material("vertex", draw.state->vertex_stage);
        print_material("pixel", draw.state->pixel_stage);
    }
}

} // namespace

int inspect(const Arguments& arguments) {
    LoadedEffect effect(arguments.file, arguments.play);
    const Program& program = effect.program();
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
            for (const auto& [name, source] : shaders_of(emitter, arguments.play.requested_backend()))
                fmt::print("// ---- emitter {}, {}\n{}\n", i, name, gl::to_dialect(source, gl::Api::gl));
        } else {
            print_summary(emitter, effect.backends().choose(emitter));
        }
    }
    return success;
}

} // namespace mote::cli
