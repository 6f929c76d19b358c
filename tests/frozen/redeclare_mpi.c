/* As redeclare.c, for the header of distributed plans. */
#include <bfsht_mpi.h>
#undef BFSHT_MPI_H
#include "../../include/bfsht_mpi.h"
