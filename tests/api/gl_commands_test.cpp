// Checks the stream of OpenGL commands for mistakes that a software driver forgives.
#include "api/gl_hooks.hpp"
#include "api/gl_host.hpp"

#include <map>
#include <set>

namespace {

// One command's use of one buffer.
struct Access {
    int buffer;         // Unlike a name, this number is not reused.
    GLbitfield barrier; // The bit that makes a shader's earlier write visible to this access.
    bool is_shader_write = false;
};

struct Command {
    std::string name;
    std::vector<Access> accesses = {};
    GLbitfield barriers = 0; // For glMemoryBarrier.
};

// Records each command that touches a buffer. It asks the driver what is bound, and so shares nothing with
// the engine's own tracking.
class CommandRecorder : GlHooks {
public:
    CommandRecorder() {
        state_ = {};
        observe<&glMemoryBarrier>([](GLbitfield bits) { state_.commands.push_back({"barrier", {}, bits}); });
        observe<&glDeleteBuffers>([](GLsizei /*count*/, const GLuint* name) { state_.numbers.erase(*name); });
        observe<&glDispatchCompute>([](auto...) { record_shaders("dispatch"); });
        observe<&glDispatchComputeIndirect>(
            [](auto...) { record_shaders("dispatch", GL_DISPATCH_INDIRECT_BUFFER_BINDING); });
        observe<&glDrawArrays>([](auto...) { record_shaders("draw"); });
        observe<&glDrawElementsInstanced>([](auto...) { record_shaders("draw"); });
        observe<&glDrawElementsIndirect>(
            [](auto...) { record_shaders("draw", GL_DRAW_INDIRECT_BUFFER_BINDING); });
        const auto transfer = [](GLenum target, auto...) { record_transfer({target}); };
        observe<&glBufferData>(transfer);
        observe<&glBufferSubData>(transfer);
        observe<&glClearBufferSubData>(transfer);
        observe<&glGetBufferSubData>(transfer);
        observe<&glMapBufferRange>(transfer);
        observe<&glCopyBufferSubData>([](GLenum from, GLenum to, auto...) { record_transfer({from, to}); });
    }

    static const std::vector<Command>& commands() { return state_.commands; }
    // The draws that sampled a texture that they also drew into (OpenGL 4.3, section 9.3.1).
    static int feedback_loops() { return state_.feedback_loops; }

private:
    static GLuint integer(GLenum name) {
        GLint value = 0;
        glGetIntegerv(name, &value);
        return static_cast<GLuint>(value);
    }

    static void add(GLuint name, GLbitfield barrier, bool is_shader_write = false) {
        if (name != 0)
            state_.commands.back().accesses.push_back(
                {state_.numbers.try_emplace(name, ++state_.last_number).first->second, barrier,
                 is_shader_write});
    }

    static void record_transfer(std::initializer_list<GLenum> targets) {
        static const std::map<GLenum, GLenum> bindings{
            {GL_COPY_READ_BUFFER, GL_COPY_READ_BUFFER_BINDING},
            {GL_COPY_WRITE_BUFFER, GL_COPY_WRITE_BUFFER_BINDING},
            {GL_ARRAY_BUFFER, GL_ARRAY_BUFFER_BINDING},
            {GL_ELEMENT_ARRAY_BUFFER, GL_ELEMENT_ARRAY_BUFFER_BINDING}};
        state_.commands.push_back({"transfer"});
        for (const GLenum target : targets)
            add(integer(bindings.at(target)), GL_BUFFER_UPDATE_BARRIER_BIT);
    }

    static void record_shaders(const std::string& name, GLenum indirect_binding = 0) {
        state_.commands.push_back({name});
        if (indirect_binding != 0)
            add(integer(indirect_binding), GL_COMMAND_BARRIER_BIT);
        const GLuint program = integer(GL_CURRENT_PROGRAM);
        const std::string source = source_of(program);
        for (const auto& [block, slot] : resources(program, GL_SHADER_STORAGE_BLOCK, GL_BUFFER_BINDING))
            add(bound_at(GL_SHADER_STORAGE_BUFFER_BINDING, slot), GL_SHADER_STORAGE_BARRIER_BIT,
                source.find("readonly buffer " + block + " ") == std::string::npos);
        for (const auto& [block, slot] : resources(program, GL_UNIFORM_BLOCK, GL_BUFFER_BINDING))
            add(bound_at(GL_UNIFORM_BUFFER_BINDING, slot), GL_UNIFORM_BARRIER_BIT);

        const GLuint active_unit = integer(GL_ACTIVE_TEXTURE);
        for (const auto& [uniform, type] : resources(program, GL_UNIFORM, GL_TYPE)) {
            if (type != GL_UNSIGNED_INT_SAMPLER_BUFFER && type != GL_UNSIGNED_INT_SAMPLER_2D &&
                type != GL_SAMPLER_2D)
                continue;
            GLint unit = 0, buffer = 0;
            glGetUniformiv(program, glGetUniformLocation(program, uniform.c_str()), &unit);
            glActiveTexture(GL_TEXTURE0 + static_cast<GLenum>(unit));
            if (type == GL_UNSIGNED_INT_SAMPLER_BUFFER) {
                glGetTexLevelParameteriv(GL_TEXTURE_BUFFER, 0, GL_TEXTURE_BUFFER_DATA_STORE_BINDING, &buffer);
                add(static_cast<GLuint>(buffer), GL_TEXTURE_FETCH_BARRIER_BIT);
            } else if (name == "draw" && is_attached(integer(GL_TEXTURE_BINDING_2D))) {
                ++state_.feedback_loops;
            }
        }
        glActiveTexture(active_unit);
    }

    static GLuint bound_at(GLenum binding, GLint slot) {
        GLint name = 0;
        glGetIntegeri_v(binding, static_cast<GLuint>(slot), &name);
        return static_cast<GLuint>(name);
    }

    static bool is_attached(GLuint texture) {
        const auto property = [](GLenum point, GLenum name) {
            GLint value = 0;
            glGetFramebufferAttachmentParameteriv(GL_DRAW_FRAMEBUFFER, point, name, &value);
            return static_cast<GLuint>(value);
        };
        for (GLenum index = 0; index <= 8; ++index) {
            const GLenum point = index == 8 ? GL_DEPTH_ATTACHMENT : GL_COLOR_ATTACHMENT0 + index;
            if (property(point, GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE) == GL_TEXTURE &&
                property(point, GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME) == texture)
                return true;
        }
        return false;
    }

    // Returns one property of each active resource, by name.
    static std::map<std::string, GLint> resources(GLuint program, GLenum interface, GLenum property) {
        std::map<std::string, GLint> found;
        GLint count = 0;
        glGetProgramInterfaceiv(program, interface, GL_ACTIVE_RESOURCES, &count);
        for (GLuint index = 0; index < static_cast<GLuint>(count); ++index) {
            std::array<char, 128> name{};
            glGetProgramResourceName(program, interface, index, name.size(), nullptr, name.data());
            glGetProgramResourceiv(program, interface, index, 1, &property, 1, nullptr, &found[name.data()]);
        }
        return found;
    }

    static std::string source_of(GLuint program) {
        std::array<GLuint, 2> shaders{};
        GLsizei count = 0;
        glGetAttachedShaders(program, shaders.size(), &count, shaders.data());
        std::string all;
        for (const GLuint shader : std::span(shaders).first(static_cast<size_t>(count))) {
            GLint length = 0;
            glGetShaderiv(shader, GL_SHADER_SOURCE_LENGTH, &length);
            std::string source(static_cast<size_t>(length), ' ');
            glGetShaderSource(shader, length, nullptr, source.data());
            all += source;
        }
        return all;
    }

    struct State {
        std::vector<Command> commands;
        std::map<GLuint, int> numbers;
        int last_number, feedback_loops;
    };
    static inline State state_;
};

// Compares every pair of commands, and names each kind of dependency that no barrier separates (OpenGL 4.3,
// section 7.12.2). The barrier bits in `ignored` count as absent.
std::set<std::string> hazards_in(const std::vector<Command>& commands, GLbitfield ignored = 0) {
    std::set<std::string> hazards;
    for (size_t later = 0; later < commands.size(); ++later) {
        for (const Access& second : commands[later].accesses) {
            GLbitfield between = 0;
            for (size_t earlier = later; earlier-- > 0 && (between & second.barrier) == 0;) {
                between |= commands[earlier].barriers & ~ignored;
                for (const Access& first : commands[earlier].accesses)
                    if (first.buffer == second.buffer && (first.is_shader_write || second.is_shader_write))
                        hazards.insert(commands[earlier].name +
                                       (first.is_shader_write ? " writes" : " uses") + ", then " +
                                       commands[later].name + (second.is_shader_write ? " writes" : " uses"));
            }
        }
    }
    return hazards;
}

std::string joined(const std::set<std::string>& lines) {
    std::string text;
    for (const std::string& line : lines)
        text += line + "; ";
    return text;
}

// Plays two instances through every kind of call that reaches the GPU.
void exercise(Host& host, const char* backend, const mote::Effect& effect) {
    mote::World world = host.renderer.make_world({.backend = backend});
    mote::Instance instance = world.add(effect);
    world.add(effect, {{10, 0, 0}});
    for (const double seconds : {0.05, 0.001, 0.1, 0.02, 0.1}) {
        world.update(seconds);
        host.renderer.draw(world, flat_camera());
    }
    host.renderer.draw(world, flat_camera(50));
    instance.burst("e", 700); // The storage grows.
    CHECK(instance.particle_count() >= 700);
    CHECK(instance.bounds().has_value());
    instance.stop_emitting();
    play(world, 2);
    host.renderer.draw(world, flat_camera());
}

const std::string drawn_three_ways = R"("rate": 200, "speed": 20, "spread": 180, "size": 5, "lifetime": 0.15,
    "render": [{"soft": 1}, {"distortion": 1, "sort": false}, {"type": "mesh", "file": "builtin:box"}])";

TEST_CASE("a barrier separates every pair of commands that depend on each other through a buffer") {
    const mote::Effect effect =
        mote::Effect::parse(R"({"emitters": [{"name": "e", )" + drawn_three_ways + R"(,
            "events": [{"on": "death", "emitter": "child", "count": 2}]},
        {"name": "child", "lifetime": 0.1, "forces": [{"type": "repulsion", "radius": 1}, {"type": "gravitation"}]},
        {"name": "rope", "bursts": [{"count": 9}], "shape": {"type": "grid", "count": [3, 3]}, "forces": ["links"],
            "render": "surface"},
        {"parent": "e", "rate": 30, "space": "local", "lifetime": 0.1,
            "render": ["ribbon", "light", {"type": "trail"}, {"lit": true, "pixel": {"dissolve": {}, "distortion": "uv"}}]}]})");
    REQUIRE_MESSAGE(static_cast<bool>(effect), effect.diagnostics()[0].text);
    Host host;
    const CommandRecorder recorder;
    exercise(host, "compute", effect);
    const std::vector<Command>& commands = CommandRecorder::commands();
    CHECK(joined(hazards_in(commands)) == "");
    CHECK(CommandRecorder::feedback_loops() == 0);

    // Without each kind of barrier, the same stream has the hazard that the barrier is there for.
    CHECK(hazards_in(commands, GL_SHADER_STORAGE_BARRIER_BIT).contains("draw uses, then dispatch writes"));
    CHECK(
        hazards_in(commands, GL_SHADER_STORAGE_BARRIER_BIT).contains("dispatch writes, then dispatch uses"));
    CHECK(hazards_in(commands, GL_TEXTURE_FETCH_BARRIER_BIT).contains("dispatch writes, then draw uses"));
    CHECK(hazards_in(commands, GL_COMMAND_BARRIER_BIT).contains("dispatch writes, then dispatch uses"));
    CHECK(hazards_in(commands, GL_BUFFER_UPDATE_BARRIER_BIT).contains("dispatch writes, then transfer uses"));
}

TEST_CASE("no draw samples a texture that it draws into") {
    for (const char* backend : {"cpu", "pingpong", "stateless"}) {
        INFO(std::string(backend));
        Host host;
        const CommandRecorder recorder;
        exercise(host, backend, effect_of(drawn_three_ways));
        CHECK(std::ranges::count(CommandRecorder::commands(), "draw", &Command::name) >= 21); // Seven frames.
        CHECK(CommandRecorder::feedback_loops() == 0);
        CHECK(joined(hazards_in(CommandRecorder::commands())) == "");
    }
}

TEST_CASE("drawing an empty world does not touch the context") {
    static int calls;
    Host host;
    mote::World world = host.renderer.make_world();
    GlHooks hooks;
    const auto count = [](auto...) { ++calls; };
    hooks.observe<&glGetIntegerv>(count);
    hooks.observe<&glIsEnabled>(count);
    hooks.observe<&glBindFramebuffer>(count);
    calls = 0;
    host.renderer.draw(world, flat_camera());
    CHECK(calls == 0);
    world.add(effect_of(R"("rate": 1)"));
    host.renderer.draw(world, flat_camera());
    CHECK(calls > 0);
}

TEST_CASE("a warm frame looks up no name, and does not bind the program that is already bound") {
    static int lookups, programs, repeats;
    static GLuint current;
    for (const char* backend : {"cpu", "compute", "pingpong", "stateless"}) {
        INFO(std::string(backend));
        Host host;
        mote::World world = host.renderer.make_world({.backend = backend});
        const mote::Effect effect = effect_of(drawn_three_ways);
        for (int i = 0; i < 3; ++i)
            world.add(effect);
        const auto frame = [&] {
            world.update(0.05);
            host.renderer.draw(world, flat_camera());
        };
        frame();
        frame();

        lookups = programs = repeats = 0;
        current = 0;
        GlHooks hooks;
        const auto count_lookup = [](auto...) { ++lookups; };
        hooks.observe<&glGetUniformLocation>(count_lookup);
        hooks.observe<&glGetUniformBlockIndex>(count_lookup);
        hooks.observe<&glGetProgramResourceIndex>(count_lookup);
        hooks.observe<&glUseProgram>([](GLuint program) {
            ++programs;
            repeats += std::exchange(current, program) == program && program != 0 ? 1 : 0;
        });
        frame();
        CHECK((lookups == 0 && programs >= 3 && repeats == 0));
    }
}

} // namespace
