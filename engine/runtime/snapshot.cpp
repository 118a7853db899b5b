#include "runtime/snapshot.hpp"

#include "ir/evaluate.hpp"

#include <bit>
#include <cassert>
#include <cmath>
#include <limits>
#include <utility>

namespace mote {
namespace {

std::optional<size_t> find_attribute(const EmitterProgram& emitter, std::string_view name) {
    for (size_t i = 0; i < emitter.attributes.size(); ++i)
        if (emitter.attributes[i].name == name)
            return i;
    return {};
}

// For the attributes that every emitter has because its `state` kernel reads them.
size_t attribute(const EmitterProgram& emitter, const std::string& name) {
    return find_attribute(emitter, name).value();
}

float as_float(uint32_t bits) { return std::bit_cast<float>(bits); }

// Initialises `attributes` by running the spawn kernel on the host, with each particle's whole age as one
// step.
void initialise_from_spawn(Snapshot& snapshot, const EmitterProgram& emitter,
                           const std::vector<size_t>& attributes, std::span<const double> uniforms) {
    // `inputs` holds the uniforms, then the spawn inputs, then the distance to the nearest copy, then the
    // parent's inputs.
    std::vector<double> inputs(uniforms.begin(), uniforms.end());
    const auto spawn_input = [&](SpawnInput which) { return uniforms.size() + static_cast<size_t>(which); };
    inputs.resize(spawn_input(SpawnInput::id) + 1);
    const size_t copy_input = inputs.size();
    inputs.push_back(Schedule::no_other_copy);
    if (emitter.parent)
        inputs.insert(inputs.end(), emitter.parent->neutral_inputs.begin(),
                      emitter.parent->neutral_inputs.end());
    std::fill_n(&inputs[spawn_input(SpawnInput::tint)], 3, 1);
    const double step = inputs[spawn_input(SpawnInput::step)] = uniforms[static_cast<size_t>(Uniform::step)];

    ir::Instructions code = emitter.spawn.code;
    for (ir::Instruction& instruction : code) // One particle is evaluated at a time, so nothing varies.
        if (std::exchange(instruction.varying, false) && instruction.op == ir::Op::input)
            instruction.input.index = static_cast<uint32_t>(
                instruction.input.bank == ir::Bank::spawn    ? uniforms.size() + instruction.input.index
                : instruction.input.bank == ir::Bank::parent ? copy_input + 1 + instruction.input.index
                                                             : copy_input);

    const auto steps = snapshot.column(attribute(emitter, "birth_step")),
               lags = snapshot.column(attribute(emitter, "birth_lag"));
    const auto ids = snapshot.column(0);
    const auto copy_of = [&](size_t i) {
        return emitter.copy_attribute ? as_float(snapshot.column(*emitter.copy_attribute)[i]) : 0;
    };
    std::vector<double> values(code.size());
    size_t burst_begin = 0, burst_end = 0;
    for (size_t i = 0; i < snapshot.count; ++i) {
        // Particles spawned at one moment form a burst. Dead particles at either end of it cannot be counted.
        if (i == burst_end)
            for (burst_begin = burst_end++; burst_end < snapshot.count && steps[burst_end] == steps[i] &&
                                            lags[burst_end] == lags[i] && copy_of(burst_end) == copy_of(i);)
                ++burst_end;
        inputs[spawn_input(SpawnInput::number)] = ids[i] - ids[burst_begin];
        inputs[spawn_input(SpawnInput::burst_size)] =
            burst_end > burst_begin + 1 ? ids[burst_end - 1] - ids[burst_begin] + 1 : 0;
        inputs[spawn_input(SpawnInput::id)] = ids[i];
        inputs[spawn_input(SpawnInput::lag)] =
            static_cast<double>(static_cast<uint32_t>(step) - steps[i]) + as_float(lags[i]);
        inputs[spawn_input(SpawnInput::copy)] = copy_of(i);
        ir::evaluate(code, emitter.spawn.table, inputs, values);
        for (const size_t index : attributes)
            snapshot.column(index)[i] =
                ir::to_bits(emitter.attributes[index].type, values[emitter.spawn.outputs[index]]);
    }
}

// Matches `position`, `previous_position` and `birth_position`, which are in simulation space.
bool is_position(const Attribute& attribute) {
    return std::ranges::any_of(std::array{"position.", "previous_position.", "birth_position."},
                               [&](const char* name) { return attribute.name.starts_with(name); });
}

// Returns the coordinate that a particle's position or trail attribute is relative to. It is in the emitter's
// space for a local-space position, and otherwise in world space.
double zero_of(const Snapshot& snapshot, const EmitterProgram& emitter, size_t attribute, size_t particle,
               size_t axis) {
    const Anchor& anchor = emitter.anchor;
    if (!is_position(emitter.attributes[attribute]))
        return anchor.origin[axis];
    const double cell = anchor.cell_attribute
                            ? Anchor::cell_centre(snapshot.column(*anchor.cell_attribute)[particle], axis)
                            : 0;
    return emitter.is_local_space ? cell : anchor.origin[axis] + cell;
}

} // namespace

Snapshot migrate_snapshot(const Snapshot& snapshot, const EmitterProgram& from, const EmitterProgram& to,
                          std::span<const double> uniforms) {
    assert(snapshot.dead.size() == snapshot.count);
    assert(snapshot.words.size() == snapshot.count * from.attributes.size());
    const auto is_in_removed_copy = [&](size_t i) {
        return from.copy_attribute &&
               as_float(snapshot.column(*from.copy_attribute)[i]) >= static_cast<float>(to.schedule.copies);
    };
    const auto parent_name = [](const EmitterProgram& emitter) {
        return emitter.parent ? std::optional(emitter.parent->name) : std::nullopt;
    };
    std::vector<size_t> kept;
    for (size_t i = 0; parent_name(from) == parent_name(to) && i < snapshot.count; ++i)
        if (!snapshot.dead[i] && !is_in_removed_copy(i))
            kept.push_back(i);
    if (const size_t room = std::min(to.capacity.particles, to.capacity.max_slots); kept.size() > room)
        kept.erase(kept.begin(), kept.end() - static_cast<ptrdiff_t>(room));

    Snapshot migrated{kept.size(),
                      std::vector<uint32_t>(kept.size() * to.attributes.size()),
                      std::vector<bool>(kept.size()),
                      snapshot.next_id,
                      0,
                      std::vector<SpawnRequest>(to.events.size())};
    std::vector<size_t> added;
    std::vector<std::pair<size_t, size_t>> copied; // New and old attribute indices.
    for (size_t index = 0; index < to.attributes.size(); ++index) {
        const Attribute& wanted = to.attributes[index];
        std::optional<size_t> source = find_attribute(from, wanted.name);
        if (!source &&
            (wanted.start == Attribute::Start::at_position || wanted.start == Attribute::Start::on_trail))
            source = attribute(from, std::string("position.") + wanted.name.back());
        const std::span<uint32_t> column = migrated.column(index);
        if (source)
            copied.emplace_back(index, *source);
        if (source)
            std::transform(kept.begin(), kept.end(), column.begin(),
                           [&](size_t i) { return snapshot.column(*source)[i]; });
        else if (wanted.start == Attribute::Start::at_infinity)
            std::fill(column.begin(), column.end(),
                      std::bit_cast<uint32_t>(std::numeric_limits<float>::infinity()));
        else
            added.push_back(index);
    }
    if (!added.empty())
        initialise_from_spawn(migrated, to, added, uniforms);

    // The edit may have moved the anchor that positions are relative to. The particles stay where they are.
    for (const auto& [index, source] : copied) {
        const Attribute& wanted = to.attributes[index];
        if (wanted.start != Attribute::Start::on_trail &&
            (!is_position(wanted) || from.is_local_space != to.is_local_space))
            continue;
        const auto axis = static_cast<size_t>(wanted.name.back() - 'x');
        // A new trail starts at the position, which must leave the particle's own space; see ParticleSpace.
        const auto origins = find_attribute(from, std::string("space_origin.") + wanted.name.back()),
                   scales = find_attribute(from, "space_scale");
        const bool starts_trail =
            origins && scales && !is_position(wanted) && is_position(from.attributes[source]);
        for (size_t i = 0; i < kept.size(); ++i) {
            uint32_t& word = migrated.column(index)[i];
            double coordinate = as_float(word) + zero_of(snapshot, from, source, kept[i], axis);
            if (starts_trail) {
                const double scale = as_float(snapshot.column(*scales)[kept[i]]);
                coordinate =
                    as_float(snapshot.column(*origins)[kept[i]]) +
                    coordinate *
                        (scale > min_instance_scale ? scale : uniforms[static_cast<size_t>(Uniform::scale)]);
            }
            word = std::bit_cast<uint32_t>(
                static_cast<float>(coordinate - zero_of(migrated, to, index, i, axis)));
        }
    }
    return migrated;
}

void translate_trails(Snapshot& snapshot, const EmitterProgram& emitter, const Point& offset) {
    for (size_t index = 0; index < emitter.attributes.size(); ++index) {
        const Attribute& attribute = emitter.attributes[index];
        if (attribute.start == Attribute::Start::on_trail)
            for (uint32_t& word : snapshot.column(index))
                word = std::bit_cast<uint32_t>(static_cast<float>(
                    as_float(word) + offset[static_cast<size_t>(attribute.name.back() - 'x')]));
    }
}

void scatter(Snapshot& snapshot, const EmitterProgram& emitter, float rate) {
    for (const char axis : {'x', 'y', 'z'}) {
        const size_t position = attribute(emitter, std::string("position.") + axis);
        const auto position_of = [&](size_t i) {
            return as_float(snapshot.column(position)[i]) +
                   zero_of(snapshot, emitter, position, i, static_cast<size_t>(axis - 'x'));
        };
        const auto velocities = snapshot.column(attribute(emitter, std::string("velocity.") + axis));
        double centre = 0;
        for (size_t i = 0; i < snapshot.count; ++i)
            centre += position_of(i) / static_cast<double>(snapshot.count);
        for (size_t i = 0; i < snapshot.count; ++i) {
            // A random factor for each particle makes the cloud break up instead of only swelling.
            const auto factor = static_cast<float>(
                0.5 + ir::evaluate(ir::Op::random,
                                   {static_cast<double>(snapshot.column(0)[i]), static_cast<double>(axis)}));
            velocities[i] = std::bit_cast<uint32_t>(
                as_float(velocities[i]) + static_cast<float>(position_of(i) - centre) * rate * factor);
        }
    }
}

} // namespace mote
