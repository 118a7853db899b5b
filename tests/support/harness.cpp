#include "support/harness.hpp"

#include "cpu/cpu_simulator.hpp"
#include "cpu/simd.hpp"
#include "format/files.hpp"
#include "format/text.hpp"

#ifdef MOTE_TEST_GL
#include "support/gl_harness.hpp"
#endif

#include <algorithm>
#include <cstdlib>
#include <random>

namespace mote::test {
namespace {

namespace fs = std::filesystem;

Backend chosen_backend = Backend::cpu;

void run_on(Backend backend, void (*body)()) {
    struct Choice {
        explicit Choice(Backend backend) { chosen_backend = backend; }
        ~Choice() {
            chosen_backend = Backend::cpu;
            cpu::use_simd_target("");
        }
    } const choice(backend);
    INFO("back end: " << name_of(backend) << ", with " << cpu::simd_targets().front());
    body();
}

} // namespace

SimulatorFactory cpu_factory() {
    static cpu::ThreadPool workers;
    return [](const EmitterProgram& emitter) { return cpu::make_simulator(emitter, workers); };
}

Backend current_backend() { return chosen_backend; }

SimulatorFactory current_factory() {
#ifdef MOTE_TEST_GL
    if (chosen_backend != Backend::cpu)
        return gpu_factory(chosen_backend);
#endif
    return cpu_factory();
}

void on_each_backend(void (*body)(), bool every_simd_target) {
#ifdef MOTE_TEST_GL
    if (std::getenv("MOTE_TEST_GL33") != nullptr) {
        REQUIRE_MESSAGE(!has_compute(), "these tests need Mesa, which can be held to OpenGL 3.3");
        run_on(Backend::pingpong, body);
        run_on(Backend::stateless, body);
        return check_gl_errors();
    }
#endif
    for (const std::string& target : cpu::simd_targets()) {
        cpu::use_simd_target(target);
        run_on(Backend::cpu, body);
        if (!every_simd_target)
            break;
    }
#ifdef MOTE_TEST_GL
    run_on(Backend::compute, body);
    check_gl_errors();
#endif
}

std::shared_ptr<const Program> compiled(const std::string& effect, const std::string& path) {
    const Compilation compilation = compile_text(effect, path);
    if (compilation.program)
        return compilation.program;
    std::string text;
    for (const SourceDiagnostic& diagnostic : compilation.diagnostics)
        text += to_text(diagnostic);
    throw std::runtime_error(text);
}

std::string one_emitter(const std::string& emitter, const std::string& effect) {
    return R"({"emitters": [{)" + emitter + "}], " + effect + "}";
}

std::string codes_of(const std::string& effect, const std::string& path) {
    std::vector<std::string> codes;
    for (const SourceDiagnostic& diagnostic : compile_text(effect, path).diagnostics)
        codes.emplace_back(info(diagnostic.code).name);
    return join(codes, " ");
}

std::vector<ParticleState> Run::at(double time, size_t emitter) {
    player.seek(time);
    return player.particles(emitter);
}

ParticleState Run::only(double time, size_t emitter) {
    const std::vector<ParticleState> particles = at(time, emitter);
    if (particles.size() != 1)
        throw std::runtime_error(std::to_string(particles.size()) + " particles are alive at " +
                                 std::to_string(time) + " s, not one");
    return particles.front();
}

std::string source_path(const std::string& relative) { return MOTE_SOURCE_DIR "/" + relative; }

std::vector<std::string> files_in(const std::string& folder, const std::string& extension) {
    std::vector<std::string> paths;
    for (const fs::directory_entry& entry : fs::directory_iterator(native_path(folder)))
        if (entry.path().extension() == extension)
            paths.push_back(path_text(entry.path()));
    std::sort(paths.begin(), paths.end());
    return paths;
}

std::optional<std::string> corpus_folder(const std::string& name) {
    const char* const root = std::getenv("MOTE_CORPUS");
    const std::string folder = (root != nullptr ? root : source_path("../shared/corpus")) + "/" + name;
    if (fs::is_directory(native_path(folder)))
        return folder;
    MESSAGE("skipped: there is no corpus at " << folder);
    return {};
}

TemporaryFolder::TemporaryFolder()
    : root_(path_text(fs::temp_directory_path() / ("mote-test-" + std::to_string(std::random_device{}())))) {
    fs::create_directory(native_path(root_));
}

TemporaryFolder::~TemporaryFolder() {
    std::error_code ignored;
    fs::remove_all(native_path(root_), ignored);
}

std::string TemporaryFolder::write(const std::string& name, std::string_view bytes) const {
    fs::create_directories(native_path(path(name)).parent_path());
    write_file(path(name), bytes);
    return path(name);
}

} // namespace mote::test
