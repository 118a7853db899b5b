#include "runtime/snapshot.hpp"

#include "ir/evaluate.hpp"

#include <bit>
#include <cmath>
#include <limits>

namespace mote {
namespace {

std::optional<size_t> find_attribute(const EmitterProgram& emitter, std::string_view name) {
    for (size_t i = 0; i < emitter.attributes.size(); ++i)
        if (emitter.attributes[i].name == name)
            return i;
    return {};
}

// Every emitter has these, since `state` reads them.
size_t attribute(const EmitterProgram& emitter, const std::string& name) {
    return find_attribute(emitter, name).value();
}

float real(uint32_t bits) { return std::bit_cast<float>(bits); }

// Runs `spawn` on the host for each particle, as if it had come from its birth to now in one stretch.
void fill_as_born(Snapshot& snapshot, const EmitterProgram& emitter, const std::vector<size_t>& attributes,
                  std::span<const double> uniforms) {
    // The inputs of a birth follow the uniforms, and the nearest copy follows those.
    std::vector<double> inputs(uniforms.begin(), uniforms.end());
    const auto birth = [&](SpawnInput which) { return uniforms.size() + static_cast<size_t>(which); };
    inputs.resize(birth(SpawnInput::id) + 1);
    inputs.push_back(Schedule::no_other_copy);
    std::fill_n(&inputs[birth(SpawnInput::tint)], 3, 1);
    const double step = inputs[birth(SpawnInput::step)] = uniforms[static_cast<size_t>(Uniform::step)];

    ir::Instructions code = emitter.spawn.code;
    for (ir::Instruction& instruction : code)
        if (instruction.op == ir::Op::input && instruction.varying)
            instruction.input.index = static_cast<uint32_t>(instruction.input.bank == ir::Bank::birth
                                                                ? uniforms.size() + instruction.input.index
                                                                : inputs.size() - 1);

    const auto steps = snapshot.column(attribute(emitter, "birth_step")),
               lags = snapshot.column(attribute(emitter, "birth_lag"));
    const auto ids = snapshot.column(0);
    const auto copy_of = [&](size_t i) {
        return emitter.copy_attribute ? real(snapshot.column(*emitter.copy_attribute)[i]) : 0;
    };
    std::vector<double> values(code.size());
    size_t burst_begin = 0, burst_end = 0;
    for (size_t i = 0; i < snapshot.count; ++i) {
        // Those born at one moment were a burst. Any that have died at either end of it are not counted.
        if (i == burst_end)
            for (burst_begin = burst_end++; burst_end < snapshot.count && steps[burst_end] == steps[i] &&
                                            lags[burst_end] == lags[i] && copy_of(burst_end) == copy_of(i);)
                ++burst_end;
        inputs[birth(SpawnInput::number)] = ids[i] - ids[burst_begin];
        inputs[birth(SpawnInput::burst_size)] =
            burst_end > burst_begin + 1 ? ids[burst_end - 1] - ids[burst_begin] + 1 : 0;
        inputs[birth(SpawnInput::id)] = ids[i];
        inputs[birth(SpawnInput::lag)] =
            static_cast<double>(static_cast<uint32_t>(step) - steps[i]) + real(lags[i]);
        inputs[birth(SpawnInput::copy)] = copy_of(i);
        ir::evaluate(code, inputs, values);
        for (const size_t index : attributes)
            snapshot.column(index)[i] =
                ir::to_bits(emitter.attributes[index].type, values[emitter.spawn.outputs[index]]);
    }
}

} // namespace

Snapshot carried_over(const Snapshot& snapshot, const EmitterProgram& from, const EmitterProgram& to,
                      std::span<const double> uniforms) {
    const auto is_of_lost_copy = [&](size_t i) {
        return from.copy_attribute &&
               real(snapshot.column(*from.copy_attribute)[i]) >= static_cast<float>(to.schedule.copies);
    };
    std::vector<size_t> kept;
    for (size_t i = 0; i < snapshot.count; ++i)
        if (!snapshot.dead[i] && !is_of_lost_copy(i))
            kept.push_back(i);
    if (const size_t room = std::min(to.capacity.particles, to.capacity.max_slots); kept.size() > room)
        kept.erase(kept.begin(), kept.end() - static_cast<ptrdiff_t>(room));

    Snapshot carried{kept.size(),
                     std::vector<uint32_t>(kept.size() * to.attributes.size()),
                     std::vector<bool>(kept.size()),
                     snapshot.next_id,
                     0,
                     std::vector<SpawnRequest>(to.events.size())};
    std::vector<size_t> as_born;
    for (size_t index = 0; index < to.attributes.size(); ++index) {
        const Attribute& wanted = to.attributes[index];
        std::optional<size_t> source = find_attribute(from, wanted.name);
        if (!source &&
            (wanted.start == Attribute::Start::at_position || wanted.start == Attribute::Start::on_trail))
            source = attribute(from, std::string("position.") + wanted.name.back());
        const std::span<uint32_t> column = carried.column(index);
        if (source)
            std::transform(kept.begin(), kept.end(), column.begin(),
                           [&](size_t i) { return snapshot.column(*source)[i]; });
        else if (wanted.start == Attribute::Start::at_infinity)
            std::fill(column.begin(), column.end(),
                      std::bit_cast<uint32_t>(std::numeric_limits<float>::infinity()));
        else
            as_born.push_back(index);
    }
    if (!as_born.empty())
        fill_as_born(carried, to, as_born, uniforms);
    return carried;
}

void shift_paths(Snapshot& snapshot, const EmitterProgram& emitter, const Point& by) {
    for (size_t index = 0; index < emitter.attributes.size(); ++index) {
        const Attribute& attribute = emitter.attributes[index];
        if (attribute.start == Attribute::Start::on_trail)
            for (uint32_t& word : snapshot.column(index))
                word = std::bit_cast<uint32_t>(
                    static_cast<float>(real(word) + by[static_cast<size_t>(attribute.name.back() - 'x')]));
    }
}

void scatter(Snapshot& snapshot, const EmitterProgram& emitter, float briskness) {
    for (const char axis : {'x', 'y', 'z'}) {
        const auto positions = snapshot.column(attribute(emitter, std::string("position.") + axis));
        const auto velocities = snapshot.column(attribute(emitter, std::string("velocity.") + axis));
        double centre = 0;
        for (const uint32_t position : positions)
            centre += real(position) / static_cast<double>(snapshot.count);
        for (size_t i = 0; i < snapshot.count; ++i) {
            // Each gets its own share, so that the cloud breaks up rather than swells.
            const auto share = static_cast<float>(
                0.5 + ir::evaluate(ir::Op::random,
                                   {static_cast<double>(snapshot.column(0)[i]), static_cast<double>(axis)}));
            velocities[i] = std::bit_cast<uint32_t>(
                real(velocities[i]) + (real(positions[i]) - static_cast<float>(centre)) * briskness * share);
        }
    }
}

} // namespace mote
