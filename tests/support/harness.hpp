#pragma once

#include "compiler/compiler.hpp"
#include "runtime/player.hpp"
#include "support/backends.hpp"

#include <doctest/doctest.h>
#include <glm/geometric.hpp>
#include <glm/vec3.hpp>

#include <ostream>

namespace mote::test {

using Vec = glm::dvec3;

// Compiles an effect's JSON text, or throws with its diagnostics. Asset paths are relative to `path`.
std::shared_ptr<const Program> compiled(const std::string& effect, const std::string& path = "test.json");
// Returns the JSON of an effect with one emitter, given the members of the emitter and of the effect.
std::string one_emitter(const std::string& emitter, const std::string& effect = "");
// Compiles an effect and returns its diagnostic codes in order, separated by spaces.
std::string codes_of(const std::string& effect, const std::string& path = "test.json");

// Plays an effect, by default on the current back end.
class Run {
public:
    explicit Run(const std::string& effect, const std::string& path = "test.json",
                 const SimulatorFactory& factory = current_factory())
        : player(compiled(effect, path), factory) {}

    // Seeks to `time` in seconds, and returns the live particles in id order.
    std::vector<ParticleState> at(double time, size_t emitter = 0);
    ParticleState only(double time, size_t emitter = 0); // Throws unless exactly one particle is alive.
    void set(size_t parameter, double value) { player.set_parameter(parameter, {&value, 1}); }

    Player player;
};

inline Vec position(const ParticleState& p) { return {p.position[0], p.position[1], p.position[2]}; }
inline Vec velocity(const ParticleState& p) { return {p.velocity[0], p.velocity[1], p.velocity[2]}; }

// Compares equal to any value within an absolute tolerance.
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

// Returns the absolute path of a file in the source tree.
std::string source_path(const std::string& relative);
// Returns the sorted paths of a folder's files that have the extension.
std::vector<std::string> files_in(const std::string& folder, const std::string& extension);

// Returns a folder of third-party files: under $MOTE_CORPUS, or else in the corpus beside the checkout. If
// the folder is missing or empty, the enclosing CORPUS_TEST ends and is reported as skipped.
std::string corpus_folder(const std::string& name);
void run_corpus_test(void (*body)());

#define MOTE_CORPUS_TEST(body, title)                                                                        \
    static void body();                                                                                      \
    TEST_CASE(title* doctest::test_suite("corpus")) { mote::test::run_corpus_test(body); }                   \
    static void body()
// Declares a test that calls `corpus_folder`. A file's corpus tests are a CTest entry of their own.
#define CORPUS_TEST(title) MOTE_CORPUS_TEST(DOCTEST_ANONYMOUS(corpus_test_), title)

// Creates a unique folder, and deletes it with its contents on destruction.
class TemporaryFolder {
public:
    TemporaryFolder();
    ~TemporaryFolder();
    TemporaryFolder(const TemporaryFolder&) = delete;
    TemporaryFolder& operator=(const TemporaryFolder&) = delete;

    std::string path(const std::string& name = "") const { return root_ + "/" + name; }
    std::string write(const std::string& name, std::string_view bytes) const; // Returns the file's path.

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
