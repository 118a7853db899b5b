#include "draw/glsl.hpp"

#include "draw/slots.hpp"
#include "ir/evaluate.hpp"
#include "ir/loop.hpp"
#include "ir/sweep.hpp"

#include <fmt/core.h>

#include <cmath>
#include <set>

namespace mote::gpu {
namespace {

using ir::Op, ir::Ref, ir::Type;

// Correctly rounded division. GLSL allows `/` an error of 2.5 ULP, and drivers compute a * (1 / b), which
// makes floor(41.0 / 41.0) zero. A floating-point correction step would not help: GLSL 3.30 has neither `fma`
// nor `precise`, so a compiler may reassociate the residual away. This divides the 24-bit significands
// instead, and corrects the estimated quotient with its remainder in integer arithmetic.
//
// The products overflow, but the remainder fits in an int while the estimate is within 127 ULP, so its low 32
// bits are enough. The first correction gives the floor of the true quotient, or a neighbour if the quotient
// is almost an integer. The second gives the nearest integer in either case; a tie is impossible. Operands
// and results that are zero, subnormal, infinite or NaN use the driver's division.
constexpr const char* exact_div_function = R"(#ifndef EXACT_DIV
#define EXACT_DIV
float exact_div(float a, float b) {
    uint a_bits = floatBitsToUint(a), b_bits = floatBitsToUint(b);
    uint a_exponent = (a_bits >> 23) & 255u, b_exponent = (b_bits >> 23) & 255u;
    uint n = (a_bits & 0x7FFFFFu) | 0x800000u, d = (b_bits & 0x7FFFFFu) | 0x800000u;
    uint shift = n < d ? 1u : 0u;
    n <<= shift;

    float reciprocal = 1.0 / float(d);
    uint q = uint(float(n) * reciprocal * 8388608.0);
    q += uint(int(floor(float(int((n << 23) - q * d)) * reciprocal)));
    q += 2 * int((n << 23) - q * d) > int(d) ? 1u : 0u;

    uint exponent = a_exponent - b_exponent + 127u - shift;
    bool is_normal = max(max(a_exponent - 1u, b_exponent - 1u), exponent - 1u) < 254u;
    float approximate = a / b;
    return is_normal ? uintBitsToFloat(((a_bits ^ b_bits) & 0x80000000u) | (((exponent - 1u) << 23) + q))
                     : approximate;
}
#endif

)";

const char* type_name(Type type) {
    return type == Type::real ? "float" : type == Type::word ? "uint" : "bool";
}

std::string from_bits(Type type, const std::string& bits) {
    return type == Type::real ? "uintBitsToFloat(" + bits + ")" : type == Type::word ? bits : bits + " != 0u";
}

std::string to_bits(Type type, const std::string& value) {
    return type == Type::real   ? "floatBitsToUint(" + value + ")"
           : type == Type::word ? value
                                : value + " ? 0xFFFFFFFFu : 0u";
}

std::string literal(Type type, double value) {
    if (type == Type::flag)
        return value != 0 ? "true" : "false";
    const std::string bits = fmt::format("{}u", ir::to_bits(type, value));
    const auto real = static_cast<float>(value);
    if (type == Type::word || !std::isfinite(real))
        return from_bits(type, bits);
    std::string text = fmt::format("{}", real);
    if (text.find_first_of(".e") == std::string::npos)
        text += ".0";
    return real < 0 ? '(' + text + ')' : text;
}

// Returns the format string of an op's GLSL expression.
const char* expression_format(Op op) {
    // clang-format off
    switch (op) {
    case Op::add: case Op::word_add: return "{} + {}";
    case Op::sub: case Op::word_sub: return "{} - {}";
    case Op::mul: case Op::word_mul: return "{} * {}";
    case Op::div: return "{} / {}";
    case Op::exact_div: return "exact_div({}, {})";
    case Op::mul_add: return "{} * {} + {}";
    case Op::neg_mul_add: return "{2} - {0} * {1}";
    case Op::neg: return "-{}";
    case Op::abs: return "abs({})";
    case Op::min: return "min({}, {})";
    case Op::max: return "max({}, {})";
    case Op::floor: return "floor({})";
    case Op::sqrt: return "sqrt({})";
    case Op::inverse_sqrt: return "inversesqrt({})";
    case Op::lookup: return "read_table({})";
    case Op::less: return "{} < {}";
    case Op::less_equal: return "{} <= {}";
    case Op::equal: return "{} == {}";
    case Op::flag_and: return "{} && {}";
    case Op::flag_or: return "{} || {}";
    case Op::flag_not: return "!{}";
    case Op::select: return "{} ? {} : {}";
    case Op::word_and: return "{} & {}";
    case Op::word_xor: return "{} ^ {}";
    case Op::shift_left: return "{} << {}";
    case Op::shift_right: return "{} >> {}";
    case Op::to_real: return "float(int({}))";
    case Op::to_word: return "uint(int({}))";
    case Op::real_bits: return "floatBitsToUint({})";
    case Op::from_bits: return "uintBitsToFloat({})";
    case Op::sin: return "fused_sin({})";
    case Op::cos: return "fused_cos({})";
    case Op::exp2: return "fused_exp2({})";
    case Op::log2: return "fused_log2({})";
    case Op::atan2: return "fused_atan2({}, {})";
    case Op::hash: return "fused_hash({}, {})";
    case Op::random: return "fused_random({}, {})";
    case Op::pack_channels: return "fused_pack_channels({}, {})";
    case Op::noise: return "fused_noise({}, {}, {}, {})";
    case Op::curl: return "fused_curl({}, {}, {}, {}, {})";
    case Op::second: return "{}yz.y";
    case Op::third: return "{}yz.z";
    case Op::carry: case Op::loop_result: return "{}";
    case Op::vector: return "vec4({}, {}, {}, {})";
    case Op::sweep: return "sweep_mesh({}, {}, {})";
    case Op::channel: return "{}[int({})]";
    case Op::constant: case Op::input: case Op::element: case Op::sample: break;
    }
    // clang-format on
    return "";
}

std::string name_of(const ir::Kernel& kernel, Ref ref) {
    const ir::Instruction& instruction = kernel.code[ref];
    return instruction.op == Op::constant ? literal(instruction.type, instruction.value)
                                          : fmt::format("v{}", ref);
}

// Returns whether a value is a constant whose reciprocal is exact as a float.
bool has_exact_reciprocal(const ir::Instruction& value) {
    int exponent = 0;
    return value.op == Op::constant && std::abs(std::frexp(value.value, &exponent)) == 0.5 &&
           std::abs(exponent) < 100;
}

std::string expression(const ir::Kernel& kernel, const ir::Instruction& instruction) {
    std::array<std::string, ir::max_operands> a;
    for (size_t i = 0; i < instruction.operands().size(); ++i)
        a[i] = name_of(kernel, instruction.args[i]);
    if (instruction.op == Op::exact_div && has_exact_reciprocal(kernel.code[instruction.args[1]]))
        return a[0] + " * " + literal(Type::real, 1 / kernel.code[instruction.args[1]].value);
    const ir::Instruction& first = kernel.code[instruction.args[0]];
    if (instruction.op == Op::element)
        return fmt::format("uintBitsToFloat(read_attribute({}u + uint({})))", first.input.index, a[1]);
    if (instruction.op == Op::sweep && geometry_of(kernel, instruction) == ir::depth_buffer)
        return fmt::format("sweep_depth({}, {})", a[0], a[1]);
    if (instruction.op == Op::sample)
        return fmt::format("sample{}(vec2({}, {}))", first.value, a[1], a[2]);
    return fmt::format(fmt::runtime(expression_format(instruction.op)), a[0], a[1], a[2], a[3], a[4]);
}

std::string declaration(const ir::Kernel& kernel, Ref ref, const std::string& value) {
    if (kernel.code[ref].op == Op::curl && kernel.code[ref].varying)
        return fmt::format("    vec3 v{0}yz = {1};\n    float v{0} = v{0}yz.x;\n", ref, value);
    const Op op = kernel.code[ref].op;
    const bool is_vector = op == Op::sample || op == Op::vector || op == Op::sweep;
    return fmt::format("    {} v{} = {};\n", is_vector ? "vec4" : type_name(kernel.code[ref].type), ref,
                       value);
}

using ReadInput = std::function<std::string(const ir::Instruction&)>;

// Returns the statements of the varying instructions for which `is_wanted` holds.
std::string statements(const ir::Kernel& kernel, const ReadInput& read_input,
                       const std::function<bool(Ref)>& is_wanted) {
    std::string text;
    for (auto ref = static_cast<Ref>(kernel.first_varying); ref < kernel.code.size(); ++ref) {
        const ir::Instruction& instruction = kernel.code[ref];
        if (is_wanted(ref))
            text += declaration(kernel, ref,
                                instruction.op == Op::input ? read_input(instruction)
                                                            : expression(kernel, instruction));
    }
    return text;
}

// Returns the statements that write the outputs which a loop computes, or those outside any if `loop` is 0. A
// run of equal outputs takes one statement, so that the code does not grow with a loop's length.
std::string output_statements(const ir::Kernel& kernel, std::string_view prefix, uint16_t loop) {
    std::string text;
    for (size_t first = 0, end = 0; first < kernel.outputs.size(); first = end) {
        const Ref output = kernel.outputs[first];
        while (end < kernel.outputs.size() && kernel.outputs[end] == output)
            ++end;
        if (kernel.code[output].loop != loop)
            continue;
        const std::string bits = to_bits(kernel.code[output].type, name_of(kernel, output));
        text += loop != 0          ? fmt::format("    {}results[{} + iteration] = {};\n", prefix, first, bits)
                : end == first + 1 ? fmt::format("    {}results[{}] = {};\n", prefix, first, bits)
                                   : fmt::format("    for (int i = {}; i < {}; ++i) {}results[i] = {};\n",
                                                 first, end, prefix, bits);
    }
    return text;
}

std::string loop_statements(const ir::Kernel& kernel, std::string_view prefix, uint16_t loop,
                            uint32_t count) {
    const auto is_carried = [&](Ref ref) {
        return kernel.code[ref].loop == loop && kernel.code[ref].op == Op::carry;
    };
    std::string text = statements(kernel, {}, is_carried), updates;
    text += fmt::format("    for (int iteration = 0; iteration < {}; ++iteration) {{\n", count);
    text +=
        statements(kernel, {}, [&](Ref ref) { return kernel.code[ref].loop == loop && !is_carried(ref); });
    text += output_statements(kernel, prefix, loop);
    for (Ref ref = 0; ref < kernel.code.size(); ++ref) {
        if (is_carried(ref)) {
            text += fmt::format("    float next{} = {};\n", ref, name_of(kernel, kernel.code[ref].next()));
            updates += fmt::format("    v{0} = next{0};\n", ref);
        }
    }
    return text + updates + "    }\n";
}

// Returns the GLSL definition of a fused op. It has an include guard, because one shader may contain several
// kernels.
std::string fused_function(Op op) {
    const ir::Kernel kernel = expand_fused(op);
    std::array<Type, ir::max_operands> types{};
    const std::string body = statements(
        kernel,
        [&](const ir::Instruction& operand) {
            types[operand.input.index] = operand.type;
            return fmt::format("a{}", operand.input.index);
        },
        [](Ref /*ref*/) { return true; });
    std::string parameters, results;
    for (size_t i = 0; i < info(op).operands; ++i)
        parameters += fmt::format("{}{} a{}", i > 0 ? ", " : "", type_name(types[i]), i);
    for (const Ref output : kernel.outputs)
        results += (results.empty() ? "" : ", ") + name_of(kernel, output);
    const char* const type = op == Op::curl ? "vec3" : type_name(info(op).type);
    return fmt::format("#ifndef FUSED_{1}\n#define FUSED_{1}\n{0} fused_{1}({2}) {{\n{3}    return "
                       "{0}({4});\n}}\n#endif\n\n",
                       type, info(op).name, parameters, body, results);
}

// Returns the definitions of the functions that a kernel calls.
std::string helper_functions(const ir::Kernel& kernel) {
    std::set<Op> used;
    for (const ir::Instruction& instruction : kernel.code)
        if (instruction.varying &&
            (is_fused(instruction.op) || instruction.op == Op::exact_div || instruction.op == Op::lookup))
            used.insert(instruction.op);
    std::string text;
    for (const Op op : used)
        text += op == Op::exact_div ? exact_div_function
                : op == Op::lookup  ? "#include \"table.glsl\"\n"
                                    : fused_function(op);
    if (ir::sweeps(kernel, ir::depth_buffer))
        text += "#include \"sweep_depth.glsl\"\n";
    if (std::ranges::any_of(kernel.code, [&](const ir::Instruction& i) {
            return i.op == Op::sweep && geometry_of(kernel, i) < ir::depth_buffer;
        }))
        text += "#include \"table.glsl\"\n#include \"sweep_mesh.glsl\"\n";
    return text;
}

} // namespace

std::vector<size_t> uploaded_values(const ir::Kernel& kernel) {
    std::vector<size_t> indices;
    for (size_t i = 0; i < kernel.hoisted.size(); ++i)
        if (kernel.code[kernel.hoisted[i]].op != Op::constant)
            indices.push_back(i);
    return indices;
}

std::string glsl_constant(const char* name, size_t value) {
    return fmt::format("const uint {} = {}u;\n", name, value);
}

std::string glsl_constants(const char* type, const char* name, const std::vector<int64_t>& values) {
    std::string list;
    for (const int64_t value : values)
        list += fmt::format("{}{}({})", list.empty() ? "" : ", ", type, value);
    return fmt::format("const {0} {1}[{2}] = {0}[{2}]({3});\n", type, name, values.size(), list);
}

std::string emitter_constants(const EmitterProgram& program) {
    const auto spawn_input = [](const char* name, SpawnInput input) {
        return glsl_constant(name, static_cast<size_t>(input));
    };
    return glsl_constant("attribute_count", program.attributes.size()) +
           glsl_constant("copy_attribute", program.copy_attribute.value_or(0)) +
           glsl_constant("batch_words", spawn_batch_words) + spawn_input("spawn_copy", SpawnInput::copy) +
           spawn_input("spawn_number", SpawnInput::number) + spawn_input("spawn_id", SpawnInput::id) +
           (program.parent ? spawn_input("spawn_parent_id", SpawnInput::parent_id) +
                                 glsl_constant("parent_id_attribute", program.parent->id_attribute)
                           : "");
}

std::string draw_constants(const Draw& draw) {
    return fmt::format("#define SORTED {:d}\n", draw.is_sorted()) +
           glsl_constants("int", "sort_streams", {draw.sort_streams.begin(), draw.sort_streams.end()});
}

std::string to_glsl(const ir::Kernel& kernel, std::string_view prefix, bool reads_hoisted) {
    const std::vector<size_t> uploaded = uploaded_values(kernel);
    std::string text = helper_functions(kernel);
    if (!reads_hoisted && !uploaded.empty())
        text +=
            fmt::format("layout(std140, binding = {0}) uniform Hoisted{0} {{ uvec4 {1}hoisted[{2}]; }};\n",
                        uint32_t{prefix.empty() ? slots::hoisted : slots::flight_hoisted}, prefix,
                        (uploaded.size() + 3) / 4);
    text += fmt::format("const uint {0}result_count = {1}u;\nuint {0}results[{0}result_count];\n\n"
                        "void run_{0}kernel() {{\n",
                        prefix, std::max<size_t>(kernel.outputs.size(), 1));
    for (size_t i = 0; i < uploaded.size(); ++i) {
        const Ref ref = kernel.hoisted[uploaded[i]];
        text += declaration(kernel, ref,
                            from_bits(kernel.code[ref].type,
                                      reads_hoisted
                                          ? fmt::format("read_hoisted({}u)", i)
                                          : fmt::format("{}hoisted[{}].{}", prefix, i / 4, "xyzw"[i % 4])));
    }
    const ReadInput read_input = [](const ir::Instruction& input) {
        // The shaders' names for the banks, in the order of ir::Bank.
        constexpr std::array banks{"uniform", "attribute", "spawn", "copy",  "sum",      "self",    "other",
                                   "parent",  "strip",     "hit",   "pixel", "particle", "material"};
        return from_bits(
            input.type,
            fmt::format("read_{}({}u)", banks.at(static_cast<size_t>(input.input.bank)), input.input.index));
    };
    const std::vector<ir::LoopPhase> phases = loop_phases(kernel);
    text += statements(kernel, read_input, [&](Ref ref) { return phases[ref] == ir::LoopPhase::before; });
    for (const auto& [loop, count] : loop_counts(kernel))
        text += loop_statements(kernel, prefix, loop, count);
    text += statements(kernel, read_input, [&](Ref ref) { return phases[ref] == ir::LoopPhase::after; });
    return text + output_statements(kernel, prefix, 0) + "}\n";
}

} // namespace mote::gpu
