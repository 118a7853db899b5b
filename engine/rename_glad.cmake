# Adds a prefix to the symbols of the loader that glad has written to FOLDER, so that a host can link its own.
set(header "${FOLDER}/include/glad/gl.h")
file(READ "${header}" text)
string(REGEX MATCHALL "glad_gl[A-Za-z0-9_]+|gladLoadGL[A-Za-z0-9]*|GLAD_GL_(VERSION|ES_VERSION|KHR)_[A-Za-z0-9_]+" symbols "${text}")
list(REMOVE_DUPLICATES symbols)
list(TRANSFORM symbols REPLACE "^(.+)$" "#define \\1 mote_\\1\n")
list(JOIN symbols "" renames)
file(WRITE "${header}" "${renames}${text}")
