// The complex vectors of core/real.h, for a file that is compiled in double precision alone.
#pragma once

#include "core/real.h"
