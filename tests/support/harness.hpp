#pragma once

#include "compiler/compiler.hpp"
#include "runtime/player.hpp"

#include <doctest/doctest.h>
#include <glm/geometric.hpp>
#include <glm/vec3.hpp>

#include <ostream>

namespace mote::test {

using Vec = glm::dvec3;

// Runs a test's body on `cpu` with each instruction set of this machine, then on `compute` if OpenGL is
// built. With `every_simd_target` false, `cpu` runs only on the best one. Where $MOTE_TEST_GL33 is set, it
// runs on `pingpong` and `stateless` instead, in a context that must not have compute shaders.

void on_each_backend(void (*body)(), bool every_simd_target = true);
// For the back end that the body is running on; `cpu` outside one.
Backend current_backend();
SimulatorFactory current_factory();
SimulatorFactory cpu_factory();

#define MOTE_TEST_ON_BACKENDS(name, body, every_simd_target)                                                 \
    static void body();                                                                                      \
    TEST_CASE(name* doctest::test_suite("backends")) {                                                       \
        mote::test::on_each_backend(body, every_simd_target);                                                \
    }                                                                                                        \
    static void body()
#define BACKEND_TEST(name) MOTE_TEST_ON_BACKENDS(name, DOCTEST_ANONYMOUS(backend_test_), true)
// For what the instruction set cannot change, and takes long.
#define SLOW_BACKEND_TEST(name) MOTE_TEST_ON_BACKENDS(name, DOCTEST_ANONYMOUS(backend_test_), false)

// Throws, with the diagnostics, if it does not compile. Its paths are relative to `path`.
std::shared_ptr<const Program> compiled(const std::string& effect, const std::string& path = "test.json");
// An effect of one emitter, from the members of each.
std::string one_emitter(const std::string& emitter, const std::string& effect = "");
// The codes of its diagnostics in order, with spaces between.
std::string codes_of(const std::string& effect, const std::string& path = "test.json");

// An effect that plays on the current back end.
class Run {
public:
    explicit Run(const std::string& effect, const std::string& path = "test.json")
        : player(compiled(effect, path), current_factory()) {}

    std::vector<ParticleState> at(double time, size_t emitter = 0);
    ParticleState only(double time, size_t emitter = 0); // Throws unless just one is alive.
    void set(size_t parameter, double value) { player.set_parameter(parameter, {&value, 1}); }

    Player player;
};

inline Vec position(const ParticleState& p) { return {p.position[0], p.position[1], p.position[2]}; }
inline Vec velocity(const ParticleState& p) { return {p.velocity[0], p.velocity[1], p.velocity[2]}; }

// Compares equal to what is within an absolute tolerance of it.
template <class T>
struct Near {
    T value;
    double tolerance;
    friend bool operator==(const T& actual, const Near& near) {
        return glm::length(actual - near.value) <= near.tolerance;
    }
};
inline Near<double> near(double value, double tolerance = 1e-5) { return {value, tolerance}; }
inline Near<Vec> near(Vec value, double tolerance = 1e-5) { return {value, tolerance}; }

// A path in the source tree.
std::string source_path(const std::string& relative);
// The files of a folder with that extension, sorted.
std::vector<std::string> files_in(const std::string& folder, const std::string& extension);
// A folder of real files from outside the project: under $MOTE_CORPUS, or else beside the checkout.
// If it is absent, this says that the test is skipped and returns nothing.
std::optional<std::string> corpus_folder(const std::string& name);

// A new folder, removed with all in it at the end.
class TemporaryFolder {
public:
    TemporaryFolder();
    ~TemporaryFolder();
    TemporaryFolder(const TemporaryFolder&) = delete;
    TemporaryFolder& operator=(const TemporaryFolder&) = delete;

    std::string path(const std::string& name = "") const { return root_ + "/" + name; }
    std::string write(const std::string& name, std::string_view bytes) const; // Returns its path.

private:
    std::string root_;
};

} // namespace mote::test

template <>
struct doctest::StringMaker<mote::test::Vec> {
    static String convert(const mote::test::Vec& v) {
        return String("(") + toString(v.x) + ", " + toString(v.y) + ", " + toString(v.z) + ")";
    }
};

template <class T>
struct doctest::StringMaker<mote::test::Near<T>> {
    static String convert(const mote::test::Near<T>& near) {
        return toString(near.value) + " within " + toString(near.tolerance);
    }
};
