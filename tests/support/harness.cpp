#include "support/harness.hpp"

#include "format/files.hpp"
#include "format/text.hpp"
#include "support/skip.hpp"

#include <algorithm>
#include <cstdlib>
#include <random>

namespace mote::test {
namespace {

namespace fs = std::filesystem;

// Outside a CORPUS_TEST nothing catches this, so the test fails.
struct MissingCorpus : std::runtime_error {
    using std::runtime_error::runtime_error;
};

} // namespace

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

std::string corpus_folder(const std::string& name) {
    const char* const root = std::getenv("MOTE_CORPUS");
    std::string folder = (root != nullptr ? root : source_path("../shared/corpus")) + "/" + name;
    if (!fs::is_directory(native_path(folder)) || fs::is_empty(native_path(folder)))
        throw MissingCorpus("there is no corpus at " + folder + "; set MOTE_CORPUS");
    return folder;
}

void run_corpus_test(void (*body)()) {
    try {
        body();
    } catch (const MissingCorpus& missing) {
        MESSAGE("skipped: ", std::string(missing.what()));
        any_test_skipped = true;
    }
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
