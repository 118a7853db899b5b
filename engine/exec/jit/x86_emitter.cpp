#include "exec/jit/register_allocator.hpp"

#ifdef MOTE_HAS_JIT

#define XBYAK_NO_OP_NAMES
#include <xbyak/xbyak.h>

#include <algorithm>
#include <deque>
#include <map>
#include <utility>

namespace mote::cpu::jit {
namespace {

// Encodes a program for the System V calling convention, in which no vector register must be preserved. The
// code is position-independent, and its constants follow it.
class X86Emitter : Xbyak::CodeGenerator {
public:
    // The buffer is ordinary memory, so Xbyak changes no page's protection.
    X86Emitter(std::span<uint8_t> buffer, size_t lanes, const float* table)
        : CodeGenerator(buffer.size(), buffer.data()), lanes_(static_cast<uint32_t>(lanes)), table_(table) {}

    // Returns an upper bound on the bytes of the code and its constants.
    static size_t max_size(const MachineProgram& program) { return 512 + 128 * program.steps.size(); }

    // Returns the number of bytes written.
    size_t emit(const MachineProgram& program) {
        Xbyak::Label loop;
        std::deque<Xbyak::Label> skips;
        shl(end_, 2);
        xor_(offset_, offset_);
        for (const MachineStep& step : program.steps) {
            switch (step.kind) {
            case Step::Kind::compute:
                compute(step);
                break;
            case Step::Kind::store:
                move(step.result, step.operands[0]);
                break;
            case Step::Kind::begin_loop:
                load_pointers(program);
                L(loop);
                break;
            case Step::Kind::skip_if_none:
            case Step::Kind::skip_if_all:
                vmovmsk(step.operands[0]);
                cmp(eax, step.kind == Step::Kind::skip_if_none ? 0 : (1U << lanes_) - 1);
                je(skips.emplace_back(), T_NEAR);
                break;
            case Step::Kind::end_skip:
                L(skips.back());
                skips.pop_back();
                in_mask_ = {};
                break;
            }
            if (step.result == in_mask_ && !is_comparison(step))
                in_mask_ = {};
        }
        add(offset_, lanes_ * 4);
        cmp(offset_, end_);
        jb(loop, T_NEAR);
        for (size_t i = pointers_.size(); i-- > first_preserved;)
            pop(pointer_registers_.at(i));
        vzeroupper();
        ret();

        while (getSize() % 64 != 0)
            db(0);
        for (auto& [bits, label] : constants_) {
            L(label);
            for (uint32_t lane = 0; lane < lanes_; ++lane)
                dd(bits);
        }
        return getSize();
    }

private:
    using Op = ir::Op;

    bool is_avx512() const { return lanes_ == 16; }
    static bool is_comparison(const MachineStep& step) {
        return step.op == Op::less || step.op == Op::less_equal || step.op == Op::equal;
    }

    // With AVX-512, zmm0 is kept for `lookup`.
    Xbyak::Ymm vector(Location location) const {
        assert(location.is_register());
        return Xbyak::Ymm(static_cast<int>(location.index) + (is_avx512() ? 1 : 0),
                          is_avx512() ? Xbyak::Operand::ZMM : Xbyak::Operand::YMM,
                          static_cast<int>(lanes_) * 32);
    }

    // Keeps the addresses of the first arrays that the loop uses in general registers.
    void load_pointers(const MachineProgram& program) {
        for (const MachineStep& step : program.steps) {
            for (const Location location :
                 {step.operands[0], step.operands[1], step.operands[2], step.result}) {
                if (location.kind != Location::Kind::array || pointers_.size() == pointer_registers_.size() ||
                    pointers_.contains(location.index))
                    continue;
                const Xbyak::Reg64 pointer = pointer_registers_.at(pointers_.size());
                if (pointers_.size() >= first_preserved)
                    push(pointer);
                mov(pointer, ptr[arrays_ + size_t{location.index} * 8]);
                pointers_.emplace(location.index, pointer);
            }
        }
    }

    // The address of an array is valid until rax changes.
    Xbyak::Address address(Location location) {
        switch (location.kind) {
        case Location::Kind::slot:
            return ptr[scratch_ + size_t{location.index} * lanes_ * 4];
        case Location::Kind::constant:
            return ptr[rip + constants_[location.index]];
        case Location::Kind::uniform:
            return ptr[uniforms_ + size_t{location.index} * 4];
        default:
            if (const auto found = pointers_.find(location.index); found != pointers_.end())
                return ptr[found->second + offset_];
            mov(rax, ptr[arrays_ + size_t{location.index} * 8]);
            return location.kind == Location::Kind::array ? ptr[rax + offset_] : ptr[rax];
        }
    }

    // Returns a register or an address, which is valid until the next call.
    const Xbyak::Operand& operand(Location location) {
        if (location.is_register())
            return last_register_ = vector(location);
        return last_address_.emplace(address(location));
    }

    void move(Location to, Location from) {
        if (!to.is_register())
            vmovups(address(to), vector(from));
        else if (from.kind == Location::Kind::uniform || from.kind == Location::Kind::broadcast)
            vbroadcastss(vector(to), address(from));
        else
            vmovups(vector(to), operand(from));
    }

    // Flags are vectors of all ones or zeros. AVX-512 selects by a mask register, so k1 mirrors one flag.
    void load_mask(Location flag) {
        if (std::exchange(in_mask_, flag) != flag)
            vpmovd2m(k1, vector(flag));
    }

    // Puts a bit for each lane of a flag in eax.
    void vmovmsk(Location flag) {
        if (is_avx512()) {
            load_mask(flag);
            kmovw(eax, k1);
        } else {
            vmovmskps(eax, vector(flag));
        }
    }

    void compare(const MachineStep& step, Location a, Location b) {
        constexpr uint8_t equal = 0x00, less = 0x11, less_equal = 0x12; // Ordered and quiet predicates.
        const uint8_t predicate = step.op == Op::equal ? equal : step.op == Op::less ? less : less_equal;
        if (is_avx512()) {
            vcmpps(k1, vector(a), operand(b), predicate);
            vpmovm2d(vector(step.result), k1);
            in_mask_ = step.result;
        } else {
            vcmpps(vector(step.result), vector(a), operand(b), predicate);
        }
    }

    // The instruction overwrites one of its operands, and has a form for each.
    void multiply_add(const MachineStep& step) {
        auto [a, b, c] = step.operands;
        const Xbyak::Ymm result = vector(step.result);
        const bool adds = step.op == Op::mul_add;
        if (!a.is_register() || b == step.result)
            std::swap(a, b);
        if (a == step.result && !c.is_register()) {
            adds ? vfmadd213ps(result, vector(b), operand(c)) : vfnmadd213ps(result, vector(b), operand(c));
        } else if (a == step.result) {
            adds ? vfmadd132ps(result, vector(c), operand(b)) : vfnmadd132ps(result, vector(c), operand(b));
        } else {
            if (c != step.result)
                move(step.result, c);
            adds ? vfmadd231ps(result, vector(a), operand(b)) : vfnmadd231ps(result, vector(a), operand(b));
        }
    }

    void lookup(const MachineStep& step) {
        const Xbyak::Ymm result = vector(step.result);
        mov(rax, reinterpret_cast<uintptr_t>(table_));
        vxorps(result, result, result); // A gather would otherwise wait for the register's old value.
        if (is_avx512()) {
            kxnorw(k2, k2, k2);
            // Bochs, which can run the tests without this hardware, rejects an index in zmm16 or above.
            vmovaps(zmm0, vector(step.operands[0]));
            vgatherdps(result | k2, ptr[rax + zmm0 * 4]);
        } else {
            const Xbyak::Ymm mask = vector(step.temporary);
            vpcmpeqd(mask, mask, mask);
            vgatherdps(result, ptr[rax + vector(step.operands[0]) * 4], mask);
        }
    }

    void shift(const MachineStep& step) {
        const Xbyak::Ymm result = vector(step.result), value = vector(step.operands[0]);
        const Location bits = step.operands[1];
        if (const auto count = static_cast<uint8_t>(std::min(bits.index, 32U));
            bits.kind == Location::Kind::constant)
            step.op == Op::shift_left ? vpslld(result, value, count) : vpsrld(result, value, count);
        else
            step.op == Op::shift_left ? vpsllvd(result, value, operand(bits))
                                      : vpsrlvd(result, value, operand(bits));
    }

    void compute(const MachineStep& step) {
        constexpr uint8_t round_down = 9; // Toward negative infinity, without the inexact exception.
        const Xbyak::Ymm r = vector(step.result);
        auto [a, b, c] = step.operands;
        if (!a.is_register() && b.is_register())
            std::swap(a, b);
        // clang-format off
        switch (step.op) {
        case Op::add: return vaddps(r, vector(a), operand(b));
        case Op::sub: return vsubps(r, vector(a), operand(b));
        case Op::mul: return vmulps(r, vector(a), operand(b));
        case Op::div: return vdivps(r, vector(a), operand(b));
        case Op::min: return vminps(r, vector(a), operand(b));
        case Op::max: return vmaxps(r, vector(a), operand(b));
        case Op::mul_add: case Op::neg_mul_add: return multiply_add(step);
        case Op::floor: return is_avx512() ? vrndscaleps(r, operand(a), round_down) : vroundps(r, operand(a), round_down);
        case Op::sqrt: return vsqrtps(r, operand(a));
        case Op::inverse_sqrt: return is_avx512() ? vrsqrt14ps(r, operand(a)) : vrsqrtps(r, operand(a));
        case Op::lookup: return lookup(step);
        case Op::less: case Op::less_equal: case Op::equal: return compare(step, a, b);
        case Op::flag_and: case Op::word_and: return vandps(r, vector(a), operand(b));
        case Op::flag_or: return vorps(r, vector(a), operand(b));
        case Op::flag_not: case Op::word_xor: return vxorps(r, vector(a), operand(b));
        case Op::word_add: return vpaddd(r, vector(a), operand(b));
        case Op::word_sub: return vpsubd(r, vector(a), operand(b));
        case Op::word_mul: return vpmulld(r, vector(a), operand(b));
        case Op::shift_left: case Op::shift_right: return shift(step);
        case Op::to_real: return vcvtdq2ps(r, operand(a));
        case Op::to_word: return vcvttps2dq(r, operand(a));
        default: break;
        }
        // clang-format on
        assert(step.op == Op::select);
        if (is_avx512()) {
            load_mask(a);
            vblendmps(r | k1, vector(c), operand(b));
        } else {
            vblendvps(r, vector(c), operand(b), vector(a));
        }
    }

    // The four arguments, and the byte offset of the current vector in each array.
    const Xbyak::Reg64 arrays_ = rdi, uniforms_ = rsi, scratch_ = rdx, end_ = rcx, offset_ = r8;
    // The uniforms are read only before the loop, which frees their register.
    const std::array<Xbyak::Reg64, 10> pointer_registers_{r9, r10, r11, rsi, rbx, rbp, r12, r13, r14, r15};
    static constexpr size_t first_preserved = 4;
    std::map<uint32_t, Xbyak::Reg64> pointers_; // By array.
    uint32_t lanes_;
    const float* table_;
    std::map<uint32_t, Xbyak::Label> constants_;
    Location in_mask_; // The register whose flag k1 holds.
    Xbyak::Ymm last_register_;
    std::optional<Xbyak::Address> last_address_;
};

} // namespace

std::optional<NativeCode> compile(const ir::Kernel& kernel, const ArrayLayout& layout, size_t lanes) {
    // Longer code would miss the instruction caches for each vector, which the interpreter does not.
    constexpr size_t max_nodes = 16'384;
    if ((lanes != 8 && lanes != 16) || kernel.varying_instructions() > max_nodes)
        return std::nullopt;
    const NodeGraph graph = to_nodes(kernel, layout);
    if (graph.nodes.size() > max_nodes)
        return std::nullopt;
    const std::vector<Step> steps = schedule(graph);
    const MachineProgram program = allocate_registers(graph, steps, lanes == 16 ? 31 : 16);

    std::vector<uint8_t> code(X86Emitter::max_size(program));
    code.resize(X86Emitter(code, lanes, kernel.table ? kernel.table->data() : nullptr).emit(program));
    ExecutableMemory memory = make_executable(code);
    if (!memory)
        return std::nullopt;
    auto* const function = reinterpret_cast<NativeCode::Function*>(memory.get());
    return NativeCode{std::move(memory), function, program.slots * lanes,
                      static_cast<size_t>(std::ranges::count(steps, Step::Kind::end_skip, &Step::kind))};
}

} // namespace mote::cpu::jit

#else

namespace mote::cpu::jit {

std::optional<NativeCode> compile(const ir::Kernel& /*kernel*/, const ArrayLayout& /*layout*/,
                                  size_t /*lanes*/) {
    return std::nullopt;
}

} // namespace mote::cpu::jit

#endif
