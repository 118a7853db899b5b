// What the functions of the C API share. They are implemented on top of the public C++ API.
#pragma once

#define MOTE_IMPLEMENTS_API
#include "mote/gl.hpp"
#include "mote/mote.h"

#include <algorithm>

namespace mote::c_api {

// Owns diagnostics, and the C structs that point into their strings.
struct DiagnosticList {
    std::vector<mote::Diagnostic> owned;
    std::vector<mote_diagnostic> views;

    void assign(std::vector<mote::Diagnostic> diagnostics) {
        views.clear();
        owned = std::move(diagnostics);
        for (const mote::Diagnostic& d : owned)
            views.push_back({d.is_error ? 1 : 0, d.line, d.column, d.code.c_str(), d.message.c_str(),
                             d.help.c_str(), d.path.c_str(), d.pointer.c_str(), d.text.c_str()});
    }
};

} // namespace mote::c_api

struct mote_effect {
    mote::Effect effect;
    mote::c_api::DiagnosticList diagnostics;
    std::vector<const char*> emitter_names, parameter_names;
};
struct mote_world {
    mote::World world;
    mote::c_api::DiagnosticList diagnostics;
};
struct mote_instance {
    mote::Instance instance;
};
#ifdef MOTE_HAS_GL
struct mote_gl_renderer {
    mote::GlRenderer renderer;
};
#endif

namespace mote::c_api {

struct InvalidEffect : std::runtime_error {
    using std::runtime_error::runtime_error;
};

// A fixed buffer, so that running out of memory can be reported too.
inline thread_local std::array<char, 2048> last_error{};

inline mote_status fail(mote_status status, std::string_view message) {
    size_t length = std::min(message.size(), last_error.size() - 1);
    while (length > 0 && length < message.size() &&
           (static_cast<unsigned char>(message[length]) & 0xC0U) == 0x80U)
        --length; // Never cuts inside a UTF-8 sequence.
    last_error[message.copy(last_error.data(), length)] = '\0';
    return status;
}

// Zeroes the output parameters, runs `call`, and converts any exception to a status.
template <class Call, class... Result>
mote_status guarded(const Call& call, Result*... results) noexcept {
    ((results != nullptr ? void(*results = {}) : void()), ...);
    if (!(static_cast<bool>(results) && ...))
        return fail(MOTE_INVALID_ARGUMENT, "an output parameter is null");
    try {
        call();
        return MOTE_OK;
    } catch (const InvalidEffect& error) {
        return fail(MOTE_INVALID_EFFECT, error.what());
    } catch (const std::invalid_argument& error) {
        return fail(MOTE_INVALID_ARGUMENT, error.what());
    } catch (const std::bad_alloc&) {
        return fail(MOTE_UNSUPPORTED, "there is not enough memory");
    } catch (const std::exception& error) {
        return fail(MOTE_UNSUPPORTED, error.what());
    } catch (...) {
        return fail(MOTE_UNSUPPORTED, "a callback threw an exception");
    }
}

template <class T>
T* non_null(T* pointer, const char* what) {
    if (pointer == nullptr)
        throw std::invalid_argument(std::string(what) + " is null");
    return pointer;
}

auto& deref(auto* handle) { return *non_null(handle, "the handle"); }

inline const mote::Effect& valid(const mote_effect* handle) {
    const mote::Effect& effect = deref(handle).effect;
    if (!effect)
        throw InvalidEffect(std::ranges::find_if(effect.diagnostics(), &mote::Diagnostic::is_error)->text);
    return effect;
}

// `first` may be null if `count` is 0.
template <class T>
std::span<T> to_span(T* first, size_t count, const char* what) {
    return {count > 0 ? non_null(first, what) : first, count};
}

template <size_t Count, class T>
std::array<T, Count> to_array(const T* first, const char* what) {
    std::array<T, Count> copy{};
    std::copy_n(non_null(first, what), Count, copy.begin());
    return copy;
}

template <class Items, class Pointer>
void return_list(const Items& items, Pointer* first, size_t* count) {
    *first = items.data();
    *count = items.size();
}

inline mote::Transform to_transform(const mote_transform* transform) {
    const mote_transform& t = *non_null(transform, "the transform");
    return {std::to_array(t.position), std::to_array(t.rotation), t.scale};
}

inline mote::WorldOptions to_options(int threads, const char* backend) {
    return {threads, backend != nullptr ? backend : "auto"};
}

} // namespace mote::c_api
