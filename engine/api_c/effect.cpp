#include "api_c/handles.hpp"

using namespace mote::c_api;

namespace {

mote::FileReader to_reader(const mote_reader* reader) {
    if (reader == nullptr)
        return {};
    return [read = non_null(reader->read, "the reader's function"),
            user = reader->user](const std::string& path) -> std::optional<std::string> {
        const void* bytes = nullptr;
        size_t size = 0;
        if (read(user, path.c_str(), &bytes, &size) == 0 || (bytes == nullptr && size > 0))
            return {};
        return size > 0 ? std::string(static_cast<const char*>(bytes), size) : "";
    };
}

void return_effect(const mote::Effect& effect, mote_effect** result) {
    auto handle = std::make_unique<mote_effect>(mote_effect{effect});
    handle->diagnostics.assign(effect.diagnostics());
    for (const std::string& name : effect.emitter_names())
        handle->emitter_names.push_back(name.c_str());
    for (const std::string& name : effect.parameter_names())
        handle->parameter_names.push_back(name.c_str());
    *result = handle.release();
    valid(*result);
}

} // namespace

const char* mote_last_error() { return last_error.data(); }
const char* mote_version() { return MOTE_VERSION; }

mote_status mote_effect_load(const char* path, const mote_reader* reader, mote_effect** effect) {
    return guarded(
        [&] { return_effect(mote::Effect::load(non_null(path, "the path"), to_reader(reader)), effect); },
        effect);
}

mote_status mote_effect_parse(const char* json, size_t size, const char* path, const mote_reader* reader,
                              mote_effect** effect) {
    return guarded(
        [&] {
            return_effect(mote::Effect::parse({non_null(json, "the text"), size},
                                              path != nullptr ? path : "effect.json", to_reader(reader)),
                          effect);
        },
        effect);
}

void mote_effect_free(mote_effect* effect) { delete effect; }

mote_status mote_effect_diagnostics(const mote_effect* effect, const mote_diagnostic** diagnostics,
                                    size_t* count) {
    return guarded([&] { return_list(deref(effect).diagnostics.views, diagnostics, count); }, diagnostics,
                   count);
}

mote_status mote_effect_emitter_names(const mote_effect* effect, const char* const** names, size_t* count) {
    return guarded([&] { return_list(deref(effect).emitter_names, names, count); }, names, count);
}

mote_status mote_effect_parameter_names(const mote_effect* effect, const char* const** names, size_t* count) {
    return guarded([&] { return_list(deref(effect).parameter_names, names, count); }, names, count);
}
