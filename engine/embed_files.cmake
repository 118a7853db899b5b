# Writes the text files under FOLDER to OUTPUT as the C++ FUNCTION that HEADER declares, so that the program needs
# no file beside it.
file(GLOB_RECURSE names RELATIVE "${FOLDER}" "${FOLDER}/*")
set(text "#include \"${HEADER}\"\n\nconst std::map<std::string, std::string, std::less<>>& ${FUNCTION}() {\n")
string(APPEND text "    static const std::map<std::string, std::string, std::less<>> files{\n")
foreach(name IN LISTS names)
    file(READ "${FOLDER}/${name}" content)
    string(APPEND text "        {\"${name}\", R\"embedded(${content})embedded\"},\n")
endforeach()
file(WRITE "${OUTPUT}" "${text}    };\n    return files;\n}\n")
