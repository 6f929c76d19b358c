/* A release's header, then today's: the compiler refuses a prototype or a constant that has changed. */
#include <bfsht.h>
#undef BFSHT_H
#undef BFSHT_VERSION_MINOR
#undef BFSHT_VERSION_PATCH
#include "../../include/bfsht.h"
