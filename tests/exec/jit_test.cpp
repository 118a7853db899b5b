#include "exec/compiled_kernel.hpp"
#include "ir/evaluate.hpp"
#include "ir/math.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <random>

#if defined(__linux__) && defined(__x86_64__)
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <thread>
#endif

namespace mote::jit_test {
namespace {

using ir::Bank, ir::Flag, ir::Float, ir::Word;

constexpr uint32_t attribute_count = 6, table_size = 64;

// Calls `body` for each instruction set that has a JIT.
template <class Body>
void for_each_jit_target(const Body& body) {
    struct Restore {
        ~Restore() {
            cpu::use_simd_target("");
            cpu::use_jit(true);
        }
    } const restore;
    size_t targets = 0;
    for (const std::string& target : cpu::simd_targets()) {
        INFO("instruction set: ", target);
        cpu::use_simd_target(target);
        cpu::use_jit(true);
        if (cpu::has_jit())
            ++targets, body();
    }
    if (targets == 0)
        MESSAGE("skipped: this build or processor has no JIT");
}

Float real_input(Bank bank, uint32_t index) {
    return ir::Recorded{ir::graph().input(ir::Type::real, {bank, index})};
}

// Traces random code with every op, many live values, and long stretches that only a `select` needs.
class RandomCode {
public:
    explicit RandomCode(uint32_t seed) : random_(seed) {
        std::vector<float> table(table_size);
        std::ranges::generate(table, [&] { return static_cast<float>(below(1000)) / 7; });
        ir::graph().add_table(table);
        for (uint32_t i = 0; i < attribute_count; ++i)
            for (const Bank bank : {Bank::attribute, Bank::attribute, Bank::uniform, Bank::other})
                reals_.push_back(real_input(bank, i));
        words_ = {Word(7U), ir::real_bits(reals_[0]), ir::to_word(reals_[2])};
        flags_ = {reals_[0] < reals_[4], reals_[2] < 1, reals_[8] < 0};
    }

    size_t below(size_t limit) { return random_() % limit; }
    Float real() { return below(8) == 0 ? Float(static_cast<double>(below(41)) / 4 - 5) : pick(reals_); }
    Word word() { return below(8) == 0 ? Word(static_cast<uint32_t>(random_())) : pick(words_); }
    Flag flag() { return pick(flags_); }

    void add(size_t count, int depth = 0) {
        for (size_t i = 0; i < count; ++i) {
            if (depth < 3 && below(depth == 0 ? 25 : 60) == 0)
                add_branch(depth);
            else
                add_op();
        }
    }

private:
    template <class T>
    T pick(const std::vector<T>& values) {
        return values[values.size() - 1 -
                      below(below(2) == 0 ? values.size() : std::min<size_t>(values.size(), 3))];
    }
    // The two engines may give NaNs of different bits, so those must not become integers.
    Float finite() {
        const Float value = real();
        return select(abs(value) < 1e30, value, Float(1));
    }

    // Adds values that only two selects and a flag can see.
    void add_branch(int depth) {
        const Flag condition = flag();
        const auto [reals, words, flags] = std::tuple(reals_.size(), words_.size(), flags_.size());
        add(10 + below(40), depth + 1);
        Float sum = 0;
        for (size_t i = reals; i < reals_.size(); ++i)
            sum = min(sum * 0.5 + reals_[i], 1e6);
        const Word last_word = words_.back();
        const Flag last_flag = flags_.back();
        reals_.resize(reals), words_.resize(words), flags_.resize(flags);
        const bool is_inverted = below(2) == 0;
        const Float other = real();
        reals_.push_back(is_inverted ? select(condition, other, sum) : select(condition, sum, other));
        words_.push_back(select(is_inverted ? !condition : condition, last_word, word()));
        flags_.push_back(is_inverted ? condition || last_flag : condition && last_flag);
    }

    void add_op() {
        const Float a = real(), b = real(), c = real(), f = finite();
        const Word v = word(), w = word();
        const Flag p = flag(), q = flag();
        const auto shift = [&](ir::Op op) { return Word(ir::record(op, {v.ref, (w & 31U).ref})); };
        // clang-format off
        switch (below(36)) {
        case 0: return reals_.push_back(a + b);
        case 1: return reals_.push_back(a - b);
        case 2: return reals_.push_back(a * b);
        case 3: return reals_.push_back(a / b);
        case 4: return reals_.push_back(a * b + c);
        case 5: return reals_.push_back(c - a * b);
        case 6: return reals_.push_back(-abs(a));
        case 7: return reals_.push_back(min(a, b));
        case 8: return reals_.push_back(max(a, b));
        case 9: return reals_.push_back(floor(a));
        case 10: return reals_.push_back(sqrt(abs(a)));
        case 11: return reals_.push_back(inverse_sqrt(abs(a)));
        case 12: return reals_.push_back(lookup(v & (table_size - 1)));
        case 13: return reals_.push_back(select(p, a, b));
        case 14: return reals_.push_back(to_real(v) * 1e-9);
        case 15: return reals_.push_back(from_bits((v & 0x80FFFFFFU) ^ 0x3F000000U));
        case 16: return reals_.push_back(sin(a) - cos(b));
        case 17: return reals_.push_back(exp2(a) + log2(f));
        case 18: return reals_.push_back(atan2(a, b));
        case 19: return reals_.push_back(random(v, w));
        case 20: return reals_.push_back(noise({a, b, c}, v));
        case 21: return reals_.push_back(curl({a, b, c}, v, f)[below(3)]);
        case 22: return reals_.push_back(exact_div(a, b));
        case 23: return flags_.push_back(a < b);
        case 24: return flags_.push_back(a <= b);
        case 25: return flags_.push_back(equal(floor(a), floor(b)));
        case 26: return flags_.push_back(p && !q);
        case 27: return flags_.push_back(p || q);
        case 28: return words_.push_back(v * w - v);
        case 29: return words_.push_back((v + w) ^ (v >> 7) ^ (w << 3));
        case 30: return words_.push_back(shift(ir::Op::shift_left) + shift(ir::Op::shift_right));
        case 31: return words_.push_back(to_word(a * 1000));
        case 32: return words_.push_back(real_bits(f));
        case 33: return words_.push_back(hash(v, w));
        case 34: return words_.push_back(select(p, v, w));
        default: return words_.push_back(ir::record(ir::Op::pack_channels, {f.ref, finite().ref}));
        }
        // clang-format on
    }

    std::mt19937 random_;
    std::vector<Float> reals_;
    std::vector<Word> words_;
    std::vector<Flag> flags_;
};

// Its first outputs replace the attributes, and may be copies of other attributes.
ir::Kernel random_kernel(uint32_t seed) {
    ir::Graph graph;
    const ir::Tracing tracing(graph);
    RandomCode code(seed);
    code.add(5 + code.below(120));
    std::vector<ir::Ref> outputs;
    for (uint32_t i = 0; i < attribute_count; ++i)
        outputs.push_back((code.below(4) == 0 ? real_input(Bank::attribute,
                                                           static_cast<uint32_t>(code.below(attribute_count)))
                                              : code.real())
                              .ref);
    for (size_t i = code.below(12); i > 0; --i)
        outputs.insert(outputs.end(), {code.real().ref, code.word().ref, code.flag().ref});
    return make_kernel(graph, outputs);
}

// Returns the bits of every output. Runs of particles have similar attributes, so that branches are skipped.
std::vector<uint32_t> run_kernel(const ir::Kernel& source, const cpu::CompiledKernel& kernel, uint32_t seed) {
    std::mt19937 random(seed);
    constexpr float infinity = std::numeric_limits<float>::infinity();
    const std::array special{0.F, -0.F, infinity, -infinity, std::nanf(""), 1e-40F, 3e9F, -3e9F};
    const auto number = [&] { return static_cast<float>(random() % 2001) / 250 - 4; };
    const size_t count = 1 + random() % 64;
    constexpr size_t stride = 64;
    std::vector<float> values(attribute_count * stride);
    for (size_t i = 0; i < values.size(); ++i)
        values[i] = i % 16 != 0 && random() % 24 != 0 ? values[i - 1] * 1.001F
                    : random() % 12 == 0              ? special.at(random() % special.size())
                                                      : number();
    std::array<double, attribute_count> uniforms{};
    std::array<float, attribute_count> others{};
    std::ranges::generate(uniforms, number);
    std::ranges::generate(others, number);

    cpu::Workspace workspace;
    cpu::BlockRunner runner(kernel, uniforms, workspace);
    for (size_t i = 0; i < kernel.inputs().size(); ++i) {
        const auto [bank, index] = kernel.inputs()[i];
        runner.bind_input(i, bank == Bank::other ? &others.at(index) : &values[index * stride]);
    }
    runner.bind_outputs(attribute_count, values.data(), stride);
    runner.run(count);

    std::vector<uint32_t> bits;
    for (size_t output = 0; output < source.outputs.size(); ++output) {
        const bool is_real = source.code[source.outputs[output]].type == ir::Type::real;
        for (const float value :
             std::span(output < attribute_count ? &values[output * stride] : runner.output(output), count))
            bits.push_back(is_real && std::isnan(value) ? 0x7FC00000U : std::bit_cast<uint32_t>(value));
    }
    return bits;
}

cpu::CompiledKernel compile_in_place(const ir::Kernel& kernel, bool with_jit) {
    std::vector<cpu::Destination> destinations;
    for (uint32_t i = 0; i < attribute_count; ++i)
        destinations.push_back({true, ir::Input{Bank::attribute, i}});
    cpu::use_jit(with_jit);
    return cpu::CompiledKernel(kernel, destinations, Bank::other);
}

TEST_CASE("machine code and the interpreter give the same bits for random IR") {
    for_each_jit_target([] {
        size_t guarded_regions = 0, spilling_kernels = 0;
        for (uint32_t seed = 0; seed < 150; ++seed) {
            INFO("seed ", seed);
            const ir::Kernel kernel = random_kernel(seed);
            const cpu::CompiledKernel native = compile_in_place(kernel, true),
                                      interpreted = compile_in_place(kernel, false);
            REQUIRE((native.native_code() && !interpreted.native_code()));
            guarded_regions += native.native_code().value().guarded_regions;
            spilling_kernels += native.native_code().value().scratch_floats > 30 * cpu::x86_lanes() ? 1 : 0;
            for (uint32_t data = 0; data < 8; ++data)
                REQUIRE(run_kernel(kernel, native, seed + data) ==
                        run_kernel(kernel, interpreted, seed + data));
        }
        CHECK(guarded_regions > 150);
        CHECK(spilling_kernels > 10);
    });
}

TEST_CASE("the fast form of uniform code gives the same bits as evaluating each op") {
    for (uint32_t seed = 0; seed < 100; ++seed) {
        ir::Graph graph;
        const ir::Tracing tracing(graph);
        std::mt19937 random(seed);
        std::vector<Float> values;
        const std::array uniforms{0.0, -0.0, 1.0 / 3, -7.25, 1e300, 1e-7};
        for (uint32_t i = 0; i < uniforms.size(); ++i)
            values.push_back(real_input(Bank::uniform, i));
        std::vector<ir::Ref> outputs;
        for (int i = 0; i < 30; ++i) {
            const auto any = [&] { return values[random() % values.size()]; };
            const Float a = any(), b = any(), c = any();
            values.push_back(
                std::array{a + b, a - b, a * b, -a, a * b + c, c - a * b, floor(a)}.at(random() % 7));
            if (i % 3 == 2)
                outputs.push_back(values.back().ref);
        }
        const ir::Kernel kernel = make_kernel(graph, outputs);
        std::vector<double> expected(kernel.code.size()), found(outputs.size());
        ir::evaluate(kernel.code, nullptr, uniforms, expected);
        ir::evaluate_on_host(kernel, uniforms, found);
        for (size_t i = 0; i < found.size(); ++i)
            if (const double wanted = expected[kernel.outputs[i]]; !std::isnan(wanted))
                CHECK(std::bit_cast<uint64_t>(found[i]) == std::bit_cast<uint64_t>(wanted));
    }
}

TEST_CASE("a clamp turns NaN into its bound on both engines") {
    ir::Graph graph;
    const ir::Tracing tracing(graph);
    const Float x = real_input(Bank::attribute, 0);
    const ir::Kernel kernel = make_kernel(graph, std::array{max(2, x).ref, min(x * 2, 3).ref});
    for_each_jit_target([&] {
        for (const bool with_jit : {true, false}) {
            cpu::use_jit(with_jit);
            const cpu::CompiledKernel compiled(kernel);
            cpu::Workspace workspace;
            cpu::BlockRunner runner(compiled, {}, workspace);
            std::fill_n(runner.fill_input(0), cpu::padding, std::nanf(""));
            runner.run(1);
            CHECK(*runner.output(0) == 2);
            CHECK(*runner.output(1) == 3);
        }
    });
}

#if defined(__linux__) && defined(__x86_64__)

// Runs `body` on a thread for which mmap and mprotect fail if they ask for all of the `protection` bits.
template <class Body>
void with_protection_refused(uint32_t protection, const Body& body) {
    constexpr uint16_t load = BPF_LD | BPF_W | BPF_ABS, if_equal = BPF_JMP | BPF_JEQ | BPF_K;
    std::array<sock_filter, 8> filter{{{load, 0, 0, offsetof(seccomp_data, nr)},
                                       {if_equal, 1, 0, SYS_mmap},
                                       {if_equal, 0, 4, SYS_mprotect},
                                       {load, 0, 0, offsetof(seccomp_data, args) + 2 * sizeof(uint64_t)},
                                       {BPF_ALU | BPF_AND, 0, 0, protection},
                                       {if_equal, 0, 1, protection},
                                       {BPF_RET, 0, 0, SECCOMP_RET_ERRNO | EACCES},
                                       {BPF_RET, 0, 0, SECCOMP_RET_ALLOW}}};
    const sock_fprog program{filter.size(), filter.data()};
    std::jthread([&] {
        if (prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0 &&
            prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program) == 0)
            body();
        else
            MESSAGE("skipped: this system has no seccomp filters");
    }).join();
}

TEST_CASE("the JIT never asks for memory that is both writable and executable") {
    const ir::Kernel kernel = random_kernel(3);
    for_each_jit_target([&] {
        with_protection_refused(PROT_WRITE | PROT_EXEC,
                                [&] { CHECK(compile_in_place(kernel, true).native_code().has_value()); });
    });
}

TEST_CASE("where executable memory is refused, the interpreter gives the same results") {
    const ir::Kernel kernel = random_kernel(3);
    for_each_jit_target([&] {
        const std::vector<uint32_t> expected = run_kernel(kernel, compile_in_place(kernel, true), 1);
        with_protection_refused(PROT_EXEC, [&] {
            const cpu::CompiledKernel refused = compile_in_place(kernel, true);
            CHECK(!refused.native_code().has_value());
            CHECK(run_kernel(kernel, refused, 1) == expected);
        });
    });
}

#endif

} // namespace
} // namespace mote::jit_test
