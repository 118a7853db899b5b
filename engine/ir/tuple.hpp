#pragma once

#include "ir/math.hpp"

namespace mote::ir {

// A number or a vector of up to four: what an expression or a field's value comes to.
struct Tuple {
    size_t width = 1;
    std::array<Float, 4> parts;

    Tuple(Float number = 0) : parts{number} {}
    Tuple(Vec3 vector) : width(3), parts{vector.x, vector.y, vector.z} {}

    // A number stands for a vector of equal parts.
    Float operator[](size_t index) const { return parts[width == 1 ? 0 : index]; }
    Vec3 vec3() const { return {(*this)[0], (*this)[1], (*this)[2]}; }

    template <class Part>
    static Tuple of(size_t width, Part part) {
        Tuple result;
        result.width = width;
        for (size_t i = 0; i < width; ++i)
            result.parts[i] = part(i);
        return result;
    }
};

} // namespace mote::ir
