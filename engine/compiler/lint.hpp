#pragma once

#include "compiler/emission.hpp"
#include "compiler/lineage.hpp"
#include "compiler/look.hpp"

// Warnings of what is valid, but can hardly be what was meant.
namespace mote {

// Of an emitter that has been traced without a fault: can it be seen, do its springs hold, do its births fit?
void lint_emitter(const EmitterContext& context, const FrameSample& glimpse, const Look& look,
                  const Emission& emission, const EmitterProgram& program);

// Of the emitters in which nothing is ever born.
void lint_births(const Lineage& lineage, std::span<const Emission> emissions, Diagnostics& diagnostics);

class UsedParameters {
public:
    void add(const EmitterContext& traced);
    void report_the_others(const Nesting& nesting, Diagnostics& diagnostics);

private:
    std::map<const EffectDefinition*, std::set<std::string, std::less<>>> names_;
};

} // namespace mote
