#include "exec/compiled_kernel.hpp"

#include "ir/evaluate.hpp"
#include "ir/loop.hpp"

#include <algorithm>
#include <atomic>
#include <bit>
#include <cstdlib>
#include <map>
#include <utility>

#if defined(__SSE__) || defined(_M_X64)
#include <xmmintrin.h>
#define MOTE_HAS_MXCSR
#endif

namespace mote::cpu {
namespace {

std::atomic<bool>& jit_switch() {
    static std::atomic<bool> is_enabled = [] {
        const char* const setting = std::getenv("MOTE_JIT");
        return setting == nullptr || std::string_view(setting) != "0";
    }();
    return is_enabled;
}

} // namespace

void use_jit(bool is_enabled) { jit_switch() = is_enabled; }

size_t jit_lanes() { return jit_switch() ? x86_lanes() : 0; }

bool has_jit() { return CompiledKernel(ir::Kernel()).native_code().has_value(); }

CompiledKernel::CompiledKernel(const ir::Kernel& source, std::span<const Destination> destinations,
                               std::optional<ir::Bank> broadcast)
    : unrolled_(source.has_loops() ? std::make_shared<const ir::Kernel>(ir::unroll(source)) : nullptr),
      kernel_(unrolled_ ? unrolled_.get() : &source) {
    const ir::Kernel& kernel = *kernel_;
    assert(destinations.size() <= kernel.outputs.size());
    for (const ir::Instruction& instruction : std::span(kernel.code).subspan(kernel.first_varying))
        if (instruction.op == ir::Op::input)
            inputs_.push_back(instruction.input);
    for (const ir::Ref ref : kernel.hoisted)
        if (ref < kernel.constants.size())
            constants_.push_back(std::bit_cast<float>(to_bits(kernel.code[ref].type, kernel.constants[ref])));
        else
            uniform_types_.push_back(kernel.code[ref].type);

    if (jit_lanes() > 0)
        compile_native(destinations, broadcast);
    if (!native_) {
        Bytecode bytecode = to_bytecode(kernel, destinations, broadcast);
        statements_ = std::move(bytecode.statements);
        outputs_ = std::move(bytecode.outputs);
        first_scratch_ = inputs_.size() + outputs_.size() + kernel.hoisted.size() + 1;
        scratch_arrays_ = bytecode.registers;
        for (uint32_t input = 0; input < inputs_.size(); ++input)
            bound_.push_back(input);
        for (size_t output = 0; output < destinations.size(); ++output)
            if (destinations[output].is_external && !destinations[output].overwrites)
                bound_.push_back(outputs_[output]);
    }

    constexpr size_t cache_floats = 28 * size_t{1024} / sizeof(float);
    const auto arrays =
        scratch_arrays_ + static_cast<size_t>(std::ranges::count_if(
                              inputs_, [&](ir::Input input) { return input.bank != broadcast; }));
    const size_t spilled = native_ ? native_->scratch_floats : 0;
    block_size_ = arrays * max_block_size <= cache_floats ? max_block_size : max_block_size / 2;
    while (block_size_ > 64 &&
           (scratch_arrays_ + inputs_.size()) * block_size_ + spilled > Workspace::scratch_floats)
        block_size_ /= 2;
    assert(block_size_ % padding == 0);
}

void CompiledKernel::compile_native(std::span<const Destination> destinations,
                                    std::optional<ir::Bank> broadcast) {
    const ir::Kernel& kernel = *kernel_;
    jit::ArrayLayout layout{inputs_, broadcast};
    first_scratch_ = inputs_.size() + destinations.size();
    std::map<ir::Ref, uint32_t> in_scratch;
    for (size_t output = 0; output < kernel.outputs.size(); ++output) {
        const ir::Ref value = kernel.outputs[output];
        if (output >= destinations.size() || !destinations[output].is_external) {
            const auto [entry, is_new] = in_scratch.try_emplace(value, first_scratch_ + in_scratch.size());
            outputs_.push_back(entry->second);
            if (is_new)
                layout.stores.push_back({value, entry->second});
            continue;
        }
        outputs_.push_back(static_cast<uint32_t>(inputs_.size() + output));
        const std::optional<ir::Input> overwrites = destinations[output].overwrites;
        if (kernel.code[value].op == ir::Op::input && kernel.code[value].input == overwrites)
            continue; // The attribute is unchanged and already in its array.
        const auto input = std::ranges::find_if(inputs_, [&](ir::Input read) { return read == overwrites; });
        layout.stores.push_back(
            {value, outputs_.back(),
             input != inputs_.end() ? std::optional<uint32_t>(input - inputs_.begin()) : std::nullopt});
    }
    scratch_arrays_ = in_scratch.size();
    native_ = jit::compile(kernel, layout, jit_lanes());
}

Workspace::Workspace() {
#ifdef MOTE_HAS_MXCSR
    constexpr unsigned flush_to_zero = 0x8000, denormals_are_zero = 0x0040;
    saved_float_mode_ = _mm_getcsr();
    _mm_setcsr(saved_float_mode_ | flush_to_zero | denormals_are_zero);
#endif
}

Workspace::~Workspace() {
#ifdef MOTE_HAS_MXCSR
    _mm_setcsr(saved_float_mode_);
#endif
}

BlockRunner::BlockRunner(const CompiledKernel& kernel, std::span<const double> uniforms, Workspace& workspace)
    : kernel_(kernel) {
    const ir::Kernel& source = *kernel.kernel_;
    // Takes `count` elements from a workspace array, or from the heap if they do not fit.
    const auto take = [](size_t count, auto& shared, size_t& used, auto& fallback) {
        if (used + count <= shared.size())
            return shared.data() + std::exchange(used, used + count);
        fallback.resize(count);
        return fallback.data();
    };
    const size_t spilled = kernel.native_ ? kernel.native_->scratch_floats : 0;
    size_t from_start = 0;
    float* const scratch =
        take((kernel.scratch_arrays_ + kernel.inputs_.size()) * kernel.block_size_ + spilled,
             workspace.scratch_, from_start, heap_scratch_);
    input_scratch_ = scratch + kernel.scratch_arrays_ * kernel.block_size_;
    spill_slots_ = input_scratch_ + kernel.inputs_.size() * kernel.block_size_;
    table_ = take(kernel.first_scratch_ + kernel.scratch_arrays_, workspace.table_, workspace.table_used_,
                  heap_table_);
    for (size_t i = 0; i < kernel.scratch_arrays_; ++i)
        table_[kernel.first_scratch_ + i] = scratch + i * kernel.block_size_;

    const size_t constants = kernel.constants_.size(), computed = source.hoisted.size() - constants;
    uniforms_ = take(computed, workspace.uniforms_, workspace.uniforms_used_, heap_uniforms_);
    if (computed > 0) {
        std::vector<double> heap_values;
        from_start = 0;
        double* const values =
            take(source.host_code.values(), workspace.host_values_, from_start, heap_values);
        source.run_on_host(uniforms, {values, source.host_code.values()});
        for (size_t i = 0; i < computed; ++i) {
            const ir::Ref ref = source.hoisted[constants + i];
            uniforms_[i] = std::bit_cast<float>(to_bits(kernel.uniform_types_[i], values[ref]));
        }
    }
    if (kernel.native_)
        return;

    float** next = table_ + kernel.inputs_.size() + kernel.outputs_.size();
    for (const float& constant : kernel.constants_)
        *next++ = const_cast<float*>(&constant);
    for (size_t i = 0; i < computed; ++i)
        *next++ = uniforms_ + i;
    *next = source.table ? const_cast<float*>(source.table->data()) : nullptr;
}

} // namespace mote::cpu
