# Compiles for Windows on Linux, against the Python in the folder $WINDOWS_PYTHON.
set(CMAKE_SYSTEM_NAME Windows)
set(CMAKE_SYSTEM_PROCESSOR AMD64)
set(CMAKE_CXX_COMPILER x86_64-w64-mingw32-g++-posix)
set(Python_INCLUDE_DIR "$ENV{WINDOWS_PYTHON}/include" CACHE PATH "" FORCE)
set(Python_LIBRARY "$ENV{WINDOWS_PYTHON}/libs/python311.lib" CACHE FILEPATH "" FORCE)
set(NB_SUFFIX .cp311-win_amd64.pyd)
