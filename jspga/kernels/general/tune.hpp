#pragma once
#include <cstdlib>
inline double tuned(const char* name, double v) { const char* s = std::getenv(name); return s ? std::atof(s) : v; }
#define P(name, v) ([] { static const double x = tuned(#name, v); return x; }())
