# Writes the shaders under FOLDER to OUTPUT as C++, so that the program needs no file beside it.
file(GLOB_RECURSE names RELATIVE "${FOLDER}" "${FOLDER}/*")
set(text "#include \"gl/shader_source.hpp\"\n\nconst mote::gl::ShaderFiles& mote::gl::embedded_shaders() {\n")
string(APPEND text "    static const ShaderFiles files{\n")
foreach(name IN LISTS names)
    file(READ "${FOLDER}/${name}" content)
    string(APPEND text "        {\"${name}\", R\"glsl(${content})glsl\"},\n")
endforeach()
file(WRITE "${OUTPUT}" "${text}    };\n    return files;\n}\n")
